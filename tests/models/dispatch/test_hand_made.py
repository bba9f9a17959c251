from dataclasses import replace
from datetime import datetime, time

import numpy as np
import pytest

import fuelroute as fr
from models.day import Replan
from models.dispatch.hand_made import Assessor
from tests.days import MONDAY, TRUCKS, road_day
from tests.models.dispatch.days_by_hand import trips_of
from tests.models.hand_made_plans import plan_of

ONE_TRIP = [fr.Lock("T", name) for name in ("S10", "S20", "S30")]


def broken(day, stops):
    return [
        (v.rule, v.route_id, v.station_id, v.excess) for v in fr.evaluate(day, stops).violations
    ]


def test_trips_are_timed_and_loaded_in_the_order_of_their_stop_numbers():
    stops = [fr.Lock("T", "S10", 2, 1, 2), fr.Lock("T", "S30", 2, 1, 1), fr.Lock("T", "S20", 2, 1)]
    found = fr.evaluate(road_day(), stops)
    assert (trips_of(found), found.violations) == ({"T-2-1": ["S30", "S20", "S10"]}, ())
    assert sorted(load.litres for load in found.routes[0].loads) == [4000, 4000]
    assert (found.total_cost, found.routes[0].returns_at.time()) == (160, time(8, 30))


def test_every_broken_rule_has_its_trip_its_stop_and_its_excess():
    day = road_day(
        stations=[fr.Station("S10"), fr.Station("S20"), fr.Station("S30", closes=time(6, 45))],
        vehicles=[replace(TRUCKS, compartments=(7000, 3000), max_km=55)],
    )
    assert broken(day, ONE_TRIP) == [
        ("compartments", "T-1-1", None, 1000),
        ("too_far", "T-1-1", None, 5),
        ("time_window", "T-1-1", "S30", 45),
    ]
    late = fr.evaluate(day, ONE_TRIP).violations[-1]
    assert late.detail == "Trip T-1-1 starts unloading at S30, 45 minutes too late."


@pytest.mark.parametrize(
    ("stops", "expected", "cost"),
    [
        (ONE_TRIP[:2], ("not_delivered", None, "S30", 2500), 140),
        ([*ONE_TRIP, fr.Lock("T", "S99")], ("invalid_order", "T-1-1", "S99", None), 160),
        ([*ONE_TRIP[:2], fr.Lock("T", "S30", 3)], ("fleet_exhausted", "T-3-1", None, None), 300),
        ([*ONE_TRIP[:2], fr.Lock("X", "S30")], ("fleet_exhausted", "X-1-1", None, None), 140),
        ([*ONE_TRIP[:2], fr.Lock("T", "S30", 1, 4)], ("fleet_exhausted", "T-1-4", None, 1), 200),
        ([*ONE_TRIP, fr.Lock("T", "S10", 2)], ("split", "T-2-1", "S10", None), 280),
    ],
)
def test_a_slip_in_the_rows_is_a_violation_and_the_rest_is_still_costed(stops, expected, cost):
    assert broken(road_day(), stops) == [expected]
    assert fr.evaluate(road_day(), stops).total_cost == cost


def test_a_leg_with_no_road_is_named_and_costs_nothing():
    km = road_day().travel.distance_km.copy()
    km[1, 2] = np.inf
    day = road_day(travel=replace(road_day().travel, distance_km=km))
    assert broken(day, ONE_TRIP) == [("too_far", "T-1-1", "S20", None)]
    assert fr.evaluate(day, ONE_TRIP).distance_km == 50


def test_a_large_order_is_shared_out_among_its_trips():
    day = road_day(orders=[fr.Order("S10", "diesel", 25_000)], split_large_orders=True)
    stops = [fr.Lock("T", "S10", 1), fr.Lock("T", "S10", 2)]
    assert broken(day, stops) == [("not_delivered", None, "S10", 5000)]


def test_a_malformed_stop_is_refused():
    with pytest.raises(fr.InputRefused, match=r"stops\[0\]: trip_number is 0"):
        fr.evaluate(road_day(), [fr.Lock("T", "S10", 1, 0)])


def test_only_the_trucks_whose_stops_changed_are_worked_out_again():
    assessor = Assessor(road_day(vehicles=[replace(TRUCKS, count=3)]))
    rows = [fr.Lock("T", name, number) for number, name in enumerate(("S10", "S20", "S30"), 1)]
    before = assessor.assess(rows)
    after = assessor.assess([*rows[:2], fr.Lock("T", "S30", 2)])
    assert after.routes[0] is before.routes[0]
    assert (before.total_cost, after.total_cost) == (420, 280)


def test_during_the_day_what_has_left_stands_and_new_trips_start_from_now():
    published = plan_of(road_day(orders=road_day().orders[:1]), (0, [0]))
    at = datetime.combine(MONDAY, time(9))
    assessor = Assessor(road_day(replan=Replan(published.routes, at)))
    found = assessor.assess([fr.Lock("T", "S20", 2), fr.Lock("T", "S30", 2)])
    assert (found.routes[0], found.routes[1].loads_at) == (published.routes[0], at)
    assert (found.total_cost, found.violations) == (280, ())
    found = assessor.assess([fr.Lock("T", "S20", 1, 1), fr.Lock("T", "S30", 1, 2)])
    assert [(v.rule, v.route_id) for v in found.violations[:2]] == [
        ("already_loaded", "T-1-1"),
        ("fleet_exhausted", "T-1-2"),
    ]
