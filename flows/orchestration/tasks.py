"""Makes each call of a `@task` function a Prefect task run, linked to those that feed it."""

import logging
import weakref
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import cache, wraps
from typing import Any, cast

from prefect import Task, get_run_logger, runtime
from prefect.cache_policies import NO_CACHE
from prefect.states import State

from flows.outcome import DayLine, Watcher, current_watcher
from models.errors import TransientFailure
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
        self._sources: dict[int, Handle] = {}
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
        # The handle is kept empty, and only while the result lives, so a backfill does not grow.
        result, handle.value = handle.value, None
        if is_dataclass(identity := _identity(result)):
            self._sources[id(identity)] = handle
            weakref.finalize(identity, self._sources.pop, id(identity), None)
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
        return Handle(value), self._sources.get(id(_identity(value)))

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


def _identity(value: Any) -> object:
    """The part of a result that is still there when the next task is given it in another object.

    A `Problem` has the day that was measured, and a `Plan` ends with the row of its last phase.
    """
    phases = getattr(value, "phases", None)
    return phases[-1] if phases else getattr(value, "day", value)


def _without_traceback_of_ctrl_c(record: logging.LogRecord) -> bool:
    if record.exc_info and not isinstance(record.exc_info[1], Exception):
        record.exc_info = None
    return True


def _is_news(record: logging.LogRecord) -> bool:
    """A line for each of our tasks that ends well would push the run's story off the screen."""
    is_ours = isinstance(current_runner(), PrefectRunner)
    return not (is_ours and record.getMessage() == "Finished in state Completed()")
