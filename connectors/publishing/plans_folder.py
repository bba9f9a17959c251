"""plans/<table>/<date>.parquet: copies of each day's current plan and actuals.

They are replaced a file at a time.
"""

from datetime import date
from pathlib import Path
from typing import NamedTuple

from connectors.storage.disk import change_each, drafts_in, make_folder, write_durably
from connectors.storage.run_folders import ACTUALS_SERIES, REAL_SERIES, decisions_on
from connectors.storage.run_tables import run_table_bytes
from connectors.workspace import Workspace
from data_contracts.actuals import ACTUAL_TABLES
from data_contracts.columns import Table
from data_contracts.outputs import OUTPUT_TABLES


class Copied(NamedTuple):
    """Whoever watches for a day's file of the first table must find the others already there."""

    noun: str
    tables: tuple[Table, ...]


COPIED = {
    REAL_SERIES: Copied("plan", OUTPUT_TABLES),
    ACTUALS_SERIES: Copied("reconciliation", ACTUAL_TABLES),
}


def update_plans_folder(workspace: Workspace, day: date, retry: bool = False) -> tuple[str, ...]:
    """Makes plans/ show the day's actuals, and its plan unless it is withdrawn. Returns warnings.

    Every run does this for every day, so by default it does not wait for a held file.
    """
    warnings: list[str] = []
    for series, run in decisions_on(workspace.root, day).items():
        if not (copied := COPIED.get(series)):
            continue
        if run.outcome == "withdrawn":
            warnings += _remove_copies(workspace, day, retry)
        elif not all(_is_copied(workspace, run.path, table, day) for table in copied.tables):
            draft_copies(workspace, run.path, copied)
            warnings += move_drafts_into_plans(workspace, day, copied, retry=retry)
    return tuple(warnings)


def draft_copies(workspace: Workspace, run_folder: Path, copied: Copied) -> None:
    """Copies, not links: a tool that rewrites a file in plans/ must not change history/."""
    drafts = drafts_in(workspace.plans)
    make_folder(drafts)
    for table in copied.tables:
        make_folder(workspace.plans / table.name)
        write_durably(drafts / table.name, run_table_bytes(run_folder, table))


def move_drafts_into_plans(
    workspace: Workspace, day: date, copied: Copied, *, retry: bool = True
) -> tuple[str, ...]:
    """Returns warnings. The next run repeats a rename that a power cut loses, so none is synced."""

    def move_draft_to(copy: Path) -> None:
        (drafts_in(workspace.plans) / copy.parent.name).replace(copy)

    watched, *others = (_copy_of(workspace, table, day) for table in copied.tables)
    held = change_each(others, move_draft_to, retry=retry)
    held = held or change_each([watched], move_draft_to, retry=retry)
    if not held:
        return ()
    return (
        f"plans/ still has part of the earlier {copied.noun} for {day}, because another program "
        f"holds {', '.join(map(str, held))}. Close it, and the next run updates plans/. "
        f"The new {copied.noun} is published, and `fuelroute sql` shows it.",
    )


def _remove_copies(workspace: Workspace, day: date, retry: bool) -> tuple[str, ...]:
    """`days` is the first table, so it goes first."""
    copies = [_copy_of(workspace, table, day) for table in OUTPUT_TABLES]
    held = change_each(copies, lambda copy: copy.unlink(missing_ok=True), retry=retry)
    return tuple(
        f"OUT OF DATE: {copy} is of a withdrawn plan, and another program holds it. Close it, and "
        "the next run removes it."
        for copy in held
    )


def _copy_of(workspace: Workspace, table: Table, day: date) -> Path:
    return workspace.plans / table.name / f"{day}.parquet"


def _is_copied(workspace: Workspace, run_folder: Path, table: Table, day: date) -> bool:
    original = run_table_bytes(run_folder, table)
    try:
        return _copy_of(workspace, table, day).read_bytes() == original
    except (FileNotFoundError, PermissionError):
        return False
