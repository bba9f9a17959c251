"""A truck that sleeps in a yard, loads at two terminals, and takes every kind of break."""

import json
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import pytest
from openpyxl import load_workbook

from connectors.publishing.reading import read_published
from connectors.report.drawings.route_map import route_map_of
from connectors.report.drawings.timeline import Timeline
from connectors.report.published import dispatch_of
from connectors.report.writing import write_report
from tests.connectors.report.published_days import (
    HOSTILE,
    TERMINAL_SITES,
    publish_road_day,
    publish_terminal_day,
)
from tests.connectors.report.reading import rows_of, text_of
from tests.data_contracts.day_inputs import day_inputs, truck
from tests.days import MONDAY
from tests.terminal_day import TERMINAL_ROUTES

DEDICATED = truck(count=1, compartment_products=["any", "petrol+hvo"])


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    inputs = day_inputs(vehicles=[DEDICATED])
    return publish_terminal_day(tmp_path_factory.mktemp("terminals"), inputs=inputs)


def written(workspace, name):
    return write_report(workspace, MONDAY).page.with_name(name)


def test_the_sheet_has_the_whole_duty_in_order(published):
    text = text_of(published)

    assert "Dedicated: 2 petrol or hvo only Trip 1 of 2" in text
    assert (
        "05:00 Leave Home yard empty "
        "05:10 Break, 45 min, on the road to West terminal until 05:55 "
        "06:00 Load at West terminal leave 06:30 "
        "07:00 Break, 60 min, at the gate of Ashmere until 08:00 "
        "1 07:00 Ashmere S10 Wait until 08:00 30.0 km · leave 08:30 · 52.09000, -1.00000 "
        "1 diesel 4,000 L "
        "08:20 Break, 10 min, before leaving Ashmere until 08:30 "
        "09:00 Arrive at East terminal 45.0 km, counting the drive from the yard"
    ) in text
    assert (
        "09:00 Break, 45 min, at the gate of East terminal until 09:45 "
        "09:45 Load at East terminal leave 10:15 "
        "1 10:35 São Brás S20 20.0 km · leave 11:00 · 52.09000, -0.85000 1 petrol 1,500 L "
        "11:30 Break, 45 min, on the road to Home yard until 12:15 "
        "13:00 Back at Home yard 75.0 km"
    ) in text


def test_each_terminal_has_a_loading_sheet(published):
    east, west = text_of(published).split("Loading sheets")[1].split("West terminal W")

    assert "East terminal E 1 loading · 1,500 L" in east
    assert (
        "09:45 1 of 1 T trip 2 1,500 L 1 petrol 1,500 2 empty Dedicated: 2 petrol or hvo only"
        in east
    )
    assert "06:00 1 of 1 T trip 1 4,000 L 1 diesel 4,000" in west
    assert "Home yard" not in east + west


@pytest.mark.parametrize(
    ("entry", "products"),
    [("ALL", None), ("*", None), ("Diesel + hvo", ["diesel", "hvo"]), ("Super+", ["Super+"])],
)
def test_a_dedicated_compartment_is_read_as_the_planner_read_it(tmp_path, entry, products):
    inputs = day_inputs(vehicles=[truck(compartment_products=[entry, "any"])])
    workspace = publish_terminal_day(tmp_path, inputs=inputs)

    assert dispatch_of(read_published(workspace, MONDAY)).duties[0].dedicated.get(1) == products


def test_a_day_without_any_of_this_shows_none_of_it(tmp_path):
    workspace = publish_road_day(tmp_path)
    text, book = text_of(workspace), load_workbook(written(workspace, "dispatch.xlsx"))

    assert not [word for word in ("Break", "yard", " only") if word in text]
    assert book.sheetnames == ["Loading", "Stops", "Deliveries", "Unserved"]
    assert not {"Trip starts", "Dedicated"} & rows_of(book["Loading"])[0].keys()


def test_a_depot_has_a_loading_sheet_though_every_truck_loads_at_home(tmp_path):
    assert "Terminal D 3 loadings · 8,000 L" in text_of(publish_road_day(tmp_path))


def test_two_home_depots_each_have_a_tab_of_the_workbook(tmp_path):
    routes = tuple(
        replace(route, vehicle_number=n, trip_number=1, end_depot_id=route.depot_id)
        for n, route in enumerate(TERMINAL_ROUTES, 1)
    )
    book = load_workbook(written(publish_terminal_day(tmp_path, routes=routes), "dispatch.xlsx"))

    assert book.sheetnames[:3] == ["Loading", "1 East terminal", "2 West terminal"]


def test_the_timeline_cuts_breaks_out_of_legs_and_waits(published):
    (driver,) = trucks = dispatch_of(read_published(published, MONDAY)).duties
    timeline = Timeline.of(trucks)
    bars = timeline.bars(driver)
    minutes = {name: round(sum(w for _, w in spans) * 0.48) for name, spans in bars.items()}

    # From 05:00 to 13:00, a unit is 0.48 minutes. The truck drives 170 km at one a minute.
    assert [tick.hour for tick in timeline.ticks] == list(range(5, 14))
    assert minutes == {"driving": 170, "loading": 60, "unloading": 45, "break": 205}
    assert bars["driving"][0][0] == 0


def test_the_map_and_the_geojson_go_from_the_yard_and_home_again(published):
    ways = [["Y", "W", "S10", "E"], ["E", "S20", "Y"]]
    route_map = route_map_of(dispatch_of(read_published(published, MONDAY)))
    names = {p.at: p.place.site_id for p in (*route_map.depots, *route_map.station_pins)}
    features = json.loads(written(published, "routes.geojson").read_bytes())["features"]

    for way, line, feature in zip(ways, route_map.routes[0].trips, features, strict=False):
        assert {(names[a], names[b]) for a, b in line.dashed} == set(pairwise(way))
        places = [[TERMINAL_SITES[site][2], TERMINAL_SITES[site][1]] for site in way]
        assert feature["geometry"]["coordinates"] == places
        assert feature["properties"]["end_depot_id"] == way[-1]
    assert "A hollow house is a yard" in text_of(published)


def test_the_workbook_has_a_sheet_for_each_terminal_and_one_of_breaks(published):
    book = load_workbook(written(published, "dispatch.xlsx"))
    _, empty = rows_of(book["2 West terminal"])

    assert book.sheetnames[:3] == ["Loading", "1 East terminal", "2 West terminal"]
    assert len(rows_of(book["Loading"])) == 4
    assert (empty["Trip starts"], empty["Trip ends at"], empty["Dedicated"]) == (
        datetime(2026, 1, 5, 5),
        "East terminal",
        "petrol or hvo only",
    )
    assert [(row["Trip"], row["Minutes"], row["Where"]) for row in rows_of(book["Breaks"])][
        2:4
    ] == [
        (1, 10, "before leaving Ashmere"),
        (2, 45, "at the gate of East terminal"),
    ]


@pytest.mark.parametrize("name", [*HOSTILE[:2], "'[a]:b*c?d/e\\f'", "🛢" * 40])
def test_any_name_of_a_terminal_stays_text(tmp_path, open_report, name):
    sites = TERMINAL_SITES | {depot: (name, *TERMINAL_SITES[depot][1:]) for depot in "WE"}
    workspace = publish_terminal_day(tmp_path, sites=sites)
    page = open_report(workspace, width=360)
    terminals = load_workbook(written(workspace, "dispatch.xlsx")).worksheets[1:3]

    assert page.locator(".terminal h3 .name").all_text_contents() == [name] * 2
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert [rows_of(sheet)[0]["Depot"] for sheet in terminals] == [name] * 2
    assert all(len(sheet.title.encode("utf-16-le")) <= 62 for sheet in terminals)
