"""Views for a single query, over the runs that are committed as it starts.

Listing the runs once keeps every table on the same runs, and replaced plans are never opened.
"""

import glob
from collections.abc import Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection

from connectors.sql_text import literal
from connectors.storage.empty_run import EMPTY_RUN, empty_run_files
from connectors.storage.run_folders import RUNS_FOLDER
from connectors.views.catalogue import RUN_FOLDERS_VIEW, View


def create_views(
    database: DuckDBPyConnection, views: Sequence[View], root: Path, scratch: Path
) -> None:
    if not views:
        return
    if not (root / EMPTY_RUN).exists():
        root = _stand_in(scratch)
    pattern = f"{_escaped(root / RUNS_FOLDER)}/*/*/{RUN_FOLDERS_VIEW.file_name}"
    listing = RUN_FOLDERS_VIEW.query(literal(pattern))
    database.execute(f"create schema snapshot; create table snapshot.listing as {listing}")
    for view in views:
        if view is RUN_FOLDERS_VIEW:
            query = "select * from snapshot.listing"
        else:
            query = view.query(_paths(database, view, root))
        database.execute(view.definition(query))


def _paths(database: DuckDBPyConnection, view: View, root: Path) -> str:
    if view.file_name is None:
        return ""
    chosen = f"select folder from snapshot.listing where {view.runs.condition} order by folder"
    folders = [EMPTY_RUN.as_posix(), *(folder for (folder,) in database.execute(chosen).fetchall())]
    prefix = _escaped(root)
    return f"[{', '.join(literal(f'{prefix}/{folder}/{view.file_name}') for folder in folders)}]"


def _stand_in(scratch: Path) -> Path:
    """Takes the place of a workspace that no run has set up, since a query may not write to it."""
    (scratch / EMPTY_RUN).mkdir(parents=True)
    for table_name, content in empty_run_files().items():
        (scratch / EMPTY_RUN / f"{table_name}.parquet").write_bytes(content)
    return scratch


def _escaped(folder: Path) -> str:
    return glob.escape(folder.as_posix())
