"""Trades stops between neighbouring tours, which regions solved one by one cannot do."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import numpy as np

from models.solvers.budget import Budget
from models.solvers.fja.tour_evaluator import TIE_BREAK_PER_KM, Tour, TourEvaluator

NEIGHBOURS = 20
LEAST_GAIN = TIE_BREAK_PER_KM / 100

Stops = tuple[int, ...]


def exchange_stops(evaluator: TourEvaluator, tours: Sequence[Tour], budget: Budget) -> list[Tour]:
    """Make every trade that costs less, and look again at the tours that it changed."""
    plan = _Plan(evaluator, tours)
    km = evaluator.problem.km[:, : len(evaluator.litres)]
    queue = deque(plan.tour_of)
    queued = set(queue)
    while queue and not budget.is_spent:
        visit = queue.popleft()
        queued.remove(visit)
        nearest = np.argpartition(km[visit], min(NEIGHBOURS, km.shape[1] - 1))[: NEIGHBOURS + 1]
        for other in nearest.tolist():
            changed = [j for j in plan.trade(visit, other) if j not in queued]
            queue.extend(changed)
            queued.update(changed)
    return sorted(set(plan.tour_of.values()))


def _trades(ours: Stops, visit: int, theirs: Stops, other: int) -> Iterator[tuple[Stops, Stops]]:
    """Both tours after each move that takes `visit` to where `other` is."""
    here, there = ours.index(visit), theirs.index(other)
    before, after = ours[:here], ours[here + 1 :]
    their_before, their_after = theirs[:there], theirs[there + 1 :]
    yield before + after, (*their_before, visit, other, *their_after)
    yield before + after, (*their_before, other, visit, *their_after)
    yield (*before, other, *after), (*their_before, visit, *their_after)
    yield (*before, visit, other, *their_after), their_before + after
    yield (*before, visit, other, *their_before[::-1]), after[::-1] + their_after


class _Plan:
    """Each visit's tour, each tour's price, and the trucks that stand idle."""

    def __init__(self, evaluator: TourEvaluator, tours: Sequence[Tour]) -> None:
        self.evaluator = evaluator
        self.tour_of = {visit: tour for tour in tours for visit in tour.visits}
        self.price = {tour: evaluator.price_of(tour) for tour in tours}
        self.idle = evaluator.idle_trucks(tours)
        self.most_litres = max(evaluator.capacity_litres)

    def trade(self, visit: int, other: int) -> Stops:
        """Make the first cheaper trade between their tours, and return the visits it touched."""
        ours, theirs = self.tour_of[visit], self.tour_of[other]
        if ours is theirs:
            return ()
        for stops in _trades(ours.visits, visit, theirs.visits, other):
            if tours := self._cheaper_tours(stops, ours, theirs):
                self._replace((ours, theirs), tours)
                return ours.visits + theirs.visits
        return ()

    def _cheaper_tours(self, stops: Sequence[Stops], *old: Tour) -> list[Tour] | None:
        """The new stops on the cheapest trucks to be had, if that costs less than the old tours."""
        if max(map(self.evaluator.litres_of, stops)) > self.most_litres:
            return None
        # With large prices, rounding alone could exceed LEAST_GAIN and make trades go round.
        limit = sum(self.price[tour] for tour in old) * (1 - 1e-12) - LEAST_GAIN
        choices = product(*(self._offers(visits) for visits in stops if visits))
        priced = [(sum(price for price, _ in choice), choice) for choice in choices]
        for _, choice in sorted(entry for entry in priced if entry[0] < limit):
            tours = [tour for _, tour in choice]
            if self._has_trucks(tours, old) and all(self.evaluator.can_carry(*t) for t in tours):
                return tours
        return None

    def _offers(self, visits: Stops) -> list[tuple[float, Tour]]:
        evaluator, km = self.evaluator, self.evaluator.problem.km
        litres, inner_km = evaluator.litres_of(visits), sum(map(km.item, pairwise(visits)))
        return [
            (evaluator.price(kind, visits, inner_km), Tour(kind, visits))
            for kind, capacity_litres in enumerate(evaluator.capacity_litres)
            if litres <= capacity_litres
        ]

    def _has_trucks(self, new: Sequence[Tour], old: Sequence[Tour]) -> bool:
        needed, freed = [tour.kind for tour in new], [tour.kind for tour in old]
        return all(needed.count(kind) <= self.idle[kind] + freed.count(kind) for kind in needed)

    def _replace(self, old: Sequence[Tour], new: Sequence[Tour]) -> None:
        for tour in old:
            self.idle[tour.kind] += 1
            del self.price[tour]
        for tour in new:
            self.idle[tour.kind] -= 1
            self.price[tour] = self.evaluator.price_of(tour)
            self.tour_of.update(dict.fromkeys(tour.visits, tour))
