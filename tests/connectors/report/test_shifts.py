"""The report of a day on which one truck works two shifts, and another works one."""

import json
from dataclasses import replace
from datetime import time

import pytest
from openpyxl import load_workbook

from connectors.display.changes import sheet_sentences
from connectors.publishing.reading import read_published
from connectors.report.published import dispatch_of
from connectors.report.writing import write_report
from models.dispatch.changes import ChangedSheet, Changes
from models.rules.assembly import routes_of
from models.rules.problem import Problem
from tests.connectors.report.published_days import HOSTILE, ROAD_SITES, publish_day
from tests.connectors.report.reading import printed_pages, rows_of, words_in
from tests.data_contracts.day_inputs import day_inputs, truck
from tests.days import MONDAY, road_day

HOURS = {"Asha": (time(5), time(15)), HOSTILE[0]: (time(16), time(2))}
NOTES = f"{HOSTILE[2]} {HOSTILE[1]}"


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    day = road_day()
    problem = Problem.of(day)
    (first,), (night,), (other,) = (routes_of(problem, [problem.duty(0, (n,))]) for n in range(3))
    routes = (
        replace(first, driver_id="Asha"),
        replace(night, trip_number=2, shift_number=2, driver_id=HOSTILE[0]),
        replace(other, vehicle_number=2),
    )
    inputs = day_inputs(
        vehicles=[truck(vehicle_id="T", count=2)],
        shifts=[
            {"vehicle_id": "T #1", "driver_id": driver, "shift_start": start, "shift_end": end}
            for driver, (start, end) in HOURS.items()
        ],
        stations=[{"station_id": "S20", "phone": "+44 0161", "notes": NOTES}],
        products=[
            {"product": "diesel", "un_number": "1202"},
            {"product": "Petrol", "un_number": "un1203"},
        ],
    )
    root = tmp_path_factory.mktemp("shifts")
    return publish_day(root, day, [], routes=routes, inputs=inputs, sites=ROAD_SITES)


@pytest.fixture(scope="module")
def report(workspace):
    return write_report(workspace, MONDAY).page


def test_the_overview_counts_trucks_and_has_a_row_for_each_shift(report):
    text = words_in(report.read_text(encoding="utf-8"))

    assert "Trucks 2 3 shifts, 3 trips" in text
    assert "T #1 shift 1 Asha 06:00" in text and "T #1 trip 1 Asha" in text


def test_each_shift_has_a_sheet_that_stands_alone(report, open_page):
    page = open_page(report)
    page.fill("#find", "T #1")
    assert page.inner_text("#found").startswith("T #1 shift 1, T #1 shift 2")
    assert page.locator("#truck-T-1-shift2 .notes").inner_text().strip() == NOTES
    first, night, other, terminal = printed_pages(page)[-4:]

    assert "Driver Asha · 05:00\u201315:00" in first and "diesel UN 1202" in first
    assert "UN 1203" not in first and "Phone" not in first
    for said in ("T #1 shift 2", "16:00\u201302:00", "petrol UN 1203", "Phone +44 0161"):
        assert said in night
    assert "Trip 2 (1 of 1 in this shift)" in night
    assert "Arrived Began Left petrol, L Received by" in night
    assert "T #2" in other and "shift" not in other and "Driver" not in other
    assert "Asha" in terminal and "UN 1202" in terminal


def test_the_exports_carry_shift_and_driver(report):
    book = load_workbook(report.with_name("dispatch.xlsx"))
    expected = [(1, "Asha"), (2, HOSTILE[0]), (1, None)]
    for name in ("Stops", "Deliveries"):
        assert [(row["Shift number"], row["Driver"]) for row in rows_of(book[name])] == expected
    stop = rows_of(book["Stops"])[1]
    assert (stop["Phone"], stop["Notes"]) == ("+44 0161", NOTES)
    assert not any(cell.data_type == "f" for row in book["Stops"].rows for cell in row)
    assert rows_of(book["Loading"])[0]["UN number"] == "UN 1202"

    features = json.loads(report.with_name("routes.geojson").read_bytes())["features"]
    trips = (each["properties"] for each in features if each["properties"]["kind"] == "trip")
    assert [(trip["shift_number"], trip["driver_id"]) for trip in trips] == expected


def test_only_the_shift_that_changed_is_printed_again(workspace):
    changes = Changes((), (ChangedSheet("print", "T", 1, shift_number=2),))
    day = dispatch_of(read_published(workspace, MONDAY)._replace(version=2, changes=changes))

    assert [day.last_changed(duty) for duty in day.duties] == [1, 2, 1]
    assert list(sheet_sentences(changes, day.names)) == ["Sheets to print again: T #1 shift 2."]
