"""How many litres of each product a stop takes, when a dispatcher has named its trip.

A stop takes the `litres` of its row if its order and its trip allow that. Otherwise it takes its
order's least, and the stops of a split order take as much of that as their trips can hold.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from pulp import LpAffineExpression, LpInteger, LpProblem, lpSum

from models.day import Day, Depot, Lock, Vehicle
from models.grouping import linked
from models.rules.buying import premiums_per_litre
from models.rules.evaluator import load_violations
from models.rules.order_lines import ordered_litres
from models.rules.problem import Visit
from models.solvers.budget import Budget
from models.solvers.mip.highs import minimise
from models.solvers.mip.loading import TripLoading

# Enough nodes for the few trips that share one order, and the same answer on any machine.
_EFFORT = Budget(iterations=1)
# A sheet in gallons gives each stop's litres only to within this.
ROUNDING_LITRES = 5
# The model's objective charges 1 for each litre carried. It charges _ASKED_WEIGHT for each litre
# away from a row's `litres`, and pays _NEEDED_WEIGHT for each litre of an order's least.
_NEEDED_WEIGHT, _ASKED_WEIGHT = 10, 2
# A row does not say which products it means. These favour those with no allocation, then the cheap.
_ALLOCATED_WEIGHT, _DEAREST_WEIGHT = 0.5, 0.25

Litres = Mapping[str, int]
Parts = dict[int, Litres]


class NamedTrip(NamedTuple):
    """The vehicle, the depots at which it might load, and its stops' places among the rows."""

    vehicle: Vehicle
    depots: Sequence[Depot]
    stops: Sequence[int]


class Sharing:
    """Each row's visit comes with its station's whole order. The `divisible` may be shared."""

    def __init__(
        self,
        day: Day,
        rows: Sequence[Lock],
        orders: Mapping[str, Visit],
        divisible: Collection[str],
    ) -> None:
        self.day, self.rows, self.divisible = day, rows, divisible
        self.visits = [replace(orders[row.station_id], lock=row) for row in rows]
        self.least, self.most = ordered_litres(day.orders)
        self.asked = {at: n for at, row in enumerate(rows) if (n := self._asked_for(row))}

    def shared_out(self, trips: Sequence[NamedTrip]) -> list[Visit]:
        """The rows' visits, each with its own part."""
        parts: Parts = {}
        for group in linked(trips, lambda trip: (self.rows[at].station_id for at in trip.stops)):
            parts |= (
                self._as_known(group)
                or self._by_model(group, is_strict=True)
                or self._by_model(group, is_strict=False)
                or self._evenly(group)
            )
        return [
            replace(visit, litres=dict(sorted(parts[at].items())), is_exact=at in self.asked)
            for at, visit in enumerate(self.visits)
        ]

    def _asked_for(self, row: Lock) -> int | None:
        """None if the order's range does not allow the row's litres."""
        name = row.station_id
        if not row.litres or name in self.divisible:
            return row.litres
        allowed = min(max(row.litres, self.least[name].total()), self.most[name].total())
        return allowed if abs(allowed - row.litres) <= ROUNDING_LITRES else None

    def _as_known(self, trips: Sequence[NamedTrip]) -> Parts | None:
        """Without a model, if every stop is as published or as ordered, and that still fits."""
        parts = {at: self._known_part(at) for trip in trips for at in trip.stops}
        if all(part is self.visits[at].litres for at, part in parts.items()):
            return parts
        totals: dict[str, Counter[str]] = defaultdict(Counter)
        for at, part in parts.items():
            name = self.rows[at].station_id
            totals[name].update(part)
            if not part or not totals[name] <= self.most[name]:
                return None
        for at in parts:
            name = self.rows[at].station_id
            may_be_short = name in self.divisible and (at in self.asked or self._is_shared(name))
            if not (may_be_short or totals[name] >= self.least[name]):
                return None
        return parts if all(self._can_load(trip, parts) for trip in trips) else None

    def _known_part(self, at: int) -> Litres:
        """Empty if it takes a model to say."""
        row, order, asked = self.rows[at], self.visits[at], self.asked.get(at)
        if row.station_id not in self.divisible and asked in (None, order.total_litres):
            return order.litres
        published = [
            (route.route_id != row.route_id, stop)
            for route in self.day.waiting_routes
            for stop in route.stops
            if stop.station_id == row.station_id
            and (
                abs(stop.litres - asked) <= ROUNDING_LITRES
                if asked
                else route.route_id == row.route_id
            )
        ]
        return min(published, key=lambda each: each[0])[1].litres_by_product if published else {}

    def _is_shared(self, station_id: str) -> bool:
        """Whether the published plan has a stop for it besides those of the rows."""
        stops = (stop for route in self.day.waiting_routes for stop in route.stops)
        rows = sum(row.station_id == station_id for row in self.rows)
        return sum(stop.station_id == station_id for stop in stops) > rows

    def _can_load(self, trip: NamedTrip, parts: Parts) -> bool:
        visits = [replace(self.visits[at], litres=parts[at], lock=None) for at in trip.stops]
        broken = (load_violations(self.day, trip.vehicle, visits, depot=d) for d in trip.depots)
        return any(all(found.rule == "access" for found in own) for own in broken)

    def _by_model(self, trips: Sequence[NamedTrip], is_strict: bool) -> Parts | None:
        """If not `is_strict`, each stop only comes as near to its row's litres as it can."""
        lp = LpProblem("sharing")
        goal: list[LpAffineExpression] = []
        parts: dict[int, dict[str, LpAffineExpression]] = {}
        for trip in trips:
            own = self._trip_model(lp, trip)
            TripLoading(lp, str(trip.stops[0]), self.day, trip.vehicle, own)
            parts |= own
            goal += (
                self._reluctance(trip, p) * n for part in own.values() for p, n in part.items()
            )
        totals: dict[tuple[str, str], list[LpAffineExpression]] = defaultdict(list)
        for at, part in parts.items():
            litres = lpSum(part.values())
            lp += litres >= 1
            goal.append(litres)
            if asked := self.asked.get(at):
                miss = lp.add_variable(f"M_{at}", 0, self._leeway(at) if is_strict else None)
                lp += litres - asked <= miss
                lp += asked - litres <= miss
                goal.append(_ASKED_WEIGHT * miss)
            for product, amount in part.items():
                totals[self.rows[at].station_id, product].append(amount)
        for index, ((name, product), amounts) in enumerate(totals.items()):
            needed = lp.add_variable(f"N_{index}", 0, self.least[name][product])
            lp += needed <= lpSum(amounts)
            lp += lpSum(amounts) <= self.most[name][product]
            goal.append(-_NEEDED_WEIGHT * needed)
        if minimise(lp, lpSum(goal), _EFFORT).objective is None:
            return None
        return {
            at: +Counter({product: round(litres.value()) for product, litres in part.items()})
            for at, part in parts.items()
        }

    def _reluctance(self, trip: NamedTrip, product: str) -> float:
        """The tie-break for a litre of the product, once it is settled where the trip loads."""
        if len(trip.depots) != 1:
            return 0
        depot_id, premiums = trip.depots[0].depot_id, premiums_per_litre(self.day)
        is_allocated = any(
            (a.depot_id, a.product) == (depot_id, product) for a in self.day.allocations
        )
        dearest = max((each for own in premiums.values() for each in own.values()), default=0)
        share = premiums.get(depot_id, {}).get(product, 0) / (dearest or 1)
        return _ALLOCATED_WEIGHT * is_allocated + _DEAREST_WEIGHT * share

    def _trip_model(
        self, lp: LpProblem, trip: NamedTrip
    ) -> dict[int, dict[str, LpAffineExpression]]:
        """Each stop's litres by product. Those that are open to choice come from one depot."""
        name = trip.stops[0]
        loads_at = {
            depot: lp.add_variable(f"D_{name}_{index}", cat="Binary")
            for index, depot in enumerate(trip.depots)
        }
        lp += lpSum(loads_at.values()) == 1
        parts: dict[int, dict[str, LpAffineExpression]] = defaultdict(dict)
        for at in trip.stops:
            station_id = self.rows[at].station_id
            for index, (product, most) in enumerate(self.most[station_id].items()):
                least = 0 if station_id in self.divisible else self.least[station_id][product]
                litres = lp.add_variable(f"L_{at}_{index}", least, most, LpInteger)
                suppliers = [chosen for d, chosen in loads_at.items() if d.supplies([product])]
                if suppliers or not least:
                    lp += litres <= most * lpSum(suppliers)
                parts[at][product] = lpSum([litres])
        return parts

    def _leeway(self, at: int) -> int:
        """How far a stop may be from its row's litres: by rounding, if the order needs it."""
        name = self.rows[at].station_id
        parts = [litres for row, litres in self.asked.items() if self.rows[row].station_id == name]
        missed = max(self.least[name].total() - sum(parts), sum(parts) - self.most[name].total())
        return ROUNDING_LITRES if 0 < missed <= ROUNDING_LITRES * len(parts) else 0

    def _evenly(self, trips: Sequence[NamedTrip]) -> Parts:
        """For trips that cannot be loaded whatever the shares."""
        stops = [at for trip in trips for at in trip.stops]
        names = [self.rows[at].station_id for at in stops]
        parts: Parts = {}
        for place, (at, name) in enumerate(zip(stops, names, strict=True)):
            count, earlier = names.count(name), names[:place].count(name)
            order = self.visits[at].litres.items()
            parts[at] = +Counter({p: (litres + earlier) // count for p, litres in order})
        return parts
