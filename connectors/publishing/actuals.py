"""A day's reconciliations: runs of their own series, committed and copied as plans are."""

import json
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime, tzinfo
from typing import NamedTuple

from connectors.publishing.plan_rows import rows_for
from connectors.publishing.publish import record_reconciliation
from connectors.publishing.read_back import duties_in, record, records, row_in, rows_in
from connectors.publishing.reading import message_parts
from connectors.publishing.run import Run
from connectors.storage.disk import disk_failures_explained, replace_durably
from connectors.storage.run_folders import HISTORY_FOLDER, RunFolder, current_actuals, current_plan
from connectors.workspace import Workspace
from data_contracts.actuals import ACTUAL_TABLES, DISCREPANCIES, LOAD_ACTUALS, STOP_ACTUALS
from data_contracts.drivers import DRIVER_DUTIES
from data_contracts.outputs import RUN
from models.actuals import DayActuals, Discrepancy, LoadActual, StopActual
from models.drivers.duties import DriverDuty, driver_duties
from models.messages import message_of

# Without it, every day is matched again, to the same answer.
LEDGER = HISTORY_FOLDER / "reconciled.json"


class LedgerEntry(NamedTuple):
    """A digest of what a day was last matched from, and the reconciliation that then stood."""

    digest: str
    run_id: str | None


class StoredActuals(NamedTuple):
    """A day's rows as they are published, which is without their `records`."""

    stops: tuple[StopActual, ...] = ()
    loads: tuple[LoadActual, ...] = ()
    discrepancies: tuple[Discrepancy, ...] = ()
    plan_run_id: str | None = None
    duties: tuple[DriverDuty, ...] = ()

    @classmethod
    def of(
        cls,
        day: DayActuals,
        discrepancies: tuple[Discrepancy, ...],
        plan: RunFolder | None,
        zone: tzinfo,
    ) -> "StoredActuals":
        stops = tuple(replace(stop, records=()) for stop in day.stops)
        loads = tuple(replace(load, records=()) for load in day.loads)
        plan_run_id = plan.run_id if plan and (stops or loads) else None
        return cls(stops, loads, discrepancies, plan_run_id, driver_duties(day, zone))


def publish_actuals(workspace: Workspace, run: Run, actuals: StoredActuals) -> tuple[str, ...]:
    """Returns warnings of files in plans/ that could not be replaced."""
    rows = [
        *rows_for(STOP_ACTUALS, actuals.stops, plan_run_id=actuals.plan_run_id),
        *rows_for(LOAD_ACTUALS, actuals.loads, plan_run_id=actuals.plan_run_id),
        *rows_for(DISCREPANCIES, actuals.discrepancies),
        *rows_for(DRIVER_DUTIES, actuals.duties, plan_run_id=actuals.plan_run_id),
    ]
    return record_reconciliation(workspace, run, rows)


def read_actuals(workspace: Workspace, day: date) -> StoredActuals | None:
    """None unless the day has been reconciled since its plan last changed."""
    with disk_failures_explained(workspace.root):
        run, plan = current_actuals(workspace.root, day), current_plan(workspace.root, day)
        actuals = run and actuals_in(run)
    return actuals if actuals and actuals.plan_run_id == (plan and plan.run_id) else None


def actuals_in(run: RunFolder) -> StoredActuals:
    stops, loads, found = rows_in(run, *ACTUAL_TABLES).values()
    messages = {str(message): message for message in map(message_of, message_parts(run) or ())}
    found = [row | {"detail": messages.get(row["detail"], row["detail"])} for row in found]
    return StoredActuals(
        tuple(record(StopActual, row, records=()) for row in stops),
        tuple(record(LoadActual, row, records=()) for row in loads),
        records(Discrepancy, found),
        next((row["plan_run_id"] for row in (*stops, *loads)), None),
        duties_in(run),
    )


def load_id_since(run: RunFolder, moment_utc: datetime) -> int | None:
    """The load that the run read, unless it is older than that moment."""
    row = row_in(run, RUN)
    return row["load_id"] if row["finished_at_utc"] >= moment_utc else None


def read_ledger(workspace: Workspace) -> dict[date, LedgerEntry]:
    try:
        entries = json.loads((workspace.root / LEDGER).read_bytes())
        return {date.fromisoformat(day): LedgerEntry(*entry) for day, entry in entries.items()}
    except (FileNotFoundError, ValueError):
        return {}


def add_to_ledger(workspace: Workspace, entries: Mapping[date, LedgerEntry]) -> None:
    ledger = read_ledger(workspace)
    if not entries.items() <= ledger.items():
        text = json.dumps({str(day): entry for day, entry in {**ledger, **entries}.items()})
        replace_durably(workspace.root / LEDGER, text.encode())
