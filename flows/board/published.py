"""A day's published runs, as the board needs them. A run's folder never changes."""

from dataclasses import dataclass
from functools import lru_cache

from connectors.publishing.read_back import plan_from, rows_in
from connectors.storage.disk import disk_failures_explained
from connectors.storage.run_folders import RunFolder, runs_of, version_of
from connectors.workspace import Workspace
from data_contracts.outputs import RUN, RUN_FOLDER_TABLES
from data_contracts.rows.sources import is_board_file
from data_contracts.verdict import lock_of
from flows.board.work import Work
from flows.replanning import StandingPlan
from models.day import Lock
from models.plan import Plan


@dataclass(frozen=True)
class Decided:
    """What a `run` made of its day. Without a `plan` the day is withdrawn, or was never planned.

    The `named` stations are on the plan, so their tanks must get orders when the day is loaded.
    """

    run: RunFolder | None = None
    standing: StandingPlan = StandingPlan()  # noqa: RUF009
    plan: Plan | None = None
    version: int | None = None
    named: frozenset[str] = frozenset()
    draft_id: str | None = None
    pins: tuple[Lock, ...] = ()

    @property
    def run_id(self) -> str | None:
        return self.run.run_id if self.run else None


def decided_by(workspace: Workspace, run: RunFolder | None) -> Decided:
    if run is None or run.outcome != "published":
        return Decided(run)
    with disk_failures_explained(workspace.root):
        return _read(run)


def base_of(workspace: Workspace, work: Work) -> Decided:
    """A run that has been pruned counts as no plan."""
    runs = runs_of(workspace.root, work.delivery_date)
    return decided_by(workspace, next((run for run in runs if run.run_id == work.based_on), None))


def publication_of(workspace: Workspace, work: Work) -> Decided | None:
    """The run that has published this very work, if any has."""
    for run in reversed(runs_of(workspace.root, work.delivery_date)):
        if run.run_id == work.based_on:
            break
        if (decided := decided_by(workspace, run)).draft_id == work.draft_id:
            return decided
    return None


@lru_cache(32)
def _read(run: RunFolder) -> Decided:
    rows = rows_in(run, *RUN_FOLDER_TABLES)
    plan = plan_from(rows)
    stations = {stop.station_id for route in plan.routes for stop in route.stops}
    optional = {row["station_id"] for row in rows["tank_forecasts"] if row["reason"] == "optional"}
    named, draft_id = frozenset(stations - optional or stations), rows[RUN.name][0]["draft_id"]
    pins = tuple(lock_of(row) for row in rows["locks"] if is_board_file(row["source_file"]))
    return Decided(run, StandingPlan.read(run), plan, version_of(run), named, draft_id, pins)
