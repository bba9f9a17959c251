"""Recovers the user's own totals in gallons from a run's inputs.

Each order line and compartment is stored within a litre of its gallons, so it converts back
exactly. A sum of several need not: ten lines of 2,000 US gallons are stored as 19,998.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import isfinite

import pyarrow as pa

from connectors.display.units import Units, units_named
from models.units import UnitSystem

# Each term is an amount of litres, and how many times it counts.
Terms = list[tuple[float, int]]


def units_for_inputs(system: UnitSystem, inputs: Mapping[str, pa.Table]) -> Units:
    units = units_named(system)
    if units.is_metric or not inputs:
        return units
    originals: dict[float, int] = {}
    sums = [*_order_sums(inputs["orders"]), *_capacity_sums(inputs["vehicles"])]
    # Where two sums come to the same litres, the one with fewer terms wins.
    for terms in sorted(sums, key=len, reverse=True):
        valid = [(litres, times) for litres, times in terms if isfinite(litres) and litres > 0]
        total = sum(round(litres) * times for litres, times in valid)
        originals[total] = sum(round(units.volume.amount(each)) * times for each, times in valid)
    return replace(units, volume=replace(units.volume, originals=originals))


def _order_sums(orders: pa.Table) -> Iterator[Terms]:
    """The lines one by one; by station, by product and by both; and all together."""
    groups: dict[object, Terms] = defaultdict(list)
    for number, line in enumerate(orders.to_pylist()):
        station, product = line["station_id"], (line["product"] or "").casefold()
        for key in (number, (station, product), (station, ...), (..., product), ...):
            groups[key].append((line["litres"] or 0, 1))
    yield from groups.values()


def _capacity_sums(vehicles: pa.Table) -> Iterator[Terms]:
    """Each truck, the fleet at one loading, and the fleet on all its trips."""
    fleet: Terms = []
    all_trips: Terms = []
    for vehicle in vehicles.to_pylist():
        sizes = [size or 0 for size in vehicle["compartments"] or ()]
        count = 1 if vehicle["count"] is None else vehicle["count"]
        yield [(size, 1) for size in sizes]
        fleet += [(size, count) for size in sizes]
        all_trips += [(size, count * (vehicle["max_trips"] or 1)) for size in sizes]
    yield from (fleet, all_trips)
