from dataclasses import replace

import pytest

from models.day import Depot
from models.rules.problem import Problem
from models.rules.score import total_cost
from models.solvers.budget import Budget
from models.solvers.fja.construction import construct, insert_by_ejection
from models.solvers.fja.exchanges import exchange_stops
from models.solvers.fja.method import plan_by_fja
from models.solvers.fja.pacing import regions_of
from models.solvers.fja.tour_evaluator import TourEvaluator, duties_of
from tests.models.hand_made_plans import assert_valid
from tests.random_days import DENSITIES, scattered_day


def test_a_large_day_repeats_exactly_and_claims_no_proof():
    problem = Problem.of(scattered_day(45))
    first, second = (plan_by_fja(problem, Budget(iterations=10)) for _ in range(2))
    assert first.duties == second.duties
    assert_valid(problem, first.duties)
    assert first.fleet_cost_bound is None
    assert "optimal" not in {phase.status for phase in first.phases}
    costs = [phase.total_cost for phase in first.phases]
    assert costs == sorted(costs, reverse=True)


@pytest.mark.parametrize("seconds", [0, 0.05, 1])
def test_wherever_the_clock_stops_the_plan_is_valid(seconds):
    problem = Problem.of(scattered_day(300))
    assert_valid(problem, plan_by_fja(problem, Budget.of_seconds(seconds)).duties)


def test_regions_keep_to_a_limited_fleet_and_to_its_rules():
    day = scattered_day(60, truck_count=8)
    artic, rigid = day.vehicles
    day = replace(
        day,
        depots=[Depot("D"), Depot("S59")],
        stations=[
            replace(station, allowed_classes=("rigid",) if index % 9 == 0 else ())
            for index, station in enumerate(day.stations[:59])
        ],
        orders=[order for order in day.orders if order.station_id != "S59"],
        vehicles=[
            replace(artic, depot_id="D", max_payload_kg=20_000, trip_cost=15),
            replace(rigid, depot_id="S59", metered=False, vehicle_class="rigid"),
        ],
        density_kg_per_litre=DENSITIES,
    )
    problem = Problem.of(day)
    assert_valid(problem, plan_by_fja(problem, Budget(iterations=10)).duties)


def test_visits_left_over_by_savings_are_inserted_into_a_tight_fleet():
    evaluator = TourEvaluator(Problem.of(scattered_day(200, truck_count=14)))
    assert sum(evaluator.litres) > 0.98 * 14 * sum(evaluator.capacity_litres)
    tours, waiting = construct(evaluator, Budget())
    assert waiting
    tours, waiting = insert_by_ejection(evaluator, tours, waiting, Budget())
    assert not waiting
    assert_valid(evaluator.problem, duties_of(evaluator.problem, tours))


def test_exchanges_lower_the_cost_and_regions_share_out_every_tour():
    problem = Problem.of(scattered_day(200))
    evaluator = TourEvaluator(problem)
    start, _ = construct(evaluator, Budget())
    tours = exchange_stops(evaluator, start, Budget())
    assert_valid(problem, duties_of(problem, tours))
    assert total_cost(problem, duties_of(problem, tours)) < total_cost(
        problem, duties_of(problem, start)
    )
    regions = regions_of(evaluator, tours)
    assert len(regions) > 1
    assert sorted(tour for region in regions for tour in region) == tours
