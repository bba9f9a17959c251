"""A first plan, built without a solver, that the phases start from and fall back on."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from models.budget import Budget
from models.fja.haulage import Haulage, Trip, truck_counts, visits_in
from models.fja.savings import join_by_savings

MOST_MOVES_WITHOUT_PROGRESS = 1_000
EVERYONE = -1


def construct(haulage: Haulage, budget: Budget) -> tuple[list[Trip], list[int]]:
    """Trips that the fleet can drive, and the visits that were left without a truck."""
    trips: list[Trip] = []
    waiting = list(range(len(haulage.litres)))
    while waiting and (idle := haulage.idle_trucks(trips)):
        proposed = join_by_savings(haulage, waiting, list(idle), budget)
        if not proposed:
            break
        trips += _on_idle_trucks(haulage, proposed, idle)
        waiting = sorted(set(waiting).difference(visits_in(trips)))
    return trips, waiting


def _on_idle_trucks(haulage: Haulage, proposed: list[Trip], idle: Counter[int]) -> list[Trip]:
    """As many of the trips as there are trucks for. Those with the least choice choose first."""
    if truck_counts(proposed) <= idle:
        return proposed
    able = {trip: [k for k in idle if haulage.can_carry(k, trip.visits)] for trip in proposed}
    left, trips = idle.copy(), []
    for trip in sorted(able, key=lambda trip: (len(able[trip]), -haulage.litres_of(trip.visits))):
        offers = [Trip(kind, trip.visits) for kind in able[trip] if left[kind]]
        if offers:
            trips.append(min(offers, key=haulage.price_of))
            left[trips[-1].kind] -= 1
    return trips


def squeeze_in(
    haulage: Haulage, trips: Sequence[Trip], waiting: Sequence[int], budget: Budget
) -> tuple[list[Trip], list[int]]:
    """The trips with waiting visits added, and the visits that still wait.

    A visit that fits nowhere pushes out another, the one that has been least trouble so far, as
    in the guided ejection search of Nagata and Braysy (2009).
    """
    trips, queue, stuck = list(trips), sorted(waiting, key=haulage.litres.__getitem__), []
    spare_litres = [haulage.spare_litres(trip) for trip in trips]
    trouble: Counter[int] = Counter()
    patience = min(MOST_MOVES_WITHOUT_PROGRESS, len(haulage.litres) ** 2)
    fewest_waiting, fruitless = len(queue), 0
    while queue and fruitless < patience and not budget.is_spent:
        visit = queue.pop()
        for index, visits in _places_for(haulage, visit, trips, spare_litres, trouble):
            if haulage.can_carry(trips[index].kind, visits):
                pushed_out = set(trips[index].visits).difference(visits)
                queue += pushed_out
                trouble[visit] += len(pushed_out)
                trips[index] = trips[index]._replace(visits=visits)
                spare_litres[index] = haulage.spare_litres(trips[index])
                break
        else:
            stuck.append(visit)
        fruitless = 0 if len(queue) < fewest_waiting else fruitless + 1
        fewest_waiting = min(fewest_waiting, len(queue))
    return trips, stuck + queue


def _places_for(
    haulage: Haulage,
    visit: int,
    trips: Sequence[Trip],
    spare_litres: Sequence[int],
    trouble: Counter[int],
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each trip with the visit added, nearest first; then in place of one visit or of all."""
    km, litres = haulage.problem.km[visit].item, haulage.litres
    roomy = [index for index, spare in enumerate(spare_litres) if spare >= litres[visit]]
    for index in sorted(roomy, key=lambda index: min(map(km, trips[index].visits))):
        yield index, (*trips[index].visits, visit)
    ousted: list[tuple[int, float, float, int, int]] = []
    for index, (_, visits) in enumerate(trips):
        least_litres = litres[visit] - spare_litres[index]
        ousted += [
            (trouble[j], litres[j], km(j), index, j) for j in visits if litres[j] >= least_litres
        ]
        ousted.append((sum(trouble[j] for j in visits) + len(visits), math.inf, 0, index, EVERYONE))
    for *_, index, other in sorted(ousted):
        swapped = tuple(visit if j == other else j for j in trips[index].visits)
        yield index, (visit,) if other == EVERYONE else swapped
