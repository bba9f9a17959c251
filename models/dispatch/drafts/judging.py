"""A draft as a whole plan: timed, loaded and costed, with a reason for each order it lacks."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from models.day import Day
from models.dispatch.drafts.draft import Draft
from models.dispatch.hand_made import Assessor
from models.dispatch.replanning import added_too_late
from models.grouping import group_by
from models.plan import BrokenRule, Plan, Unserved
from models.route import Route
from models.rules.infeasibility import reasons
from models.rules.infeasibility.reasons import Infeasibility
from models.rules.lifted import left_aboard
from models.rules.order_lines import litres_by_station, short_lines
from models.rules.problem import Visit
from models.verify.dispatch import lock_faults


class Judged(NamedTuple):
    """An order that is off the plan breaks no rule. With none `broken`, the plan can be driven."""

    plan: Plan
    broken: tuple[BrokenRule, ...]


def judged(assessor: Assessor, day: Day, draft: Draft, known: Sequence[Unserved] = ()) -> Judged:
    """`day` has the locks to keep. A line that a solver left out keeps its `known` reason."""
    found = assessor.assess(draft.rows())
    lines = (
        *_left_off(assessor, found.routes, known),
        *added_too_late(assessor.day, assessor.divisible),
    )
    plan = Plan(
        method="by_hand",
        objective=day.effective_objective,
        routes=found.routes,
        unserved=assessor.visits.with_station_ids(lines),
        left_aboard=left_aboard(day) if day.is_under_way else (),
    )
    broken = (rule for rule in found.violations if rule.rule != "not_delivered")
    return Judged(plan, (*broken, *_broken_locks(day, plan)))


def _left_off(
    assessor: Assessor, routes: Sequence[Route], known: Sequence[Unserved]
) -> Iterator[Unserved]:
    """A line from 0 litres lacks nothing, and is listed only if it is skipped at a cost."""
    begun = {route.route_id for route in assessor.begun_routes}
    by_visit = assessor.visits.routes_by_visit(routes)
    waiting = [route for route in by_visit if route.route_id not in begun]
    brought = litres_by_station(waiting)
    # A trip that cannot be loaded brings nothing, but its stops are not off the plan.
    unloaded = {stop.station_id for route in waiting if not route.loads for stop in route.stops}
    missing = {
        name: lack
        for name, visit in assessor.orders.items()
        if name not in unloaded and (lack := Counter(visit.litres) - brought.get(name, Counter()))
    }
    from_zero = (
        (line, 0)
        for line in assessor.rest.orders
        if line.station_id not in brought and assessor.orders[line.station_id].is_optional
        if not line.litres and line.skip_cost is not None
    )
    said = {_key(line): Infeasibility(line.reason, line.detail) for line in known}
    for line, litres in (*short_lines(assessor.rest.orders, missing), *from_zero):
        visit = assessor.orders[line.station_id]
        station_id = assessor.visits.station_of(line.station_id)
        cause = said.get((station_id, line.product, litres, line.order_id))
        if not (cause and _may_hold(cause, visit)):
            cause = _cause(assessor, visit)
        yield Unserved(
            line.station_id, line.product, litres, cause.reason, cause.detail, line.order_id
        )


def _key(line: Unserved) -> tuple[object, ...]:
    return line.station_id, line.product, line.litres, line.order_id


def _may_hold(cause: Infeasibility, visit: Visit) -> bool:
    """The order may have become optional, or the clock may have been put back."""
    return (cause.reason == "skipped") == visit.is_optional and cause.reason != "already_loaded"


def _cause(assessor: Assessor, visit: Visit) -> Infeasibility:
    obstacle = assessor.obstacle(visit.station_id)
    if visit.is_optional and obstacle:
        return reasons.skipped(visit, 0, obstacle)
    return obstacle or reasons.left_off(visit)


def _broken_locks(day: Day, plan: Plan) -> Iterator[BrokenRule]:
    if not (day.locks and any(lock_faults(day, plan))):
        return
    groups = group_by(day.locks, lambda lock: lock.route_id if lock.trip_number else lock)
    route_ids = {stop.station_id: route.route_id for route in plan.routes for stop in route.stops}
    for first, *others in groups.values():
        for fault in lock_faults(replace(day, locks=[first, *others]), plan):
            detail = f"{fault} Put it back, or change the lock at {first.where}."
            yield BrokenRule("locked", route_ids.get(first.station_id), first.station_id, detail)
            break
