"""Refuses a lock that breaks a rule, and lays out the locked trips for the search."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from models.day import Day, Lock
from models.dispatch.trips import at_best_depots, locked_trips, problem_with_trips
from models.dispatch.violations import broken_rules
from models.errors import InputRefused
from models.rules.duty import Duty
from models.rules.infeasibility.checks import infeasibility_of, load_infeasibility, may_be_split
from models.rules.infeasibility.shortest_paths import shortest_legs
from models.rules.kinds import kinds_of
from models.rules.problem import Problem, visits_of

# How many of the nearest orders are tried for a trip that must go before a locked one.
MOST_FILLERS_TRIED = 100


def locked_problem(day: Day) -> Problem:
    """Raises InputRefused, with the row and the rule of each lock that cannot be kept."""
    if not day.locks:
        return Problem.of(day)
    if faults := [*_truck_faults(day), *_clashes(day)]:
        raise InputRefused(*faults)
    problem = problem_with_trips(day)
    if faults := [*_trip_faults(problem), *_pin_faults(problem)]:
        raise InputRefused(*faults)
    return problem


def locked_duties(problem: Problem) -> list[Duty]:
    """A trip that is not locked, but must go before one that is, starts with one nearby order."""
    duties = []
    taken = {index for index, visit in enumerate(problem.visits) if visit.is_on_locked_trip}
    for kind, trips in locked_trips(problem).items():
        first = problem.kinds[kind].progress.trip_count + 1
        gaps = [number for number in range(first, max(trips)) if number not in trips]
        for number in gaps:
            trips[number] = [_filler(problem, kind, trips, number, taken)]
            taken.update(trips[number])
        duty = at_best_depots(problem, kind, (trips[number] for number in sorted(trips))).duty
        open_trips = frozenset(number - first for number in gaps)
        duties.append(duty._replace(fixed_trips=len(trips), open_trips=open_trips))
    return duties


def _filler(
    problem: Problem, kind: int, trips: dict[int, list[int]], number: int, taken: set[int]
) -> int:
    free = (
        i for i, v in enumerate(problem.visits) if i not in taken and v.admits(problem.kinds[kind])
    )
    minutes = problem.minutes[problem.home_nodes[kind]]
    for visit in islice(sorted(free, key=minutes.item), MOST_FILLERS_TRIED):
        longer = trips | {number: [visit]}
        if at_best_depots(problem, kind, (longer[n] for n in sorted(longer))).is_feasible:
            return visit
    lock = problem.visits[trips[max(trips)][0]].lock
    assert lock
    raise InputRefused(
        f"{lock.where}: trip {lock.route_id} is locked, but no order was found for a trip {number} "
        f"to go before it. Lock trip {number} too, or give this one a lower trip_number."
    )


def _truck_faults(day: Day) -> Iterator[str]:
    kinds = kinds_of(day)
    for lock in day.locks:
        if not (own := [kind for kind in kinds if kind.is_named_by(lock)]):
            number = f" number {lock.truck.number}" if lock.truck else ""
            left = "has no trips left" if day.replan else "is not among the day's trucks"
            yield _fault(lock, f"{lock.vehicle_id}{number} {left} (fleet_exhausted).")
        elif (lock.trip_number or 0) > (most := own[0].max_trips + own[0].progress.trip_count):
            trip = f"trip {lock.route_id} is beyond max_trips, which is {most}"
            yield _fault(lock, f"{trip} (fleet_exhausted).")


def _clashes(day: Day) -> Iterator[str]:
    """A station may be named twice only to say the same, or to split a large order."""
    orders = {visit.station_id: visit for visit in visits_of(day)}
    earlier: dict[str, list[Lock]] = defaultdict(list)
    for lock in day.locks:
        for other in earlier[lock.station_id]:
            if lock.trip_number and other.trip_number:
                agree = may_be_split(day, orders[lock.station_id])
            else:
                is_same_truck = None in (lock.truck, other.truck) or lock.truck == other.truck
                agree = lock.vehicle_id == other.vehicle_id and is_same_truck
            if not agree:
                yield _fault(lock, f"{lock.station_id} is already locked, at {other.where}.")
                break
        earlier[lock.station_id].append(lock)


def _trip_faults(problem: Problem) -> Iterator[str]:
    for kind, trips in locked_trips(problem).items():
        in_order: Sequence[list[int]] = [trips[number] for number in sorted(trips)]
        locks = {v: lock for visits in in_order for v in visits if (lock := problem.visits[v].lock)}
        route_ids = [locks[visits[0]].route_id for visits in in_order]
        for rule, visit in broken_rules(at_best_depots(problem, kind, in_order), route_ids):
            yield _fault(locks[visit], f"{rule.detail.removesuffix('.')} ({rule.rule}).")


def _pin_faults(problem: Problem) -> Iterator[str]:
    """An order that no truck at all could take is not the pin's fault."""
    day, shortest = problem.day, shortest_legs(problem)
    for index, visit in enumerate(problem.visits):
        if not (lock := visit.lock) or lock.trip_number:
            continue
        unpinned = replace(visit, lock=None)
        if load_infeasibility(day, unpinned, day.split_large_orders):
            continue
        kind = next(k for k, kind in enumerate(problem.kinds) if kind.is_named_by(lock))
        if not visit.station.admits(problem.kinds[kind]):
            yield _fault(lock, f"{lock.station_id} does not admit {lock.vehicle_id} (access).")
            continue
        is_large = may_be_split(day, unpinned)
        found = load_infeasibility(day, visit, is_large) or infeasibility_of(
            problem, index, shortest
        )
        if found and found.reason != "fleet_exhausted":
            yield _fault(lock, f"{lock.station_id} cannot go on {lock.vehicle_id}. {found}.")


def _fault(lock: Lock, cause: str) -> str:
    return f"{lock.where}: {cause} Change or remove the lock."
