"""All that the screen shows of some work."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from flows.board.loading import Loaded
from flows.board.work import Work, outline_of
from flows.snapshot import Proposal, Snapshot
from models.actuals import StopActual
from models.day import Lock, Order
from models.dispatch.changes import Changes
from models.dispatch.drafts.draft import Draft
from models.dispatch.drafts.judging import Judged, judged
from models.options import SolveOptions
from models.plan import BrokenRule, Plan, Unserved
from models.wording import counted

# A stop with less than this in hand, or less than the day's margin, is at risk.
RISK_MINUTES = 10


class OffPlan(NamedTuple):
    """A station's order `lines`, and what no trip brings of them. An invalid order has no lines."""

    station_id: str | None
    lines: tuple[Order, ...]
    unserved: tuple[Unserved, ...]
    is_optional: bool


class AtRisk(NamedTuple):
    """A stop that has little or no time in hand, or with no `route_id` a tank that runs low."""

    station_id: str
    route_id: str | None
    detail: str


class Newer(NamedTuple):
    """A run that came after the work's own, and what it changed. A withdrawal has no `version`."""

    run_id: str | None
    version: int | None
    changes: Changes


@dataclass(frozen=True)
class Look:
    """`work` is as the day now has it, and is what the browser keeps. `notes` say how it moved."""

    work: Work
    loaded: Loaded
    plan: Plan
    broken: tuple[BrokenRule, ...]
    newer: Newer | None = None
    notes: tuple[str, ...] = ()

    @property
    def snapshot(self) -> Snapshot:
        return self.loaded.snapshot

    @property
    def moment(self) -> datetime | None:
        return self.loaded.moment

    @property
    def version(self) -> int | None:
        return self.loaded.decided.version

    @property
    def published(self) -> Plan | None:
        return self.loaded.decided.plan

    @property
    def published_cost(self) -> float | None:
        return self.published.total_cost if self.published else None

    @cached_property
    def changes(self) -> Changes | None:
        """Against the published plan, if there is one."""
        return Proposal(self.snapshot, SolveOptions(), self.plan).changes()

    @property
    def is_edited(self) -> bool:
        """Whether opening the day again would lose anything."""
        work, opening = self.work, self.loaded.opening_draft
        is_same = (
            outline_of(work.draft) == outline_of(opening) and work.draft.pins() == opening.pins()
        )
        return bool(work.without or work.late or not is_same)

    @property
    def foreign_locks(self) -> Sequence[Lock]:
        """Those of other files than the board's own, which it cannot undo."""
        return self.snapshot.day.locks

    @property
    def delivered(self) -> tuple[StopActual, ...]:
        """Each product at each stop that has a record by now."""
        so_far = self.snapshot.actuals.get(self.work.delivery_date)
        return tuple(s for s in so_far.stops if s.outcome != "unconfirmed") if so_far else ()

    @cached_property
    def off_plan(self) -> tuple[OffPlan, ...]:
        """Required orders come first."""
        found = []
        for name in dict.fromkeys(line.station_id for line in self.plan.unserved):
            lines = tuple(line for line in self.snapshot.day.orders if line.station_id == name)
            unserved = tuple(line for line in self.plan.unserved if line.station_id == name)
            is_optional = all(line.reason == "skipped" for line in unserved)
            found.append(OffPlan(name, lines, unserved, is_optional))
        return tuple(sorted(found, key=lambda order: order.is_optional))

    @cached_property
    def at_risk(self) -> tuple[AtRisk, ...]:
        made = self.snapshot.tank_orders
        tanks = made.forecasts(self.plan) if made else ()
        alerts = (AtRisk(tank.station_id, None, tank.alert) for tank in tanks if tank.alert)
        return (*self._tight_stops(), *alerts)

    @cached_property
    def stations(self) -> dict[str, str | None]:
        """The name of every station that may order, by its ID."""
        rows = self.snapshot.inputs.stations.select(["station_id", "name"]).to_pylist()
        return {row["station_id"]: row["name"] for row in rows if row["station_id"]}

    @cached_property
    def products(self) -> list[str]:
        """Without a table of products, those that are ordered that day or kept in tanks."""
        inputs, ordered = self.snapshot.inputs, {line.product for line in self.snapshot.day.orders}
        listed = inputs.products["product"].drop_null().to_pylist()
        return listed or sorted(ordered.union(inputs.tanks["product"].drop_null().to_pylist()))

    def _tight_stops(self) -> Iterator[AtRisk]:
        least = max(RISK_MINUTES, self.snapshot.day.margin_minutes)
        passed = {(rule.route_id, rule.station_id) for rule in self.broken}
        passed |= {(stop.route_id, stop.station_id) for stop in self.delivered}
        for route in self.plan.routes:
            for stop in route.stops:
                is_ahead = stop.unloads_at > (self.moment or datetime.min)
                if not (is_ahead and stop.latest_at) or (route.route_id, stop.station_id) in passed:
                    continue
                minutes = round((stop.latest_at - stop.unloads_at) / timedelta(minutes=1))
                if minutes < least:
                    side = "after" if minutes < 0 else "before"
                    detail = (
                        f"{stop.station_id} unloads {counted(abs(minutes), 'minute')} {side} its "
                        f"window ends at {stop.latest_at:%H:%M}."
                    )
                    yield AtRisk(stop.station_id, route.route_id, detail)


def plan_of(loaded: Loaded, draft: Draft, solved: Plan | None) -> Judged:
    """A draft that is just a `solved` or published plan keeps its times, reasons and bound."""
    snapshot, published = loaded.snapshot, loaded.decided.plan
    earlier = [valid_part(plan) for plan in (solved, published) if plan]
    # Delays and records have moved the published times.
    has_moved = published and snapshot.day.replan and snapshot.day.replan.as_asked
    for plan in earlier[:-1] if has_moved else earlier:
        if outline_of(Draft.of(plan.routes)) == outline_of(draft) and loaded.is_sound(plan):
            found = Judged(plan, ())
            break
    else:
        known = [line for plan in reversed(earlier) for line in plan.unserved]
        found = judged(snapshot.assessor, snapshot.day, draft, known)
    unserved = (*found.plan.unserved, *snapshot.verdict.set_aside)
    return found._replace(plan=replace(found.plan, unserved=unserved))


def valid_part(plan: Plan) -> Plan:
    """Without the invalid order lines, which its `Day` does not have."""
    valid = tuple(line for line in plan.unserved if line.reason != "invalid_order")
    return replace(plan, unserved=valid)
