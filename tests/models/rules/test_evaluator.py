from dataclasses import replace
from datetime import time
from itertools import permutations

import pytest

from models.day import Order, Station
from models.rules.evaluator import Evaluation, Violation
from models.rules.problem import Problem
from tests.brute_force import cheapest_duties
from tests.days import TRUCKS, road_day
from tests.random_days import DENSITIES, mixed_day


def test_every_violation_has_its_trip_its_stop_and_its_excess():
    truck = replace(TRUCKS, max_km=50, max_payload_kg=5000, shift_end=time(8))
    day = road_day(
        vehicles=[truck],
        stations=[
            Station("S10"),
            Station("S20", allowed_classes=("rigid",)),
            Station("S30", closes=time(7)),
        ],
        orders=[
            Order("S10", "diesel", 10_500),
            Order("S20", "diesel", 700),
            Order("S30", "petrol", 5200),
        ],
        density_kg_per_litre=DENSITIES,
    )
    problem = Problem.of(day)
    evaluation = Evaluation(problem, problem.duty(0, [0], [1, 2]))
    # Back from S10 at 06:50, at S20 from 07:10 to 07:40, at S30 from 07:50 to 08:20, home at 08:50.
    assert [v._replace(excess=round(v.excess)) for v in evaluation.violations()] == [
        Violation("volume", 500, trip=0),
        Violation("weight", 10_500 * 0.84 - 5000, trip=0),
        Violation("access", trip=1, stop=0),
        Violation("compartments", 200, trip=1),
        Violation("max_trips", 1, trip=1),
        Violation("max_km", 10, trip=1),
        Violation("time_window", 50, trip=1, stop=1),
        Violation("shift_end", 50, trip=1),
    ]
    assert evaluation.trip_costs == [120, 60]
    assert evaluation.timetable.calls[-1].arrives == 8 * 60 + 50
    assert evaluation.loadings(truck) == [None, None]


@pytest.mark.parametrize("seed", range(60))
def test_the_feasible_trips_are_those_that_brute_force_finds(seed):
    day = mixed_day(seed)
    day = replace(day, vehicles=[replace(day.vehicles[0], max_trips=1)])
    problem = Problem.of(day)
    feasible = set()
    for size in (1, 2, 3):
        for trip in permutations(range(len(problem.visits)), size):
            evaluation = Evaluation(problem, problem.duty(0, trip))
            assert evaluation.is_feasible == (not list(evaluation.violations()))
            assert len(evaluation.timetable.calls) == size + 2
            if evaluation.is_feasible:
                feasible.add(frozenset(map(problem.site_id, trip)))
    assert feasible == {
        served for served, _ in cheapest_duties(day, day.vehicles[0]) if len(served) < 4
    }
