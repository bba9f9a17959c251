"""The best few places for one stop, each with what it would cost and delay."""

from dataclasses import astuple, dataclass
from datetime import datetime

from models.dispatch.changes import ChangedStop, changed_stops
from models.dispatch.drafts.draft import Draft, StopAt
from models.dispatch.drafts.edits import MoveStop
from models.dispatch.drafts.sieve import Sieve
from models.dispatch.hand_made import Assessor
from models.plan import Assessment, BrokenRule
from models.route import TruckShift

# The sieve ignores the bays and the allocations, so it is asked for this many times more places.
SPARE_FACTOR = 2


@dataclass(frozen=True)
class Placing:
    """What the `edit` would do to the draft. `broken` has only the rules that it newly breaks."""

    edit: MoveStop
    route_id: str
    shift: TruckShift
    stop_number: int
    unloads_at: datetime
    extra_cost: float
    extra_km: float
    delayed: tuple[ChangedStop, ...]
    broken: tuple[BrokenRule, ...]


def best_places(
    assessor: Assessor, draft: Draft, stop: StopAt | str, count: int = 5
) -> list[Placing]:
    """One place on each trip at most. Places that break a rule are given only if all do."""
    station_id = stop if isinstance(stop, str) else draft.stop_at(stop).station_id
    before = assessor.assess(draft.rows())
    sifted = Sieve(assessor, draft, before.routes, stop, station_id).best(SPARE_FACTOR * count)
    sound: list[Placing] = []
    others: list[Placing] = []
    for to in sifted:
        if placing := _assessed(assessor, draft, before, MoveStop(stop, to)):
            (others if placing.broken else sound).append(placing)
        if len(sound) == count:
            break
    return sorted(sound or others, key=_rank)[:count]


def _rank(placing: Placing) -> tuple[float, ...]:
    excess = sum(rule.excess or 0 for rule in placing.broken)
    return len(placing.broken), excess, round(placing.extra_cost, 2), placing.extra_km


def _assessed(
    assessor: Assessor, draft: Draft, before: Assessment, edit: MoveStop
) -> Placing | None:
    """None if the stop would get nothing there, or its trip could not be timed."""
    edited, moved = edit.with_stop(draft)
    route_id, stop_number = astuple(edited.place_of(moved))
    after = assessor.assess(edited.rows())
    route = next((route for route in after.routes if route.route_id == route_id), None)
    if route is None or len(route.stops) < stop_number:
        return None
    old = {(rule.rule, rule.station_id, rule.excess) for rule in before.violations}
    new = (v for v in after.violations if (v.rule, v.station_id, v.excess) not in old)
    changed = changed_stops(before.routes, after.routes)
    others = (stop for stop in changed if stop.station_id != moved.station_id)
    return Placing(
        edit,
        route_id,
        route.truck_shift,
        stop_number,
        route.stops[stop_number - 1].unloads_at,
        extra_cost=after.total_cost - before.total_cost,
        extra_km=after.distance_km - before.distance_km,
        delayed=tuple(stop for stop in others if (stop.slip_minutes or 0) >= 1),
        broken=tuple(rule for rule in new if rule.rule != "not_delivered"),
    )
