"""Each of a day's input tables against its own contract, and what is valid of them."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from data_contracts.contract import Row
from data_contracts.findings import Fault, examine
from data_contracts.inputs import DAY_TABLES
from data_contracts.records import DayInputs
from data_contracts.rows import buying, master_data
from data_contracts.rows.orders import lock_rows, order_rows
from data_contracts.rows.product_lists import KnownProducts
from data_contracts.rows.shifts import Roster
from data_contracts.rows.sources import file_of, grouped, rows_of
from data_contracts.rows.spellings import product_spellings, spelt
from data_contracts.rows.tanks import tank_rows
from data_contracts.suites.buying import ALLOCATIONS, OFFERS, PRICES
from data_contracts.suites.cells import contract_for
from data_contracts.suites.master_data import DENSITIES, DEPOTS, PRODUCTS, STATIONS
from data_contracts.suites.orders import LOCKS, ORDERS
from data_contracts.suites.shifts import CLASHES, ROSTER_END, SHIFTS
from data_contracts.suites.tanks import TANKS
from data_contracts.suites.vehicles import VEHICLES
from data_contracts.verdict import Verdict, lock_of, order_of, verdict_of
from models.day import Allocation, Shift

# A table that is not here is held only to what its declaration implies.
_CONTRACTS = {table.name: contract_for(table) for table in DAY_TABLES} | {
    each.name: each
    for each in (
        *(DEPOTS, STATIONS, VEHICLES, PRODUCTS, ORDERS, LOCKS),
        *(TANKS, PRICES, ALLOCATIONS, SHIFTS),
    )
}


class Tables(SimpleNamespace):
    """The Findings of each of DAY_TABLES, and of the rows derived from them, under their names."""


def examine_tables(
    inputs: DayInputs, allow_partial: bool, rejected_lines: Iterable[Fault] = ()
) -> Tables:
    """`rejected_lines` are orders that the user's own suite holds invalid."""
    rows = {name: rows_of(table) for name, table in inputs.tables.items()}
    depots, stations, products = rows["depots"], rows["stations"], rows["products"]
    # A supplier's list names products that are none of ours.
    ours = (rows[table.name] for table in DAY_TABLES if table.scope != "in_force")
    naming = [row for own in ours for row in own if "product" in row]
    spellings = product_spellings(products, naming)
    known: dict[str, Collection[str]] = {
        "depots": grouped(depots, "depot_id"),
        "stations": grouped(stations, "station_id"),
        "vehicles": grouped(rows["vehicles"], "vehicle_id"),
        "products": spellings.names,
    }
    filtered = [] if inputs.filtered_orders is None else rows_of(inputs.filtered_orders)
    lines = order_rows(rows["orders"], filtered, stations, products, spellings)
    orders = examine(ORDERS, lines, **known)
    orders = replace(orders, faults=(*orders.faults, *rejected_lines))
    # Lines that are set aside need no station, but lines that must be corrected will.
    ordering = grouped(orders.valid_rows() if allow_partial else orders.rows, "station_id")
    ordered = grouped(orders.valid_rows(), "product")
    lists = KnownProducts(spellings, file_of(products))
    vehicles = master_data.vehicle_rows(
        rows["vehicles"], depots, lists, inputs.delivery_date, inputs.holidays
    )
    roster = Roster(inputs, vehicles)
    vehicles = roster.vehicle_rows()
    # Rules that compare rows read columns that are derived here.
    derived = {
        "depots": master_data.depot_rows(depots, vehicles, lists),
        "stations": master_data.station_rows(
            stations, depots, vehicles, {*ordering, *inputs.visited}
        ),
        "vehicles": vehicles,
        "products": master_data.product_rows(products, lists, ordered),
        "locks": lock_rows(rows["locks"], known["vehicles"]),
        "tanks": tank_rows(rows["tanks"], spellings),
        "shifts": roster.checked_rows(),
    }
    usable = buying.loading_depot_ids(vehicles, depots)
    market = buying.Market(derived["depots"], usable, lists, ordered)
    derived["prices"] = buying.price_rows(rows["prices"], market, inputs.delivery_date)
    derived["allocations"] = buying.allocation_rows(rows["allocations"], market)
    found = {}
    for name, contract in _CONTRACTS.items():
        if contract is ORDERS:
            found[name] = orders
        else:
            own = derived[name] if name in derived else spelt(rows[name], spellings)
            found[name] = examine(contract, own, **known)
    weighed = master_data.density_rows(products, found["vehicles"].needed_rows(), ordered)
    offers = examine(OFFERS, buying.offer_rows(derived["prices"], market))
    return Tables(
        **found,
        densities=examine(DENSITIES, weighed),
        offers=offers,
        shift_clashes=examine(CLASHES, roster.clash_rows()),
        roster_end=examine(ROSTER_END, [roster.end_row()]),
    )


def shifts_of(inputs: DayInputs, tables: Tables) -> tuple[Shift, ...]:
    """Those of the vehicles that the day needs."""
    needed = grouped(tables.vehicles.needed_rows(), "vehicle_id")
    return Roster(inputs, tables.vehicles.rows).shifts_on(inputs.delivery_date, needed)


def terms_of(tables: Tables) -> dict[str, Any]:
    """The sound prices and allocations, as the fields of a Day."""
    prices: dict[str, dict[str, float]] = {}
    for row in tables.prices.sound_rows():
        if row["is_listed"] and row["is_ours"]:
            prices.setdefault(row["depot_id"], {})[row["product"]] = row["price_per_litre"]
    allocations = (
        Allocation(row["depot_id"], int(row["litres"]), row["product"])
        for row in tables.allocations.sound_rows()
        if row["is_usable"]
    )
    return {"prices": prices, "allocations": tuple(allocations)}


def valid_part(inputs: DayInputs, tables: Tables, lines: Sequence[Row], split: bool) -> Verdict:
    """The day as far as it is valid, with no results yet."""
    needed = {*grouped(lines, "station_id"), *inputs.visited}
    return verdict_of(
        tables.depots.needed_rows(),
        [row for row in tables.stations.needed_rows() if row["station_id"] in needed],
        tables.vehicles.needed_rows(),
        tables.products.needed_rows(),
        delivery_date=inputs.delivery_date,
        orders=tuple(map(order_of, lines)),
        split_large_orders=split,
        locks=tuple(map(lock_of, tables.locks.valid_rows())),
        shifts=shifts_of(inputs, tables),
        holidays=inputs.holidays,
        **terms_of(tables),
    )


def whole_network(inputs: DayInputs) -> Verdict:
    """Every sound depot, station and vehicle, whether or not the day needs it."""
    tables = examine_tables(inputs.with_tables(orders=inputs.orders.slice(0, 0)), True)
    parts = (tables.depots, tables.stations, tables.vehicles, tables.products)
    sound = (findings.sound_rows() for findings in parts)
    shifts = shifts_of(inputs, tables)
    return verdict_of(
        *sound,
        delivery_date=inputs.delivery_date,
        orders=(),
        shifts=shifts,
        holidays=inputs.holidays,
    )
