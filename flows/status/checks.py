"""Each question that `status` answers, in a sentence. One that is not ok has its remedy."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

import pyarrow as pa

from connectors.display.messages import in_units
from connectors.files.peeking import latest_files, tables_in
from connectors.publishing.read_back import row_in
from connectors.publishing.reading import (
    decision_on,
    message_parts,
    reconciled_days,
    standing_plans,
)
from connectors.storage.month_copies import month_files
from connectors.storage.parquet import read_parquet
from connectors.storage.run_folders import REAL_SERIES, RunFolder, days_with_runs, runs_of
from connectors.workspace import Workspace
from data_contracts.inputs import DELIVERIES, READINGS, TANKS
from data_contracts.outputs import DAYS, RUN
from data_contracts.records import NO_ORDERS
from data_contracts.rows.sources import is_board_file
from flows.status.expected import SLACK, due_at, why_idle
from models.messages import joined, message_of

# Tickets may be typed in on the next day, and after a weekend.
DAYS_FOR_DELIVERIES = 3
_LAST_RUNS = timedelta(hours=24)
_LONGEST_PAUSE = timedelta(days=7)


class Check(NamedTuple):
    name: str
    ok: bool
    detail: str


def status_of(workspace: Workspace, now: datetime) -> list[Check]:
    """Readings and deliveries are checked only where the workspace uses them."""
    now = now.astimezone(workspace.settings.zone)
    failed = list(_failed_runs(workspace, now))
    return [
        _next_plan(workspace, now),
        *(failed or [Check("runs", True, "None was refused in the last 24 hours.")]),
        *_readings(workspace, now),
        *_deliveries(workspace, now.date()),
    ]


def _next_plan(workspace: Workspace, now: datetime) -> Check:
    """Until tomorrow's plan is made or due, today's is the one that must be there."""
    today, tomorrow = now.date(), now.date() + timedelta(1)
    if decision_on(workspace, tomorrow) or now >= (due := due_at(workspace.settings, tomorrow)):
        return _plan_of(workspace, tomorrow, now)
    check = _plan_of(workspace, today, now)
    not_due = f"{tomorrow} is not due until {due:%a %H:%M}."
    return check._replace(detail=joined([check.detail, not_due]))


def _plan_of(workspace: Workspace, day: date, now: datetime) -> Check:
    if decision := decision_on(workspace, day):
        if decision.outcome == "withdrawn":
            return Check("plan", True, f"{day} is withdrawn.")
        is_partial = row_in(decision, DAYS)["status"] == "partial"
        return Check("plan", True, f"{day} is planned{', with orders unserved' * is_partial}.")
    remedy = f"See that `fuelroute serve` is running, and run `fuelroute plan --date {day}`."
    if not any(standing_plans(workspace, day - _LONGEST_PAUSE, date.max)):
        return Check("plan", False, f"{day} has no plan, nor has the week before it. {remedy}")
    if now < (due := due_at(workspace.settings, day)):
        return Check("plan", True, f"{day} is not due until {due:%a %H:%M}.")
    if reason := why_idle(workspace, day):
        return Check("plan", True, f"{day} has no orders, and {reason}.")
    return Check("plan", False, f"{day} has no plan, due {due:%a %H:%M}. {remedy}")


def _failed_runs(workspace: Workspace, now: datetime) -> Iterator[Check]:
    for day in days_with_runs(workspace.root):
        real = [run for run in runs_of(workspace.root, day) if run.series == REAL_SERIES]
        for run in reversed(real):
            age = timedelta(seconds=now.timestamp() - run.visible_ms / 1000)
            if age > _LAST_RUNS:
                break
            if run.is_decision:
                if age > SLACK and _is_unmirrored(workspace, day, run):
                    remedy = f"Run `fuelroute report --date {day}`, which sends it or says why not."
                    yield Check("runs", False, f"{day} is not in the mirror. {remedy}")
                break
            row = row_in(run, RUN)
            # Runs of `check` have no options, and do not count. Nor does a day without orders:
            # `_plan_of` judges whether it should have had any.
            if row["messages"] and row["options"] and not row["messages"].startswith(NO_ORDERS):
                cause = _as_shown(workspace, run, row["messages"].splitlines()[0])
                remedy = f"Mend that, and plan it again. `fuelroute check --date {day}` says more."
                yield Check("runs", False, f"The last run for {day} was refused: {cause} {remedy}")
                break


def _as_shown(workspace: Workspace, run: RunFolder, stored: str) -> str:
    marked = (each for each in map(message_of, message_parts(run) or ()) if each == stored)
    return in_units(next(marked, stored), workspace.settings.units)


def _is_unmirrored(workspace: Workspace, day: date, run: RunFolder) -> bool:
    if not workspace.settings.mirror.url or run.outcome != "published":
        return False
    from connectors.mirror.sync import was_sent

    return not was_sent(workspace, f"plans/{DAYS.name}/{day}.parquet")


def _readings(workspace: Workspace, now: datetime) -> Iterator[Check]:
    if not any(map(len, tables_in(workspace, TANKS, latest_files(workspace, TANKS)))):
        return
    clock, hours = now.replace(tzinfo=None), workspace.settings.tanks.max_reading_age_hours
    archived = map(read_parquet, month_files(workspace.root, READINGS.name)[-2:])
    present = tables_in(workspace, READINGS, latest_files(workspace, READINGS))
    last = _latest([*archived, *present], "read_at", until=clock + timedelta(1))
    said = f"The last is from {last:%Y-%m-%d %H:%M}." if last else "None can be read."
    if last and clock - last <= timedelta(hours=hours):
        yield Check("readings", True, said)
    else:
        remedy = f"Plans need one within {hours:g} hours. Check the export to inputs/readings/."
        yield Check("readings", False, f"{said} {remedy}")


def _deliveries(workspace: Workspace, today: date) -> Iterator[Check]:
    # Single stops are recorded on the board, so its files do not show that exports arrive.
    latest = latest_files(workspace, DELIVERIES)
    files = [path for path in latest if not is_board_file("/".join(path.parts[-2:]))]
    tables = list(tables_in(workspace, DELIVERIES, files))
    if len(tables) == len(files) and not any(map(len, tables)):
        return
    last = _latest(tables, "delivery_date", until=today)
    said = f"The last are for {last}." if last else "None can be read."
    since = last + timedelta(1) if last else date.min
    plans = standing_plans(workspace, since, today - timedelta(DAYS_FOR_DELIVERIES + 1))
    driven = (day for day, run in plans if row_in(run, DAYS)["vehicles_used"])
    if (day := next(driven, None)) and day not in reconciled_days(workspace):
        remedy = "Check the export to inputs/deliveries/."
        yield Check("deliveries", False, f"{said} The plan of {day} has none. {remedy}")
    else:
        yield Check("deliveries", True, said)


def _latest(tables: Iterable[pa.Table], column: str, until: date) -> Any:
    """A mistyped year must not hide that nothing arrives."""
    values = (value for rows in tables for value in rows[column].unique().to_pylist())
    return max((value for value in values if value and value <= until), default=None)
