"""Runs the command line in process, on small workspaces."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import pyarrow.parquet as pq
from typer.testing import CliRunner

from fuelroute.cli import app

MONDAY = "2026-01-05"
PROGRAMS = Path(sys.executable).parent
QUICKLY = ("--method", "fja", "--time-limit", "5")

# The road of tests/days.py: one truck serves these orders for 100 + 60.
ORDERS = ("S10,diesel,4000", "S20,petrol,1500", "S30,petrol,2500")
MASTER_DATA = {
    "depots": "depot_id,loading_minutes\nD,0\n",
    "stations": "station_id\nS10\nS20\nS30\n",
    "vehicles": "vehicle_id,compartments,fixed_cost,cost_per_km,count\nT,5000|5000,100,1,2\n",
    "distances": "site_id,D,S10,S20,S30\nD,0,10,20,30\nS10,10,0,10,20\n"
    "S20,20,10,0,10\nS30,30,20,10,0\n",
}


def road_workspace(root, settings="", days=(MONDAY,), **tables):
    (root / "inputs" / "orders").mkdir(parents=True)
    (root / "fuelroute.toml").write_text(settings)
    for name, text in (MASTER_DATA | tables).items():
        (root / "inputs" / f"{name}.csv").write_text(text, encoding="utf-8")
    for day in days:
        write_orders(root, day)
    return root


def write_orders(root, day, lines=ORDERS):
    rows = "".join(f"{day},{line}\n" for line in lines)
    path = root / "inputs" / "orders" / f"{day}.csv"
    path.write_text(f"delivery_date,station_id,product,litres\n{rows}", encoding="utf-8")


def fuelroute(root, *arguments):
    result = CliRunner().invoke(
        app, [*map(str, arguments), "--workspace", str(root)], catch_exceptions=False
    )
    assert "Traceback" not in result.output
    return result


def plan(root, *flags, day=MONDAY):
    return fuelroute(root, "plan", "--date", day, "--direct", *QUICKLY, *flags)


def search(root, *flags, day=MONDAY):
    """By the default method, which alone takes locks and replans."""
    return fuelroute(root, "plan", "--date", day, "--direct", "--iterations", 50, *flags)


def trips(root, day=MONDAY):
    """Each published trip's stations."""
    stops = {}
    for stop in published(root, "stops", day):
        stops.setdefault(stop["route_id"], []).append(stop["station_id"])
    return stops


def start(root, *arguments, **popen):
    """The real program, in a process of its own."""
    command = [PROGRAMS / "fuelroute", *map(str, arguments), "--workspace", root]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen(command, preexec_fn=_heed_ctrl_c, **pipes | popen)


def _heed_ctrl_c():
    """A test run that is in the background ignores it, and its children would too."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def read_until(process, words):
    said = ""
    for line in process.stdout:
        said += line
        if words in line:
            return said
    raise AssertionError(f"It ended without saying {words!r}:\n{said}")


def eventually(condition, patience_seconds=300):
    deadline = time.monotonic() + patience_seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never came true."
        time.sleep(0.1)
    return value


def published(root, table="days", day=MONDAY):
    return pq.read_table(root / "plans" / table / f"{day}.parquet").to_pylist()


def published_days(root):
    return sorted(path.stem for path in root.glob("plans/days/2*.parquet"))


def csv_rows(root, query):
    return fuelroute(root, "sql", query, "--format", "csv").stdout.splitlines()[1:]


def files_in(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}
