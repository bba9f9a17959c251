"""Compiles the kernels, or loads them from the disk cache, before any clock starts.

Numba compiles on one core. So a command can have the search, which is two thirds of the work,
compiled into the cache by a second process, which runs this module.
"""

import atexit
import gc
import os
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from datetime import date
from functools import cache
from pathlib import Path
from threading import Thread

import numpy as np
from filelock import BaseFileLock, FileLock
from numba.core import event

from models.day import Day, Depot, Order, Station, Travel, Vehicle
from models.garbage import without_collecting
from models.jit import needs_caching
from models.options import SolveOptions, usable_cores
from models.rules.evaluator import Evaluation
from models.rules.problem import Problem
from models.solvers.bound.generation import ColumnGeneration
from models.solvers.budget import Budget
from models.solvers.proof.enumeration import all_routes
from models.solvers.queueing.scheduler import estimate
from models.solvers.queueing.turns import QueuedDuty
from models.solvers.search.annealing import anneal
from models.solvers.search.driver import Search
from models.solvers.search.instance import instance_of
from models.steps import current_runner

# Every day has the same types, so the smallest one compiles the kernels for all.
_ONE_STOP_DAY = Day(
    delivery_date=date.min,
    depots=[Depot("depot")],
    stations=[Station("station")],
    vehicles=[Vehicle("truck", (1,), fixed_cost=1)],
    orders=[Order("station", "fuel", 1)],
    travel=Travel(["depot", "station"], np.ones((2, 2))),
)
_HEARTBEAT_SECONDS = 0.5
# After this, a process that holds the lock is taken to be suspended.
_LOCK_TIMEOUT_SECONDS = 300
_second_process: subprocess.Popen[bytes] | None = None


def start_compiling(options: SolveOptions) -> None:
    """Returns at once. If the second process fails, `compile_kernels` does its work too."""
    global _second_process
    if options.method != "best" or _second_process or usable_cores() < 2:
        return
    if _is_compiled() or not needs_caching(anneal):
        return
    # The lock raises if another process is already at work.
    with suppress(OSError, NotImplementedError), _search_lock(timeout_seconds=0):
        _second_process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        atexit.register(_stop_second_process)


def compile_kernels(*, may_leave_search: bool = False) -> None:
    """A caller with other work to do can leave the search to the second process, and call again."""
    if _is_compiled():
        return
    problem = Problem.of(_ONE_STOP_DAY)
    instance, duty = instance_of(problem), problem.duty(0, [0])
    if needs_caching(anneal):
        _announce()
    with event.install_listener("numba:compile", _Announcer()), without_collecting():
        all_routes(problem, instance, Budget())
        ColumnGeneration(problem, instance, [duty]).raise_bound(Budget(iterations=1))
        if may_leave_search and needs_caching(anneal):
            return
        _compile_search()
    _stop_second_process()


def compile_queues() -> None:
    """Apart from the rest, since only a day with loading bays needs them."""
    problem = Problem.of(_ONE_STOP_DAY)
    estimate({}, [QueuedDuty(Evaluation(problem, problem.duty(0, [0])))], tries=0)


def _is_compiled() -> bool:
    """The search comes last. With NUMBA_DISABLE_JIT it is a plain function."""
    return bool(getattr(anneal, "signatures", True))


def _compile_search() -> None:
    """Waits for a process that is compiling it, and then loads what that one wrote."""
    problem = Problem.of(_ONE_STOP_DAY)
    with ExitStack() as held:
        if needs_caching(anneal):
            # The lock only saves work, so a folder that cannot be locked is no fault.
            with suppress(OSError, NotImplementedError):
                held.enter_context(_search_lock(_LOCK_TIMEOUT_SECONDS))
        Search(problem, instance_of(problem), SolveOptions(cores=1)).construct(Budget())


def _search_lock(timeout_seconds: float) -> BaseFileLock:
    folder = anneal.stats.cache_path  # type: ignore[attr-defined]
    return FileLock(Path(folder, "anneal.lock"), timeout=timeout_seconds)


def _stop_second_process() -> None:
    if _second_process:
        with _second_process:
            _second_process.kill()


def _exit_with_parent() -> None:
    """A write fails once nobody holds the pipe's other end, even if the parent was killed.

    A blocking read would be simpler, but on Windows it can hang the loading of a library.
    """
    with suppress(OSError):
        while os.write(sys.stdout.fileno(), b"."):
            time.sleep(_HEARTBEAT_SECONDS)
    os._exit(1)


@cache
def _announce() -> None:
    current_runner().announce("Compiling the search. This happens once, and takes up to a minute.")


class _Announcer(event.Listener):
    def on_start(self, _: event.Event) -> None:
        _announce()

    def on_end(self, _: event.Event) -> None:
        pass


if __name__ == "__main__":
    Thread(target=_exit_with_parent, daemon=True).start()
    gc.disable()
    _compile_search()
    # The cache is written; tearing the interpreter down would keep the parent waiting.
    os._exit(0)
