"""The outside world: files, order databases, road routers, DuckDB, Parquet and reports."""
