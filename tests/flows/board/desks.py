"""A desk on the road of tests/cli/commands.py, with a clock that the test sets."""

from datetime import datetime, time

from connectors.workspace import Workspace
from flows.board.desk import Desk
from models.dispatch.drafts.draft import StopAt
from models.dispatch.drafts.edits import MoveStop, TripAt
from models.route import Truck, TruckShift
from tests.days import MONDAY

FIRST, SECOND = Truck("T", 1), Truck("T", 2)
SUNDAY_NOON = datetime(2026, 1, 4, 12)


def desk_at(root):
    return Desk(Workspace.open(root))


def set_clock(monkeypatch, moment):
    """A time alone is on Monday."""
    if isinstance(moment, str):
        moment = datetime.combine(MONDAY, time.fromisoformat(moment))
    monkeypatch.setattr("flows.board.snapshots.Snapshots.now", lambda _: moment)


def on_new_trip(stop, truck):
    return MoveStop(stop, TripAt(TruckShift(truck, 1)))


def by_hand(desk):
    """The first truck takes S10, S20 and S30 in that order, for 160."""
    look = desk.edit(desk.open(MONDAY).work, on_new_trip("S10", FIRST))
    for number, station_id in enumerate(["S20", "S30"], 2):
        look = desk.edit(look.work, MoveStop(station_id, StopAt("T-1-1", number)))
    return look


def solved(desk, work):
    started = desk.plan_rest(work, 5, iterations=50)
    desk.wait()
    progress = desk.progress(started.solve_id)
    assert not progress.faults
    return progress.result


def trips_in(look):
    return {route.route_id: [stop.station_id for stop in route.stops] for route in look.plan.routes}


def is_untouched(look):
    changes = look.changes
    return not (look.broken or look.notes or look.is_edited or changes.stops or changes.sheets)
