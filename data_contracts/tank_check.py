"""Checks the readings and sales, and gives each tank what can be trusted of them."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from data_contracts.contract import BLOCKING, Contract, Effect, Row
from data_contracts.findings import Findings, examine
from data_contracts.records import ContractResult, DayInputs, Measurements, TankRecords
from data_contracts.rows import tanks as rows
from data_contracts.rows.shifts import Roster
from data_contracts.rows.sources import Key, by_product, rows_of
from data_contracts.rows.spellings import product_spellings, spelt
from data_contracts.suites import tanks as suites
from data_contracts.tables import Tables, examine_tables, shifts_of, terms_of
from data_contracts.verdict import Verdict, lock_of, order_of, verdict_of
from models.day import Order, Vehicle
from models.grouping import group_by
from models.rules.hours import Window
from models.tanks.balance import balance
from models.tanks.holidays import holiday_effects
from models.tanks.ledger import Ledger
from models.tanks.receipts import Receipt, joint_readings, timed_by_gauge
from models.tanks.tank import (
    DAYS_AHEAD,
    DEFAULT_SAFETY_SHARE,
    Inflow,
    Tank,
    shares_by_room,
    tank_name,
)


@dataclass(frozen=True)
class CheckedTanks:
    """`rows` are those of the `tanks` in their table. `network` has the stations that have any."""

    tanks: tuple[Tank, ...]
    rows: tuple[Row, ...]
    network: Verdict
    fleets: Mapping[date, Sequence[Vehicle]]
    results: tuple[ContractResult, ...]
    ordinary_orders: tuple[Order, ...]


def check_tanks(
    inputs: DayInputs,
    records: TankRecords,
    receipts: Iterable[Receipt],
    selling: Window,
    max_age_hours: float,
) -> CheckedTanks:
    """`receipts` leave out the day's own trips. The tanks table is judged with the day."""
    tables, day = examine_tables(inputs, allow_partial=True), inputs.delivery_date
    products = product_spellings(tables.products.rows, tables.tanks.rows)
    listed = tables.tanks.rows
    readings, sales, holiday_sales = (
        rows.completed(spelt(each.to_pylist(), products), listed)
        for each in (records.readings.rows, records.sales.rows, records.holiday_sales)
    )
    tanks = _with_holidays(tables.tanks.sound_rows(), holiday_sales, inputs.holidays)
    received = group_by(sorted(receipts), lambda each: (each.station_id, products.of(each.product)))
    joined = [
        row | rows.level_columns(row, row["readings"], day, max_age_hours)
        for row in _balanced(tanks, readings, sales, received, selling, day)
    ]
    levels, gaps = examine(suites.TANK_LEVELS, joined), examine(suites.TANK_SALES, joined)
    results = (
        *_row_results(suites.READINGS, records.readings, _stray_readings(readings, joined, listed)),
        *_row_results(suites.SALES, records.sales, _strays(sales, listed, by_product(listed))),
        *levels.results(),
        *gaps.results(),
    )
    pairs = [*_tanks(levels), *_set_aside(tables.tanks)]
    network = _network(inputs, tables)
    stations = {station.station_id for station in network.valid.stations}
    roster = Roster(inputs, tables.vehicles.sound_rows())
    return CheckedTanks(
        tanks=tuple(t if t.station_id in stations or t.doubts else _unsited(t) for t, _ in pairs),
        rows=tuple(row for _, row in pairs),
        network=network,
        fleets={
            later: roster.fleet_ahead(later)
            for later in (day + timedelta(days) for days in range(DAYS_AHEAD))
        },
        results=results,
        ordinary_orders=tuple(map(order_of, tables.orders.valid_rows())),
    )


def _with_holidays(
    tanks: Sequence[Row], sales: Sequence[Row], holidays: Collection[date]
) -> list[Row]:
    sold = by_product(sales)
    series = {key: rows.daily_sales(rows.counted_sales(sold[key])) for key in by_product(tanks)}
    effects = holiday_effects(series, holidays)
    return [tank | {"holidays": effects[tank["station_id"], tank["product"]]} for tank in tanks]


def _balanced(
    tanks: Sequence[Row],
    readings: Sequence[Row],
    sales: Sequence[Row],
    received: Mapping[Key, Sequence[Receipt]],
    selling: Window,
    day: date,
) -> Iterator[Row]:
    """Tanks of one product share its sales by their capacities."""
    read, sold = by_product(readings), by_product(sales)
    for key, alike in by_product(tanks).items():
        counted = rows.counted_sales(sold[key])
        series, holidays = rows.daily_sales(counted), alike[0]["holidays"]
        shared = rows.gap_columns(series, day, holidays.dates)
        shared |= rows.rival_columns(sold[key], counted)
        owns = [rows.readings_of(tank, alike, read[key]) for tank in alike]
        levels = list(map(rows.credible_readings, alike, owns))
        capacity = sum(tank["capacity_litres"] for tank in alike)
        together = Ledger(capacity, joint_readings(levels), series, (), selling, holidays=holidays)
        shared["deliveries"] = timed_by_gauge(received.get(key, ()), together)
        for tank, own, credible in zip(alike, owns, levels, strict=True):
            share = tank["capacity_litres"] / capacity
            ledger = Ledger(
                tank["capacity_litres"],
                credible,
                {sales_date: litres * share for sales_date, litres in series.items()},
                [Inflow(at, litres * share) for at, litres in shared["deliveries"]],
                selling,
                share,
                holidays,
            )
            yield tank | shared | rows.balance_columns(balance(ledger), counted) | {"readings": own}


def _stray_readings(
    readings: Sequence[Row], sound: Sequence[Row], tanks: Sequence[Row]
) -> list[Row]:
    """A tank that is set aside for a fault of its own is not also unknown."""
    claimed = {id(reading) for tank in sound for reading in tank["readings"]}
    set_aside = by_product(tanks).keys() - by_product(sound).keys()
    unclaimed = (row for row in readings if id(row) not in claimed)
    return _strays(unclaimed, tanks, set_aside)


def _strays(figures: Iterable[Row], tanks: Sequence[Row], known: Collection[Key]) -> list[Row]:
    """A file with a column for each product has 0 for those that a station lacks."""
    unknown = (row for row in figures if (row["station_id"], row["product"]) not in known)
    return rows.stray_rows((row for row in unknown if row["litres"] != 0), tanks)


def _row_results(
    contract: Contract, given: Measurements, strays: Sequence[Row]
) -> Iterator[ContractResult]:
    blank = dict.fromkeys(("fault", "unknown_tank", "unclear_tank"))
    named = (
        blank | row | {"name": tank_name(row["station_id"], row["product"], row["tank_id"])}
        for row in (*rows_of(given.unusable), *strays)
    )
    yield from examine(contract, list(named)).results()
    yield given.files_result(contract.name)


def _tanks(levels: Findings) -> Iterator[tuple[Tank, Row]]:
    doubted = zip(levels.rows, levels.faults_by_row([Effect.WARNS]), strict=True)
    for own in by_product(row | {"doubts": doubts} for row, doubts in doubted).values():
        tanks = list(map(_tank, own))
        for tank, row, share in zip(tanks, own, shares_by_room(tanks), strict=True):
            since = (
                d
                for d in row["deliveries"]
                if tank.reading and d.unloads_at >= tank.reading.read_at
            )
            yield replace(tank, deliveries=[Inflow(at, n * share) for at, n in since]), row


def _tank(row: Row) -> Tank:
    capacity, safety = row["capacity_litres"], row["safety_litres"]
    return Tank(
        row["station_id"],
        row["product"],
        int(capacity),
        round(DEFAULT_SAFETY_SHARE * capacity if safety is None else safety),
        row["tank_id"],
        reading=row["balance"].reading,
        sales=row["balance"].sales,
        doubts=row["doubts"],
        most_litres=row["balance"].most_litres,
        holidays=row["holidays"],
    )


def _set_aside(tanks: Findings) -> Iterator[tuple[Tank, Row]]:
    for row, faults in zip(tanks.rows, tanks.faults_by_row(BLOCKING), strict=True):
        if faults:
            doubts = [*faults, f"Nothing is ordered for {row['name']}."]
            yield Tank(row["station_id"], row["product"], 0, 0, row["tank_id"], doubts=doubts), row


def _unsited(tank: Tank) -> Tank:
    doubt = f"Nothing is ordered for {tank.name}, as its station's row has a fault. Mend that row."
    return replace(tank, doubts=[doubt])


def _network(inputs: DayInputs, tables: Tables) -> Verdict:
    with_tanks = {row["station_id"] for row in tables.tanks.rows}
    stations = [row for row in tables.stations.sound_rows() if row["station_id"] in with_tanks]
    return verdict_of(
        tables.depots.sound_rows(),
        stations,
        [row for row in tables.vehicles.sound_rows() if row["is_needed"]],
        tables.products.sound_rows(),
        delivery_date=inputs.delivery_date,
        orders=(),
        holidays=inputs.holidays,
        locks=tuple(map(lock_of, tables.locks.valid_rows())),
        shifts=shifts_of(inputs, tables),
        **terms_of(tables),
    )
