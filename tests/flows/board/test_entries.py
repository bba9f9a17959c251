"""Rush orders and deliveries, and the files that keep them."""

import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, time

import pytest

from connectors.board_files import rows_in_file, save, unsaved
from connectors.workspace import Workspace
from data_contracts.inputs import DELIVERIES, LOCKS, ORDERS
from flows.board.entries import DeliveryMade, RushOrder
from flows.schedule import wait_for_orders
from models.errors import InputRefused
from tests.cli.commands import published, road_workspace, search
from tests.days import MONDAY
from tests.flows.board.desks import by_hand, desk_at, is_untouched, set_clock

RUSH = RushOrder("S20", {"diesel": 1000}, latest=time(15))
LINE = {"delivery_date": MONDAY, "station_id": "S10", "product": "diesel", "litres": 1234}
OTHER_HABITS = """
display_units = "us"
gallon = "us"
date_format = "%d/%m/%Y"
decimal_separator = ","
encoding = "cp874"
ignore_columns = ["order_id", "vehicle_number"]
[columns.orders]
litres = "litres (US gal)"
station_id = "product"
[filters.orders]
Status = ["Open"]
[filters.deliveries]
Status = ["Done"]
"""


def litres_ordered(look):
    return sum(line.litres for line in look.snapshot.day.orders)


@pytest.mark.parametrize(
    ("table", "more"),
    [
        (ORDERS, {"order_id": '=HYPERLINK("x";"ü,1")', "earliest": time(22), "latest": time(1)}),
        (DELIVERIES, {"vehicle_id": "@T", "unloaded_at": datetime(2026, 1, 6, 1, 30)}),
        (LOCKS, {"vehicle_id": "-T", "vehicle_number": 2, "trip_number": 1, "stop_number": 1}),
    ],
)
def test_a_file_reads_back_whatever_the_settings_and_holds_no_formula(tmp_path, table, more):
    workspace = Workspace.open(road_workspace(tmp_path, OTHER_HABITS))
    row = {name: cell for name, cell in (LINE | more).items() if name in table.column_names}
    save(workspace, file := unsaved(workspace, table, MONDAY, [row]))
    (read,) = rows_in_file(workspace, table, MONDAY)
    assert {name: read[name] for name in row} == row
    text = file.path.read_text(encoding="utf-8")
    assert not any(before + start in text for before in ',"' for start in "=@-")


def test_text_that_would_read_back_differently_is_refused(tmp_path):
    workspace = Workspace.open(road_workspace(tmp_path))
    with pytest.raises(InputRefused, match='"N/A" cannot be kept as order_id'):
        unsaved(workspace, ORDERS, MONDAY, [LINE | {"order_id": "N/A"}])


def test_a_rush_order_is_kept_once_beside_archived_orders_and_can_be_cancelled(desk, root):
    (root / "inputs/orders/2026-01-05.csv").unlink()
    work = desk.open(MONDAY).work
    with ThreadPoolExecutor() as threads:
        looks = list(threads.map(lambda key: desk.add_order(work, RUSH, key), ["form 1"] * 3))
    assert set(map(litres_ordered, looks)) == {9000}
    (line,) = desk.rush_orders(work)
    assert (line["litres"], line["latest"]) == (1000, time(15))
    assert is_untouched(desk.cancel_order(work, line["order_id"]))


@pytest.mark.slow
def test_later_runs_see_rush_orders_until_they_are_cancelled(desk, root):
    work = desk.add_order(desk.open(MONDAY).work, RushOrder("S10", {"diesel": 1000}), "form 1").work
    assert "summed to 5,000 litres" in " ".join(search(root).output.split())
    assert published(root)[0]["litres_delivered"] == 9000
    shutil.rmtree(root / "inputs/orders")
    look = desk.add_order(work, RushOrder("S30", {"diesel": 500}, order_id="SO-1"), "form 2")
    assert litres_ordered(look) == 9500
    for line in desk.rush_orders(work):
        look = desk.cancel_order(work, line["order_id"])
    assert litres_ordered(look) == 8000


@pytest.mark.slow
def test_an_order_that_would_spoil_the_day_is_not_written(desk, root):
    work = desk.open(MONDAY).work
    for order, cause in [
        (RushOrder("S99", {"diesel": 500}), "S99 is not in stations"),
        (RushOrder("S20", {"diesel": 90_000}), "S20"),
        (RushOrder("S20", {"diesel": 0}), "empty"),
        (RushOrder("S20", {"diesel": -1}), "out of range"),
    ]:
        with pytest.raises(InputRefused, match=cause):
            desk.add_order(work, order, "form")
    assert not list(root.glob("inputs/orders/board*"))


@pytest.mark.slow
def test_an_order_that_reaches_the_database_unseen_stops_a_publication(tmp_path):
    def order(line):
        with closing(sqlite3.connect(tmp_path / "erp.db")) as database, database:
            database.execute("create table if not exists o (delivery_date, station_id, product, l)")
            database.execute("insert into o values ('2026-01-05', ?, ?, ?)", line)

    query = "select delivery_date, station_id, product, l as litres from o"
    query += " where delivery_date between :first_date and :last_date"
    settings = f"[order_database]\nurl = 'sqlite:///{tmp_path}/erp.db'\nquery = '{query}'"
    desk = desk_at(road_workspace(tmp_path, settings, days=()))
    for station_id in "S10", "S20", "S30":
        order((station_id, "petrol", 1000))
    work = desk.add_order(by_hand(desk).work, RUSH, "form").work
    order(("S30", "diesel", 700))
    with pytest.raises(InputRefused, match="orders have changed for S30"):
        desk.publish(work)
    assert desk.publish(desk.look(work).work).plan.litres_delivered == 4700


def test_a_scheduled_run_does_not_take_a_rush_order_for_the_days_orders(tmp_path):
    workspace = Workspace.open(road_workspace(tmp_path, days=()))
    save(workspace, unsaved(workspace, ORDERS, MONDAY, [LINE]))
    with pytest.raises(InputRefused, match="There are no orders"):
        wait_for_orders(workspace, MONDAY, datetime.now(UTC))


@pytest.mark.slow
def test_a_delivery_reaches_the_replan_and_can_be_corrected_once_published(desk, monkeypatch):
    set_clock(monkeypatch, "08:30")
    work = desk.open(MONDAY).work
    for made, cause in [
        (DeliveryMade("T-2-1", "S10"), "has no stop at S10"),
        (DeliveryMade("T-1-1", "S10", {"petrol": 5}), "has no petrol"),
        (DeliveryMade("T-1-1", "S10", at="08:31"), "later than the board's 08:30"),
    ]:
        with pytest.raises(InputRefused, match=cause):
            desk.record_delivery(work, made)
    look = desk.record_delivery(work, DeliveryMade("T-1-1", "S10", {"diesel": 2500}, "06:12"))
    assert [(line.station_id, line.litres) for line in look.plan.missed] == [("S10", 1500)]
    desk.publish(look.work, allow_partial=True)
    look = desk.open(MONDAY)
    assert is_untouched(look)
    look = desk.record_delivery(look.work, DeliveryMade("T-1-1", "S10", at="07:20"))
    assert [(stop.outcome, stop.delivered_litres) for stop in look.delivered] == [
        ("delivered", 4000)
    ]
    assert not look.off_plan
