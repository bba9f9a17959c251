"""Proofs that no truck can serve a visit, each with its true reason.

Every truck is evaluated on the visit alone. The reason is the first violation of the truck that
gets furthest through the rules, because easing that one rule would let it go further.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import get_args

from models.day import Day, Vehicle
from models.rules.evaluator import Evaluation, Rule, Violation, can_carry, load_violations
from models.rules.hours import ALWAYS
from models.rules.infeasibility import reasons
from models.rules.infeasibility.allocations import beyond_every_allocation
from models.rules.infeasibility.holidays import with_holiday
from models.rules.infeasibility.reasons import Infeasibility
from models.rules.infeasibility.shortest_paths import ShortestLegs, shortest_legs
from models.rules.problem import Problem, Visit, visits_of
from models.rules.progress import begun_trips


def infeasible_visits(problem: Problem) -> dict[int, Infeasibility]:
    """The visits that no plan can serve, by index."""
    shortest = shortest_legs(problem)

    def obstacle(index: int) -> Infeasibility | None:
        is_servable = is_servable_alone(problem, index)
        found = None if is_servable else infeasibility_of(problem, index, shortest)
        return found or beyond_every_allocation(problem, index)

    free = (index for index, visit in enumerate(problem.visits) if not visit.is_on_locked_trip)
    return {index: found for index in free if (found := obstacle(index))}


def is_servable_alone(problem: Problem, index: int) -> bool:
    duties = (d for kind in range(len(problem.kinds)) for d in problem.duties_alone(kind, index))
    return any(Evaluation(problem, duty).is_feasible for duty in duties)


def infeasibility_of(
    problem: Problem, index: int, shortest: Mapping[int, ShortestLegs]
) -> Infeasibility | None:
    """What keeps every truck from a visit. A kind with no `shortest` legs drives directly."""
    visit, day = problem.visits[index], problem.day
    if found := load_infeasibility(day, visit, day.split_large_orders):
        return found
    if carriers := [k for k, kind in enumerate(problem.kinds) if can_carry(day, kind, [visit])]:
        found = _road_infeasibility(problem, index, visit, carriers, shortest)
        if found and day.replan and begun_trips(day):
            # A truck that could have gone but for the work it has done is in use, not too far.
            fresh = Problem(replace(day, replan=replace(day.replan, published=())), (visit,))
            return infeasibility_of(fresh, 0, {}) or reasons.no_trips_left(visit)
        if found is None or sum(other.station is visit.station for other in problem.visits) == 1:
            return found
    # This is the rest of a large order, which any truck with a direct trip left would have taken.
    for sample in _litre_of_each_product(visit):
        able = [k for k, kind in enumerate(problem.kinds) if can_carry(day, kind, [sample])]
        if able and (unreachable := _road_infeasibility(problem, index, sample, able, {})):
            return unreachable
    return reasons.no_trips_left(visit)


def is_hopeless(
    problem: Problem, index: int, part: Visit, shortest: Mapping[int, ShortestLegs]
) -> bool:
    """Whether no plan can bring this part of a visit, even without the rest."""
    day = problem.day
    if load_infeasibility(day, part, split=True):
        return True
    if load_infeasibility(day, problem.visits[index], split=False):
        # The order may be cut anywhere, so some of the part may come even if not all can.
        part = replace(part, litres=dict.fromkeys(part.litres, 1))
    able = [k for k, kind in enumerate(problem.kinds) if can_carry(day, kind, [part])]
    return bool(
        (able and _road_infeasibility(problem, index, part, able, shortest))
        or (day.allocations and beyond_every_allocation(problem.of_only(part), 0))
    )


def divisible_stations(day: Day) -> set[str]:
    """Only an order that no truck can carry whole may be split."""
    visits = visits_of(day) if day.split_large_orders else ()
    return {v.station_id for v in visits if not any(can_carry(day, t, [v]) for t in day.fleet)}


def load_infeasibility(day: Day, visit: Visit, split: bool) -> Infeasibility | None:
    """What keeps every truck from a visit wherever it lies. `split` allows several loads."""
    fleet = day.fleet
    if not fleet:
        return with_holiday(reasons.no_trucks(visit), day, visit)
    admitted = [vehicle for vehicle in fleet if visit.admits(vehicle)]
    if not admitted:
        return with_holiday(reasons.not_admitted(visit, fleet), day, visit)
    if not visit.windows:
        return with_holiday(reasons.never_open(day, visit), day, visit)
    if not split:
        return _carrying_infeasibility(day, visit, admitted)
    if visit.total_litres > reasons.MOST_TRUCKLOADS * max(v.capacity_litres for v in admitted):
        return reasons.too_many_loads(visit)
    found = (_carrying_infeasibility(day, s, admitted) for s in _litre_of_each_product(visit))
    return next(filter(None, found), None)


def _litre_of_each_product(visit: Visit) -> list[Visit]:
    """If one litre of a product cannot be brought, no part with that product can."""
    return [replace(visit, litres={product: 1}) for product in visit.litres]


def _carrying_infeasibility(
    day: Day, visit: Visit, admitted: Sequence[Vehicle]
) -> Infeasibility | None:
    if any(can_carry(day, vehicle, [visit]) for vehicle in admitted):
        return None
    failures = [(next(load_violations(day, vehicle, [visit])), vehicle) for vehicle in admitted]
    violation, closest = max(failures, key=lambda failure: _progress(failure[0]))
    return with_holiday(reasons.cannot_load(day, visit, violation, closest, admitted), day, visit)


def _road_infeasibility(
    problem: Problem,
    index: int,
    visit: Visit,
    kinds: Iterable[int],
    shortest: Mapping[int, ShortestLegs],
) -> Infeasibility | None:
    """The reason is `time_window` only if some truck could go were the station always open."""
    failures = []
    for duty in (duty for kind in kinds for duty in problem.duties_alone(kind, index)):
        if not problem.depot_at(duty.trips[0].depot).supplies(visit.litres):
            continue
        leg = shortest.get(duty.kind)
        # By way of other trips, a truck that is bound for one depot may yet load at another.
        waived = {"loading_depots"} if leg else set()
        if {v.rule for v in Evaluation(problem, duty, [[visit]], leg).road_violations()} <= waived:
            return None
        any_time = Evaluation(problem, duty, [[replace(visit, windows=ALWAYS)]], leg)
        late = Violation("time_window", any_time.timetable.calls[1].arrives, trip=0, stop=0)
        violations = (v for v in any_time.road_violations() if v.rule not in waived)
        failures.append((min(violations, key=_progress, default=late), any_time))
    violation, closest = max(failures, key=lambda failure: _progress(failure[0]))
    return with_holiday(reasons.cannot_reach(visit, violation, closest), problem.day, visit)


def _progress(violation: Violation) -> tuple[int, float]:
    return get_args(Rule).index(violation.rule), -violation.excess
