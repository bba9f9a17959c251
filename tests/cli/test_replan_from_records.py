"""`plan --at` with the day's deliveries and loadings so far."""

import shutil
from datetime import datetime

import pytest

from tests.cli.commands import (
    MONDAY,
    ORDERS,
    csv_rows,
    fuelroute,
    published,
    road_workspace,
    search,
    trips,
    write_orders,
)

HEADERS = {
    "deliveries": "delivery_date,station_id,product,litres,unloaded_at,left_at",
    "loadings": "delivery_date,depot_id,product,litres,loaded_at,left_at",
}
STOPS = "select route_id, station_id, litres, short_litres from stops order by 1, stop_number"


@pytest.fixture(scope="module")
def planned_once(tmp_path_factory):
    root, stations = (
        tmp_path_factory.mktemp("morning"),
        "station_id,closes\nS10,06:50\nS20,\nS30,\n",
    )
    road_workspace(root, "average_speed_kmh = 60\n", stations=stations)
    write_orders(root, MONDAY, ORDERS[:2])
    search(root)
    return root


@pytest.fixture
def morning(planned_once, tmp_path):
    """T #1 leaves at 06:00, and unloads at S10 at 06:10 and at S20 at 06:50."""
    return shutil.copytree(planned_once, tmp_path, dirs_exist_ok=True)


def record(root, table, *rows):
    """No row names its truck, which leaves the most to be worked out."""
    lines = [HEADERS[table], *(f"{MONDAY},{row}" for row in rows)]
    (root / "inputs" / f"{table}.csv").write_text("\n".join(lines))


def test_a_failed_stop_is_sent_again_once_and_reconciles_as_one_miss(morning):
    failed = "S10,diesel,0,06:10,06:15"
    record(morning, "deliveries", failed, "S20,petrol,1500,09:00,")
    for at in ("06:20", "06:25"):
        assert search(morning, "--at", at).exit_code == 0
        assert csv_rows(morning, STOPS) == [
            "T-1-1,S10,0,4000",
            "T-1-1,S20,1500,",
            "T-2-1,S10,4000,",
        ]
        assert published(morning, "stops")[1]["unloads_at"] == datetime(2026, 1, 5, 6, 25)
    assert csv_rows(morning, "select sum(litres) from left_aboard") == ["4000"]
    page = (morning / "reports" / MONDAY / "index.html").read_text(encoding="utf-8")
    assert "T #1 trip 1 failed at S10" in page and "Not unloaded: 4,000 L" in page

    record(morning, "deliveries", failed, "S20,petrol,1500,06:25,", "S10,diesel,4000,06:30,")
    fuelroute(morning, "reconcile", "--date", MONDAY, "--direct")
    outcomes = "select route_id, outcome from stop_actuals where station_id = 'S10' order by 1"
    assert csv_rows(morning, outcomes) == ["T-1-1,missed", "T-2-1,delivered"]


def test_a_short_stop_that_no_truck_can_reach_in_time_is_named_and_refuses_nothing(morning):
    record(morning, "deliveries", "S10,diesel,1000,06:10,06:40")
    assert search(morning, "--at", "08:00").exit_code == 4
    (line,) = published(morning, "unserved")
    assert (line["station_id"], line["litres"], line["reason"]) == ("S10", 3000, "time_window")


def test_a_trip_that_loaded_early_is_kept_though_an_order_is_cancelled(morning):
    record(morning, "loadings", "D,diesel,4000,05:30,05:30", "D,petrol,1500,05:30,05:30")
    write_orders(morning, MONDAY, ORDERS[:1])
    result = search(morning, "--at", "05:45")
    assert (result.exit_code, trips(morning)) == (0, {"T-1-1": ["S10", "S20"]})
    assert "S20 no longer orders" in result.stdout
    assert {row["site_id"] for row in published(morning, "sites")} == {"D", "S10", "S20"}


def test_a_broken_truck_s_bill_of_lading_is_not_taken_for_its_rescuer_s(morning):
    record(morning, "loadings", "D,diesel,4000,06:00,06:00", "D,petrol,1500,06:00,06:00")
    search(morning, "--at", "06:05", "--without", "T")
    search(morning, "--at", "06:10")
    assert published(morning, "routes")[0]["loads_at"] == datetime(2026, 1, 5, 6, 5)
    assert csv_rows(morning, "select sum(litres) from left_aboard") == ["5500"]
