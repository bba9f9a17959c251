"""Views for a single query, over the runs that are committed as it starts.

Listing the runs once keeps every table on the same runs, and replaced plans are never opened.
"""

import glob
from collections.abc import Collection, Sequence
from datetime import date
from pathlib import Path

from duckdb import DuckDBPyConnection

from connectors.sql_text import literal
from connectors.storage.month_copies import month_files, write_empty_months
from connectors.storage.run_folders import RUNS_FOLDER, days_with_runs, now_ms, runs_of, series_of
from connectors.storage.run_tables import EMPTY_RUN, is_absent, write_stand_in
from connectors.views.catalogue import RUN_FOLDERS_VIEW, View
from data_contracts.outputs import RUN


def create_views(
    database: DuckDBPyConnection,
    views: Sequence[View],
    root: Path,
    scratch: Path,
    days: Collection[date] | None,
) -> None:
    """With `days`, the views show only those, and the day that has the latest master data."""
    if not views:
        return
    # A query may not add this version's empty run to a workspace that lacks it.
    empty_run = root / EMPTY_RUN if (root / EMPTY_RUN).exists() else write_stand_in(scratch)
    if days is not None and any(view.is_master_data for view in views):
        latest = _days_of_master_data(root)
        days = {*days, *latest} if latest else None
    names = ["*"] if days is None else [EMPTY_RUN.parent.name, *map(str, days)]
    patterns = (f"{_escaped(root / RUNS_FOLDER)}/{name}/*/{RUN.name}.parquet" for name in names)
    listing = RUN_FOLDERS_VIEW.query(f"[{', '.join(map(literal, patterns))}]")
    database.execute(f"create schema snapshot; create table snapshot.listing as {listing}")
    for view in views:
        if view is RUN_FOLDERS_VIEW:
            query = "select * from snapshot.listing"
        elif view.is_copied:
            query = view.query(_month_paths(view, root, scratch))
        else:
            query = view.query(_paths(database, view, root, empty_run))
        database.execute(view.definition(query))


def _days_of_master_data(root: Path) -> set[date]:
    """Those of the run that sql/templates/master_data.sql will choose, and of any still hidden."""
    accepted = [
        (run.visible_ms, day)
        for day in days_with_runs(root)
        for run in runs_of(root, day)
        if run.series == series_of(None) and run.outcome in ("published", "checked")
    ]
    now = now_ms()
    latest_ms = max((moment for moment, _ in accepted if moment <= now), default=0)
    return {day for moment, day in accepted if moment >= latest_ms}


def _paths(database: DuckDBPyConnection, view: View, root: Path, empty_run: Path) -> str:
    if view.stored is None:
        return ""
    name = view.stored.name
    chosen = f"select folder from snapshot.listing where {view.runs.condition} order by folder"
    folders = [empty_run, *(root / folder for (folder,) in database.execute(chosen).fetchall())]
    files = (f"{_escaped(f)}/{name}.parquet" for f in folders if not is_absent(f, name))
    return f"[{', '.join(map(literal, files))}]"


def _month_paths(view: View, root: Path, scratch: Path) -> str:
    if not (files := month_files(root, view.name)):
        write_empty_months(scratch)
        files = month_files(scratch, view.name)
    return f"[{', '.join(literal(_escaped(file)) for file in files)}]"


def _escaped(folder: Path) -> str:
    return glob.escape(folder.as_posix())
