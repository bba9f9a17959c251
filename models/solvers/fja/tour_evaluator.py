"""What each kind of truck can carry on one tour, and what the tour costs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from models.rules.cost import Haul, objective_rates, standing_cost, trip_cost
from models.rules.duty import Duty
from models.rules.evaluator import can_carry
from models.rules.loading.packer import is_slow_to_pack
from models.rules.problem import Problem

# Small enough that km only break ties between equal costs.
TIE_BREAK_PER_KM = 1e-7


class Tour(NamedTuple):
    """A truck of one kind and its visits. In this method a truck makes one trip."""

    kind: int
    visits: tuple[int, ...]


def duties_of(problem: Problem, tours: Iterable[Tour]) -> tuple[Duty, ...]:
    return tuple(problem.duty(*tour) for tour in tours)


def visits_in(tours: Iterable[Tour]) -> list[int]:
    return sorted(visit for tour in tours for visit in tour.visits)


def truck_counts(tours: Iterable[Tour]) -> Counter[int]:
    return Counter(tour.kind for tour in tours)


class TourEvaluator:
    """A problem's loads and prices, in plain lists that are quick to look up."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.litres = [visit.total_litres for visit in problem.visits]
        self.capacity_litres = [kind.capacity_litres for kind in problem.kinds]
        self.rates = [objective_rates(problem, kind) for kind in range(len(problem.kinds))]
        self.truck_cost = [standing_cost(rates, 1, 1) for rates in self.rates]

    def litres_of(self, visits: Iterable[int]) -> int:
        return sum(map(self.litres.__getitem__, visits))

    def spare_litres(self, tour: Tour) -> int:
        return self.capacity_litres[tour.kind] - self.litres_of(tour.visits)

    def can_carry(self, kind: int, visits: Sequence[int]) -> bool:
        """May miss a tight fit of several visits, on a truck of many compartments."""
        # Most tours that are tried fail on volume, which is the quickest to test.
        if self.litres_of(visits) > self.capacity_litres[kind]:
            return False
        vehicle, stops = self.problem.kinds[kind], [self.problem.visits[j] for j in visits]
        if len(stops) > 1 and is_slow_to_pack(vehicle, (stop.litres for stop in stops)):
            return False
        return can_carry(self.problem.day, vehicle, stops)

    def price_of(self, tour: Tour) -> float:
        """One number that ranks tours as the day's objective does."""
        return self.price(*tour, sum(map(self.problem.km.item, pairwise(tour.visits))))

    def price(self, kind: int, visits: Sequence[int], km_between_visits: float) -> float:
        depot, leg_km = self.problem.home_nodes[kind], self.problem.km.item
        km = leg_km(depot, visits[0]) + km_between_visits + leg_km(visits[-1], depot)
        haul = Haul(depot - len(self.litres), self.litres_of(visits), km)
        return trip_cost(self.rates[kind], haul, trucks=1) + TIE_BREAK_PER_KM * km

    def fleet_cost(self, tours: Iterable[Tour]) -> float:
        return sum(self.truck_cost[tour.kind] for tour in tours)

    def idle_trucks(self, tours: Iterable[Tour]) -> Counter[int]:
        """How many trucks of each kind these tours leave at the depot."""
        fleet = Counter({index: kind.count for index, kind in enumerate(self.problem.kinds)})
        return fleet - truck_counts(tours)
