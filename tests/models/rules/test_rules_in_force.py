from copy import copy
from dataclasses import fields, is_dataclass, replace
from datetime import datetime, time

import pytest

from models import day as records
from models.day import Lock, Replan
from models.errors import InputRefused
from models.options import SolveOptions
from models.rules.in_force import defaults_of, rules_beyond
from models.rules.problem import Problem
from models.solve import solve_day
from models.solvers.bound.generation import BOUND_RULES
from models.solvers.fja.method import FJA_RULES
from models.solvers.proof.columns import PARTITION_RULES
from models.solvers.search.driver import SEARCH_RULES
from tests.days import road_day

OPTIONS = SolveOptions(iterations=100, cores=1)
LISTS = FJA_RULES, SEARCH_RULES, PARTITION_RULES, BOUND_RULES
RECORDS = {
    name: record
    for name, record in vars(records).items()
    if is_dataclass(record) and record.__module__ == records.__name__
}
NOT_FOR_FJA = "Replan", "Allocation", "Shift"
PINNED_DAY = road_day(locks=[Lock("T", "S10")])


def add_field(monkeypatch, record):
    """Gives the record an optional field, `novelty`, which is set on every instance."""
    field = copy(fields(record)[-1])
    field.name, field.default, field.init = "novelty", None, False
    monkeypatch.setitem(record.__dataclass_fields__, "novelty", field)
    monkeypatch.setattr(record, "novelty", 1, raising=False)


@pytest.mark.parametrize("name", RECORDS)
def test_the_search_lists_every_rule_and_no_solver_lists_one_that_does_not_exist(name):
    rules = set(defaults_of(RECORDS[name]))
    assert set(SEARCH_RULES[name].split()) == rules
    assert all(set(listed.get(name, "").split()) <= rules for listed in LISTS)


@pytest.mark.parametrize("name", [name for name in RECORDS if name not in NOT_FOR_FJA])
def test_a_new_field_stops_each_solver_until_that_solver_lists_it(name, monkeypatch):
    def learn(listed):
        monkeypatch.setitem(listed, name, f"{listed[name]} novelty")

    def outcome():
        plan = solve_day(PINNED_DAY, OPTIONS)
        stopped = {p.phase for p in plan.phases if p.detail.startswith("cannot honour novelty")}
        return stopped, plan.is_optimal, plan.lower_bound is not None

    add_field(monkeypatch, RECORDS[name])
    for method in ("fja", "best"):
        with pytest.raises(InputRefused, match=f"{method} cannot honour novelty"):
            solve_day(PINNED_DAY, replace(OPTIONS, method=method))
    learn(SEARCH_RULES)
    partitioning = {"enumeration", "recombination", "final_recombination"}
    assert outcome() == ({"fja", "bound", *partitioning}, False, False)
    learn(BOUND_RULES)
    assert outcome() == ({"fja", *partitioning}, False, True)
    learn(PARTITION_RULES)
    assert outcome() == ({"fja"}, True, True)
    learn(FJA_RULES)
    assert solve_day(PINNED_DAY, replace(OPTIONS, method="fja")).total_cost == 160


def test_a_new_field_of_a_shift_stops_the_solvers_that_plan_shifts(monkeypatch):
    add_field(monkeypatch, records.Shift)
    problem = Problem.of(road_day(shifts=[records.Shift("T", time(6), time(18))]))
    beyond = [rules_beyond(listed, problem) for listed in LISTS]
    assert ["novelty" in rules for rules in beyond] == [False, True, True, True]
    assert ["shifts" in rules for rules in beyond] == [True, False, False, False]


def test_a_new_field_of_a_replan_stops_the_one_solver_that_replans(monkeypatch):
    add_field(monkeypatch, Replan)
    problem = Problem.of(road_day(replan=Replan([], datetime(2026, 1, 5, 5))))
    beyond = [rules_beyond(listed, problem) for listed in LISTS]
    assert ["novelty" in rules for rules in beyond] == [False, True, False, False]
    assert ["replan" in rules for rules in beyond] == [True, False, True, True]
