"""Commits a run: it is written in full as a draft, which one rename makes part of history."""

import shutil
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa

from connectors.publishing.plans_folder import (
    COPIED,
    draft_copies,
    move_drafts_into_plans,
    update_plans_folder,
)
from connectors.publishing.run import Run
from connectors.storage.disk import (
    disk_failures_explained,
    drafts_in,
    make_folder,
    rename_durably,
    replace_durably,
    sync_folder,
    write_durably,
)
from connectors.storage.locks import locked
from connectors.storage.parquet import parquet_bytes
from connectors.storage.run_folders import (
    ACTUALS_SERIES,
    HISTORY_FOLDER,
    QUANTITIES_FILE,
    RunFolder,
    RunOutcome,
    current_plan,
    day_folder,
    last_decision,
    now_ms,
    runs_of,
    series_of,
)
from connectors.storage.run_tables import COLUMNS_MARKER, empty_run_files
from connectors.storage.version import checked_version, record_version
from connectors.workspace import Workspace
from data_contracts.outputs import ADDED_TABLES

# A query lists the run folders once for each table it names, so a rename between two listings
# would give it two runs of one day. The views therefore show a run only to queries that start
# after a moment named in its folder, and that moment lies this far beyond the rename.
_VISIBLE_AFTER_MS = 50

Tables = Mapping[str, pa.Table]


def commit_run(
    workspace: Workspace,
    run: Run,
    outcome: RunOutcome,
    tables: Tables,
    quantities_json: str,
    against_replaced: Callable[[RunFolder | None], Tables],
) -> tuple[str, ...]:
    """Returns warnings. A table that is not given has no rows.

    `against_replaced` gives the tables that depend on which plan this run ends, if any. That is
    known only under the lock.
    """
    # Readers take a missing added table for an empty one, which saves most runs several files.
    empty = {name: file for name, file in empty_run_files().items() if name not in ADDED_TABLES}
    series = ACTUALS_SERIES if outcome == "reconciled" else series_of(run.scenario)
    files = ({} if series == ACTUALS_SERIES else empty) | _as_files(tables)
    copied = COPIED.get(series) if outcome in ("published", "reconciled") else None
    with writing_history(workspace):
        earlier = runs_of(workspace.root, run.delivery_date)
        if any(folder.run_id == run.run_id for folder in earlier):
            return update_plans_folder(workspace, run.delivery_date)
        replaced = None
        if outcome in ("published", "withdrawn"):
            key = workspace.root, run.delivery_date, run.scenario
            run.refuse_unless_it_may_replace(last_decision(*key))
            replaced = current_plan(*key)
        draft = draft_run(workspace, files | _as_files(against_replaced(replaced)))
        replace_durably(draft / QUANTITIES_FILE, quantities_json.encode())
        # Whatever needs room on the disk comes before the rename.
        if copied:
            draft_copies(workspace, draft, copied)
        number = earlier[-1].number + 1 if earlier else 1
        parent = day_folder(workspace.root, run.delivery_date)
        make_folder(parent)
        visible_ms = now_ms() + _VISIBLE_AFTER_MS
        folder = RunFolder(number, series, outcome, visible_ms, run.run_id, parent)
        rename_durably(draft, folder.path)
        warnings = move_drafts_into_plans(workspace, run.delivery_date, copied) if copied else ()
        if outcome == "withdrawn":
            warnings = update_plans_folder(workspace, run.delivery_date, retry=True)
    time.sleep(min(max(visible_ms - now_ms(), 0), _VISIBLE_AFTER_MS) / 1000)
    return warnings


@contextmanager
def writing_history(workspace: Workspace) -> Iterator[None]:
    """Locks history/, and deletes the drafts of a run that was killed or fails."""
    checked_version(workspace.root)
    with locked(workspace.root, "history"), disk_failures_explained(workspace.root):
        discard_drafts(workspace)
        try:
            record_version(workspace.root)
            yield
        finally:
            discard_drafts(workspace)


def draft_run(workspace: Workspace, files: Mapping[str, bytes]) -> Path:
    draft = drafts_in(workspace.root / HISTORY_FOLDER) / "run"
    make_folder(draft)
    for table_name, content in files.items():
        write_durably(draft / f"{table_name}.parquet", content)
    (draft / COLUMNS_MARKER).touch()
    sync_folder(draft)
    return draft


def discard_drafts(workspace: Workspace) -> None:
    for folder in (workspace.root / HISTORY_FOLDER, workspace.plans):
        shutil.rmtree(drafts_in(folder), ignore_errors=True)


def _as_files(tables: Tables) -> dict[str, bytes]:
    return {name: parquet_bytes(rows) for name, rows in tables.items() if len(rows)}
