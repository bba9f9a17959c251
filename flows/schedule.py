"""Which day a scheduled run plans, and its wait for orders that are late."""

import time
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from connectors.warehouse.day_inputs import read_day_inputs
from connectors.workspace import Workspace
from data_contracts.records import NO_ORDERS, DayInputs
from data_contracts.rows.sources import is_board_file
from flows.day_run import pull
from flows.replanning import ReplanRequest
from flows.status.expected import is_fleet_off
from models.errors import InputRefused, TransientFailure
from models.steps import Runner, current_runner, task, using

POLL_SECONDS = 30


def day_after(moment: datetime, timezone: str) -> date:
    """Counted on the calendar, since 24 hours is not a day when the clocks change."""
    return moment.astimezone(ZoneInfo(timezone)).date() + timedelta(days=1)


def default_day(moment: datetime, timezone: str, request: ReplanRequest | None) -> date:
    """Tomorrow, or for a replan the day whose clock shows `request.at` today."""
    tomorrow = day_after(moment, timezone)
    return tomorrow - timedelta(1 + request.days_later) if request else tomorrow


def is_too_late(scheduled: datetime, now: datetime, timezone: str) -> bool:
    """The day after `scheduled` is over, as for a run that fell due while no server was running."""
    return day_after(scheduled, timezone) < now.astimezone(ZoneInfo(timezone)).date()


@task("wait for orders")
def wait_for_orders(workspace: Workspace, delivery_date: date, due: datetime) -> bool:
    """True once the day has orders. Raises InputRefused if it has none when they are due.

    A day with tanks is then planned all the same, and waits only if recent days had orders.
    False is for a holiday, or a day on which no truck works, that has nothing to plan by then.
    """
    local_due = due.astimezone(workspace.settings.zone)
    missing = f"{NO_ORDERS} {delivery_date}"
    has_announced = False
    while not _is_ready(workspace, delivery_date, due):
        seconds_left = (due - datetime.now(UTC)).total_seconds()
        if seconds_left <= 0:
            if _is_day_off(workspace, delivery_date):
                return False
            raise InputRefused(
                f"{missing}, and they were due by {local_due:%Y-%m-%d %H:%M %Z}. "
                f"When they arrive, run `fuelroute plan --date {delivery_date}`."
            )
        if not has_announced:
            current_runner().announce(f"{missing} yet. Waiting until {local_due:%H:%M %Z}.")
            has_announced = True
        time.sleep(min(POLL_SECONDS, seconds_left))
    return True


def _is_day_off(workspace: Workspace, delivery_date: date) -> bool:
    inputs = _inputs(workspace, delivery_date)
    return not inputs.has_work and (
        delivery_date in inputs.holidays or is_fleet_off(workspace, delivery_date, inputs.holidays)
    )


def _inputs(workspace: Workspace, delivery_date: date) -> DayInputs:
    # A plain call, so that each look is not a task of its own.
    with using(Runner()):
        load = pull(workspace, delivery_date, delivery_date)
    return read_day_inputs(workspace, load, delivery_date)


def _is_ready(workspace: Workspace, delivery_date: date, due: datetime) -> bool:
    try:
        inputs = _inputs(workspace, delivery_date)
        is_worth_waiting = inputs.history.num_rows and datetime.now(UTC) < due
        # A rush order on the board is no sign that the day's other orders have come.
        has_orders = not all(map(is_board_file, inputs.orders["source_file"].to_pylist()))
        return has_orders or bool(inputs.tanks.num_rows and not is_worth_waiting)
    except TransientFailure:
        # A database that is down, or a file half copied, may be sound before the orders are due.
        if datetime.now(UTC) >= due:
            raise
        return False
