"""Totals, notes and repeated headers among the rows of data."""

import pytest

from data_contracts.inputs import STATIONS, VEHICLES
from tests.connectors.files.reading import CLEAN, DAY, HEADER, LINES, lines, read, refusal, values

ROWS = CLEAN.removeprefix(HEADER)


def test_a_truck_with_only_a_name_is_not_taken_for_a_note():
    result = read("vehicle_id,compartments\nT,5000\nspare truck,\n", VEHICLES)
    assert values(result, "vehicle_id") == ["T", "spare truck"]


@pytest.mark.parametrize(
    "total",
    [
        "Total,,,8000",
        "GRAND TOTAL:,,,8000",
        ",,Total,8000",
        ",Summe,,8000",
        "รวม,,,8000",
        "Total for Monday,,,8000",
        "2026-01-05,Total,,8000",
        ",,,8000",
        "-----,---,---,----",
    ],
)
def test_a_totals_row_is_not_an_order(total):
    assert lines(CLEAN + total) == LINES
    assert read(CLEAN + total).warnings == ()


def test_subtotals_are_not_orders():
    first, *others = ROWS.splitlines()
    rows = [
        first,
        ",S10 Total,,4000",
        "2026-01-05,S10,Subtotal,4000",
        *others,
        "Total,,petrol,4000",
    ]
    assert lines(HEADER + "\n".join(rows)) == LINES


def test_a_total_that_does_not_add_up_is_pointed_out():
    [warning] = read(CLEAN + "Total,,,9500\n").warnings
    assert "row 5" in warning
    assert "8,000" in warning


@pytest.mark.parametrize("row", ["2026-01-05,Total,,4000", ",Sum,diesel,1100"])
@pytest.mark.parametrize("place", range(4))
def test_a_total_that_may_be_an_order_with_a_blank_cell_is_never_skipped_in_silence(row, place):
    rows = ["2026-01-05,S1,petrol,700", "2026-01-05,S2,diesel,800", "2026-01-05,S3,diesel,900"]
    rows.insert(place, row)
    [warning] = read(HEADER + "\n".join(rows)).warnings
    assert f"row {place + 2} was skipped as a total" in warning
    assert "blank cell" in warning


def test_totals_by_day_and_by_product_that_add_up_pass_in_silence():
    tuesday = "2026-01-06,S10,diesel,700\n2026-01-06,Total,,700\n"
    content = f"{CLEAN}2026-01-05,Total,,8000\n{tuesday},Total,diesel,4700\n,Total,petrol,4000\n"
    assert read(content).warnings == ()
    assert len(lines(content)) == 4


def test_no_note_is_skipped_in_silence():
    warnings = read(CLEAN + "Ring the depot\n" * 7).warnings
    assert warnings[-1].endswith("in rows 10, 11.")


def test_a_station_called_total_keeps_its_order():
    content = HEADER + "2026-01-05,Total,diesel,1\n2026-01-05,Total Nord,,2\n,Total Sud,diesel,3\n"
    assert values(read(content), "station_id") == ["Total", "Total Nord", "Total Sud"]
    named = read("station_id,name\nTotal Nord,Total\nS2,Total\nTotal,2 stations\n", STATIONS)
    assert values(named, "station_id") == ["Total Nord", "S2"]


@pytest.mark.parametrize("row", ["Total,Via Roma,,", "Total,,45.1,9.2", "Total,,,"])
def test_the_last_station_may_be_called_total(row):
    stations = read(f"station_id,name,lat,lng\nS1,Nord,45.5,9.5\n{row}\n", STATIONS)
    assert values(stations, "station_id") == ["S1", "Total"]


@pytest.mark.parametrize("note", ["End of report", "(3 rows)", "Printed:,2026-01-04", "# a, b"])
def test_a_note_is_skipped_with_a_warning(note):
    assert lines(CLEAN + note) == LINES
    assert "row 5" in read(CLEAN + note).warnings[0]


def test_a_row_cut_short_is_kept_for_the_contracts_to_refuse():
    result = read(CLEAN + "2026-01-05,S40")
    assert values(result, "delivery_date", "station_id", "litres")[-1] == (DAY, "S40", None)


def test_a_header_repeated_on_each_page_is_skipped():
    assert lines(CLEAN + "\x0c" + CLEAN) == LINES + LINES


def test_a_second_table_with_other_columns_is_refused():
    second = "delivery_date,product,station_id,litres\n2026-01-05,diesel,S40,1\n"
    assert "row 5: a second table" in refusal(CLEAN + second)


def test_orders_above_the_header_are_not_taken_for_a_title():
    assert "row 1: this looks like data" in refusal(ROWS + HEADER + ROWS)


def test_a_row_of_units_under_the_header_counts():
    content = "date,station,product,volume\n,,,(kL)\n2026-01-05,S10,diesel,4\n"
    assert lines(content) == LINES[:1]


def test_a_unit_in_the_title_counts_unless_the_header_has_its_own():
    title = "All volumes in m3\n"
    assert lines(title + "date,station,product,qty\n2026-01-05,S10,diesel,4\n") == LINES[:1]
    assert lines(title + CLEAN) == LINES
    assert "gallons" in refusal("Orders (gallons)\n" + CLEAN.replace("litres", "qty"))
