"""Fits the orders made from tanks to what can be lifted, and to what it costs there."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property

from models.day import Depot, Order, Station
from models.grouping import litres_by_product
from models.rules.buying import allocations_left, cost_at, liftings_of, premiums_per_litre
from models.rules.lifted import left_aboard, with_off_plan_litres
from models.tanks.service import Network

# A station's products load together, so whole orders seldom use an allocation to the litre.
# Top-ups take what they leave.
USABLE_SHARE = 0.9


class Supply:
    """The whole day's `lines` against the whole allocations. `slack` of their litres can wait."""

    def __init__(self, network: Network, lines: Sequence[Order], slack: Counter[str]) -> None:
        self.network, self.slack, day = network, slack, network.day
        lost = with_off_plan_litres(day, liftings_of((), left_aboard(day)))
        self.allocations = allocations_left(day.allocations, lost)
        self.depots = {depot for _, depot in network.open_depots}
        self.premiums = premiums_per_litre(day)
        optional = {line.station_id for line in lines if line.skip_cost is not None}
        self.demand = litres_by_product(line for line in lines if line.station_id not in optional)

    @cached_property
    def shares_of_slack(self) -> dict[str, float]:
        """By product, how much there is to give of the litres that can wait.

        An order loads at one depot, so up to a truckload may be left at each but the largest, and
        its other products take their part of a limit on all together.
        """
        shares = dict.fromkeys(self.demand, 1.0)
        truckload = max((vehicle.capacity_litres for vehicle in self.network.day.fleet), default=0)
        for products in self._groups(+self.demand):
            wanted = sum(self.demand[product] for product in products)
            *smaller, largest = self._by_depot(products, part=wanted / self.demand.total())
            usable = USABLE_SHARE * (largest + sum(max(0, n - truckload) for n in smaller))
            kept = sum(shares[product] * self.slack[product] for product in products)
            essential = wanted - sum(self.slack[product] for product in products)
            if kept and essential + kept > usable:
                share = max(0, usable - essential) / kept
                shares |= {product: share * shares[product] for product in products}
        return shares

    @property
    def is_overdrawn(self) -> bool:
        return any(self._overdrawn(self.demand))

    def has_room_for(self, lines: Sequence[Order]) -> bool:
        wanted = litres_by_product(lines)
        return all(group.isdisjoint(wanted) for group in self._overdrawn(self.demand + wanted))

    def buying_cost(self, station: Station, lines: Sequence[Order]) -> float:
        """What the best terminal adds to a visit: its premium, and any detour to it.

        One that cannot supply the whole day is passed over, as the due orders will use it up.
        """
        litres, network = litres_by_product(lines), self.network
        ample: list[float] = []
        scarce: list[float] = []
        for vehicle, depot in network.open_depots if self.premiums else ():
            if station.admits(vehicle) and depot.supplies(litres):
                cost = network.detour_cost(station, vehicle, depot, litres.total())
                cost += cost_at(self.premiums.get(depot.depot_id, {}), litres)
                needed = sum(self.demand[product] + litres[product] for product in litres)
                is_ample = self._liftable_at(depot, litres) >= needed
                (ample if is_ample else scarce).append(cost)
        return min(ample or scarce, default=0)

    def _overdrawn(self, litres: Counter[str]) -> Iterator[set[str]]:
        for products in self._groups(litres):
            if sum(litres[product] for product in products) > sum(self._by_depot(products)):
                yield products

    def _groups(self, products: Iterable[str]) -> list[set[str]]:
        """Of those that can be loaded today, each alone and then all together."""
        supplied = {p for p in products if any(depot.supplies([p]) for depot in self.depots)}
        return [*({product} for product in sorted(supplied)), supplied] if supplied else []

    def _by_depot(self, products: Collection[str], part: float = 1) -> list[float]:
        return sorted(self._liftable_at(depot, products, part) for depot in self.depots)

    def _liftable_at(self, depot: Depot, products: Collection[str], part: float = 1) -> float:
        """They get that `part` of a limit on all products."""
        limits = {a.product: a.litres for a in self.allocations if a.depot_id == depot.depot_id}
        singly = sum(limits.get(p, math.inf) for p in products if depot.supplies([p]))
        return min(singly, part * limits.get(None, math.inf))
