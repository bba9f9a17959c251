"""Orders made from tanks, through the command line. Every tank here sells 1,600 litres a day."""

import shutil
from datetime import date, datetime, timedelta

import duckdb
import pytest

from tests.cli.commands import (
    MONDAY,
    csv_rows,
    fuelroute,
    published,
    road_workspace,
    search,
    trips,
    write_orders,
)

EVENING = "2026-01-04 22:00"
TANKS = "station_id,product,capacity_litres,safety_litres\n"
FLEET = "vehicle_id,compartments,fixed_cost,cost_per_km,count,available_days\n"


def tank_workspace(root, levels, read_at=EVENING, **tables):
    """`levels` has the litres by "station,product"."""
    tables = {"tanks": TANKS + "".join(f"{key},10000,1000\n" for key in levels)} | tables
    road_workspace(root, "average_speed_kmh = 60\n", days=(), **tables)
    write_readings(
        root, "last", [f"{read_at},{key},{n}" for key, n in levels.items() if n is not None]
    )
    write_sales(root, "past", levels, range(1, 29))
    return root


def write_rows(path, header, rows):
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join([header, *rows]))


def write_readings(root, name, rows, more=""):
    write_rows(
        root / f"inputs/readings/{name}.csv", f"read_at,station_id,product,litres{more}", rows
    )


def write_sales(root, name, keys, days_before, litres=1600):
    days = [date(2026, 1, 5) - timedelta(n) for n in days_before]
    rows = [f"{day},{key},{litres}" for day in days for key in keys]
    write_rows(root / f"inputs/sales/{name}.csv", "sales_date,station_id,product,litres", rows)


def tanks(root, day=MONDAY):
    rows = published(root, "tank_forecasts", day)
    return {f"{row['station_id']},{row['tank_id'] or row['product']}": row for row in rows}


def said(result):
    return " ".join(result.output.split())


def test_a_due_tank_is_filled_in_time_and_a_neighbour_rides_along(tmp_path):
    vehicles = FLEET + "T,9000|9000,100,1,2,\n"
    levels = {"S10,diesel": 3500, "S20,diesel": 1800, "S30,diesel": 9500}
    assert search(tank_workspace(tmp_path, levels, vehicles=vehicles)).exit_code == 0
    near, due, full = tanks(tmp_path).values()
    assert [row["reason"] for row in (near, due, full)] == ["optional", "due", "not_due"]
    assert [row["litres_delivered"] for row in (near, due, full)] == [6500, 8200, 0]
    assert (due["forecast_litres"], due["reaches_safety_at"]) == (1600, datetime(2026, 1, 5, 14))
    (stop,) = (row for row in published(tmp_path, "stops") if row["station_id"] == "S20")
    assert stop["unloads_at"] <= stop["latest_at"] < due["reaches_safety_at"]
    assert csv_rows(tmp_path, "select distinct source_file from orders") == ["tanks.csv"]
    assert csv_rows(tmp_path, "select days_before from days_of_cover limit 1") == ["2.375"]
    assert 'id="tanks"' in (tmp_path / "reports" / MONDAY / "index.html").read_text()


def test_with_nothing_due_the_plan_is_empty_and_the_future_is_not_seen(tmp_path):
    tank_workspace(tmp_path, {"S10,diesel": 4000})
    write_readings(tmp_path, "later", ["2026-01-05 00:00,S10,diesel,100"])
    write_sales(tmp_path, "later", ["S10,diesel"], [0, -1], litres=9000)
    result = search(tmp_path)
    assert (result.exit_code, trips(tmp_path), published(tmp_path)[0]["total_cost"]) == (0, {}, 0)
    assert "nothing is due" in result.stdout
    assert "warning" not in result.output
    search(tmp_path, day="2026-01-06")
    assert csv_rows(tmp_path, "select error_litres from forecast_errors") == ["-7400.0"]


def test_a_tank_must_last_until_a_truck_next_works(tmp_path):
    tank_workspace(tmp_path, {"S10,diesel": 6000}, vehicles=FLEET + "T,5000|5000,100,1,2,Mo|Fr\n")
    search(tmp_path)
    assert tanks(tmp_path)["S10,diesel"]["reason"] == "due"


def test_a_backfill_counts_the_delivery_of_the_day_before(tmp_path):
    tank_workspace(tmp_path, {"S10,diesel": 1800})
    span = "--from", MONDAY, "--to", "2026-01-06", "--direct", "--iterations", 50
    assert fuelroute(tmp_path, "backfill", *span).exit_code == 0
    tank = tanks(tmp_path, "2026-01-06")["S10,diesel"]
    assert (tank["opening_litres"], tank["reason"]) == (1800 + 8200 - 1600, "not_due")


def test_an_ordinary_order_is_kept_and_the_tank_that_it_forgets_is_named(tmp_path):
    tank_workspace(tmp_path, {"S10,diesel": 5000, "S10,petrol": 1200})
    write_orders(tmp_path, MONDAY, ["S10,diesel,3000"])
    result = search(tmp_path)
    assert (result.exit_code, published(tmp_path)[0]["litres_delivered"]) == (0, 3000)
    assert "S10's petrol tank will be empty by Mon 2026-01-05 18:00" in said(result)


def test_a_short_fleet_serves_ordinary_orders_first_and_names_the_tank_left(tmp_path):
    tank_workspace(tmp_path, {"S30,diesel": 1200}, vehicles=FLEET + "T,5000|5000,100,1,1,\n")
    write_orders(tmp_path, MONDAY, ["S10,diesel,6000"])
    assert (search(tmp_path).exit_code, trips(tmp_path)) == (4, {"T-1-1": ["S10"]})
    page = (tmp_path / "reports" / MONDAY / "index.html").read_text()
    assert page.index("diesel tank will be empty") < page.index('class="figures"')
    write_orders(tmp_path, MONDAY, ["S10,diesel,6000", "S20,diesel,3000", "S20,petrol,500"])
    assert search(tmp_path).exit_code == 3


def test_a_tank_that_cannot_be_reached_in_time_is_still_served(tmp_path):
    vehicles = "vehicle_id,compartments,cost_per_km,max_trips\nT,5000|5000,1,3\n"
    levels = {f"{station},diesel": 100 for station in ("S10", "S20", "S30")}
    result = search(tank_workspace(tmp_path, levels, vehicles=vehicles))
    assert (result.exit_code, len(trips(tmp_path))) == (0, 3)
    assert "and its delivery is at" in said(result)


def test_each_doubtful_reading_and_sale_is_named(tmp_path):
    levels = {"S10,diesel": None, "S10,petrol": 90_000, "S20,diesel": 5000, "S20,petrol": None}
    tank_workspace(tmp_path, levels | {"S30,diesel": 8000})
    earlier = ["2026-01-02 22:00,S20,diesel,5000", "2026-01-02 22:00,S20,petrol,9000"]
    write_readings(
        tmp_path, "more", [*earlier, f"{EVENING},S31,diesel,1", f"{EVENING},S30,diesel,x"]
    )
    write_sales(tmp_path, "past", levels, [1, 2, 4, 5])
    write_sales(tmp_path, "resent", ["S20,petrol"], [1], litres=1500)
    (tmp_path / "inputs/sales/empty.csv").touch()
    result = search(tmp_path)
    alerts = {key: row["alert"] for key, row in tanks(tmp_path).items()}
    assert "no usable reading" in alerts["S10,diesel"]
    assert "last.csv, row 2: S10's petrol tank reads 90,000 litres" in alerts["S10,petrol"]
    assert "may be stuck" in alerts["S20,diesel"]
    assert "50 hours before the day" in alerts["S20,petrol"]
    assert "has no sales" in alerts["S30,diesel"]
    assert tanks(tmp_path)["S20,diesel"]["opening_litres"] == 5000 - 2 * 1600
    assert (result.exit_code, [*trips(tmp_path).values()]) == (0, [["S20"]])
    for words in ("gap in its sales, on 2026-01-02", "S31's diesel tank is not in tanks.csv"):
        assert words in said(result)
    for words in ('more.csv, row 5: litres is "x"', "empty.csv is empty", "resent.csv differ"):
        assert words in said(result)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("S99,diesel,9000,", "station_id S99 is not in the stations table"),
        ("S20,diesel,9000,9000", "has safety_litres 9000"),
        ("S20,,9000,", "product is blank"),
        ("S20,diesel,9000,\nS20,diesel,9000,", "Give each its own tank_id"),
    ],
)
def test_a_wrong_tank_refuses_the_day_or_is_set_aside_by_name(tmp_path, row, words):
    tank_workspace(tmp_path, {"S10,diesel": 1500}, tanks=f"{TANKS}S10,diesel,10000,1000\n{row}")
    refused, partial = search(tmp_path), search(tmp_path, "--allow-partial")
    assert (refused.exit_code, partial.exit_code, len(trips(tmp_path))) == (3, 0, 1)
    assert words in said(refused)
    assert words in published(tmp_path, "tank_forecasts")[-1]["alert"]


def test_two_tanks_of_one_product_share_its_sales_and_its_order(tmp_path):
    table = "station_id,product,capacity_litres,tank_id\nS10,Diesel,6000,A\nS10,Diesel,2000,B\n"
    tank_workspace(tmp_path, {"S10,diesel": None}, tanks=table)
    rows = [f"{EVENING},S10,diesel,1000,A", f"{EVENING},S10,diesel,1000,B"]
    write_readings(tmp_path, "last", rows, ",tank_id")
    search(tmp_path)
    shares = [(row["forecast_litres"], row["litres_delivered"]) for row in tanks(tmp_path).values()]
    assert shares == [(1200, 5000), (400, 1000)]


TWO_TANKS = "station_id,product,capacity_litres,tank_id\nS10,diesel,6000,A\nS10,diesel,2000,B\n"


def test_a_file_of_sales_for_each_tank_is_added_up_even_once_archived(tmp_path):
    tank_workspace(tmp_path, {"S10,diesel": None}, tanks=TWO_TANKS)
    inputs, days = tmp_path / "inputs", [f"2026-01-0{n}" for n in range(1, 5)]
    rows = [f"A,{EVENING},50", f"B,{EVENING},100"]
    write_rows(inputs / "readings/last.csv", "Tank,Timestamp,Level (%)", rows)
    shutil.rmtree(inputs / "sales")
    for tank, sold, dates in (("A", 300, days), ("B", 100, days[:-1])):
        rows = [f"{day},{tank},{sold}" for day in dates]
        write_rows(inputs / f"sales/{tank}.csv", "Date,Tank,Litres", rows)
    for _ in ("both there", "one archived"):
        assert "warning" not in search(tmp_path).output
        figures = [(row["read_litres"], row["forecast_litres"]) for row in tanks(tmp_path).values()]
        assert figures == [(3000, 300), (2000, 100)]
        (inputs / "sales/A.csv").unlink(missing_ok=True)


def test_a_row_without_a_product_counts_where_only_one_tank_can_be_meant(tmp_path):
    tank_workspace(tmp_path, {"S10,diesel": None, "S20,diesel": 9000, "S20,Fizz": 9000})
    rows = [f"S10,2026-01-04,22:00,{litres}" for litres in (100, 8000)] + ["S20,2026-01-04,23:00,1"]
    write_rows(tmp_path / "inputs/readings/more.csv", "Site,Date,Time,Volume", rows)
    rows = ["2026-01-04,S10,1600,0", "2026-01-04,S20,1600,1600"]
    write_rows(tmp_path / "inputs/sales/wide.csv", "Date,Site,diesel,Fizz", rows)
    words = said(search(tmp_path))
    assert [row["read_litres"] for row in tanks(tmp_path).values()] == [8000, 9000, 9000]
    assert "more.csv, row 4: S20's tank could be any of several in tanks.csv" in words
    assert words.count("warning") == 1


def test_figures_that_do_not_balance_are_named_and_nothing_is_sent_that_may_not_fit(tmp_path):
    levels = {"S10,diesel": 9000, "S20,diesel": 6000, "S30,diesel": 52, "S30,petrol": 9900}
    tank_workspace(tmp_path, levels, vehicles=FLEET + "T,9000|9000,100,1,2,\n")
    dips = [f"2026-01-04 23:00,{key},0" for key in ("S20,diesel", "S30,petrol")]
    write_readings(tmp_path, "more", [*dips, "2026-01-03 22:00,S30,diesel,68"])
    write_sales(tmp_path, "resent", ["S10,diesel"], [2], litres=500_000)
    assert search(tmp_path).exit_code == 0
    full, fallen, in_per_cent, no_room = rows = tanks(tmp_path).values()
    assert [row["litres_delivered"] for row in rows] == [0, 4000, 4200, 0]
    assert "resent.csv, row 2" in full["alert"]
    assert "500,000 litres on 2026-01-03" in full["alert"]
    assert all("The gauge may be wrong" in row["alert"] for row in (fallen, no_room))
    assert "sells 100.0 times what its gauge falls by" in in_per_cent["alert"]


def test_a_day_on_which_no_tank_can_be_judged_is_no_success(tmp_path):
    tank_workspace(tmp_path, {"S10,diesel": 9000}, read_at="04/01/2026 22:00")
    results = [search(tmp_path)]
    write_orders(tmp_path, MONDAY, ["S20,diesel,3000"])
    results += [fuelroute(tmp_path, "check", "--date", MONDAY), search(tmp_path)]
    assert [result.exit_code for result in results] == [3, 3, 4]
    assert all("No tank could be judged" in said(result) for result in results)
    assert all("date_format" in said(result) for result in results)
    assert "with 1 order line left out" in said(results[-1])
    assert csv_rows(tmp_path, "select station_id, product from unserved") == ["S10,diesel"]
    assert trips(tmp_path) == {"T-1-1": ["S20"]}


def test_archived_files_still_count_and_a_corrected_one_replaces_its_rows(tmp_path):
    search(tank_workspace(tmp_path, {"S10,diesel": 9000}))
    shutil.rmtree(tmp_path / "inputs" / "sales")
    write_readings(tmp_path, "last", ["2026-01-04 21:00,S10,diesel,7000"])
    search(tmp_path)
    tank = tanks(tmp_path)["S10,diesel"]
    assert (tank["read_litres"], tank["forecast_litres"]) == (7000, 1600)


def test_a_truck_that_has_left_keeps_its_litres_whatever_is_read_later(tmp_path):
    search(tank_workspace(tmp_path, {"S10,diesel": 1800}))
    write_readings(tmp_path, "late", ["2026-01-04 23:00,S10,diesel,900"])
    assert search(tmp_path, "--at", "06:05").exit_code == 0
    tank = tanks(tmp_path)["S10,diesel"]
    assert (tank["reason"], tank["litres_delivered"]) == ("on_its_way", 8200)


def test_a_broken_truck_s_stations_are_decided_afresh(tmp_path):
    vehicles = FLEET + "Artic,9000|9000,100,1,1,\nRigid,5000,100,1,1,\n"
    search(tank_workspace(tmp_path, {"S10,diesel": 3500, "S20,diesel": 1800}, vehicles=vehicles))
    assert [sorted(stops) for stops in trips(tmp_path).values()] == [["S10", "S20"]]
    assert search(tmp_path, "--at", "06:05", "--without", "Artic").exit_code == 0
    outcomes = [(row["reason"], row["litres_delivered"]) for row in tanks(tmp_path).values()]
    assert outcomes == [("optional", 0), ("due", 5000)]
    (stop,) = published(tmp_path, "stops")
    assert stop["latest_at"] < datetime(2026, 1, 5, 14)


def test_a_dispatcher_may_send_a_truck_to_a_tank_that_is_not_due(tmp_path):
    locks = f"delivery_date,vehicle_id,station_id\n{MONDAY},T,S10\n"
    search(tank_workspace(tmp_path, {"S10,diesel": 7000}, locks=locks))
    assert published(tmp_path)[0]["litres_delivered"] == 3000
    assert fuelroute(tmp_path, "evaluate", tmp_path / "inputs" / "locks.csv").exit_code == 0


def test_the_example_plans_without_a_warning(tmp_path):
    fuelroute(tmp_path, "init", "--example", "tanks")
    result = search(tmp_path)
    assert (result.exit_code, "warning" in result.output) == (0, False)
    assert {"due", "optional", "not_due"} == {row["reason"] for row in tanks(tmp_path).values()}


def test_ranges_and_skip_costs_are_read_checked_and_reported(tmp_path):
    header = "delivery_date,station_id,product,litres,Max quantity,skip_cost"
    lines = [f"{MONDAY},{line}" for line in ("S10,diesel,0,9000,500", "S30,diesel,90000,,5")]
    orders = road_workspace(tmp_path) / "inputs" / "orders" / f"{MONDAY}.csv"
    write_rows(orders, header, lines)
    result = search(tmp_path)
    assert (result.exit_code, published(tmp_path)[0]["litres_delivered"]) == (0, 9000)
    assert "Optional, and skipped: S30." in result.stdout
    assert "Partial" not in (tmp_path / "reports" / MONDAY / "index.html").read_text()
    assert csv_rows(tmp_path, "select service_rate from daily_kpis") == ["1.0"]
    write_rows(orders, header, [f"{MONDAY},S10,diesel,500,400,", f"{MONDAY},S20,diesel,1,,-1"])
    assert all(words in said(search(tmp_path)) for words in ("max_litres of 400", "skip_cost -1"))


def test_tanks_readings_and_sales_have_views_that_follow_corrections(tmp_path):
    tank_workspace(tmp_path, {"S10,diesel": 9000})
    write_readings(tmp_path, "ahead", ["2026-02-01 06:00,S10,diesel,500", "soon,S10,diesel,1"])
    search(tmp_path, "--dry-run")
    assert csv_rows(tmp_path, "select count(*) from readings") == ["0"]
    search(tmp_path)
    assert csv_rows(tmp_path, "select station_id, capacity_litres from tanks") == ["S10,10000.0"]
    assert csv_rows(tmp_path, "select litres from readings order by read_at") == ["9000.0", "500.0"]
    december = (tmp_path / "history/inputs/sales/2025-12.parquet").stat().st_mtime_ns

    write_sales(tmp_path, "corrected", ["S10,diesel"], [1], litres=1500)
    (tmp_path / "inputs/readings/ahead.csv").unlink()
    assert fuelroute(tmp_path, "check", "--date", MONDAY).exit_code == 0
    totals = "select count(*), sum(litres), (select count(*) from readings) from sales"
    with duckdb.connect(tmp_path / "analytics.duckdb", read_only=True) as client:
        assert client.sql(totals).fetchall() == [(28, 27 * 1600 + 1500, 2)]
    assert (tmp_path / "history/inputs/sales/2025-12.parquet").stat().st_mtime_ns == december
