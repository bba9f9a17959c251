"""Prices and allocations, from their files to what is published."""

import json
from datetime import date

import openpyxl
import pytest

from connectors.warehouse.day_inputs import read_day_inputs
from connectors.warehouse.pull import pull
from connectors.workspace import Workspace
from flows.operations import load_published
from tests.cli.commands import MONDAY, csv_rows, fuelroute, published, road_workspace, search

TUESDAY = "2026-01-06"


def price_list(root, day, diesel, petrol):
    (root / "inputs" / "prices").mkdir(exist_ok=True)
    text = f"Terminal;Diesel (ct/l);Petrol (ct/l)\nD;{diesel};{petrol}\n"
    (root / "inputs" / "prices" / f"rack {day}.csv").write_text(text)


def test_each_day_has_its_own_prices_and_keeps_them(tmp_path):
    limits = f"depot_id,litres,valid_from\nD,9000,{MONDAY}\nD,8000,{TUESDAY}\nD,1,2026-01-07\n"
    root = road_workspace(tmp_path, days=(MONDAY, TUESDAY), allocations=limits)
    price_list(root, "2026-01-02", 90, 90)
    price_list(root, MONDAY, 100, 150)
    price_list(root, TUESDAY, 110, "")
    (root / "inputs/prices/evening.csv").write_text(
        f"depot,product,price,valid_from\nD,petrol,2,{TUESDAY} 18:00\n"
    )
    for day in (TUESDAY, MONDAY):
        assert search(root, day=day).exit_code == 0
    # 4,000 litres of each product. Tuesday has no quote for petrol, so Monday's stands.
    assert published(root)[0]["product_cost"] == pytest.approx(10_000)
    assert published(root, "routes", TUESDAY)[0]["product_cost"] == pytest.approx(10_400)
    assert csv_rows(root, "select delivery_date, litres::int from allocations order by 1") == [
        f"{MONDAY},9000",
        f"{TUESDAY},8000",
    ]
    price_list(root, MONDAY, 1, 1)
    day = load_published(Workspace.open(root), date.fromisoformat(MONDAY)).day
    assert day.prices == {"D": {"diesel": 1, "petrol": 1.5}}
    assert [allocation.litres for allocation in day.allocations] == [9000]


def test_a_list_that_tomorrows_has_overwritten_still_counts_for_its_day(tmp_path):
    def send(day, litres):
        text = f"depot_id,litres,valid_from\nD,{litres},{day}\n"
        (root / "inputs/allocations.csv").write_text(text)
        workspace = Workspace.open(root)
        monday = date.fromisoformat(MONDAY)
        return read_day_inputs(workspace, pull(workspace, monday, monday), monday)

    root = road_workspace(tmp_path)
    assert not send(TUESDAY, 1).allocations
    send(MONDAY, 90_000)
    assert not send(MONDAY, 9000).notices
    inputs = send(TUESDAY, 20_000)
    assert inputs.allocations["litres"].to_pylist() == [9000]
    assert "loaded earlier" in inputs.notices[0].message


def test_other_files_of_those_names_only_warn(tmp_path):
    root = road_workspace(tmp_path, prices="station_id,price\nS10,1.89\n", allocations="")
    result = search(root)
    assert result.exit_code == 0
    assert "prices.csv" in result.output and "allocations.csv" in result.output
    assert published(root)[0]["product_cost"] is None


def test_a_real_list_that_cannot_be_read_refuses_the_day(tmp_path):
    root = road_workspace(tmp_path, allocations="depot_id,gallons\nD,1000\n")
    result = fuelroute(root, "check", "--date", MONDAY)
    assert result.exit_code == 3 and "allocations.csv" in result.output


@pytest.fixture(scope="module")
def bought(tmp_path_factory):
    """8,000 litres from D, the only terminal in use, at a cent and two cents over E's prices."""
    root = road_workspace(
        tmp_path_factory.mktemp("bought"),
        depots="depot_id,name,loading_minutes\nD,Dock <b>,0\nE,,0\n",
        vehicles="vehicle_id,compartments,fixed_cost,cost_per_km,depot_id\nT,5000|5000,100,1,D\n",
        prices="product,D,E\ndiesel,1.01,1\npetrol,1.52,1.5\n",
        allocations="depot_id,product,litres\nD,diesel,5000\nD,,8000\n",
    )
    return root, " ".join(search(root).output.split())


def test_the_summary_splits_the_cost_and_shows_each_allocation(bought):
    _, said = bought
    assert "cost 280.00. That is freight 160.00 and a premium of 120.00" in said
    assert "diesel 4,000 1.0100 40.00 80% of 5,000" in said
    assert "All products 8,000 100% of 8,000" in said


def test_the_views_agree(bought):
    root, _ = bought
    for view in ("daily_kpis", "truck_utilisation"):
        split = f"select freight_cost::int, price_premium::int, product_cost::int from {view}"
        assert csv_rows(root, split) == ["160,120,10120"]
    columns = "product, litres, price_premium::int, allocation_litres, depot_allocation_litres"
    assert csv_rows(root, f"select {columns} from purchases") == [
        "diesel,4000,40,5000,8000",
        "petrol,4000,80,,8000",
    ]


def test_a_scenario_buys_at_the_same_prices(bought):
    root, _ = bought
    (root / "cheap.csv").write_text(
        "vehicle_id,compartments,cost_per_km,depot_id\nU,5000|5000,1,D\n"
    )
    dates = ("--from", MONDAY, "--to", MONDAY, "--direct", "--iterations", 50, "--workers", 1)
    fuelroute(root, "backfill", *dates, "--scenario", "cheap", "--vehicles", root / "cheap.csv")
    figures = "saving::int, scenario_freight_cost::int, scenario_price_premium::int"
    assert csv_rows(root, f"select {figures} from scenario_comparison") == ["100,60,120"]


def test_the_report_and_the_workbook_have_the_purchases(bought):
    folder = bought[0] / "reports" / MONDAY
    page = (folder / "index.html").read_text(encoding="utf-8")
    assert "160 freight" in page and "80% of 5,000" in page and "Dock <b>" not in page
    book = openpyxl.load_workbook(folder / "dispatch.xlsx")
    diesel = ("Dock <b>", "diesel", 4000, 1.01, 4040, 40, 5000, 80, 8000, 100)
    assert list(book["Purchases"].values)[1] == pytest.approx(diesel)
    assert list(book["Costs"].values)[1][-3:] == pytest.approx((160, 120, 10_120))


def test_evaluate_gives_the_premium_as_json(bought):
    root, _ = bought
    sheet = root / "reports" / MONDAY / "dispatch.xlsx"
    [day] = json.loads(fuelroute(root, "evaluate", sheet, "--format", "json").stdout)
    assert (day["total_cost"], day["price_premium"]) == pytest.approx((280, 120))


def test_prices_and_allocations_are_shown_by_the_gallon(tmp_path):
    root = road_workspace(
        tmp_path,
        'display_units = "us"',
        prices="depot,product,Price ($/US gal)\nD,diesel,2.459\nD,petrol,2.2\n",
        allocations="depot,product,Limit (US gal)\nD,diesel,2000\n",
    )
    assert "diesel 1,057 2.4590 0.00 52% of 2,000" in " ".join(search(root).output.split())
