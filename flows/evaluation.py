"""Costs and checks a file of trips made by hand, a date at a time. Nothing is kept."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.snapshot import read_settled
from connectors.files.tables import TableRead, read_table
from connectors.publishing.read_back import rows_in
from connectors.publishing.reading import decision_on
from connectors.warehouse.connection import scratch_warehouse
from connectors.warehouse.load import WarehouseLoad
from connectors.warehouse.notices import filtered_rows_warning, unused_columns_warning
from connectors.workspace import Workspace
from data_contracts.inputs import LOCKS, split_filtered
from data_contracts.outputs import DAYS
from flows import day_run
from flows.drivers import warned_of_hours
from flows.operations import evaluate, new_run, prepare
from flows.slow_imports import import_slow
from models.dispatch.warnings import litres_warnings
from models.errors import InputRefused
from models.names import Names
from models.options import SolveOptions
from models.plan import Assessment, BrokenRule
from models.wording import some_of


@dataclass(frozen=True)
class EvaluatedDay:
    """A day whose own inputs are refused is not costed, and its violations say why."""

    delivery_date: date
    assessment: Assessment
    planned_total_cost: float | None
    is_costed: bool = True
    names: Names = field(default_factory=Names)


@dataclass(frozen=True)
class EvaluatedFile:
    days: list[EvaluatedDay]
    warnings: tuple[str, ...]


def evaluate_file(workspace: Workspace, path: Path, only: date | None) -> EvaluatedFile:
    """Raises InputRefused if the file cannot be read as trips."""
    snapshot = read_settled(path.absolute(), path.absolute().parent)
    read = read_table(snapshot, LOCKS, workspace.settings)
    stops, dates = read.rows, _dates(read.rows, snapshot.name, only)
    days, warnings = [], dict.fromkeys(_file_warnings(read, snapshot.name))
    with scratch_warehouse(workspace) as scratch:
        load = day_run.pull(scratch, dates[0], dates[-1])
        for day in dates:
            own_stops = stops.filter(pc.field("delivery_date") == day)
            evaluated, doubts = _evaluated(scratch, load, day, own_stops)
            days.append(evaluated)
            warnings |= dict.fromkeys(doubts)
    return EvaluatedFile(days, tuple(warnings))


def _dates(stops: pa.Table, name: str, only: date | None) -> list[date]:
    import_slow("data_contracts.check")
    from data_contracts.check import checked_trips

    # A stop with no readable date could be any day's.
    checked_trips(stops.filter(stops["delivery_date"].is_null()), ())
    dates = sorted(stops["delivery_date"].unique().to_pylist())
    if not dates:
        raise InputRefused(f"{name} has no stops. Give a row for each, under its header.")
    if only and only not in dates:
        held = some_of(list(map(str, dates)))
        raise InputRefused(f"{name} has no stops on {only}. Choose one of its dates: {held}.")
    return [only] if only else dates


def _evaluated(
    workspace: Workspace, load: WarehouseLoad, day: date, stops: pa.Table
) -> tuple[EvaluatedDay, tuple[str, ...]]:
    """With the day's warnings."""
    from data_contracts.check import checked_trips

    planned = _planned_cost(workspace, day)
    # Invalid order lines are violations here, and must not hide the others.
    run = new_run(workspace, day, SolveOptions(allow_partial=True))
    try:
        read = day_run.read_day(workspace, load, run)
        read = replace(read, inputs=read.inputs.with_tables(locks=read.inputs.locks.slice(0, 0)))
        trips = checked_trips(stops, read.inputs.vehicles["vehicle_id"].drop_null().to_pylist())
        snapshot = prepare(workspace, load, read, named=stops["station_id"].to_pylist())
    except InputRefused as refusal:
        faults = tuple(BrokenRule("refused", None, None, text) for text in refusal.messages)
        warnings = refusal.found.warnings if refusal.found else ()
        return EvaluatedDay(day, Assessment((), faults), planned, is_costed=False), warnings
    found = evaluate(snapshot, trips)
    snapshot = warned_of_hours(snapshot, found.routes)
    warnings = (*snapshot.warnings, *litres_warnings(snapshot.day, trips, found.routes))
    return EvaluatedDay(day, found, planned, names=snapshot.names), warnings


def _planned_cost(workspace: Workspace, day: date) -> float | None:
    plan = decision_on(workspace, day)
    return next((row["total_cost"] for row in rows_in(plan, DAYS)["days"]), None) if plan else None


def _file_warnings(read: TableRead, name: str) -> Iterator[str]:
    yield from read.warnings
    yield from unused_columns_warning({name: read.unused_columns})
    yield from filtered_rows_warning(LOCKS.name, split_filtered(read.all_rows)[1])
