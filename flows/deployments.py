"""The Prefect flows. Their parameters are plain data, so the API and the UI can set them."""

from datetime import UTC, date, datetime, timedelta
from operator import attrgetter
from pathlib import Path
from typing import Annotated, Any

from prefect import flow
from prefect.runtime import deployment, flow_run
from prefect.states import State
from pydantic import Field

from connectors.workspace import Workspace
from flows.backfill.request import Backfill
from flows.backfill.run import run_backfill
from flows.daily import plan_day
from flows.failures import explained
from flows.orchestration.endings import (
    emit_published,
    ending_of_backfill,
    ending_of_day,
    ending_of_missed_day,
    ending_of_reconciliation,
    failed,
)
from flows.orchestration.notifications import notify, notify_of_ending
from flows.orchestration.tasks import PrefectRunner
from flows.reconciling.outcome import Dates
from flows.replanning import CLOCK, ReplanRequest
from flows.schedule import default_day, is_too_late
from flows.upkeep import reconcile_and_mirror
from models.errors import FuelrouteError
from models.options import SolveOptions
from models.plan import Method
from models.steps import using

# Prefect's API and UI refuse a value outside these bounds before a run is made.
Seconds = Annotated[float, Field(**SolveOptions.BOUNDS["time_limit_seconds"])]
Iterations = Annotated[int, Field(**SolveOptions.BOUNDS["iterations"])]
Seed = Annotated[int, Field(**SolveOptions.BOUNDS["seed"])]
Clock = Annotated[str, Field(pattern=CLOCK)]
WorkerCount = Annotated[int, Field(**Backfill.BOUNDS["workers"])]

_AS_A_FLOW: dict[str, Any] = {
    "persist_result": False,
    "on_failure": [notify_of_ending],
    "on_crashed": [notify_of_ending],
}


def _name_of_daily_run() -> str:
    given = flow_run.parameters
    day, at = given["delivery_date"], given["at"]
    try:
        timezone = Workspace.open(given["workspace"]).settings.timezone
        day = day or default_day(flow_run.scheduled_start_time, timezone, ReplanRequest.of(at, ()))
    except (FuelrouteError, OSError):
        day = day or "no date"  # The run itself says what is wrong.
    return f"{day} at {at}" if at else str(day)


def _name_of_backfill() -> str:
    given = flow_run.parameters
    span = f"{given['first_date']} to {given['last_date']}"
    return f"{span}, scenario {given['scenario']}" if given["scenario"] else span


def _name_of_reconciliation() -> str:
    given = flow_run.parameters
    first, last = (given["delivery_date"] or given[end] for end in ("first_date", "last_date"))
    return f"{first} to {last}" if first != last else str(first or "days that need it")


@flow(name="daily-plan", flow_run_name=_name_of_daily_run, **_AS_A_FLOW)
def daily_plan(
    workspace: str,
    delivery_date: date | None = None,
    method: Method = SolveOptions.method,
    time_limit_seconds: Seconds | None = None,
    iterations: Iterations | None = None,
    seed: Seed = SolveOptions.seed,
    allow_partial: bool | None = None,
    at: Clock | None = None,
    without: list[str] | None = None,
    late: list[str] | None = None,
) -> Any:
    """Pull, check, solve and publish one day.

    Args:
        workspace: The folder that holds fuelroute.toml.
        delivery_date: Default: the day after the run's scheduled time, once it has orders. With
            `at`, the day of the scheduled time.
        time_limit_seconds: Default: as in the settings, under [schedule].
        allow_partial: Default: as in the settings, under [schedule].
        at: Replan at this local time, as in 09:00, around the trips that have begun.
        without: Trucks that are out of service from `at`, as in "Rigid #2".
        late: Trucks that are minutes behind their published times at `at`, as in "Rigid #2=45".
    """
    try:
        opened = Workspace.open(workspace)
        schedule, scheduled = opened.settings.schedule, flow_run.scheduled_start_time
        options = SolveOptions.among(
            locals(),
            time_limit_seconds=schedule.time_limit_seconds,
            allow_partial=schedule.allow_partial,
        )
        due = scheduled + timedelta(minutes=schedule.wait_for_orders_minutes)
        request = ReplanRequest.of(at, without, late)
        timezone = opened.settings.timezone
        day = delivery_date or default_day(scheduled, timezone, request)
        if not delivery_date and is_too_late(scheduled, datetime.now(UTC), timezone):
            return ending_of_missed_day(opened, day)
        is_unattended = not (delivery_date or request)
        with using(PrefectRunner()):
            outcome = plan_day(
                opened,
                day,
                options,
                orders_due=due if is_unattended else None,
                fell_due=scheduled if is_unattended or deployment.id else None,
                request=request,
            )
    except (FuelrouteError, OSError) as error:
        return failed(explained(error))
    return ending_of_day(opened, outcome)


@flow(name="backfill", flow_run_name=_name_of_backfill, **_AS_A_FLOW)
def backfill(
    workspace: str,
    first_date: date,
    last_date: date,
    workers: WorkerCount | None = None,
    dask_address: str | None = None,
    replan: bool = False,
    scenario: str | None = None,
    vehicles_file: Path | None = None,
    reports: bool = False,
    method: Method = SolveOptions.method,
    time_limit_seconds: Seconds = SolveOptions.time_limit_seconds,
    iterations: Iterations | None = None,
    seed: Seed = SolveOptions.seed,
    allow_partial: bool = False,
) -> State:
    """Plan many days in parallel, both ends included. Running it again resumes."""
    options = SolveOptions.among(locals())
    runner, mirror_faults = PrefectRunner(), None
    try:
        opened = Workspace.open(workspace)
        vehicles_file = vehicles_file and opened.root / vehicles_file
        request = Backfill.among(locals())
        with using(runner):
            mirror_faults = run_backfill(opened, request, options, through_prefect=True)
    except (FuelrouteError, OSError) as error:
        return failed(explained(error))
    finally:
        # Only now, so that whoever an event starts finds the day in the mirror too.
        for line in sorted(runner.lines, key=attrgetter("delivery_date")):
            if line.run_id and scenario is None:
                emit_published(opened, line, is_mirrored=mirror_faults == ())
        if stale_files := [file for line in runner.lines for file in line.stale_files]:
            notify(workspace, "plans are published, but open files show old ones.", stale_files)
    return ending_of_backfill(opened, runner.lines, mirror_faults)


@flow(name="reconcile", flow_run_name=_name_of_reconciliation, **_AS_A_FLOW)
def reconcile(
    workspace: str,
    delivery_date: date | None = None,
    first_date: date | None = None,
    last_date: date | None = None,
) -> Any:
    """Publish deliveries and loadings against the plans. With no dates, every day that needs it.

    Args:
        workspace: The folder that holds fuelroute.toml.
        delivery_date: Only this day.
        first_date: With `last_date`, every day from one to the other, both included.
    """
    try:
        opened = Workspace.open(workspace)
        dates = Dates.asked(delivery_date, first_date, last_date)
        with using(PrefectRunner()):
            reconciliation = reconcile_and_mirror(opened, dates)
    except (FuelrouteError, OSError) as error:
        return failed(explained(error))
    return ending_of_reconciliation(opened, reconciliation)
