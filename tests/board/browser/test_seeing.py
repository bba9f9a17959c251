"""What the board shows, and to whom."""

import re

import pytest
from playwright.sync_api import expect

from tests.board.browser.dispatcher import middle
from tests.board.browser.road import PUBLISHED, TABLES
from tests.cli.commands import read_until, search, start, write_orders
from tests.days import MONDAY
from tests.flows.board.desks import set_clock

pytestmark = pytest.mark.slow

SELECTED = re.compile(r"\bselected\b")


def test_the_days_have_their_state_and_a_refused_one_says_why(root, sit_down):
    tuesday = "2026-01-06"
    write_orders(root, tuesday, ["S10,diesel,plenty"])
    assert search(root, day=tuesday).exit_code == 3
    ann = sit_down()
    ann.page.goto(ann.address)
    expect(ann.page.locator(f"[data-day='{tuesday}']")).to_contain_text("Refused")
    expect(ann.page.get_by_role("listitem").first).to_contain_text("plenty")
    monday = ann.page.locator(f"[data-day='{MONDAY}']")
    expect(monday).to_contain_text(re.compile(r"Complete.*380", re.S))
    monday.get_by_role("link", name="Monday").click()
    assert ann.trips() == PUBLISHED

    ann.open(tuesday)
    expect(ann.page.get_by_role("alert")).to_contain_text("is invalid")


def test_the_timeline_the_map_and_the_compartments_stay_in_step(ann):
    ann.select(ann.stop("Birch"))
    expect(ann.on_map("Birch")).to_have_class(SELECTED)
    expect(ann.details.get_by_role("heading").first).to_contain_text("Birch")
    compartments = ann.details.get_by_role("img", name="The compartments")
    expect(compartments).to_contain_text(re.compile("diesel.*petrol.*empty", re.S))

    ann.page.mouse.click(*middle(ann.on_map("Dune").locator(".order")))
    expect(ann.stop("Dune")).to_have_attribute("aria-current", "true")
    expect(ann.on_map("Birch")).not_to_have_class(SELECTED)
    expect(compartments).to_contain_text(re.compile("diesel.*empty.*empty", re.S))


def test_the_map_pans_and_zooms_and_keeps_its_view_through_an_edit(ann):
    drawing = ann.map.get_by_role("img")

    def view():
        return [float(number) for number in drawing.get_attribute("viewBox").split()]

    fitted = view()
    ann.press("Zoom in")
    zoomed = view()
    assert zoomed[2] < fitted[2]
    x, y = middle(drawing)
    ann.drag(drawing, (x + 60, y))
    panned = view()
    assert panned[0] < zoomed[0] and panned[1:] == pytest.approx(zoomed[1:])
    ann.drag(ann.stop("Cedar"), ann.before("Dune"))
    assert ann.trips() != PUBLISHED
    assert view() == pytest.approx(panned)

    ann.press("Fit the map")
    assert view() == pytest.approx(fitted)
    drawing.hover()
    unzoomed = drawing.get_attribute("viewBox")
    ann.page.mouse.wheel(0, -100)
    expect(drawing).not_to_have_attribute("viewBox", unzoomed)
    assert view()[2] < fitted[2]


def test_the_key_names_a_wait_for_a_bay_only_if_a_truck_has_one(root, ann):
    entry = ann.page.locator(".key").get_by_text("Waiting to load")
    expect(entry).to_be_hidden()
    one_slow_bay = "depot_id,latitude,longitude,loading_minutes,loading_bays\nD,45,9,120,1\n"
    (root / "inputs/depots.csv").write_text(one_slow_bay + "E,45,9.6,30,\n")
    # Both trucks must set out early, so Red is still loading when Blue comes back.
    stations = TABLES["stations"].replace("08:30", "09:00").replace("9.4,", "9.4,11:00")
    (root / "inputs/stations.csv").write_text(stations)
    ann.open(MONDAY)
    expect(entry).to_be_visible()


def test_zooming_an_empty_map_does_not_hide_what_is_drawn_later(root, sit_down):
    """Tuesday has no orders, and its one tank needs none. Only that tank names a product."""
    inputs = {
        "tanks": "station_id,product,capacity_litres,safety_litres\nS10,diesel,20000,1000",
        "readings": "read_at,station_id,product,litres\n2026-01-04 08:00,S10,diesel,19000",
        "sales": "sales_date,station_id,product,litres\n2026-01-03,S10,diesel,500",
    }
    for name, text in inputs.items():
        (root / f"inputs/{name}.csv").write_text(text)
    ann = sit_down().open("2026-01-06")
    assert "nothing to draw" in ann.page.locator("#board").text_content()
    ann.press("Zoom in", "Rush order")
    ann.fill(Station="Elm (S50)", diesel=2000)
    ann.press("Save and find places")
    assert "NaN" not in ann.map.get_by_role("img").get_attribute("viewBox")
    expect(ann.on_map("Elm")).to_be_in_viewport()


def test_the_board_follows_the_clock_and_what_has_left_cannot_be_moved(ann, monkeypatch):
    expect(ann.page.locator("#time")).to_contain_text("Before the day")
    set_clock(monkeypatch, "07:00")
    expect(ann.page.locator("#time")).to_contain_text("Now, 07:00")
    expect(ann.trip("Blue-1-1")).to_have_accessible_name(re.compile("has left"))
    expect(ann.trip("Blue-1-2")).not_to_have_accessible_name(re.compile("has left"))
    ann.drag(ann.stop("Birch"), ann.end_of("Red"))
    assert ann.trips() == PUBLISHED
    ann.stop("Birch").press("Space")
    expect(ann.said).to_have_text("That cannot be moved.")


def test_names_and_notes_that_look_like_markup_stay_text(root, sit_down):
    name, number = "<img src=x onerror=alert(1)>'&amp;{{7*7}}", "<script>alert(2)</script>"
    stations = TABLES["stations"].replace("Cedar,45.15,9.3,,", f"{name},45.15,9.3,,<u>Gate</u>")
    (root / "inputs/stations.csv").write_text(stations)
    ann = sit_down().open()
    ann.drag(ann.stop(name), ann.before("Dune"))
    assert ann.trips()["Red-1-1"] == [name, "Dune"]
    for place in (ann.said, ann.details, ann.map):
        expect(place).to_contain_text(name)
    ann.press("Rush order")
    ann.fill(Station="Elm (S50)", diesel=1000, Order_number=number)
    ann.press("Save and find places")
    expect(ann.details).to_contain_text(number)
    ann.press("Rush order", f"Cancel order {number}")
    expect(ann.said).to_contain_text(f"Order {number} is cancelled.")
    ann.press("Publish")
    expect(ann.dialog).to_contain_text(name)
    expect(ann.page.locator("img, script:not([src])")).to_have_count(0)
    ann.press("Publish")
    with ann.page.expect_popup() as report:
        ann.dialog.get_by_role("link", name="Red").click()
    for text in (name, "<u>Gate</u>"):
        expect(report.value.locator("body")).to_contain_text(text)


def test_a_board_with_a_password_opens_only_to_it(server, sit_down):
    server.restart(password="seven pumps")
    bob = sit_down(http_credentials={"username": "bob", "password": "six pumps"})
    assert bob.page.goto(f"{bob.address}days/{MONDAY}").status == 401
    expect(bob.timeline).to_have_count(0)
    ann = sit_down(http_credentials={"username": "ann", "password": "seven pumps"}).open()
    ann.drag(ann.stop("Cedar"), ann.before("Dune"))
    assert ann.trips()["Red-1-1"] == ["Cedar", "Dune"]


def test_the_command_serves_a_board_that_works(root, sit_down):
    with start(root, "board", "--port", 0) as board:
        try:
            (address,) = re.findall(r"http://127.0.0.1:\d+/", read_until(board, "http://"))
            ann = sit_down(address).open()
            # This process has the real clock.
            ann.set_time("05:00")
            ann.drag(ann.stop("Cedar"), ann.before("Dune"))
            assert ann.trips()["Red-1-1"] == ["Cedar", "Dune"]
        finally:
            board.kill()
