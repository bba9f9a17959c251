"""Changes chosen duties' litres for no more freight, within their hours and the allocations."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, permutations

from models.day import Allocation, Day
from models.rules.buying import allocations_left
from models.rules.cost import premium_of
from models.rules.duty import Duty
from models.rules.evaluator import Evaluation, can_carry
from models.rules.order_lines import ordered_litres
from models.rules.problem import TOLERANCE, Problem, Visit, litres_of
from models.solvers.budget import NO_DEADLINE, Budget
from models.solvers.filling.loads import Extras, Room, fullest_load, with_extras

# What each station would take beyond its visits' litres, by product.
Spare = Mapping[str, Counter[str]]
Stops = list[list[Visit]]
# The most extra litres, by trip and stop.
Limits = Mapping[tuple[int, int], int]

# What the quick top-up takes, which every duty gets even when time is up.
QUICK_SECONDS_PER_VISIT = 0.0004


def has_ranges(day: Day) -> bool:
    return any(line.spare_litres for line in day.orders)


def spare_litres(problem: Problem, duties: Collection[Duty]) -> dict[str, Counter[str]]:
    """An order gains nothing if the problem lacks a part of it, as one that no truck can make."""
    least, spare = ordered_litres(problem.day.orders)
    for visit in map(problem.visits.__getitem__, problem.due(duties)):
        least[visit.station_id] -= Counter(visit.litres)
        spare[visit.station_id] -= Counter(visit.litres)
    return {name: Counter() if least[name].total() else own for name, own in spare.items()}


def filled_visits(
    problem: Problem, duties: Iterable[Duty], budget: Budget = NO_DEADLINE
) -> tuple[Visit, ...]:
    """The problem's visits, with what the duties can add. An order served in part gains nothing."""
    duties, visits = list(duties), list(problem.visits)
    spare = spare_litres(problem, duties)
    for visit in problem.left_out(duties):
        spare[problem.site_id(visit)].clear()
    visits_left = sum(len(duty.visits) for duty in duties)
    left = allocations_left(problem.day.allocations, problem.liftings(duties))
    for duty in duties:
        visits_left -= len(duty.visits)
        own = Budget(budget.deadline - QUICK_SECONDS_PER_VISIT * visits_left)
        trips = filled_stops(problem, duty, spare, left, own)
        left = allocations_left(left, _added_liftings(problem, duty, trips))
        for at, filled in zip(duty.visits, chain(*trips), strict=True):
            spare[filled.station_id] -= Counter(filled.litres) - Counter(visits[at].litres)
            visits[at] = filled
    return tuple(visits)


def filled_stops(
    problem: Problem, duty: Duty, spare: Spare, left: Sequence[Allocation], budget: Budget
) -> Stops:
    """Each trip's visits with the most litres that keep every rule, for no more freight.

    What is added must fit in what is `left` of the allocations.
    """
    return _Filling(problem, duty, spare, left, budget).fullest()


def _added_liftings(problem: Problem, duty: Duty, stops: Stops) -> dict[str, Counter[str]]:
    """What the duty loads with these stops beyond what it does with its own, by depot."""
    added: dict[str, Counter[str]] = defaultdict(Counter)
    for (depot, visits), filled in zip(duty.trips, stops, strict=True):
        added[problem.site_id(depot)] += litres_of(filled) - litres_of(
            problem.visits[at] for at in visits
        )
    return added


def without_small_parts(problem: Problem, duties: Sequence[Duty]) -> tuple[Visit, ...]:
    """The visits, with litres moved between a split order's parts so that none has a sliver.

    Only once the routes are chosen is that known to cost nothing. Visits whose litres are exact,
    as published or locked, keep them.
    """
    visits, min_drop = list(problem.visits), problem.day.min_drop_litres
    duty_of = {at: duty for duty in duties for at in duty.visits}

    def is_free(duty: Duty, changed: dict[int, Visit]) -> bool:
        planned = Evaluation(problem, duty)
        stops = [[changed.get(at, visits[at]) for at in trip.visits] for trip in duty.trips]
        loads = (can_carry(problem.day, planned.vehicle, own) for own in stops)
        return all(loads) and _is_in_time(planned, stops)

    for parts in problem.parts_by_station.values():
        served = [at for at in parts if at in duty_of and not visits[at].is_exact]
        for small, other in permutations(served, 2):
            for product in sorted(visits[small].litres.keys() & visits[other].litres.keys()):
                for pair in _moves(visits[small], visits[other], product, min_drop):
                    changed = dict(zip((small, other), pair, strict=True))
                    is_freight_free = all(is_free(duty_of[at], changed) for at in changed)
                    if is_freight_free and _buys_no_worse(problem, duties, visits, changed):
                        visits[small], visits[other] = pair
                        break
    return tuple(visits)


def _buys_no_worse(
    problem: Problem, duties: Sequence[Duty], visits: Sequence[Visit], changed: Mapping[int, Visit]
) -> bool:
    """Litres that move to another part may be loaded at another depot."""
    depots = {at: depot for duty in duties for depot, own in duty.trips for at in own}
    extra_premium = sum(
        premium_of(problem, depots[at], [new]) - premium_of(problem, depots[at], [visits[at]])
        for at, new in changed.items()
    )
    after = replace(problem, visits=tuple(changed.get(at, old) for at, old in enumerate(visits)))
    return extra_premium <= TOLERANCE and not (
        problem.day.allocations and after.allowances.excess_litres(duties)
    )


def _moves(small: Visit, other: Visit, product: str, min_drop: int) -> Iterator[list[Visit]]:
    """Both parts, after one takes all of the product or the small one is made up to the minimum."""
    own, total = small.litres[product], small.litres[product] + other.litres[product]
    for litres in (0, total, min_drop) if own < min_drop else ():
        pair = with_extras([small, other], {(0, product): litres - own, (1, product): own - litres})
        if all(part.litres for part in pair) and (litres != min_drop or total >= 2 * min_drop):
            yield pair


def _is_in_time(planned: Evaluation, stops: Stops) -> bool:
    """Whether the duty keeps its hours with these litres, for no more wages."""
    changed = Evaluation(planned.problem, planned.duty, stops)
    return changed.is_drivable and changed.wages <= planned.wages + TOLERANCE


class _Filling:
    def __init__(
        self, problem: Problem, duty: Duty, spare: Spare, left: Sequence[Allocation], budget: Budget
    ) -> None:
        self.problem, self.duty, self.spare, self.budget = problem, duty, spare, budget
        self.left, self.least = left, Evaluation(problem, duty)
        self.unfilled = [list(visits) for visits in self.least.stops]

    def fullest(self) -> Stops:
        wanted = [self._wanted(self.unfilled, trip) for trip in range(len(self.unfilled))]
        # Litres a minute, by trip and stop.
        pumps = {
            (trip, stop): rate
            for trip, own in enumerate(wanted)
            for stop, _ in own
            if (rate := self.unfilled[trip][stop].station.unloading_litres_per_minute)
        }
        if not any(wanted) or not self.least.is_feasible:
            return self.unfilled
        stops = self._with_all_loaded({})
        is_too_slow = pumps and not _is_in_time(self.least, stops)
        return self._within_the_hours(pumps) if is_too_slow else stops

    def _within_the_hours(self, pumps: Mapping[tuple[int, int], float]) -> Stops:
        """Gives the time that is free to one stop after another, the fastest pump first."""
        limits = dict.fromkeys(pumps, 0)
        stops = self._with_all_loaded(limits)
        for trip, stop in sorted(pumps, key=lambda place: -pumps[place]):
            if self.budget.is_spent or not (most := self._most_in_time(stops, trip, stop)):
                continue
            fuller = self._with_loaded(stops, trip, limits | {(trip, stop): most})
            stops = fuller if _is_in_time(self.least, fuller) else stops
            least = self.unfilled[trip][stop]
            limits[trip, stop] = stops[trip][stop].total_litres - least.total_litres
        return stops

    def _most_in_time(self, stops: Stops, trip: int, stop: int) -> int:
        visit = stops[trip][stop]

        def is_too_slow(extra: int) -> bool:
            longer = [list(own) for own in stops]
            longer[trip][stop] = replace(visit, litres={"": visit.total_litres + extra})
            return not _is_in_time(self.least, longer)

        most = min(self.spare[visit.station_id].total(), self.least.limits.capacity_litres)
        # Most stops have time for all or for nothing.
        if is_too_slow(1):
            return 0
        return bisect_left(range(1, most), True, key=is_too_slow) if is_too_slow(most) else most

    def _with_all_loaded(self, limits: Limits) -> Stops:
        stops = self.unfilled
        for trip in range(len(stops)):
            stops = self._with_loaded(stops, trip, limits)
        return stops

    def _with_loaded(self, stops: Stops, trip: int, limits: Limits) -> Stops:
        own = {stop: most for (at, stop), most in limits.items() if at == trip}
        wanted = {key: n for key, n in self._wanted(stops, trip).items() if own.get(key[0]) != 0}
        day, vehicle = self.problem.day, self.least.vehicle
        stops = [*stops[:trip], self.unfilled[trip], *stops[trip + 1 :]]
        left = allocations_left(self.left, _added_liftings(self.problem, self.duty, stops))
        depot_id = self.problem.site_id(self.duty.trips[trip].depot)
        room = Room(own, [allocation for allocation in left if allocation.depot_id == depot_id])
        stops[trip] = fullest_load(day, vehicle, stops[trip], wanted, room, self.budget)
        return stops

    def _wanted(self, stops: Stops, trip: int) -> Extras:
        """What the trip's stations would take, less what the duty's other trips add for them."""
        last_first = reversed(list(enumerate(self.unfilled[trip])))
        first_stops = {visit.station_id: stop for stop, visit in last_first if not visit.is_exact}
        spare = {name: self.spare[name].copy() for name in reversed(first_stops)}
        for other in set(range(len(stops))) - {trip}:
            for filled, least in zip(stops[other], self.unfilled[other], strict=True):
                if filled.station_id in spare:
                    spare[filled.station_id] -= Counter(filled.litres) - Counter(least.litres)
        supplies = self.problem.depot_at(self.duty.trips[trip].depot).supplies
        return {
            (first_stops[name], product): litres
            for name, own in spare.items()
            for product, litres in own.items()
            if litres and supplies([product])
        }
