"""Shifts and drivers' hours, from the roster to the warnings and the views."""

import pytest

from tests.cli.commands import MONDAY, csv_rows, fuelroute, road_workspace, search

TUESDAY = "2026-01-06"
SETTINGS = "average_speed_kmh = 60\n"
ROSTER = "vehicle_id,driver_id,shift_start,shift_end,available_days\n"
VEHICLES = "vehicle_id,compartments,fixed_cost,cost_per_km\nT,{},100,1\n"
DELIVERIES = "delivery_date,station_id,product,litres,vehicle_id,left_at\n"


def words(result):
    assert result.exit_code == 0, result.output
    return " ".join(result.output.split())


def page_of(root, day):
    return (root / "reports" / day / "index.html").read_text("utf-8")


def test_rest_is_counted_from_the_plans_and_then_from_the_records(tmp_path):
    """The round takes 2.5 hours: 60 km, and three stops of half an hour."""
    roster = ROSTER + "T,Ann,18:00,23:00,Mo\nT,Ann,06:00,12:00,Tu\n"
    vehicles = VEHICLES.format("5000|5000")
    root = road_workspace(tmp_path, SETTINGS, (MONDAY, TUESDAY), shifts=roster, vehicles=vehicles)
    assert "shift 1, Ann" in words(search(root))

    # The last stop is left an hour late, so the 9.5 hours of rest are 8.5.
    late = "select station_id, product, drops.litres, 'T', leaves_at + interval 1 hour from stops"
    last = f"join drops using (run_id, station_id) where stops.delivery_date = '{MONDAY}'"
    (row,) = csv_rows(root, f"{late} {last} order by leaves_at desc limit 1")
    (root / "inputs" / "deliveries.csv").write_text(f"{DELIVERIES}{MONDAY},{row}\n")
    loadings = f"delivery_date,depot_id,product,litres\n{MONDAY},D,diesel,4000\n"
    (root / "inputs" / "loadings.csv").write_text(loadings)
    warning = "Driver Ann has 8 h 30 min rest, and needs 9 hours"
    assert warning in words(search(root, day=TUESDAY))
    assert warning in page_of(root, TUESDAY)
    hours = "select duty_hours, driving_hours, timed_duties from driver_days"
    assert csv_rows(root, hours) == ["3.5,1.0,1", "2.5,1.0,0"]
    assert 'id="happened"' in page_of(root, MONDAY)
    assert csv_rows(root, "from driver_weeks") == [f"{MONDAY},Ann,6.0,6.0,2.0,2,1"]


@pytest.mark.slow
def test_a_plan_looks_at_later_days_and_a_backfill_only_at_earlier_ones(tmp_path):
    roster = ROSTER + "T,Ann,20:00,23:00,Mo\nT,Ann,06:00,12:00,Tu\n"
    vehicles = VEHICLES.format("5000|5000")
    root = road_workspace(tmp_path, SETTINGS, (MONDAY, TUESDAY), shifts=roster, vehicles=vehicles)
    assert "Driver Ann" not in words(search(root, day=TUESDAY))
    assert "7 h 30 min rest" in words(search(root, "--dry-run"))
    dates = "--from", MONDAY, "--to", TUESDAY
    words(fuelroute(root, "backfill", *dates, "--replan", "--direct", "--iterations", 50))
    warned = "select delivery_date from contract_failures where contract = 'drivers'"
    assert csv_rows(root, warned) == [TUESDAY]
