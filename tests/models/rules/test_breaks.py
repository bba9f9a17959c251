"""Drivers' hours and paid time, on a road driven at a kilometre a minute from 06:00."""

from dataclasses import replace
from datetime import time
from random import Random

import pytest

from models.day import Depot, Order, Station
from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation
from models.rules.problem import Problem
from models.verify.plan import verify_plan
from tests.brute_force_clocks import EveryTickClock
from tests.days import TRUCKS, road, road_day
from tests.models.hand_made_plans import plan_of, plan_of_duties
from tests.random_days import driver_day


def trip(km_by_station, *stations, **truck):
    """One verified trip through the stations, in order."""
    named = {station.station_id: station for station in stations}
    day = road_day(
        stations=[named.get(name, Station(name)) for name in km_by_station],
        orders=[Order(name, "diesel", 4000) for name in km_by_station],
        vehicles=[replace(TRUCKS, **truck)],
        travel=road(D=0, **km_by_station),
    )
    plan = plan_of(day, (0, range(len(km_by_station))))
    verify_plan(day, plan)
    return plan.routes[0]


def span(start, end):
    return f"{start:%H:%M}-{end:%H:%M}"


def breaks(route):
    return [span(pause.starts_at, pause.ends_at) for pause in route.breaks]


def test_a_break_falls_on_the_road_after_270_minutes_of_driving():
    route = trip({"A": 200}, driver_rules="eu")
    assert breaks(route) == ["11:00-11:45"]
    assert span(route.starts_at, route.returns_at) == "06:00-13:55"


def test_exactly_270_minutes_of_driving_need_none():
    assert breaks(trip({"A": 135}, driver_rules="eu")) == []


def test_a_break_comes_before_unloading_that_would_pass_six_hours_of_duty():
    route = trip({"A": 100}, Station("A", service_minutes=300), driver_rules="eu")
    assert breaks(route) == ["07:40-08:25", "14:25-15:10"]


def test_a_wait_at_a_gate_serves_as_the_break():
    stations = Station("A", closes=time(7)), Station("B", opens=time(10, 30))
    route = trip({"A": 60, "B": 180}, *stations, driver_rules="eu")
    assert breaks(route) == ["09:30-10:30"]
    assert span(route.starts_at, route.returns_at) == "06:00-14:00"


def test_the_start_is_late_enough_to_need_no_break():
    route = trip({"A": 100}, Station("A", opens=time(15)), driver_rules="eu")
    assert (breaks(route), span(route.starts_at, route.returns_at)) == ([], "13:20-17:10")


@pytest.mark.parametrize(("service_minutes", "expected"), [(30, []), (20, ["11:20-11:30"])])
def test_in_the_us_unloading_counts_towards_the_break(service_minutes, expected):
    route = trip({"A": 300}, Station("A", service_minutes=service_minutes), driver_rules="us")
    assert (breaks(route), route.returns_at.time()) == (expected, time(16, 30))


def test_wages_cover_waits_and_breaks_and_the_start_is_chosen_to_save_them():
    stations = Station("A", closes=time(9)), Station("B", opens=time(12))
    route = trip({"A": 10, "B": 20}, *stations, cost_per_hour=60)
    assert span(route.starts_at, route.returns_at) == "08:50-12:50"
    assert route.total_cost == 100 + 40 + 240


def test_wages_can_make_a_later_window_the_better_one():
    twice_a_day = Station("A", opening_hours="06:00-07:00,14:00-16:00")
    route = trip(
        {"A": 10, "B": 20}, twice_a_day, Station("B", time(12), time(15)), cost_per_hour=60
    )
    assert span(route.starts_at, route.returns_at) == "13:50-15:30"


def test_unloading_takes_longer_with_the_litres():
    (stop,) = trip({"A": 10}, Station("A", unloading_litres_per_minute=200)).stops
    assert span(stop.unloads_at, stop.leaves_at) == "06:10-07:00"


def test_a_first_trip_from_a_yard_leaves_just_in_time_for_the_terminal():
    day = road_day(
        depots=[Depot("Yard", 0), Depot("D", 20, opens=time(9)), Depot("E", 0)],
        vehicles=[replace(TRUCKS, depot_id="Yard", loading_depots=("D", "E"), max_trips=2)],
        travel=road(Yard=-5, D=0, S10=10, S20=20, S30=30, E=32),
    )
    plan = plan_of_duties(Problem.of(day), [Duty(0, (Trip(4, (0, 1)), Trip(5, (2,))))])
    verify_plan(day, plan)
    first, second = plan.routes
    assert span(first.starts_at, first.loads_at) == "08:55-09:00"
    assert (first.depot_id, first.end_depot_id, first.distance_km) == ("D", "E", 5 + 32)
    assert (second.depot_id, second.end_depot_id, second.distance_km) == ("E", "Yard", 37)


@pytest.mark.parametrize("seeds", [range(first, first + 50) for first in range(0, 300, 50)])
def test_a_duty_is_legal_just_when_some_schedule_by_the_tick_is_and_is_as_short(seeds):
    with_breaks = 0
    for seed in seeds:
        day, rng = driver_day(seed, sizes=(2, 3, 4)), Random(seed)
        orders = [replace(line, product="diesel") for line in day.orders]
        truck = replace(
            day.vehicles[0], compartments=(10**5,), compartment_products=(), metered=True
        )
        truck = replace(truck, available_days=(), max_trips=9)
        depots = [replace(depot, products=()) for depot in day.depots]
        day = replace(day, orders=orders, vehicles=[truck], depots=depots)
        problem = Problem.of(day)
        visits = rng.sample(range(len(problem.visits)), rng.randint(1, len(problem.visits)))
        cut = rng.randint(1, len(visits))
        parts = filter(None, (visits[:cut], visits[cut:]))
        duty = Duty(0, tuple(Trip(rng.choice(problem.loading_nodes[0]), tuple(p)) for p in parts))
        evaluation = Evaluation(problem, duty)

        clock, sites = EveryTickClock(day, truck), [*day.stations, *depots]
        states = clock.start
        for node, leg in zip(duty.nodes, evaluation.legs, strict=False):
            states = clock.call(states, leg.minutes, sites[node])
        shortest = clock.duty_minutes(states, evaluation.legs[-1].minutes)

        assert evaluation.is_drivable == (shortest is not None), seed
        if shortest is not None:
            verify_plan(day, plan_of_duties(problem, [duty]))
            assert evaluation.wages == pytest.approx(truck.cost_per_hour * shortest / 60), seed
            with_breaks += bool(evaluation.timetable.breaks)
    assert with_breaks >= 3
