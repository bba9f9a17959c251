"""The pages in a real browser. `open_page` also checks for console errors and requests."""

from dataclasses import replace
from itertools import combinations

import pytest

from connectors.report.writing import write_refusal, write_report
from data_contracts.records import ContractResult
from models.plan import Phase, Unserved
from tests.connectors.report.published_days import (
    HOSTILE,
    LEFT_OUT,
    ROAD_SITES,
    publish_day,
    publish_hostile_day,
    publish_large_day,
    publish_road_day,
    publish_terminal_day,
    publish_thai_day,
    tank,
    workspace_at,
)
from tests.data_contracts.day_inputs import day_inputs, stations_with
from tests.days import MONDAY, road_day
from tests.terminal_day import TERMINAL_ROUTES

pytestmark = pytest.mark.slow

BOXES = "parts => parts.map(part => part.getBoundingClientRect().toJSON())"
MATCHES_IN_VIEW = """() => [...document.querySelectorAll(".match")]
    .filter(row => { const box = row.getBoundingClientRect();
        return box.height && box.top >= 50 && box.bottom <= innerHeight; })
    .map(row => row.innerText)"""
SHEET_IN_VIEW = (
    "document.elementFromPoint(180, 150).closest('.sheet').querySelector('h3').textContent"
)


@pytest.fixture
def busy_page(tmp_path, open_report):
    """On a phone: S10 is served and has an alert, S30 has an order number, and S99 is not due."""
    orders = [
        replace(o, order_id="PO-77") if o.station_id == "S30" else o for o in road_day().orders
    ]
    tanks = [
        tank("S10", "due", litres_before=0, litres_delivered=9000, alert="It will be empty."),
        tank("S99", "not_due", litres_before=5000),
    ]
    stations = [*stations_with(), {"station_id": "S99", "name": "Quietby"}]
    workspace = publish_day(
        tmp_path,
        road_day(orders=orders),
        [(0, ((0, 1),)), (0, ((2,),))],
        sites=ROAD_SITES,
        tanks=tanks,
        inputs=day_inputs(stations=stations),
    )
    return open_report(workspace, width=360)


def opacities(page):
    script = "lines => lines.map(line => Number(getComputedStyle(line).opacity))"
    return page.locator("#map .lines").evaluate_all(script)


def shown_sheets(page):
    return page.locator(".sheet:visible h3").all_inner_texts()


def overlap(a, b):
    across = min(a["right"], b["right"]) - max(a["left"], b["left"])
    down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
    return min(across, down)


def test_choosing_a_truck_highlights_its_trips(tmp_path, open_report):
    page = open_report(publish_road_day(tmp_path))
    assert opacities(page) == [1, 1]

    page.click(".fleet >> text=T #2")
    assert opacities(page)[0] < 0.3 < opacities(page)[1]
    assert page.inner_text(".sheet.chosen h3") == "T #2"

    page.locator("#map .pins .order").first.click()
    assert opacities(page)[1] < 0.3 < opacities(page)[0]
    assert page.inner_text(".lane.chosen bdi") == "T #1"

    page.keyboard.press("Escape")
    assert opacities(page) == [1, 1]


def test_finding_a_station_leaves_only_its_truck(tmp_path, open_report):
    page = open_report(publish_road_day(tmp_path, unserved=(LEFT_OUT,)))

    page.fill("#find", "sao bra")
    assert shown_sheets(page) == ["T #1"]
    assert page.inner_text(".stop.match .name") == "São Brás"

    page.fill("#find", "s30")
    assert shown_sheets(page) == ["T #2"]
    assert page.inner_text("#found") == "T #2, left out"

    page.fill("#find", "nowhere")
    assert shown_sheets(page) == []

    page.click("#clear")
    assert shown_sheets(page) == ["T #1", "T #2"]


@pytest.mark.parametrize(
    ("typed", "answer", "shown"),
    [
        ("t 2", "T #2", "T #2 1 stop"),
        ("po 77", "T #2", "Caldmoor"),
        ("terminal", "2 of 2 trucks, loading sheet", "2 loadings"),
        ("ashmere", "T #1, tank to look at", "Ashmere S10 10.0 km"),
        ("quiet", "not due", "Quietby"),
    ],
)
def test_whatever_is_named_is_found_and_enter_shows_it(busy_page, typed, answer, shown):
    busy_page.fill("#find", typed)
    busy_page.keyboard.press("Enter")

    assert busy_page.inner_text("#found") == answer
    assert any(shown in " ".join(text.split()) for text in busy_page.evaluate(MATCHES_IN_VIEW))


def test_a_link_and_a_search_keep_their_truck_through_a_replan(tmp_path, open_report):
    def replan(*trucks):
        trip = TERMINAL_ROUTES[0]
        routes = tuple(replace(trip, vehicle_id="a/b #", vehicle_number=n) for n in trucks)
        return publish_terminal_day(tmp_path, routes=routes)

    page = open_report(replan(1, 2, 3, 4, 5, 6), width=360)
    link = page.get_attribute(".to-sheet >> nth=2", "href")
    page.evaluate("link => location.hash = link", link)
    write_report(replan(2, 3, 4, 5, 6), MONDAY)
    page.reload()
    assert page.evaluate(SHEET_IN_VIEW) == "a/b # #3"

    page.fill("#find", "a/b 4")
    page.keyboard.press("Enter")
    write_report(replan(1, 2, 4, 5, 6), MONDAY)
    page.reload()
    assert shown_sheets(page) == ["a/b # #4"]

    page.evaluate("link => location.hash = link", link)
    page.reload()
    assert page.inner_text("#found") == "That sheet is not in this plan"


def test_the_tank_table_fits_a_phone_and_shows_an_empty_tank_as_empty(busy_page):
    empty, half_full = busy_page.locator("#tanks tbody .stock").evaluate_all(BOXES)

    assert (empty["width"], half_full["width"] > 100) == (0, True)
    assert busy_page.locator("#tanks .level.low").count() == 1
    assert "Safety stock" in busy_page.inner_text("#tanks .key")
    assert max(box["right"] for box in busy_page.locator("#tanks td").evaluate_all(BOXES)) < 360


def test_a_crowded_map_closes_in_on_the_truck_found(tmp_path, open_report):
    page = open_report(publish_large_day(tmp_path, 100, [(2,), (3,)]))
    whole_map = page.get_attribute("#map", "viewBox")
    assert page.locator("#map .pins .label:visible").count() == 0

    page.fill("#find", "S9")  # Not S90 to S99 as well.
    assert shown_sheets(page) == ["T #4"]
    assert page.get_attribute("#map", "viewBox") != whole_map
    labels = page.locator("#map .pins .label:visible").all_text_contents()
    assert [label.split()[-1] for label in labels] == ["S7", "S8", "S9"]


def test_the_page_is_complete_without_script(tmp_path, open_report):
    workspace = publish_road_day(tmp_path, unserved=(LEFT_OUT,))
    page = open_report(workspace, java_script_enabled=False)

    assert page.is_hidden("#find")
    assert "No truck has a third compartment." in page.inner_text("#unserved")
    assert "Left out: hvo, 800 L" in page.inner_text("#truck-T-2")
    assert page.locator(".tanker:visible").count() == 3
    page.click(".fleet >> text=T #2")
    assert page.url.endswith("#truck-T-2")


@pytest.mark.parametrize("width", [360, 1200])
def test_thai_stations_are_readable_far_from_their_depot(tmp_path, open_report, width):
    page = open_report(publish_thai_day(tmp_path), width=width)

    assert "Not a map" in page.inner_text("figcaption")
    assert "drawn closer" in page.inner_text("figcaption")
    assert page.evaluate("document.documentElement.scrollWidth") == width
    numbers = page.locator("#map .order").evaluate_all(BOXES)
    labels = page.locator("#map .label:visible").evaluate_all(BOXES)
    assert len(numbers) == 20
    assert len(labels) >= 19
    # A text's box is taller than its letters, so boxes may touch.
    assert max(overlap(a, b) for a, b in combinations(numbers + labels, 2)) < 5


def test_hostile_names_stay_text(tmp_path, open_report):
    markup = HOSTILE[1]
    workspace = publish_hostile_day(
        tmp_path,
        unserved=(Unserved(markup, markup, 1, "invalid_order", markup),),
        phases=(Phase("search", "feasible", None, 1, detail=markup),),
        results=[ContractResult(markup, markup, "warning", (HOSTILE[0],))],
    )
    page = open_report(workspace, width=360)

    for where in (".sheet h3", ".stop .name", ".stop .product", ".tanker g text", ".pins title"):
        assert sorted(page.locator(where).all_text_contents()) == sorted(HOSTILE), where
    assert markup in page.inner_text("#unserved")
    assert HOSTILE[0] in page.inner_text("#warnings")
    assert markup in page.inner_text("#solver")
    assert page.locator("img, script").count() == 1
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_refusal_lists_every_fault_as_text(tmp_path, open_page):
    faults = tuple(f"orders/day.csv, row {row}: {HOSTILE[row % 4]}" for row in range(2, 302))
    results = [
        ContractResult("orders", "stations are known", "blocking", faults),
        ContractResult("demand", "the total is usual", "warning", ("Ten times the usual.",)),
        ContractResult("orders", "litres are positive", "blocking"),
    ]
    messages = [HOSTILE[1], *faults]
    page = open_page(write_refusal(workspace_at(tmp_path), MONDAY, results, messages))

    assert page.locator("#faults li").all_text_contents() == messages
    assert "Ten times the usual." in page.inner_text("#warnings")
    assert "This day has no plan" in page.inner_text("main")
    assert page.locator("img, script").count() == 0
