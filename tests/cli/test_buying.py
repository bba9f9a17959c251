"""Prices and allocations, from their files to what is published."""

from datetime import date

import pytest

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
