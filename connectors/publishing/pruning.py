"""Removes runs from history/ on request. A day's current real plan is never among them."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from connectors.publishing.commit import discard_drafts
from connectors.storage.disk import disk_failures_explained, drafts_in, rename_durably, sync_folder
from connectors.storage.locks import locked
from connectors.storage.run_folders import (
    HISTORY_FOLDER,
    PRUNED_SUFFIX,
    RunFolder,
    days_with_runs,
    runs_of,
    series_of,
)
from connectors.storage.version import checked_version, record_version
from connectors.workspace import Workspace
from models.errors import InputRefused


class Pruned(NamedTuple):
    runs: int
    files: int
    megabytes: float


def prune(
    workspace: Workspace, before: date | None, scenario: str | None, *, dry_run: bool
) -> Pruned:
    """Of delivery dates `before` that one: the `scenario` whole, or else every superseded run."""
    root, run_count, sizes = workspace.root, 0, []
    with disk_failures_explained(root):
        checked_version(root)
        runs_by_day = {day: runs_of(root, day) for day in days_with_runs(root)}
        known = {run.series for runs in runs_by_day.values() for run in runs}
        if scenario is not None and series_of(scenario) not in known:
            raise InputRefused(
                f"History has no scenario named {scenario}. "
                '`fuelroute sql "select distinct scenario from runs"` lists them.'
            )
        # A run that is superseded stays so, whatever is published after this listing.
        for runs in (runs for day, runs in runs_by_day.items() if day < (before or date.max)):
            # The oldest go first, so that a replaced plan never becomes the current one.
            of_scenario = (run for run in runs if run.series == series_of(scenario))
            for run in _superseded(runs) if scenario is None else of_scenario:
                run_count += 1
                sizes += [file.stat().st_size for file in run.path.glob("*")]
                if not dry_run:
                    _remove(workspace, run)
    return Pruned(run_count, len(sizes), sum(sizes) / 1e6)


def _superseded(runs: list[RunFolder]) -> Iterator[RunFolder]:
    """Those that a later plan or withdrawal of their own series follows."""
    last_decisions = {run.series: run for run in runs if run.is_decision}
    return (run for run in runs if run < last_decisions.get(run.series, run))


def _remove(workspace: Workspace, run: RunFolder) -> None:
    """One rename takes the run out whole, and it is then deleted as any draft is.

    No byte is written and no folder made until then, since the disk may be full.
    """
    with locked(workspace.root, "history"):
        discard_drafts(workspace)
        if not run.path.exists():
            return
        if (run.series, run.outcome) == (series_of(None), "published"):
            run.path.with_suffix(PRUNED_SUFFIX).touch()
            sync_folder(run.day_folder)
        rename_durably(run.path, drafts_in(workspace.root / HISTORY_FOLDER))
        discard_drafts(workspace)
        if not any(run.day_folder.iterdir()):
            run.day_folder.rmdir()
        record_version(workspace.root)
