"""The route evaluator: any duty's times, loading and cost, and every rule that it breaks."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, pairwise
from typing import Literal, NamedTuple

from models.day import Day, Depot, Vehicle
from models.rules.cost import Haul, Rates, haul_of, premium_of, rates_of, trip_cost, wages
from models.rules.duty import Duty
from models.rules.hours import Window, overlap
from models.rules.loading.load_plan import LoadPlan, loading_of
from models.rules.loading.packer import pack_trip
from models.rules.margins import closing_sooner, home_sooner
from models.rules.problem import NO_ROAD, Leg, Problem, Visit
from models.rules.timing.breaks import Call, best_schedule
from models.rules.timing.clock import duty_minutes, may_use, minutes_before_start
from models.rules.timing.limits import Limits, excess, excess_kg, excess_km, limits_of
from models.rules.timing.timetable import Timetable, minutes_late, timetable_of

# From the rule that stops a truck soonest to the one that stops it last.
Rule = Literal[
    "access",
    "supply",
    "not_with",
    "volume",
    "compartments",
    "weight",
    "max_trips",
    "loading_depots",
    "no_road",
    "max_km",
    "depot_hours",
    "work_without_break",
    "driving",
    "shift_end",
    "duty_length",
    "time_window",
]


class Violation(NamedTuple):
    """`excess` is in the rule's own unit: litres, kg, km, minutes or trips. Places count from 0."""

    rule: Rule
    excess: float = 0
    trip: int = 0
    stop: int | None = None


def load_violations(
    day: Day,
    vehicle: Vehicle,
    visits: Sequence[Visit],
    *,
    depot: Depot | None = None,
    is_measured: bool = False,
) -> Iterator[Violation]:
    """The rules that one trip breaks wherever it drives, if it loads at `depot` or else at any.

    How many litres the compartments fall short is slow to find, and is 1 unless `is_measured`.
    """
    for stop, visit in enumerate(visits):
        if not visit.admits(vehicle):
            yield Violation("access", stop=stop)
    products = {product for visit in visits for product in visit.litres}
    depots = [depot] if depot else day.loading_depots_of(vehicle)
    if depots and not any(each.supplies(products) for each in depots):
        yield Violation("supply")
    if day.not_with and not all(day.may_mix(*pair) for pair in combinations(products, 2)):
        yield Violation("not_with")
    limits, litres = limits_of(vehicle), sum(visit.total_litres for visit in visits)
    orders = [visit.litres for visit in visits]
    if litres > limits.capacity_litres:
        yield Violation("volume", litres - limits.capacity_litres)
    elif short := pack_trip(vehicle, orders, litres if is_measured else 1).shortfall_litres:
        yield Violation("compartments", short)
    if kg := excess_kg(limits, sum(visit.weight_kg(day.density_kg_per_litre) for visit in visits)):
        yield Violation("weight", kg)


def can_carry(day: Day, vehicle: Vehicle, visits: Sequence[Visit]) -> bool:
    return not any(load_violations(day, vehicle, visits))


class Evaluation:
    """Works each answer out when it is first asked for. None of them raises for a broken rule.

    `stops` replaces what each trip's visits take, and `leg` the ways between the nodes.
    """

    def __init__(
        self,
        problem: Problem,
        duty: Duty,
        stops: Sequence[Sequence[Visit]] | None = None,
        leg: Callable[[int, int], Leg] | None = None,
    ) -> None:
        self.problem, self.duty, self.vehicle = problem, duty, problem.kinds[duty.kind]
        self.limits = limits_of(self.vehicle)
        self.stops = stops or [[problem.visits[v] for v in trip.visits] for trip in duty.trips]
        self._leg = leg or problem.leg

    def with_margins(self, minutes: Sequence[int]) -> "Evaluation":
        """The same duty, with that long in hand at each call. The last call is home."""
        sooner = Evaluation(self.problem, self.duty, self.stops, self._leg)
        sooner.limits = limits_of(home_sooner(self.vehicle, minutes[-1]))
        sooner.calls = tuple(
            call._replace(windows=closing_sooner(call.windows, own))
            for call, own in zip(self.calls, minutes, strict=True)
        )
        return sooner

    def loading_within(self, windows: tuple[tuple[Window, ...], ...]) -> "Evaluation":
        """The same duty and margins, with these `loading_windows`."""
        duty = self.duty._replace(loading_windows=windows)
        queued = Evaluation(self.problem, duty, self.stops, self._leg)
        queued.limits, queued.calls = self.limits, self.calls
        return queued

    @cached_property
    def legs(self) -> list[Leg]:
        """From home to the first depot, on to each node, and home again."""
        return [self._leg(*ends) for ends in pairwise(self.problem.path(self.duty))]

    @cached_property
    def loading_calls(self) -> list[int]:
        """Where each trip starts in `legs` and `timetable`, and then where the duty ends."""
        starts = [0]
        for trip in self.duty.trips:
            starts.append(starts[-1] + 1 + len(trip.visits))
        return starts

    @cached_property
    def trip_km(self) -> list[float]:
        """A trip runs to the depot where the next one loads. The first runs from home."""
        spans = pairwise([0, *(start + 1 for start in self.loading_calls[1:])])
        return [sum(leg.km for leg in self.legs[first:end]) for first, end in spans]

    @cached_property
    def timetable(self) -> Timetable:
        return timetable_of(*self._timing)

    @cached_property
    def hauls(self) -> list[Haul]:
        trips = zip(self.duty.trips, self.stops, self.trip_km, strict=True)
        return [haul_of(self.problem, trip.depot, visits, km) for trip, visits, km in trips]

    @property
    def premiums(self) -> list[float]:
        trips = zip(self.duty.trips, self.stops, strict=True)
        return [premium_of(self.problem, trip.depot, visits) for trip, visits in trips]

    @cached_property
    def wages(self) -> float:
        """For the whole duty, with its waits and breaks."""
        return wages(rates_of(self.vehicle), self._paid_minutes)

    @cached_property
    def total_cost(self) -> float:
        return self.cost_at(rates_of(self.vehicle))

    def cost_at(self, rates: Rates) -> float:
        return self.freight_at(rates) + sum(self.premiums)

    def freight_at(self, rates: Rates) -> float:
        first, *later = self.hauls
        minutes = self._paid_minutes if rates.per_hour else 0
        return trip_cost(rates, first, minutes, trucks=1) + sum(trip_cost(rates, h) for h in later)

    @cached_property
    def trip_costs(self) -> list[float]:
        """The fixed cost falls on the first trip, and a wait between trips on the later one."""
        returns = [self.timetable.calls[call].arrives for call in self.loading_calls[1:]]
        spans = pairwise([self.timetable.starts, *returns])
        trips = zip(self.hauls, self.premiums, spans, strict=True)
        return [
            trip_cost(rates_of(self.vehicle), haul, end - start, trucks=number == 0) + premium
            for number, (haul, premium, (start, end)) in enumerate(trips)
        ]

    def loadings(self, vehicle: Vehicle, is_out_of_time: bool = False) -> list[LoadPlan | None]:
        """On a vehicle of the duty's kind, which numbers the compartments. None if overloaded."""
        orders = ([visit.litres for visit in visits] for visits in self.stops)
        min_drop = self.problem.day.min_drop_litres
        return [loading_of(vehicle, own, min_drop, is_out_of_time) for own in orders]

    @property
    def is_feasible(self) -> bool:
        return not any(self._load_violations(is_measured=False)) and self.is_drivable

    @property
    def is_drivable(self) -> bool:
        return not any(self.road_violations())

    def violations(self, is_measured: bool = True) -> Iterator[Violation]:
        yield from self._load_violations(is_measured)
        yield from self.road_violations()

    def road_violations(self) -> Iterator[Violation]:
        """The rules of where and when the truck drives."""
        if (extra_trips := len(self.duty.trips) - self.vehicle.max_trips) > 0:
            yield Violation("max_trips", extra_trips, len(self.duty.trips) - 1)
        bound_for = self.vehicle.progress.depot_id
        for trip, (depot, _) in enumerate(self.duty.trips):
            is_bound_elsewhere = trip == 0 and bound_for not in (None, self.problem.site_id(depot))
            if is_bound_elsewhere or depot not in self.problem.loading_nodes[self.duty.kind]:
                yield Violation("loading_depots", trip=trip)
        for call, leg in enumerate(self.legs):
            if leg.km >= NO_ROAD:
                yield Violation("no_road", 0, *self._place_of(call))
        for trip, km in enumerate(self.trip_km):
            if km < NO_ROAD and (too_far := excess_km(self.limits, km)):
                yield Violation("max_km", too_far, trip)
        if self.problem.is_timed or self.duty.loading_windows:
            yield from self._time_violations()

    def _load_violations(self, is_measured: bool) -> Iterator[Violation]:
        for trip, visits in enumerate(self.stops):
            day, depot = self.problem.day, self.problem.depot_at(self.duty.trips[trip].depot)
            for found in load_violations(
                day, self.vehicle, visits, depot=depot, is_measured=is_measured
            ):
                yield found._replace(trip=trip)

    def _time_violations(self) -> Iterator[Violation]:
        limits, timetable = self.limits, self.timetable
        for at, (call, times) in enumerate(zip(self.calls, timetable.calls, strict=True)):
            late = times.late_minutes
            if self.duty.loading_windows:
                late = minutes_late(limits, call.windows, times.starts) or late
            if late:
                rule: Rule = "depot_hours" if call.is_at_depot else "time_window"
                yield Violation(rule, late, *self._place_of(at))
            if minutes := excess(call.work_minutes, limits.max_period_minutes):
                yield Violation("work_without_break", minutes, *self._place_of(at))
        driven = limits.driven_minutes + sum(leg.minutes for leg in self.legs)
        began = min(limits.began_minute, timetable.starts)
        of_duty: dict[Rule, float] = {
            "driving": excess(driven, limits.max_driving_minutes),
            "shift_end": excess(timetable.ends, limits.end_minute),
            "duty_length": excess(timetable.ends - began, limits.max_duty_minutes),
        }
        last_trip = len(self.duty.trips) - 1
        yield from (Violation(rule, over, last_trip) for rule, over in of_duty.items() if over)

    @cached_property
    def _paid_minutes(self) -> float:
        if not self.limits.is_paid_by_the_hour:
            return 0
        minutes = duty_minutes(best_schedule(*self._timing)[-1].clock)
        return minutes - minutes_before_start(self.limits)

    @cached_property
    def calls(self) -> tuple[Call, ...]:
        minutes = (leg.minutes for leg in self.legs)
        calls = []
        for trip, visits in zip(self.duty.trips, self.stops, strict=True):
            calls.append(Call(next(minutes), *self.problem.jobs[trip.depot]))
            jobs = (self.problem.job_at(visit.station_id, visit.job) for visit in visits)
            calls += [Call(next(minutes), *job, is_at_depot=False) for job in jobs]
        return (*calls, Call(next(minutes)))

    @cached_property
    def _timing(self) -> tuple[Limits, tuple[Call, ...]]:
        """A truck that must take turns starts as late as it can, so as to wait at home.

        Its turn may come after `last_opening_minute`, which therefore bounds only the sites' hours.
        A turn outside the depot's hours is taken all the same, and is a violation.
        """
        if not self.duty.loading_windows:
            return self.limits, self.calls
        hours = [tuple(w for w in call.windows if may_use(self.limits, w)) for call in self.calls]
        for at, turn in zip(self.loading_calls, self.duty.loading_windows, strict=False):
            hours[at] = overlap(hours[at], turn) or turn
        calls = (call._replace(windows=own) for call, own in zip(self.calls, hours, strict=True))
        return self.limits._replace(is_scheduled=True, last_opening_minute=math.inf), tuple(calls)

    def _place_of(self, call: int) -> tuple[int, int | None]:
        """A call's trip and stop. A depot is no stop, and home belongs to the last trip."""
        trip = sum(start <= call for start in self.loading_calls[1:-1])
        stop = call - self.loading_calls[trip] - 1
        return trip, stop if 0 <= stop < len(self.stops[trip]) else None
