from dataclasses import replace

import pytest

from models.errors import InputRefused
from models.options import SolveOptions
from models.rules.in_force import RULES
from models.solve import solve_day
from models.solvers import best as method
from models.solvers.bound.generation import BOUND_RULES
from models.solvers.fja.method import FJA_RULES
from models.solvers.proof.columns import PARTITION_RULES
from models.solvers.search.driver import SEARCH_RULES
from tests.days import TRUCKS, road_day

OPTIONS = SolveOptions(iterations=100, cores=1)
RANGED_DAY = road_day(vehicles=[replace(TRUCKS, max_km=500)])


def test_every_rule_is_in_some_solver_s_list_and_every_listed_rule_exists():
    assert FJA_RULES | SEARCH_RULES | PARTITION_RULES | BOUND_RULES == RULES


def test_a_rule_that_the_proof_or_the_bound_does_not_list_leaves_none(monkeypatch):
    assert solve_day(RANGED_DAY, OPTIONS).is_optimal
    monkeypatch.setattr(method, "PARTITION_RULES", PARTITION_RULES - {"max_km"})
    plan = solve_day(RANGED_DAY, OPTIONS)
    assert (plan.is_optimal, plan.lower_bound) == (False, pytest.approx(160))
    monkeypatch.setattr(method, "BOUND_RULES", BOUND_RULES - {"max_km"})
    plan = solve_day(RANGED_DAY, OPTIONS)
    assert (plan.total_cost, plan.is_optimal, plan.lower_bound) == (160, False, None)


def test_a_rule_that_the_search_does_not_list_leaves_no_plan(monkeypatch):
    monkeypatch.setattr(method, "SEARCH_RULES", SEARCH_RULES - {"max_km"})
    with pytest.raises(InputRefused, match="cannot honour max_km"):
        solve_day(RANGED_DAY, OPTIONS)
