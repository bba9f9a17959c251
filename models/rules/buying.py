"""What a load costs at its terminal, and how much of each allocation it uses."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from models.day import Allocation, Day
from models.route import LeftAboard, Route

# Litres of each product, by depot.
Liftings = Mapping[str, Mapping[str, int]]


def premiums_per_litre(day: Day) -> dict[str, dict[str, float]]:
    """By depot and product, how far each price is above that product's lowest of the day."""
    offers = defaultdict(list)
    for prices in day.prices.values():
        for product, price in prices.items():
            offers[product].append(price)
    return {
        depot_id: {product: price - min(offers[product]) for product, price in prices.items()}
        for depot_id, prices in day.prices.items()
    }


def product_cost(day: Day, depot_id: str, litres: Mapping[str, int]) -> float | None:
    """None on a day without prices. A product with no price at the depot adds nothing."""
    return cost_at(day.prices.get(depot_id, {}), litres) if day.prices else None


def price_premium(day: Day, depot_id: str, litres: Mapping[str, int]) -> float | None:
    return cost_at(premiums_per_litre(day).get(depot_id, {}), litres) if day.prices else None


def cost_at(per_litre: Mapping[str, float], litres: Mapping[str, int]) -> float:
    """The same to the last bit, in whatever order the products come."""
    return math.fsum(per_litre.get(product, 0) * amount for product, amount in litres.items())


def liftings_of(
    routes: Iterable[Route], left_aboard: Iterable[LeftAboard] = ()
) -> dict[str, Counter[str]]:
    liftings: dict[str, Counter[str]] = defaultdict(Counter)
    for route in routes:
        liftings[route.depot_id].update(route.litres_by_product)
    for row in left_aboard:
        liftings[row.depot_id][row.product] += row.litres
    return dict(liftings)


def litres_used(allocation: Allocation, liftings: Liftings) -> int:
    return litres_covered(allocation, liftings.get(allocation.depot_id, {}))


def litres_covered(allocation: Allocation, litres: Mapping[str, int]) -> int:
    return sum(amount for product, amount in litres.items() if allocation.covers(product))


def allocations_left(allocations: Sequence[Allocation], liftings: Liftings) -> list[Allocation]:
    """One that is already exceeded has nothing left."""
    return [replace(a, litres=max(0, a.litres - litres_used(a, liftings))) for a in allocations]
