import errno
import signal
import socket
from dataclasses import replace
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from flows import day_run
from models import solve as solving
from models.errors import OutsideFailure
from tests.cli.commands import (
    MASTER_DATA,
    MONDAY,
    ORDERS,
    QUICKLY,
    csv_rows,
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

NO_S30 = "site_id,D,S10,S20\nD,0,10,20\nS10,10,0,10\nS20,20,10,0\n"


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def test_the_minimum_drop_is_a_setting(tmp_path):
    write_orders(road_workspace(tmp_path, "min_drop_litres = 800"), MONDAY, ["S10,diesel,5020"])
    assert plan(tmp_path).exit_code == 0
    assert sorted(row["litres"] for row in published(tmp_path, "drops")) == [800, 4220]


def test_a_day_is_published_summed_up_and_reported(tmp_path):
    result = plan(road_workspace(tmp_path))
    assert result.exit_code == 0
    assert published(tmp_path)[0]["total_cost"] == 160
    assert "1 truck, 1 trip, 3 stops, 8,000 litres, 60.0 km, cost 160.00." in result.stdout
    assert str(tmp_path / "reports" / MONDAY / "index.html") in result.stdout
    steps = [line.removeprefix("... ") for line in result.stderr.splitlines()]
    assert steps[:3] == ["pull", "check", "distances"]
    assert steps[-3:] == ["verify", "publish", "report"]


@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "Pacific/Pago_Pago"])
def test_the_default_date_is_tomorrow_in_the_workspace(tmp_path, zone):
    """These zones are 25 hours apart, so the machine's own date is wrong for one of them."""
    road_workspace(tmp_path, f'timezone = "{zone}"', days=())
    before = datetime.now(ZoneInfo(zone)).date()
    said = fuelroute(tmp_path, "plan", "--direct").stderr
    todays = {before, datetime.now(ZoneInfo(zone)).date()}
    assert any(f"{today + timedelta(days=1)}: refused" in said for today in todays)


def test_a_corrected_order_file_changes_the_plan(tmp_path):
    plan(road_workspace(tmp_path))
    write_orders(tmp_path, MONDAY, ["S10,diesel,4000"])
    plan(tmp_path)
    assert published(tmp_path)[0]["total_cost"] == 120


@pytest.mark.parametrize(
    ("file", "text", "mention"),
    [
        ("vehicles", "vehicle_id\nT\n", "compartments"),
        ("stations", "station_id\nS10\nS20\n", "S30"),
        ("distances", NO_S30, "S30"),
        ("vehicles", "vehicle_id,compartments,max_km\nT,5000|5000,50\n", "No plan exists"),
    ],
    ids=["pull", "check", "distances", "solve"],
)
def test_a_refusal_at_any_step_is_recorded_and_the_earlier_plan_stands(
    tmp_path, file, text, mention
):
    plan(road_workspace(tmp_path))
    earlier = published(tmp_path)
    (tmp_path / "inputs" / f"{file}.csv").write_text(text)
    result = plan(tmp_path)
    assert result.exit_code == 3
    assert mention in result.stderr
    assert mention in (tmp_path / "reports" / MONDAY / "refused.html").read_text()
    assert csv_rows(tmp_path, "select outcome from runs order by 1") == ["published", "refused"]
    assert published(tmp_path) == earlier


def test_invalid_and_impossible_lines_both_land_in_a_partial_plan(tmp_path):
    lines = ["S10,diesel,4000", "S20,diesel,12000", "S99,diesel,500"]
    write_orders(road_workspace(tmp_path), MONDAY, lines)
    assert "--allow-partial" in plan(tmp_path).stderr
    result = plan(tmp_path, "--allow-partial")
    assert result.exit_code == 4
    reasons = {row["station_id"]: row["reason"] for row in published(tmp_path, "unserved")}
    assert reasons == {"S20": "too_large", "S99": "invalid_order"}
    assert published(tmp_path)[0]["status"] == "partial"
    assert "2 order lines (12,500 litres) left out" in result.stdout


def test_a_plan_that_fails_verification_is_not_published(tmp_path, monkeypatch):
    solve_day = solving.solve_day
    monkeypatch.setattr(solving, "solve_day", lambda *given: replace(solve_day(*given), routes=()))
    result = plan(road_workspace(tmp_path))
    assert (result.exit_code, published_days(tmp_path)) == (1, [])


def test_a_report_that_cannot_be_written_leaves_the_plan_and_can_be_made_later(tmp_path):
    (road_workspace(tmp_path) / "reports").write_text("a file where the folder belongs")
    result = plan(tmp_path)
    assert (result.exit_code, published_days(tmp_path)) == (0, [MONDAY])
    assert "warning: The plan stands" in result.stdout
    (tmp_path / "reports").unlink()
    assert fuelroute(tmp_path, "report", "--date", MONDAY).exit_code == 0
    assert (tmp_path / "reports" / MONDAY / "index.html").is_file()


def test_there_is_no_report_of_a_day_with_no_plan(tmp_path):
    result = fuelroute(road_workspace(tmp_path), "report", "--date", MONDAY)
    assert result.exit_code == 3
    assert f"No plan is published for {MONDAY}" in result.stderr


def test_missing_road_shapes_are_only_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(day_run, "route_shapes", raising(OutsideFailure("The router is down.")))
    durations = MASTER_DATA["distances"]
    with socket.create_server(("127.0.0.1", 0)) as unused:
        settings = f'[roads]\nprovider = "osrm"\nurl = "http://127.0.0.1:{unused.getsockname()[1]}"'
        result = plan(road_workspace(tmp_path, settings, durations=durations))
    assert result.exit_code == 0
    assert "no road shapes: The router is down." in result.stdout


def test_a_broken_pipe_inside_a_step_is_a_failure(tmp_path, monkeypatch):
    monkeypatch.setattr(day_run, "publish", raising(BrokenPipeError(errno.EPIPE, "Broken pipe")))
    assert plan(road_workspace(tmp_path)).exit_code == 1


@pytest.mark.slow
def test_a_reader_that_leaves_early_changes_neither_the_plan_nor_the_exit_code(tmp_path):
    write_orders(road_workspace(tmp_path), MONDAY, [*ORDERS, "S99,diesel,500"])
    with start(tmp_path, "plan", "--date", MONDAY, "--direct", "--allow-partial", *QUICKLY) as run:
        run.stdout.close()
    assert (run.returncode, published_days(tmp_path)) == (4, [MONDAY])


def test_a_disk_error_exits_1_with_its_cause(tmp_path, monkeypatch):
    full = OSError(errno.ENOSPC, "No space left on device", "plans/days")
    monkeypatch.setattr(day_run, "publish", raising(full))
    result = plan(road_workspace(tmp_path))
    assert result.exit_code == 1
    assert "plans/days: No space left on device" in result.stderr


@pytest.mark.parametrize(
    "flags",
    [
        ["--date", "05/01/2026"],
        ["--date", "0001-01-01"],
        ["--method", "fastest"],
        ["--time-limit", "0"],
        ["--time-limit", "nan"],
        ["--time-limit", "inf"],
        ["--seed", "-1"],
        ["--seed", str(2**31)],
        ["--iterations", "0"],
        ["--iterations", "10", "--time-limit", "1"],
    ],
    ids=" ".join,
)
def test_wrong_usage_exits_2(tmp_path, flags):
    assert fuelroute(road_workspace(tmp_path), "plan", "--direct", *flags).exit_code == 2


def test_check_passes_a_sound_day_and_plans_nothing(tmp_path):
    result = fuelroute(road_workspace(tmp_path), "check", "--date", MONDAY)
    assert (result.exit_code, published_days(tmp_path)) == (0, [])
    assert csv_rows(tmp_path, "select outcome from runs") == ["checked"]
    assert "Orders: 3 stations, 8,000 litres (diesel 4,000, petrol 4,000)." in result.stdout
    assert "Fleet: 2 trucks, 20,000 litres" in result.stdout


@pytest.mark.parametrize(
    "tables",
    [{"distances": NO_S30}, {"vehicles": "vehicle_id,compartments,max_km\nT,5000|5000,50\n"}],
    ids=["missing distance", "too far"],
)
def test_check_refuses_what_only_the_distances_show(tmp_path, tables):
    result = fuelroute(road_workspace(tmp_path, **tables), "check", "--date", MONDAY)
    assert result.exit_code == 3
    assert "S30" in result.stderr


def test_markup_and_control_codes_in_names_stay_text(tmp_path):
    write_orders(road_workspace(tmp_path), MONDAY, [*ORDERS[:2], "[/b]:smile:,petrol,1"])
    (tmp_path / "inputs" / "vehicles.csv").write_text("vehicle_id,compartments\n[/i],5000|5000\n")
    assert "[/b]:smile:" in plan(tmp_path).stderr
    said = plan(tmp_path, "--allow-partial").stdout
    assert "[/b]:smile:" in said
    assert "[/i]" in said


@pytest.mark.slow
def test_ctrl_c_publishes_nothing_and_a_direct_run_never_imports_prefect(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    large_workspace(tmp_path)
    with start(tmp_path, "plan", "--date", MONDAY, "--direct", "--iterations", 10**11) as run:
        try:
            said = read_until(run, "... search")
            run.send_signal(signal.SIGINT)
            said += run.communicate(timeout=120)[0]
        finally:
            run.kill()
    assert (run.returncode, published_days(tmp_path)) == (130, [])
    assert "Stopped. Nothing was published." in said
    assert "Traceback" not in said
    assert " great_expectations\n" in said
    assert " prefect\n" not in said


@pytest.mark.parametrize(
    ("command", "line"),
    [(("check",), "S99,diesel,100"), (("plan", "--direct"), "S20,petrol,90000")],
)
def test_the_offer_of_a_partial_plan_is_a_hint_and_no_error(tmp_path, command, line):
    root = road_workspace(tmp_path)
    write_orders(root, MONDAY, ["S10,diesel,4000", line])
    said = fuelroute(root, *command, "--date", MONDAY).stderr.splitlines()
    (offer,) = (text for text in said if "--allow-partial" in text)
    assert offer.startswith("hint: --allow-partial plans")
