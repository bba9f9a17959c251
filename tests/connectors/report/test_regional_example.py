"""The regional example keeps the promises of docs/start.md."""

import shutil
from datetime import date
from importlib.resources import files

import pytest

from connectors.roads.measure import measure_day
from connectors.warehouse.day_inputs import read_day_inputs
from connectors.warehouse.pull import pull
from connectors.workspace import Workspace
from data_contracts.check import check_day
from fuelroute import solve

DATES = [date(2026, 1, day) for day in range(5, 25) if day not in (11, 18)]


@pytest.fixture
def regional(tmp_path):
    root = shutil.copytree(files("fuelroute") / "examples" / "regional", tmp_path / "regional")
    return Workspace.open(root)


def checked_days(workspace, dates, vehicles_file=None):
    load = pull(workspace, dates[0], dates[-1], vehicles_file=vehicles_file)
    for day in dates:
        inputs = read_day_inputs(workspace, load, day)
        yield check_day(inputs, allow_partial=False, split_large_orders=False)


def first_plan(workspace, vehicles_file=None):
    (verdict,) = checked_days(workspace, DATES[:1], vehicles_file)
    travel = measure_day(workspace, verdict.sites, None, None).travel
    return solve(verdict.day(travel, None), iterations=300, cores=1)


@pytest.mark.slow
def test_no_day_is_refused_or_warned_about(regional):
    faults = [verdict.refusals + verdict.warnings for verdict in checked_days(regional, DATES)]

    assert faults == [()] * len(DATES)


def test_trucks_reload_and_one_more_artic_saves_money(regional):
    plan = first_plan(regional)
    with_artic = first_plan(regional, regional.root / "one-more-artic.csv")

    assert any(route.trip_number == 2 for route in plan.routes)
    assert with_artic.total_cost < 0.95 * plan.total_cost
