"""A first plan, built without a solver, that the phases start from and fall back on."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from models.solvers.budget import Budget
from models.solvers.fja.savings import join_by_savings
from models.solvers.fja.tour_evaluator import Tour, TourEvaluator, truck_counts, visits_in

MOST_MOVES_WITHOUT_PROGRESS = 1_000
ALL_VISITS = -1


def construct(evaluator: TourEvaluator, budget: Budget) -> tuple[list[Tour], list[int]]:
    """Tours that the fleet can drive, and the visits that were left without a truck."""
    tours: list[Tour] = []
    waiting = list(range(len(evaluator.litres)))
    while waiting and (idle := evaluator.idle_trucks(tours)):
        proposed = join_by_savings(evaluator, waiting, list(idle), budget)
        if not proposed:
            break
        tours += _on_idle_trucks(evaluator, proposed, idle)
        waiting = sorted(set(waiting).difference(visits_in(tours)))
    return tours, waiting


def _on_idle_trucks(
    evaluator: TourEvaluator, proposed: list[Tour], idle: Counter[int]
) -> list[Tour]:
    """As many of the tours as there are trucks for. Those that fewest kinds can carry go first."""
    if truck_counts(proposed) <= idle:
        return proposed
    able = {tour: [k for k in idle if evaluator.can_carry(k, tour.visits)] for tour in proposed}
    left, tours = idle.copy(), []
    for tour in sorted(able, key=lambda tour: (len(able[tour]), -evaluator.litres_of(tour.visits))):
        offers = [Tour(kind, tour.visits) for kind in able[tour] if left[kind]]
        if offers:
            tours.append(min(offers, key=evaluator.price_of))
            left[tours[-1].kind] -= 1
    return tours


def insert_by_ejection(
    evaluator: TourEvaluator, tours: Sequence[Tour], waiting: Sequence[int], budget: Budget
) -> tuple[list[Tour], list[int]]:
    """The tours with waiting visits added, and the visits that still wait.

    A visit that fits nowhere ejects another, the one that has itself ejected the fewest, as
    in the guided ejection search of Nagata and Braysy (2009).
    """
    tours, queue, stuck = list(tours), sorted(waiting, key=evaluator.litres.__getitem__), []
    spare_litres = [evaluator.spare_litres(tour) for tour in tours]
    ejections: Counter[int] = Counter()
    most_fruitless = min(MOST_MOVES_WITHOUT_PROGRESS, len(evaluator.litres) ** 2)
    fewest_waiting, fruitless = len(queue), 0
    while queue and fruitless < most_fruitless and not budget.is_spent:
        visit = queue.pop()
        for index, visits in _places_for(evaluator, visit, tours, spare_litres, ejections):
            if evaluator.can_carry(tours[index].kind, visits):
                ejected = set(tours[index].visits).difference(visits)
                queue += ejected
                ejections[visit] += len(ejected)
                tours[index] = tours[index]._replace(visits=visits)
                spare_litres[index] = evaluator.spare_litres(tours[index])
                break
        else:
            stuck.append(visit)
        fruitless = 0 if len(queue) < fewest_waiting else fruitless + 1
        fewest_waiting = min(fewest_waiting, len(queue))
    return tours, stuck + queue


def _places_for(
    evaluator: TourEvaluator,
    visit: int,
    tours: Sequence[Tour],
    spare_litres: Sequence[int],
    ejections: Counter[int],
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each tour with the visit added, nearest first; then in place of one visit or of all."""
    km, litres = evaluator.problem.km[visit].item, evaluator.litres
    with_room = [index for index, spare in enumerate(spare_litres) if spare >= litres[visit]]
    for index in sorted(with_room, key=lambda index: min(map(km, tours[index].visits))):
        yield index, (*tours[index].visits, visit)
    swaps: list[tuple[int, float, float, int, int]] = []
    for index, (_, visits) in enumerate(tours):
        least_litres = litres[visit] - spare_litres[index]
        swaps += [
            (ejections[j], litres[j], km(j), index, j) for j in visits if litres[j] >= least_litres
        ]
        ejected = sum(ejections[j] for j in visits) + len(visits)
        swaps.append((ejected, math.inf, 0, index, ALL_VISITS))
    for *_, index, other in sorted(swaps):
        swapped = tuple(visit if j == other else j for j in tours[index].visits)
        yield index, (visit,) if other == ALL_VISITS else swapped
