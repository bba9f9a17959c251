import shutil
from datetime import UTC, date, datetime, timedelta

import pytest
from openpyxl import load_workbook

from connectors.workspace import Workspace
from flows.daily import plan_day
from flows.operations import load_published
from flows.replanning import ReplanRequest
from flows.schedule import default_day
from models.options import SolveOptions
from models.steps import Runner, using
from tests.cli.commands import (
    MONDAY,
    ORDERS,
    csv_rows,
    fuelroute,
    plan,
    published,
    road_workspace,
    search,
    trips,
    write_orders,
)
from tests.connectors.report.reading import rows_of

SPEED = "average_speed_kmh = 60\n"
CHANGES = "select change, station_id, old_route_id, route_id, slip_minutes from changed_stops"
SHEETS = "select action, vehicle_id, vehicle_number, depot_id from changed_sheets"
QUICK = SolveOptions(iterations=50)


@pytest.fixture(scope="module")
def planned_once(tmp_path_factory):
    root, stations = (
        tmp_path_factory.mktemp("morning"),
        "station_id,closes\nS10,06:30\nS20,\nS30,\n",
    )
    write_orders(road_workspace(root, SPEED, stations=stations), MONDAY, ORDERS[:2])
    search(root)
    return root


@pytest.fixture
def morning(planned_once, tmp_path):
    """T #1 leaves at 06:00, and unloads at S10 at 06:10 and at S20 at 06:50."""
    return shutil.copytree(planned_once, tmp_path, dirs_exist_ok=True)


def rows_of_trip(root, route_id):
    rows = (row for name in ("routes", "stops", "loads", "drops") for row in published(root, name))
    return [row | {"run_id": None} for row in rows if row["route_id"] == route_id]


def report_of(root):
    return (root / "reports" / MONDAY / "index.html").read_text(encoding="utf-8")


def test_a_late_order_leaves_the_trip_on_the_road_as_it_was(morning):
    before = rows_of_trip(morning, "T-1-1")
    write_orders(morning, MONDAY)
    result = search(morning, "--at", "07:00")
    assert rows_of_trip(morning, "T-1-1") == before
    assert published(morning, "routes")[1]["loads_at"] == datetime(2026, 1, 5, 7)
    assert csv_rows(morning, CHANGES) == ["added,S30,,T-2-1,"]
    assert csv_rows(morning, SHEETS) == ["print,T,2,", "print,,,D"]
    for said in ("1 stop added", "T #2 trip 1 at 07:30, 2,500 L", "again: T #2, loading at D."):
        assert said in result.stdout and said in report_of(morning)
    # A quarter of 140 over two stops.
    assert "only to save more than 17.50" in result.stdout
    assert "Version 2, published" in report_of(morning)


def test_the_terminal_the_page_and_the_workbook_use_the_same_names(morning):
    (morning / "inputs" / "depots.csv").write_text("depot_id,name\nD,Dock\n")
    fleet = "vehicle_id,compartments,fixed_cost,count\nT,5000|5000,100,2\nSolo,9000,1,1\n"
    (morning / "inputs" / "vehicles.csv").write_text(fleet)
    write_orders(morning, MONDAY)
    result = search(morning, "--at", "07:00")
    for said in ("Solo trip 1 at 08:00", "to print again: Solo, loading at Dock."):
        assert said in result.stdout and said in report_of(morning)
    loads = rows_of(load_workbook(morning / "reports" / MONDAY / "dispatch.xlsx")["Loading"])
    assert {(row["Truck"], row["Depot"]) for row in loads} == {("Solo", "Dock"), ("T #1", "Dock")}


def test_the_saving_that_a_move_needs_can_be_set(morning):
    (morning / "fuelroute.toml").write_text(f"{SPEED}min_saving_per_move = 3")
    result = search(morning, "--at", "05:00")
    assert "more than 3.00" in result.stdout and "No sheet differs" in result.stdout


def test_a_broken_truck_keeps_what_it_delivered_and_stays_out(morning):
    assert search(morning, "--at", "06:45", "--without", "T").exit_code == 0
    assert trips(morning) == {"T-1-1": ["S10"], "T-2-1": ["S20"]}
    assert report_of(morning).count("shows only what was delivered") == 1
    assert csv_rows(morning, CHANGES) == ["moved,S20,T-1-1,T-2-1,15.0"]

    write_orders(morning, MONDAY)
    result = search(morning, "--at", "09:00", "--allow-partial")
    assert "Out of service: T #1." in result.stdout
    assert [row["reason"] for row in published(morning, "unserved")] == ["fleet_exhausted"]
    assert "later than 06:00" in search(morning, "--at", "06:00", "--allow-partial").stdout
    assert "was made without T #1" in search(morning).stdout


@pytest.mark.parametrize(
    ("event", "warning"),
    [(("--without", "T"), "was made without T. "), (("--late", "T=20"), "had T running late")],
)
def test_a_forgotten_event_names_a_single_truck_without_a_number(tmp_path, event, warning):
    root = road_workspace(tmp_path, SPEED, vehicles="vehicle_id,compartments\nT,5000|5000\n")
    search(root)
    search(root, "--at", "06:45", "--allow-partial", *event)
    assert warning in search(root).stdout


@pytest.mark.parametrize(("at", "litres"), [("06:05", 5500), ("06:45", 1500)])
def test_a_broken_truck_s_load_stays_on_the_books_through_later_replans(morning, at, litres):
    result = search(morning, "--at", at, "--without", "T", "--allow-partial")
    assert f"Left aboard: {litres:,} litres on T #1 trip 1." in result.stdout
    search(morning, "--at", "12:00", "--allow-partial")
    assert csv_rows(morning, "select sum(litres) from left_aboard") == [str(litres)]
    assert f"<b>{litres:,} L left aboard" in report_of(morning)
    book = load_workbook(morning / "reports" / MONDAY / "dispatch.xlsx")
    assert sum(row["Litres"] for row in rows_of(book["Left aboard"])) == litres
    loaded = (row["Litres"] for row in rows_of(book["Loading"]) if row["Truck"] == "T #1")
    assert sum(loaded) == 5500


def test_a_late_truck_is_published_with_its_new_times_and_its_missed_window(morning):
    flags = "--at", "06:05", "--late", "T=45"
    said = "T #1 trip 1 misses its window at S10 by 25 minutes"
    assert said in " ".join(search(morning, *flags, "--dry-run").stdout.split())
    assert published(morning, "stops")[0]["unloads_at"] == datetime(2026, 1, 5, 6, 10)
    for again in (flags, flags, ("--at", "06:30")):
        result = search(morning, *again)
        assert (result.exit_code, said in report_of(morning)) == (0, True)
        assert "Running late: T #1 by 45 min at 06:05." in result.stdout
        assert published(morning, "stops")[0]["unloads_at"] == datetime(2026, 1, 5, 6, 55)


def test_a_truck_that_starts_late_is_still_held_when_its_plan_is_read_back(morning):
    search(morning, "--at", "05:00", "--late", "T=15")
    snapshot = load_published(Workspace.open(morning), date.fromisoformat(MONDAY))
    assert snapshot.day.replan.ready_at(("T", 1)) == datetime(2026, 1, 5, 6, 15)
    assert snapshot.day.replan.published == snapshot.standing.routes
    assert snapshot.standing.routes[0].starts_at == datetime(2026, 1, 5, 6, 15)


def test_a_truck_that_never_left_has_its_sheet_discarded(morning):
    assert "Sheets to discard: T #1." in search(morning, "--at", "5:00", "--without", "T-1").stdout
    assert trips(morning) == {"T-2-1": ["S10", "S20"]}


def test_orders_that_change_after_their_trip_left_are_reported_not_redelivered(morning):
    write_orders(morning, MONDAY, ["S10,diesel,4500"])
    result = search(morning, "--at", "06:05")
    assert (result.exit_code, trips(morning)) == (4, {"T-1-1": ["S10", "S20"]})
    (short,) = published(morning, "unserved")
    assert (short["station_id"], short["litres"], short["reason"]) == ("S10", 500, "already_loaded")
    said = "T #1 trip 1 has left with 1,500 litres of petrol that S20 no longer orders"
    assert said in result.stdout and said in report_of(morning)


@pytest.mark.parametrize(
    ("flags", "code", "said"),
    [
        (("--at", "9am"), 2, "'9am' is not a time"),
        (("--at", "24:00"), 2, "01:30+1"),
        (("--without", "T"), 2, "--without needs --at"),
        (("--late", "T=5"), 2, "--late needs --at"),
        (("--at", "07:00", "--late", "T"), 2, "needs a truck and its minutes"),
        (("--at", "07:00", "--late", "T=-5"), 2, "whole minutes from 0 to 1440"),
        (("--at", "07:00", "--late", "t=5"), 3, "--late t: the day has no such vehicle"),
        (("--at", "07:00", "--late", "T=5", "--late", "T-1=6"), 3, "is given two delays"),
        (("--at", "07:00", "--without", "t"), 3, "no such vehicle. Did you mean T?"),
        (("--at", "07:00", "--without", "T #3"), 3, "T has only 2 trucks"),
        (("--at", "05:00", "--method", "fja"), 3, "fja"),
    ],
)
def test_a_replan_that_cannot_be_made_leaves_the_plan(morning, flags, code, said):
    before = published(morning)
    result = search(morning, *flags)
    assert (result.exit_code, published(morning)) == (code, before)
    assert said in result.stderr


def test_one_of_several_trucks_must_be_named(morning):
    write_orders(morning, MONDAY)
    search(morning, "--at", "07:00")
    assert '"T #1" or "T #2"' in search(morning, "--at", "07:10", "--without", "T").stderr


@pytest.mark.parametrize(("at", "day"), [("09:00", 5), ("01:30+1", 4)])
def test_a_replan_is_of_the_day_in_hand(at, day):
    now = datetime(2026, 1, 5, 1, 30, tzinfo=UTC)
    assert default_day(now, "UTC", ReplanRequest(at)) == date(2026, 1, day)
    assert ReplanRequest(at).moment_on(date(2026, 1, day)).date() == now.date()


class PlansByHandMeanwhile(Runner):
    def __init__(self, root):
        self.root = root

    def run(self, name, function, *args):
        if name == "verify":
            search(self.root)
            self.plan = published(self.root)
        return function(*args)


def test_a_replan_does_not_replace_a_plan_that_it_never_saw(morning):
    with using(by_hand := PlansByHandMeanwhile(morning)):
        request = ReplanRequest("07:00")
        outcome = plan_day(Workspace.open(morning), date(2026, 1, 5), QUICK, request=request)
    assert outcome.status == "refused" and "while this replan was solved" in outcome.faults[0]
    assert published(morning) == by_hand.plan


def test_a_scheduled_run_replaces_only_plans_from_before_it_fell_due(morning):
    def scheduled(seconds_from_now):
        due = datetime.now(UTC) + timedelta(seconds=seconds_from_now)
        return plan_day(Workspace.open(morning), date(2026, 1, 5), QUICK, due, fell_due=due)

    by_hand = published(morning)
    assert (scheduled(-3600).status, published(morning)) == ("already published", by_hand)
    assert scheduled(1).status == "complete"
    fuelroute(morning, "withdraw", "--date", MONDAY)
    assert scheduled(1).status == "withdrawn"


def test_a_scheduled_run_yields_to_a_plan_made_while_it_solves(tmp_path):
    workspace, due = Workspace.open(road_workspace(tmp_path)), datetime.now(UTC)
    with using(by_hand := PlansByHandMeanwhile(tmp_path)):
        outcome = plan_day(workspace, date(2026, 1, 5), QUICK, due, fell_due=due)
    assert (outcome.status, published(tmp_path)) == ("already published", by_hand.plan)


def test_planning_a_day_afresh_while_its_trucks_are_out_is_a_warning(tmp_path):
    day = (datetime.now(UTC) - timedelta(1)).date()
    stations = "station_id,service_minutes\nS10,1400\nS20,1400\nS30,1400\n"
    plan(road_workspace(tmp_path, days=[day], stations=stations), day=day)
    assert "give --at to keep such trips" in plan(tmp_path, day=day).stdout
