"""Changing the plan by hand and with the solver, and publishing it."""

import re

import pytest
from playwright.sync_api import expect

from tests.board.browser.dispatcher import middle
from tests.board.browser.road import PUBLISHED
from tests.cli.commands import published, trips
from tests.days import MONDAY

pytestmark = pytest.mark.slow

CEDAR_ON_RED = {"Blue-1-1": ["Alder", "Birch"], "Red-1-1": ["Cedar", "Dune"]}
SWAPPED = {"Blue-1-1": ["Dune"], "Red-1-1": ["Alder", "Birch"], "Red-1-2": ["Cedar"]}
PINNED = re.compile("pinned")


def test_a_stop_is_dragged_to_another_place_a_new_trip_and_off_the_plan_and_back(ann):
    ann.drag(ann.stop("Cedar"), ann.before("Dune"))
    assert ann.trips() == CEDAR_ON_RED
    expect(ann.cost).to_have_text("320")
    expect(ann.said).to_contain_text("Cost \N{MINUS SIGN}60. Delays Dune by 30 min.")

    ann.drag(ann.stop("Alder"), ann.end_of("Red"))
    on_a_new_trip = {"Blue-1-1": ["Birch"], "Red-1-1": ["Cedar", "Dune"], "Red-1-2": ["Alder"]}
    assert ann.trips() == on_a_new_trip
    ann.drag(ann.stop("Dune"), middle(ann.orders))
    assert ann.trips() == on_a_new_trip | {"Red-1-1": ["Cedar"]}
    ann.drag(ann.order("Dune"), ann.after("Birch"))
    assert ann.trips()["Blue-1-1"] == ["Birch", "Dune"]

    ann.press("Undo", "Undo")
    assert ann.trips() == on_a_new_trip
    ann.press("Undo", "Undo")
    assert ann.trips() == PUBLISHED
    expect(ann.button("Undo")).to_be_disabled()
    ann.press("Redo")
    assert ann.trips() == CEDAR_ON_RED


def test_a_finger_drags_a_stop_on_a_tablet(sit_down):
    ann = sit_down(viewport={"width": 820, "height": 1180}, has_touch=True, is_mobile=True).open()
    ann.drag_by_finger(ann.stop("Cedar"), ann.before("Dune"))
    expect(ann.cost).to_have_text("320")
    assert ann.trips() == CEDAR_ON_RED


def test_a_trip_is_moved_and_two_trucks_swap_their_work(ann):
    ann.drag(ann.truck("Blue"), middle(ann.truck("Red")))
    assert ann.trips() == SWAPPED
    ann.drag(ann.trip("Red-1-2"), ann.end_of("Blue"))
    assert ann.trips() == {
        "Blue-1-1": ["Dune"],
        "Blue-1-2": ["Cedar"],
        "Red-1-1": ["Alder", "Birch"],
    }


def test_a_terminal_litres_and_a_pin_are_chosen_and_published(ann, root):
    ann.select(ann.trip("Red-1-1"))
    ann.details.get_by_label("Terminal").select_option(label="East")
    expect(ann.details).to_contain_text("Load at East")
    expect(ann.cost).to_have_text("420")

    ann.select(ann.stop("Alder"))
    ann.details.get_by_role("spinbutton").fill("4500")
    ann.press("Set")
    expect(ann.said).to_contain_text("with 4,500 L")

    ann.select(ann.stop("Cedar"))
    ann.press("Pin")
    expect(ann.stop("Cedar")).to_have_accessible_name(PINNED)
    ann.press("Unpin")
    expect(ann.stop("Cedar")).not_to_have_accessible_name(PINNED)

    ann.publish()
    assert {row["route_id"]: row["depot_id"] for row in published(root, "routes")}["Red-1-1"] == "E"
    assert {row["station_id"]: row["litres"] for row in published(root, "stops")}["S10"] == 4500


def test_a_broken_rule_shows_on_its_stop_and_cannot_be_published(ann, root):
    ann.drag(ann.stop("Birch"), ann.end_of("Red"))
    expect(ann.stop("Birch")).to_have_accessible_name(re.compile("breaks a rule"))
    expect(ann.stop("Dune")).not_to_have_accessible_name(re.compile("breaks a rule"))
    expect(ann.details.get_by_role("list", name="Broken rules")).to_contain_text("minutes too late")
    expect(ann.button("Publish")).to_be_disabled()
    ann.button("Publish").press("Enter")
    expect(ann.said).to_contain_text("A plan that breaks a rule cannot be published.")
    expect(ann.dialog).to_have_count(0)
    ann.press("Undo")
    expect(ann.button("Publish")).to_be_enabled()


def test_the_keyboard_alone_makes_every_move(ann):
    def tab_to_the_timeline():
        for _ in range(30):
            ann.keys("Tab")
            if ann.timeline.locator("[data-key]:focus").count():
                return

    tab_to_the_timeline()
    expect(ann.truck("Blue")).to_be_focused()
    ann.keys("Space", "Enter")
    assert ann.trips() == SWAPPED
    ann.keys("Control+z", *["ArrowRight"] * 4)
    expect(ann.trip("Blue-1-2")).to_be_focused()
    ann.keys("Space", "ArrowDown", "ArrowRight", "Enter")
    on_a_new_trip = {"Blue-1-1": ["Alder", "Birch"], "Red-1-1": ["Dune"], "Red-1-2": ["Cedar"]}
    assert ann.trips() == on_a_new_trip

    ann.keys("ArrowRight", "Space", "ArrowUp", "Escape")
    assert ann.trips() == on_a_new_trip
    ann.keys("Space", *["ArrowLeft"] * 6, "ArrowRight", "Enter")
    assert ann.trips() == CEDAR_ON_RED
    expect(ann.stop("Cedar")).to_be_focused()
    ann.keys("p")
    expect(ann.stop("Cedar")).not_to_have_accessible_name(PINNED)
    ann.keys("Delete")
    expect(ann.order("Cedar")).to_be_focused()
    ann.keys("Space", "ArrowDown", *["ArrowRight"] * 4, "Enter")
    assert ann.trips() == on_a_new_trip
    ann.keys("Control+z", "Control+z", "Control+Shift+z", "b")
    expect(ann.details.get_by_role("listitem").get_by_role("button").first).to_be_focused()
    ann.keys("Enter")
    expect(ann.cost).to_have_text("320")


def test_the_best_places_are_ranked_with_their_cost_and_what_they_delay(ann):
    ann.select(ann.stop("Cedar"))
    ann.press("Take off the plan", "Best places")
    places = ann.details.locator("#places").get_by_role("button")
    costs = [int(re.findall(r"\+(\d+)", text)[0]) for text in places.all_inner_texts()]
    # On the way to Dune, beyond Birch, and then on trips of its own.
    assert costs[:2] == [0, 20] and costs == sorted(costs)
    expect(places.first).to_contain_text(re.compile("Red.*Delays", re.S))
    ann.select(places.first)
    assert sorted(ann.trips()["Red-1-1"]) == ["Cedar", "Dune"]
    expect(ann.cost).to_have_text("320")


def test_the_solver_plans_around_a_pin_and_shows_its_changes_first(ann, root):
    ann.select(ann.stop("Dune"))
    ann.press("Pin", "Plan the rest")
    ann.fill(Seconds=3600)
    ann.press("Start")
    expect(ann.dialog).to_contain_text("The solver's plan")
    expect(ann.dialog.get_by_role("row", name="Birch")).to_contain_text("Moved")
    assert ann.trips() == PUBLISHED
    ann.press("Accept")
    # The pin keeps Red, which can do it all.
    assert {route_id.split("-")[0] for route_id in ann.trips()} == {"Red"}
    expect(ann.stop("Dune")).to_have_accessible_name(PINNED)
    assert published(root)[0]["total_cost"] == 380
    ann.press("Undo")
    assert ann.trips() == PUBLISHED


def test_publishing_writes_the_plan_and_its_pins_and_offers_the_changed_sheets(ann, root):
    ann.drag(ann.stop("Cedar"), ann.after("Birch"))
    ann.wait()
    assert "Blue-1-2" in trips(root)
    ann.publish()
    assert trips(root) == {"Blue-1-1": ["S10", "S20", "S30"], "Red-1-1": ["S40"]}
    assert "S30" in (root / f"inputs/locks/board-{MONDAY}.csv").read_text()
    sheets = ann.dialog.locator("#changed-sheets").get_by_role("link")
    assert sorted(sheets.all_inner_texts()) == ["Blue", "Loading at Dock"]
    with ann.page.expect_popup() as report:
        sheets.filter(has_text="Blue").click()
    expect(report.value.locator(":target")).to_contain_text("Cedar")
    expect(report.value.locator(":target")).to_be_visible()
    ann.press("Close")
    expect(ann.version).to_have_text("Version 2 · Report")
    expect(ann.button("Undo")).to_be_disabled()
