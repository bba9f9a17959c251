"""What is entered on the board, as ordinary input files: inputs/<table>/board-<date>.csv."""

import csv
import io
import os
import time
from collections.abc import Sequence
from datetime import date, datetime
from datetime import time as clock_time
from pathlib import Path

from connectors.files import snapshot
from connectors.files.spelling import quoted
from connectors.files.tables import read_table
from connectors.storage.disk import disk_failures_explained, replace_durably
from connectors.workspace import UnsavedFile, Workspace
from data_contracts.columns import InputTable
from data_contracts.contract import Row
from data_contracts.inputs import LOCKS
from data_contracts.rows.sources import rows_of
from models.errors import InputRefused

# A spreadsheet takes text that starts so for a formula. The reader drops the guard before it.
_FORMULA_STARTS, _GUARD = ("=", "+", "-", "@"), "\u200b"


def rows_in_file(workspace: Workspace, table: InputTable, day: date) -> list[Row] | None:
    """None if there is no such file."""
    path = _path_of(workspace, table, day)
    if not path.exists():
        return None
    file = snapshot.read_settled(path, workspace.inputs)
    return rows_of(read_table(file, table, workspace.settings).rows)


def unsaved(workspace: Workspace, table: InputTable, day: date, rows: Sequence[Row]) -> UnsavedFile:
    """The file with just these rows. Raises InputRefused unless it reads back as them."""
    if faulty := next((row for row in rows if row.get("fault")), None):
        place = f"{faulty['source_file']}, row {faulty['source_row']}"
        raise InputRefused(f"{place}: {faulty['fault']} The board cannot add to it until then.")
    given = {name for row in rows for name, cell in row.items() if cell is not None}
    names = [column.name for column in table.columns if column.required or column.name in given]
    text = io.StringIO()
    csv.writer(text).writerows([names, *([_cell(row.get(n)) for n in names] for row in rows)])
    path, content = _path_of(workspace, table, day), text.getvalue().encode("utf-8-sig", "replace")
    file = snapshot.Snapshot(path.relative_to(workspace.inputs).as_posix(), content)
    read = iter(read_table(file, table, workspace.settings).rows.to_pylist())
    for row in rows:
        back: Row = next(read, {})
        if lost := [name for name in names if row.get(name) != back.get(name)]:
            raise InputRefused(
                f"{quoted(str(row[lost[0]]))} cannot be kept as {lost[0]}, since it would be read "
                "back as something else. Use plain letters and digits."
            )
    # Orders are remembered while their file is away, so an empty one must stay.
    return UnsavedFile(path, None if table is LOCKS and not rows else content)


def save(workspace: Workspace, file: UnsavedFile) -> None:
    """The caller holds the board's lock."""
    with disk_failures_explained(workspace.root):
        if file.content is None:
            file.path.unlink(missing_ok=True)
            return
        replace_durably(file.path, file.content)
        # It is whole, so no reader need wait to see whether it grows.
        settled = time.time() - snapshot.QUIET_SECONDS
        os.utime(file.path, (settled, settled))


def _path_of(workspace: Workspace, table: InputTable, day: date) -> Path:
    """The user's own folder may be spelt in any case."""
    found = (path for path in workspace.inputs.glob("*/") if path.name.lower() == table.name)
    return max(found, default=workspace.inputs / table.name) / f"board-{day}.csv"


def _cell(value: object) -> object:
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return _GUARD + value
    if isinstance(value, datetime | clock_time):
        return str(value).removesuffix(":00")
    return int(value) if isinstance(value, float) and value.is_integer() else value
