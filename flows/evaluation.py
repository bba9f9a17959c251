"""Costs and checks a file of trips made by hand, a date at a time. It publishes nothing."""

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
from connectors.warehouse.left_out import filtered_rows_warning, unused_columns_warning
from connectors.warehouse.load import WarehouseLoad
from connectors.workspace import Workspace
from data_contracts.inputs import LOCKS, split_filtered
from data_contracts.outputs import DAYS
from flows import day_run
from flows.day_run import DayRun
from flows.slow_imports import import_slow
from models.dispatch.hand_made import assess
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
    load = day_run.pull(workspace, dates[0], dates[-1])
    warnings = dict.fromkeys(_file_warnings(read, snapshot.name))
    days = []
    for day in dates:
        # Invalid order lines are violations here, and must not hide the others.
        run = DayRun(workspace, day, SolveOptions(allow_partial=True))
        days.append(_evaluated(run, load, stops.filter(pc.field("delivery_date") == day)))
        warnings |= dict.fromkeys(run.warnings)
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


def _evaluated(run: DayRun, load: WarehouseLoad, stops: pa.Table) -> EvaluatedDay:
    from data_contracts.check import checked_trips

    day, planned = run.delivery_date, _planned_cost(run.workspace, run.delivery_date)
    try:
        inputs = run.read(load)
        run.inputs = replace(inputs, locks=inputs.locks.slice(0, 0))
        named = stops["station_id"].to_pylist()
        made = day_run.tanks(run, load, named) if inputs.tanks.num_rows else None
        trips = checked_trips(stops, inputs.vehicles["vehicle_id"].drop_null().to_pylist())
        measured = day_run.distances(run, day_run.check(run, load, made))
    except InputRefused as refusal:
        faults = tuple(BrokenRule("refused", None, None, text) for text in refusal.messages)
        return EvaluatedDay(day, Assessment((), faults), planned, is_costed=False)
    found = assess(measured.day, trips)
    invalid = tuple(
        BrokenRule(line.reason, None, line.station_id, line.detail)
        for line in measured.checked.verdict.set_aside
    )
    found = replace(found, violations=(*found.violations, *invalid))
    return EvaluatedDay(day, found, planned, names=Names.of(measured.day.vehicles, measured.sites))


def _planned_cost(workspace: Workspace, day: date) -> float | None:
    plan = decision_on(workspace, day)
    return next((row["total_cost"] for row in rows_in(plan, DAYS)["days"]), None) if plan else None


def _file_warnings(read: TableRead, name: str) -> Iterator[str]:
    yield from read.warnings
    yield from unused_columns_warning({name: read.unused_columns})
    yield from filtered_rows_warning(LOCKS.name, split_filtered(read.all_rows)[1])
