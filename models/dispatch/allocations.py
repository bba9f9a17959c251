"""Trips that are already decided, held against the allocations."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from models.day import Allocation
from models.messages import worded
from models.plan import BrokenRule
from models.route import Route
from models.rules.buying import liftings_of, litres_used
from models.rules.infeasibility.reasons import allocation_name
from models.rules.problem import Visit


def exceeded(allocations: Sequence[Allocation], routes: Sequence[Route]) -> list[Allocation]:
    liftings = liftings_of(routes) if allocations else {}
    return [each for each in allocations if litres_used(each, liftings) > each.litres]


def litres_drawn(allocation: Allocation, routes: Sequence[Route]) -> int:
    return litres_used(allocation, liftings_of(routes))


def broken_allocations(left: Sequence[Allocation], routes: Sequence[Route]) -> Iterator[BrokenRule]:
    """Each is put to the trip that, in the order of loading, takes it over what is `left`."""
    for allocation in exceeded(left, routes):
        in_turn = sorted(routes, key=lambda route: route.loads_at)
        drawing = [route for route in in_turn if litres_drawn(allocation, [route])]
        first_over = next(
            route
            for count, route in enumerate(drawing, 1)
            if litres_drawn(allocation, drawing[:count]) > allocation.litres
        )
        excess = litres_drawn(allocation, drawing) - allocation.litres
        detail = worded(
            "Trip {} exceeds {}, which has {:, litres} left. All trips there are {:, litres} over.",
            *(first_over.route_id, allocation_name(allocation), allocation.litres, excess),
        )
        yield BrokenRule("supply", first_over.route_id, None, detail, excess)


def with_top_ups_allowed(
    allocations: Sequence[Allocation],
    visits: Sequence[Visit],
    depot_ids: Sequence[str | None],
    orders: Mapping[str, Visit],
) -> list[Visit]:
    """The last stops lose litres beyond their orders' least, as far as an allocation needs it.

    `depot_ids` has where each visit loads, or None if that is open.
    """
    visits = list(visits)
    for allocation in sorted(allocations, key=lambda each: each.product is None):
        places = [at for at, name in enumerate(depot_ids) if name == allocation.depot_id]
        drawn = [(at, p) for at in places for p in visits[at].litres if allocation.covers(p)]
        excess = sum(visits[at].litres[product] for at, product in drawn) - allocation.litres
        for at, product in reversed(drawn):
            if excess <= 0:
                break
            visit, name = visits[at], visits[at].station_id
            brought = sum(v.litres.get(product, 0) for v in visits if v.station_id == name)
            top_up = max(0, brought - orders[name].litres.get(product, 0))
            cut = min(excess, top_up, visit.litres[product], visit.total_litres - 1)
            visits[at] = replace(visit, litres=Counter(visit.litres) - Counter({product: cut}))
            excess -= cut
    return visits
