"""Loads a day for the board. Locks that it wrote become a draft's pins, which can be undone."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from connectors.workspace import Workspace
from data_contracts.rows.sources import is_board_file
from flows import day_run
from flows.board.published import Decided
from flows.board.work import digest_of
from flows.operations import new_run, prepare
from flows.replanning import ReplanRequest
from flows.snapshot import Snapshot
from models.day import Lock
from models.dispatch.drafts.draft import Draft
from models.dispatch.drafts.following import following
from models.errors import PlanRejected
from models.options import SolveOptions
from models.plan import Plan
from models.verify.plan import verify_plan


@dataclass(frozen=True)
class Loaded:
    snapshot: Snapshot
    decided: Decided
    pins: tuple[Lock, ...]
    _variants: dict[tuple[str, ...], "Loaded"] = field(default_factory=dict, init=False)
    _verified: dict[Plan, bool] = field(default_factory=dict, init=False)

    @property
    def moment(self) -> datetime | None:
        return self.snapshot.day.replan.at if self.snapshot.day.replan else None

    @cached_property
    def opening_draft(self) -> Draft:
        """The published trips as they stand."""
        replan = self.snapshot.day.replan
        routes = replan.published if replan else self.decided.standing.routes
        return following(Draft.of(routes, self.pins), self.snapshot.assessor).draft

    @cached_property
    def orders(self) -> dict[str, str]:
        """A digest of each station's lines, by which a change of orders is noticed.

        A tank's order changes with the clock, so it counts only as being due and not yet planned.
        """
        planned = {s.station_id for route in self.decided.standing.routes for s in route.stops}
        lines: dict[str, list[object]] = {}
        for line in self.snapshot.day.orders:
            if line.station_id not in self.snapshot.tank_stations:
                lines.setdefault(line.station_id, []).append(line)
            elif line.skip_cost is None and line.station_id not in planned:
                lines[line.station_id] = []
        for invalid in self.snapshot.verdict.set_aside:
            lines.setdefault(invalid.station_id or "?", []).append(invalid.litres)
        return {name: digest_of(sorted(map(repr, lines[name]))) for name in sorted(lines)}

    def is_sound(self, plan: Plan) -> bool:
        """Whether a plan that was made earlier still keeps every rule."""
        if plan not in self._verified:
            try:
                verify_plan(self.snapshot.day, plan)
                self._verified[plan] = True
            except PlanRejected:
                self._verified[plan] = False
        return self._verified[plan]

    def with_late_tanks(self, stations: Collection[str]) -> "Loaded":
        """As for the solver, a tank that cannot be served in time is served late."""
        if not (late := tuple(sorted(self.snapshot.tank_stations.intersection(stations)))):
            return self
        if late not in self._variants:
            day = self.snapshot.day
            orders = [replace(o, latest=None) if o.station_id in late else o for o in day.orders]
            snapshot = replace(self.snapshot, day=replace(day, orders=orders))
            self._variants[late] = replace(self, snapshot=snapshot)
        return self._variants[late]


def load(
    workspace: Workspace, day: date, decided: Decided, request: ReplanRequest | None
) -> Loaded:
    """Invalid order lines are set aside. The pins stay in the inputs, which a run stores."""
    from data_contracts.check import checked_trips

    run = replace(new_run(workspace, day, SolveOptions(allow_partial=True)), based_on=decided.run)
    pulled = day_run.pull(workspace, day, day)
    read = day_run.read_day(workspace, pulled, run, request)
    locks = read.inputs.locks
    is_own = pa.array(map(is_board_file, locks["source_file"].to_pylist()), pa.bool_())
    vehicle_ids = read.inputs.vehicles["vehicle_id"].drop_null().to_pylist()
    pins = checked_trips(own, vehicle_ids) if len(own := locks.filter(is_own)) else []
    read = replace(read, inputs=read.inputs.with_tables(locks=locks.filter(pc.invert(is_own))))
    snapshot = prepare(workspace, pulled, read, decided.named)
    snapshot = replace(snapshot, inputs=snapshot.inputs.with_tables(locks=locks))
    return Loaded(snapshot, decided, tuple(pins))
