"""Fits the orders made from tanks to what can be lifted, and to what it costs there."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from models.day import Order, Station
from models.rules.buying import allocations_left, cost_at, liftings_of, premiums_per_litre
from models.rules.lifted import left_aboard, with_off_plan_litres
from models.tanks.service import Network

# Whole orders seldom use an allocation to the litre. Top-ups take what they leave.
USABLE_SHARE = 0.9


class Supply:
    """`firm` are the day's orders that are not optional, those on their way too.

    So a replan counts the whole day against the whole allocation, as the first plan did.
    """

    def __init__(self, network: Network, firm: Iterable[Order]) -> None:
        self.network, day = network, network.day
        lost = with_off_plan_litres(day, liftings_of((), left_aboard(day)))
        self.allocations = allocations_left(day.allocations, lost)
        self.depots = {depot for _, depot in network.open_depots}
        self.premiums = premiums_per_litre(day)
        self.demand = litres_in(firm)

    def liftable(self, products: Collection[str]) -> float:
        """The most of these together, at all the depots where a truck can load."""
        return sum(
            self._liftable_at(depot.depot_id, [p for p in products if depot.supplies([p])])
            for depot in self.depots
        )

    def _liftable_at(self, depot_id: str, products: Collection[str]) -> float:
        limits = {
            each.product: each.litres for each in self.allocations if each.depot_id == depot_id
        }
        singly = sum(limits.get(product, math.inf) for product in products)
        return min(singly, limits.get(None, math.inf))

    def _limited(self, products: Iterable[str]) -> list[tuple[set[str], float]]:
        """Each product alone and then all together, with the most that can be lifted of them."""
        supplied = {p for p in products if any(depot.supplies([p]) for depot in self.depots)}
        groups = [*({product} for product in sorted(supplied)), supplied]
        return [(group, most) for group in groups if (most := self.liftable(group)) < math.inf]

    def shares_of_slack(self, slack: Mapping[str, int]) -> dict[str, float]:
        """By product, how much there is to give of the litres that are ordered but can wait."""
        shares = dict.fromkeys(self.demand, 1.0)
        for products, most in self._limited(self.demand):
            kept = sum(shares[p] * slack.get(p, 0) for p in products)
            essential = sum(self.demand[p] - slack.get(p, 0) for p in products)
            if kept and essential + kept > USABLE_SHARE * most:
                share = max(0, USABLE_SHARE * most - essential) / kept
                shares |= {product: share * shares[product] for product in products}
        return shares

    def has_room_for(self, lines: Sequence[Order]) -> bool:
        wanted = litres_in(lines)
        total = self.demand + wanted
        return all(
            sum(total[product] for product in products) <= most
            for products, most in self._limited(total)
            if not products.isdisjoint(wanted)
        )

    def buying_cost(self, station: Station, lines: Sequence[Order]) -> float:
        """What the best terminal adds to a visit: its premium, and any detour to it.

        One that cannot supply the whole day is passed over, as the due orders will use it up.
        """
        litres, network = litres_in(lines), self.network
        ample, scarce = [], []
        for vehicle, depot in network.open_depots if self.premiums else ():
            if station.admits(vehicle) and depot.supplies(litres):
                cost = network.detour_cost(station, vehicle, depot, litres.total())
                cost += cost_at(self.premiums.get(depot.depot_id, {}), litres)
                needed = sum(self.demand[product] + litres[product] for product in litres)
                is_ample = self._liftable_at(depot.depot_id, litres) >= needed
                (ample if is_ample else scarce).append(cost)
        return min(ample or scarce, default=0)


def litres_in(lines: Iterable[Order]) -> Counter[str]:
    litres: Counter[str] = Counter()
    for line in lines:
        litres[line.product] += line.litres
    return litres


def with_skip_cost_raised(lines: Sequence[Order], amount: float) -> tuple[Order, ...]:
    first, *others = lines
    return replace(first, skip_cost=round((first.skip_cost or 0) + amount, 2)), *others
