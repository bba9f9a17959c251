from collections import Counter
from dataclasses import replace
from itertools import permutations
from random import Random

import numpy as np
import pytest

from models.day import Order, Travel, Vehicle
from models.rules.problem import Problem
from models.solvers.budget import Budget
from models.solvers.fja.fleet_selection import repack, select_fleet
from models.solvers.fja.pacing import time_slices
from models.solvers.fja.tour_evaluator import Tour, TourEvaluator, duties_of
from models.solvers.fja.tours import MOST_STOPS_WITHOUT_A_MODEL, shortened, shortest_tour
from tests.days import road_day
from tests.models.hand_made_plans import assert_valid
from tests.random_days import scattered_day


def one_way_problem(stop_count, seed):
    day = scattered_day(stop_count)
    km = np.random.default_rng(seed).integers(1, 100, (stop_count + 1, stop_count + 1))
    np.fill_diagonal(km, 0)
    return Problem.of(replace(day, travel=Travel(day.travel.site_ids, km)))


def least_km(problem):
    return min(
        problem.distance_km([problem.duty(0, order)])
        for order in permutations(range(len(problem.visits)))
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_tour_is_the_shortest_on_one_way_roads(seed):
    problem = one_way_problem(Random(seed).randint(1, 7), seed)
    visits = tuple(range(len(problem.visits)))
    tour, result = shortest_tour(problem, Tour(0, visits), Budget())
    assert tuple(sorted(tour.visits)) == visits
    assert problem.distance_km([problem.duty(*tour)]) == result.objective == least_km(problem)


def test_local_moves_are_exact_for_the_tours_that_get_no_model():
    for seed in range(200):
        problem = one_way_problem(MOST_STOPS_WITHOUT_A_MODEL, seed)
        tour = shortened(problem, Tour(0, tuple(range(len(problem.visits)))), Budget())
        assert problem.distance_km([problem.duty(*tour)]) == least_km(problem)


def test_local_moves_keep_every_stop_of_a_long_tour():
    problem, start = one_way_problem(60, 0), Tour(0, tuple(range(60)))
    tour = shortened(problem, start, Budget())
    assert tuple(sorted(tour.visits)) == start.visits
    assert (
        problem.distance_km([problem.duty(*tour)]) < problem.distance_km([problem.duty(*start)]) / 2
    )


@pytest.mark.parametrize("cost_per_litre", [0, 0.01])
def test_of_equally_cheap_fleets_the_one_with_fewest_trucks_is_chosen(cost_per_litre):
    vehicles = [
        Vehicle("small", (4000,), fixed_cost=4000 * cost_per_litre, count=3),
        Vehicle("large", (4000, 4000), fixed_cost=8000 * cost_per_litre),
    ]
    evaluator = TourEvaluator(Problem.of(road_day(vehicles=vehicles)))
    start = [Tour(0, (0,)), Tour(0, (1, 2))]
    fleet, result = select_fleet(evaluator, start, evaluator.idle_trucks(start), Budget())
    assert fleet == [Tour(1, (0, 1, 2))]
    assert result.status == "optimal"


def test_only_idle_trucks_may_join_a_fleet():
    vehicles = [Vehicle("small", (4000,), 80, count=2), Vehicle("large", (4000, 4000), 100)]
    start = [Tour(0, (0,)), Tour(0, (1, 2))]
    evaluator = TourEvaluator(Problem.of(road_day(vehicles=vehicles)))
    assert select_fleet(evaluator, start, Counter(), Budget())[1].objective == 160


def test_repacking_widens_until_the_waiting_visit_has_room():
    """The four emptiest trucks have no room for 2,000 litres, but the other two can trade."""
    litres = [8500] * 4 + [6000, 3000, 5000, 4000, 2000]
    day = scattered_day(len(litres))
    orders = [Order(s.station_id, "diesel", n) for s, n in zip(day.stations, litres, strict=True)]
    problem = Problem.of(replace(day, orders=orders, vehicles=[Vehicle("T", (10_000,), count=6)]))
    tours = [Tour(0, visits) for visits in [(0,), (1,), (2,), (3,), (4, 5), (6, 7)]]
    assert_valid(problem, duties_of(problem, repack(TourEvaluator(problem), tours, [8], Budget())))


def test_time_slices_share_the_time_left_and_stop_when_there_is_none():
    _, time_slice = next(time_slices("abcd", Budget.of_seconds(4000), 1, 2))
    assert time_slice.seconds_left == pytest.approx(1000, abs=100)
    _, time_slice = next(time_slices("abcd", Budget.of_seconds(4000), 3000, 2))
    assert time_slice.seconds_left == pytest.approx(3000, abs=100)
    assert list(time_slices("abcd", Budget.of_seconds(0), 1, 2)) == []
    assert [item for item, _ in time_slices("abcd", Budget(iterations=5), 1, 2)] == ["a", "b"]
