"""The terms of a round of annealing, all scaled from the day's own costs and volumes."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from models.rules.cost import rates_of, standing_cost
from models.rules.duty import Duty
from models.rules.evaluator import Evaluation
from models.rules.problem import NO_ROAD, Problem
from models.rules.score import fleet_cost
from models.solvers.search.instance import search_rates
from models.solvers.search.time_rent import TimeRent

FLEET_SHARE = 0.5
OVERLOAD_SHARE = 0.2
# At any moment, about this many trucks are overloaded.
OVERLOADED_TRUCKS = 0.4
# A truck may be late by this share of a mean duty.
LATE_SHARE = 0.5
# While the fleet is being cut, it counts this many times as much as all the km together.
FLEET_EMPHASIS = 5
# Early on, a move may leave about this share of a mean order more waiting than before.
HOT_LITRES_SHARE = 0.2
LITRES_FREEZE_AT = 0.7
# A move removes about this many trips' worth of visits, within these numbers of visits.
# Small moves are quicker, but repacking a shift of several trips takes larger ones.
TRIPS_REMOVED, TRIPS_REMOVED_WITH_RELOADS = 1.5, 3
FEWEST_REMOVED, MOST_REMOVED = 5, 10
TRADE_CHANCE = 0.45


class Point(NamedTuple):
    """The terms at some `progress` through a cooling. Those between two points are interpolated.

    `heat` is the temperature as a share of a mean leg's cost, which has FLEET_SHARE of the fleet's.
    `late_time` is the share of the time for which each truck should be late.
    `rented` and `surcharge` put a price on time, as in `TimeRent`.
    """

    progress: float
    heat: float
    late_time: float
    rented: float = 0
    surcharge: float = 0


class Course(NamedTuple):
    points: Sequence[Point]
    packs_shifts: bool


STEADY = Course((Point(0, 0.5, 0.3), Point(1, 0.01, 0.02)), packs_shifts=False)
# While time has a price, quick trips form on the right kinds, and no move must pay for a whole
# truck. As the fixed costs come back, the trips are packed into shifts, and the emptiest trucks go.
TRIPS_THEN_SHIFTS = Course(
    (
        Point(0, 0.4, 0.3, rented=0.65, surcharge=0.7),
        Point(0.25, 0.1, 0.3, rented=0.65, surcharge=0.7),
        Point(0.75, 0.06, 0.15, rented=0.15, surcharge=0.6),
        Point(1, 0.02, 0.03),
    ),
    packs_shifts=True,
)


class RoundTerms(NamedTuple):
    """The defaults only descend, and keep every rule."""

    fleet_weight: float = 1
    overload_share: float = 0
    most_late_minutes: float = 0
    temperature: float = 0
    litres_temperature: float = 0
    mean_removed: float = FEWEST_REMOVED
    trade_chance: float = 0
    overloaded_time: float = 0
    late_time: float = 0
    rent: TimeRent = TimeRent()
    price_per_litre: float = 1
    price_per_minute: float = 1

    @property
    def unit_prices(self) -> np.ndarray:
        return np.array([self.price_per_litre, self.price_per_minute])


class Relaxed(NamedTuple):
    """Which rules a chain may break, at a price."""

    loads: bool
    hours: bool


def fleet_weight(problem: Problem, duties: Sequence[Duty]) -> float:
    """What the search charges for a unit of fixed or trip cost."""
    if not problem.fleet_comes_first:
        return 1
    dearest_truck = max(standing_cost(rates_of(kind), 1, 1) for kind in problem.kinds)
    cost = fleet_cost(problem, duties) or dearest_truck
    skipped = [visit for visit in problem.left_out(duties) if problem.skip_costs[visit]]
    # A skipped visit counts with its way from home and back, or a plan of none would have no scale.
    ways = problem.km[problem.home_nodes[0], skipped]
    km = problem.distance_km(duties) + 2 * ways[ways < NO_ROAD].sum()
    if skipped:
        cost = min(cost or math.inf, problem.skip_costs[skipped].sum())
    return FLEET_EMPHASIS * (km or 1) / (cost or 1)


class AnnealingSchedule:
    """Takes its scale from a plan: the cost of a mean leg, a litre delivered and a minute."""

    def __init__(
        self, problem: Problem, duties: Sequence[Duty], fleet_weight: float, course: Course
    ) -> None:
        rates, self._course = search_rates(problem), np.array(course.points).T
        rates = [own._replace(per_truck=0, per_trip=0) for own in rates]
        running_cost = sum(Evaluation(problem, duty).cost_at(rates[duty.kind]) for duty in duties)
        cost = (running_cost + fleet_weight * fleet_cost(problem, duties)) or 1
        trips = [trip for duty in duties for trip in duty.trips]
        stops = [visit for trip in trips for visit in trip.visits]
        stop_count, trip_count = len(stops) or 1, len(trips) or 1
        driving = sum(problem.minutes[leg] for d in duties for leg in pairwise(problem.path(d)))
        loading = sum(problem.jobs[trip.depot].minutes for trip in trips)
        unloading = sum(problem.jobs[visit].minutes for visit in stops)
        minutes = (driving + loading + unloading) or 1
        self._leg_cost = (running_cost + FLEET_SHARE * (cost - running_cost)) / (
            stop_count + len(trips)
        )
        has_reloads = any(kind.max_trips > 1 for kind in problem.kinds)
        trips_removed = TRIPS_REMOVED_WITH_RELOADS if has_reloads else TRIPS_REMOVED
        self._order_litres = np.mean([visit.total_litres for visit in problem.visits])
        self._terms = RoundTerms(
            fleet_weight=fleet_weight,
            overload_share=OVERLOAD_SHARE,
            overloaded_time=OVERLOADED_TRUCKS / (len(duties) or 1),
            most_late_minutes=LATE_SHARE * minutes / (len(duties) or 1),
            mean_removed=np.clip(
                trips_removed * stop_count / trip_count, FEWEST_REMOVED, MOST_REMOVED
            ),
            trade_chance=TRADE_CHANCE * has_reloads,
            rent=TimeRent(
                driving_minutes=driving / (problem.distance_km(duties) or 1),
                loading_minutes=loading / trip_count,
                unloading_minutes=unloading / trip_count,
            ),
            price_per_litre=cost / stop_count / self._order_litres,
            price_per_minute=cost / minutes,
        )

    def terms_at(self, progress: float, relaxed: Relaxed) -> RoundTerms:
        """Between two points, the temperature moves geometrically."""
        (points, heats, late_times, rented, surcharges), terms = self._course, self._terms
        litres_share = HOT_LITRES_SHARE * max(0, 1 - progress / LITRES_FREEZE_AT) ** 2
        return terms._replace(
            overload_share=terms.overload_share * relaxed.loads,
            most_late_minutes=terms.most_late_minutes * relaxed.hours,
            temperature=self._leg_cost * np.exp(np.interp(progress, points, np.log(heats))),
            litres_temperature=litres_share * self._order_litres,
            late_time=np.interp(progress, points, late_times),
            rent=terms.rent._replace(
                share=np.interp(progress, points, rented),
                surcharge=np.interp(progress, points, surcharges),
            ),
        )
