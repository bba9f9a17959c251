"""Fills whole duties. Where litres take time to unload, hours and wages limit them too."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from models.day import Day
from models.rules.duty import Duty
from models.rules.evaluator import Evaluation
from models.rules.order_lines import ordered_litres
from models.rules.problem import TOLERANCE, Problem, Visit
from models.solvers.filling.loads import Extras, fullest_load

# What each station would take beyond its visits' litres, by product.
Spare = Mapping[str, Counter[str]]
Stops = list[list[Visit]]


def has_ranges(day: Day) -> bool:
    return any(line.spare_litres for line in day.orders)


def spare_litres(problem: Problem, duties: Collection[Duty]) -> dict[str, Counter[str]]:
    _, spare = ordered_litres(problem.day.orders)
    for visit in map(problem.visits.__getitem__, problem.due(duties)):
        spare[visit.station_id] -= Counter(visit.litres)
    return spare


def filled_visits(problem: Problem, duties: Iterable[Duty]) -> tuple[Visit, ...]:
    """The problem's visits, with what the duties can add. An order served in part gains nothing."""
    duties, visits = list(duties), list(problem.visits)
    spare = spare_litres(problem, duties)
    for visit in problem.left_out(duties):
        spare[problem.site_id(visit)].clear()
    for duty in duties:
        stops = (visit for trip in filled_stops(problem, duty, spare) for visit in trip)
        for at, filled in zip(duty.visits, stops, strict=True):
            spare[filled.station_id] -= Counter(filled.litres) - Counter(visits[at].litres)
            visits[at] = filled
    return tuple(visits)


def filled_stops(problem: Problem, duty: Duty, spare: Spare) -> Stops:
    """Each trip's visits with the most litres that keep every rule, at no more cost."""
    return _Filling(problem, duty, spare).fullest()


class _Filling:
    def __init__(self, problem: Problem, duty: Duty, spare: Spare) -> None:
        self.problem, self.duty, self.least = problem, duty, Evaluation(problem, duty)
        self.wanted: list[Extras] = [{} for _ in duty.trips]
        seen = set()
        for trip, (depot, visits) in enumerate(duty.trips):
            supplies = problem.depot_at(depot).supplies
            for stop, name in enumerate(map(problem.site_id, visits)):
                if name not in seen and not problem.visits[visits[stop]].is_exact:
                    own = spare[name].items()
                    self.wanted[trip] |= {(stop, p): n for p, n in own if n and supplies([p])}
                    seen.add(name)

    def fullest(self) -> Stops:
        if not any(self.wanted) or not self.least.is_feasible:
            return [list(visits) for visits in self.least.stops]
        stops = [self._load(trip, {}) for trip in range(len(self.duty.trips))]
        return stops if self._is_in_time(stops) else self._within_the_hours()

    def _within_the_hours(self) -> Stops:
        """Gives the time that is free to one stop after another, the fastest pump first."""
        least = self.least.stops
        pumps = {
            (trip, stop): rate
            for trip, wanted in enumerate(self.wanted)
            for stop, _ in wanted
            if (rate := least[trip][stop].station.unloading_litres_per_minute)
        }
        limits = [{stop: 0 for at, stop in pumps if at == trip} for trip in range(len(least))]
        stops = [self._load(trip, own) for trip, own in enumerate(limits)]
        for trip, stop in sorted(pumps, key=lambda place: -pumps[place]):
            limits[trip][stop] = self._most_in_time(stops, trip, stop)
            fuller = [*stops[:trip], self._load(trip, limits[trip]), *stops[trip + 1 :]]
            stops = fuller if self._is_in_time(fuller) else stops
            limits[trip][stop] = stops[trip][stop].total_litres - least[trip][stop].total_litres
        return stops

    def _most_in_time(self, stops: Stops, trip: int, stop: int) -> int:
        visit = stops[trip][stop]

        def is_too_slow(extra: int) -> bool:
            longer = [list(own) for own in stops]
            longer[trip][stop] = replace(visit, litres={"": visit.total_litres + extra})
            return not self._is_in_time(longer)

        return bisect_left(range(1, self.least.limits.capacity_litres), True, key=is_too_slow)

    def _load(self, trip: int, most_extra: Mapping[int, int]) -> list[Visit]:
        visits, vehicle = self.least.stops[trip], self.least.vehicle
        return fullest_load(self.problem.day, vehicle, visits, self.wanted[trip], most_extra)

    def _is_in_time(self, stops: Stops) -> bool:
        filled = Evaluation(self.problem, self.duty, stops)
        return filled.is_drivable and filled.wages <= self.least.wages + TOLERANCE
