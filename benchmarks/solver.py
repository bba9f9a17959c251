"""Plan quality, time and memory: python -m benchmarks.solver [--data PATH] [SUITE ...]

Prints a Markdown table for each suite. All of them take about two hours on two quiet cores.
"""

import argparse
import shutil
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from multiprocessing import get_context
from pathlib import Path

from benchmarks.bench import Bench, Cells
from benchmarks.beside_pyvrp import generated, long_routes, one_product, paid_hours, rules
from benchmarks.dispatching import board_edits, breakdown, moved_stop
from benchmarks.fleet_days import (
    fleet,
    fleet_for_longer,
    fleet_sizes,
    fleet_with_extras,
    late_orders,
    moves,
    shifts,
    terminals,
    time_limits,
)
from benchmarks.generators import SCALES
from benchmarks.runs import plan_by_command, run_command
from models.options import usable_cores
from models.solvers.compilation import compile_kernels


def published_cases(bench: Bench) -> Iterator[Cells]:
    yield "day", "fixed cost", "km", "proven", "solving s"
    thailand = bench.scratch / "thailand"
    run_command(bench.scratch, "init", str(thailand), "--example", "thailand")
    cases = [(thailand, number) for number in (6, 7, 8, 5)]
    for folder in bench.data.glob("cornillier") if bench.data else ():
        cases.append((shutil.copytree(folder, bench.scratch / folder.name), 5))
    for workspace, number in cases:
        row = plan_by_command(workspace, day=date(2026, 1, number)).day
        figures = f"{row['fixed_cost']:,.0f}", f"{row['distance_km']:,.2f}", row["is_optimal"]
        yield f"{workspace.name} {row['delivery_date']}", *figures, f"{row['solve_seconds']:.1f}"


def scale(bench: Bench) -> Iterator[Cells]:
    yield "method", "shape", "stations", "solving s", "whole run s", "peak MB", "cost"
    for method, stations in ("fja", 1000), ("best", 3000):
        for shape in SCALES:
            flags = "--method", method, "--time-limit", "60"
            run = plan_by_command(bench.drop_day(shape, stations), *flags)
            usage = f"{run.day['solve_seconds']:.1f}", f"{run.seconds:.0f}", f"{run.peak_mb:,.0f}"
            yield method, shape, stations, *usage, f"{run.day['total_cost']:,.2f}"


SUITES = {
    suite.__name__: suite
    for suite in (
        *(published_cases, fleet, fleet_for_longer, fleet_with_extras, fleet_sizes, moves),
        *(terminals, shifts, late_orders, breakdown, moved_stop, board_edits),
        *(generated, one_product, long_routes, rules, paid_hours, scale, time_limits),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="public data, as docs/benchmarks.md describes")
    parser.add_argument("--seeds", type=int, default=5, help="how many, where a suite has several")
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)}; default all")
    args = parser.parse_args()
    compile_kernels()
    with ProcessPoolExecutor(usable_cores(), get_context("spawn")) as pool:
        for name in args.suites or SUITES:
            with tempfile.TemporaryDirectory() as scratch:
                rows = SUITES[name](Bench(args.data, range(1, args.seeds + 1), Path(scratch), pool))
                header = next(rows)
                print(f"\n## {name}\n\n{_line(header)}\n{_line(['---'] * len(header))}")
                for row in rows:
                    print(_line(row), flush=True)


def _line(cells: Cells) -> str:
    return f"| {' | '.join(map(str, cells))} |"


if __name__ == "__main__":
    main()
