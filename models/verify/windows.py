"""Verification that each line is delivered within its own window, where a station has several."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from models.day import Day, Order, Vehicle
from models.plan import Plan
from models.route import Route
from models.verify.dispatch import left_already
from models.verify.hours import HoursChecker
from models.verify.shifts import duties_of

# Some litres, and for each of the station's lines whether they can count towards it.
Lot = tuple[int, Sequence[bool]]


def lines_with_own_windows(day: Day) -> dict[str, list[Order]]:
    """Of the stations that may be visited at different times for them."""
    lines = defaultdict(list)
    for line in day.orders if day.split_large_orders else ():
        lines[line.station_id].append(line)
    return {
        name: own for name, own in lines.items() if len({(o.earliest, o.latest) for o in own}) > 1
    }


def window_faults(day: Day, plan: Plan) -> Iterator[str]:
    """What had left before a replan counts towards any line, since its window may have changed."""
    stations, kept = lines_with_own_windows(day), left_already(day)
    dropped: dict[str | None, list[Lot]] = defaultdict(list)
    others: dict[str | None, list[Lot]] = defaultdict(list)
    for route, stop in ((r, s) for r in plan.routes for s in r.stops if s.station_id in stations):
        lines = stations[stop.station_id]
        for product, litres in stop.litres_by_product.items():
            if route.route_id in kept:
                others[stop.station_id].append((litres, [o.product == product for o in lines]))
            elif vehicle := _vehicle_on(day, route):
                hours = HoursChecker(day, vehicle)
                fits = [o.product == product and hours.is_wanted(o, stop.unloads_at) for o in lines]
                dropped[stop.station_id].append((litres, fits))
    for name, lines in stations.items():
        left_out = [
            (
                row.litres or 0,
                [(o.product, o.order_id) == (row.product, row.order_id) for o in lines],
            )
            for row in plan.unserved
            if row.station_id == name and row.reason != "invalid_order"
        ]
        least, most = [o.litres for o in lines], [o.max_litres or o.litres for o in lines]
        if _most_placed(dropped[name], most) < sum(litres for litres, _ in dropped[name]):
            yield f"{name} is brought litres at a time when none of its lines takes them."
        if _most_placed([*dropped[name], *others[name], *left_out], least) < sum(least):
            yield f"A line of {name} is neither delivered within its window nor unserved."


def _vehicle_on(day: Day, route: Route) -> Vehicle | None:
    """With the hours of the trip's shift. A missing truck or shift is reported elsewhere."""
    for vehicle in day.vehicles:
        if vehicle.vehicle_id == route.vehicle_id:
            duties = dict(enumerate(duties_of(day, vehicle, route.vehicle_number), 1))
            return duties[route.shift_number].vehicle if route.shift_number in duties else vehicle
    return None


def _most_placed(lots: Sequence[Lot], room_litres: Sequence[int]) -> int:
    """The maximum flow from a source through the lots and the lines to a sink, in that order."""
    first_line = 1 + len(lots)
    sink = first_line + len(room_litres)
    capacity = np.zeros((sink + 1, sink + 1), dtype=np.int32)
    for node, (litres, fits) in enumerate(lots, 1):
        capacity[0, node] = litres
        capacity[node, first_line:sink] = litres * np.array(fits)
    capacity[first_line:sink, sink] = room_litres
    return int(maximum_flow(csr_array(capacity), 0, sink).flow_value)
