"""dispatch.xlsx, with its blanks filled in, as a file of deliveries."""

from datetime import datetime, time
from io import BytesIO

import openpyxl
import pytest

from data_contracts.inputs import DELIVERIES, LOCKS
from tests.cli.commands import MONDAY, csv_rows, fuelroute, road_workspace, search
from tests.connectors.files.reading import read, values

# The truck works round the clock, so only the plan can tell which day a clock time is on.
SHIFTS = "vehicle_id,driver_id,shift_start,shift_end\nT,Asha,10:00,22:00\nT,Ben,22:00,10:00\n"
ORDERS = f"""delivery_date,station_id,product,quantity (US gal),order_id,earliest,latest
{MONDAY},S10,diesel,1000,007,22:00,22:15
{MONDAY},S10,petrol,500,=A2,,
{MONDAY},S20,petrol,400,,22:00,22:55
{MONDAY},S30,petrol,600,,,
"""


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """Ben unloads at S10 at 22:10, at S20 at 22:50 and at S30 at 23:30."""
    root = road_workspace(
        tmp_path_factory.mktemp("filled"),
        'average_speed_kmh = 60\ndisplay_units = "us"',
        days=(),
        vehicles="vehicle_id,compartments,cost_per_km\nT,12000|9000,1\n",
        shifts=SHIFTS,
        orders=ORDERS,
        stations="station_id,phone,notes\nS10,0161 496,=1+1\nS20,,\nS30,,\n",
        products="product,UN\ndiesel,1202\npetrol,\n",
    )
    assert search(root).exit_code == 0
    return root


def filled_in(root, *rows, edit=lambda book: None):
    """Each row has the gallons, and then the times of arrival, unloading and leaving."""
    book = openpyxl.load_workbook(root / "reports" / MONDAY / "dispatch.xlsx")
    for cells, written in zip(list(book["Deliveries"].rows)[1:], rows, strict=False):
        for cell, value in zip(cells[-4:], written, strict=False):
            cell.value = value
    edit(book)
    book.save(content := BytesIO())
    return content.getvalue()


def test_the_round_trip(root):
    def reconciled(*rows):
        (root / "inputs/deliveries").mkdir(exist_ok=True)
        (root / "inputs/deliveries/dispatch.xlsx").write_bytes(filled_in(root, *rows))
        result = fuelroute(root, "reconcile", "--date", MONDAY, "--direct")
        assert result.exit_code == 0 and "dispatch.xlsx" not in result.output
        return csv_rows(
            root,
            "select station_id, product, planned_litres, delivered_litres, outcome,"
            " strftime(unloaded_at, '%a %H:%M') from stop_actuals order by all",
        )

    assert all("unconfirmed" in row for row in reconciled())
    first, last = (1000, time(22, 15), time(22, 20), "23:00"), (600, "23:55", "0010", time(0, 40))
    assert reconciled(first, (250,), (0,), last) == [
        "S10,diesel,3785,3785,delivered,Mon 22:20",
        "S10,petrol,1892,946,short,",
        "S20,petrol,1514,0,missed,",
        "S30,petrol,2271,2271,delivered,Tue 00:10",
    ]


def test_what_the_sheets_print_of_sites_and_products_is_in_the_views(root):
    query = "select phone, un_number from stations, products where notes = '=1+1' order by all"
    assert csv_rows(root, query) == ["0161 496,1202", "0161 496,"]


def test_only_what_was_written_is_read_whatever_the_settings_for_other_files(root):
    result = read(
        filled_in(root, (), (500, None, time(15, 30)), (), (600, None, time(11, 15))),
        DELIVERIES,
        gallon="imperial",
        sheets={"deliveries": "Tickets"},
        columns={"deliveries": {"litres": "Planned gallons", "station_id": "Ship-to"}},
        filters={"deliveries": {"Status": ["Done"]}},
        ignore_columns=["Date"],
    )
    assert values(result, "source_row", "litres", "order_id", "unloaded_at", "left_at") == [
        (3, 1892, "=A2", datetime(2026, 1, 5, 15, 30), None),
        (5, 2271, None, datetime(2026, 1, 6, 11, 15), None),
    ]
    assert (result.warnings, result.unused_columns) == ((), ())


def test_a_time_without_its_gallons_is_not_passed_over(root):
    result = read(filled_in(root, (None, time(22, 15))), DELIVERIES)
    assert values(result, "station_id", "litres") == [("S10", None)]


def test_a_stop_that_was_not_planned_is_a_new_row(root):
    def add(book):
        row = {"Date": MONDAY, "Station ID": "S99", "Product": "hvo", "Delivered (US gallons)": 50}
        book["Deliveries"].append([row.get(header.value) for header in book["Deliveries"][1]])

    result = read(filled_in(root, edit=add), DELIVERIES)
    assert values(result, "station_id", "litres", "fault") == [("S99", 189, None)]


def test_it_is_still_a_file_of_locks(root):
    result = read(filled_in(root, (1,)), LOCKS, display_units="us", sheets={"locks": "Mine"})
    assert values(result, "station_id", "litres") == [("S10", 5678), ("S20", 1514), ("S30", 2271)]
    assert (result.warnings, result.unused_columns) == ((), ())
