from dataclasses import replace

import pytest

import fuelroute as fr
from tests.brute_force import best_score, score_of
from tests.brute_force_bays import best_score_at_bays
from tests.random_days import bay_day, with_any_shifts
from tests.seeds import seeds


def without_bays(day):
    return replace(day, depots=[replace(depot, loading_bays=None) for depot in day.depots])


@pytest.mark.parametrize("seed", seeds(80))
def test_the_plan_is_the_optimum_and_claims_only_what_holds(seed):
    day = with_any_shifts(bay_day(seed), seed)
    optimum = best_score_at_bays(day, allow_partial=True)
    plan = fr.solve(day, iterations=2000, cores=1, allow_partial=True)
    score = score_of(day, plan)
    assert score.unserved_litres_by_priority == optimum.unserved_litres_by_priority
    assert score.cost == pytest.approx(optimum.cost)
    unlimited = best_score(without_bays(day), allow_partial=True)
    assert plan.is_optimal == (optimum[:2] == unlimited[:2])
    is_short_of_bays = optimum.unserved_litres_by_priority > unlimited.unserved_litres_by_priority
    assert any("loading bay" in line.detail for line in plan.missed) == is_short_of_bays
