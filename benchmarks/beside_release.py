"""Costs and moves a second beside another checkout: python -m benchmarks.beside_release CHECKOUT

The two solve the same days at the same time, on one core each, so both feel any other load. That
takes about three minutes, and one more if either has yet to compile its search.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import Executor
from pathlib import Path
from statistics import mean

import fuelroute
from benchmarks.bench import Bench, gap
from benchmarks.instances import workspace_day
from benchmarks.runs import moves_a_second


def measure(data: Path | None, seeds: range, seconds: float) -> None:
    """Prints a line of JSON for each day. It may use only what every release's benchmarks have."""
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(data, seeds, Path(scratch), Executor())
        for name, workspace in {
            "fleet, 120": bench.fleet_day(120),
            "fleet, 120, drivers and terminals": bench.fleet_day(120, 1, "drivers", "terminals"),
            "small drops, 100": bench.drop_day("small_drops", 100),
        }.items():
            day = workspace_day(workspace)
            plans = [
                fuelroute.solve(day, time_limit_seconds=seconds, seed=s, cores=1) for s in seeds
            ]
            speed = mean(moves_a_second(day, seed) for seed in seeds)
            print(json.dumps([name, mean(plan.total_cost for plan in plans), speed]), flush=True)


def measuring_in(checkout: Path) -> subprocess.Popen:
    """This file, run with that checkout's packages in place of its own."""
    command = [sys.executable, "-P", __file__, *sys.argv[1:], "--measure"]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="the root of the release to compare with")
    parser.add_argument("--data", type=Path, help="public data, as docs/benchmarks.md describes")
    parser.add_argument("--seeds", type=int, default=4)
    parser.add_argument("--seconds", type=float, default=10, help="for each plan")
    parser.add_argument("--measure", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.measure:
        measure(args.data, range(1, args.seeds + 1), args.seconds)
        return
    if not (args.checkout / "benchmarks" / "runs.py").exists():
        parser.error(f"{args.checkout} is no checkout of fuelroute")
    print("| day | release's mean cost | ours | change | its moves a second | ours | change |")
    print("| --- " * 7 + "|")
    with measuring_in(args.checkout) as release, measuring_in(Path(__file__).parents[1]) as ours:
        for lines in zip(release.stdout, ours.stdout, strict=True):
            (name, _), *figures = zip(*map(json.loads, lines), strict=True)
            cells = (f"{old:,.0f} | {new:,.0f} | {gap(new / old)}" for old, new in figures)
            print(f"| {name} | {' | '.join(cells)} |", flush=True)
    sys.exit(release.returncode or ours.returncode)


if __name__ == "__main__":
    main()
