"""Locks, trips made by hand and replans, for a truck with a day and a night driver."""

from dataclasses import replace
from datetime import time, timedelta

import pytest

import fuelroute as fr
from models.day import Replan
from models.dispatch.changes import Dispatched, changes_between
from models.dispatch.close_calls import close_calls
from models.dispatch.hand_made import assess
from tests.days import TRUCKS, road, road_day
from tests.models.dispatch.days_by_hand import solve
from tests.models.dispatch.rows import stops_of
from tests.models.dispatch.test_under_way import T1, Morning, at, clocks, delivery, loading

TRUCK = replace(TRUCKS, count=1, max_trips=2)
ANN = fr.Shift("T", time(6), time(10), driver_id="Ann", shift_cost=10)
BOB = fr.Shift("T", time(10), time(13), driver_id="Bob", shift_cost=20)
# Each is a full load. There and back takes 50, 70 and 90 minutes.
S10, S20, S30 = (fr.Order(name, "diesel", 9000) for name in ("S10", "S20", "S30"))


def two_shifts(**changes):
    parts = {"vehicles": [TRUCK], "shifts": [ANN, BOB], "orders": [S10, S20, S30]}
    return road_day(**parts | changes)


def morning(**changes):
    """Ann makes S10 at 06:00 and S20 at 06:50, and Bob S30 at 10:00, for 100 + 30 + 120."""
    return Morning(two_shifts(**changes), (0, [0], [1]), (1, [2]))


def lock(station_id, trip_number=None, shift_number=None, row=2):
    source = f"locks.csv, row {row}"
    return fr.Lock("T", station_id, None, trip_number, source=source, shift_number=shift_number)


def work(plan):
    """Each trip's shift and first stop, in order."""
    assert [route.trip_number for route in plan.routes] == list(range(1, len(plan.routes) + 1))
    return [(route.shift_number, route.stops[0].station_id) for route in plan.routes]


@pytest.mark.parametrize(("shift_number", "cost"), [(None, 130), (2, 140)])
def test_a_pin_keeps_a_station_on_its_shift_or_on_any(shift_number, cost):
    plan = solve(two_shifts(orders=[S10], locks=[lock("S10", None, shift_number)]))
    assert (work(plan), plan.total_cost) == ([(shift_number or 1, "S10")], cost)


@pytest.mark.parametrize(
    ("trip_number", "shifts", "left_out"), [(1, [2, 2], 1), (2, [1, 2, 2], 0), (3, [1, 1, 2], 0)]
)
def test_a_locked_night_trip_keeps_its_number(trip_number, shifts, left_out):
    plan = solve(two_shifts(locks=[lock("S10", trip_number, 2)]), allow_partial=True)
    assert [shift for shift, _ in work(plan)] == shifts
    assert work(plan)[trip_number - 1] == (2, "S10")
    assert [line.reason for line in plan.unserved] == ["fleet_exhausted"] * left_out


def test_the_trips_before_a_locked_one_go_on_the_shifts_that_can_make_them():
    orders = [S10, replace(S20, earliest=time(10)), replace(S30, earliest=time(10))]
    plan = solve(two_shifts(orders=orders, locks=[lock("S30", 3)]))
    assert work(plan) == [(1, "S10"), (2, "S20"), (2, "S30")]


def test_a_locked_trip_takes_the_shift_of_its_station_s_pin():
    locks = [lock("S10", 1), lock("S10", None, 2)]
    assert work(solve(two_shifts(orders=[S10], locks=locks))) == [(2, "S10")]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("S10", 1, 3)], "row 2: T has 2 shifts on 2026-01-05, so no shift 3. Correct shift_n"),
        (
            [("S10", 1, 2), ("S20", 2, 1)],
            "row 3: trip 2 is on shift 1, but trip 1 is on shift 2, at locks.csv, row 2. Number",
        ),
        ([("S10", 1, 1), ("S20", 1, 2)], "row 3: trip 1 is on shift 2, but trip 1 is on shift 1"),
    ],
)
def test_a_shift_that_cannot_be_is_named_with_its_row(rows, message):
    locks = [lock(*fields, row=row) for row, fields in enumerate(rows, 2)]
    with pytest.raises(fr.InputRefused, match=message):
        solve(two_shifts(locks=locks))
    found = fr.evaluate(two_shifts(), locks)
    assert found.routes
    assert any(message in rule.detail for rule in found.violations)


@pytest.mark.parametrize(
    ("locks", "message"),
    [
        ([lock("S10", 3, 1)], "beyond max_trips, which is 2"),
        ([lock("S10", 5)], "beyond max_trips, which allows 4 by the end of shift 2"),
        ([lock("S10", 1, 2), lock("S20", 3, 2)], "T-1-3 is 1 trip more than max_trips allows"),
        ([lock("S10", None, 1), lock("S10", None, 2)], "S10 is already locked"),
    ],
)
def test_locks_that_the_shifts_cannot_keep_are_refused(locks, message):
    with pytest.raises(fr.InputRefused, match=message):
        solve(two_shifts(locks=locks))


@pytest.mark.parametrize("blank", [{}, {"shift_number": None}])
def test_a_plan_s_rows_pay_for_the_truck_once(blank):
    day, plan = two_shifts(), morning().plan
    found = fr.evaluate(day, [replace(row, **blank) for row in stops_of(plan.routes)])
    assert (found.routes, found.violations, found.total_cost) == (plan.routes, (), 250)


def test_a_stop_with_only_a_shift_is_on_that_shift_s_first_trip():
    found = fr.evaluate(two_shifts(orders=[S10, S20]), [lock("S20", None, 2), lock("S10", None, 1)])
    assert (work(found), found.violations) == ([(1, "S10"), (2, "S20")], ())


def test_a_trip_by_hand_on_a_shift_that_is_over_is_named():
    day = two_shifts(replan=Replan(morning().plan.routes, at("10:30")))
    rush = replace(day, orders=[*day.orders, fr.Order("S40", "diesel", 500)])
    rush = replace(rush, stations=[*day.stations, fr.Station("S40")])
    rush = replace(rush, travel=road(D=0, S10=10, S20=20, S30=30, S40=5))
    found = assess(rush, [lock("S40", 4, 1)])
    assert work(found)[-1] == (2, "S40")
    assert "row 2: shift 1 can make no more trips" in found.violations[0].detail


def test_a_breakdown_takes_the_truck_from_its_later_shift():
    plan = morning().replan("06:20", without=[T1])
    assert work(plan) == [(1, "S10")]
    assert [line.station_id for line in plan.unserved] == ["S20", "S30"]


def test_a_late_day_shift_delays_the_night_s_start_and_no_more():
    """Bob's 90 minutes are all that he may work, so he must be rested."""
    today = morning(shifts=[ANN, replace(BOB, max_shift_minutes=90)])
    plan = today.replan("09:55", late={T1: 150})
    assert clocks(plan.routes[2]) == ["10:30", "11:00", "12:00"]
    (warning,) = today.warnings
    assert "T shift 1 is home at 10:30, and overruns its shift, which ends at 10:00," in warning
    assert today.replan("10:10").routes == plan.routes


def test_a_night_trip_that_a_delay_pushes_past_its_shift_s_end_is_named():
    plan = morning().replan("11:05", delivery("S20", "diesel", 9000, unloaded_at="11:00"))
    assert clocks(plan.routes[-1]) == ["06:50", "11:00", "11:50"]
    assert [line.station_id for line in plan.unserved] == ["S30"]


def test_a_delay_that_the_day_shift_takes_in_leaves_the_night_alone():
    today = morning()
    night = today.plan.routes[2]
    assert today.replan("07:30", late={T1: 20}).routes[2] == night


def test_a_night_trip_keeps_its_times_when_the_day_shift_loses_a_trip():
    today = morning()
    night = today.plan.routes[2]
    today.day = replace(today.day, orders=[S10, S30])
    assert today.replan("06:20").routes[1] == replace(night, trip_number=2)


def test_a_trip_that_was_bound_for_a_terminal_comes_home_before_the_night_starts():
    """It leaves S30 at 09:50, with the terminal 1 km away and home 30."""
    day = two_shifts(
        depots=[fr.Depot("D", 0), fr.Depot("E", 0)],
        vehicles=[replace(TRUCK, depot_id="D", loading_depots=("D", "E"))],
        travel=road(D=0, S10=10, S20=20, S30=30, E=31),
    )
    rows = [replace(lock("S30", 1, 1), depot_id="D"), replace(lock("S20", 2, 1), depot_id="E")]
    routes = fr.evaluate(day, [*rows, lock("S10", 3, 2)]).routes
    replan = Replan(routes, at("09:00"), late={T1: 170})
    plan = solve(replace(day, orders=[S10, S30], replan=replan))
    assert [clocks(route) for route in plan.routes] == [
        ["06:00", "09:20", "10:20"],
        ["10:20", "10:30", "11:10"],
    ]


@pytest.mark.parametrize("loaded_at", ["09:30", "10:40"])
def test_the_night_s_records_leave_the_day_shift_as_it_was(loaded_at):
    today = morning(shifts=[replace(shift, cost_per_hour=60) for shift in (ANN, BOB)])
    before = today.plan
    plan = today.replan("10:45", loading(9000, arrived_at=loaded_at, loaded_at=loaded_at))
    assert plan.routes[:2] == before.routes[:2]
    assert (plan.routes[2].loads_at, plan.total_cost) == (at(loaded_at), before.total_cost)


def test_a_replan_after_midnight_pays_for_neither_the_truck_nor_the_shift_again():
    shifts = [ANN, replace(BOB, shift_start=time(23), shift_end=time(5))]
    day = two_shifts(shifts=shifts, orders=[S10, S30])
    before = Morning(day, (0, [0]), (1, [1])).plan
    replan = Replan(before.routes, at("00:45") + timedelta(1))
    plan = solve(replace(day, orders=[S10, S20, S30], replan=replan))
    assert plan.routes[:2] == before.routes
    assert (clocks(plan.routes[2])[0], plan.routes[2].driver_id) == ("00:45", "Bob")
    assert plan.total_cost == before.total_cost + 40


DAWN = fr.Shift("T", time(2), time(5), driver_id="Dee")


@pytest.mark.parametrize("is_named", [True, False])
@pytest.mark.parametrize(
    ("shifts", "clock", "numbers"),
    [
        ([DAWN, ANN, BOB], "06:20", [2, 2, 3]),
        ([DAWN, ANN, BOB], "10:20", [2, 2, 3]),
        # A shift that has begun stays, and takes no more.
        ([BOB], "06:20", [1, 2, 2]),
        ([BOB], "10:20", [1, 1, 2]),
        ([ANN], "10:20", [1, 1, 2]),
        ([BOB, replace(DAWN, shift_start=time(14), shift_end=time(18))], "05:00", [1, 1, 2]),
    ],
)
def test_an_edited_roster_leaves_begun_trips_on_their_own_shifts(shifts, clock, numbers, is_named):
    def roster(rows):
        return [row if is_named else replace(row, driver_id=None) for row in rows]

    today = morning(shifts=roster([ANN, BOB]))
    begun = [route for route in today.plan.routes if route.starts_at <= at(clock)]
    today.day = replace(today.day, shifts=roster(shifts))
    plan = today.replan(clock)
    assert [shift for shift, _ in work(plan)] == numbers
    kept = zip(begun, numbers, strict=False)
    assert list(plan.routes[: len(begun)]) == [replace(r, shift_number=n) for r, n in kept]
    assert today.replan(clock).routes == plan.routes


def test_a_shift_that_is_worked_before_its_hours_is_not_taken_for_an_edit():
    today = morning(shifts=[replace(shift, driver_id=None) for shift in (ANN, BOB)])
    early = delivery("S30", "diesel", 9000, unloaded_at="08:45")
    plan = today.replan("09:00", early)
    assert (work(plan)[2], clocks(plan.routes[2])) == ((2, "S30"), ["08:15", "08:45", "09:45"])
    assert today.replan("09:30", early).routes == plan.routes


def test_fuel_stays_aboard_when_a_stop_fails_before_its_trip_was_to_load():
    plan = morning().replan("09:30", delivery("S30", "diesel", 0, unloaded_at="08:45"))
    assert {row.loads_at for row in plan.left_aboard} == {at("08:15")}
    assert sum(row.litres for row in plan.left_aboard) == 9000


def test_another_driver_changes_that_shift_s_stops_and_sheet_only():
    today = morning()
    before, today.day = today.plan, two_shifts(shifts=[ANN, replace(BOB, driver_id="Cy")])
    changes = changes_between(Dispatched(before.routes), Dispatched(today.replan("07:00").routes))
    ((stop,), (sheet,)) = changes.stops, changes.sheets
    assert (stop.change, stop.old_driver_id, stop.driver_id) == ("moved", "Bob", "Cy")
    assert (stop.slip_minutes, sheet.action, sheet.shift_number) == (0, "print", 2)


def test_a_close_call_is_measured_against_its_own_shift():
    day = two_shifts(shifts=[ANN, replace(BOB, shift_end=time(11, 40))], margin_minutes=15)
    assert close_calls(day, morning().plan.routes) == [(10, "on T shift 2")]
