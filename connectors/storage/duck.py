"""What is common to every DuckDB database that fuelroute opens."""

from typing import Any

import duckdb

# How a full or failing disk shows in a write, a commit and a checkpoint.
DISK_ERRORS = (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException)

OFFLINE: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    # Otherwise a Python variable stands in for a missing table of the same name.
    "python_enable_replacements": False,
}
READABLE_BY_OLD_CLIENTS: dict[str, Any] = OFFLINE | {"storage_compatibility_version": "v1.0.0"}
