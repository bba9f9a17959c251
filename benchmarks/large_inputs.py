"""Time and peak memory of reading and pulling large inputs.

    python -m benchmarks.large_inputs [--lines 100000 1000000] [--formats csv ...] [--sites 3000]

Each figure comes from a process of its own, and its time leaves out the imports.
"""

import argparse
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from connectors.files.finding import find_files
from connectors.files.matrices import read_matrix
from connectors.files.snapshot import read_settled
from connectors.files.tables import read_table
from connectors.warehouse.pull import pull
from connectors.workspace import Workspace
from data_contracts.inputs import DISTANCES, ORDERS
from flows import day_run
from flows.operations import new_run
from flows.records import read_records

FIRST_DAY = date(2026, 1, 5)
STATIONS = 1_000
PRODUCTS = ("diesel", "petrol95", "petrol98")

WRITERS: dict[str, Callable[[pd.DataFrame, Path], object]] = {
    "csv": lambda orders, path: orders.to_csv(path, index=False),
    "parquet": lambda orders, path: orders.to_parquet(path),
    "jsonl": lambda orders, path: orders.astype({"delivery_date": str}).to_json(
        path, orient="records", lines=True
    ),
    "xlsx": lambda orders, path: orders.to_excel(path, index=False, engine="xlsxwriter"),
}


def write_orders(root: Path, line_count: int, suffix: str) -> None:
    """Every station orders every product, day after day, and each line has its own order ID."""
    inputs = root / "inputs"
    (inputs / "orders").mkdir(parents=True)
    (root / "fuelroute.toml").touch()
    (inputs / "depots.csv").write_text("depot_id\nD\n")
    (inputs / "vehicles.csv").write_text("vehicle_id,compartments\nT,9000|6000\n")
    stations = [f"S{number}" for number in range(STATIONS)]
    (inputs / "stations.csv").write_text("\n".join(["station_id", *stations]))
    visits, products = np.divmod(np.arange(line_count), len(PRODUCTS))
    orders = pd.DataFrame(
        {
            "delivery_date": [FIRST_DAY + timedelta(day) for day in (visits // STATIONS).tolist()],
            "station_id": np.take(stations, visits % STATIONS),
            "product": np.take(PRODUCTS, products),
            "litres": np.random.default_rng(1).integers(500, 9_000, line_count),
            "order_id": [f"SO-{number}" for number in range(line_count)],
        }
    )
    WRITERS[suffix](orders, inputs / "orders" / f"history.{suffix}")


def write_readings(root: Path, count: int) -> None:
    """Each tank is read about every hour up to the first day, and no two at the same second."""
    write_orders(root, len(PRODUCTS), "csv")
    tanks = pd.MultiIndex.from_product(
        [[f"S{number}" for number in range(STATIONS)], PRODUCTS], names=["station_id", "product"]
    ).to_frame(index=False)
    tanks.assign(capacity_litres=20_000).to_csv(root / "inputs" / "tanks.csv", index=False)
    seconds = np.arange(count)
    readings = tanks.iloc[seconds % len(tanks)].assign(
        read_at=np.datetime64(FIRST_DAY, "s") - count + seconds, litres=5000 + seconds % 9973
    )
    csv.write_csv(
        pa.Table.from_pandas(readings, preserve_index=False), root / "inputs" / "readings.csv"
    )


def order_from_tanks(workspace: Workspace) -> None:
    load = pull(workspace, FIRST_DAY, FIRST_DAY)
    day_run.tanks(workspace, load, day_run.read_day(workspace, load, new_run(workspace, FIRST_DAY)))


def write_deliveries(root: Path, count: int) -> None:
    """Each tank gets a drop a day up to the first day, and one stop in fifty is closed late."""
    write_orders(root, len(PRODUCTS), "csv")
    visits, products = np.divmod(np.arange(count), len(PRODUCTS))
    days = np.datetime64(FIRST_DAY) - 1 - visits[-1] // STATIONS + visits // STATIONS
    arrived = days + np.timedelta64(6, "h") + (visits * 7_919 % 43_200).astype("timedelta64[s]")
    stays = np.where(visits % 50, 40, 400).astype("timedelta64[m]")
    deliveries = {
        "delivery_date": days,
        "station_id": pa.array(f"S{number}" for number in range(STATIONS)).take(visits % STATIONS),
        "product": pa.array(PRODUCTS).take(products),
        "litres": 500 + np.arange(count) % 8_501,
        "vehicle_id": pa.array(f"T #{number + 1}" for number in range(200)).take(visits % 200),
        "order_id": visits,
        "unloaded_at": arrived,
        "left_at": arrived + stays,
    }
    unquoted = csv.WriteOptions(quoting_style="none")
    csv.write_csv(pa.table(deliveries), root / "inputs" / "deliveries.csv", unquoted)


def check_recent_deliveries(workspace: Workspace) -> None:
    load, last = pull(workspace, FIRST_DAY, FIRST_DAY), FIRST_DAY - timedelta(1)
    if not read_records(workspace, load, FIRST_DAY - timedelta(60), last).deliveries:
        raise SystemExit("The generated deliveries were not read.")


def write_distances(root: Path, site_count: int, form: str) -> None:
    (root / "inputs").mkdir()
    (root / "fuelroute.toml").touch()
    sites = pd.Index([f"S{number}" for number in range(site_count)])
    km = np.random.default_rng(1).uniform(1, 500, (site_count, site_count)).round(2)
    table = pd.DataFrame(km, sites.rename("from_id"), sites.rename("to_id"))
    chosen = table if form == "square" else table.stack().rename("km")
    chosen.to_csv(root / "inputs" / "distances.csv")


def read_orders(workspace: Workspace) -> None:
    [path] = find_files(workspace.inputs, "orders")
    rows = read_table(read_settled(path, workspace.inputs), ORDERS, workspace.settings).rows
    if rows["fault"].null_count != len(rows):
        raise SystemExit("The generated orders were read with faults.")


def pull_first_day(workspace: Workspace) -> None:
    pull(workspace, FIRST_DAY, FIRST_DAY)


def read_distances(workspace: Workspace) -> None:
    snapshot = read_settled(workspace.inputs / "distances.csv", workspace.inputs)
    read_matrix(snapshot, DISTANCES, workspace.settings)


RECENT_TABLES = {
    "readings": (write_readings, ("orders made", order_from_tanks)),
    "deliveries": (write_deliveries, ("60 days checked", check_recent_deliveries)),
}


def measure(step: Callable[[Workspace], None], root: Path) -> str:
    for path in root.glob("inputs/**/*.*"):
        os.utime(path, (0, 0))  # A new file would be watched for a second.
    workspace = Workspace.open(root)
    wall, cpu = time.perf_counter(), time.process_time()
    step(workspace)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    return f"{wall:.1f} | {cpu:.1f} | {peak_megabytes:,.0f}"


def in_own_process(work: Callable[..., object], *arguments: object) -> object:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, nargs="*", default=[100_000, 1_000_000])
    parser.add_argument("--formats", nargs="*", choices=WRITERS, default=list(WRITERS))
    parser.add_argument("--sites", type=int, nargs="*", default=[3_000])
    parser.add_argument("--readings", type=int, nargs="*", default=[1_000_000, 10_000_000])
    parser.add_argument("--deliveries", type=int, nargs="*", default=[1_000_000, 10_000_000])
    options = parser.parse_args()
    steps = {"read": read_orders, "first pull": pull_first_day, "repeated pull": pull_first_day}
    print("| input | step | seconds | CPU seconds | peak MB |\n| --- | --- | --- | --- | --- |")
    for suffix in options.formats:
        for line_count in options.lines:
            with tempfile.TemporaryDirectory() as folder:
                in_own_process(write_orders, Path(folder), line_count, suffix)
                for name, step in steps.items():
                    figures = in_own_process(measure, step, Path(folder))
                    print(f"| {line_count:,} lines, {suffix} | {name} | {figures} |", flush=True)
    for site_count in options.sites:
        for form in "square", "long":
            with tempfile.TemporaryDirectory() as folder:
                in_own_process(write_distances, Path(folder), site_count, form)
                figures = in_own_process(measure, read_distances, Path(folder))
                print(f"| {site_count:,} sites, {form} csv | read | {figures} |", flush=True)
    for table, (write, use) in RECENT_TABLES.items():
        for count in getattr(options, table):
            with tempfile.TemporaryDirectory() as folder:
                in_own_process(write, Path(folder), count)
                for name, step in ("first pull", pull_first_day), use:
                    figures = in_own_process(measure, step, Path(folder))
                    print(f"| {count:,} {table}, csv | {name} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
