"""The duties that the search starts from: the locked trips, and what still works of the published.

A duty is only ever judged whole. Part of one can break a rule that the whole keeps, as when a trip
is within `max_km` to the terminal where the next one loads, but not all the way home.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from models.dispatch.locks import lock_fault
from models.dispatch.placing import (
    LockedTrips,
    at_best_depots,
    depots_for,
    locked_by_truck,
    placings,
)
from models.dispatch.violations import broken_rules
from models.dispatch.within_allocations import within_allocations
from models.errors import InputRefused
from models.messages import without_full_stop, worded
from models.route import Truck
from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation, can_carry
from models.rules.problem import NO_ROAD, Problem
from models.rules.progress import begun_trips

# A locked trip 2 needs a trip 1 before it. So many of the nearest orders are tried for that.
MOST_FILLERS_TRIED = 100
MOST_PLACINGS_TRIED = 20

# A shift's trips, by their numbers in the truck's day.
Trips = dict[int, Trip]
# Gives duties that leave these visits to others, or raises InputRefused.
Start = Callable[[set[int]], list[Duty]]


def starting_duties(problem: Problem) -> list[Duty]:
    """Raises InputRefused, with the row and the rule, if some locked trip fits in no duty."""
    published, trucks = _published_trips(problem), locked_by_truck(problem).items()
    duties = _in_turn([partial(_around_locks, problem, published, *each) for each in trucks], set())
    taken = {visit for duty in duties for visit in duty.visits}
    settled = {*(duty.kind for duty in duties), *_trip_limits(problem, duties)}
    for kind in (kind for kind in published if kind not in settled):
        shift = _Shift(problem, kind, published[kind])
        duties.append(shift.duty_of(shift.trimmed(taken)))
    return within_allocations(problem, [duty for duty in duties if duty.trips])


def with_trip_limits(problem: Problem, start: Sequence[Duty]) -> Problem:
    limits = _trip_limits(problem, start)
    return replace(problem, trip_limits=limits) if limits else problem


def _trip_limits(problem: Problem, duties: Sequence[Duty]) -> dict[int, int]:
    """A trip more on a shift that comes before a locked trip's would change that trip's number."""
    fixed = {duty.kind: duty.fixed_trips for duty in duties if duty.fixed_trips}
    last = {truck: number for (truck, number), kind in problem.named_kinds.items() if kind in fixed}
    shifts = problem.named_kinds.items()
    return {kind: fixed.get(kind, 0) for (truck, n), kind in shifts if n < last.get(truck, 0)}


def _published_trips(problem: Problem) -> dict[int, Trips]:
    """By kind, for the shifts that can still go."""
    depots = {problem.site_id(node): node for node in range(len(problem.visits), len(problem.jobs))}
    places = ((v.published, at) for at, v in enumerate(problem.visits) if v.published and not v.cut)
    trucks: dict[int, Trips] = defaultdict(dict)
    for place, visit in sorted(places):
        if (kind := problem.named_kinds.get(place.shift)) is not None:
            depot = depots.get(place.depot_id, problem.loading_nodes[kind][0])
            _, earlier = trucks[kind].get(place.trip_number, (depot, ()))
            trucks[kind][place.trip_number] = Trip(depot, (*earlier, visit))
    return dict(trucks)


def _around_locks(
    problem: Problem,
    published: Mapping[int, Trips],
    truck: Truck,
    locked: LockedTrips,
    taken: set[int],
) -> list[Duty]:
    """One truck's duties, as far as its last locked trip. A refusal is that of the best placing."""
    first = len(begun_trips(problem.day).get(truck, ())) + 1
    numbers, refusals = tuple(range(first, max(locked) + 1)), []
    for placing in placings(problem, truck, locked, numbers)[:MOST_PLACINGS_TRIED]:
        shifts = (
            _Shift(problem, k, published.get(k, {}), n, locked) for k, n in placing.items() if n
        )
        try:
            return _in_turn([shift.started for shift in shifts], taken)
        except InputRefused as refusal:
            refusals.append(refusal)
    raise refusals[0]


def _in_turn(starts: Sequence[Start], taken: set[int]) -> list[Duty]:
    """Two starts may need the same order to fill a trip. One that fails is tried again, first."""
    gone_first: list[Start] = []
    while True:
        duties: list[Duty] = []
        faults: dict[Start, Sequence[str]] = {}
        for start in starts:
            try:
                duties += start(taken.union(*(duty.visits for duty in duties)))
            except InputRefused as refusal:
                faults[start] = refusal.messages
        if not faults:
            return duties
        if not (duties and (retried := [start for start in faults if start not in gone_first])):
            raise InputRefused(*(fault for own in faults.values() for fault in own))
        gone_first += retried
        starts = list(dict.fromkeys([*retried, *starts]))


def _without(trips: Trips, visits: Collection[int]) -> Trips:
    kept = {n: Trip(d, tuple(v for v in own if v not in visits)) for n, (d, own) in trips.items()}
    return {number: trip for number, trip in kept.items() if trip.visits}


class _Shift:
    """A named truck's shift, which must make the trips of these `numbers`.

    Its `gaps` are those that are not `locked`. It `is_closed` if a later shift has a locked trip.
    """

    def __init__(
        self,
        problem: Problem,
        kind: int,
        published: Trips,
        numbers: Sequence[int] = (),
        locked: LockedTrips | None = None,
    ) -> None:
        self.problem, self.kind, self.vehicle = problem, kind, problem.kinds[kind]
        self.on_truck = locked or {}
        own = {number: self.on_truck[number] for number in numbers if number in self.on_truck}
        in_order = at_best_depots(problem, kind, own.values()).duty.trips if own else ()
        self.locked: Trips = dict(zip(own, in_order, strict=True))
        self.first, self.last = min(numbers, default=0), max(numbers, default=0)
        self.gaps = [number for number in numbers if number not in own]
        self.is_closed = self.last < max(self.on_truck, default=0)
        most = self.last if self.is_closed else math.inf
        self.published = {n: trip for n, trip in published.items() if self.first <= n <= most}

    def started(self, taken: Collection[int]) -> list[Duty]:
        if faults := self.faults(trips := self.completed(taken)):
            raise InputRefused(*faults)
        return [self.duty_of(trips)]

    def duty_of(self, trips: Trips) -> Duty:
        """The trips up to the last locked one stay. So do any after it that the duty needs."""
        in_order = self._evaluated(trips).duty.trips
        if not self.last:
            return Duty(self.kind, in_order)
        counts = range(self.last - self.first + 1, len(in_order) + 1)
        starts = (Evaluation(self.problem, Duty(self.kind, in_order[:count])) for count in counts)
        fixed = next(len(start.duty.trips) for start in starts if start.is_feasible)
        is_open = (index for index in range(fixed) if self.first + index not in self.locked)
        return Duty(self.kind, in_order, fixed, frozenset(is_open))

    def trimmed(self, taken: Collection[int]) -> Trips:
        """The locked and the published trips, less the stops that no longer fit."""
        trips = _without(self.published, taken) | self.locked
        while self._breaches(trips)[1]:
            trips = min([trips, *self._at_other_depots(trips)], key=self._breaches)
            if not self._breaches(trips)[1] or not (shorter := self._with_a_stop_less(trips)):
                break
            trips = min(shorter, key=self._breaches)
        return trips

    def completed(self, taken: Collection[int]) -> Trips:
        """Tries other orders on the trips that are not locked, for as long as that helps."""
        trips = self.trimmed(taken)
        while any(least := self._breaches(trips)):
            best = trips
            for other in self._variations(trips, taken):
                if (breaches := self._breaches(other)) < least:
                    best, least = other, breaches
                    if not any(least):
                        break
            if best is trips:
                break
            trips = best
        # A later trip that did not mend the duty would only hide what the locked ones break.
        return {n: trip for n, trip in trips.items() if n <= self.last or not any(least)}

    def faults(self, trips: Trips) -> list[str]:
        """The rules that the locked trips break, or else that no trip was found for a gap."""
        if not any(self._breaches(trips)):
            return []
        locks = {
            visit: lock
            for visits in self.on_truck.values()
            for visit in visits
            if (lock := self.problem.visits[visit].lock)
        }
        last = locks[self.on_truck[max(self.on_truck)][0]]
        route_ids = [last.truck.route_id(number) for number in sorted(trips) if last.truck]
        return [
            lock_fault(locks[visit], worded("{} ({}).", without_full_stop(rule.detail), rule.rule))
            for rule, visit in (broken_rules(self._evaluated(trips), route_ids) if trips else ())
            if visit in locks
        ] or [
            f"{last.where}: trip {last.route_id} is locked, but no order was found for a trip "
            f"{gap} to go before it. Lock trip {gap} too, or give this one a lower trip_number."
            for gap in [min(self.gaps, key=trips.__contains__)]
        ]

    def _evaluated(self, trips: Trips) -> Evaluation:
        return Evaluation(self.problem, Duty(self.kind, tuple(trips[n] for n in sorted(trips))))

    def _breaches(self, trips: Trips) -> tuple[int, int, float]:
        """The gaps with no trip, the rules broken, and by how much in all. Lower is better."""
        broken = list(self._evaluated(trips).violations()) if trips else []
        excess = sum(min(violation.excess, NO_ROAD) for violation in broken)
        return sum(gap not in trips for gap in self.gaps), len(broken), excess

    def _at_other_depots(self, trips: Trips) -> Iterator[Trips]:
        for number, (own, visits) in trips.items():
            depots = depots_for(self.problem, self.kind, visits)
            yield from (trips | {number: Trip(depot, visits)} for depot in depots if depot != own)

    def _with_a_stop_less(self, trips: Trips) -> list[Trips]:
        """From the first trip that breaks a rule, unless that one is locked."""
        at_fault = sorted(trips)[min(each.trip for each in self._evaluated(trips).violations())]
        numbers = trips.keys() - self.locked.keys() if at_fault in self.locked else [at_fault]
        return [_without(trips, [visit]) for number in numbers for visit in trips[number].visits]

    def _variations(self, trips: Trips, taken: Collection[int]) -> Iterator[Trips]:
        """With another depot, or a nearby order in place of an unlocked trip or added to it."""
        yield from self._at_other_depots(trips)
        problem, used = self.problem, {*taken, *(v for t in trips.values() for v in t.visits)}
        minutes = problem.minutes[problem.home_nodes[self.kind]]
        free = (
            index
            for index in sorted(range(len(problem.visits)), key=minutes.item)
            if index not in used and not problem.visits[index].is_on_locked_trip
            if can_carry(problem.day, self.vehicle, [problem.visits[index]])
        )
        may_go_again = not self.is_closed and self.last - self.first + 1 < self.vehicle.max_trips
        for visit in islice(free, MOST_FILLERS_TRIED):
            for number in [*self.gaps, *[self.last + 1] * may_go_again]:
                own = trips[number].visits if number in trips else ()
                longer = ((*own[:at], visit, *own[at:]) for at in range(len(own) + 1))
                for visits in dict.fromkeys([(visit,), *longer]):
                    for depot in depots_for(problem, self.kind, visits):
                        yield trips | {number: Trip(depot, visits)}
