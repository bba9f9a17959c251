from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest

from models.day import Order, Station
from models.rules.evaluator import can_carry
from models.rules.problem import Problem
from models.rules.score import score, total_cost
from models.solvers.budget import Budget
from models.solvers.fja.method import plan_by_fja
from models.solvers.proof.enumeration import all_routes
from models.solvers.proof.proof import prove
from models.solvers.proof.recombination import recombine
from models.solvers.search.instance import instance_of
from tests.brute_force import best_score
from tests.days import TRUCKS, road, road_day
from tests.random_days import large_day, mixed_day, plain_day
from tests.thailand import thai_day


def routes_of_day(day, budget=None):
    problem = Problem.of(day)
    return problem, all_routes(problem, instance_of(problem), budget or Budget())


@pytest.mark.parametrize("seed", range(20))
def test_every_loadable_set_is_listed_with_its_shortest_tour(seed):
    problem, routes = routes_of_day(plain_day(seed))
    visits = range(len(problem.visits))
    expected = {
        (kind, frozenset(subset)): min(
            problem.distance_km([problem.duty(kind, t)]) for t in permutations(subset)
        )
        for kind, truck in enumerate(problem.kinds)
        for size in range(1, len(visits) + 1)
        for subset in combinations(visits, size)
        if can_carry(problem.day, truck, [problem.visits[visit] for visit in subset])
    }
    listed = {
        (routes.kind[j], frozenset(routes.duty(j).visits)): routes.km[j] for j in range(len(routes))
    }
    assert listed == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(300, 400))
def test_the_proof_finds_the_optimum_with_no_start(seed):
    day = mixed_day(seed)
    problem, routes = routes_of_day(day)
    proof = prove(routes, (), True, Budget())
    found, optimum = score(problem, proof.duties), best_score(day, allow_partial=True)
    assert proof.is_optimal
    assert found.unserved_litres_by_priority == optimum.unserved_litres_by_priority
    assert found.cost == pytest.approx(optimum.cost)


def test_the_proof_improves_on_the_paper_s_plan():
    problem, routes = routes_of_day(thai_day("2026-01-08"))
    start = plan_by_fja(problem, Budget(iterations=1)).duties
    proof = prove(routes, start, False, Budget())
    assert problem.distance_km(start) > 2770
    assert proof.is_optimal
    assert score(problem, proof.duties)[1:] == (4875, 2763.3)


def test_nothing_is_claimed_without_time():
    problem, routes = routes_of_day(road_day())
    start = (problem.duty(0, [0]), problem.duty(0, [1, 2]))
    proof = prove(routes, start, False, Budget.of_seconds(0))
    assert not proof.is_optimal
    assert proof.cost_bound <= 160 < total_cost(problem, proof.duties)


def test_listing_gives_up_on_a_large_day_or_a_spent_budget():
    assert routes_of_day(large_day(60))[1] is None
    assert routes_of_day(road_day(), Budget.of_seconds(0))[1] is None


def test_recombination_takes_the_good_half_of_each_plan():
    # Two pairs of neighbours, west and east. Each plan seen shares a truck on one side only.
    sites = {"W1": -10, "W2": -11, "E1": 10, "E2": 11}
    day = road_day(
        stations=[Station(name) for name in sites],
        orders=[Order(name, "diesel", 5000) for name in sites],
        vehicles=[replace(TRUCKS, count=4)],
        travel=road(D=0, **sites),
    )
    problem = Problem.of(day)
    west = [problem.duty(0, trip) for trip in [(0, 1), (2,), (3,)]]
    east = [problem.duty(0, trip) for trip in [(0,), (1,), (2, 3)]]
    duties = recombine(problem, west, west + east, Budget(), np.random.default_rng(0))
    assert sorted(duties) == [west[0], east[2]]
