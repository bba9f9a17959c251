"""What is common to every DuckDB database that fuelroute opens."""

from pathlib import Path
from typing import Any

import duckdb

from models.errors import OutsideFailure

# How a full or failing disk shows in a write, a commit and a checkpoint.
DISK_ERRORS = (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException)

OFFLINE: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    # Otherwise a Python variable stands in for a missing table of the same name.
    "python_enable_replacements": False,
}
READABLE_BY_OLD_CLIENTS: dict[str, Any] = OFFLINE | {"storage_compatibility_version": "v1.0.0"}


def refuse_unwritable_path(root: Path) -> None:
    """DuckDB takes a ? for the start of a URL's query, and looks for its log in the wrong place."""
    if "?" in str(root):
        raise OutsideFailure(
            f"DuckDB cannot write a database under {root}, because the path has a ? in it. "
            "Rename the folder."
        )
