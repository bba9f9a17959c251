"""A site's `opening_hours`: OpenStreetMap's syntax, read as people mean it."""
