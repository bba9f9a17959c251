"""What the report says."""

import re
from dataclasses import replace
from datetime import datetime, time

import pytest

from connectors.report.writing import write_report
from data_contracts.records import ContractResult
from models.day import Station
from models.plan import Phase, Unserved
from models.wording import to_minute
from tests.connectors.report.published_days import (
    ROAD_SITES,
    publish_day,
    publish_day_with_a_wait,
    publish_large_day,
    publish_road_day,
    publish_thai_day,
    tank,
)
from tests.connectors.report.reading import text_of
from tests.days import MONDAY, TRUCKS, road_day


def test_the_top_has_the_days_figures(tmp_path):
    text = text_of(publish_road_day(tmp_path))

    # Three trips out and back: 20 + 40 + 60 km, with 8,000 litres in six compartments of 5,000.
    assert "Monday 5 January 2026 Version 1" in text and "✓ Every order served" in text
    assert "Trucks 2 3 trips, 3 stops Distance 120.0 km" in text
    assert "Cost 320 40 per 1,000 L Fill 26% 8,000 of 30,000 L" in text


def test_a_sheet_says_what_to_load_and_open(tmp_path):
    text = text_of(publish_road_day(tmp_path))

    assert "Holds, L 1 diesel 4,000 5,000 2 empty – 5,000" in text  # noqa: RUF001
    assert (
        "09:00 São Brás S20 20.0 km · leave 09:30 · 52.09000, -0.85000 Window from 09:00 "
        "1 petrol 1,500 L 09:50 Back at"
    ) in text


def test_a_sheet_warns_of_a_wait(tmp_path):
    assert "07:40 S20 Wait until 09:00" in text_of(publish_day_with_a_wait(tmp_path))


@pytest.mark.parametrize(
    ("proof", "words"),
    [
        ({"is_optimal": True, "lower_bound": 320}, "Optimal Proven No better plan exists"),
        ({"lower_bound": 320}, "Not proven No plan costs less"),
        (
            {"lower_bound": 310},
            "Not proven At most 3.3% above the best possible",
        ),  # 3.23%, rounded up
        ({}, "Not proven A better plan may exist"),
    ],
)
def test_no_more_is_claimed_than_is_proven(tmp_path, proof, words):
    assert words in text_of(publish_road_day(tmp_path, **proof))


def test_times_after_midnight_name_their_day(tmp_path):
    text = text_of(publish_thai_day(tmp_path))

    assert "23:52 C20 84.5 km · leave 00:22 Tue 6 Jan" in text
    assert "10:34 Tue 6 Jan Back at D" in text
    assert "Mon 5 Jan" not in text


def test_a_time_rounded_up_to_midnight_moves_to_the_next_day():
    assert to_minute(datetime(2026, 1, 5, 23, 59, 45)) == datetime(2026, 1, 6)


def test_each_phase_says_what_it_gained(tmp_path):
    phases = (
        Phase("fleet_selection", "optimal", 200, 0.1),
        Phase("tours", "optimal", 150, 0.2, total_cost=350, distance_km=150),
        Phase("search", "time_limit", 320, 2, total_cost=320, distance_km=120),
        Phase("proof", "skipped", None, 0, total_cost=320, distance_km=120),
    )
    assert (
        "Fleet selection optimal 0.10 Tours optimal 0.20 350 150.0 First plan "
        "Search time limit 2.00 320 120.0 30 cheaper, 30.0 km shorter "
        "Proof skipped 0.00 320 120.0 No change"
    ) in text_of(publish_road_day(tmp_path, phases=phases))


def test_a_fault_that_left_an_order_out_is_told_once(tmp_path):
    fault = "orders/day.csv, row 5: S99 is not in stations.csv."
    text = text_of(
        publish_road_day(
            tmp_path,
            unserved=(Unserved("S99", "diesel", 900, "invalid_order", fault),),
            results=[ContractResult("orders", "all is well", "warning", (fault, "S10 is odd."))],
        )
    )

    assert "1 order line left out 900 of 8,900 L will not be delivered" in text
    assert text.count(fault) == 1
    assert "1 warning to check" in text
    assert text.index("S10 is odd.") < text.index("Map of the routes")


@pytest.mark.parametrize("sites", [None, ROAD_SITES])
def test_a_day_with_nothing_deliverable_still_has_a_report(tmp_path, sites):
    unserved = (
        Unserved("S10", "diesel", 4000, "too_far", "Raise max_km."),
        Unserved(None, None, None, "invalid_order", "Row 9 is blank."),
    )
    text = text_of(publish_day(tmp_path, road_day(), [], unserved=unserved, sites=sites))

    assert "4,000 L diesel Too far. Raise max_km." in text
    assert "No station given ? L (no product) Invalid order. Row 9 is blank." in text
    assert "Driver sheets" not in text


def test_each_tank_says_what_the_day_does_for_it(tmp_path):
    soon, later = ({"reaches_safety_at": datetime(2026, 1, day)} for day in (6, 9))
    tanks = [
        tank("S1", "due", "diesel", litres_delivered=500, **later),
        tank("S1", "due", "petrol", litres_delivered=500, **soon),
        tank("S1", "due", "super", **later),
        tank("S2", "due", **soon),
        tank("S3", "optional", litres_delivered=500),
        tank("S4", "optional"),
    ]
    text = text_of(publish_road_day(tmp_path, tanks=tanks))

    assert re.findall(r"(?:diesel|petrol|super) ([A-Z]\D+) 3,000", text) == [
        *("Topped up", "Due, served", "No delivery"),
        *("Due, left out", "Optional, served", "Optional, skipped"),
    ]


def test_one_site_without_coordinates_makes_a_schematic(tmp_path):
    text = text_of(publish_road_day(tmp_path, sites=ROAD_SITES | {"S20": ("Somewhere",)}))

    assert "Schematic of the routes" in text


def test_a_thousand_stations_fit_in_an_email(tmp_path):
    page = write_report(publish_large_day(tmp_path, 1000, [(2,), (3,)]), MONDAY).page.read_bytes()

    assert page.count(b"<article") == 400
    assert page.count(b'<tr class="stop">') == 1000
    assert page.index(b">T #2<") < page.index(b">T #10<")
    assert len(page) < 2_500_000


def test_a_timeline_wholly_after_midnight_names_its_day(tmp_path):
    day = road_day(
        vehicles=[replace(TRUCKS, shift_start=time(22), shift_end=time(6))],
        stations=[Station("S10", opens=time(3), closes=time(4)), Station("S20"), Station("S30")],
    )
    text = text_of(publish_day(tmp_path, day, [(0, [[0]])]))

    assert re.search(r"Unloading Tue 6 Jan 0[12] :00", text)
