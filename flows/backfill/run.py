"""A backfill: one pull, then each day prepared here, solved by a worker and published here."""

from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from contextvars import copy_context
from dataclasses import replace
from datetime import date
from functools import partial
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from connectors.display.messages import messages_for_display
from connectors.publishing.reading import decided_days
from connectors.publishing.run import EVER, Run, Superseded
from connectors.report.writing import has_report
from connectors.warehouse.load import WarehouseLoad
from connectors.workspace import Workspace
from flows.backfill.local_workers import LocalWorkers
from flows.backfill.request import Backfill
from flows.daily import refuse, report
from flows.day_run import pull, read_day
from flows.failures import messages_of
from flows.operations import new_run, prepare, propose, publish
from flows.outcome import DayLine, DayOutcome, current_watcher
from flows.reconciling.outcome import Dates
from flows.reconciling.run import reconcile_after_planning, truck_names
from flows.snapshot import Proposal, Snapshot
from flows.upkeep import mirror_faults
from models.errors import InputRefused, OutsideFailure
from models.options import SolveOptions, usable_cores
from models.solve import prepare_solver
from models.steps import Result, Runner, current_runner, using

if TYPE_CHECKING:
    from flows.backfill.dask_workers import DaskWorkers

# A full disk or a router that is down fails every day alike, and each failure can take minutes.
MAX_FAILURES_IN_A_ROW = 5
# Days prepared ahead keep the workers busy; their limit bounds the memory used.
DAYS_AHEAD = 2
MOST_ANNOUNCED = 10


def run_backfill(
    workspace: Workspace, request: Backfill, options: SolveOptions, *, through_prefect: bool
) -> tuple[str, ...]:
    """The current watcher is told as each day ends, in whatever order they do.

    The mirror is updated once, at the end. Returns why that failed, if it did.
    """
    failures_in_a_row = 0
    load = pull(workspace, request.first_date, request.last_date, request.vehicles_file)
    outcomes = _outcomes(workspace, load, request, replace(options, cores=1), through_prefect)
    with closing(outcomes):
        for outcome in outcomes:
            current_watcher().day_finished(DayLine.of(outcome))
            failures_in_a_row = failures_in_a_row + 1 if outcome.status == "failed" else 0
            if failures_in_a_row == MAX_FAILURES_IN_A_ROW:
                raise OutsideFailure(
                    f"The backfill stopped, as {MAX_FAILURES_IN_A_ROW} days in a row failed. "
                    "Mend the cause, and run it again to resume.",
                    *outcome.faults,
                )
    if request.scenario is None:
        _reconcile(workspace, load, Dates(request.first_date, request.last_date))
    return mirror_faults(workspace)


def _reconcile(workspace: Workspace, load: WarehouseLoad, planned: Dates) -> None:
    """A backfill has no warnings of its own, so they are announced, and only the first few."""
    if not (warnings := reconcile_after_planning(workspace, load, planned)):
        return
    units, names = workspace.settings.units, truck_names(workspace, load)
    for warning in messages_for_display(warnings[:MOST_ANNOUNCED], units, names):
        current_runner().announce(warning)
    if (more := len(warnings) - MOST_ANNOUNCED) > 0:
        current_runner().announce(f'and {more:,} more: fuelroute sql "from discrepancies"')


def _outcomes(
    workspace: Workspace,
    load: WarehouseLoad,
    request: Backfill,
    options: SolveOptions,
    through_prefect: bool,
) -> Generator[DayOutcome, None, None]:
    """Only the calling thread touches the workspace. The others each wait for a worker."""
    decided = {} if request.replan else decided_days(workspace, request.scenario)
    yield from (DayOutcome.left_alone(d, decided[d].outcome) for d in request.dates if d in decided)
    dates = [day for day in request.dates if day not in decided]
    # A daily run may plan a day after the backfill has begun, and from newer orders.
    kept_after = None if request.replan else EVER
    guarded = partial(_guarded, workspace, request)
    if not dates:
        return
    workers = _start_workers(request, options, len(dates), through_prefect)
    solving: dict[Future[Proposal], Snapshot] = {}
    # The workers close first, which ends the threads that wait for them.
    with ThreadPoolExecutor(workers.count) as threads, closing(workers):
        while dates or solving:
            is_awaited = any(map(_bears_on_later_days, solving.values()))
            can_prepare = dates and not is_awaited and len(solving) < workers.count + DAYS_AHEAD
            if can_prepare:
                run = new_run(workspace, dates.pop(0), options, request.scenario, kept_after)
                loaded = guarded(run, partial(_load, workspace, load, run))
                if isinstance(loaded, DayOutcome):
                    yield loaded
                else:
                    with using(_DatedRunner(run.delivery_date)):
                        context = copy_context()
                    job = partial(propose, loaded, options, workers.solve)
                    solving[threads.submit(context.run, job)] = loaded
            for solved in wait(solving, 0 if can_prepare else None, FIRST_COMPLETED).done:
                run = solving.pop(solved).run
                yield guarded(run, partial(_publish, workspace, request, solved))


def _bears_on_later_days(snapshot: Snapshot) -> bool:
    """Whether later days' stocks, carried orders, times or drivers' hours need its plan."""
    run, settings = snapshot.run, snapshot.run.settings
    is_followed = snapshot.tank_orders or settings.carry_over_orders or settings.learn_times
    return not run.scenario and bool(is_followed or snapshot.names_drivers)


def _start_workers(
    request: Backfill, options: SolveOptions, day_count: int, through_prefect: bool
) -> "LocalWorkers | DaskWorkers":
    if request.dask_address is None:
        # Compiled once here, and not by every worker at the same time.
        prepare_solver(options)
        return LocalWorkers(min(request.workers or usable_cores(), day_count))
    if find_spec("prefect_dask") is None:
        raise OutsideFailure(
            "`dask_address` needs the dask extra. Install fuelroute again with [dask]."
        )
    from flows.backfill.dask_workers import DaskWorkers, PrefectDaskWorkers

    kind = PrefectDaskWorkers if through_prefect else DaskWorkers
    return kind(request.dask_address, request.workers)


def _load(workspace: Workspace, load: WarehouseLoad, run: Run) -> Snapshot | DayOutcome:
    read = read_day(workspace, load, run)
    if not read.inputs.has_work:
        return DayOutcome(run.delivery_date, "no orders")
    return prepare(workspace, load, read, looks_ahead=False)


def _publish(workspace: Workspace, request: Backfill, solved: Future[Proposal]) -> DayOutcome:
    published = publish(workspace, solved.result(), replacing="any")
    # A report that is already there would go on showing the plan that was replaced.
    is_outdated = request.scenario is None and has_report(workspace, published.delivery_date)
    return report(workspace, published) if request.reports or is_outdated else published


def _guarded(
    workspace: Workspace, request: Backfill, run: Run, stage: Callable[[], Result]
) -> Result | DayOutcome:
    """Whatever goes wrong with one day is that day's outcome."""
    with using(_DatedRunner(run.delivery_date)):
        try:
            return stage()
        except Superseded as newer:
            return DayOutcome.left_alone(run.delivery_date, newer.decision.outcome)
        except InputRefused as refusal:
            return refuse(workspace, run, refusal, writes_page=request.reports)
        except Exception as error:
            return DayOutcome(run.delivery_date, "failed", faults=messages_of(error))


class _DatedRunner(Runner):
    """Adds the date to the names of a day's tasks."""

    def __init__(self, day: date) -> None:
        self.runner, self.day = current_runner(), day

    def run(self, name: str, function: Callable[..., Result], *args: Any) -> Result:
        return self.runner.run(f"{name} {self.day}", function, *args)

    def announce(self, message: str) -> None:
        self.runner.announce(message)
