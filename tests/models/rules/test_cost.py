"""Cost has one home: a change to `running_cost` alone reaches every part that costs a trip."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest

from models.day import Depot
from models.options import SolveOptions
from models.rules import cost
from models.rules.problem import Leg, Problem
from models.rules.score import total_cost
from models.solvers.bound.generation import ColumnGeneration
from models.solvers.budget import Budget
from models.solvers.fja.tour_evaluator import Tour, TourEvaluator
from models.solvers.proof.enumeration import all_routes
from models.solvers.proof.proof import prove
from models.solvers.search.driver import Search
from models.solvers.search.instance import instance_of
from models.tanks.service import Network
from tests.days import TRUCKS, road, road_day


def running_cost_with_prices(rates, haul):
    return rates.per_km * haul.km + (0.02, 0.01)[haul.depot] * haul.litres


def costs_with_prices():
    cost.running_cost.__code__ = running_cost_with_prices.__code__
    day = road_day(
        depots=[Depot("D", 0), Depot("far", 0)],
        vehicles=[replace(TRUCKS, depot_id="D", loading_depots=("D", "far"))],
        travel=road(far=-10, D=0, S10=10, S20=20, S30=30),
    )
    problem = Problem.of(day)
    instance, from_home = instance_of(problem), [problem.duty(0, [0, 1, 2])]
    search = Search(problem, instance, SolveOptions(iterations=1, cores=1))
    search.construct(Budget())
    proof = prove(all_routes(problem, instance, Budget(iterations=1)), from_home, False, Budget())
    generation = ColumnGeneration(problem, instance, from_home)
    generation.raise_bound(Budget(iterations=1000))
    network = Network(day, {}, {"S30": Leg(30, 30)})
    return {
        "evaluator": total_cost(problem, from_home),
        "fja": TourEvaluator(problem).price_of(Tour(0, (0, 1, 2))),
        "search": total_cost(problem, search.best),
        "proof": proof.cost_bound,
        "bound": generation.bound,
        "tanks": network.visit_cost(day.stations[2], 10_000),
    }


def test_a_price_by_depot_and_litre_needs_no_change_to_any_solver():
    # Kernels run as plain Python here, so that the changed function needs no compiling.
    script = f"import json, {__name__} as t; print(json.dumps(t.costs_with_prices()))"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    output = subprocess.check_output([sys.executable, "-c", script], env=environment)
    # A truck costs 100. The 8,000 litres cost 160 at home, and 80 at the depot that adds 20 km.
    from_home, from_far = 100 + 60 + 160, 100 + 80 + 80
    assert json.loads(output) == pytest.approx(
        {
            "evaluator": from_home,
            "fja": from_home,
            "search": from_far,
            "proof": from_far,
            # The bound takes the nearer depot's km and the cheaper one's price.
            "bound": 100 + 60 + 80,
            "tanks": 100 + 60 + 100,
        },
        rel=1e-3,
    )
