from dataclasses import replace

import pytest

from models.errors import InputRefused
from models.rules.problem import Problem
from models.rules.score import score
from models.solvers.budget import Budget
from models.solvers.fja.method import plan_by_fja
from tests.brute_force import best_score
from tests.days import TRUCKS, road_day
from tests.models.hand_made_plans import assert_valid
from tests.models.solvers.fja.full_model import solve_full_model
from tests.random_days import plain_day, untimed_day
from tests.seeds import seeds
from tests.thailand import thai_day


def ranked(day, score):
    """Under total cost, equally cheap plans may differ in km."""
    return score[1:] if day.effective_objective == "fleet_then_distance" else (score.cost,)


def test_the_five_station_day_takes_973_km():
    problem = Problem.of(thai_day("2026-01-06"))
    status, duties = solve_full_model(problem, Budget())
    assert status == "optimal"
    assert score(problem, duties) == ((0,), 1705, 973)


@pytest.mark.parametrize("seed", seeds(60))
def test_it_agrees_with_brute_force(seed):
    day = untimed_day(seed, keep_max_km=True)
    problem, optimum = Problem.of(day), best_score(day)
    status, duties = solve_full_model(problem, Budget())
    assert status == ("optimal" if optimum else "infeasible")
    if optimum:
        assert_valid(problem, duties)
        assert ranked(day, score(problem, duties)) == pytest.approx(ranked(day, optimum))


def test_the_heuristic_is_never_better():
    compared = 0
    for day in map(plain_day, range(25)):
        problem = Problem.of(day)
        if reference := solve_full_model(problem, Budget()).duties:
            heuristic = plan_by_fja(problem, Budget()).duties
            assert ranked(day, score(problem, reference)) <= ranked(day, score(problem, heuristic))
            compared += 1
    assert compared > 10


def test_with_no_time_it_claims_nothing():
    assert solve_full_model(Problem.of(road_day()), Budget.of_seconds(0)) == ("no_solution", None)


def test_a_rule_that_it_lacks_is_refused():
    problem = Problem.of(road_day(vehicles=[replace(TRUCKS, max_trips=2)]))
    with pytest.raises(InputRefused, match="max_trips"):
        solve_full_model(problem, Budget())
