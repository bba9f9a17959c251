"""What a trip costs. The evaluator, every solver and the tanks' estimates all ask here.

The functions are plain Python, take NumPy arrays in place of numbers, and are compiled into the
search and the proof. Solvers rely on two things: no cost is negative, and each is linear in the
amounts, so that a stop or a leg can be costed on its own and added to its trip.

A trip costs its freight, which depends on the truck, and its load's premium, which does not.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from models.day import Vehicle
from models.jit import shared
from models.rules.buying import cost_at
from models.rules.problem import Problem, Visit


class Rates(NamedTuple):
    """What one kind of truck charges."""

    per_truck: float = 0.0
    per_trip: float = 0.0
    per_km: float = 0.0
    per_hour: float = 0.0


class Haul(NamedTuple):
    """A trip or a part of one: the depot where it loads, the litres it takes and the km it drives.

    `depot` is an index into `Day.depots`.
    """

    depot: int
    litres: Any
    km: Any


def rates_of(vehicle: Vehicle, fleet_only: bool = False) -> Rates:
    """With `fleet_only`, just the costs that count when the fleet comes first."""
    if fleet_only:
        return Rates(vehicle.fixed_cost, vehicle.trip_cost)
    km_rate = vehicle.cost_per_km or 0.0
    return Rates(vehicle.fixed_cost, vehicle.trip_cost, km_rate, vehicle.cost_per_hour)


def objective_rates(problem: Problem, kind: int) -> Rates:
    """The rates of the cost that the day's objective minimises first."""
    return rates_of(problem.kinds[kind], problem.fleet_comes_first)


def haul_of(problem: Problem, depot_node: int, visits: Iterable[Visit], km: float) -> Haul:
    return Haul(depot_node - len(problem.visits), sum(v.total_litres for v in visits), km)


def premium_of(problem: Problem, depot_node: int, visits: Iterable[Visit]) -> float:
    """What the litres cost there, over the day's lowest prices. Either objective puts it first."""
    if not problem.day.prices:
        return 0.0
    per_litre = problem.premiums_per_litre.get(problem.site_id(depot_node), {})
    return sum(cost_at(per_litre, visit.litres) for visit in visits)


def premium_table(problem: Problem) -> np.ndarray:
    """A row for each visit, and a column for each of `Day.depots`."""
    table = np.zeros((len(problem.visits), len(problem.day.depots)))
    for depot in range(table.shape[1] if problem.day.prices else 0):
        table[:, depot] = [premium_of(problem, len(table) + depot, [v]) for v in problem.visits]
    return table


@shared
def trip_cost(
    rates: Rates, haul: Haul, minutes: Any = 0, trucks: float = 0, trips: float = 1
) -> float:
    """The whole freight, with that many paid `minutes` and that share of a truck's fixed cost."""
    return standing_cost(rates, trucks, trips) + running_cost(rates, haul) + wages(rates, minutes)


@shared
def standing_cost(rates: Rates, trucks: float, trips: float) -> float:
    """The part of the freight that `fleet_then_distance` minimises first."""
    return rates.per_truck * trucks + rates.per_trip * trips


@shared
def running_cost(rates: Rates, haul: Haul) -> float:
    return rates.per_km * haul.km


@shared
def wages(rates: Rates, minutes: float) -> float:
    return rates.per_hour * (minutes / 60)
