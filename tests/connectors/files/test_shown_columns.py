"""Phones, notes and UN numbers. Files had such columns before they were read, and still read."""

import pytest

from connectors.report.published import un_number
from data_contracts.inputs import STATIONS
from tests.connectors.files.reading import parsed, read, refusal, values, workbook


def test_a_phone_number_stays_as_it_was_typed():
    typed = ["0161 496 0000", "+44 161 496 0000", "007", '="0161"', "'+44161", "4961.0", "#N/A"]
    shown = ["0161 496 0000", "+44 161 496 0000", "007", "0161", "+44161", "4961", None]
    assert parsed(STATIONS, "phone", typed) == shown


def test_a_phone_number_in_a_number_cell_has_all_its_digits():
    def pad(sheet):
        sheet["B3"].number_format = "0" * 11

    book = workbook(["station_id", "Tel"], ["A", 441614960000], ["B", 1614960000], edit=pad)
    assert values(read(book, STATIONS), "phone") == ["441614960000", "01614960000"]


def test_nothing_in_them_is_a_fault_or_a_doubt():
    result = read(
        "station_id,Phone (office),Phone (home),Notes,Notes,Photo\n"
        'A,4.42E+11,2,"a 12"" hose\n=1+1",other,a.jpg\nB,,,#REF!,,\n',
        STATIONS,
    )
    assert values(result, "phone", "notes", "fault") == [
        ("4.42E+11", 'a 12" hose =1+1', None),
        (None, None, None),
    ]
    assert result.warnings == ()


def test_a_sheet_of_contacts_is_not_taken_for_the_stations():
    book = workbook(Sites=[["id", "name"], ["A", "Ash"]], Contacts=[["id", "phone"], ["7", "1"]])
    assert values(read(book, STATIONS), "station_id") == ["A"]


def test_a_note_still_marks_a_station_that_is_out_of_use():
    assert "may not be meant to count" in refusal("station_id,notes\nA,Decommissioned\n", STATIONS)


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        *((typed, "UN 1202") for typed in ("1202", "UN1202", "un-1202", "UN No. 1202", "1,202")),
        ("4", "UN 0004"),
        ("na1993", "NA 1993"),
        ("UN1203, class 3", "UN 1203, class 3"),
        ("not regulated", "not regulated"),
    ],
)
def test_a_un_number_is_printed_in_one_way(typed, printed):
    assert un_number(typed) == printed
