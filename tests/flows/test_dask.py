import subprocess
import threading
from typing import NamedTuple

import distributed
import pytest

from flows.backfill import dask_workers
from models.solvers.compilation import compile_kernels
from tests.cli.commands import (
    MONDAY,
    PROGRAMS,
    QUICKLY,
    eventually,
    fuelroute,
    published_days,
    road_workspace,
    write_orders,
)
from tests.cli.large_day import large_workspace
from tests.flows.records import latest_run, tasks_of
from tests.stand_in import free_port

pytestmark = [pytest.mark.xdist_group("prefect"), pytest.mark.slow]

DAYS = [f"2026-01-{day:02}" for day in range(5, 10)]


class Cluster(NamedTuple):
    address: str
    client: distributed.Client
    workers: dict[str, subprocess.Popen]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    # Once, into the cache, or each worker would compile the search for itself.
    compile_kernels()
    port, folder = free_port(), tmp_path_factory.mktemp("dask")
    address = f"tcp://127.0.0.1:{port}"

    def dask(arguments):
        loopback = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0"
        return subprocess.Popen([PROGRAMS / "dask", *f"{arguments} {loopback}".split()], cwd=folder)

    scheduler = dask(f"scheduler --port {port}")
    workers = {
        name: dask(f"worker {address} --nthreads 1 --no-nanny --name {name}") for name in "ab"
    }
    try:
        with distributed.Client(address, timeout=300, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=300)
            yield Cluster(address, client, workers)
    finally:
        for process in (*workers.values(), scheduler):
            process.kill()
            process.wait()


def backfill(root, address, last, *flags):
    return fuelroute(root, "backfill", "--from", MONDAY, "--to", last, "--dask", address, *flags)


def kill_a_busy_worker(cluster, root):
    eventually(lambda: published_days(root))
    busy = eventually(
        lambda: [worker for worker, keys in cluster.client.processing().items() if keys]
    )
    name = cluster.client.scheduler_info()["workers"][busy[0]]["name"]
    cluster.workers[name].kill()


def test_a_backfill_outlives_a_killed_worker_and_no_worker_opens_the_workspace(
    api, cluster, tmp_path
):
    def watch_for_opened_files(root):
        import sys

        sys.opened = opened = []
        sys.addaudithook(
            lambda event, a: event == "open" and root in str(a[0]) and opened.append(a)
        )

    root = large_workspace(tmp_path, DAYS)
    cluster.client.run(watch_for_opened_files, str(root))
    killer = threading.Thread(target=kill_a_busy_worker, args=(cluster, root), daemon=True)
    killer.start()
    result = backfill(root, cluster.address, DAYS[-1], "--time-limit", 2)
    assert (result.exit_code, published_days(root)) == (0, DAYS), result.output
    killer.join()
    assert list(cluster.client.run(lambda: __import__("sys").opened).values()) == [[]]
    tasks = tasks_of(api, latest_run(api, root), last=f"publish {DAYS[-1]}")
    assert tasks[f"solve {DAYS[-1]}"].state.is_completed()


@pytest.mark.parametrize("way", ["prefect", "prefect out of the workers' reach", "direct"])
def test_a_refusal_comes_back_from_a_worker(api, cluster, tmp_path, monkeypatch, way):
    if "reach" in way:
        monkeypatch.setattr(dask_workers, "is_loopback", lambda address: address.endswith("/api"))
    flags = ["--direct"] if way == "direct" else []
    road_workspace(tmp_path)
    write_orders(tmp_path, DAYS[1], [f"{station},diesel,6000" for station in ("S10", "S20", "S30")])
    result = backfill(tmp_path, cluster.address, DAYS[1], *QUICKLY, *flags)
    assert (result.exit_code, published_days(tmp_path)) == (3, [MONDAY])
    assert "No plan exists" in result.stdout


def test_a_scheduler_that_is_down_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(dask_workers, "CONNECT_SECONDS", 0.2)
    address = f"tcp://127.0.0.1:{free_port()}"
    result = backfill(road_workspace(tmp_path), address, MONDAY, "--direct")
    assert result.exit_code == 1
    assert f"The Dask scheduler at {address} cannot be reached" in result.stderr
