import os
import re
import signal
import threading

import duckdb
import psutil
import pytest
from typer.testing import CliRunner

from flows import day_run, operations
from flows.snapshot import Snapshot
from fuelroute.cli import app
from models.errors import OutsideFailure
from tests.cli.commands import (
    MONDAY,
    QUICKLY,
    csv_rows,
    eventually,
    fuelroute,
    plan,
    published,
    published_days,
    read_until,
    road_workspace,
    start,
    write_orders,
)
from tests.cli.large_day import large_workspace
from tests.days import road_day

WEEK = [f"2026-01-{day:02}" for day in range(5, 12)]


def backfill(root, last, *flags):
    span = "--from", MONDAY, "--to", last
    return fuelroute(root, "backfill", *span, "--direct", "--workers", 1, *QUICKLY, *flags)


def outcomes(result):
    return [row[1] for row in re.findall(r"(?m)^(2026\S+) +(\w+(?: [op]\w+)?)", result.stdout)]


def test_a_bad_day_stops_no_other_and_running_again_resumes(tmp_path):
    road_workspace(tmp_path, days=[WEEK[0], WEEK[3]])
    write_orders(tmp_path, WEEK[1], ["S99,diesel,1000"])
    first = backfill(tmp_path, WEEK[3], "--workers", 2)
    assert first.exit_code == 3
    assert outcomes(first) == ["complete", "refused", "no orders", "complete"]
    assert "S99" in first.stdout
    assert csv_rows(tmp_path, "select count(distinct load_id), count(*) from runs") == ["1,3"]
    assert not (tmp_path / "reports").exists()

    monday = published(tmp_path)
    write_orders(tmp_path, WEEK[1])
    second = backfill(tmp_path, WEEK[3])
    assert second.exit_code == 0
    assert outcomes(second) == ["already published", "complete", "no orders", "already published"]
    assert published(tmp_path) == monday


def test_replan_replaces_a_plan_and_the_report_that_showed_it(tmp_path):
    plan(road_workspace(tmp_path))
    write_orders(tmp_path, MONDAY, ["S10,diesel,4000", "S20,diesel,12000"])
    assert backfill(tmp_path, MONDAY, "--replan", "--allow-partial").exit_code == 4
    (day,) = published(tmp_path)
    assert day["total_cost"] == 120
    assert day["run_id"] in (tmp_path / "reports" / MONDAY / "index.html").read_text()


def test_trucks_are_used_only_while_available_and_reports_come_on_request(tmp_path):
    vehicles = (
        "vehicle_id,compartments,available_from,available_until\n"
        f"old,5000|5000,,{WEEK[0]}\nnew,5000|5000,{WEEK[1]},\n"
    )
    backfill(road_workspace(tmp_path, days=WEEK[:2], vehicles=vehicles), WEEK[1], "--reports")
    assert csv_rows(tmp_path, "select vehicle_id from routes order by delivery_date") == [
        "old",
        "new",
    ]
    assert len(list(tmp_path.glob("reports/*/index.html"))) == 2


def test_a_scenario_leaves_the_real_plan_alone_and_resumes_by_itself(tmp_path):
    plan(road_workspace(tmp_path))
    real = published(tmp_path)
    fleet = tmp_path / "cheap.csv"
    fleet.write_text("vehicle_id,compartments,fixed_cost,cost_per_km\nC,5000|5000,70,1\n")
    scenario = "--scenario", "cheap truck", "--vehicles", fleet
    assert outcomes(backfill(tmp_path, MONDAY, *scenario)) == ["complete"]
    again = backfill(tmp_path, MONDAY, *scenario)
    assert outcomes(again) == ["already published"]
    assert all(hint in again.stdout for hint in ("--replan", "scenario_comparison"))
    assert published(tmp_path) == real
    assert csv_rows(tmp_path, "select total_cost from all_days order by 1") == ["130.0", "160.0"]


def test_a_day_that_a_daily_run_publishes_meanwhile_is_left_alone(tmp_path, monkeypatch):
    def load_and_be_overtaken(*given, **named):
        write_orders(tmp_path, MONDAY, ["S10,diesel,4000"])
        assert plan(tmp_path).exit_code == 0
        return operations.prepare(*given, **named)

    monkeypatch.setattr("flows.backfill.run.prepare", load_and_be_overtaken)
    assert outcomes(backfill(road_workspace(tmp_path), MONDAY)) == ["already published"]
    assert published(tmp_path)[0]["total_cost"] == 120


def test_a_failure_that_hits_every_day_stops_the_backfill(tmp_path, monkeypatch):
    def measure_day(*_):
        raise OutsideFailure("The router is down.")

    monkeypatch.setattr(day_run, "measure_day", measure_day)
    result = backfill(road_workspace(tmp_path, days=WEEK), WEEK[-1])
    assert (result.exit_code, outcomes(result)) == (1, ["failed"] * 5)
    assert "The router is down." in result.stderr


@pytest.mark.parametrize("debug", ["1", ""])
@pytest.mark.parametrize("place", ["distances", "solve_day"])
def test_a_failed_day_shows_its_traceback_only_when_debugging(tmp_path, monkeypatch, place, debug):
    if place == "distances":
        monkeypatch.setattr(day_run, "measure_day", lambda *_: 1 / 0)
    else:
        # The worker's solver fails on a day without distances.
        def broken(_, checked):
            return Snapshot(**vars(checked), day=road_day(travel=None), sites=())

        monkeypatch.setattr(day_run, "distances", broken)
    monkeypatch.setenv("FUELROUTE_DEBUG", debug)
    span = "--from", MONDAY, "--to", MONDAY, "--workspace", str(road_workspace(tmp_path))
    result = CliRunner().invoke(app, ["backfill", *span, "--direct", *QUICKLY])
    assert (result.exit_code, outcomes(result)) == (1, ["failed"])
    frames = re.findall(r'File ".*", line \d+, in (\w+)', result.stderr)
    assert (place in frames) == bool(debug)


def test_ctrl_c_inside_duckdb_is_not_taken_for_a_bad_day(tmp_path, monkeypatch, request):
    def endless_query(*_):
        threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
        # With more threads, DuckDB would wait for the one that has the endless task.
        duckdb.connect(config={"threads": 1}).sql(
            "select sum(range) from range(1e15::bigint)"
        ).fetchall()

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, earlier))
    monkeypatch.setattr(day_run, "read_day_inputs", endless_query)
    result = backfill(road_workspace(tmp_path), MONDAY)
    assert (result.exit_code, outcomes(result)) == (130, [])


@pytest.mark.parametrize(
    "flags",
    [
        ["--to", "2026-01-04"],
        ["--to", "2926-01-05"],
        ["--workers", "0"],
        ["--vehicles", __file__],
        ["--scenario", "x", "--vehicles", "missing.csv"],
        ["--scenario", "x", "--reports"],
        ["--scenario", " "],
        ["--dask", "127.0.0.1"],
        ["--dask", "http://127.0.0.1:8787"],
    ],
    ids=lambda flags: " ".join(flags).replace(__file__, "FILE"),
)
def test_wrong_usage_exits_2(tmp_path, flags):
    assert backfill(road_workspace(tmp_path), MONDAY, *flags).exit_code == 2


@pytest.mark.slow
def test_it_survives_a_killed_worker_and_ctrl_c_leaves_none_behind(tmp_path):
    days = [f"2026-01-{day:02}" for day in range(5, 31)]
    flags = "--from", MONDAY, "--to", days[-1], "--workers", 1, "--time-limit", 1, "--direct"
    with start(large_workspace(tmp_path, days), "backfill", *flags) as run:
        try:
            said = read_until(run, f"{days[0]} ")
            (killed,) = psutil.Process(run.pid).children()
            killed.kill()
            said += read_until(run, f"{days[2]} ")
            (replacement,) = psutil.Process(run.pid).children()
            run.send_signal(signal.SIGINT)
            said += run.communicate(timeout=120)[0]
        finally:
            run.kill()
    assert run.returncode == 130
    assert published_days(tmp_path)[:3] == days[:3]
    assert "resumes" in said
    assert "Traceback" not in said
    assert not replacement.is_running()


def test_a_worker_ends_with_its_killed_parent_and_has_a_process_group_of_its_own(tmp_path):
    span = "--from", MONDAY, "--to", WEEK[-1]
    root = road_workspace(tmp_path, days=WEEK)
    with start(root, "backfill", *span, "--workers", 1, "--direct", *QUICKLY) as run:
        try:
            (worker,) = eventually(psutil.Process(run.pid).children)
            eventually(lambda: os.getpgid(worker.pid) == worker.pid, 30)
        finally:
            run.kill()
    eventually(lambda: has_ended(worker), 60)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
