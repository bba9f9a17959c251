"""warehouse.duckdb: every load of orders and master data."""
