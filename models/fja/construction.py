"""A first plan, built without a solver, that the phases start from and fall back on."""

from collections.abc import Iterator

from models.budget import Budget
from models.fja.haulage import Haulage, Trip, visits_in
from models.fja.savings import join_by_savings


def construct(haulage: Haulage, budget: Budget) -> tuple[list[Trip], list[int]]:
    """Trips that the fleet can drive, and the visits that found no room on them."""
    trips: list[Trip] = []
    waiting = list(range(len(haulage.litres)))
    while waiting and (idle := haulage.idle_trucks(trips)):
        proposed = join_by_savings(haulage, waiting, list(idle), budget)
        if not proposed:
            break
        for trip in sorted(proposed, key=lambda trip: -haulage.litres_of(trip.visits)):
            if idle[trip.kind]:
                idle[trip.kind] -= 1
                trips.append(trip)
        waiting = sorted(set(waiting).difference(visits_in(trips)))
    return trips, _squeeze_in(haulage, trips, waiting, budget)


def _squeeze_in(
    haulage: Haulage, trips: list[Trip], waiting: list[int], budget: Budget
) -> list[int]:
    """Add waiting visits to `trips`, largest first, and return those that still wait.

    A visit that fits nowhere takes the place of a smaller one, which is easier to place. Every
    change loads more litres, so this ends.
    """
    stuck = []
    while waiting and not budget.is_spent:
        waiting.sort(key=haulage.litres.__getitem__)
        visit = waiting.pop()
        for index, visits in _places_for(haulage, trips, visit):
            if haulage.can_carry(trips[index].kind, visits):
                waiting += set(trips[index].visits).difference(visits)
                trips[index] = trips[index]._replace(visits=visits)
                break
        else:
            stuck.append(visit)
    return stuck + waiting


def _places_for(
    haulage: Haulage, trips: list[Trip], visit: int
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each trip with the visit added, nearest first; then with it in place of a smaller one."""
    km, litres = haulage.problem.km[visit].tolist(), haulage.litres
    nearest = sorted(range(len(trips)), key=lambda index: min(km[j] for j in trips[index].visits))
    for index in nearest:
        yield index, (*trips[index].visits, visit)
    for index in nearest:
        visits = trips[index].visits
        for other in sorted(visits, key=litres.__getitem__):
            if litres[other] < litres[visit]:
                yield index, tuple(visit if j == other else j for j in visits)
