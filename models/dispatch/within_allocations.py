"""Brings the duties that a search starts from within the allocations, which tie them together."""

from collections.abc import Iterator, Sequence
from itertools import product

from models.dispatch.locks import lock_fault
from models.dispatch.placing import depots_for
from models.errors import InputRefused
from models.messages import worded
from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation
from models.rules.infeasibility.reasons import allocation_name
from models.rules.problem import Problem

# A duty's index, and what replaces it.
Change = dict[int, Duty]


def within_allocations(problem: Problem, duties: Sequence[Duty]) -> list[Duty]:
    """Raises InputRefused if the trips that locks hold in place are too much by themselves."""
    duties = list(duties)
    while excess := problem.allowances.excess_litres(duties):
        for change in _changes(problem, duties):
            changed = [change.get(at, duty) for at, duty in enumerate(duties)]
            if problem.allowances.excess_litres(changed) < excess and all(
                not duty.trips or Evaluation(problem, duty).is_feasible for duty in change.values()
            ):
                duties = [duty for duty in changed if duty.trips]
                break
        else:
            raise InputRefused(*_faults(problem, duties))
    return duties


def _changes(problem: Problem, duties: Sequence[Duty]) -> Iterator[Change]:
    """The mildest first: a trip's depot, then a stop, a truck's free trips, and two depots."""
    moves = [(at, other) for at, d in enumerate(duties) for other in _at_other_depots(problem, d)]
    yield from ({at: other} for at, other in moves)
    stops = ((at, visit) for at, duty in enumerate(duties) for visit in duty.visits)
    for at, visit in sorted(stops, key=lambda stop: _urgency(problem, stop[1])):
        if shorter := _without(problem, duties[at], visit):
            yield {at: shorter}
    yield from ({at: d._replace(trips=d.trips[: d.fixed_trips])} for at, d in enumerate(duties))
    for (at, one), (other_at, other) in product(moves, moves):
        if at < other_at:
            yield {at: one, other_at: other}
    for at, one in moves:
        yield from ({at: again} for again in _at_other_depots(problem, one))


def _at_other_depots(problem: Problem, duty: Duty) -> Iterator[Duty]:
    for at, (own, visits) in enumerate(duty.trips):
        for depot in depots_for(problem, duty.kind, visits):
            if depot != own:
                trips = (*duty.trips[:at], Trip(depot, visits), *duty.trips[at + 1 :])
                yield duty._replace(trips=trips)


def _urgency(problem: Problem, index: int) -> tuple[bool, int]:
    return not problem.visits[index].is_optional, problem.visits[index].priority


def _without(problem: Problem, duty: Duty, visit: int) -> Duty | None:
    """None if the stop is locked, or is the last of a trip that a locked one needs."""
    trips = [Trip(depot, tuple(v for v in own if v != visit)) for depot, own in duty.trips]
    is_needed = not all(trip.visits for trip in trips[: duty.fixed_trips])
    if is_needed or problem.visits[visit].is_on_locked_trip:
        return None
    return duty._replace(trips=tuple(trip for trip in trips if trip.visits))


def _faults(problem: Problem, duties: Sequence[Duty]) -> Iterator[str]:
    """For each allocation that is exceeded, at the last lock that draws on it."""
    allowances, trips = problem.allowances, [trip for duty in duties for trip in duty.trips]
    for at, (allocation, used) in enumerate(
        zip(allowances.allocations, allowances.used(duties).tolist(), strict=True)
    ):
        if used > allocation.litres:
            in_turn = sorted(trips, key=lambda trip: bool(allowances.drawn(*trip)[at]))
            stops = (problem.visits[visit] for trip in in_turn for visit in trip.visits)
            *_, lock = (stop.lock for stop in stops if stop.lock and stop.is_on_locked_trip)
            words = (
                "the locked trips need {:, litres} of {}, which has {:, (litres)} left (supply)."
            )
            detail = worded(words, used, allocation_name(allocation), allocation.litres)
            yield lock_fault(lock, detail)
