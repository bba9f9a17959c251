"""On Monday, S10 and S20 order, and S20's stop is missed. Later days order for S30."""

import pytest

from connectors.workspace import Workspace
from flows.operations import load_published, propose, publish
from models.options import SolveOptions
from tests.cli.commands import MONDAY, csv_rows, fuelroute, published, road_workspace, search
from tests.cli.test_tanks import said, tank_workspace, tanks, write_readings, write_rows

TUESDAY, WEDNESDAY, THURSDAY = "2026-01-06", "2026-01-07", "2026-01-08"
CARRYING = "carry_over_orders = true\n"
S30 = "S30,petrol,2500,"


def order(root, day, *lines):
    header = "delivery_date,station_id,product,litres,order_id"
    write_rows(root / f"inputs/orders/{day}.csv", header, [f"{day},{line}" for line in lines])


def deliver(root, day, *rows):
    header = "delivery_date,station_id,product,litres,unloaded_at"
    write_rows(root / f"inputs/deliveries/{day}.csv", header, [f"{day},{row}" for row in rows])


def monday(root, settings=CARRYING, is_reported=True, later_days=(TUESDAY, WEDNESDAY, THURSDAY)):
    road_workspace(root, settings, days=())
    order(root, MONDAY, "S10,diesel,4000,A1", "S20,petrol,1500,A2")
    for day in later_days:
        order(root, day, S30)
    search(root)
    if is_reported:
        deliver(root, MONDAY, "S10,diesel,4000,")


def planned(root, day, *flags):
    """What the plan says, and its litres for S20."""
    result = search(root, *flags, day=day)
    assert result.exit_code == 0, result.output
    drops = published(root, "drops", day)
    return said(result), sum(row["litres"] for row in drops if row["station_id"] == "S20")


@pytest.mark.parametrize(
    ("evening", "records", "carried"),
    [
        ("16:00,18:00,", ["S20,petrol,1500,07:10", "S20,petrol,0,16:10"], [(16, 1500)]),
        ("16:00,18:00,0", ["S20,petrol,1500,07:10"], []),
    ],
)
def test_of_two_visits_only_a_missed_one_is_carried_with_its_window(
    tmp_path, evening, records, carried
):
    road_workspace(tmp_path, CARRYING + "split_large_orders = true\n", days=())
    header = "delivery_date,station_id,product,litres,earliest,latest,skip_cost"
    lines = [f"{MONDAY},S20,petrol,1500,{window}" for window in ("07:00,09:00,", evening)]
    write_rows(tmp_path / f"inputs/orders/{MONDAY}.csv", header, lines)
    order(tmp_path, TUESDAY, S30)
    planned(tmp_path, MONDAY)
    deliver(tmp_path, MONDAY, *records)
    planned(tmp_path, TUESDAY)
    stops = [row for row in published(tmp_path, "stops", TUESDAY) if row["station_id"] == "S20"]
    assert [(stop["earliest_at"].hour, stop["litres"]) for stop in stops] == carried


def test_a_missed_order_is_named_with_the_setting_that_would_add_it(tmp_path):
    monday(tmp_path, settings="")
    words, litres = planned(tmp_path, TUESDAY)
    assert "S20's order A2 for 2026-01-05 was missed or short: 1,500 litres of petrol" in words
    assert ("carry_over_orders" in words, litres) == (True, 0)


def test_it_is_carried_once_however_often_the_day_is_planned(tmp_path):
    monday(tmp_path)
    assert "carried over" in said(search(tmp_path, "--dry-run", day=TUESDAY))
    assert planned(tmp_path, TUESDAY)[1] == planned(tmp_path, TUESDAY, "--at", "06:10")[1] == 1500
    workspace, day = Workspace.open(tmp_path), published(tmp_path, day=TUESDAY)[0]["delivery_date"]
    proposal = propose(load_published(workspace, day), SolveOptions(iterations=50))
    publish(workspace, proposal, replacing="any")
    rows = [f"{TUESDAY},S20,petrol,1500,A2", f"{TUESDAY},S30,petrol,2500,"]
    header = "delivery_date,station_id,product,litres,order_id"
    write_rows(tmp_path / "inputs/deliveries/signed.csv", header, rows)
    assert planned(tmp_path, WEDNESDAY)[1] == 0
    columns = "delivery_date, ordered_for, order_id, litres, action, source_file, source_row"
    assert csv_rows(tmp_path, f"select {columns} from missed_orders") == [
        f"{TUESDAY},{MONDAY},A2,1500,added,orders/{MONDAY}.csv,3"
    ]
    totals = "select (select sum(litres)::int from orders), sum(litres_ordered) from weekly_demand"
    assert csv_rows(tmp_path, totals) == ["10500,10500"]


@pytest.mark.slow
def test_rows_that_come_late_go_on_the_next_day_planned_and_move_on_if_it_is_withdrawn(tmp_path):
    monday(tmp_path, is_reported=False)
    assert planned(tmp_path, TUESDAY)[1] == 0
    deliver(tmp_path, MONDAY, "S10,diesel,4000,")
    assert planned(tmp_path, WEDNESDAY)[1] == 1500
    words, litres = planned(tmp_path, TUESDAY)
    assert (f"already on the plan of {WEDNESDAY}" in words, litres) == (True, 0)
    fuelroute(tmp_path, "withdraw", "--date", WEDNESDAY)
    assert planned(tmp_path, THURSDAY)[1] == 1500


@pytest.mark.slow
def test_an_order_that_is_issued_again_is_sent_once_be_it_before_or_after(tmp_path):
    monday(tmp_path)
    order(tmp_path, TUESDAY, S30, "S20,Petrol,1500,A2")
    words, litres = planned(tmp_path, TUESDAY)
    assert ("not sent twice" in words, litres) == (True, 1500)
    order(tmp_path, TUESDAY, S30)
    assert planned(tmp_path, TUESDAY)[1] == 1500
    order(tmp_path, WEDNESDAY, "S20,petrol,1500,A2", S30)
    words, litres = planned(tmp_path, WEDNESDAY)
    assert ("is issued again" in words, litres) == (True, 0)


@pytest.mark.slow
def test_a_day_may_have_only_carried_orders_and_a_correction_takes_them_off(tmp_path):
    monday(tmp_path)
    words, litres = planned(tmp_path, "2026-01-09")
    assert ("no orders of its own" in words, litres) == (True, 1500)
    deliver(tmp_path, MONDAY, "S10,diesel,4000,", "S20,petrol,1500,")
    order(tmp_path, "2026-01-09", S30)
    words, litres = planned(tmp_path, "2026-01-09")
    assert ("is no longer owed, and is taken off" in words, litres) == (True, 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("stations", "station_id\nS10\nS30\n", "Station S20 is not in stations.csv"),
        ("stations", "station_id,service_minutes\nS10,\nS20,-5\nS30,\n", "stations.csv, row 3"),
        (
            "stations",
            "station_id,opening_hours\nS10,\nS20,Mo 06:00-18:00\nS30,\n",
            "S20 has no time",
        ),
        ("distances", "site_id,D,S30\nD,0,30\nS30,30,0\n", "no distance to or from"),
        (
            f"orders/{TUESDAY}",
            f"delivery_date,station_id,product,litres\n{TUESDAY},S20,diesel,9000\n",
            "S20",
        ),
    ],
)
def test_an_order_that_would_refuse_the_day_is_named_and_waits(tmp_path, file, text, cause):
    monday(tmp_path)
    (tmp_path / f"inputs/{file}.csv").write_text(text)
    words, _ = planned(tmp_path, TUESDAY)
    assert cause in words.partition("and wait for the next.")[2]
    assert "petrol" not in [row["product"] for row in published(tmp_path, "unserved", TUESDAY)]


@pytest.mark.slow
def test_an_order_that_no_truck_can_reach_in_time_is_unserved_and_passes_the_check(tmp_path):
    monday(tmp_path)
    (tmp_path / "inputs/stations.csv").write_text("station_id,closes\nS10,\nS20,06:05\nS30,\n")
    assert fuelroute(tmp_path, "check", "--date", TUESDAY).exit_code == 0
    search(tmp_path, day=TUESDAY)
    assert [row["reason"] for row in published(tmp_path, "unserved", TUESDAY)] == ["time_window"]


@pytest.mark.slow
def test_a_stop_that_a_replan_found_short_is_owed_once(tmp_path):
    vehicles = "vehicle_id,compartments,cost_per_km\nT,10000,1\n"
    road_workspace(tmp_path, CARRYING, days=(), vehicles=vehicles)
    order(tmp_path, MONDAY, "S20,diesel,9000,")
    order(tmp_path, TUESDAY, "S30,diesel,1000,")
    search(tmp_path)
    deliver(tmp_path, MONDAY, f"S20,diesel,6000,{MONDAY} 06:20")
    search(tmp_path, "--at", "08:00", "--allow-partial")
    assert planned(tmp_path, TUESDAY)[1] == 3000


@pytest.mark.slow
def test_an_order_that_is_left_out_goes_on_until_there_is_room_with_no_records_at_all(tmp_path):
    vehicles = "vehicle_id,compartments,fixed_cost,cost_per_km\nT,10000,100,1\n"
    road_workspace(tmp_path, CARRYING, days=(), vehicles=vehicles)
    order(tmp_path, MONDAY, "S10,diesel,9000,", "S20,diesel,6000,")
    order(tmp_path, TUESDAY, "S30,DIESEL,5000,")
    order(tmp_path, WEDNESDAY, "S30,diesel,2000,")
    search(tmp_path, "--allow-partial")
    search(tmp_path, day=TUESDAY)
    assert [row["station_id"] for row in published(tmp_path, "unserved", TUESDAY)] == ["S20"]
    assert planned(tmp_path, WEDNESDAY)[1] == 6000


@pytest.mark.slow
def test_a_backfill_carries_it_once_past_a_day_off_and_a_scenario_does_likewise(tmp_path):
    monday(tmp_path, later_days=(WEDNESDAY, THURSDAY))
    span = "--from", MONDAY, "--to", THURSDAY, "--direct", "--iterations", 50, "--workers", 2
    for flags in (("--replan",), ("--scenario", "trial")):
        assert fuelroute(tmp_path, "backfill", *span, *flags).exit_code == 0
    query = "select delivery_date from all_drops where station_id = 'S20' order by all"
    assert csv_rows(tmp_path, query) == [MONDAY] * 3 + [WEDNESDAY] * 2


def test_a_tank_has_what_was_delivered_and_is_not_ordered_for_twice(tmp_path):
    tank_workspace(tmp_path, {"S10,diesel": 1800, "S20,diesel": 1800, "S30,diesel": 4000})
    (tmp_path / "fuelroute.toml").write_text(CARRYING)
    search(tmp_path)
    # S20's row has no time, and the reading after its planned time does not show it.
    deliver(
        tmp_path, MONDAY, "S10,diesel,0,", "S20,diesel,6000,", f"S30,diesel,5000,{MONDAY} 15:00"
    )
    write_readings(tmp_path, "noon", [f"{MONDAY} 14:00,S20,diesel,1000"])
    deliver(tmp_path, TUESDAY, "S10,diesel,8000,")
    assert "missed or short" not in said(search(tmp_path, day=TUESDAY))
    found = [(row["opening_litres"], row["reason"]) for row in tanks(tmp_path, TUESDAY).values()]
    assert found == [(200, "due"), (6200, "not_due"), (7400, "not_due")]
    assert tanks(tmp_path, TUESDAY)["S10,diesel"]["litres_delivered"] <= 9800


@pytest.mark.slow
def test_a_replan_counts_what_a_tank_has_had_that_day(tmp_path):
    vehicles = "vehicle_id,compartments,cost_per_km,shift_start\nT,5000|5000,1,10:00\n"
    tank_workspace(tmp_path, {"S10,diesel": 9000}, vehicles=vehicles)
    search(tmp_path)
    write_readings(tmp_path, "last", ["2026-01-04 22:00,S10,diesel,1800"])
    deliver(tmp_path, MONDAY, f"S10,diesel,8000,{MONDAY} 07:00")
    search(tmp_path, "--at", "08:00")
    assert tanks(tmp_path)["S10,diesel"]["reason"] == "not_due"
