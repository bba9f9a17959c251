"""The morning's events, at 07:00: both trucks are out, and Cedar's trip has not left."""

import re

import pytest
from playwright.sync_api import expect

from tests.board.browser.road import PUBLISHED
from tests.cli.commands import published, trips
from tests.days import MONDAY
from tests.flows.board.desks import set_clock

pytestmark = pytest.mark.slow


@pytest.fixture
def ann(sit_down, monkeypatch):
    set_clock(monkeypatch, "07:00")
    return sit_down().open()


def test_a_rush_order_is_kept_as_an_input_placed_and_published(ann, root):
    ann.press("Rush order")
    ann.fill(Station="Elm (S50)")
    ann.press("Save and find places")
    expect(ann.dialog.get_by_role("alert")).not_to_be_empty()
    ann.fill(diesel=2000)
    ann.press("Save and find places")
    assert "S50,diesel,2000" in (root / f"inputs/orders/board-{MONDAY}.csv").read_text()
    expect(ann.order("Elm")).to_be_visible()
    ann.select(ann.details.locator("#places").get_by_role("button").first)
    expect(ann.cost).to_have_text("420")
    ann.publish()
    assert sorted(trips(root)["Blue-1-2"]) == ["S30", "S50"]


def test_a_late_truck_delays_its_next_trip(ann, root):
    def unloading_at_cedar():
        return next(s["unloads_at"] for s in published(root, "stops") if s["station_id"] == "S30")

    planned = unloading_at_cedar()
    ann.press("Late truck")
    ann.fill(Truck="Blue", Minutes=20)
    ann.press("Apply")
    expect(ann.truck("Blue")).to_contain_text("20 min late")
    ann.select(ann.stop("Cedar"))
    expect(ann.details).to_contain_text("20 min later than published")
    ann.publish()
    assert (unloading_at_cedar() - planned).total_seconds() == 20 * 60


def test_a_broken_down_trucks_orders_go_to_another(ann, root):
    ann.press("Breakdown")
    ann.fill(Truck="Red")
    ann.press("Take it out of service")
    expect(ann.timeline.get_by_role("group", name="Red")).to_contain_text("Broken down")
    ann.press("Publish")
    expect(ann.dialog.get_by_label("Leave 1 order unserved")).not_to_be_checked()
    ann.press("Publish", "Cancel")
    expect(ann.version).to_contain_text("Version 1")
    ann.drag(ann.order("Dune"), ann.after("Cedar"))
    ann.wait()
    ann.publish()
    assert trips(root) == {"Blue-1-1": ["S10", "S20"], "Blue-1-2": ["S30", "S40"]}


def test_deliveries_made_short_and_missed_are_kept_as_inputs_and_shown(ann, root):
    ann.set_time("08:10")
    for name, shown, fields in (
        ("Alder", "delivered", {"What_happened": "Made in full"}),
        ("Birch", "short", {"What_happened": "Short", "petrol": 900}),
        ("Dune", "missed", {"What_happened": "Missed"}),
    ):
        ann.select(ann.stop(name))
        ann.press("Delivery")
        ann.fill(**fields)
        ann.press("Record")
        expect(ann.stop(name)).to_have_accessible_name(re.compile(shown))
    kept = (root / f"inputs/deliveries/board-{MONDAY}.csv").read_text()
    assert "S20,petrol,900" in kept and "S40,diesel,0" in kept
    assert ann.trips() == PUBLISHED
