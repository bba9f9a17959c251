"""Deliveries and bills of lading as firms export them."""

import io
from datetime import datetime, time

import pytest
import xlsxwriter

from data_contracts.columns import NO_DATE
from data_contracts.inputs import DELIVERIES, LOADINGS, STATIONS
from tests.connectors.files.reading import read, values

START = "Date,Site,Product,Litres"
ROW = "2026-01-05,S1,diesel,4000"


def test_a_bill_of_lading_is_read_by_its_gross_volume():
    header = "Load date,Terminal,Product,Net (US gal),Gross (US gal),Truck,Ticket,BOL #"
    result = read(f"{header}\n2026-01-05,D,diesel,990,1000,T,9,B1\n", LOADINGS)
    [row] = result.rows.to_pylist()
    assert (row["litres"], row["vehicle_id"], row["document_id"]) == (3785, "T", "B1")
    assert result.unused_columns == ("Net (US gal)", "Ticket")


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Quantity,Delivered (m3)", "5000,4"), ("Net litres", "4000"), ("Qty,Unit", "4,m3")],
)
def test_the_volume_that_was_delivered(header, cells):
    result = read(f"Date,Site,Product,{header}\n2026-01-05,S1,diesel,{cells}\n", DELIVERIES)
    assert values(result, "litres") == [4000]


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2:30 PM", NO_DATE.replace(hour=14, minute=30)),
        ("1899-12-30 14:30:00", NO_DATE.replace(hour=14, minute=30)),
        ("26:00", NO_DATE.replace(day=2, hour=2)),
        ("2026-01-05T13:30:00Z", datetime(2026, 1, 5, 14, 30)),
        ("25/01/2026 14:30", datetime(2026, 1, 25, 14, 30)),
    ],
)
def test_times_with_and_without_a_date(cell, moment):
    text = f"{START},Time\n{ROW},{cell}\n"
    assert values(read(text, DELIVERIES, timezone="Europe/Rome"), "unloaded_at") == [moment]


def test_a_spreadsheets_time_cells_have_no_date():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "hh:mm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, f"{START},Arrived,Left".split(","))
        sheet.write_row(1, 0, [*ROW.split(","), time(23, 30), time(0)])
    [row] = read(content.getvalue(), DELIVERIES).rows.to_pylist()
    assert (row["arrived_at"], row["left_at"]) == (NO_DATE.replace(hour=23, minute=30), NO_DATE)


def test_each_time_may_have_its_date_in_another_column():
    header = f"{START},Arrival date,Arrival time,Departure date,Departure time"
    result = read(f"{header}\n{ROW},2026-01-05,23:30,2026-01-06,00:10\n", DELIVERIES)
    assert values(result, "left_at") == [datetime(2026, 1, 6, 0, 10)]


def test_a_void_ticket_is_set_aside_and_a_closed_one_counts():
    result = read(f"{START},Status\n{ROW},Closed\n{ROW},Void\n", DELIVERIES)
    assert values(result, "litres") == [4000, None]
    assert "[filters.deliveries]" in values(result, "fault")[1]


def test_with_a_column_for_each_product_only_a_row_of_zeros_is_a_failed_stop():
    result = read("Date,Site,Diesel,Petrol\n2026-01-05,S1,4000,0\n2026-01-05,S2,0,\n", DELIVERIES)
    assert values(result, "station_id") == ["S1", "S2"]
    assert values(result, "litres") == [4000, 0]


@pytest.mark.parametrize(
    ("header", "station_id", "customer"),
    [("Site,Customer", "1", "2"), ("Name,Customer", "2", None), ("Code,Customer", "2", None)],
)
def test_customer_is_the_id_of_a_station_that_has_no_clearer_one(header, station_id, customer):
    [row] = read(f"{header}\n1,2\n", STATIONS).rows.to_pylist()
    assert (row["station_id"], row["customer"]) == (station_id, customer)
