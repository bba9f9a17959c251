"""`--method best` from end to end, through the public API."""

import _thread
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import fuelroute
from models.solvers.search.chain import Chain
from tests.days import TRUCKS, road_day
from tests.random_days import large_day
from tests.thailand import thai_day


@pytest.mark.parametrize(
    ("date", "fleet_cost", "km"),
    [
        ("2026-01-06", 1705, 973.0),
        ("2026-01-07", 3275, 1835.6),
        ("2026-01-08", 4875, 2763.3),
        ("2026-01-05", 5055, 3275.7),
    ],
)
def test_the_thai_days_are_proven_optimal(date, fleet_cost, km):
    plan = fuelroute.solve(thai_day(date), iterations=50_000)
    assert (plan.fixed_cost, plan.distance_km) == (fleet_cost, pytest.approx(km))
    assert plan.is_optimal
    assert plan.lower_bound == fleet_cost
    assert plan.phases[-1].phase == "proof"


@pytest.fixture(scope="module")
def plan_of_60():
    return fuelroute.solve(large_day(60), iterations=4000, seed=7, cores=2)


def test_iterations_and_a_seed_fix_the_plan_whatever_the_cores(plan_of_60):
    again = fuelroute.solve(large_day(60), iterations=4000, seed=7, cores=1)
    assert again.routes == plan_of_60.routes


def test_no_phase_after_fja_loses_ground(plan_of_60):
    names = [phase.phase for phase in plan_of_60.phases]
    costs = [phase.total_cost for phase in plan_of_60.phases[names.index("tours") :]]
    assert {"search", "recombination"} <= set(names)
    assert all(later <= earlier for earlier, later in pairwise(costs))
    assert plan_of_60.total_cost == pytest.approx(costs[-1])
    assert costs[-1] < costs[0]


def test_a_day_too_large_to_enumerate_claims_no_proof(plan_of_60):
    assert not plan_of_60.is_optimal


def test_a_split_day_claims_no_proof():
    day = road_day(orders=[fuelroute.Order("S10", "diesel", 15_000)], split_large_orders=True)
    plan = fuelroute.solve(day, iterations=100)
    assert (plan.total_cost, plan.is_optimal, plan.lower_bound) == (240, False, None)


def test_no_time_at_all_still_gives_a_plan():
    assert fuelroute.solve(large_day(60), time_limit_seconds=1e-6).status == "complete"


def test_a_shortage_that_is_not_proven_is_not_called_impossible():
    # One truck cannot reach them all within its range, but the day is too large for a proof.
    day = large_day(60)
    truck = replace(TRUCKS, compartments=(10**6,) * 3, count=1, max_km=400)
    with pytest.raises(fuelroute.NoPlanFound, match="may exist"):
        fuelroute.solve(replace(day, vehicles=[truck]), iterations=200)


def test_ctrl_c_stops_the_search_after_the_round_in_hand(monkeypatch):
    rounds = []
    walk = Chain.walk

    def interrupted(chain, subproblem, round_terms, budget):
        if round_terms.temperature:
            rounds.append(budget)
            if len(rounds) == 1:
                _thread.interrupt_main()
        return walk(chain, subproblem, round_terms, budget)

    monkeypatch.setattr(Chain, "walk", interrupted)
    with pytest.raises(KeyboardInterrupt):
        fuelroute.solve(large_day(60), time_limit_seconds=20, cores=1)
    assert len(rounds) == 1


@pytest.mark.parametrize(
    "option",
    [
        {"method": "guess"},
        {"time_limit_seconds": 0},
        {"time_limit_seconds": math.nan},
        {"iterations": 0},
        {"seed": -1},
        {"seed": None},
        {"cores": 0},
        {"cores": 2.0},
    ],
)
def test_an_option_out_of_range_is_refused_by_name(option):
    with pytest.raises(fuelroute.InputRefused, match=next(iter(option))):
        fuelroute.solve(road_day(), **option)


def test_only_the_public_names_are_offered():
    assert all(hasattr(fuelroute, name) for name in fuelroute.__all__)
    assert not hasattr(fuelroute, "solve_day")


def test_a_large_order_in_reach_only_by_way_of_others_is_not_called_impossible():
    # D-S20-S10-D and D-S30-S10-D would serve it, but cuts are made only for direct trips.
    km = np.full((4, 4), 10.0) * (1 - np.eye(4))
    km[0, 1] = 1000
    litres = {"S10": 15_000, "S20": 1000, "S30": 1000}
    day = road_day(
        orders=[fuelroute.Order(station, "diesel", amount) for station, amount in litres.items()],
        vehicles=[replace(TRUCKS, max_km=100)],
        travel=fuelroute.Travel(["D", *litres], km),
        split_large_orders=True,
    )
    with pytest.raises(fuelroute.NoPlanFound, match="too_far"):
        fuelroute.solve(day, iterations=100)
