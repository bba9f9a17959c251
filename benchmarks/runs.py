"""One verified run of a solver: through the command line, in memory, or by PyVRP."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow.parquet as pq
import pyvrp
from pyvrp.stop import MaxRuntime

import fuelroute
from benchmarks.generators import FIRST_DAY
from benchmarks.peer import solve_with_pyvrp
from models.options import SolveOptions
from models.rules.problem import Problem
from models.solvers.budget import Budget
from models.solvers.search.driver import Search
from models.solvers.search.instance import instance_of

# In thousandths of a km, or of a minute. No duty has time for it.
BARRED_LEG = 10_000_000


class Published(NamedTuple):
    """A row of `days`, and what the whole command took."""

    day: dict
    seconds: float
    peak_mb: float


def run_command(log_folder: Path, *arguments: str) -> float:
    """Run `fuelroute`, and return its peak memory in MB."""
    command = [str(Path(sys.executable).with_name("fuelroute")), *arguments]
    log = log_folder / "command.log"
    with log.open("w") as output:
        run = subprocess.Popen(command, stdout=output, stderr=output)
        _, status, usage = os.wait4(run.pid, 0)
    if status:
        raise RuntimeError(log.read_text())
    return usage.ru_maxrss / 1024


def plan_by_command(workspace: Path, *flags: str, day: date = FIRST_DAY) -> Published:
    started, where = time.monotonic(), ("--workspace", str(workspace), "--date", str(day))
    peak_mb = run_command(workspace, "plan", "--direct", *where, *flags)
    (row,) = pq.read_table(workspace / "plans" / "days" / f"{day}.parquet").to_pylist()
    return Published(row, time.monotonic() - started, peak_mb)


def our_cost(make_day: Callable[[], fuelroute.Day], seconds: float, seed: int) -> float:
    """On one core."""
    return fuelroute.solve(make_day(), time_limit_seconds=seconds, seed=seed, cores=1).total_cost


def pyvrp_cost(make_day: Callable[[], fuelroute.Day], seconds: float, seed: int) -> float:
    """NaN if PyVRP finds no feasible plan."""
    plan = solve_with_pyvrp(make_day(), seconds, seed)
    return float("nan") if plan is None else plan.total_cost


def pyvrp_cost_of_file(file: Path, seconds: float, seed: int) -> float:
    """As PyVRP itself reads the instance, in thousandths. Infinity if it finds no feasible plan."""
    data = pyvrp.read(file, round_func="exact")
    # It marks a barred leg with a huge number, on which its search may never return.
    capped = [np.minimum(table, BARRED_LEG) for table in data.distance_matrices()]
    data = data.replace(distance_matrices=capped, duration_matrices=capped)
    return pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).cost() / 1000


def moves_a_second(day: fuelroute.Day, seed: int) -> float:
    """Of the search alone, on one core."""
    problem = Problem.of(day)
    search = Search(problem, instance_of(problem), SolveOptions(seed=seed, iterations=1, cores=1))
    search.construct(Budget())
    started = time.process_time()
    search.explore(Budget(iterations=60_000))
    return search.iterations_done / (time.process_time() - started)
