"""A reload, a restart, a lost connection and a second dispatcher lose nobody's work."""

import re

import pytest
from playwright.sync_api import expect

from tests.board.browser.road import PUBLISHED
from tests.cli.commands import trips
from tests.days import MONDAY

pytestmark = pytest.mark.slow

CEDAR_ON_RED = {"Blue-1-1": ["Alder", "Birch"], "Red-1-1": ["Cedar", "Dune"]}


def lose_the_next_answer(page, action):
    """The server does the work, and the browser never hears."""
    page.route(f"**/api/{action}", lambda route: (route.fetch(), route.abort()), times=1)


def test_a_draft_and_its_undo_survive_a_reload_and_a_restart(ann, server, root):
    ann.drag(ann.stop("Cedar"), ann.before("Dune"))
    ann.wait()
    ann.reload()
    assert ann.trips() == CEDAR_ON_RED
    server.restart()
    ann.reload()
    assert ann.trips() == CEDAR_ON_RED
    ann.press("Undo")
    assert ann.trips() == PUBLISHED
    ann.press("Redo")
    ann.publish()
    assert trips(root)["Red-1-1"] == ["S30", "S40"]


def test_edits_made_without_a_connection_are_each_done_once_when_it_is_back(ann):
    ann.page.context.set_offline(True)
    ann.drag(ann.stop("Cedar"), ann.before("Dune"))
    expect(ann.offline).to_be_visible()
    ann.stop("Alder").press("p")
    ann.page.context.set_offline(False)
    assert ann.trips() == CEDAR_ON_RED
    expect(ann.offline).to_be_hidden()
    expect(ann.stop("Alder")).to_have_accessible_name(re.compile("pinned"))

    # A swap that was done twice would be no swap. This one is still unanswered at the reload.
    ann.page.route("**/api/edit", lambda route: route.abort())
    ann.truck("Blue").press("Space")
    ann.page.keyboard.press("Enter")
    expect(ann.offline).to_be_visible()
    ann.page.reload()
    ann.page.unroute("**/api/edit")
    assert ann.trips() == {"Blue-1-1": ["Cedar", "Dune"], "Red-1-1": ["Alder", "Birch"]}
    ann.press("Undo", "Undo", "Undo")
    assert ann.trips() == PUBLISHED


def test_an_order_and_a_publication_whose_answers_are_lost_are_not_done_twice(ann, root):
    def press_twice(name, action):
        lose_the_next_answer(ann.page, action)
        ann.press(name)
        expect(ann.dialog.get_by_role("alert")).to_contain_text("The connection was lost.")
        expect(ann.offline).to_be_hidden()
        ann.press(name)

    ann.press("Rush order")
    ann.fill(Station="Elm (S50)", diesel=2000)
    press_twice("Save and find places", "add-order")
    assert (root / f"inputs/orders/board-{MONDAY}.csv").read_text().count("S50") == 1
    ann.drag(ann.order("Elm"), ann.after("Dune"))
    ann.wait()
    ann.press("Publish")
    press_twice("Publish", "publish")
    expect(ann.dialog).to_contain_text("Version 2 is published")
    assert trips(root)["Red-1-1"] == ["S40", "S50"]


def test_the_second_to_publish_overwrites_nothing_and_keeps_their_edits(ann, sit_down, root):
    bob = sit_down().open()
    bob.drag(bob.stop("Birch"), bob.before("Alder"))
    bob.wait()
    bob.press("Publish")
    ann.drag(ann.stop("Cedar"), ann.before("Dune"))
    assert ann.trips() == CEDAR_ON_RED
    ann.publish()

    bob.press("Publish")
    expect(bob.dialog.get_by_role("alert")).to_contain_text("published version 2 meanwhile")
    assert trips(root) == {"Blue-1-1": ["S10", "S20"], "Red-1-1": ["S30", "S40"]}
    bob.press("Cancel")
    bob.newer.get_by_text("Version 2 has been published").click()
    expect(bob.newer.get_by_role("row", name="Cedar")).to_contain_text("Moved")
    assert bob.trips() == PUBLISHED | {"Blue-1-1": ["Birch", "Alder"]}
    expect(bob.button("Publish")).to_be_disabled()

    bob.press("Put my edits on top")
    bob.publish()
    assert trips(root) == {"Blue-1-1": ["S20", "S10"], "Red-1-1": ["S30", "S40"]}
    ann.press("Close")
    expect(ann.version).to_contain_text("Version 3")


def test_one_solve_runs_at_a_time_and_shows_its_progress_until_stop(ann, sit_down, endless_search):
    bob = sit_down().open()
    ann.press("Plan the rest")
    ann.fill(Seconds=3600)
    ann.press("Start")
    expect(ann.dialog.get_by_role("progressbar")).to_have_attribute("value", re.compile("[1-9]"))
    bob.press("Plan the rest", "Start")
    expect(bob.dialog.get_by_role("alert")).to_contain_text("The solver is busy")

    ann.press("Stop")
    expect(ann.dialog).to_contain_text("The solver's plan")
    ann.press("Discard")
    assert ann.trips() == PUBLISHED
    bob.press("Start")
    expect(bob.dialog.get_by_role("progressbar")).to_be_visible()
