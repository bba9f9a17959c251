from dataclasses import replace
from datetime import datetime
from random import Random

import pytest

import fuelroute
from models.day import Lock, Order, Replan
from models.errors import InputRefused, PlanRejected
from models.options import SolveOptions
from models.rules.problem import Problem
from models.rules.score import score
from models.solvers.budget import Budget
from models.solvers.search.driver import Search
from models.solvers.search.instance import instance_of
from models.verify.plan import verify_plan
from tests.brute_force import best_score
from tests.days import TRUCKS, road_day
from tests.random_days import large_day, plain_day

NEEDED = Order("S10", "diesel", 4000)


def optional(station_id, skip_cost, litres=2000):
    return Order(station_id, "diesel", litres, skip_cost=skip_cost)


def planned(*orders, **changes):
    return fuelroute.solve(road_day(orders=orders, **changes), iterations=200)


def left_out(plan):
    return [(line.station_id, line.reason) for line in plan.unserved]


def searched(day, iterations):
    """The search's own result, with no proof to mend it."""
    problem = Problem.of(day)
    search = Search(problem, instance_of(problem), SolveOptions(iterations=1, cores=1))
    search.construct(Budget())
    search.explore(Budget(iterations=iterations))
    return score(problem, search.best)


def all_optional(day, seed, costs):
    rng = Random(seed)
    return replace(day, orders=[replace(o, skip_cost=rng.choice(costs)) for o in day.orders])


def test_a_detour_of_40_is_made_for_50_and_not_for_30():
    assert planned(NEEDED, optional("S30", 50)).total_cost == 160
    plan = planned(NEEDED, optional("S30", 30))
    assert (plan.total_cost, plan.status, left_out(plan)) == (120, "complete", [("S30", "skipped")])
    assert "skip_cost of 30.00" in plan.unserved[0].detail
    assert (plan.is_optimal, plan.lower_bound) == (True, None)


def test_neighbours_pay_for_a_truck_together():
    day = road_day(orders=[optional(name, 55) for name in ("S10", "S20", "S30")])
    assert searched(day, 300).cost == 160
    assert planned(*day.orders[1:]).routes == ()


def test_one_line_with_no_skip_cost_makes_the_station_required():
    assert planned(optional("S30", 1), Order("S30", "petrol", 100)).litres_delivered == 2100


def test_an_optional_order_that_no_truck_can_carry_refuses_nothing():
    plan = planned(NEEDED, optional("S30", 900, litres=50_000))
    assert (plan.status, left_out(plan)) == ("complete", [("S30", "skipped")])
    assert "cannot be served: S30 orders 50,000 litres" in plan.unserved[0].detail


def test_no_skip_cost_displaces_a_required_order():
    one_truck = [replace(TRUCKS, count=1)]
    plan = planned(NEEDED, optional("S20", 1e6, litres=9000), vehicles=one_truck)
    assert left_out(plan) == [("S20", "skipped")]


def test_a_lock_makes_a_station_required():
    assert planned(NEEDED, optional("S30", 1), locks=[Lock("T", "S30")]).total_cost == 160


def test_a_replan_drops_a_published_stop_only_to_save_more_than_a_move_must():
    published = planned(NEEDED, optional("S30", 50)).routes
    for min_saving, cost in ((15, 160), (5, 120)):
        replan = Replan(published, datetime(2026, 1, 5, 5), (), min_saving)
        assert planned(NEEDED, optional("S30", 30), replan=replan).total_cost == cost


def test_an_optional_station_on_no_hand_made_trip_breaks_no_rule():
    day = road_day(orders=[NEEDED, optional("S30", 500)])
    assert fuelroute.evaluate(day, [Lock("T", "S10")]).violations == ()


def test_fja_refuses_optional_orders_by_name():
    with pytest.raises(InputRefused, match="cannot honour skip_cost"):
        fuelroute.solve(road_day(orders=[NEEDED, optional("S30", 30)]), method="fja")


def test_the_checker_refuses_a_required_order_as_skipped():
    plan = planned(NEEDED, optional("S30", 30))
    with pytest.raises(PlanRejected, match="S30 is skipped, but it is not optional"):
        verify_plan(road_day(orders=[NEEDED, Order("S30", "diesel", 2000)]), plan)


@pytest.mark.parametrize("seed", range(30))
def test_the_search_alone_finds_the_optimum_of_a_small_day(seed):
    day = all_optional(plain_day(seed), seed, [5, 20, 40, 80])
    assert searched(day, 3000).cost == pytest.approx(best_score(day).cost)


@pytest.mark.parametrize("objective", ["total_cost", "fleet_then_distance"])
@pytest.mark.parametrize("stations", [60, 400])
def test_a_large_day_serves_some_and_skips_some(stations, objective):
    day = replace(all_optional(large_day(stations), 1, [2, 20, 70]), objective=objective)
    plan = fuelroute.solve(day, iterations=2000)
    assert plan.status == "complete"
    assert 0 < len({line.station_id for line in plan.unserved}) < 0.8 * stations
