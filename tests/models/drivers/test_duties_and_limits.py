"""Drivers' duties and their limits, on trips made by hand. Hours count from a Monday's midnight."""

from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from models.actuals import DayActuals, Delivery, Loading
from models.day import Shift
from models.dispatch.reconciling.matching import match
from models.drivers.duties import driver_duties
from models.drivers.limits import hours_warnings
from models.route import Break, Drop, Load, Route, Stop
from tests.days import MONDAY, road_day

ROME = ZoneInfo("Europe/Rome")


def at(hour, day=MONDAY):
    return None if hour is None else datetime.combine(day, time()) + timedelta(hours=hour)


def trip(start, end, day=MONDAY, truck=1, station="S10", **more):
    """Half an hour to load, an hour's drive, half an hour to unload, and the rest to get home."""
    times = (at(start + hours, day) for hours in (1.5, 1.5, 2))
    stop = Stop(station, 10, *times, (Drop(1, "diesel", 4000),))
    route = Route(
        *("T", truck, 1, "D", at(start, day), at(start + 0.5, day), at(end, day), 20, 0, 20),
        *((Load(1, 5000, "diesel", 4000),), (stop,)),
    )
    return replace(route, **{"driver_id": "Ann"} | more)


def duty_on(days_later, start, end, zone=UTC, today=MONDAY):
    day = today + timedelta(days_later)
    return driver_duties(DayActuals(day, (trip(start, end, day),)), zone)[0]


def warnings(routes, others=(), rules="eu", zone=UTC, today=MONDAY):
    shifts = [Shift("T", time(0), None, driver_id="Ann", driver_rules=rules)]
    return list(hours_warnings(road_day(shifts=shifts, delivery_date=today), routes, others, zone))


def got(*hours, station="S10", truck=1, day=MONDAY):
    return Delivery(day, station, "diesel", 4000, "T", truck, None, *(at(h, day) for h in hours))


def lifted(*hours):
    return Loading(MONDAY, "D", "diesel", 4000, "T", 1, None, *map(at, hours))


def test_waits_are_work_and_breaks_are_neither_work_nor_driving():
    first, second = trip(6, 10), trip(11, 15, trip_number=2)
    first = replace(first, starts_at=at(5.5), breaks=(Break(at(8.5), at(9.25)),))
    second = replace(second, breaks=(Break(at(10), at(11)),))
    (duty,) = driver_duties(DayActuals(MONDAY, (first, second)), UTC)
    # Half an hour to the terminal, and three on each trip, of which one has a break on the road.
    assert (duty.duty_hours, duty.work_hours, duty.driving_hours) == (9.5, 7.75, 5.75)
    assert not duty.has_actual_times


@pytest.mark.parametrize(
    ("deliveries", "loadings", "start", "end", "driving"),
    [
        ([got()], [], 6, 10, 3),
        ([got(9, 9, 10)], [lifted(None, 7, 7.5)], 7, 12, 3.5),
        ([got(None, 8.5)], [], 6, 11, 3),
        ([got(6.5)], [], 5, 9, 3),
        ([], [lifted(None, None, 8.5)], 8, 12, 3),
        ([got(7.5, 7.5, 8), got(9, 9, 10, station="S20")], [], 6, 12, 3),
        ([got(9, 9, 10, station="S20")], [], 6, 12, 3),
        ([got(15, 15, 16, truck=2)], [], 6, 10, 3),
    ],
)
def test_records_move_what_they_time_and_the_rest_is_as_planned(
    deliveries, loadings, start, end, driving
):
    (duty,) = driver_duties(match(MONDAY, [trip(6, 10)], deliveries, loadings), UTC)
    assert (duty.starts_at, duty.ends_at, duty.driving_hours) == (at(start), at(end), driving)
    assert duty.duty_hours == end - start


@pytest.mark.parametrize("shift_number", [1, 2])
def test_each_driver_of_a_truck_has_their_own_records(shift_number):
    night = trip(23, 27, station="S20", trip_number=2, shift_number=shift_number, driver_id="Bo")
    records = [got(7.5, 7.5, 9), got(24.5, 24.5, 25, station="S20"), got(26, station="S30")]
    duties = driver_duties(match(MONDAY, [trip(6, 10), night], records), UTC)
    assert [(duty.driver_id, duty.ends_at) for duty in duties] == [("Ann", at(11)), ("Bo", at(28))]


def test_a_stop_is_its_planned_drivers_unless_another_is_seen_at_work_then():
    routes = [trip(6, 10), trip(12, 16, station="S20", trip_number=2, driver_id="Bo")]

    def ends(*records):
        return [duty.ends_at for duty in driver_duties(match(MONDAY, routes, records), UTC)]

    assert ends(got(12.5, 12.5, 13)) == [at(15), at(16)]
    failed, second_try = replace(got(7.5, 7.5, 8), litres=0), got(15, 15, 15.5)
    assert ends(failed, got(13.5, 13.5, 14, station="S20"), second_try) == [at(10), at(17.5)]
    swapped = match(MONDAY, routes, [got(7, 7, 7.5, station="S20"), got(8, 8, 8.5)])
    assert [duty.starts_at for duty in driver_duties(swapped, UTC)] == [at(5.5), at(12)]


@pytest.mark.parametrize(("rules", "hours"), [("eu", 11), ("us", 10), ("none", 9)])
def test_rest_is_needed_after_an_earlier_day_and_before_a_later_one(rules, hours):
    def around(rest):
        others = [duty_on(-1, 14, 30 - rest), duty_on(1, rest - 4, rest)]
        return warnings([trip(6, 10), trip(16, 20, trip_number=2)], others, rules)

    assert not [text for text in around(hours) if " rest" in text]
    before, after = (text for text in around(hours - 1 / 60) if " rest" in text)
    assert f"Driver Ann has {hours - 1} h 59 min rest, and needs {hours} hours" in before
    assert "off T #1 at 20:00 on 2026-01-05" in after


def test_another_truck_on_the_same_day_needs_rest_but_other_days_and_drivers_are_not_judged():
    (warning,) = warnings([trip(6, 10), trip(12, 16, truck=2)])
    assert "2 h 00 min rest" in warning
    assert "has no rest" in warnings([trip(6, 10)], [duty_on(-1, 26, 31)])[0]
    others = [duty_on(-3, 12, 26), duty_on(-2, 6, 10), replace(duty_on(-1, 20, 29), driver_id="Bo")]
    assert not warnings([trip(6, 10), trip(10, 26, truck=2, driver_id=None)], others)


@pytest.mark.parametrize(
    ("today", "last_start", "start", "rest"),
    [
        (date(2026, 3, 29), 15, 8, "10 h 00 min"),
        (date(2026, 10, 25), 16, 8, None),
        # Six hours of work from 22:00 end at 05:00 on the night when the clocks go forward.
        (date(2026, 3, 29), 22, 15, "10 h 00 min"),
    ],
)
def test_rest_is_the_time_that_passes_when_the_clocks_change(today, last_start, start, rest):
    last = duty_on(-1, last_start, last_start + 6, ROME, today)
    found = warnings([trip(start, start + 4, today)], [last], zone=ROME, today=today)
    assert [rest in text for text in found] == ([True] if rest else [])


def test_a_recorded_night_is_an_hour_longer_when_the_clocks_go_back():
    day = date(2026, 10, 24)
    (duty,) = driver_duties(match(day, [trip(22, 26, day)], [got(28, 28, 29, day=day)]), ROME)
    assert duty.duty_hours == 10


@pytest.mark.parametrize(
    ("rules", "days", "hours", "expected"),
    [
        ("eu", range(1, 6), 10, []),
        ("eu", range(1, 6), 10.25, ["61 h 30 min of work in the week from 2026-01-05"]),
        ("eu", range(1, 6), 10.5, ["57 h 00 min of driving in the week", "63 h 00 min of work"]),
        ("eu", range(-5, 0), 12, []),
        ("eu", range(-6, 4), 10, []),
        ("eu", range(-7, 4), 10, ["99 h 00 min of driving in the two weeks from 2025-12-29"]),
        ("eu", range(4, 14), 10, ["99 h 00 min of driving in the two weeks from 2026-01-05"]),
        ("us", range(-6, 0), 9, ["63 h 00 min of work in the 7 days from 2025-12-30"]),
        ("us", range(-9, 0), 8.5, []),
        # The day off is a rest of 36 hours, which starts the count again.
        ("us", range(-6, -1), 12, []),
        ("none", range(1, 7), 12, []),
    ],
)
def test_the_weeks_limits(rules, days, hours, expected):
    """Each duty drives for all but one of its hours."""
    others = [duty_on(day, 6, 6 + hours) for day in days if day]
    found = warnings([trip(6, 6 + hours)], others, rules)
    assert len(found) == len(expected)
    assert all(words in text for words, text in zip(expected, found, strict=True))


@pytest.mark.parametrize(
    ("start", "end", "break_hours", "is_long"),
    [
        (20, 30, 0, False),
        (20, 30.5, 0, True),
        (20, 30.5, 0.75, False),
        (4.5, 15, 0, True),
        (5, 24, 0, False),
        (13, 24.25, 0, True),
    ],
)
def test_ten_hours_of_work_that_touch_the_night(start, end, break_hours, is_long):
    route = trip(start, end, breaks=(Break(at(start + 4), at(start + 4 + break_hours)),))
    assert ["the night" in text for text in warnings([route], rules="none")] == [True] * is_long
