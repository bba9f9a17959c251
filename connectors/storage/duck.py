"""The settings of every DuckDB database that fuelroute opens."""

from typing import Any

OFFLINE: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    # Otherwise a Python variable stands in for a missing table of the same name.
    "python_enable_replacements": False,
}
READABLE_BY_OLD_CLIENTS: dict[str, Any] = OFFLINE | {"storage_compatibility_version": "v1.0.0"}
