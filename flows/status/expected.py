"""When a day's plan is due, and whether the day needs one."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

import pyarrow as pa

from connectors.files.peeking import latest_files, tables_in
from connectors.holidays import holidays_around
from connectors.settings import Settings
from connectors.storage.run_folders import current_plan
from connectors.workspace import Workspace
from data_contracts.inputs import ORDERS, SHIFTS, TANKS, VEHICLES
from data_contracts.records import DayInputs
from data_contracts.rows.shifts import Roster
from data_contracts.rows.sources import rows_of
from flows.orchestration.environment import set_prefect_defaults
from models.weekdays import is_working_day, with_short_days
from models.worked_shifts import worked_shifts

# For a run's start-up, checks and publishing.
SLACK = timedelta(minutes=15)
WEEKS_COMPARED = 3
_ONCE_A_DAY = re.compile(r"(\d+) (\d+) \* \* (?:\*|([A-Za-z,-]+))")


def scheduled_start(settings: Settings, day: date) -> datetime | None:
    """Of the first run that plans the day, which starts on its eve."""
    eve = day - timedelta(1)
    # Prefect takes seconds to import, so a time of day with named weekdays is read here.
    if usual := _ONCE_A_DAY.fullmatch(settings.schedule.cron):
        with suppress(ValueError):
            start = datetime.combine(eve, time(int(usual[2]), int(usual[1])), settings.zone)
            return start if is_working_day(with_short_days(usual[3] or ""), eve, ()) else None
    set_prefect_defaults(quiet=True)
    from flows.orchestration.cron import next_start

    start = next_start(settings, datetime.combine(eve, time.min, settings.zone))
    return start if start.date() == eve else None


def due_at(settings: Settings, day: date) -> datetime:
    """A day that no run is scheduled for is due when it begins."""
    if (start := scheduled_start(settings, day)) is None:
        return datetime.combine(day, time.min, settings.zone)
    wait, limit = settings.schedule.wait_for_orders_minutes, settings.schedule.time_limit_seconds
    return start + timedelta(minutes=wait, seconds=limit) + SLACK


def why_idle(workspace: Workspace, day: date) -> str | None:
    """Why the day needs no plan. Orders that are missing on a usual working day are no reason."""
    orders = tables_in(workspace, ORDERS, latest_files(workspace, ORDERS, named=day))
    if any(day in rows["delivery_date"].unique().to_pylist() for rows in orders):
        return None
    holidays = holidays_around(day, workspace.settings.holidays)
    if is_fleet_off(workspace, day, holidays):
        return "no truck works"
    if scheduled_start(workspace.settings, day) is None:
        return "the schedule leaves it out"
    if latest_files(workspace, TANKS):
        return None
    if day in holidays:
        return "it is a holiday"
    earlier = (day - timedelta(weeks=weeks + 1) for weeks in range(WEEKS_COMPARED))
    if sum(bool(current_plan(workspace.root, each)) for each in earlier) * 2 < WEEKS_COMPARED:
        return f"{day:%A}s seldom have any"
    return None


def is_fleet_off(workspace: Workspace, day: date, holidays: frozenset[date]) -> bool:
    tables = {
        table.name: pa.concat_tables(parts)
        for table in (VEHICLES, SHIFTS)
        if (parts := list(tables_in(workspace, table, latest_files(workspace, table, named=day))))
    }
    inputs = DayInputs(
        delivery_date=day, tables=tables, source_litres=0, history=pa.table({}), holidays=holidays
    )
    roster = Roster(inputs, rows_of(inputs.vehicles))
    works, *worked = (any(worked_shifts(roster.fleet_on(day - timedelta(n)))) for n in range(8))
    # A fleet that cannot be read, or a roster that has run out, is no day off.
    return not works and any(worked) and not roster.end_row()["ended"]
