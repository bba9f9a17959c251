"""A backfill from its one pull to its last day."""

import os
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from datetime import date

from connectors.publishing.reading import published_dates
from connectors.publishing.run import Run
from connectors.workspace import Workspace
from flows.backfill.local_workers import LocalWorkers
from flows.backfill.pipeline import outcomes_of
from flows.backfill.request import Backfill
from flows.backfill.workers import Workers
from flows.day_run import DayRun
from flows.outcome import DayLine, Outcome
from flows.pulling import pull_sources
from flows.watcher import Watcher
from models.errors import OutsideFailure
from models.options import SolveOptions
from models.solve import prepare_solver
from models.steps import Result, Steps

# A full disk or a dead router fails every day alike, and each failure can take minutes.
MAX_FAILURES_IN_A_ROW = 5


def run_backfill(
    workspace: Workspace,
    request: Backfill,
    options: SolveOptions,
    steps: Steps,
    on_day: Callable[[DayLine], None],
) -> list[DayLine]:
    """Calls `on_day` as each day ends, in whatever order they do."""
    lines: list[DayLine] = []
    with closing(_outcomes(workspace, request, replace(options, cores=1), steps)) as outcomes:
        for outcome in outcomes:
            lines.append(DayLine.of(outcome))
            on_day(lines[-1])
            statuses = [line.status for line in lines[-MAX_FAILURES_IN_A_ROW:]]
            if statuses == ["failed"] * MAX_FAILURES_IN_A_ROW:
                raise OutsideFailure(
                    f"The backfill stopped, as {MAX_FAILURES_IN_A_ROW} days in a row failed. "
                    "Mend the cause, and run it again to resume.",
                    *outcome.faults,
                )
    return lines


def _outcomes(
    workspace: Workspace, request: Backfill, options: SolveOptions, steps: Steps
) -> Generator[Outcome, None, None]:
    first, last, scenario = request.first_date, request.last_date, request.scenario
    load = steps.run("pull", lambda: pull_sources(workspace, first, last, request.vehicles_file))
    published = set() if request.replan else published_dates(workspace, scenario)
    yield from (Outcome(day, "already published") for day in request.dates if day in published)
    dates = [day for day in request.dates if day not in published]
    if not dates:
        return

    def run_of(day: date) -> DayRun:
        settings = workspace.settings
        run = Run(
            delivery_date=day, load=load, options=options, settings=settings, scenario=scenario
        )
        return DayRun(workspace, run, _DatedSteps(steps, day), pages=request.reports)

    workers = _start_workers(request, len(dates), options, steps)
    yield from outcomes_of(map(run_of, dates), options, workers, replan=request.replan)


def _start_workers(request: Backfill, days: int, options: SolveOptions, steps: Steps) -> Workers:
    if request.dask_address is None:
        # Compiled once here, and not by every worker at the same time.
        prepare_solver(options, steps)
        return LocalWorkers(min(request.workers or _cores(), days))
    try:
        from flows.backfill.dask_workers import DaskWorkers, PrefectDaskWorkers

        kind = DaskWorkers if isinstance(steps, Watcher) else PrefectDaskWorkers
        return kind(request.dask_address, request.workers)
    except ImportError:
        raise OutsideFailure(
            "--dask needs fuelroute's dask extra. Install it with [dask]."
        ) from None


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _DatedSteps(Steps):
    """Tells one day's steps from another's."""

    def __init__(self, steps: Steps, day: date) -> None:
        self.steps, self.day = steps, day

    def run(self, name: str, work: Callable[[], Result]) -> Result:
        return self.steps.run(f"{name} {self.day}", work)

    def announce(self, message: str) -> None:
        self.steps.announce(message)
