"""What is learned from records, against a world whose true times are known."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from random import Random

import numpy as np
import pytest

from models.actuals import Delivery, Loading
from models.day import Depot, Shift, Station
from models.dispatch.reconciling.matching import match
from models.learning.calls import driven_duties
from models.learning.estimates import Error, Timing, margin, site_paces
from models.learning.learn import learn
from models.learning.times import LearnedTime, LearnedTimes
from tests.days import MONDAY, TRUCKS, road_day
from tests.models.dispatch.days_by_hand import solve
from tests.models.dispatch.test_matching import stop, trip

STATED = road_day(depots=[Depot("D", loading_minutes=30)], vehicles=[replace(TRUCKS, max_trips=2)])
KM = {"D": 0, "S10": 10, "S20": 20, "S30": 30}
# A site, and the minutes after 06:00 at which the truck arrived, began and left.
AS_STATED = [("D", 0, 0, 30), ("S10", 40, 40, 70), ("S30", 90, 90, 120)]


def day_of(days_back, calls, routes=(), litres=4000, truck=("T", 1)):
    day, records = MONDAY - timedelta(days_back), {Delivery: [], Loading: []}
    for site, *minutes in calls:
        start = datetime.combine(day, time(6))
        times = [None if each is None else start + timedelta(minutes=each) for each in minutes]
        kind = Loading if site == "D" else Delivery
        records[kind].append(kind(day, site, "diesel", litres, *truck, None, *times))
    return match(day, routes, records[Delivery], records[Loading])


def every_day(calls, count=40, **more):
    return [day_of(back, calls, **more) for back in range(1, count + 1)]


def learned(days, stated=STATED):
    """Each row, by its site or else its activity."""
    times = learn(stated, days, lambda legs: {(a, b): abs(KM[a] - KM[b]) for a, b in legs})
    return {row.site_id or row.activity: row for row in times.rows}


def minutes(days, name, stated=STATED):
    return learned(days, stated)[name].learned_minutes


def with_site(site):
    if isinstance(site, Depot):
        return replace(STATED, depots=[site])
    return replace(STATED, stations=[site, *STATED.stations[1:]])


@pytest.mark.parametrize("days", [[], every_day(AS_STATED)])
def test_no_records_and_records_that_agree_leave_the_stated_times(days):
    assert all(row.learned_minutes == row.stated_minutes for row in learned(days).values())


def test_only_earlier_days_count():
    assert learned([day_of(0, [("S10", 0, 0, 50)]), day_of(-1, AS_STATED)])["S10"].records == 0


def test_the_stated_figure_gives_way_as_records_come_and_one_station_moves_no_other():
    slow = [("S10", 0, 0, 50)]
    after = [minutes(every_day(slow, count), "S10") for count in (1, 3, 40)]
    assert 30 < after[0] <= 40 < after[1] < 49 < after[2] < 50
    assert minutes(every_day(slow), "S20") == 30


def test_a_station_with_no_records_is_taken_to_be_like_the_others():
    paces = site_paces({f"S{n}": [Timing(0, 25, 40)] * 5 for n in range(60)})
    assert paces.at("new").factor == pytest.approx(1.5, abs=0.02)


@pytest.mark.parametrize("count", [0, 1, 2, 20])
@pytest.mark.parametrize("left", [None, 220, 0, -10])
def test_a_stop_that_is_never_closed_or_closed_at_the_wrong_time_is_passed_over(count, left):
    days = [*every_day([("S10", 0, 0, 30)], count), day_of(50, [("S10", 0, 0, left)])]
    assert (minutes(days, "S10"), learned(days)["S10"].records) == (30, count)


def test_a_failed_stop_says_nothing_of_unloading():
    assert learned(every_day([("S10", 0, 0, 10)], litres=0))["S10"].records == 0


def test_pumping_is_reckoned_by_the_litres_of_each_call():
    stated = with_site(Station("S10", service_minutes=10, unloading_litres_per_minute=200))
    small, large = day_of(1, [("S10", 0, 0, 20)], litres=2000), day_of(2, [("S10", 0, 0, 30)])
    assert minutes([small, large], "S10", stated) == 10
    slow = learned(every_day([("S10", 0, 0, 45)]), stated)["S10"]
    total = slow.learned_minutes + 4000 / slow.learned_litres_per_minute
    assert total == pytest.approx(45, abs=0.5)
    assert slow.learned_litres_per_minute < 200


def test_rows_that_follow_each_other_are_one_call():
    row = learned(every_day([("S10", 0, 0, 20), ("S10", None, 21, 45)]))["S10"]
    assert (row.records, row.learned_minutes) == (40, pytest.approx(45, abs=0.5))


@pytest.mark.parametrize(
    ("depot", "expected"),
    [(Depot("D"), 50), (Depot("D", opens=time(6, 15)), 35), (Depot("D", loading_bays=1), 30)],
)
def test_a_queue_counts_but_not_a_wait_for_the_opening_or_for_a_planned_bay(depot, expected):
    days = every_day([("D", 0, 20, 50)])
    assert minutes(days, "D", with_site(depot)) == pytest.approx(expected, abs=0.6)


def test_the_roads_pace_comes_from_one_record_s_end_to_the_next_one_s_start():
    row = learned(every_day([("D", 0, 0, 30), ("S10", 45, 45, 75), ("S30", 105, 105, 135)]))
    assert row["driving"].records == 80
    assert row["driving"].learned_minutes == pytest.approx(90, abs=4)


@pytest.mark.parametrize(
    "days",
    [
        every_day([("S10", 0, 0, 30), ("S30", 100, 100, 130)]),
        every_day([("D", 0, 0, 30), ("S10", None, None, None), ("S30", 90, 90, 120)]),
        every_day(AS_STATED, truck=(None, None)),
    ],
    ids=["it may have reloaded", "a call has no time", "the truck is not named"],
)
def test_a_gap_that_may_hide_a_call_is_no_leg(days):
    assert learned(days)["driving"].records == 0


def test_a_planned_leg_counts_without_loadings_and_against_its_stated_time():
    """The plan was made with other times, which must not come back as a finding."""
    slow = LearnedTimes([LearnedTime("driving", None, 60, 120, 1)]).applied_to(STATED)
    plan = solve(replace(slow, delivery_date=MONDAY - timedelta(1)))
    first, second = (stop.station_id for stop in plan.routes[0].stops[:2])
    leg = abs(KM[first] - KM[second])
    calls = [(first, 60, 60, 90), (second, 90 + leg, 90 + leg, 120 + leg)]
    row = learned([day_of(1, calls, plan.routes)])["driving"]
    assert (row.records, row.learned_minutes) == (1, 60)


@pytest.mark.parametrize("at_the_gate", [False, True])
def test_a_driver_s_break_is_neither_driving_nor_unloading(at_the_gate):
    stated = replace(STATED, vehicles=[replace(TRUCKS, driver_rules="eu")])
    calls = [("D", 0, 0, 30), ("S30", 60, 60, 90), ("D", 120, 120, 150)]
    days = every_day([*calls, ("S20", 170 if at_the_gate else 215, 215, 245)])
    rows = learned(days, stated)
    assert (rows["driving"].records, rows["driving"].learned_minutes) == (120, 60)
    assert rows["S20"].learned_minutes == 30


@pytest.mark.parametrize("shared_minutes", [0, 3])
def test_93_duties_in_100_overrun_by_less_than_the_margin(shared_minutes):
    """Every step of a duty may share an error, as on a wet day."""
    rng, steps = Random(1), 12
    duties = [
        [wet + rng.gauss(0, 6) for _ in range(steps)]
        for wet in (rng.gauss(0, shared_minutes) for _ in range(1000))
    ]
    errors = [Error(number, each) for number, own in enumerate(duties) for each in own]
    in_hand, _ = margin(errors, [steps] * len(duties))
    assert np.mean([sum(own) <= in_hand for own in duties]) == pytest.approx(0.93, abs=0.02)


def test_a_figure_that_is_stated_anew_wins_and_a_missing_road_stays_missing():
    times = LearnedTimes(
        [
            LearnedTime("driving", None, 60, 30, 9),
            LearnedTime("unloading", "S10", 30, 44, 9),
            LearnedTime("unloading", "S20", 25, 44, 9),
        ]
    )
    table = np.array([[0, 10], [20_000, 0]])
    day = times.applied_to(replace(STATED, travel=replace(STATED.travel, duration_minutes=table)))
    assert [station.service_minutes for station in day.stations] == [44, 30, 30]
    assert day.travel.duration_minutes.tolist() == [[0, 5], [20_000, 0]]


@pytest.mark.parametrize("is_planned", [True, False])
def test_each_shift_is_a_duty_with_its_own_rules_and_no_leg_joins_two(is_planned):
    shifts = [Shift("T", time(6), time(12)), Shift("T", time(16), time(23), driver_rules="eu")]
    night = [("D", 600, 600, 630), ("S20", 650, 650, 680)]
    routes = [
        trip("T-1-1", stop("S10", 7, diesel=2000), stop("S30", 8, diesel=2000)),
        replace(trip("T-1-2", stop("S20", 17, diesel=4000)), shift_number=2),
    ]
    day = day_of(0, [*AS_STATED, *night], routes * is_planned)
    duties = driven_duties(replace(STATED, shifts=shifts), day)
    found = [(duty.hours.break_minutes, [leg.minutes for leg in duty.legs]) for duty in duties]
    assert sorted(found) == [(0, [10, 20]), (45, [20])]
