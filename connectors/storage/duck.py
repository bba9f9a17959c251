"""What is common to every DuckDB database that fuelroute opens."""

from pathlib import Path

import duckdb

from models.errors import OutsideFailure

# How a full or failing disk shows in a write, a commit and a checkpoint.
DISK_ERRORS = (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException)


def connect_file(path: Path, *, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    """A new file is written in the format that DuckDB 1.0 reads."""
    return _connect(str(path), read_only, storage_compatibility_version="v1.0.0")


def connect_memory(scratch: Path) -> duckdb.DuckDBPyConnection:
    """What does not fit in memory spills into `scratch`, not into the current folder."""
    return _connect(":memory:", False, temp_directory=str(scratch))


def refuse_unwritable_path(root: Path) -> None:
    """DuckDB takes a ? for the start of a URL's query, and looks for its log in the wrong place."""
    if "?" in str(root):
        raise OutsideFailure(
            f"DuckDB cannot write a database under {root}, because the path has a ? in it. "
            "Rename the folder."
        )


def _connect(name: str, read_only: bool, **options: str) -> duckdb.DuckDBPyConnection:
    database = duckdb.connect(
        name,
        read_only=read_only,
        config={
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            # Otherwise a Python variable stands in for a missing table of the same name.
            "python_enable_replacements": False,
            **options,
        },
    )
    database.execute("set enable_progress_bar = false")
    return database
