from datetime import time

import pytest

from data_contracts.inputs import DEPOTS, STATIONS, VEHICLES
from tests.connectors.files.reading import fault, one_column, parsed, read, refusal, values

RATE = "unloading_litres_per_minute"
WEEK = "Mo-Fr 06:00-12:00,15:00-19:00; Su off"


@pytest.mark.parametrize("table", [STATIONS, DEPOTS])
def test_weekly_hours_stay_text_and_daily_ones_become_opens_and_closes(table):
    cells = [
        WEEK,
        "6am to 10pm",
        "24/7",
        "Mon \u2013 Fri 06:00 \u2013 18:00;",
        "6:00-9:00, 15:00-19:00",
    ]
    result = read(one_column(table, "opening_hours", cells, ",", "Opening hours"), table)
    assert values(result, "opening_hours", "opens", "closes", "fault") == [
        (WEEK, None, None, None),
        (None, time(6), time(22), None),
        (None, None, None, None),
        ("Mo-Fr 06:00-18:00", None, None, None),
        (cells[-1], None, None, None),
    ]


def test_daily_hours_never_replace_opens_and_closes():
    result = read("id,opens,opening_hours\nA,08:00,6-22", STATIONS)
    assert values(result, "opens", "opening_hours") == [(time(8), "06:00-22:00")]


@pytest.mark.parametrize("cell", ["mornings", "Mo-Fr 9-5", "2026-01-05 06:00-18:00", "1-" * 2000])
def test_hours_that_do_not_parse_are_a_fault(cell):
    assert "OpenStreetMap's syntax" in fault(STATIONS, "opening_hours", cell)


@pytest.mark.parametrize("cell", ["Mon-Fri 8:00-5:00", "8:00-5:00", "7:00-7:00"])
def test_hours_on_a_twelve_hour_clock_are_a_fault(cell):
    assert "24-hour clock" in fault(STATIONS, "opening_hours", cell)


def test_doubtful_daily_hours_stay_where_they_are_warned_of():
    result = read("id,opening_hours\nA,09:00-05:00\nB,8:00-5:00 pm", STATIONS)
    assert values(result, "opening_hours", "closes") == [("09:00-05:00", None), (None, time(17))]


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (
            ["Mo-Fr", "mon-fri", "Monday to Friday", "Weekdays", "Mon. \u2013 Fri.", "MO - FR"],
            "Mo-Fr",
        ),
        (
            ["Mo|We", "Mon, Wed", "mo we", "Mon/Wed", "Mo, Mi", '["Mo", "We"]', "Mon and Wed"],
            "Mo|We",
        ),
        (["", "all", "-"], None),
    ],
)
def test_weekdays_as_people_write_them(cells, days):
    assert parsed(VEHICLES, "available_days", cells) == [days] * len(cells)


@pytest.mark.parametrize("cell", ["1-5", "T", "none", "Mo-", "not Sunday", "Mo-We-Fr", "|"])
def test_doubtful_weekdays_are_a_fault(cell):
    assert "Mo-Fr" in fault(VEHICLES, "available_days", cell)


def test_none_is_a_set_of_driver_rules_and_a_blank_is_not():
    cells = ["EU", "561/2006", "FMCSA", "None", "", "n/a"]
    assert parsed(VEHICLES, "driver_rules", cells) == ["eu", "eu", "us", "none", None, None]
    assert "eu, us or none" in fault(VEHICLES, "driver_rules", "GB domestic")


@pytest.mark.parametrize(
    ("table", "name", "header", "cell", "value"),
    [
        (STATIONS, RATE, RATE, "600", 600),
        (STATIONS, RATE, "Pump rate (L/min)", "600", 600),
        (STATIONS, RATE, "Discharge rate (m3/h)", "36", 600),
        (STATIONS, RATE, "unloading_gallons_per_minute", "100", 378.541),
        (STATIONS, RATE, "Flow rate GPM", "100", 378.541),
        (STATIONS, RATE, "Flow rate", "100 imp gal/min", 454.609),
        (VEHICLES, "max_shift_minutes", "max_shift_hours", "9.5", 570),
        (VEHICLES, "max_shift_minutes", "Max duty", "9:30", 570),
        (VEHICLES, "cost_per_hour", "Hourly rate (EUR)", "30", 30),
        (VEHICLES, "cost_per_hour", "Cost per hour", "$30/hr", 30),
        (VEHICLES, "cost_per_hour", "Cost per minute", "0.5", 30),
    ],
)
def test_rates_and_durations_take_units(table, name, header, cell, value):
    assert parsed(table, name, [cell], header=header, gallon="us") == [pytest.approx(value, 1e-5)]


@pytest.mark.parametrize(
    ("table", "name", "header", "cause"),
    [
        (STATIONS, RATE, "Pump rate (gpm)", "US or imperial"),
        (STATIONS, RATE, "Pump rate (bbl/h)", "not an accepted unit"),
        (STATIONS, RATE, "Litres per day", "not an accepted unit"),
        (VEHICLES, "max_shift_minutes", "Max shift (days)", "not an accepted unit"),
        (VEHICLES, "cost_per_hour", "Cost per day", "not an accepted unit"),
        (VEHICLES, "cost_per_hour", "Wage (cents/h)", "not an accepted unit"),
    ],
)
def test_other_units_are_refused(table, name, header, cause):
    content = one_column(table, name, ["5"], header=header)
    assert cause in refusal(content, table, columns={table.name: {name: header}})


def test_a_rate_with_no_unit_is_pointed_out_to_those_who_use_gallons():
    (warning,) = read("id,Pump rate\nA,300", STATIONS, gallon="us").warnings
    assert "read as litres a minute" in warning
    assert read(f"id,{RATE}\nA,300", STATIONS, gallon="us").warnings == ()


def test_working_days_may_name_holidays():
    cells = ["Mon-Fri; PH off", "ph off", "Sat/Sun & holidays", "Sa; Su; PH off;"]
    days = ["Mo-Fr; PH off", "PH off", "Sa|Su|PH", "Sa|Su; PH off"]
    assert parsed(VEHICLES, "available_days", cells) == days
    # In opening hours, this closes Sundays too.
    assert "Mo-Fr; PH off" in fault(VEHICLES, "available_days", "Su/PH off")
