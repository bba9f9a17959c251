"""plans/<table>/<date>.parquet: copies of each day's current plan, replaced a file at a time."""

from datetime import date
from pathlib import Path

from connectors.storage.disk import change_each, drafts_in, make_folder, write_durably
from connectors.storage.run_folders import last_decision
from connectors.storage.run_tables import run_table_bytes
from connectors.workspace import Workspace
from data_contracts.columns import Table
from data_contracts.outputs import DAYS, OUTPUT_TABLES


def update_plans_folder(workspace: Workspace, day: date, retry: bool = False) -> tuple[str, ...]:
    """Makes plans/ show the day's current plan, or nothing if it is withdrawn. Returns warnings.

    Every run does this for every day, so by default it does not wait for a held file.
    """
    plan = last_decision(workspace.root, day)
    if plan and plan.outcome == "withdrawn":
        return _remove_copies(workspace, day, retry)
    if not plan or all(_is_copied(workspace, plan.path, table, day) for table in OUTPUT_TABLES):
        return ()
    draft_plan(workspace, plan.path)
    return move_drafts_into_plans(workspace, day, retry=retry)


def draft_plan(workspace: Workspace, run_folder: Path) -> None:
    """Copies, not links: a tool that rewrites a file in plans/ must not change history/."""
    drafts = drafts_in(workspace.plans)
    make_folder(drafts)
    for table in OUTPUT_TABLES:
        make_folder(workspace.plans / table.name)
        write_durably(drafts / table.name, run_table_bytes(run_folder, table))


def move_drafts_into_plans(
    workspace: Workspace, day: date, *, retry: bool = True
) -> tuple[str, ...]:
    """Returns warnings. The next run repeats a rename that a power cut loses, so none is synced."""

    def move_draft_to(copy: Path) -> None:
        (drafts_in(workspace.plans) / copy.parent.name).replace(copy)

    others = [_copy_of(workspace, table, day) for table in OUTPUT_TABLES if table is not DAYS]
    held = change_each(others, move_draft_to, retry=retry)
    # Whoever watches for a day's row in `days` must find the other tables already there.
    held = held or change_each([_copy_of(workspace, DAYS, day)], move_draft_to, retry=retry)
    if not held:
        return ()
    return (
        f"plans/ still has part of the earlier plan for {day}, because another program holds "
        f"{', '.join(map(str, held))}. Close it, and the next run updates plans/. "
        "The new plan is published, and `fuelroute sql` shows it.",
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
