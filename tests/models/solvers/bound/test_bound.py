"""The bound on its own, with no proof to put it right."""

from dataclasses import replace
from datetime import time

import pytest

import fuelroute
from benchmarks.generators import locations, write_drop_days, write_fleet_day
from connectors.workspace import Workspace
from flows.daily import check_only
from models.options import SolveOptions
from models.rules.problem import Problem
from models.rules.score import score
from models.solvers.bound import cuts, generation, trips
from models.solvers.bound.generation import ColumnGeneration
from models.solvers.budget import Budget
from models.solvers.parameters import BOUND
from models.solvers.search.driver import Search
from models.solvers.search.instance import instance_of
from tests.brute_force import best_score
from tests.days import MONDAY, TRUCKS, road, road_day
from tests.random_days import (
    driver_day,
    large_day,
    mixed_day,
    network_day,
    plain_day,
    with_any_shifts,
)
from tests.seeds import seeds

DAYS = {plain_day: 60, mixed_day: 150, network_day: 150, driver_day: 80}
# Beside the doubled cost that `started` sets, every bound would look useless.
NEVER_GIVING_UP = BOUND._replace(milestones=(), min_rounds=0)


def started(day):
    """Column generation, from a first plan that is seldom the best. None if there is no such."""
    problem = Problem.of(day)
    instance = instance_of(problem)
    search = Search(problem, instance, SolveOptions(iterations=1, cores=1))
    search.construct(Budget())
    if not search.is_complete:
        return None
    bound = ColumnGeneration(problem, instance, search.best)
    # The known cost caps the bound, which would hide one that is too high.
    bound._known_cost = 2 * score(problem, search.best).cost + 1
    return bound


@pytest.mark.parametrize("make_day", DAYS)
def test_no_bound_exceeds_the_optimum_wherever_it_is_stopped(make_day, monkeypatch):
    shares = []
    for seed in seeds(DAYS[make_day]):
        day = with_any_shifts(make_day(seed), seed)
        if not (day.fleet and started(day)):
            continue
        optimum = best_score(day).cost
        for stops, steps in ((5, 10**6), (0, 10**6), (5, 1)):
            params = NEVER_GIVING_UP._replace(max_exact_mean_stops=stops, first_steps=steps)
            monkeypatch.setattr(generation, "BOUND", params)
            monkeypatch.setattr(trips, "BOUND", params)
            bound = started(day)
            for rounds in (1, 2, 4, 40):
                bound.raise_bound(Budget(iterations=rounds * BOUND.iterations_per_round))
                assert bound.bound <= optimum + 1e-6, (seed, stops, steps, rounds)
            shares.append(bound.bound / optimum if optimum else 1)
    assert len(shares) > len(seeds(DAYS[make_day])) / 2
    assert sum(shares) / len(shares) > 0.75


def test_whole_trucks_raise_the_bound():
    # The orders fill one and a half trucks, and two trucks cost 200 + 20 + 60.
    orders = [fuelroute.Order(station, "diesel", 5000) for station in ("S10", "S20", "S30")]
    bound = started(road_day(orders=orders, vehicles=[replace(TRUCKS, count=3)]))
    bound.raise_bound(Budget(iterations=10_000))
    assert bound.bound == pytest.approx(280, rel=1e-3)


def test_a_cut_rules_out_half_of_each_of_three_pairs(monkeypatch):
    # A trip of 200 km takes two of three stations that lie together, and trucks cost nothing.
    day = road_day(
        orders=[fuelroute.Order(station, "diesel", 5000) for station in ("S10", "S20", "S30")],
        vehicles=[replace(TRUCKS, fixed_cost=0, count=1, max_trips=3)],
        travel=road(D=0, S10=100, S20=100, S30=100),
    )
    bounds = started(day), started(day)
    bounds[0].raise_bound(Budget(iterations=10_000))
    monkeypatch.setattr(cuts, "BOUND", BOUND._replace(cuts_per_round=0))
    bounds[1].raise_bound(Budget(iterations=10_000))
    assert [each.bound for each in bounds] == pytest.approx([400, 300], rel=1e-3)


def test_no_gap_is_given_where_the_bound_is_over_a_quarter_under_the_plan():
    # Room for every order on one truck, but windows so narrow that it takes several.
    day = large_day(60)
    hours = [time(8 + number % 8) for number in range(60)]
    day = replace(
        day,
        stations=[
            replace(station, opens=hour, closes=hour.replace(minute=30), service_minutes=0)
            for station, hour in zip(day.stations, hours, strict=True)
        ],
        vehicles=[fuelroute.Vehicle("T", (200_000,) * 3, cost_per_km=1, count=20)],
        travel=replace(day.travel, average_speed_kmh=120),
    )
    plan = fuelroute.solve(day, iterations=2000)
    (phase,) = (phase for phase in plan.phases if phase.phase == "bound")
    assert plan.lower_bound is None
    assert phase.detail.endswith("rounds of column generation")


def test_a_bound_that_is_far_under_the_plan_gives_up_at_a_milestone(monkeypatch):
    monkeypatch.setattr(generation, "BOUND", BOUND._replace(milestones=((0, 0.5),)))
    bound = started(large_day(60))
    bound.raise_bound(Budget.of_seconds(600))
    assert (bound.has_given_up, bound.rounds) == (True, 0)


def test_under_iterations_a_milestone_comes_after_its_share_of_the_rounds(monkeypatch):
    out_of_reach = BOUND._replace(milestones=((0.5, 1.0),), min_rounds=1, iterations_per_round=100)
    monkeypatch.setattr(generation, "BOUND", out_of_reach)
    bound = started(large_day(60))
    bound.raise_bound(Budget(iterations=400))
    assert (bound.has_given_up, bound.rounds) == (True, 3)


def test_with_no_time_there_is_no_bound():
    bound = started(large_day(60))
    bound.raise_bound(Budget.of_seconds(0))
    assert bound.bound == 0


def planned(workspace, iterations):
    day = check_only(Workspace.open(workspace), MONDAY).checked
    return fuelroute.solve(day, iterations=iterations)


@pytest.mark.slow
def test_a_day_of_reloads_and_hours_gets_a_close_bound(tmp_path):
    plan = planned(write_fleet_day(tmp_path, locations(), 60), 40_000)
    assert not plan.is_optimal
    assert plan.lower_bound < plan.total_cost < 1.1 * plan.lower_bound


@pytest.mark.slow
def test_its_prices_prove_a_day_with_too_many_routes_to_list(tmp_path):
    plan = planned(write_drop_days(tmp_path, locations(), "big_drops", 36), 40_000)
    details = {phase.phase: phase.detail for phase in plan.phases}
    assert plan.is_optimal
    assert "promising route" in details["enumeration"]
