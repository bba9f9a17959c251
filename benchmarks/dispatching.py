"""The suites on a published day that is changed by hand, or planned again after a breakdown."""

import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from random import Random
from statistics import median

from starlette.testclient import TestClient

import fuelroute
from benchmarks.bench import Bench, Cells
from benchmarks.instances import FIRST_DAY, workspace_day
from connectors.workspace import Workspace
from flows.daily import plan_day
from fuelroute.board.app import create_app
from fuelroute.board.keys import Keys
from models.day import Replan
from models.dispatch.drafts.draft import Draft
from models.dispatch.hand_made import Assessor
from models.dispatch.replanning import beside_published
from models.options import SolveOptions

EDITS = 100
MIN_SAVING_PER_MOVE = 25


def moved_stop(bench: Bench) -> Iterator[Cells]:
    """Each edit moves a random stop of a 200-station plan to the end of a random trip."""
    yield "200 stations with", "first ms", "median ms", "slowest ms"
    for extras in ([], ["drivers", "terminals"]):
        day = workspace_day(bench.fleet_day(200, 3, *extras))
        routes = fuelroute.solve(day, iterations=20_000).routes
        rows, rng = Draft.of(routes).rows(), Random(0)
        assessor = Assessor(beside_published(day, routes))
        first, edits = _milliseconds(assessor, rows), []
        for _ in range(EDITS):
            moved, target = rng.sample(rows, 2)
            row = replace(target, station_id=moved.station_id, litres=moved.litres, stop_number=99)
            edits.append(_milliseconds(assessor, [*(r for r in rows if r != moved), row]))
        yield ", ".join(extras), f"{first:.0f}", f"{median(edits):.0f}", f"{max(edits):.0f}"


def board_edits(bench: Bench) -> Iterator[Cells]:
    """Whole requests to the board's app, in process: a stop is moved, or its places are ranked."""
    yield "200 stations with", "edit median ms", "slowest ms", "places median ms", "slowest ms"
    for extras in ([], ["drivers", "terminals"], ["prices", "bays"]):
        workspace = Workspace.open(bench.fleet_day(200, 3, *extras))
        plan_day(workspace, FIRST_DAY, SolveOptions(iterations=20_000))
        times = _request_milliseconds(workspace, EDITS)
        yield ", ".join(extras), *(f"{of(each):.0f}" for each in times for of in (median, max))


def breakdown(bench: Bench) -> Iterator[Cells]:
    """The two trucks with the most stops break down at 08:00."""
    yield "day", "stops to place", "other stops", "on another truck", "at another time", "cost"
    for seed in bench.seeds[:3]:
        day = workspace_day(bench.fleet_day(120, seed))
        published = fuelroute.solve(day, time_limit_seconds=10)
        at = datetime.combine(day.delivery_date, datetime.min.time()).replace(hour=8)
        before = _waiting_stops(published, at)
        trucks = [truck for truck, _ in before.values()]
        out = sorted(set(trucks), key=lambda truck: (trucks.count(truck), truck))[-2:]
        replan = Replan(published.routes, at, out, MIN_SAVING_PER_MOVE)
        plan = fuelroute.solve(
            replace(day, replan=replan), time_limit_seconds=10, allow_partial=True
        )
        after = _waiting_stops(plan, at)
        others = [(was, after.get(name)) for name, was in before.items() if was[0] not in out]
        moved = sum(now is None or now[0] != was[0] for was, now in others)
        retimed = sum(now != was for was, now in others) - moved
        costs = f"{published.total_cost:,.0f} to {plan.total_cost:,.0f}"
        yield seed, len(before) - len(others), len(others), moved, retimed, costs


def _milliseconds(assessor: Assessor, rows: list[fuelroute.Lock]) -> float:
    started = time.perf_counter()
    assessor.assess(rows)
    return 1000 * (time.perf_counter() - started)


def _request_milliseconds(workspace: Workspace, count: int) -> tuple[list[float], list[float]]:
    """Of edits, each to the published plan, and of requests for places."""
    app, rng = create_app(workspace), Random(0)
    browser, asked = TestClient(app, "http://127.0.0.1"), {"day": str(FIRST_DAY)}
    stops = list(Keys(app.state.desk.open(FIRST_DAY).work.draft).of_stop.values())
    asked["work"] = browser.post("/api/look", json=asked).json()["work"]

    def timed(action: str, **fields: str) -> float:
        started = time.perf_counter()
        browser.post(f"/api/{action}", json=asked | fields).raise_for_status()
        return 1000 * (time.perf_counter() - started)

    pairs = [rng.sample(stops, 2) for _ in range(count)]
    edits = [timed("edit", what=what, to=to, selected=what) for what, to in pairs]
    return edits, [timed("places", selected=what) for what, _ in pairs]


def _waiting_stops(plan: fuelroute.Plan, at: datetime) -> dict[str, tuple[object, datetime]]:
    return {
        stop.station_id: (route.truck, stop.unloads_at)
        for route in plan.routes
        for stop in route.stops
        if stop.unloads_at > at
    }
