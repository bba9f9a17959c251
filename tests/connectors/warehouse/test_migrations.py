"""A workspace of any release opens whole."""

from datetime import date

import duckdb
import pyarrow.parquet as pq
import pytest

from connectors.storage.version import migrations
from connectors.views.analytics import query
from connectors.warehouse.connection import open_warehouse
from tests.connectors.workspaces import (
    HEADER,
    TUESDAY,
    litres_of,
    plan_day,
    pulled,
    with_settings,
    write,
)
from tests.days import MONDAY
from tests.released.workspace import released_workspace


@pytest.fixture
def released(tmp_path):
    return released_workspace(tmp_path)


@pytest.mark.parametrize(("version", "order_rows"), [(2, 5), (6, 4)])
def test_every_stored_row_keeps_its_cells(tmp_path, version, order_rows):
    released = released_workspace(tmp_path, version)
    with duckdb.connect(released.root / "warehouse.duckdb", read_only=True) as old:
        names = {name for (name,) in old.sql("show tables").fetchall()} - {"migrations"}
        before = {name: old.table(name).to_arrow_table() for name in names}
    assert len(before["orders"]) == order_rows
    with open_warehouse(released, read_only=True) as warehouse:
        assert warehouse.sql("select max(version) from migrations").fetchall() == [
            (max(migrations()),)
        ]
        for name, rows in before.items():
            assert warehouse.table(name).to_arrow_table().select(rows.column_names) == rows


def test_archived_orders_are_still_there_to_plan(released):
    inputs = pulled(released)
    assert (litres_of(inputs), inputs.source_litres) == ([4000, 1000], 5000)
    (notice,) = inputs.notices
    assert "last load" in notice.message
    assert pulled(released, TUESDAY).history["litres"].to_pylist() == [4000, 1000]


def test_old_and_new_plans_read_as_one_dataset(released):
    plan_day(released, MONDAY)
    days = pq.read_table(released.root / "plans" / "days").sort_by("delivery_date")
    assert days["litres_delivered"].to_pylist() == [5000, 2000]
    outcomes = query(released, "select outcome, count(*) from runs group by 1 order by 1")
    assert outcomes.rows == [("published", 3), ("refused", 1)]


def test_the_inputs_of_old_and_new_runs_read_as_one_dataset(released):
    write(
        released,
        "orders/new.csv",
        f"{HEADER[:-1]},latest\n2026-01-08,007,diesel,9,2026-01-09 02:00",
    )
    plan_day(with_settings(released, 'driver_rules = "eu"'), date(2026, 1, 8))
    orders = query(released, "select latest_on, count(*) from orders group by 1 order by 1")
    assert orders.rows == [(date(2026, 1, 9), 1), (None, 5)]
    rules = query(released, "select distinct driver_rules from all_vehicles order by 1")
    assert rules.rows == [("eu",), (None,)]


def test_the_setting_fills_in_only_blank_driver_rules(released):
    write(released, "vehicles.csv", "vehicle_id,compartments,driver_rules\nT,5000,\nU,5000,none")
    inputs = pulled(with_settings(released, 'driver_rules = "us"'))
    assert inputs.vehicles["driver_rules"].to_pylist() == ["us", "none"]
