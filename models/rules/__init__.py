"""A duty's loading, clock, cost and violations, and why an order cannot be served."""
