"""The day's page as its script uses it: the work goes out with each request, and comes back."""

import html
import json
import re

import pytest
from starlette.testclient import TestClient

from connectors.workspace import Workspace
from fuelroute.board.app import create_app
from tests.cli.commands import MASTER_DATA, road_workspace
from tests.days import MONDAY
from tests.flows.board.desks import SUNDAY_NOON, set_clock

HERE = "http://127.0.0.1:4280"
FIRST, SECOND = "shift/1/1/T", "shift/1/2/T"
MARKUP = "<img src=x onerror='go()'>"


class Page:
    def __init__(self, client):
        self.client, self.work, self.parts = client, None, {}

    def post(self, action, **fields):
        body = {"day": str(MONDAY), "work": self.work, **fields}
        return self.client.post(f"/api/{action}", json=body)

    def send(self, action, **fields):
        response = self.post(action, **fields)
        assert response.status_code == 200, response.text
        answer = response.json()
        self.work = answer.get("work", self.work)
        self.parts |= answer.get("fragments", {})
        return answer

    def plan_by_hand(self):
        self.send("edit", what="order/1/S10", to=FIRST)
        self.send("edit", what="order/1/S30", to="stop/1/S10", side="after")
        self.send("edit", what="order/1/S20", to="stop/1/S30", side="before")

    @property
    def trips(self):
        """As the timeline shows them."""
        runs = (run.split('"', 1) for run in self.parts["lanes"].split('data-route="')[1:])
        return {name: re.findall(r'data-station="(\w+)"', rest) for name, rest in runs}


def client_at(root):
    return TestClient(create_app(Workspace.open(root)), HERE, headers={"origin": HERE})


@pytest.fixture(autouse=True)
def the_day_before(monkeypatch):
    set_clock(monkeypatch, SUNDAY_NOON)


@pytest.fixture(scope="module")
def shared_client(tmp_path_factory):
    """Nothing is published or entered here. S10's name is markup."""
    head, first, *others = MASTER_DATA["stations"].splitlines()
    rows = [f"{head},name", f"{first},{MARKUP}", *(f"{row}," for row in others)]
    return client_at(road_workspace(tmp_path_factory.mktemp("board"), stations="\n".join(rows)))


@pytest.fixture
def page(shared_client):
    page = Page(shared_client)
    page.plan_by_hand()
    return page


def test_the_pages_refer_only_to_files_that_are_served(shared_client):
    assert f'href="days/{MONDAY}"' in shared_client.get("/").text
    files = re.findall(r'"\.\.(/[\w/]+\.\w+)"', shared_client.get(f"/days/{MONDAY}").text)
    assert [shared_client.get(name).status_code for name in files] == [200, 200, 200]
    assert shared_client.get("/days/someday").status_code == 404


@pytest.mark.parametrize(
    ("move", "trips"),
    [
        ({"what": "stop/1/S10", "to": "stop/1/S20", "side": "after"}, ["S20 S10 S30"]),
        ({"what": "stop/1/S30", "to": "stop/1/S10"}, ["S30 S10 S20"]),
        ({"what": "stop/1/S20", "to": "trip/1/S10"}, ["S20", "S10 S30"]),
        ({"what": "stop/1/S20", "to": SECOND}, ["S10 S30", "S20"]),
        ({"what": "stop/1/S20"}, ["S10 S30"]),
        ({"what": "trip/1/S10"}, []),
        # Dropped a second time before the first was answered.
        ({"what": "order/1/S10", "to": SECOND}, ["S20 S30", "S10"]),
    ],
)
def test_a_drop_puts_the_stop_where_it_was_aimed(page, move, trips):
    page.send("edit", **move)
    assert [" ".join(stations) for stations in page.trips.values()] == trips


@pytest.mark.parametrize("what", ["trip/1/S10", FIRST])
def test_a_trip_or_a_whole_shift_goes_to_another_truck(page, what):
    page.send("edit", what=what, to=SECOND)
    assert page.trips == {"T-2-1": ["S10", "S20", "S30"]}


def test_a_stop_stays_selected_off_the_plan_and_its_best_place_can_be_taken(page):
    answer = page.send("edit", what="stop/1/S20", selected="stop/1/S20")
    assert answer["selected"] == "order/1/S20"
    assert answer["said"].startswith("S20 is off the plan.")
    page.send("places", selected="order/1/S20")
    best = re.search(r"id=\"place-1\".*?data-with='(.*?)'", page.parts["panel"])[1]
    page.send("edit", **json.loads(best))
    assert list(page.trips) == ["T-1-1"]
    assert sorted(page.trips["T-1-1"]) == ["S10", "S20", "S30"]


def test_a_broken_rule_is_said_and_shuts_off_publishing(page):
    assert "aria-disabled" not in page.parts["publishing"]
    answer = page.send("edit", what="stop/1/S10", to=FIRST)  # A second trip, of one allowed.
    assert answer["is_problem"]
    assert "breaks a rule" in page.parts["lanes"]
    assert "aria-disabled" in page.parts["publishing"]
    assert "dialog" not in page.send("dialog", form="publish")["fragments"]


def test_a_name_stays_text_in_every_part(page):
    shown = []
    for selected in (None, "stop/1/S10", "trip/1/S10", FIRST):
        shown += page.send("look", selected=selected, shows_places=True)["fragments"].values()
    shown += page.send("edit", what="stop/1/S10", selected="stop/1/S10")["fragments"].values()
    for form in ("order", "late", "breakdown", "delivery", "time", "plan", "publish"):
        shown.append(page.send("dialog", form=form)["fragments"]["dialog"])
    assert "<img" not in "".join(shown)
    assert MARKUP in html.unescape(page.parts["order-list"])


def test_what_is_gone_or_unreadable_is_refused_in_words(page):
    gone = page.post("edit", what="stop/1/S99", to=FIRST)
    assert (gone.status_code, "no longer in the plan" in gone.text) == (422, True)
    assert page.post("look", work={"draft": 7}).status_code == 400
    assert page.post("_view").status_code == 404


def test_a_publication_reaches_other_dispatchers_and_keeps_their_edits(tmp_path):
    client = client_at(road_workspace(tmp_path))
    publisher, editor, watcher = Page(client), Page(client), Page(client)
    watcher.send("look")
    editor.send("edit", what="order/1/S30", to=SECOND)
    publisher.plan_by_hand()
    assert publisher.send("publish")["history"] == "clear"
    assert f"../reports/{MONDAY}/index.html" in publisher.parts["dialog"]

    watcher.send("look")
    assert (watcher.trips, watcher.parts["banners"]) == (publisher.trips, "")
    editor.send("look")
    assert editor.trips == {"T-2-1": ["S30"]}
    assert "Version 1 has been published" in editor.parts["banners"]
    editor.send("merge")
    assert editor.trips == {"T-1-1": ["S10", "S20"], "T-2-1": ["S30"]}
