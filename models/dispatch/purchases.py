"""What a plan buys of each product at each terminal."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from models.day import Day
from models.plan import Plan
from models.route import Route
from models.rules.buying import liftings_of, premiums_per_litre
from models.rules.lifted import with_off_plan_litres

# By depot and then by product.
PerLitre = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class Purchase:
    """`depot_allocation_litres` is the limit on all of the depot's products together."""

    depot_id: str
    product: str
    litres: int
    price_per_litre: float | None
    product_cost: float | None
    price_premium: float | None
    allocation_litres: int | None
    depot_allocation_litres: int | None


def purchases_of(day: Day, plan: Plan) -> tuple[Purchase, ...]:
    """Nothing without prices or allocations. A terminal that is passed over shows 0 litres."""
    if not day.prices and not day.allocations:
        return ()
    lifted = with_off_plan_litres(day, liftings_of(plan.routes, plan.left_aboard))
    costs = _shared_out(plan.routes, "product_cost", day.prices)
    premiums = _shared_out(plan.routes, "price_premium", premiums_per_litre(day))
    limits = {(each.depot_id, each.product): each.litres for each in day.allocations}
    keys = {*_offers(day), *((name, product) for name, own in lifted.items() for product in own)}
    return tuple(
        Purchase(
            depot_id,
            product,
            lifted[depot_id][product] if depot_id in lifted else 0,
            price,
            None if price is None else costs[depot_id, product],
            None if price is None else premiums[depot_id, product],
            limits.get((depot_id, product)),
            limits.get((depot_id, None)),
        )
        for depot_id, product in sorted(keys)
        for price in [day.prices.get(depot_id, {}).get(product)]
    )


def _offers(day: Day) -> Iterator[tuple[str, str]]:
    """Each ordered product, at each depot where a truck could load it."""
    ordered = {line.product for line in day.orders}
    for depot in {depot for vehicle in day.fleet for depot in day.loading_depots_of(vehicle)}:
        yield from ((depot.depot_id, product) for product in ordered if depot.supplies([product]))


def _shared_out(
    routes: Sequence[Route], cost: str, rates: PerLitre
) -> dict[tuple[str, str], float]:
    """The trips' own figures by depot and product, as one that has begun keeps its old prices."""
    amounts: dict[tuple[str, str], float] = defaultdict(float)
    for route in routes:
        litres, per_litre = route.litres_by_product, rates.get(route.depot_id, {})
        worths = {product: per_litre.get(product, 0) * own for product, own in litres.items()}
        weights: Mapping[str, float] = worths if any(worths.values()) else litres
        for product, weight in weights.items():
            share = weight / sum(weights.values())
            amounts[route.depot_id, product] += share * (getattr(route, cost) or 0)
    return amounts
