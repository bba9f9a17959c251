"""Checks one day's inputs against every contract, and reports all their faults in one go."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import pyarrow as pa

from data_contracts.contract import Row
from data_contracts.findings import Findings, examine
from data_contracts.inputs import BASIC_TABLES, DAY_TABLES
from data_contracts.own.running import examine_own
from data_contracts.records import ContractResult, DayInputs, Notice, OwnSuite
from data_contracts.rows import demand
from data_contracts.rows.master_data import holiday_rows
from data_contracts.rows.orders import lock_rows
from data_contracts.rows.sources import file_of, rows_of
from data_contracts.suites.day import (
    COMPARTMENT_FEASIBILITY,
    DAY_SIZE,
    DEMAND_TOTALS,
    HOLIDAYS,
    STATION_DEMAND,
)
from data_contracts.suites.orders import TRIPS
from data_contracts.tables import Tables, examine_tables, valid_part
from data_contracts.verdict import Verdict, lock_of
from models.day import Day, Lock
from models.errors import InputRefused
from models.messages import joined
from models.missed_orders.lines import CARRIED_OVER
from models.plan import Unserved
from models.ranges import MAX_LINE_LITRES


def check_day(
    inputs: DayInputs,
    *,
    allow_partial: bool,
    split_large_orders: bool,
    own_suites: Sequence[OwnSuite] = (),
) -> Verdict:
    """A failed expectation is part of the verdict. Only one of ours that crashes raises."""
    own = [found for suite in own_suites for found in examine_own(suite)]
    tables = examine_tables(inputs, allow_partial, (line for _, lines in own for line in lines))
    lines = tables.orders.valid_rows()
    verdict = valid_part(inputs, tables, lines, split_large_orders)
    size = examine(DAY_SIZE, [demand.size_row(inputs, lines, allow_partial)])
    absent = [t.name for t in DAY_TABLES if t not in BASIC_TABLES and not inputs.tables[t.name]]
    absent += ["offers"] * ("prices" in absent)
    absent += ["shift_clashes", "roster_end"] * ("shifts" in absent)
    given = (found for name, found in vars(tables).items() if name not in absent)
    findings = (size, *given, *_examine_demand(inputs, tables, lines, verdict.valid, size))
    results = (
        *_source_results(inputs.notices),
        *_holiday_results(inputs, tables),
        *(result for found in findings for result in found.results()),
        *(result for result, _ in own),
    )
    in_part = replace(
        verdict,
        results=tuple(result.waived() for result in results),
        set_aside=_set_aside(tables.orders),
    )
    return replace(
        in_part if allow_partial else replace(verdict, results=results),
        can_be_planned_in_part=bool(lines) and not in_part.refusals,
    )


def checked_trips(stops: pa.Table, vehicle_ids: Collection[str]) -> list[Lock]:
    """Stops made by hand. Raises InputRefused for a cell that is blank, unreadable or absurd."""
    found = examine(TRIPS, lock_rows(rows_of(stops), vehicle_ids))
    if found.faults:
        raise InputRefused(*(fault.message for fault in found.faults))
    return [lock_of(row) for row in found.rows]


def _examine_demand(
    inputs: DayInputs, tables: Tables, lines: Sequence[Row], day: Day, size: Findings
) -> Iterator[Findings]:
    """Orders are held against the fleet only as far as the fleet is known.

    Those made from tanks or carried over come last, never refuse a day, and have no history.
    """
    made = (file_of(tables.tanks.rows), CARRIED_OVER)
    lines = [line for line in lines if line["source_file"] not in made]
    day = replace(day, orders=day.orders[: len(lines)])
    history = demand.History.read(inputs.history)
    totals = demand.totals_row(inputs, lines, history)
    fleet = tables.vehicles
    if fleet.rows and fleet.trusts("compartments") and size.trusts("stations_ordering"):
        if not fleet.trusts("loading_depots"):
            day = replace(day, depots=())  # So that no order is said to have no supply.
        # What a truck has left with needs no room, and the solver names what was ordered since.
        waiting = [line for line in lines if line["station_id"] not in inputs.visited]
        loads = demand.infeasibility_rows(day, waiting)
        yield examine(COMPARTMENT_FEASIBILITY, loads)
        if fleet.trusts("count", "max_trips") and not tables.shifts.invalid():
            loadable_litres = sum(load["litres"] for load in loads if not load["reason"])
            files = file_of(fleet.rows), file_of(rows_of(inputs.shifts[:1]))
            totals |= demand.capacity_columns(day, loadable_litres, files)
    yield examine(DEMAND_TOTALS, [totals])
    incomplete = {tables.orders.rows[place]["station_id"] for place in tables.orders.invalid()}
    yield examine(STATION_DEMAND, demand.station_demand_rows(lines, incomplete, history))


def _source_results(notices: Sequence[Notice]) -> Iterator[ContractResult]:
    blocking = tuple(notice.message for notice in notices if notice.severity == "blocking")
    doubts = tuple(notice.message for notice in notices if notice.severity == "warning")
    yield ContractResult("sources", "every source can be read", "blocking", blocking, len(blocking))
    yield ContractResult.of_warnings("sources", "the sources leave no doubt", doubts)


def _holiday_results(inputs: DayInputs, tables: Tables) -> Iterator[ContractResult]:
    naming = holiday_rows(getattr(tables, table.name).rows for table in DAY_TABLES)
    if not inputs.holidays and (rows := list(naming)):
        yield from examine(HOLIDAYS, rows).results()


def _set_aside(orders: Findings) -> tuple[Unserved, ...]:
    """The invalid lines with their own litres, so that delivered plus unserved is ordered."""
    unserved = []
    for place, faults in orders.invalid().items():
        line = orders.rows[place]
        litres = None if abs(line["whole_litres"] or 0) > MAX_LINE_LITRES else line["whole_litres"]
        detail = joined(fault.message for fault in faults)
        order = line["station_id"], line["product"], litres
        unserved.append(Unserved(*order, "invalid_order", detail, line["order_id"]))
    return tuple(unserved)
