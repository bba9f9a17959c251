"""Brings a warehouse up to this program's format."""

from pathlib import Path

import duckdb

from connectors.sql_text import sql_text
from connectors.storage.version import migrations, refuse_if_newer


def pending_migrations(warehouse: duckdb.DuckDBPyConnection, root: Path) -> dict[int, str]:
    """Refuses a warehouse that is newer than this program."""
    try:
        ((applied,),) = warehouse.execute(sql_text("staging/applied_version")).fetchall()
    except duckdb.CatalogException:
        applied = 0
    refuse_if_newer(root, applied)
    return {version: name for version, name in migrations().items() if version > applied}


def migrate(warehouse: duckdb.DuckDBPyConnection, root: Path) -> None:
    """Each migration is applied whole or not at all."""
    for version, name in pending_migrations(warehouse, root).items():
        warehouse.begin()
        warehouse.execute(sql_text("staging/create_ledger"))
        warehouse.execute(sql_text(name))
        warehouse.execute(sql_text("staging/record_migration"), {"version": version})
        warehouse.commit()
