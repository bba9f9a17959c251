"""Which orders count."""

import shutil
import sqlite3
from contextlib import closing
from datetime import time

import numpy as np
import pytest

from connectors.views.analytics import query
from connectors.warehouse import sources
from connectors.warehouse.connection import open_warehouse
from connectors.warehouse.day_inputs import read_day_inputs
from connectors.warehouse.pull import pull
from connectors.workspace import Workspace
from data_contracts.inputs import BASIC_TABLES, PROVENANCE
from models.errors import InputRefused
from tests.connectors.workspaces import (
    TUESDAY,
    litres_of,
    make_workspace,
    plan_day,
    pulled,
    write,
    write_orders,
)
from tests.days import MONDAY


def stored(workspace, sql):
    with open_warehouse(workspace, read_only=True) as warehouse:
        return warehouse.execute(sql).fetchall()


def test_rows_keep_their_file_row_and_load_and_are_never_doubled(workspace):
    write(workspace, "stations.csv", "station_id,opens,allowed_classes\n007,06:30,rigid|artic\n")
    pulled(workspace)
    inputs = pulled(workspace)
    assert (litres_of(inputs), inputs.source_litres, inputs.notices) == ([4000, 1000], 5000, ())
    (station,) = inputs.stations.select(["station_id", "opens", "allowed_classes"]).to_pylist()
    assert list(station.values()) == ["007", time(6, 30), ["rigid", "artic"]]
    for table in BASIC_TABLES:
        assert getattr(inputs, table.name).schema == table.with_columns(*PROVENANCE).schema
    assert stored(
        workspace, "select source_file, source_row, load_id from orders order by all"
    ) == [
        (f"orders/{MONDAY}.csv", 2, 1),
        (f"orders/{MONDAY}.csv", 3, 1),
        (f"orders/{TUESDAY}.csv", 2, 1),
    ]


def test_a_correction_replaces_the_rows_but_leaves_an_earlier_load_alone(workspace):
    backfill = pull(workspace, MONDAY, TUESDAY)
    write_orders(workspace, f"{MONDAY}.csv", f"{MONDAY},A,diesel,4500")
    write(workspace, "stations.csv", "station_id\nA\n")
    assert litres_of(pulled(workspace)) == [4500]
    assert pulled(workspace, TUESDAY).history["litres"].to_pylist() == [4500]
    earlier = read_day_inputs(workspace, backfill, MONDAY)
    assert (litres_of(earlier), len(earlier.stations)) == ([4000, 1000], 3)
    assert read_day_inputs(workspace, backfill, TUESDAY).history.to_pylist() == [
        {"delivery_date": MONDAY, "station_id": "A", "litres": 4000},
        {"delivery_date": MONDAY, "station_id": "B", "litres": 1000},
    ]
    write_orders(workspace, f"{MONDAY}.csv", f"{MONDAY},A,diesel,4000", f"{MONDAY},B,petrol,1000")
    assert litres_of(pulled(workspace)) == [4000, 1000]


def test_the_same_orders_under_other_names_count_once(workspace):
    original = workspace.inputs / "orders" / f"{MONDAY}.csv"
    shutil.copy(original, original.with_name(f"{MONDAY} (1).csv"))
    original.with_name("saved on Windows.csv").write_text(original.read_text(), newline="\r\n")
    inputs = pulled(workspace)
    assert (litres_of(inputs), inputs.source_litres) == ([4000, 1000], 5000)
    assert set(inputs.orders["source_file"].to_pylist()) == {f"orders/{MONDAY}.csv"}
    assert [notice.severity for notice in inputs.notices] == ["warning", "warning"]
    assert f"{MONDAY} (1).csv has the same orders as" in inputs.notices[0].message


def test_repeated_lines_are_handed_over_for_the_contracts_to_judge(workspace):
    write_orders(workspace, "extra.csv", f"{MONDAY},A,diesel,4000", f"{MONDAY},A,diesel,4000")
    assert litres_of(pulled(workspace)) == [4000, 1000, 4000, 4000]


def test_archived_days_use_their_last_load_and_say_so(workspace):
    pulled(workspace)
    write_orders(workspace, f"{MONDAY}.csv", f"{MONDAY},A,diesel,4500")
    pulled(workspace)
    shutil.rmtree(workspace.inputs / "orders")
    for day, litres in ((MONDAY, 4500), (TUESDAY, 2000)):
        inputs = pulled(workspace, day)
        assert (litres_of(inputs), inputs.source_litres) == ([litres], litres)
        (notice,) = inputs.notices
        assert notice.severity == "warning"
        assert "last load" in notice.message and f"orders/{day}.csv" in notice.message
    write_orders(workspace, "late.csv", f"{MONDAY},B,diesel,700")
    inputs = pulled(workspace)
    assert (litres_of(inputs), inputs.notices) == ([700], ())


def test_a_rolling_file_keeps_the_days_it_was_pulled_for_but_not_a_mistyped_date(workspace):
    shutil.rmtree(workspace.inputs / "orders")
    write_orders(workspace, "today.csv", f"{MONDAY},A,diesel,100", "2026-02-05,B,diesel,200")
    pulled(workspace)
    write_orders(workspace, "today.csv", f"{TUESDAY},A,diesel,300")
    mistyped = MONDAY.replace(month=2)
    load = pull(workspace, MONDAY, mistyped)
    days = (MONDAY, TUESDAY, mistyped)
    assert [litres_of(read_day_inputs(workspace, load, d)) for d in days] == [[100], [300], []]


def test_only_changed_files_or_settings_cause_parsing(workspace, monkeypatch):
    write(workspace, "distances.csv", "site_id,D,A\nD,0,7\nA,8,0\n")
    write(workspace, "products.csv", "product,aliases\ndiesel,ADO\n")
    write(workspace, "orders/2020-01-01.csv", "no,such\nheaders,here\n")
    pulled(workspace)
    parsed = []

    def watched(read):
        return lambda snapshot, *rest: parsed.append(snapshot.name) or read(snapshot, *rest)

    monkeypatch.setattr(sources, "read_table", watched(sources.read_table))
    monkeypatch.setattr(sources, "read_matrix", watched(sources.read_matrix))
    write_orders(workspace, f"{TUESDAY}.csv", f"{TUESDAY},A,diesel,2001")
    pulled(workspace)
    assert parsed == [f"orders/{TUESDAY}.csv"]
    (workspace.root / "fuelroute.toml").write_text('decimal_separator = "."')
    assert litres_of(pulled(Workspace.open(workspace.root))) == [4000, 1000]
    assert len(parsed) == 1 + 8


def test_every_fault_of_the_master_data_is_reported_at_once(workspace):
    (workspace.inputs / "depots.csv").unlink()
    write(workspace, "stations.parquet", "twice")
    write(workspace, "vehicles.csv", "colour\nred\n")
    with pytest.raises(InputRefused) as refusal:
        pull(workspace, MONDAY, MONDAY)
    for words in ("Add depots.csv", "stations.parquet", "vehicles.csv"):
        assert words in str(refusal.value)


def test_a_matrix_is_stored_once_and_cut_to_the_day(workspace):
    table = "site_id,B,D,A\nB,0,1,2\nD,3,0,\nA,5,6,0\n"
    write(workspace, "distances.csv", table)
    write(workspace, "durations.csv", table)
    tuesday = pulled(workspace, TUESDAY)
    assert (tuesday.durations.source_file, tuesday.durations.site_ids) == (
        "durations.csv",
        ("D", "A"),
    )
    np.testing.assert_array_equal(tuesday.distances.values, [[0, np.nan], [6, 0]])
    (copy,) = (workspace.root / "history" / "matrices").iterdir()
    assert query(
        workspace, f"select value from '{copy}' where from_id = 'A' and to_id = 'B'"
    ).rows == [(5,)]
    copy.unlink()
    write_orders(workspace, f"{TUESDAY}.csv", f"{TUESDAY},007,diesel,1")
    assert pulled(workspace, TUESDAY).distances.site_ids == ("B", "D", "A")
    assert copy.exists()


def test_a_scenarios_fleet_never_becomes_the_real_one(workspace, tmp_path):
    other = tmp_path / "vehicles.csv"
    other.write_text("vehicle_id,compartments\nartic,9000\n")
    plan_day(workspace)
    plan_day(workspace, scenario="artic", vehicles_file=other)
    assert query(workspace, "select vehicle_id from vehicles").rows == [("T",)]
    assert query(workspace, "select vehicle_id from all_vehicles order by 1").rows == [
        ("T",),
        ("artic",),
    ]
    assert pulled(workspace).vehicles["vehicle_id"].to_pylist() == ["T"]
    with pytest.raises(InputRefused, match="Add `scenario`"):
        plan_day(workspace, vehicles_file=other)


def test_orders_come_from_files_and_the_database_together(tmp_path):
    def change(sql):
        with closing(sqlite3.connect(tmp_path / "erp.db", isolation_level=None)) as erp:
            erp.executescript(sql)

    change(
        "create table lines (delivery_date, station_id, product, litres);"
        f"insert into lines values ('{MONDAY}', '007', 'diesel', 600)"
    )
    settings = f"""[order_database]
url = "sqlite:///{tmp_path}/erp.db"
query = "select * from lines where delivery_date between :first_date and :last_date"
"""
    workspace = make_workspace(tmp_path / "workspace", settings)
    assert litres_of(pulled(workspace)) == litres_of(pulled(workspace)) == [4000, 1000, 600]
    assert stored(workspace, "select count(*) from orders") == [(4,)]
    change("update lines set litres = 650")
    assert litres_of(pulled(workspace)) == [4000, 1000, 650]
    assert sum(pulled(workspace, TUESDAY).history["litres"].to_pylist()) == 5650


def test_a_file_that_only_its_name_keeps_out_is_pointed_out(workspace):
    for name in ("orders-late.csv", "order/x.csv", "Distance 1.xlsx", "delivery_orders.csv"):
        write(workspace, name, "x")
    for name in ("vehicles-hired.csv", "invoices.csv", "old orders/x.csv", "archive/orders.csv"):
        write(workspace, name, "x")
    inputs = pulled(workspace)
    assert litres_of(inputs) == [4000, 1000]
    assert {notice.severity for notice in inputs.notices} == {"warning"}
    assert [notice.message for notice in inputs.notices] == [
        "inputs/Distance 1.xlsx is not read. If it holds the distances, rename it distances.xlsx.",
        "inputs/delivery_orders.csv is not read. If it holds orders, put them in inputs/orders/.",
        "inputs/order is not read. If it holds orders, put them in inputs/orders/.",
        "inputs/orders-late.csv is not read. If it holds orders, put them in inputs/orders/.",
    ]
