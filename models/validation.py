"""Checks on a Day built in memory. A day read from files has passed the data contracts instead."""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from itertools import chain
from numbers import Integral
from typing import Any, cast, get_args

import numpy as np

from models.day import (
    MAX_COMPARTMENTS,
    MAX_PRODUCTS,
    MAX_STATIONS,
    Allocation,
    Day,
    Depot,
    DriverRules,
    Objective,
    Order,
    Shift,
    Station,
    Vehicle,
)
from models.errors import InputRefused
from models.field_checks import field_faults, is_amount, is_names, is_rate, is_whole
from models.opening_hours.doubts import doubts_in, fault_in, names_holidays
from models.ranges import MAX_MINUTES_LATE
from models.route import Truck
from models.shift_clashes import clashes_near
from models.weekdays import is_working_day
from models.wording import did_you_mean, some_of

PAIRS_NAMED = 5


def validate_day(day: Day) -> None:
    """Raises InputRefused with every fault of the day, if it has any, and warns of doubts."""
    checks = (
        _day_faults,
        _id_faults,
        _site_faults,
        _fleet_faults,
        _shift_faults,
        _product_faults,
        _order_faults,
        _lock_faults,
        _price_faults,
        _allocation_faults,
        _delay_faults,
        _travel_faults,
    )
    if faults := [fault for check in checks for fault in check(day)]:
        raise InputRefused(*faults)
    clashes = _shift_clashes(day)
    if faults := [message for message, is_due in clashes.items() if is_due]:
        raise InputRefused(*faults)
    for doubt in (*_hours_doubts(day), *_buying_doubts(day), *clashes):
        warnings.warn(doubt, stacklevel=3)


def _day_faults(day: Day) -> Iterator[str]:
    if not isinstance(day.delivery_date, date):
        yield f"delivery_date is {day.delivery_date!r}. Give a datetime.date."
    if day.objective not in (None, *get_args(Objective)):
        yield f"objective is {day.objective!r}. Choose {' or '.join(get_args(Objective))}."
    for name in ("min_drop_litres", "margin_minutes"):
        if not is_whole(getattr(day, name), 0):
            yield f"{name} is {getattr(day, name)!r}. Give a whole number, 0 or more."
    if not _is_dates(day.holidays):
        yield f"holidays is {day.holidays!r}. Give a list of datetime.date."
    for name in ("depots", "vehicles", "orders"):
        if not getattr(day, name):
            yield f"{day.delivery_date} has no {name}. Add at least one."
    for name, count, limit in (
        ("stations", len({line.station_id for line in day.orders}), MAX_STATIONS),
        ("products", len({line.product for line in day.orders}), MAX_PRODUCTS),
    ):
        if count > limit:
            yield f"The orders name {count:,} {name}; the limit is {limit:,}. Divide the day."


def _id_faults(day: Day) -> Iterator[str]:
    sites = [d.depot_id for d in day.depots] + [s.station_id for s in day.stations]
    for where, ids in (
        ("depots and stations", sites),
        ("vehicles", [vehicle.vehicle_id for vehicle in day.vehicles]),
        ("travel.site_ids", day.travel.site_ids),
    ):
        for name, count in Counter(ids).items():
            if not isinstance(name, str) or not name:
                yield f"{where}: the ID {name!r} is not usable. Give it as non-empty text."
            if count > 1:
                yield f"{where}: {name} appears {count} times. Give each its own ID."


def _site_faults(day: Day) -> Iterator[str]:
    for where, site in _sites(day):
        yield from field_faults(where, site)
        hours = site.opening_hours
        if hours and (fault := fault_in(hours if isinstance(hours, str) else "")):
            yield f"{where}: opening_hours is {hours!r}, {fault}"


def _sites(day: Day) -> Iterator[tuple[str, Depot | Station]]:
    yield from ((f"Depot {depot.depot_id}", depot) for depot in day.depots)
    yield from ((f"Station {station.station_id}", station) for station in day.stations)


def _hours_doubts(day: Day) -> Iterator[str]:
    ordering = {line.station_id for line in day.orders}
    hours = {
        where: site.opening_hours
        for where, site in _sites(day)
        if isinstance(site, Depot) or site.station_id in ordering
    }
    for where, text in hours.items():
        if text and (doubts := doubts_in(text)):
            yield f"{where}: opening_hours is {text!r}. {' '.join(doubts)}"
    named = {f"{where}: opening_hours": text for where, text in hours.items()}
    named |= {
        f"Vehicle {v.vehicle_id}: available_days": str(v.available_days) for v in day.vehicles
    }
    named |= {
        f"shifts[{n}]: available_days": str(s.available_days) for n, s in enumerate(day.shifts)
    }
    on_holidays = [where for where, text in named.items() if text and names_holidays(text)]
    if on_holidays and not day.holidays:
        yield f"{on_holidays[0]} has PH, but no day is taken for a holiday. Give Day.holidays."


def _fleet_faults(day: Day) -> Iterator[str]:
    depot_ids = [depot.depot_id for depot in day.depots]
    for vehicle in day.vehicles:
        where = f"Vehicle {vehicle.vehicle_id}"
        yield from _vehicle_faults(where, vehicle)
        if vehicle.depot_id is None and len(depot_ids) > 1:
            yield f"{where}: the day has several depots. Say which is its own in depot_id."
        loading_depots = vehicle.loading_depots if isinstance(vehicle.loading_depots, tuple) else ()
        for depot_id in (vehicle.depot_id, *loading_depots):
            if depot_id is not None and depot_id not in depot_ids:
                yield f"{where}: {_unknown('depot', depot_id, depot_ids)}"


def _shift_faults(day: Day) -> Iterator[str]:
    given = day.shifts if isinstance(day.shifts, Sequence) else [None]
    if not all(isinstance(shift, Shift) for shift in given):
        yield 'shifts must be a list, like [Shift("Rigid", time(6), time(14))].'
        return
    counts = {vehicle.vehicle_id: vehicle.count for vehicle in day.vehicles}
    for index, shift in enumerate(day.shifts):
        where = f"shifts[{index}]"
        number, count = shift.vehicle_number, counts.get(shift.vehicle_id)
        if shift.vehicle_id not in counts:
            yield f"{where}: {_unknown('vehicle', shift.vehicle_id, counts)}"
        elif is_whole(count, 1) and is_whole(number, cast(int, count) + 1):
            yield f"{where}: vehicle_number is {number}, but the vehicle's count is {count}."
        if shift.driver_id is not None and not is_names((shift.driver_id,)):
            yield f"{where}: driver_id is {shift.driver_id!r}. Give it as text, or leave it out."
        if shift.delivery_date is not None and type(shift.delivery_date) is not date:
            yield f"{where}: delivery_date is {shift.delivery_date!r}. Give a datetime.date."
        if shift.driver_rules not in (None, *get_args(DriverRules)):
            yield f"{where}: driver_rules is {shift.driver_rules!r}. Choose eu, us or none."
        yield from field_faults(where, shift)
        yield from _working_time_faults(where, shift)


def _shift_clashes(day: Day) -> dict[str, bool]:
    places = {id(shift): f"shifts[{index}]" for index, shift in enumerate(day.shifts)}
    if not places:
        return {}
    return clashes_near(
        day.delivery_date,
        lambda other: replace(day, delivery_date=other),
        lambda shifts: " and ".join(places[id(shift)] for shift in shifts),
    )


def _product_faults(day: Day) -> Iterator[str]:
    for product, others in day.not_with.items():
        if not isinstance(others, tuple | list | set | frozenset):
            yield f"not_with of {product} is {others!r}. Give a tuple of names."
    for product, density in day.density_kg_per_litre.items():
        if not is_rate(density):
            yield f"The density of {product} is {density!r}. Give a number above 0."
    if limited := [v.vehicle_id for v in day.vehicles if v.count and v.max_payload_kg is not None]:
        for product in dict.fromkeys(line.product for line in day.orders):
            if product not in day.density_kg_per_litre:
                yield (
                    f"Vehicle {limited[0]} has a max_payload_kg, but {product} has no density. "
                    "Add it to density_kg_per_litre."
                )


def _vehicle_faults(where: str, vehicle: Vehicle) -> Iterator[str]:
    sizes = vehicle.compartments
    if not isinstance(sizes, tuple) or not sizes or not all(is_whole(s, 1) for s in sizes):
        yield f"{where}: compartments is {sizes!r}. Give whole litres above 0, like (9000, 6000)."
    elif len(sizes) > MAX_COMPARTMENTS:
        yield f"{where} has {len(sizes)} compartments; the limit is {MAX_COMPARTMENTS}."
    yield from field_faults(where, vehicle)
    listed = vehicle.compartment_products
    if (
        isinstance(sizes, tuple)
        and isinstance(listed, tuple)
        and len(listed) not in (0, len(sizes))
    ):
        yield f"{where}: compartment_products is {listed!r}. Give an entry for each compartment."
    yield from _working_time_faults(where, vehicle)


def _working_time_faults(where: str, vehicle: Vehicle | Shift) -> Iterator[str]:
    if vehicle.shift_start is None:
        yield f"{where}: shift_start is None. Give a datetime.time."
    try:
        is_working_day(vehicle.available_days, date.min, ())
    except (ValueError, TypeError):
        days = vehicle.available_days
        yield f'{where}: available_days is {days!r}. Write it like "Mo-Fr" or "Mo-Fr; PH off".'


def _order_faults(day: Day) -> Iterator[str]:
    station_ids = {station.station_id for station in day.stations}
    for index, line in enumerate(day.orders):
        where = f"orders[{index}]"
        if line.station_id not in station_ids:
            yield f"{where}: {_unknown('station', line.station_id, station_ids)}"
        if not isinstance(line.product, str) or not line.product:
            yield f"{where}: product is {line.product!r}. Give its name."
        yield from _quantity_faults(where, line)
        if not isinstance(line.priority, Integral):
            yield f"{where}: priority is {line.priority!r}. Give a whole number."
        yield from field_faults(where, line)
        start, end = line.earliest, line.latest
        if (
            isinstance(start, datetime)
            and isinstance(end, datetime)
            and end.replace(tzinfo=None) < start.replace(tzinfo=None)
        ):
            yield f"{where}: latest, {end}, is before earliest, {start}. Correct one of them."


def _quantity_faults(where: str, line: Order) -> Iterator[str]:
    if not is_whole(line.litres, 1 if line.max_litres is None else 0):
        yield f"{where}: litres is {line.litres!r}. Give an int above 0, or 0 with max_litres."
    elif line.max_litres is not None and not is_whole(line.max_litres, max(1, line.litres)):
        yield f"{where}: max_litres is {line.max_litres!r}. Give an int above 0, at least litres."


def _lock_faults(day: Day) -> Iterator[str]:
    vehicle_ids = {vehicle.vehicle_id for vehicle in day.vehicles}
    station_ids = {station.station_id for station in day.stations}
    for index, lock in enumerate(day.locks):
        if lock.vehicle_id not in vehicle_ids:
            yield f"locks[{index}]: {_unknown('vehicle', lock.vehicle_id, vehicle_ids)}"
        if lock.station_id not in station_ids:
            yield f"locks[{index}]: {_unknown('station', lock.station_id, station_ids)}"
        yield from field_faults(f"locks[{index}]", lock)


def _price_faults(day: Day) -> Iterator[str]:
    lists = day.prices.values() if isinstance(day.prices, Mapping) else [None]
    if not all(isinstance(prices, Mapping) for prices in lists):
        yield 'prices must be by depot and then by product, like {"D": {"diesel": 1.45}}.'
        return
    depot_ids = [depot.depot_id for depot in day.depots]
    for depot_id, prices in day.prices.items():
        if depot_id not in depot_ids:
            yield f"prices: {_unknown('depot', depot_id, depot_ids)}"
        for product, price in prices.items():
            if not is_rate(price):
                yield f"The price of {product} at {depot_id} is {price!r}. Give a number above 0."
    if not day.prices or any(chain(_day_faults(day), _fleet_faults(day), _site_faults(day))):
        return
    usable = {depot for vehicle in day.fleet for depot in day.loading_depots_of(vehicle)}
    for product in dict.fromkeys(line.product for line in day.orders):
        suppliers = [d.depot_id for d in day.depots if d in usable and d.supplies([product])]
        lacking = [name for name in suppliers if product not in day.prices.get(name, {})]
        if 0 < len(lacking) < len(suppliers):
            yield (
                f"{product} has no price at {some_of(lacking)}, but has one elsewhere. Add it to "
                "prices, or leave it out of that depot's products."
            )


def _allocation_faults(day: Day) -> Iterator[str]:
    given = day.allocations if isinstance(day.allocations, Sequence) else [None]
    if not all(isinstance(allocation, Allocation) for allocation in given):
        yield 'allocations must be a list, like [Allocation("D", 150_000)].'
        return
    depot_ids, limited = [depot.depot_id for depot in day.depots], []
    for index, allocation in enumerate(day.allocations):
        where, product = f"allocations[{index}]", allocation.product
        if allocation.depot_id not in depot_ids:
            yield f"{where}: {_unknown('depot', allocation.depot_id, depot_ids)}"
        if product is not None and not is_names((product,)):
            yield f"{where}: product is {product!r}. Give its name, or None for all together."
        if (allocation.depot_id, product) in limited:
            yield f"{where}: {allocation.depot_id} has another for {product or 'all products'}."
        limited.append((allocation.depot_id, product))
        yield from field_faults(where, allocation)


def _buying_doubts(day: Day) -> Iterator[str]:
    """A product that is spelt otherwise than in the orders has no price, or no limit."""
    ordered = dict.fromkeys(line.product for line in day.orders)
    for product in ordered if day.prices else ():
        if not any(product in prices for prices in day.prices.values()):
            yield f"{product} has no price at any depot, so its cost is not counted."
    for limited in (each.product for each in day.allocations if each.product not in ordered):
        if limited and (hint := did_you_mean(limited, ordered)):
            yield f"An allocation is for {limited}, which no order names. {hint}"


def _delay_faults(day: Day) -> Iterator[str]:
    vehicle_ids = {vehicle.vehicle_id for vehicle in day.vehicles}
    for truck, minutes in day.replan.late.items() if day.replan else ():
        if not isinstance(truck, Truck):
            yield f"replan.late has {truck!r}. Give a route's truck."
        elif truck.vehicle_id not in vehicle_ids:
            yield f"replan.late: {_unknown('vehicle', truck.vehicle_id, vehicle_ids)}"
        if not is_amount(minutes) or minutes > MAX_MINUTES_LATE:
            yield f"replan.late of {truck} is {minutes!r}. Give 0 to {MAX_MINUTES_LATE} minutes."
    if day.replan and day.replan.late and not day.is_under_way:
        yield "replan.late needs replan.at, the time at which the trucks are that far behind."


def _travel_faults(day: Day) -> Iterator[str]:
    travel = day.travel
    if not is_rate(travel.average_speed_kmh):
        yield f"average_speed_kmh is {travel.average_speed_kmh!r}. Give a number above 0."
    ordering = {line.station_id for line in day.orders}
    needed = [depot.depot_id for depot in day.depots]
    needed += [station.station_id for station in day.stations if station.station_id in ordering]
    position = {site_id: index for index, site_id in enumerate(travel.site_ids)}
    for site_id in needed:
        if site_id not in position:
            yield f"{site_id} has no distances. Add it to travel.site_ids and to the tables."
    rows = {site_id: position[site_id] for site_id in needed if site_id in position}
    yield from _table_faults("distance_km", travel.distance_km, len(travel.site_ids), rows)
    if travel.duration_minutes is not None:
        size = len(travel.site_ids)
        yield from _table_faults("duration_minutes", travel.duration_minutes, size, rows)


def _table_faults(name: str, table: Any, size: int, rows: dict[str, int]) -> Iterator[str]:
    """Only the sites that the day needs must have sound cells."""
    is_numeric = isinstance(table, np.ndarray) and table.dtype.kind in "iuf"
    if not is_numeric or table.shape != (size, size):
        yield f"travel.{name} must be a NumPy array of {size} x {size} numbers, like its site_ids."
        return
    names, indices = list(rows), list(rows.values())
    is_unsound = ~(table >= 0)[np.ix_(indices, indices)]
    cells = np.flatnonzero(is_unsound)
    for start, end in (divmod(cell, len(names)) for cell in cells[:PAIRS_NAMED]):
        leg = f"from {names[start]} to {names[end]} is {table[indices[start], indices[end]]}"
        yield f"travel.{name} {leg}. Give 0 or more, or infinity for no road."
    if len(cells) > PAIRS_NAMED:
        yield f"travel.{name} has {len(cells) - PAIRS_NAMED:,} more missing or negative cells."


def _unknown(kind: str, name: object, known: Iterable[str]) -> str:
    remedy = did_you_mean(str(name), list(map(str, known))) or "Add it, or correct the ID."
    return f"{kind} {name!r} is not among the day's {kind}s. {remedy}"


def _is_dates(value: Any) -> bool:
    return isinstance(value, frozenset) and all(type(each) is date for each in value)
