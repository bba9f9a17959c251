import math
from dataclasses import replace
from datetime import time

import pytest

from models.day import Order, Station, Vehicle
from models.errors import InputRefused, NoPlanExists
from models.rules.in_force import rules_beyond
from models.rules.problem import Problem
from models.rules.score import score
from models.solvers.budget import Budget
from models.solvers.fja.method import FJA_RULES, plan_by_fja
from models.steps import Runner, using
from tests.brute_force import best_score
from tests.days import TRUCKS, road_day
from tests.models.hand_made_plans import assert_valid
from tests.random_days import untimed_day
from tests.seeds import seeds

SPENT = Budget(deadline=0)


def plan(day, budget=None):
    return plan_by_fja(Problem.of(day), budget or Budget())


@pytest.mark.parametrize("seed", seeds(150))
def test_plans_refusals_and_bounds_agree_with_brute_force(seed):
    day = untimed_day(seed)
    cheapest_fleet = best_score(replace(day, objective="fleet_then_distance"))
    if cheapest_fleet is None:
        with pytest.raises(NoPlanExists):
            plan(day)
        return
    problem, result = Problem.of(day), plan(day)
    assert_valid(problem, result.duties)
    assert result.fleet_cost_bound == pytest.approx(cheapest_fleet.cost)
    assert result.phases[0].objective_value == pytest.approx(cheapest_fleet.cost)
    assert score(problem, result.duties).cost >= best_score(day).cost - 1e-6


def test_each_phase_is_a_step_and_a_row():
    names = []

    class Recorder(Runner):
        def run(self, name, function, *args):
            names.append(name)
            return function(*args)

    with using(Recorder()):
        result = plan(road_day())
    assert names == ["fleet_selection", "seed_clustering", "insertion_costs", "assignment", "tours"]
    assert [phase.phase for phase in result.phases] == names
    assert (result.phases[-1].total_cost, result.phases[-1].distance_km) == (160, 60)


def test_with_no_time_the_constructed_plan_stands_and_nothing_is_claimed(monkeypatch):
    monkeypatch.setattr("models.solvers.fja.method.CONSTRUCTION_OVERTIME_SECONDS", math.inf)
    result = plan(road_day(), SPENT)
    assert_valid(Problem.of(road_day()), result.duties)
    statuses = [phase.status for phase in result.phases]
    assert statuses == ["time_limit", "skipped", "skipped", "skipped", "time_limit"]
    assert {phase.detail for phase in result.phases[1:]} == {"no time left"}
    assert result.fleet_cost_bound is None


def test_no_plan_is_told_apart_from_no_time_to_find_one():
    """Two trucks of 10,000 litres hold three orders of 6,000 only in total."""
    day = road_day(orders=[Order(name, "diesel", 6000) for name in ("S10", "S20", "S30")])
    with pytest.raises(NoPlanExists, match="no way to share the stations"):
        plan(day)
    result = plan(day, SPENT)
    assert result.duties is None
    assert [phase.status for phase in result.phases] == ["no_solution"]


def test_too_few_litres_of_fleet_is_proven_even_with_no_time():
    with pytest.raises(NoPlanExists, match="8,000 litres and the trucks hold 5,000"):
        plan(road_day(vehicles=[Vehicle("T", (5000,))]), SPENT)


def test_a_day_without_orders_needs_no_trucks():
    assert plan(road_day(orders=[])).duties == ()


def test_the_cheapest_fleet_does_not_displace_a_cheaper_plan():
    """Eq. 10 prefers the large truck, at 100 + 5 x 60; the small ones cost 160 + 20 + 60."""
    large = Vehicle("large", (5000, 5000), fixed_cost=100, cost_per_km=5)
    small = Vehicle("small", (4000,), fixed_cost=80, cost_per_km=1, count=2)
    result = plan(road_day(vehicles=[large, small]))
    assert result.phases[0].objective_value == 100
    assert result.phases[-1].total_cost == 240


HOURS = [Station("S10", opens=time(8), closes=time(12)), Station("S20"), Station("S30")]
WINDOW = [Order("S10", "diesel", 100, earliest=time(8), latest=time(9))]


@pytest.mark.parametrize(
    ("changes", "columns"),
    [
        ({"stations": HOURS}, ["opens", "closes"]),
        ({"orders": WINDOW}, ["earliest", "latest"]),
        ({"vehicles": [replace(TRUCKS, shift_end=time(18))]}, ["shift_end"]),
        ({"vehicles": [replace(TRUCKS, max_km=500, max_trips=2)]}, ["max_km", "max_trips"]),
    ],
)
def test_a_rule_beyond_the_method_is_refused_by_name(changes, columns):
    assert rules_beyond(FJA_RULES, Problem.of(road_day(**changes))) == columns
    with pytest.raises(InputRefused, match=f"cannot honour {', '.join(columns)}. .*best"):
        plan(road_day(**changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"stations": HOURS, "orders": [Order("S20", "diesel", 100)]},
        {"stations": [replace(station, opens=time(6), closes=time(6)) for station in HOURS]},
        {"vehicles": [TRUCKS, replace(TRUCKS, vehicle_id="sold", count=0, max_km=10)]},
        {"vehicles": [replace(TRUCKS, fixed_cost=0, count=3, max_trips=2)]},
    ],
    ids=["station without orders", "open all day", "no such truck", "free spare trucks"],
)
def test_a_rule_that_cannot_bear_on_the_day_is_not_refused(changes):
    assert rules_beyond(FJA_RULES, Problem.of(road_day(**changes))) == []
