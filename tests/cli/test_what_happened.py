"""The analyst's views and the report, on a day that went wrong in every way."""

import shutil

import pytest

from tests.cli.commands import MONDAY, csv_rows, fuelroute, road_workspace, search, write_orders
from tests.connectors.report.reading import words_in

STATIONS = "station_id,closes,customer\nS10,07:00,Acme\nS20,07:30,Acme\nS30,,<b>Bolt\n"
# The plan unloads at S10 at 06:10, at S20 at 06:50 and at S30 at 07:30, and is home at 08:30.
DELIVERIES = f"""delivery_date,station_id,product,litres,vehicle_id,unloaded_at,left_at
{MONDAY},S10,diesel,3000,T,06:30,07:10
{MONDAY},S10,petrol,1000,T,06:30,07:10
{MONDAY},S20,petrol,1500,T,07:45,08:20
{MONDAY},S30,petrol,1200,T,08:30,09:15
{MONDAY},S99,diesel,700,T,10:00,
"""
LOADINGS = f"""delivery_date,depot_id,product,litres,vehicle_id,loaded_at
{MONDAY},D,diesel,3700,T,06:15
{MONDAY},D,petrol,5000,T,06:15
"""
LOCKS = "delivery_date,vehicle_id,station_id,trip_number\n" + "".join(
    f"{MONDAY},T,S{km},1\n" for km in (10, 20, 30)
)


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("happened")
    road_workspace(root, "average_speed_kmh = 60", stations=STATIONS, locks=LOCKS)
    lines = ["S10,diesel,3000", "S10,petrol,1000", "S20,petrol,1500", "S30,petrol,2500"]
    write_orders(root, MONDAY, lines)
    assert search(root).exit_code == 0
    assert 'id="happened"' not in page(root)
    (root / "inputs/deliveries.csv").write_text(DELIVERIES)
    (root / "inputs/loadings.csv").write_text(LOADINGS)
    assert fuelroute(root, "reconcile", "--direct").exit_code == 0
    return root


def page(root):
    return (root / "reports" / MONDAY / "index.html").read_text()


@pytest.mark.parametrize(
    ("sql", "rows"),
    [
        (
            "select station_id, is_in_full::int, is_on_time::int, slip_minutes::int,"
            " (unloading_minutes - planned_unloading_minutes)::int from visit_actuals",
            ["S10,1,1,20,10", "S20,1,0,55,5", "S30,0,1,60,15", "S99,,,,"],
        ),
        (
            "select visits, (3 * on_time_rate)::int, (3 * in_full_rate)::int,"
            " (3 * on_time_in_full_rate)::int, planned_litres, delivered_litres"
            " from service_by_day",
            ["3,2,2,1,8000,6700"],
        ),
        (
            "select customer, visits, on_time_rate, in_full_rate from service_by_customer",
            ["<b>Bolt,1,1.0,0.0", "Acme,2,0.5,1.0"],
        ),
        ("select count(*), sum(visits)::int from service_by_station", ["3,3"]),
        ("select vehicle_id, vehicle_number, visits from service_by_truck", ["T,1,3"]),
        # It loaded 15 minutes late, and left its last stop 75 minutes late.
        (
            "select planned_litres, loaded_litres, delivered_litres, planned_hours, actual_hours"
            " from duty_actuals",
            ["8000,8700,6700,2.5,3.5"],
        ),
        (
            "select sum(total_cost) from cost_to_serve join stations using (station_id)"
            " where customer = 'Acme'",
            ["110.0"],
        ),
    ],
)
def test_views(root, sql, rows):
    assert csv_rows(root, sql) == rows


@pytest.mark.parametrize("last", ["Other,08:30,09:15", "T,06:00,06:20", "T,21:30,22:15"])
@pytest.mark.slow
def test_records_that_do_not_follow_the_plan_give_no_actual_hours(root, tmp_path, last):
    copy = shutil.copytree(root, tmp_path / "copy")
    (copy / "inputs/deliveries.csv").write_text(DELIVERIES.replace("T,08:30,09:15", last))
    assert fuelroute(copy, "reconcile", "--direct").exit_code == 0
    assert csv_rows(copy, "select planned_hours, actual_hours from duty_actuals") == ["2.5,"]


def test_the_report_counts_as_the_views_do(root):
    section = words_in(page(root).partition('id="happened"')[2].partition("</section>")[0])
    for words in (
        "Delivered 7,400 L of 8,000 L planned",
        "In full 66% 2 of 3 stops",
        "On time 66% 2 of 3 timed stops",
        "S20 06:50 07:45 +55 min 15 min late petrol 1,500 1,500 Delivered",
        "petrol 2,500 1,200 Short",
        "Not in the plan S99 by T",
        "deliveries.csv, row 6",
    ):
        assert words in section
    assert "1 stop missed or short" in page(root) and "order served" not in page(root)
