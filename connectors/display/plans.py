"""A plan as it is shown: in whole gallons if the user reads those, and with tables that add up.

Rounding each drop alone would leave an order that spans compartments a gallon out. Here an
order's drops sum to the gallons ordered, and no compartment gets more than it holds.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from connectors.display.messages import message_for_display
from connectors.display.units import Unit, Units
from models.names import Names
from models.plan import Plan, Unserved
from models.route import Load, Route, Stop


@dataclass
class _Remainder:
    """What is left of an order, or of a compartment's room."""

    litres: float = 0
    gallons: float = 0


@dataclass
class _Share:
    """The part of an order that is in one compartment, or that is left out."""

    litres: int
    order: _Remainder
    room: _Remainder
    gallons: float | None = None

    def settle(self, gallons: float) -> None:
        self.gallons = max(0, min(gallons, self.room.gallons))
        for remainder in (self.order, self.room):
            remainder.litres -= self.litres
            remainder.gallons -= self.gallons

    def settle_if_forced(self) -> None:
        """The share that completes an order, or fills a compartment, takes what is left of it."""
        for remainder in (self.order, self.room):
            if self.gallons is None and remainder.litres == self.litres:
                self.settle(remainder.gallons)


def plan_for_display(plan: Plan, units: Units, names: Names) -> Plan:
    """Its messages are converted. Amounts stay metric, for `units` to write."""

    def shown(record: Any) -> Any:
        detail = record.detail and message_for_display(record.detail, units, names)
        return replace(record, detail=detail)

    routes, unserved = in_whole_gallons(plan.routes, plan.unserved, units)
    unserved, phases = tuple(map(shown, unserved)), tuple(map(shown, plan.phases))
    return replace(plan, routes=routes, unserved=unserved, phases=phases)


def shift_labels(routes: Sequence[Route]) -> dict[str, str]:
    """By route ID, as in "shift 2, Ann". Empty if no trip has a driver or is on a later shift."""
    if not any(route.driver_id or route.shift_number > 1 for route in routes):
        return {}
    return {
        route.route_id: ", ".join(filter(None, (f"shift {route.shift_number}", route.driver_id)))
        for route in routes
    }


def in_whole_gallons(
    trips: Sequence[Route], unserved: Sequence[Unserved], units: Units
) -> tuple[tuple[Route, ...], tuple[Unserved, ...]]:
    """Copies for display. Their litres have fractions, since each amount is whole in gallons."""
    if units.is_metric:
        return tuple(trips), tuple(unserved)
    volume = units.volume
    orders: dict[object, _Remainder] = defaultdict(_Remainder)
    shares: dict[object, _Share] = {}
    for t, trip in enumerate(trips):
        rooms = {load.compartment_number: _room_in(load, volume) for load in trip.loads}
        for s, stop in enumerate(trip.stops):
            for d, drop in enumerate(stop.drops):
                order = orders[stop.station_id, drop.product]
                shares[t, s, d] = _Share(drop.litres, order, rooms[drop.compartment_number])
    for n, line in enumerate(unserved):
        if line.litres and line.litres > 0:
            order = orders[n if line.reason == "invalid_order" else (line.station_id, line.product)]
            shares[n] = _Share(line.litres, order, _Remainder(math.inf, math.inf))
    _apportion(list(shares.values()), volume)

    def moved(record: Any, key: object) -> Any:
        share = shares.get(key)
        return replace(record, litres=(share.gallons or 0) * volume.size) if share else record

    def moved_trip(t: int, trip: Route) -> Route:
        stops = tuple(
            replace(stop, drops=tuple(moved(drop, (t, s, d)) for d, drop in enumerate(stop.drops)))
            for s, stop in enumerate(trip.stops)
        )
        loads = tuple(_load_for(stops, load, volume) for load in trip.loads)
        return replace(trip, stops=stops, loads=loads)

    return (
        tuple(moved_trip(t, trip) for t, trip in enumerate(trips)),
        tuple(moved(line, n) for n, line in enumerate(unserved)),
    )


def _apportion(shares: list[_Share], volume: Unit) -> None:
    for share in shares:
        share.order.litres += share.litres
        share.order.gallons = round(volume.amount(share.order.litres))
    while shares:
        for share in shares:
            share.settle_if_forced()
        if all(share.gallons is None for share in shares):
            # The rounding error is left to the compartments with the most room to take it.
            tightest = min(shares, key=lambda share: share.room.litres - share.litres)
            tightest.settle(round(tightest.litres / volume.size))
        shares = [share for share in shares if share.gallons is None]


def _room_in(load: Load, volume: Unit) -> _Remainder:
    return _Remainder(load.capacity_litres, round(load.capacity_litres / volume.size))


def _load_for(stops: Sequence[Stop], load: Load, volume: Unit) -> Load:
    drops = (drop for stop in stops for drop in stop.drops)
    litres = sum(d.litres for d in drops if d.compartment_number == load.compartment_number)
    capacity: Any = _room_in(load, volume).gallons * volume.size
    return replace(load, litres=litres, capacity_litres=capacity)
