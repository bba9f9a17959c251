import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import psutil
import pytest
from filelock import FileLock

from models.options import SolveOptions
from models.solvers import compilation

COMMAND = """
from models.options import SolveOptions
from models.solvers import compilation

compilation.usable_cores = lambda: 2
compilation.start_compiling(SolveOptions())
print(flush=True)
input()
"""


@contextmanager
def command_with_a_cold_cache(folder):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)}
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", COMMAND], env=environment, **pipes) as command:
        command.stdout.readline()
        yield command


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_the_second_process_ends_with_the_command(tmp_path, ending):
    with command_with_a_cold_cache(tmp_path) as command:
        [second] = psutil.Process(command.pid).children()
        command.send_signal(ending)
    second.wait(timeout=120)
    # Left to itself, it would have written the search.
    assert not list(tmp_path.rglob("*.nbc"))


@pytest.fixture
def started(monkeypatch, tmp_path):
    """The processes that are started, idle ones here, with two cores and a cold cache."""
    processes, popen = [], subprocess.Popen

    def start_an_idle_one(*_, **__):
        processes.append(popen([sys.executable, "-c", ""]))
        processes[-1].wait()
        return processes[-1]

    monkeypatch.setattr(subprocess, "Popen", start_an_idle_one)
    monkeypatch.setattr(compilation, "_second_process", None)
    monkeypatch.setattr(compilation, "_is_compiled", lambda: False)
    monkeypatch.setattr(compilation, "usable_cores", lambda: 2)
    monkeypatch.setattr(compilation.anneal._cache, "_cache_path", str(tmp_path))
    return processes


def test_a_cold_cache_starts_one_process(started):
    compilation.start_compiling(SolveOptions())
    compilation.start_compiling(SolveOptions())
    assert len(started) == 1


def test_the_papers_method_starts_none(started):
    compilation.start_compiling(SolveOptions(method="fja"))
    assert not started


@pytest.mark.parametrize(("name", "answer"), [("usable_cores", 1), ("needs_caching", False)])
def test_one_core_or_a_warm_cache_starts_none(started, monkeypatch, name, answer):
    monkeypatch.setattr(compilation, name, lambda *_: answer)
    compilation.start_compiling(SolveOptions())
    assert not started


def test_none_is_started_while_another_run_compiles(started, tmp_path):
    with FileLock(tmp_path / "anneal.lock"):
        compilation.start_compiling(SolveOptions())
    assert not started


def test_a_search_that_is_not_cached_can_be_left_for_a_later_call(started, monkeypatch):
    searches = []
    monkeypatch.setattr(compilation, "_compile_search", lambda: searches.append("compiled"))
    compilation.compile_kernels(may_leave_search=True)
    assert not searches
    compilation.compile_kernels()
    assert searches == ["compiled"]


SOLVE_WITHOUT_AND_WITH_BAYS = """
from dataclasses import replace
from datetime import date

from models import solve
from models.day import Depot
from models.options import SolveOptions
from models.solvers.compilation import _ONE_STOP_DAY
from models.solvers.queueing.reordering import reorder

budget = solve._budget
solve._budget = lambda *given: print(len(reorder.signatures)) or budget(*given)
for depot in Depot("depot"), Depot("depot", loading_minutes=30, loading_bays=1):
    day = replace(_ONE_STOP_DAY, delivery_date=date(2026, 1, 5), depots=[depot])
    solve.solve(day, SolveOptions(iterations=10))
"""


def test_the_queues_are_compiled_only_for_bays_and_before_the_clock_starts():
    command = [sys.executable, "-c", SOLVE_WITHOUT_AND_WITH_BAYS]
    assert subprocess.check_output(command, text=True).split() == ["0", "1"]
