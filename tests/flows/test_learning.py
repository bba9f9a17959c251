"""Learned times, from the records to the plan, its stored rows and whatever amends it."""

from datetime import datetime, time, timedelta

import pytest

from connectors.workspace import Workspace
from flows.operations import evaluate, load_published
from tests.cli.commands import fuelroute, published, road_workspace, search
from tests.days import MONDAY
from tests.models.dispatch.rows import stops_of

SETTINGS = "average_speed_kmh = 60\nlearn_times = true\n"
COLUMNS = "product,litres,vehicle_id,vehicle_number"
HEADERS = {
    "loadings": f"delivery_date,depot_id,{COLUMNS},loaded_at,left_at",
    "deliveries": f"delivery_date,station_id,{COLUMNS},arrived_at,left_at",
}


def write_records(root, days_back, unloading=50):
    """Loading takes 20 minutes, not 0. Each 10 km takes 15, not 10. S10 and S20 take 50 and 30."""
    for back in days_back:
        day = MONDAY - timedelta(back)
        minutes = 0, 20, 35, 35 + unloading, 50 + unloading, 80 + unloading
        at = [datetime.combine(day, time(6)) + timedelta(minutes=each) for each in minutes]
        rows = {
            "loadings": [f"{day},D,diesel,8000,T,1,{at[0]},{at[1]}"],
            "deliveries": [
                f"{day},S10,diesel,4000,T,1,{at[2]},{at[3]}",
                f"{day},S20,diesel,4000,T,1,{at[4]},{at[5]}",
            ],
        }
        for table, lines in rows.items():
            (root / "inputs" / table).mkdir(exist_ok=True)
            (root / "inputs" / table / f"{day}.csv").write_text("\n".join([HEADERS[table], *lines]))


def words(result):
    assert result.exit_code == 0, result.output
    return " ".join(result.output.split())


def minutes_at(root, station_id):
    (stop,) = (row for row in published(root, "stops") if row["station_id"] == station_id)
    return (stop["leaves_at"] - stop["unloads_at"]) / timedelta(minutes=1)


def test_with_no_records_the_stated_times_are_used_and_the_summary_says_so(tmp_path):
    assert "The stated times are used" in words(search(road_workspace(tmp_path, SETTINGS)))
    assert minutes_at(tmp_path, "S10") == 30


def test_a_plan_has_the_learned_times_and_keeps_them_whatever_records_come_later(tmp_path):
    write_records(road_workspace(tmp_path, SETTINGS), range(1, 21))
    assert "an hour's drive takes 84 minutes (stated 60)" in words(search(tmp_path))
    assert minutes_at(tmp_path, "S10") == pytest.approx(50, abs=1.5)
    assert minutes_at(tmp_path, "S30") == 30
    query = "select stated_minutes, records from learned_times where site_id = 'S10'"
    assert "30.0,20" in fuelroute(tmp_path, "sql", query, "--format", "csv").output

    write_records(tmp_path, range(1, 21), unloading=70)
    snapshot = load_published(Workspace.open(tmp_path), MONDAY)
    routes = snapshot.standing.routes
    assert evaluate(snapshot, stops_of(routes)).routes == routes
    words(search(tmp_path, "--at", "05:00"))
    assert load_published(Workspace.open(tmp_path), MONDAY).standing.routes == routes
    words(search(tmp_path))
    assert minutes_at(tmp_path, "S10") == pytest.approx(70, abs=2.5)


def test_a_margin_in_the_settings_overrides_the_learned_one_and_says_where_it_yields(tmp_path):
    stations = "station_id,closes\nS10,\nS20,\nS30,06:35\n"
    road_workspace(tmp_path, f"{SETTINGS}margin_minutes = 20\n", stations=stations)
    said = words(search(tmp_path))
    assert "The margin is 20 minutes." in said
    assert "In hand: 5 minutes at S30." in said
