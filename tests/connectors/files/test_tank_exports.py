"""The layouts in which gauges and tills export readings and sales."""

from datetime import datetime

import pytest

from data_contracts.inputs import READINGS, SALES, TANKS
from tests.connectors.files.reading import DAY, read, refusal, values

EVENING = datetime(2026, 1, 24, 22, 30)


@pytest.mark.parametrize(
    ("header", "cells", "moment"),
    [
        ("Date;Time", "2026-01-24;22:30", EVENING),
        ("Time;Date", "10:30 PM;24/01/2026", EVENING),
        ("read_at;Uhrzeit", "24.01.2026;22:30:00", EVENING),
        ("Reading date;Reading time", "2026-01-24 00:00:00;2230", EVENING),
        ("Date;Time", "46046;0.9375", EVENING),
        ("Date;Time", "2026-01-24;24:00", datetime(2026, 1, 25)),
        ("read_at;Time", "2026-01-24 22:30;21:30", EVENING),
    ],
)
def test_a_reading_s_date_and_time_may_be_apart(header, cells, moment):
    result = read(f"{header};Site;Volume\n{cells};S1;500\n", READINGS)
    assert values(result, "read_at", "fault") == [(moment, None)]


def test_an_unreadable_time_spoils_only_its_row():
    rows = "".join(f"2026-01-24,{time},S1,5\n" for time in ("22:30", "late", "23:00"))
    first, second, _ = values(read("Date,Time,Site,Volume\n" + rows, READINGS), "read_at", "fault")
    assert first == (EVENING, None)
    assert second[1].startswith('Time is "late", which is not a time of day')


@pytest.mark.parametrize(("table", "when"), [(READINGS, "2026-01-05 22:00"), (SALES, "2026-01-05")])
def test_a_row_may_name_only_its_tank_or_only_its_station(table, when):
    keys = "station_id", "product", "tank_id", "litres"
    assert values(read(f"Tank,Volume,Date\nK7,5,{when}\n", table), *keys) == [(None, None, "K7", 5)]
    assert values(read(f"Date,Site,Volume\n{when},S1,5\n", table), *keys) == [("S1", None, None, 5)]
    assert "no column for station_id" in refusal(f"Date,Product,Volume\n{when},diesel,5\n", table)


def test_sales_with_a_column_for_each_product_keep_their_zeros():
    text = "Date,Site,Diesel sold,Gas95 (kL),Fizz,Total\n2026-01-05,S1,0,1.5,,1500\n"
    result = read(text, SALES, products=["fizz"])
    rows = values(result, "sales_date", "product", "litres")
    assert rows == [(DAY, "Diesel", 0), (DAY, "Gas95", 1500)]
    assert '"Fizz" holds numbers' in refusal(text.replace(",,", ",7,"), SALES)


def test_a_total_of_sales_is_checked_and_not_counted():
    result = read("Date,Site,Litres\n2026-01-05,S1,5\n2026-01-05,S2,6\nTotal,,50\n", SALES)
    assert values(result, "litres") == [5, 6]
    assert "the rows add up to 11 litres" in result.warnings[0]


@pytest.mark.parametrize("header", ["Level (%)", "Level %", "Volume in per cent", "% full", "%"])
@pytest.mark.parametrize("cell", ["80", "80%", "80 %"])
def test_per_cent_is_read_if_the_header_says_so(header, cell):
    result = read(f"read_at,Tank,{header}\n2026-01-24 22:30,K7,{cell}\n", READINGS)
    assert values(result, "litres", "level_percent", "fault") == [(None, 80, None)]


def test_readings_with_a_column_for_each_product_prefer_litres_to_per_cent():
    start, columns = "Date,Time,Site,", ("product", "litres", "level_percent")
    both = read(f"{start}Diesel stock,Diesel %\n2026-01-24,22:30,S1,4000,20\n", READINGS)
    assert values(both, *columns) == [("Diesel", 4000, None)]
    shares = read(f"{start}Diesel (%),Petrol%\n2026-01-24,22:30,S1,20,0\n", READINGS)
    assert values(shares, *columns) == [("Diesel", None, 20), ("Petrol", None, 0)]


def test_per_cent_is_never_taken_for_litres():
    start = "read_at,Tank,Level"
    assert "fractions" in refusal(f"{start} %\n2026-01-24 22:30,K7,0.8\n", READINGS)
    for rest in ("\n2026-01-24 22:30,K7,80%\n", ",Unit\n2026-01-24 22:30,K7,80,%\n"):
        assert '"%" is not an accepted unit' in values(read(start + rest, READINGS), "fault")[0]
    tanks = "Site,Product,Capacity,Safety stock (%)\nS1,diesel,9000,10\n"
    assert "not an accepted unit" in refusal(tanks, TANKS)
