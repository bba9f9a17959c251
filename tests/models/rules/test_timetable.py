from dataclasses import replace
from datetime import time
from random import Random

from models.day import Depot, Station
from models.rules.evaluator import Evaluation
from models.rules.problem import Problem
from tests.days import TRUCKS, road_day
from tests.models.hand_made_plans import plan_of
from tests.random_days import mixed_day


def day_with(*stations, **truck):
    named = {station.station_id: station for station in stations}
    everyone = [named.get(name, Station(name)) for name in ("S10", "S20", "S30")]
    return road_day(stations=everyone, vehicles=[replace(TRUCKS, **truck)], depots=[Depot("D", 20)])


def clock(route):
    """Loading, each unloading, and the return, as day and time."""
    moments = [route.loads_at, *(stop.unloads_at for stop in route.stops), route.returns_at]
    return [f"{moment:%d %H:%M}" for moment in moments]


def test_with_nothing_to_wait_for_the_truck_leaves_at_once():
    (route,) = plan_of(day_with(), (0, [0, 1])).routes
    assert clock(route) == ["05 06:00", "05 06:30", "05 07:10", "05 08:00"]


def test_the_truck_waits_at_the_depot_and_not_at_the_gate():
    (route,) = plan_of(day_with(Station("S20", opens=time(10))), (0, [0, 1])).routes
    assert clock(route) == ["05 08:50", "05 09:20", "05 10:00", "05 10:50"]


def test_an_early_closing_leaves_some_waiting_at_the_next_gate():
    day = day_with(Station("S10", closes=time(8)), Station("S20", opens=time(10)))
    (route,) = plan_of(day, (0, [0, 1])).routes
    assert clock(route) == ["05 07:30", "05 08:00", "05 10:00", "05 10:50"]
    assert route.stops[1].arrives_at.time() == time(8, 40)


def test_a_station_s_later_window_is_used_when_that_is_free():
    day = day_with(Station("S10", time(18), time(7)), Station("S20", opens=time(19)))
    (route,) = plan_of(day, (0, [0, 1])).routes
    assert clock(route) == ["05 17:50", "05 18:20", "05 19:00", "05 19:50"]


def test_a_night_shift_uses_tomorrow_s_early_hours():
    day = day_with(Station("S10", time(1), time(3)), shift_start=time(22), shift_end=time(6))
    (route,) = plan_of(day, (0, [0])).routes
    assert clock(route) == ["06 00:30", "06 01:00", "06 01:40"]


def test_a_day_shift_does_not_wait_for_tomorrow():
    problem = Problem.of(day_with(Station("S10", time(1), time(3))))
    assert not Evaluation(problem, problem.duty(0, [0])).is_drivable


def test_every_trip_is_loaded_and_the_last_is_home_by_the_end_of_the_shift():
    day = day_with(max_trips=2, shift_end=time(8, 40))
    first, second = plan_of(day, (0, [0], [1])).routes
    assert clock(first) == ["05 06:00", "05 06:30", "05 07:10"]
    assert clock(second) == ["05 07:10", "05 07:50", "05 08:40"]
    problem = Problem.of(day)
    assert not Evaluation(problem, problem.duty(0, [0], [2])).is_drivable


def test_no_later_start_brings_the_truck_home_as_early():
    delayed = 0
    for seed in range(600):
        day = mixed_day(seed)
        problem = Problem.of(day)
        trip = Random(seed).sample(range(len(problem.visits)), min(3, len(problem.visits)))
        duty = problem.duty(0, trip)
        if not (evaluation := Evaluation(problem, duty)).is_drivable:
            continue
        loading, *_, home = evaluation.timetable.calls
        start = evaluation.limits.start_minute
        delayed += loading.starts > start + 1
        slower = [Depot(depot.depot_id, loading.leaves - start + 0.1) for depot in day.depots]
        later = Evaluation(Problem.of(replace(day, depots=slower)), duty)
        assert not later.is_drivable or later.timetable.calls[-1].arrives > home.arrives + 1e-3
    assert delayed > 20
