"""Looking, editing, solving and publishing."""

from datetime import date
from threading import Event

import pytest
from pydantic import TypeAdapter

from flows.board.work import Work
from flows.upkeep import withdraw_day
from models.dispatch.drafts.draft import StopAt
from models.dispatch.drafts.edits import MoveStop, Pin
from models.errors import Cancelled, InputRefused
from tests.cli.commands import ORDERS, files_in, published, search, trips, write_orders
from tests.days import MONDAY
from tests.flows.board.desks import (
    FIRST,
    SECOND,
    desk_at,
    is_untouched,
    on_new_trip,
    set_clock,
    solved,
    trips_in,
)

LAST_STOP = StopAt("T-1-1", 3)
PINS = "inputs/locks/board-2026-01-05.csv"


def test_looking_writes_nothing_and_an_edit_loads_nothing(desk, root, monkeypatch):
    remembered = (root / "warehouse.duckdb").read_bytes()
    look, before = desk.open(MONDAY), files_in(root)
    assert (root / "warehouse.duckdb").read_bytes() == remembered
    assert is_untouched(look)
    assert (look.version, look.published_cost, look.plan.method) == (1, 160, "by_hand")
    monkeypatch.delattr("flows.board.snapshots.load")
    look = desk.edit(look.work, on_new_trip(LAST_STOP, SECOND))
    # A second truck costs 100, and drives 60 km to save the first 20.
    assert (look.plan.total_cost, look.is_edited) == (300, True)
    assert [(stop.station_id, stop.change) for stop in look.changes.stops] == [("S30", "moved")]
    assert desk.places(look.work, StopAt("T-2-1", 1))[0].extra_cost == -140
    assert files_in(root) == before


def test_a_draft_is_published_once_after_a_restart_and_later_runs_keep_its_pins(desk, root):
    work = desk.edit(desk.open(MONDAY).work, on_new_trip(LAST_STOP, SECOND)).work
    adapter, desk = TypeAdapter(Work), desk_at(root)
    outcome = desk.publish(adapter.validate_json(adapter.dump_json(work)))
    assert {sheet.vehicle_number for sheet in outcome.changes.sheets} == {1, 2, None}
    assert (outcome.page.exists(), published(root)[0]["method"]) == (True, "by_hand")
    again = desk.publish(work)
    assert (again.run_id, again.changes) == (outcome.run_id, outcome.changes)
    look = desk.look(work)
    assert is_untouched(look)
    assert (look.newer, look.version, look.foreign_locks) == (None, 2, ())
    assert [pin.station_id for pin in look.work.draft.pins()] == ["S30"]
    assert search(root).exit_code == 0
    assert "S30" in trips(root)["T-2-1"]


@pytest.mark.slow
def test_what_is_unfit_or_unseen_is_not_published(desk, root):
    work = desk.edit(desk.open(MONDAY).work, Pin(StopAt("T-1-1", 1), True)).work
    short = desk.edit(work, MoveStop(LAST_STOP, None))
    assert [(o.station_id, o.is_optional) for o in short.off_plan] == [("S30", False)]
    with pytest.raises(InputRefused, match=r"(?s)off the plan.*S30"):
        desk.publish(short.work)
    stamp = desk.stamp(MONDAY)
    write_orders(root, MONDAY, [*ORDERS, "S20,diesel,3000"])
    assert desk.stamp(MONDAY) != stamp
    with pytest.raises(InputRefused, match="orders have changed for S20"):
        desk.publish(short.work, allow_partial=True)
    overloaded = desk.look(work)
    assert not overloaded.off_plan
    with pytest.raises(InputRefused, match="breaks these rules") as refusal:
        desk.publish(overloaded.work, allow_partial=True)
    assert overloaded.broken[0].detail in refusal.value.messages
    assert (desk.open(MONDAY).version, (root / PINS).exists()) == (1, False)
    without = desk.edit(overloaded.work, MoveStop(StopAt("T-1-1", 2), None))
    assert desk.publish(without.work, allow_partial=True).status == "partial"
    assert is_untouched(desk.open(MONDAY))


@pytest.mark.slow
def test_of_two_dispatchers_the_second_sees_what_differs_and_merges(desk, root):
    opened = desk.open(MONDAY).work
    mine = desk.edit(opened, MoveStop(StopAt("T-1-1", 1), None)).work
    desk.publish(desk.edit(opened, on_new_trip(LAST_STOP, SECOND)).work)
    pins = (root / PINS).read_bytes()
    with pytest.raises(InputRefused, match=r"(?s)published version 2.*S30 is moved"):
        desk.publish(mine, allow_partial=True)
    assert (desk.look(mine).newer.version, (root / PINS).read_bytes()) == (2, pins)
    look = desk.merge(mine)
    assert (trips_in(look), look.newer) == ({"T-1-1": ["S20"], "T-2-1": ["S30"]}, None)
    withdraw_day(desk.workspace, MONDAY)
    with pytest.raises(InputRefused, match="withdrawn the day"):
        desk.publish(look.work, allow_partial=True)
    assert desk.days()[0][:2] == (MONDAY, "withdrawn")
    desk.publish(desk.merge(look.work).work, allow_partial=True)
    assert desk.days()[0][:3] == (MONDAY, "partial", 3)


def test_the_rest_is_planned_around_pins_and_nothing_is_published(desk, root, monkeypatch):
    look = desk.edit(desk.open(MONDAY).work, on_new_trip(LAST_STOP, SECOND))
    result = solved(desk, look.work)
    assert {stop.station_id for stop in result.changes.stops} >= {"S10", "S20"}
    look = desk.look(result.work)
    assert (list(trips_in(look)), look.plan) == (["T-2-1"], result.plan)
    assert [pin.station_id for pin in look.work.draft.pins()] == ["S30"]
    assert list(trips(root)) == ["T-1-1"]

    def until_stopped(snapshot, options, stop: Event):
        stop.wait()
        raise Cancelled("It was stopped.")

    monkeypatch.setattr("flows.board.solving.propose", until_stopped)
    started = desk.plan_rest(look.work, 30)
    with pytest.raises(InputRefused, match="busy with 2026-01-05"):
        desk.plan_rest(look.work, 30)
    desk.stop(started.solve_id)
    desk.wait()
    assert (desk.progress().is_running, desk.progress().faults) == (False, ("It was stopped.",))


@pytest.mark.slow
def test_a_trip_that_leaves_while_it_is_being_edited_stays_as_it_was(desk, monkeypatch):
    work = desk.edit(desk.open(MONDAY).work, MoveStop(StopAt("T-1-1", 1), LAST_STOP)).work
    set_clock(monkeypatch, "06:01")
    with pytest.raises(InputRefused, match="has left"):
        desk.edit(work, MoveStop(LAST_STOP, None))
    with pytest.raises(InputRefused, match="day has changed"):
        desk.publish(work)
    look = desk.look(work)
    assert (trips_in(look), look.work.at) == ({"T-1-1": ["S10", "S20", "S30"]}, "now")


@pytest.mark.slow
def test_a_late_truck_and_a_breakdown_are_published_and_then_stand(desk, monkeypatch):
    with pytest.raises(InputRefused, match="has not begun"):
        desk.with_late(Work(MONDAY), FIRST, 20)
    set_clock(monkeypatch, "06:30")
    look = desk.with_late(desk.open(MONDAY).work, FIRST, 20)
    assert {stop.slip_minutes for stop in look.changes.stops} == {20}
    look = desk.with_breakdown(look.work, FIRST)
    set_clock(monkeypatch, "08:00")
    with pytest.raises(InputRefused, match="stays at the breakdown"):
        desk.at_time(look.work, "now")
    assert [order.station_id for order in desk.look(look.work).off_plan] == ["S20", "S30"]
    assert desk.publish(desk.look(solved(desk, look.work).work).work).status == "complete"
    look = desk.open(MONDAY)
    assert is_untouched(look)
    assert look.snapshot.day.replan.without == (FIRST,)


def test_days_have_their_states(desk, root):
    write_orders(root, "2026-01-06")
    write_orders(root, "2026-01-07", ["S99,diesel,500"])
    search(root, day="2026-01-07")
    days = desk.days()
    assert [day.state for day in days] == ["refused", "unplanned", "complete", "no orders"]
    assert (days[2].figures["total_cost"], days[3].delivery_date) == (160, date(2026, 1, 4))
    assert "S99" in days[0].faults[0]
