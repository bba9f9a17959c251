"""`status`, on a workspace that has planned three Mondays, as seen at several moments."""

import json
import shutil
from datetime import UTC, date, datetime, timedelta

import pytest

from connectors.settings import Settings
from connectors.storage.locks import locked
from connectors.workspace import Workspace
from flows.status.checks import status_of
from flows.status.expected import scheduled_start
from tests.cli.commands import files_in, fuelroute, plan, road_workspace, write_orders

MONDAYS = ("2026-01-05", "2026-01-12", "2026-01-19")
TANKS = "station_id,product,capacity_litres\nS10,diesel,20000\n"
FLEET = "vehicle_id,compartments,fixed_cost,available_days\nT,5000|5000,100,{}\n"
SHIFTS = "vehicle_id,shift_start,shift_end,available_days\nT,06:00,14:00,{}\n"
ENDED_ROSTER = "vehicle_id,shift_start,shift_end,delivery_date\nT,06:00,14:00,2026-01-23\n"


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    root = road_workspace(tmp_path_factory.mktemp("planned"), days=MONDAYS)
    for day in MONDAYS:
        plan(root, day=day)
    return root


@pytest.fixture
def root(planned, tmp_path):
    return shutil.copytree(planned, tmp_path / "depot")


def checked(root, name, moment=None):
    """Whether that check is ok, and its words. None if it is not made."""
    now = datetime.fromisoformat(f"{moment}Z") if moment else datetime.now(UTC)
    checks = status_of(Workspace.open(root), now)
    return next(((check.ok, check.detail) for check in checks if check.name == name), None)


def write(root, files):
    for name, text in files.items():
        path = root / (name if name == "fuelroute.toml" else f"inputs/{name}.csv")
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)


@pytest.mark.parametrize(
    ("moment", "files", "ok", "words"),
    [
        ("01-18 19:00", {}, True, "2026-01-19 is planned."),
        ("01-19 09:00", {}, True, "2026-01-19 is planned. 2026-01-20 is not due until Mon 18:15."),
        ("01-19 19:00", {}, True, "2026-01-20 has no orders, and Tuesdays seldom have any."),
        ("01-25 18:10", {}, True, "2026-01-26 is not due until Sun 18:15."),
        ("01-25 18:20", {}, False, "run `fuelroute plan --date 2026-01-26`"),
        ("01-26 09:00", {}, False, "2026-01-26 has no plan, due Sun 18:15."),
        ("01-27 19:00", {}, False, "2026-01-28 has no plan, nor has the week before it."),
        ("01-25 17:20", {"fuelroute.toml": 'timezone = "Europe/Rome"'}, False, "due Sun 18:15"),
        ("01-25 19:00", {"fuelroute.toml": "holidays = 2026-01-26"}, True, "it is a holiday"),
        ("01-26 09:00", {"fuelroute.toml": 'schedule.cron = "0 9 * * MON-THU"'}, True, "leaves it"),
        ("01-25 19:00", {"vehicles": FLEET.format("Tu-Fr")}, True, "no truck works"),
        ("01-19 19:00", {"tanks": TANKS}, False, "2026-01-20 has no plan"),
        ("01-19 19:00", {"tanks": TANKS, "shifts": SHIFTS.format("Mo")}, True, "no truck works"),
        ("01-25 19:00", {"shifts": ENDED_ROSTER}, False, "2026-01-26 has no plan"),
        ("01-25 19:00", {"vehicles": "vehicle_id,compartments,count\n,,\nT,,-1"}, False, "no plan"),
    ],
)
def test_the_next_day_needs_a_plan_once_it_is_due_if_it_has_work(root, moment, files, ok, words):
    write(root, files)
    is_ok, detail = checked(root, "plan", f"2026-{moment}")
    assert words in detail
    assert is_ok == ok


def test_orders_on_an_unusual_day_need_a_plan_unless_it_is_withdrawn(root):
    write_orders(root, "2026-01-20")
    assert not checked(root, "plan", "2026-01-19 19:00")[0]
    fuelroute(root, "withdraw", "--date", "2026-01-19")
    assert checked(root, "plan", "2026-01-18 19:00") == (True, "2026-01-19 is withdrawn.")


def test_a_refused_run_is_a_fault_for_a_day_or_until_it_is_mended(root):
    plan(root, day="2026-01-20")  # It has no orders.
    write_orders(root, MONDAYS[2], ["S10,diesel,37854"])
    write(root, {"fuelroute.toml": 'display_units = "us"'})
    fuelroute(root, "check", "--date", MONDAYS[2])
    assert checked(root, "runs")[0]
    plan(root, day=MONDAYS[2])
    is_ok, detail = checked(root, "runs")
    assert not is_ok and "The last run for 2026-01-19 was refused" in detail
    assert "10,000 gallons" in detail
    assert checked(root, "runs", f"{datetime.now(UTC) + timedelta(hours=25):%Y-%m-%d %H:%M}")[0]
    fuelroute(root, "withdraw", "--date", MONDAYS[2])
    assert checked(root, "runs")[0]


def test_a_plan_that_has_not_reached_the_mirror_is_a_fault(root, tmp_path):
    write(root, {"fuelroute.toml": f'mirror.url = "{(tmp_path / "lake").as_uri()}"'})
    soon = f"{datetime.now(UTC) + timedelta(hours=1):%Y-%m-%d %H:%M}"
    assert checked(root, "runs")[0]  # It may still be on its way.
    assert "2026-01-05 is not in the mirror" in checked(root, "runs", soon)[1]
    fuelroute(root, "report", "--date", MONDAYS[0])
    assert checked(root, "runs", soon)[0]


def test_readings_must_be_recent_where_there_are_tanks(root):
    assert checked(root, "readings") is None
    write(root, {"tanks": TANKS})
    assert checked(root, "readings")[1].startswith("None can be read.")
    rows = "2026-01-19 06:00,S10,diesel,900\n2062-01-19 06:00,S10,diesel,900\n"
    write(root, {"readings/gauges": f"read_at,station_id,product,litres\n{rows}"})
    fresh = checked(root, "readings", "2026-01-20 18:00")
    assert fresh == (True, "The last is from 2026-01-19 06:00.")
    assert not checked(root, "readings", "2026-01-20 18:01")[0]


def test_deliveries_must_follow_the_plans_where_files_of_them_come(root):
    tickets = "delivery_date,station_id,product,litres\n2026-01-12,S10,diesel,4000\n"
    write(root, {"deliveries/board-2026-01-12": tickets})
    assert checked(root, "deliveries", "2026-01-23 09:00") is None
    write(root, {"deliveries/tickets": tickets})
    assert checked(root, "deliveries", "2026-01-22 09:00") == (True, "The last are for 2026-01-12.")
    is_ok, detail = checked(root, "deliveries", "2026-01-23 09:00")
    assert not is_ok and "The plan of 2026-01-19 has none" in detail


def test_the_command_exits_by_its_checks_and_neither_waits_nor_writes(tmp_path):
    tomorrow = str(datetime.now(UTC).date() + timedelta(1))
    root = road_workspace(tmp_path, days=[tomorrow])
    before = files_in(root)
    unplanned = fuelroute(root, "status")
    assert unplanned.exit_code == 3 and unplanned.stdout.startswith("FAULT  plan: ")
    assert files_in(root) == before

    plan(root, day=tomorrow)
    with locked(root, "warehouse"), locked(root, "history"):
        result = fuelroute(root, "status", "--format", "json")
    answer = json.loads(result.stdout)
    assert (result.exit_code, answer["ok"]) == (0, True)
    assert [(c["name"], c["ok"]) for c in answer["checks"]] == [("plan", True), ("runs", True)]


@pytest.mark.parametrize("cron", ["0 16 * * *", "30 0 * * SUN-THU", "5 23 * * mon,Sat"])
def test_a_usual_schedule_is_read_as_prefect_reads_it(cron):
    def starts(cron):
        settings = Settings.model_validate({"timezone": "Europe/Rome", "schedule": {"cron": cron}})
        return [scheduled_start(settings, date(2026, 3, day)) for day in range(25, 32)]

    assert starts(cron) == starts(cron.replace("* *", "* 1-12", 1))
    assert any(starts(cron))
