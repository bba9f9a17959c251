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
from models.rules.score import cost_before_km, fleet_cost
from models.solvers.parameters import COOLING, PENALTIES, Profile
from models.solvers.records import Records
from models.solvers.search.instance import KindRecord, search_rates


class FixedCostPerMinute(NamedTuple):
    """Charges a `share` of each truck's fixed cost by the minute, in place of by the day.

    Every kind also pays `extra` times the lowest fixed cost per minute. The minutes are means, for
    a km and for a trip, so that the charge can be added to the rates for those.
    """

    share: float = 0
    extra: float = 0
    driving_minutes: float = 0
    loading_minutes: float = 0
    unloading_minutes: float = 0


class RoundTerms(NamedTuple):
    """What a round's moves are judged on. The defaults only descend, and keep every rule.

    A trip may be overloaded by `max_overload_share` of its truck. The two targets are the shares
    of the time for which each truck should be overloaded, and late. Penalties scale with the means.
    """

    fleet_weight: float = 1
    fleet_cost_ceiling: float = math.inf
    max_overload_share: float = 0
    max_late_minutes: float = 0
    temperature: float = 0
    litres_temperature: float = 0
    mean_removed: float = COOLING.mean_removed_range[0]
    trip_move_probability: float = 0
    tail_exchange_probability: float = 0
    target_overloaded_share: float = 0
    target_late_share: float = 0
    per_minute: FixedCostPerMinute = FixedCostPerMinute()
    mean_litre_cost: float = 1
    mean_minute_cost: float = 1


class Relaxed(NamedTuple):
    """Which rules a chain may break, at a penalty."""

    loads: bool
    hours: bool


def fixed_costs_per_minute(kinds: Records[KindRecord], truck_shares: np.ndarray) -> np.ndarray:
    """Zero for a kind that makes one trip, or has no end to its day.

    A kind whose trucks work other shifts too bears its `truck_shares` of their cost.
    """
    shift = np.minimum(kinds["end_minute"] - kinds["start_minute"], kinds["max_duty_minutes"])
    usable_minutes = COOLING.usable_shift_share * np.maximum(shift, 1)
    return (kinds["rates"]["per_truck"] + truck_shares) / usable_minutes * (kinds["max_trips"] > 1)


def kinds_in_round(
    kinds: Records[KindRecord], terms: RoundTerms, truck_shares: np.ndarray
) -> Records[KindRecord]:
    """Unloading takes as long on any truck, so it is charged only what exceeds the lowest rate."""
    kinds, charge = kinds.copy(), terms.per_minute
    rates, whole = kinds["rates"], fixed_costs_per_minute(kinds, truck_shares)
    per_minute = charge.share * whole + charge.extra * whole.min()
    rates["per_truck"] *= 1 - charge.share * (whole > 0)
    kinds["truck_cost"] *= 1 - charge.share * (kinds["max_trips"] > 1)
    rates["per_km"] += terms.fleet_weight * per_minute * charge.driving_minutes
    rates["per_trip"] += per_minute * charge.loading_minutes
    rates["per_trip"] += (per_minute - per_minute.min()) * charge.unloading_minutes
    return kinds


def fleet_weight(problem: Problem, duties: Sequence[Duty]) -> float:
    """What the search charges for a unit of fixed cost, trip cost or premium."""
    if not problem.fleet_comes_first:
        return 1
    dearest_truck = max(standing_cost(rates_of(k), 1, 1) + k.truck_cost for k in problem.kinds)
    cost = cost_before_km(problem, duties) or dearest_truck
    skipped = [visit for visit in problem.left_out(duties) if problem.skip_costs[visit]]
    # A skipped visit counts with its way from home and back, or a plan of none would have no scale.
    ways = problem.km[problem.home_nodes[0], skipped]
    km = problem.distance_km(duties) + 2 * ways[ways < NO_ROAD].sum()
    if skipped:
        cost = min(cost or math.inf, problem.skip_costs[skipped].sum())
    return COOLING.fleet_emphasis * (km or 1) / (cost or 1)


class AnnealingSchedule:
    """Takes its scale from a plan: the cost of a mean leg, a litre delivered and a minute."""

    def __init__(
        self, problem: Problem, duties: Sequence[Duty], fleet_weight: float, profile: Profile
    ) -> None:
        rates, self._profile = search_rates(problem), np.array(profile).T
        rates = [own._replace(per_truck=0, per_trip=0) for own in rates]
        running_cost = sum(Evaluation(problem, d).freight_at(rates[d.kind]) for d in duties)
        cost = (running_cost + fleet_weight * fleet_cost(problem, duties)) or 1
        trips = [trip for duty in duties for trip in duty.trips]
        stops = [visit for trip in trips for visit in trip.visits]
        stop_count, trip_count = len(stops) or 1, len(trips) or 1
        driving = sum(problem.minutes[leg] for d in duties for leg in pairwise(problem.path(d)))
        loading = sum(problem.jobs[trip.depot].minutes for trip in trips)
        unloading = sum(problem.jobs[visit].minutes for visit in stops)
        minutes = (driving + loading + unloading) or 1
        cost_of_legs = running_cost + COOLING.fleet_share_of_leg * (cost - running_cost)
        self._leg_cost = cost_of_legs / (stop_count + len(trips))
        has_reloads = any(kind.max_trips > 1 for kind in problem.kinds)
        trips_removed = COOLING.trips_removed_with_reloads if has_reloads else COOLING.trips_removed
        mean_removed = trips_removed * stop_count / trip_count
        length_share = min(1, stop_count / trip_count / COOLING.long_trip_stops)
        self._order_litres = np.mean([visit.total_litres for visit in problem.visits])
        self._terms = RoundTerms(
            fleet_weight=fleet_weight,
            max_overload_share=PENALTIES.max_overload_share,
            target_overloaded_share=PENALTIES.target_overloaded_trucks / (len(duties) or 1),
            max_late_minutes=PENALTIES.max_late_share * minutes / (len(duties) or 1),
            mean_removed=np.clip(mean_removed, *COOLING.mean_removed_range),
            trip_move_probability=COOLING.trip_move_probability * has_reloads,
            tail_exchange_probability=COOLING.tail_exchange_probability * length_share**2,
            per_minute=FixedCostPerMinute(
                driving_minutes=driving / (problem.distance_km(duties) or 1),
                loading_minutes=loading / trip_count,
                unloading_minutes=unloading / trip_count,
            ),
            mean_litre_cost=cost / stop_count / self._order_litres,
            mean_minute_cost=cost / minutes,
        )

    def terms_at(self, progress: float, relaxed: Relaxed) -> RoundTerms:
        """Between two points, the temperature moves geometrically."""
        progresses, temperatures, *others = self._profile
        temperature = np.exp(np.interp(progress, progresses, np.log(temperatures)))
        late_share, share, extra = (np.interp(progress, progresses, row) for row in others)
        litres_left = max(0, 1 - progress / COOLING.litres_temperature_ends)
        litres_share, terms = COOLING.litres_temperature_share * litres_left**2, self._terms
        return terms._replace(
            max_overload_share=terms.max_overload_share * relaxed.loads,
            max_late_minutes=terms.max_late_minutes * relaxed.hours,
            temperature=self._leg_cost * temperature,
            litres_temperature=litres_share * self._order_litres,
            target_late_share=late_share,
            per_minute=terms.per_minute._replace(share=share, extra=extra),
        )
