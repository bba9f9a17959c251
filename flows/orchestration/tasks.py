"""Makes each call of a `@task` function a Prefect task run, linked to those that feed it."""

import logging
from collections.abc import Callable, Hashable
from functools import cache, wraps
from typing import Any, cast

from prefect import Task, get_run_logger, runtime
from prefect.cache_policies import NO_CACHE
from prefect.states import State

from connectors.warehouse.load import WarehouseLoad
from flows.outcome import DayLine, DayOutcome, Watcher, current_watcher
from flows.snapshot import Proposal, ReadDay, Snapshot
from models.day import Day
from models.errors import TransientFailure
from models.plan import Plan
from models.rules.problem import Problem
from models.solvers.best import SearchState
from models.solvers.fja.method import FjaSolution, FjaState
from models.solvers.result import PhaseLog, SolverResult
from models.steps import Result, current_runner, using

RETRY_DELAYS_SECONDS = [5.0, 30.0]


def prefect_task(function: Callable[..., Any], name: str, **options: Any) -> Task:
    """Its result is neither cached nor stored."""
    options |= {"cache_policy": NO_CACHE, "persist_result": False}
    return Task(function, name=name, task_run_name=name, **options)


class Handle:
    """Hides a value from Prefect, which would walk through a large day or could show a secret.

    Prefect links a task run to another when it is given the handle that the other returned.
    """

    def __init__(self, value: Any) -> None:
        self.value = value


class PrefectRunner(Watcher):
    """The watcher that was in use, such as the terminal's, still sees each attempt at a task.

    `lines` has each day of a backfill that has finished.
    """

    def __init__(self) -> None:
        self.watcher = current_watcher()
        self.lines: list[DayLine] = []
        self._makers: dict[Hashable, Handle] = {}
        logging.getLogger("prefect.flow_runs").addFilter(_without_traceback_of_ctrl_c)
        logging.getLogger("prefect.task_runs").addFilter(_is_news)

    def run(self, name: str, function: Callable[..., Result], *args: Any) -> Result:
        task = prefect_task(
            _on_handles(function),
            name,
            retries=len(RETRY_DELAYS_SECONDS),
            retry_delay_seconds=RETRY_DELAYS_SECONDS,
            retry_condition_fn=self._may_pass_on_a_retry,
        )
        with using(self):
            handle = task(*map(self._input, args))
        # The handle is kept empty, so that a backfill does not hold on to every day.
        result, handle.value = handle.value, None
        if label := label_of(result):
            self._makers[label] = handle
        return result

    def announce(self, message: str) -> None:
        self.record(message)
        self.watcher.announce(message)

    def record(self, sentence: str) -> None:
        get_run_logger().info("%s", sentence)

    def day_finished(self, line: DayLine) -> None:
        self.lines.append(line)
        self.record(f"{line.delivery_date}: {line.status}. {line.note}".rstrip())
        self.watcher.day_finished(line)

    def _input(self, value: object) -> tuple[Handle, Handle | None]:
        return Handle(value), self._makers.get(label_of(value))

    def _may_pass_on_a_retry(self, task: Any, task_run: Any, state: State) -> bool:
        failure = state.data
        if isinstance(failure, TransientFailure):
            self.announce(f"Trying {task.name} again shortly: {' '.join(failure.messages)}")
        return isinstance(failure, TransientFailure)


@cache
def _on_handles(function: Callable[..., Any]) -> Callable[..., Handle]:
    """The function with the same name, description and parameters, on handles."""

    @wraps(function)
    def call(*inputs: tuple[Handle, Handle | None]) -> Handle:
        watcher = cast(PrefectRunner, current_runner()).watcher
        values = (handle.value for handle, _ in inputs)
        return Handle(watcher.run(runtime.task_run.name, function, *values))

    return call


def label_of(value: object) -> Hashable:
    """Which result a value is or was made from. Copies agree, even those from another process.

    A task is linked to the last one whose result has the label of one of its arguments.
    """
    match value:
        case WarehouseLoad():
            return value
        case Snapshot(day=day) | Problem(day=day) | (Day() as day):
            return Day, day.delivery_date
        case ReadDay(run=run):
            return type(value).__name__, run.delivery_date
        case Proposal(plan=plan):
            return label_of(plan)
        case DayOutcome(delivery_date=delivery_date):
            return DayOutcome, delivery_date
        case FjaState(log=log) | SearchState(log=log):
            return label_of(log)
        case PhaseLog() | FjaSolution() | SolverResult() | Plan() if value.phases:
            # A solver's work ends with the row of the phase that made it.
            return value.phases[-1].phase, value.phases[-1].seconds
    return None


def _without_traceback_of_ctrl_c(record: logging.LogRecord) -> bool:
    if record.exc_info and not isinstance(record.exc_info[1], Exception):
        record.exc_info = None
    return True


def _is_news(record: logging.LogRecord) -> bool:
    """A line for each of our tasks that ends well would push the run's story off the screen."""
    is_ours = isinstance(current_runner(), PrefectRunner)
    return not (is_ours and record.getMessage() == "Finished in state Completed()")
