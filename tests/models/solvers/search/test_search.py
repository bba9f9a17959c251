"""The search on its own, with no proof to put it right."""

from collections import Counter
from dataclasses import replace
from datetime import time

import numpy as np
import pytest

from models.day import Depot, Order, Station, Travel, Vehicle
from models.options import SolveOptions
from models.plan import Plan
from models.rules.assembly import routes_of, unserved_of
from models.rules.infeasibility.checks import infeasible_visits
from models.rules.problem import Problem
from models.rules.score import score, total_cost
from models.solvers.budget import Budget
from models.solvers.search.driver import Search
from models.solvers.search.instance import instance_of
from models.solvers.search.subproblems import cut, whole_day
from models.verify.plan import verify_plan
from tests.brute_force import best_score
from tests.days import TRUCKS, road_day
from tests.random_days import (
    FLEET,
    driver_day,
    large_day,
    mixed_day,
    network_day,
    plain_day,
    with_any_shifts,
)
from tests.seeds import seeds
from tests.thailand import thai_day


def searched(day, iterations):
    """The search's duties, which must make a plan that the checker accepts."""
    problem = Problem.of(day)
    options = SolveOptions(iterations=iterations, cores=1, allow_partial=True)
    search = Search(problem, instance_of(problem), options)
    search.construct(Budget())
    search.explore(Budget(iterations=iterations))
    search.top_up()
    plan = Plan(
        method="best",
        objective=day.effective_objective,
        routes=routes_of(problem, search.best),
        unserved=unserved_of(problem, search.best, infeasible_visits(problem)),
    )
    verify_plan(day, plan)
    return problem, search.best


def assert_finds_optimum(day, seed=None):
    problem, duties = searched(day, 1000)
    found, optimum = score(problem, duties), best_score(day, allow_partial=True)
    assert found.unserved_litres_by_priority == optimum.unserved_litres_by_priority, seed
    assert found.cost == pytest.approx(optimum.cost), seed


@pytest.mark.parametrize("make_day", [plain_day, mixed_day, network_day, driver_day])
def test_it_finds_the_optimum_of_every_small_day(make_day):
    for seed in seeds(50 if make_day is driver_day else 100):
        if (day := with_any_shifts(make_day(seed), seed)).fleet:
            assert_finds_optimum(day, seed)


def test_it_finds_the_optimum_with_longest_duties_and_wages_but_no_breaks():
    # Here the time filters have the last word, and the clock is never asked.
    for seed in seeds(80):
        day = driver_day(seed, sizes=(2, 3, 4))
        vehicles = [replace(vehicle, driver_rules="none") for vehicle in day.vehicles]
        if (day := replace(day, vehicles=vehicles)).fleet:
            assert_finds_optimum(day, seed)


def test_it_takes_the_cheaper_fleet_however_much_further_that_drives():
    small = Vehicle("small", (4000,), fixed_cost=99, max_trips=3)
    large = Vehicle("large", (4000, 4000), fixed_cost=100)
    assert_finds_optimum(road_day(vehicles=[large, small]))


def test_a_truck_serves_two_stations_that_are_in_its_range_only_together():
    # A one-way ring of 5 km legs. The truck with no limit can carry only one order.
    km = np.where(np.roll(np.eye(3), 1, axis=1), 5.0, 50.0) * (1 - np.eye(3))
    day = road_day(
        stations=[Station("A"), Station("B")],
        orders=[Order("A", "diesel", 4000), Order("B", "diesel", 4000)],
        vehicles=[
            replace(TRUCKS, max_km=20, shift_end=time(18)),
            Vehicle("small", (4000,), cost_per_km=1),
        ],
        travel=Travel(["D", "A", "B"], km),
    )
    assert_finds_optimum(day)


def test_it_packs_the_thai_day_into_the_cheapest_fleet():
    problem, duties = searched(thai_day("2026-01-05"), 300_000)
    assert score(problem, duties).cost == 5055
    assert problem.distance_km(duties) < 1.01 * 3275.7


def test_it_serves_a_day_that_fills_the_fleet_to_97_percent():
    day = large_day(60)
    trucks = round(sum(order.litres for order in day.orders) / FLEET[0].capacity_litres)
    scale = 0.97 * trucks * FLEET[0].capacity_litres / sum(order.litres for order in day.orders)
    orders = [replace(order, litres=round(order.litres * scale)) for order in day.orders]
    day = replace(day, orders=orders, vehicles=[replace(FLEET[0], count=trucks)])
    problem, duties = searched(day, 30_000)
    assert problem.left_out(duties) == []


def test_eight_products_go_into_twelve_odd_compartments():
    sizes = (4870, 4310, 3990, 3555, 3210, 3001, 2750, 2444, 2130, 1900, 1777, 1505)
    day = large_day(40, products=tuple("ABCDEFGH"))
    problem, duties = searched(replace(day, vehicles=[replace(FLEET[0], compartments=sizes)]), 3000)
    litres = sum(order.litres for order in day.orders)
    assert problem.left_out(duties) == []
    assert len(duties) <= litres / sum(sizes) + 2


def test_a_short_day_serves_every_urgent_order_and_fills_the_trucks():
    day = large_day(80)
    urgent = {station.station_id for station in day.stations[::4]}
    orders = [replace(order, priority=int(order.station_id in urgent)) for order in day.orders]
    day = replace(day, orders=orders, vehicles=[replace(truck, count=3) for truck in FLEET])
    problem, duties = searched(day, 20_000)
    urgent_left, others_left = score(problem, duties).unserved_litres_by_priority
    capacity = 3 * sum(truck.capacity_litres for truck in FLEET)
    assert urgent_left == 0
    assert sum(order.litres for order in orders) - others_left > 0.98 * capacity


@pytest.mark.parametrize("objective", ["total_cost", "fleet_then_distance"])
def test_a_day_in_subproblems_keeps_every_rule(objective):
    day = large_day(400)
    rules = {"opens": time(8), "closes": time(14), "allowed_classes": ("rigid",)}
    day = replace(
        day,
        stations=[replace(s, **rules) if i % 3 == 0 else s for i, s in enumerate(day.stations)],
        vehicles=[
            replace(v, count=40, vehicle_class=v.vehicle_id, max_trips=2, shift_end=time(22))
            for v in FLEET
        ],
        objective=objective,
    )
    problem, duties = searched(day, 6000)
    assert problem.left_out(duties) == []
    assert score(problem, duties) < score(problem, searched(day, 1)[1])


def test_a_large_day_with_drivers_hours_wages_and_terminals_keeps_every_rule():
    day = large_day(60)
    rules = {"driver_rules": "eu", "cost_per_hour": 25, "max_trips": 3, "shift_end": time(20)}
    hours = "Mo-Fr 06:00-10:00,13:00-17:30"
    day = replace(
        day,
        depots=[Depot("D"), Depot("S0", 20, products=("diesel", "petrol"))],
        stations=[Station(s.station_id, None, None, 11, (), 613, hours) for s in day.stations[1:]],
        orders=[line for line in day.orders if line.station_id != "S0"],
        vehicles=[replace(v, depot_id="D", loading_depots=("D", "S0"), **rules) for v in FLEET],
    )
    problem, duties = searched(day, 3000)
    assert problem.left_out(duties) == []
    assert any(route.breaks for route in routes_of(problem, duties))


def test_the_currency_does_not_change_the_plan():
    day = large_day(40)
    dearer = [
        replace(v, fixed_cost=v.fixed_cost * 1024, cost_per_km=v.cost_per_km * 1024) for v in FLEET
    ]
    problem, duties = searched(day, 20_000)
    _, in_other_money = searched(replace(day, vehicles=dearer), 20_000)
    assert total_cost(problem, in_other_money) == pytest.approx(
        total_cost(problem, duties), rel=0.01
    )


def test_stations_in_reach_only_by_way_of_each_other_are_served():
    # A one-way ring of 5 km legs. Every other way is 50 km, and a trip may be 20.
    km = np.where(np.roll(np.eye(4), 1, axis=1), 5.0, 50.0) * (1 - np.eye(4))
    travel = Travel(["D", "S10", "S20", "S30"], km)
    problem, duties = searched(road_day(travel=travel, vehicles=[replace(TRUCKS, max_km=20)]), 100)
    assert duties == (problem.duty(0, [0, 1, 2]),)
    assert problem.left_out(duties) == []


def test_a_truck_whose_km_are_free_still_takes_the_short_way():
    marks = np.arange(9.0)
    day = road_day(
        depots=[Depot("0")],
        stations=[Station(str(n)) for n in range(1, 9)],
        orders=[Order(str(n), "diesel", 100) for n in range(1, 9)],
        vehicles=[TRUCKS, replace(TRUCKS, vehicle_id="hired", cost_per_km=0)],
        travel=Travel([str(n) for n in range(9)], abs(marks[:, None] - marks)),
    )
    problem, duties = searched(day, 500)
    assert score(problem, duties)[1:] == (100, 16)


def test_subproblems_share_out_every_visit_and_truck_once():
    day = replace(large_day(120), vehicles=[replace(truck, count=6) for truck in FLEET])
    problem, duties = searched(day, 1)
    subproblems = cut(problem, whole_day(problem, duties, np.inf), 3, np.random.default_rng(0))
    assert len(subproblems) == 3
    assert sorted(np.concatenate([subproblem.visits for subproblem in subproblems])) == list(
        range(120)
    )
    assert Counter(duty for subproblem in subproblems for duty in subproblem.duties) == Counter(
        duties
    )
    assert sum(subproblem.truck_counts for subproblem in subproblems).tolist() == [6, 6]
