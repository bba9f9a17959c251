"""A plan that a dispatcher is changing by hand."""
