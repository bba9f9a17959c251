"""Set partitioning: over the routes that the search saw, or over all routes for a proof."""
