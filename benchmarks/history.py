"""A one-day query over years of history, against the same over one day.

python -m benchmarks.history [--days N]
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from statistics import median

import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.runs import plan_by_command, run_command
from connectors.storage.run_folders import RunFolder, current_plan, day_folder, new_run_id

DAY = date(2026, 1, 5)
REPEATS = 5
QUERIES = (
    *(f"from {view}" for view in ("days", "stops", "orders", "runs")),
    *(f"from {view}" for view in ("daily_kpis", "truck_utilisation", "cost_to_serve")),
    "from routes join stops using (delivery_date, run_id, route_id)",
    "from stops join stations using (station_id)",
)
CLIENT = (
    "import duckdb, sys; duckdb.connect(sys.argv[1], read_only=True).sql(sys.argv[2]).fetchall()"
)


def add_earlier_days(root: Path, count: int) -> None:
    """Copies of the planned day's tables, each with a date and an ID of its own."""
    plan = current_plan(root, DAY)
    assert plan
    tables = {path.name: pq.read_table(path) for path in plan.path.glob("*.parquet")}
    for day in (DAY - timedelta(back) for back in range(1, count + 1)):
        copy = RunFolder(1, "real", "published", 0, new_run_id(), day_folder(root, day))
        copy.path.mkdir(parents=True)
        for name, rows in tables.items():
            for column, cell in ("delivery_date", day), ("run_id", copy.run_id):
                if column in rows.column_names:
                    at = rows.column_names.index(column)
                    rows = rows.set_column(at, column, pa.repeat(cell, len(rows)))
            pq.write_table(rows, copy.path / name)


def commands(root: Path, query: str) -> Iterator[list[str]]:
    yield [str(Path(sys.executable).with_name("fuelroute")), "sql", query, f"--workspace={root}"]
    yield [sys.executable, "-c", CLIENT, str(root / "analytics.duckdb"), query]


def seconds_of(command: list[str]) -> float:
    started = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def compared(short: list[str], long: list[str]) -> str:
    """They take turns, so that a busy moment slows both."""
    pairs = [(seconds_of(short), seconds_of(long)) for _ in range(REPEATS)]
    one, many = map(median, zip(*pairs, strict=True))
    return f"{one:.2f} s | {many / one:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=1000)
    days = parser.parse_args().days
    with tempfile.TemporaryDirectory() as scratch:
        short, long = Path(scratch, "short"), Path(scratch, "long")
        run_command(Path(scratch), "init", str(short), "--example", "regional")
        plan_by_command(short, "--time-limit", "2", day=DAY)
        add_earlier_days(shutil.copytree(short, long), days - 1)
        print(f"| query | `fuelroute sql` | over {days:,} days | a client | over {days:,} days |")
        print("| --- | --- | --- | --- | --- |")
        for query in QUERIES:
            one_day = f"{query} where delivery_date = '{DAY}'"
            cells = map(compared, commands(short, one_day), commands(long, one_day))
            print(f"| `{query}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
