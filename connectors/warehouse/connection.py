"""Opens warehouse.duckdb, for one run at a time, and brings it up to this program's format."""

import re
import shutil
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
from duckdb import DuckDBPyConnection

from connectors.sql_text import sql_text
from connectors.storage.disk import disk_failure, disk_failures_explained, rename_durably
from connectors.storage.duck import DISK_ERRORS, connect_file
from connectors.storage.locks import locked
from connectors.storage.version import checked_version, migrations, refuse_if_newer
from connectors.workspace import Workspace
from models.errors import OutsideFailure, TransientFailure

WAREHOUSE_FILE = "warehouse.duckdb"
CLIENT_PATIENCE_SECONDS = 15.0
_POLL_SECONDS = 0.25
_HELD = re.compile(r"lock on file|already open|being used by|different configuration", re.I)


@contextmanager
def open_warehouse(
    workspace: Workspace, *, read_only: bool = False
) -> Iterator[DuckDBPyConnection]:
    """Other runs wait meanwhile, so never hold it while solving or calling a server.

    A transaction that is left open is rolled back.
    """
    path = (workspace.scratch_folder or workspace.root) / WAREHOUSE_FILE
    checked_version(workspace.root)
    with locked(workspace.root, "warehouse"), disk_failures_explained(workspace.root):
        try:
            if not path.exists():
                _create(path)
            with closing(_connect_migrated(path, read_only)) as warehouse:
                yield warehouse
        except DISK_ERRORS as error:
            raise disk_failure(path, str(error)) from error


@contextmanager
def scratch_warehouse(workspace: Workspace) -> Iterator[Workspace]:
    """The workspace with a copy of its warehouse, since a pull changes what later runs remember."""
    path = workspace.root / WAREHOUSE_FILE
    checked_version(workspace.root)
    with TemporaryDirectory(prefix="fuelroute-") as folder:
        with locked(workspace.root, "warehouse"), disk_failures_explained(Path(folder)):
            if path.exists():
                # Reading it keeps any other program from writing meanwhile.
                with closing(_connect_when_free(path, read_only=True)) as warehouse:
                    pending_migrations(warehouse, workspace.root)
                    for file in filter(Path.exists, (Path(f"{path}.wal"), path)):
                        shutil.copyfile(file, Path(folder, file.name))
        yield replace(workspace, scratch_folder=Path(folder))


def run_sql(warehouse: DuckDBPyConnection, name: str, **parameters: object) -> list[tuple]:
    """The rows that sql/staging/<name>.sql gives."""
    return warehouse.execute(sql_text(f"staging/{name}"), parameters or None).fetchall()


def _create(path: Path) -> None:
    """A database that is cut off while its header is written can never be opened again."""
    draft = path.with_name(f".{path.name}.draft")
    for leftover in (draft, Path(f"{draft}.wal"), Path(f"{path}.wal")):
        leftover.unlink(missing_ok=True)
    with closing(connect_file(draft)) as warehouse:
        migrate(warehouse, path.parent)
        warehouse.execute("checkpoint")  # Closing would do so too, but hide a failure.
    rename_durably(draft, path)


def _connect_migrated(path: Path, read_only: bool) -> DuckDBPyConnection:
    warehouse = _connect_when_free(path, read_only)
    try:
        if not read_only:
            migrate(warehouse, path.parent)
        elif pending_migrations(warehouse, path.parent):
            warehouse.close()
            return _connect_migrated(path, read_only=False)
    except BaseException:
        warehouse.close()
        raise
    return warehouse


def _connect_when_free(path: Path, read_only: bool) -> DuckDBPyConnection:
    deadline = time.monotonic() + CLIENT_PATIENCE_SECONDS
    while True:
        try:
            return connect_file(path, read_only=read_only)
        except duckdb.Error as error:
            if not _HELD.search(str(error)):
                raise _unopenable(path, error) from error
            if time.monotonic() > deadline:
                raise _held(path, error) from None
        time.sleep(_POLL_SECONDS)


def _held(path: Path, error: duckdb.Error) -> TransientFailure:
    holder = re.search(r"(?:held|open) in\s+(.+?\(PID \d+\))", str(error))
    return TransientFailure(
        f"{path} is held open by another program{f', {holder[1]},' if holder else ''} and was not "
        f"freed within {CLIENT_PATIENCE_SECONDS:.0f} seconds. Close that program and run again. "
        "SQL clients should open analytics.duckdb, which blocks nothing."
    )


def _unopenable(path: Path, error: duckdb.Error) -> OutsideFailure:
    return OutsideFailure(
        f"{path} cannot be opened: {str(error).rstrip('.!')}. If the disk is sound and has room, "
        "restore the file from a backup, or move it away to start an empty one: plans are kept, "
        "but orders whose files were archived are not."
    )


def pending_migrations(warehouse: DuckDBPyConnection, root: Path) -> dict[int, str]:
    """Refuses a warehouse that is newer than this program."""
    try:
        ((applied,),) = run_sql(warehouse, "applied_version")
    except duckdb.CatalogException:
        applied = 0
    refuse_if_newer(root, applied)
    return {version: name for version, name in migrations().items() if version > applied}


def migrate(warehouse: DuckDBPyConnection, root: Path) -> None:
    """Each migration is applied whole or not at all."""
    for version, name in pending_migrations(warehouse, root).items():
        warehouse.begin()
        run_sql(warehouse, "create_ledger")
        warehouse.execute(sql_text(name))
        run_sql(warehouse, "record_migration", version=version)
        warehouse.commit()
