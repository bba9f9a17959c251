"""Published rows as the records that they were written from."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from inspect import get_annotations
from operator import itemgetter
from typing import Any, TypeVar

from connectors.storage.run_folders import RunFolder, version_of
from connectors.storage.run_tables import read_run_table
from data_contracts import outputs, side_tables
from data_contracts.columns import Table
from data_contracts.contract import Row
from data_contracts.drivers import DRIVER_DUTIES
from models.dispatch.changes import ChangedSheet, ChangedStop, Changes, Dispatched
from models.drivers.duties import DriverDuty
from models.errors import OutsideFailure
from models.grouping import group_by
from models.learning.times import LearnedTime, LearnedTimes
from models.plan import Phase, Plan, Unserved
from models.route import Break, Drop, LeftAboard, Load, Route, Stop, Truck
from models.rules.order_lines import OrderDelivery

Rows = Mapping[str, list[Row]]
Record = TypeVar("Record")

_ROUTE_TABLES = (outputs.ROUTES, outputs.STOPS, outputs.LOADS, outputs.DROPS, outputs.BREAKS)


def rows_in(run: RunFolder, *tables: Table) -> Rows:
    return {table.name: read_run_table(run.path, table).to_pylist() for table in tables}


def row_in(run: RunFolder, table: Table) -> Row:
    """Of a table that has one row, such as `run`, or `days` in a published run."""
    (row,) = read_run_table(run.path, table).to_pylist()
    return row


def dispatched_in(run: RunFolder) -> Dispatched:
    rows = rows_in(
        run, *_ROUTE_TABLES, outputs.ORDER_DELIVERIES, outputs.UNSERVED, outputs.LEFT_ABOARD
    )
    deliveries = records(OrderDelivery, rows["order_deliveries"])
    missed = records(Unserved, (row for row in rows["unserved"] if row["reason"] != "skipped"))
    return Dispatched(
        routes_from(rows), deliveries, missed, records(LeftAboard, rows["left_aboard"])
    )


def plan_from(rows: Rows) -> Plan:
    """The plan as it was published, from a run of any format."""
    return record(
        Plan,
        rows["days"][0],
        routes=routes_from(rows),
        unserved=records(Unserved, rows["unserved"]),
        left_aboard=records(LeftAboard, rows["left_aboard"]),
        phases=records(Phase, sorted(rows["phases"], key=itemgetter("phase_number"))),
    )


def routes_from(rows: Rows) -> tuple[Route, ...]:
    trip = itemgetter("route_id")
    loads = group_by(rows["loads"], trip, order=itemgetter("compartment_number"))
    stops = group_by(rows["stops"], trip, order=itemgetter("stop_number"))
    drops = group_by(rows["drops"], itemgetter("route_id", "stop_number"))
    breaks = group_by(rows["breaks"], trip, order=itemgetter("starts_at"))

    def stop_of(row: Row) -> Stop:
        return record(Stop, row, drops=records(Drop, drops[row["route_id"], row["stop_number"]]))

    return tuple(
        record(
            Route,
            route,
            loads=records(Load, loads[route["route_id"]]),
            stops=tuple(map(stop_of, stops[route["route_id"]])),
            breaks=records(Break, breaks[route["route_id"]]),
        )
        for route in rows["routes"]
    )


def changes_in(plan: RunFolder, runs: Iterable[RunFolder]) -> Changes | None:
    """None if the plan replaced none. `runs` are those of its day."""
    rows = rows_in(plan, outputs.RUN, *side_tables.CHANGE_TABLES)
    if not (replaced_run_id := rows["run"][0]["replaced_run_id"]):
        return None
    sheets = records(ChangedSheet, rows["changed_sheets"])
    seen, version = {sheet.owner for sheet in sheets}, version_of(plan) - 1
    earlier: dict[ChangedSheet, int] = {}
    for changed in _sheets_changed_by(replaced_run_id, {run.run_id: run for run in runs}):
        earlier |= {sheet: version for sheet in changed if sheet.owner not in seen}
        seen |= {sheet.owner for sheet in changed}
        version -= 1
    return Changes(records(ChangedStop, rows["changed_stops"]), sheets, earlier, version)


def _sheets_changed_by(
    run_id: str, runs: Mapping[str, RunFolder]
) -> Iterator[tuple[ChangedSheet, ...]]:
    """By that plan and each before it, back to one that replaced none, is pruned or is damaged."""
    with suppress(OutsideFailure, OSError):
        while run_id in runs:
            rows = rows_in(runs[run_id], outputs.RUN, side_tables.CHANGED_SHEETS)
            if run_id := rows["run"][0]["replaced_run_id"]:
                yield records(ChangedSheet, rows["changed_sheets"])


def learned_times_in(run: RunFolder) -> LearnedTimes:
    return LearnedTimes(
        records(LearnedTime, rows_in(run, side_tables.LEARNED_TIMES)["learned_times"])
    )


def duties_in(run: RunFolder) -> tuple[DriverDuty, ...]:
    return records(DriverDuty, rows_in(run, DRIVER_DUTIES)[DRIVER_DUTIES.name])


def trucks_out_in(run: Row) -> list[Truck]:
    names = (name.rpartition(" #") for name in run["trucks_out"] or ())
    return [Truck(vehicle_id, int(number)) for vehicle_id, _, number in names]


def record(kind: type[Record], row: Row, **given: Any) -> Record:
    """Its fields are the row's columns of the same names, unless they are given."""
    values = row | given
    return kind(**{name: values[name] for name in get_annotations(kind)})


def records(kind: type[Record], rows: Iterable[Row]) -> tuple[Record, ...]:
    return tuple(record(kind, row) for row in rows)
