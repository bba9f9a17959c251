"""Made-up days on which features meet. A plan that is handed back must come out as it went in."""

import json
import shutil
from pathlib import Path

import pytest

from tests.cli.commands import MONDAY, fuelroute, published, road_workspace, search, write_orders

DAYS = Path(__file__).with_name("standing_plans")
TABLES = ("routes", "stops", "loads", "drops", "breaks", "unserved")


def planned(root, name, iterations=300, seed=0):
    shutil.copytree(DAYS / name, root, dirs_exist_ok=True)
    assert replan(root, "--iterations", iterations, "--seed", seed).exit_code in (0, 4)
    return rows(root)


def replan(root, *flags):
    return search(root, "--allow-partial", *flags)


def rows(root, tables=TABLES):
    return {t: [row | {"run_id": None} for row in published(root, t)] for t in tables}


@pytest.mark.parametrize(
    ("name", "iterations", "seed", "at"),
    [
        ("split-loses-litres", 600, 1, "05:42"),
        ("split-swaps-products", 600, 1, "04:58"),
        ("split-swaps-truck", 600, 1, "06:43"),
        ("range-and-terminals", 400, 1, "05:47"),
        ("lock-third-trip", 300, 0, "08:23"),
        ("pin-unserved", 50, 0, "06:10"),
    ],
)
@pytest.mark.slow
def test_a_replan_with_nothing_changed_publishes_the_same(tmp_path, name, iterations, seed, at):
    before = planned(tmp_path, name, iterations, seed)
    assert replan(tmp_path, "--at", at).exit_code == (4 if before["unserved"] else 0)
    assert rows(tmp_path) == before


def test_a_later_trip_is_locked_though_it_would_be_too_long_from_home(tmp_path):
    before = planned(tmp_path, "lock-later-trip")
    shutil.copy(tmp_path / "later-locks.csv", tmp_path / "inputs" / "locks.csv")
    assert replan(tmp_path).exit_code == 0
    assert rows(tmp_path) == before


def test_a_workbook_with_split_orders_and_ranges_has_its_plan_s_cost(tmp_path):
    before = planned(tmp_path, "split-ranges", seed=1)
    workbook = tmp_path / "reports" / MONDAY / "dispatch.xlsx"
    (day,) = json.loads(fuelroute(tmp_path, "evaluate", workbook, "--format", "json").stdout)
    missed = {row["station_id"] for row in before["unserved"] if row["reason"] != "skipped"}
    assert {(v["rule"], v["station_id"]) for v in day["violations"]} == {
        ("not_delivered", name) for name in missed
    }
    assert day["total_cost"] == pytest.approx(published(tmp_path)[0]["total_cost"], abs=0.01)


@pytest.mark.parametrize("flags", [(), ("--allow-partial",)])
def test_only_the_litres_that_a_served_station_adds_are_left_out(tmp_path, flags):
    road_workspace(tmp_path)
    write_orders(tmp_path, MONDAY, ["S10,diesel,8000"])
    search(tmp_path)
    write_orders(tmp_path, MONDAY, ["S10,diesel,12000", "S30,diesel,3000"])
    assert search(tmp_path, "--at", "09:00", *flags).exit_code == 4
    (row,) = published(tmp_path, "unserved")
    assert (row["station_id"], row["litres"], row["reason"]) == ("S10", 4000, "already_loaded")
    assert published(tmp_path)[0]["litres_delivered"] == 11_000
