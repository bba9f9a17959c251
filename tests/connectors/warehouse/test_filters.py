"""What a day is told of unused columns and filtered rows, and what the warehouse keeps."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from connectors.warehouse.connection import open_warehouse
from data_contracts.check import check_day
from models.errors import InputRefused
from tests.connectors.workspaces import HEADER, TUESDAY, litres_of, pulled, with_settings, write
from tests.days import MONDAY

OPEN_ONLY = '[filters.orders]\nStatus = ["Open"]\n'


def write_statuses(workspace, *lines, name=f"{MONDAY}.csv"):
    rows = "".join(f"{MONDAY},{line}\n" for line in lines)
    write(workspace, f"orders/{name}", f"{HEADER[:-1]},Status,order_id\n{rows}")


def verdict_on(inputs):
    return check_day(inputs, allow_partial=False, split_large_orders=False)


def test_each_tables_unused_columns_take_one_line_on_every_pull(workspace):
    write(workspace, "vehicles.csv", "vehicle_id,compartments,count,Driver,Make\nT,5000,3,Al,MAN\n")
    write(workspace, "orders/a.csv", f"{HEADER[:-1]},Rep\n{MONDAY},007,diesel,1,Bo\n")
    write(workspace, "orders/b.csv", f"{HEADER[:-1]},Rep,PO\n{MONDAY},007,petrol,1,Bo,7\n")
    write(workspace, "distances.csv", "from,to,km,toll\nD,A,5,1\n")
    for _ in range(2):
        assert [text.split(". Map")[0] for text in verdict_on(pulled(workspace)).warnings] == [
            'vehicles.csv: 2 columns not used: "Driver", "Make"',
            'orders/a.csv, orders/b.csv: 2 columns not used: "Rep", "PO"',
            'distances.csv: 1 column not used: "toll"',
        ]
    settled = with_settings(workspace, 'ignore_columns = ["Driver", "Make", "Rep", "PO", "toll"]')
    assert pulled(settled).notices == ()


def test_filtered_rows_are_counted_and_kept_but_never_planned(workspace):
    write_statuses(workspace, "A,diesel,4000,Open,", "B,diesel,900,Cancelled,", "?,,x,Cancelled,")
    write(workspace, "vehicles.csv", "id,compartments,Status\nT,5000,OK\nU,9000,Out of service\n")
    workspace = with_settings(workspace, OPEN_ONLY + '[filters.vehicles]\nStatus = ["OK"]')
    verdict = verdict_on(pulled(workspace))
    assert ([order.litres for order in verdict.valid.orders], verdict.refusals) == ([4000], ())
    assert [vehicle.vehicle_id for vehicle in verdict.valid.vehicles] == ["T"]
    assert verdict.warnings == (
        '[filters.vehicles] leaves out 1 row, where Status is "Out of service": '
        "vehicles.csv, row 3.",
        '[filters.orders] leaves out 2 rows, where Status is "Cancelled": '
        f"orders/{MONDAY}.csv, rows 3, 4.",
    )
    assert pulled(workspace, TUESDAY).history["litres"].to_pylist() == [4000]
    with open_warehouse(workspace, read_only=True) as warehouse:
        kept = "select station_id, litres from orders where filtered_by is not null order by 1"
        assert warehouse.execute(kept).fetchall() == [("?", None), ("B", 900)]


def test_a_cancelled_order_does_not_come_back_from_the_warehouse(workspace):
    write_statuses(workspace, "A,diesel,4000,Open,")
    assert litres_of(pulled(workspace)) == [4000]
    write_statuses(workspace, "A,diesel,4000,Cancelled,")
    assert "Status" in verdict_on(pulled(workspace)).refusals[0]
    workspace = with_settings(workspace, OPEN_ONLY)
    assert litres_of(pulled(workspace)) == []
    shutil.rmtree(workspace.inputs / "orders")
    assert litres_of(pulled(workspace)) == []


@pytest.mark.parametrize(("order_id", "is_refused"), [("7", True), ("", True), ("8", False)])
def test_an_order_that_another_file_may_cancel_is_not_delivered(workspace, order_id, is_refused):
    write_statuses(workspace, "A,diesel,4000,Open,7")
    write_statuses(workspace, f"A,diesel,4000,Cancelled,{order_id}", name="update.csv")
    refusals = verdict_on(pulled(with_settings(workspace, OPEN_ONLY))).refusals
    assert ["orders/update.csv, row 2" in refusal for refusal in refusals] == [True] * is_refused


def test_the_order_database_is_held_to_the_same_rules(workspace, tmp_path):
    def change(sql):
        with closing(sqlite3.connect(tmp_path / "erp.db", isolation_level=None)) as erp:
            erp.executescript(sql)

    change(
        "create table lines (delivery_date, station_id, product, litres, status, rep);"
        f"insert into lines values ('{MONDAY}', 'A', 'diesel', 600, 'Open', 'Bo')"
    )
    shutil.rmtree(workspace.inputs / "orders")
    database = (
        f'[order_database]\nurl = "sqlite:///{tmp_path}/erp.db"\nquery = "select * from lines"\n'
    )
    assert litres_of(pulled(with_settings(workspace, database))) == [600]
    change("update lines set status = 'Cancelled'")
    with pytest.raises(InputRefused, match='the order database, row 1: status is "Cancelled"'):
        pulled(with_settings(workspace, database))
    inputs = pulled(with_settings(workspace, database + OPEN_ONLY))
    filtered, unused = (notice.message for notice in inputs.notices)
    assert litres_of(inputs) == []
    assert "leaves out 1 row" in filtered
    assert unused.startswith('the order database: 1 column not used: "rep"')
