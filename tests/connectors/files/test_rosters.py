"""Rosters as people keep them."""

from datetime import date, time

import pytest

from data_contracts.inputs import SHIFTS
from models.errors import InputRefused, NoSuchTable
from tests.connectors.files.reading import read, refusal, values, workbook

MON, TUE = date(2026, 1, 5), date(2026, 1, 6)
EARLY, NIGHT = (time(6), time(14)), (time(22), time(6))


def roster(content, **settings):
    """Each row's day, with its driver and hours, or with "off"."""
    result = read(content, SHIFTS, **settings)
    assert not any(values(result, "fault"))
    assert (result.warnings, result.unused_columns) == ((), ())
    assert set(values(result, "vehicle_id")) == {"T"}
    return [
        (row["delivery_date"] or row["available_days"], *duty)
        for row in result.rows.to_pylist()
        for duty in [(row["driver_id"], row["shift_start"], row["shift_end"])]
        for duty in [["off"] if row["day_off"] else duty]
    ]


def in_each_layout(monday, tuesday):
    return [
        f"Truck,Driver,Day,Start,End\nT,Ann,{monday},06:00,14:00\nT,,{tuesday},OFF,",
        f"Truck;Driver;Day;Hours\nT;Ann;{monday};6 am - 2 pm\nT;Ann;{tuesday};off",
        f"Truck,From,To,{monday},{tuesday}\nT,06:00,14:00,Ann,",
        f"Truck,Shift,{monday},{tuesday}\nT,06:00-14:00,Ann,Day off",
        f"Roster\n\nDriver,Truck,{monday},{tuesday}\nAnn,T,06:00-14:00,-\nBob,,sick,sick",
        f"Truck,Driver,Start,End,{monday},{tuesday}\nT,Ann,06:00,14:00,x,",
    ]


@pytest.mark.parametrize("content", in_each_layout("Monday", "Tue"))
def test_a_roster_by_weekday(content):
    assert roster(content) == [("Mo", "Ann", *EARLY), ("Tu", "off")]


@pytest.mark.parametrize(
    "content",
    [
        *in_each_layout(MON, "Tue 6 Jan 2026"),
        "Truck,Driver,Mon,Tue\n,,05.01.2026,06.01.2026\nT,Ann,06.00-14.00,",
        ",,05.01.2026,06.01.2026\nTruck,Driver,Mon,Tue\nT,Ann,06.00-14.00,",
        "Truck,Driver,Mo 05.01.2026,Di 06.01.2026\n,,Mo,Di\nT,Ann,06-14,frei",
        "Truck,Driver,Day,Date,Hours\nT,Ann,Mon,05.01.2026,06-14\nT,Ann,Tue,06.01.2026,off",
        workbook(["Truck", "Start", "End", MON, TUE], ["T", *EARLY, "Ann", None]),
    ],
    ids=lambda content: content if isinstance(content, str) else "workbook",
)
def test_a_roster_by_date(content):
    assert roster(content, date_format="%d.%m.%Y") == [(MON, "Ann", *EARLY), (TUE, "off")]


def test_weekdays_and_dates_may_share_a_column_or_a_header():
    expected = [("Mo-Fr", None, *EARLY), (MON, None, *NIGHT)]
    assert roster(f"Truck,Day,Hours\nT,Mon to Fri,06-14\nT,{MON},22:00-06:00") == expected
    assert roster(f"Truck,Weekdays,{MON}\nT,06-14,22:00-06:00") == expected


def test_drivers_numbers_and_short_hours_under_weekdays_are_not_dates():
    assert [row[1] for row in roster("Truck,Hours,Mo,Tu\nT,06-14,7,12")] == ["7", "12"]
    assert [row[0] for row in roster("Truck,Mo,Tu\nT,06.00-14.00,06.00-14.00")] == ["Mo", "Tu"]


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("Truck,Mon,Tue\nT,06-14,late", 'Tue is "late", which is not two times of day.'),
        ("Truck,Hours,Mon,Tue\nT,06-14,x,09-17", 'Tue is "09-17", though the row has its own'),
    ],
)
def test_an_unreadable_cell_is_a_fault_of_its_day_alone(content, fault):
    monday, tuesday = values(read(content, SHIFTS), "fault")
    assert monday is None
    assert tuesday.startswith(fault)


@pytest.mark.parametrize(
    ("days", "cause"),
    [
        ("Mon 5 Jan,Tue 6 Jan", 'row 1: a header is "5 Jan", which is not a date.'),
        ("1,2", "which is not a date."),
        ("05/01/2026,06/01/2026", "nothing in the column tells the day from the month"),
    ],
)
def test_a_header_that_is_no_certain_date_is_refused(days, cause):
    assert cause in refusal(f"Truck,Start,End,{days}\nT,06:00,14:00,Ann,Bob", SHIFTS)


@pytest.mark.parametrize("content", ["Attendant,Start,End\nAnn,6,14", "Truck,Mon,Tue\nT,Ann,off"])
def test_a_file_with_no_trucks_or_no_hours_is_no_roster(content):
    with pytest.raises(NoSuchTable):
        read(content, SHIFTS)


def test_a_roster_that_lacks_one_of_its_hours_is_refused():
    with pytest.raises(InputRefused, match="no column for shift_end") as caught:
        read("Truck,Start,Home\nT,06:00,14:00", SHIFTS)
    assert not isinstance(caught.value, NoSuchTable)
