"""Each of a day's input tables against its own contract, and what is valid of them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from data_contracts import building
from data_contracts.contract import Row
from data_contracts.findings import Fault, Findings, examine
from data_contracts.records import DayInputs
from data_contracts.rows import master_data
from data_contracts.rows.locks import lock_rows
from data_contracts.rows.orders import order_rows, product_spellings
from data_contracts.rows.product_lists import KnownProducts
from data_contracts.rows.sources import file_of, grouped, rows_of
from data_contracts.rows.tanks import tank_rows
from data_contracts.suites.locks import LOCKS
from data_contracts.suites.master_data import DENSITIES, DEPOTS, PRODUCTS, STATIONS
from data_contracts.suites.orders import ORDERS
from data_contracts.suites.tanks import TANKS
from data_contracts.suites.vehicles import VEHICLES
from data_contracts.verdict import Verdict


class Tables(NamedTuple):
    depots: Findings
    stations: Findings
    vehicles: Findings
    products: Findings
    densities: Findings
    orders: Findings
    locks: Findings
    tanks: Findings


def examine_tables(
    inputs: DayInputs, allow_partial: bool, rejected_lines: Iterable[Fault] = ()
) -> Tables:
    """`rejected_lines` are orders that the user's own suite holds invalid."""
    depots, stations, vehicles, products, lines = map(
        rows_of, (inputs.depots, inputs.stations, inputs.vehicles, inputs.products, inputs.orders)
    )
    filtered = [] if inputs.filtered_orders is None else rows_of(inputs.filtered_orders)
    tanks = rows_of(inputs.tanks)
    spellings = product_spellings(products, [*lines, *tanks])
    orders = examine(
        ORDERS,
        order_rows(lines, filtered, stations, products, spellings),
        stations=grouped(stations, "station_id"),
        products=spellings.names,
    )
    orders = replace(orders, faults=(*orders.faults, *rejected_lines))
    # Lines that are set aside need no station, but lines that must be corrected will.
    ordering = grouped(orders.valid_rows() if allow_partial else orders.rows, "station_id")
    ordered = grouped(orders.valid_rows(), "product")
    known = KnownProducts(spellings, file_of(products))
    vehicles = master_data.vehicle_rows(vehicles, depots, known, inputs.delivery_date)
    fleet = examine(VEHICLES, vehicles, depots=grouped(depots, "depot_id"))
    vehicle_ids = grouped(vehicles, "vehicle_id")
    needed = {*ordering, *inputs.visited}
    return Tables(
        examine(DEPOTS, master_data.depot_rows(depots, vehicles, known)),
        examine(STATIONS, master_data.station_rows(stations, depots, vehicles, needed)),
        fleet,
        examine(PRODUCTS, master_data.product_rows(products, known, ordered)),
        examine(DENSITIES, master_data.density_rows(products, fleet.needed_rows(), ordered)),
        orders,
        examine(
            LOCKS,
            lock_rows(rows_of(inputs.locks), vehicle_ids),
            vehicles=vehicle_ids,
            stations=grouped(stations, "station_id"),
            depots=grouped(depots, "depot_id"),
        ),
        examine(
            TANKS,
            tank_rows(tanks, spellings),
            stations=grouped(stations, "station_id"),
            products=spellings.names,
        ),
    )


def valid_part(inputs: DayInputs, tables: Tables, lines: Sequence[Row], split: bool) -> Verdict:
    """The day as far as it is valid, with no results yet."""
    depots = tables.depots.needed_rows()
    needed = {*grouped(lines, "station_id"), *inputs.visited}
    stations = [row for row in tables.stations.needed_rows() if row["station_id"] in needed]
    return Verdict(
        delivery_date=inputs.delivery_date,
        results=(),
        sites=(
            *(building.site_of(row, "depot") for row in depots),
            *(building.site_of(row, "station") for row in stations),
        ),
        depots=tuple(map(building.depot_of, depots)),
        stations=tuple(map(building.station_of, stations)),
        vehicles=tuple(map(building.vehicle_of, tables.vehicles.needed_rows())),
        orders=tuple(map(building.order_of, lines)),
        split_large_orders=split,
        locks=tuple(map(building.lock_of, tables.locks.valid_rows())),
        **building.product_rules(tables.products.needed_rows()),
    )
