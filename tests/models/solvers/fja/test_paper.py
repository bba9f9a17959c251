"""The results of Chowmali and Sukto (2020), section 4."""

from dataclasses import replace

import pytest

from models.rules.problem import Problem
from models.rules.score import score
from models.solvers.budget import Budget
from models.solvers.fja.assignment import adjusted_seed, assign, seeded_truck
from models.solvers.fja.method import plan_by_fja
from models.solvers.fja.seed_clustering import cluster_around_seeds
from models.solvers.fja.tour_evaluator import Tour, TourEvaluator
from models.solvers.fja.tours import shortest_tour
from tests.thailand import thai_day

PROBLEM = Problem.of(thai_day())
EVALUATOR = TourEvaluator(PROBLEM)
# k2 and k3 are one kind.
K1, K2 = 0, 1


def stations(*numbers):
    return tuple(number - 1 for number in numbers)


SEEDS = list(zip((K1, K2, K2), stations(12, 17, 6), strict=True))
# A feasible loading that is not Table 7's: C3 and C4 have changed places with C2 and C10.
FLEET = [
    Tour(K1, stations(5, 9, 12, 13, 15, 16, 18, 20)),
    Tour(K2, stations(2, 7, 8, 10, 14, 17)),
    Tour(K2, stations(1, 3, 4, 6, 11, 19)),
]
TABLE_6 = [
    (15, -42.3, 39),
    (81.4, 96.9, 133.2),
    (31.5, 12.9, 77.2),
    (24, -71.7, 14.2),
    (41.5, 10.7, 88.6),
    (55, -25, 0),
    (-41.7, -86.9, -9),
    (92.4, 9.7, 42.7),
    (105.8, 23.1, 56.1),
    (80, -0.2, 24.8),
    (106.5, 26.3, 51.3),
    (0, 141, 219),
    (52, -28.7, 7.8),
    (25, -69.2, 4.1),
    (-43.4, 42.9, 121),
    (3.6, 89.9, 168),
    (95, 0, 93),
    (133.1, 258, 314),
    (121.1, 246, 302),
    (30, -39.7, 24),
]
TABLE_7 = [
    Tour(K1, stations(5, 9, 12, 13, 15, 16, 18, 20)),
    Tour(K2, stations(3, 4, 7, 8, 14, 17)),
    Tour(K2, stations(1, 2, 6, 10, 11, 19)),
]


def seeded_trucks():
    return [seeded_truck(PROBLEM, kind, seed, range(20)) for kind, seed in SEEDS]


def test_the_seeds_are_the_papers_and_equation_28_moves_one_outward():
    clusters, result = cluster_around_seeds(EVALUATOR, FLEET, Budget())
    assert result[:2] == ("optimal", pytest.approx(568.0))
    adjusted = {cluster.seed + 1: adjusted_seed(PROBLEM, cluster) + 1 for cluster in clusters}
    # C18 and C19 tie at 480.5. The paper prints C12, which has 479.9.
    assert adjusted == {15: 18, 17: 17, 6: 6}


def test_insertion_costs_are_table_6():
    trucks = seeded_trucks()
    table = [tuple(round(truck.insertion_km[j], 1) for truck in trucks) for j in range(20)]
    assert table == TABLE_6


def test_the_assignment_from_the_papers_seeds_is_table_7():
    tours, result = assign(EVALUATOR, seeded_trucks(), FLEET, Budget())
    assert result[:2] == ("optimal", pytest.approx(667.7))
    assert tours == TABLE_7


def test_the_tours_of_table_7_are_as_long_as_table_8_says():
    tours = [shortest_tour(PROBLEM, tour, Budget())[0] for tour in TABLE_7]
    assert [round(PROBLEM.distance_km([PROBLEM.duty(*tour)]), 1) for tour in tours] == [
        1204.5,
        889.7,
        1189.5,
    ]


@pytest.mark.parametrize("budget", [Budget(), Budget(iterations=1)], ids=["clock", "iterations"])
@pytest.mark.parametrize("step", [1, -1], ids=["as printed", "reversed"])
def test_the_case_takes_k1_k2_and_k3_over_3283_7_km(budget, step):
    day = thai_day()
    problem = Problem.of(replace(day, stations=day.stations[::step], vehicles=day.vehicles[::step]))
    result = plan_by_fja(problem, budget)

    kinds = {duty.kind for duty in result.duties}
    names = {vehicle.vehicle_id for kind in kinds for vehicle, _ in problem.trucks(kind)}
    assert (names, len(result.duties)) == ({"k1", "k2", "k3"}, 3)
    assert score(problem, result.duties) == ((0,), 5055, 3283.7)
    assert result.fleet_cost_bound == pytest.approx(5055)
    assert [phase.status for phase in result.phases] == ["optimal"] * 5
    assert result.phases[-1].distance_km == pytest.approx(3283.7)


@pytest.mark.parametrize(
    ("date", "fleet_cost", "printed_km"),
    [("2026-01-06", 1705, 973), ("2026-01-07", 3275, 1839), ("2026-01-08", 4875, 2780)],
)
def test_the_smaller_days_match_or_beat_table_9(date, fleet_cost, printed_km):
    problem = Problem.of(thai_day(date))
    found = score(problem, plan_by_fja(problem, Budget()).duties)
    assert found.cost == fleet_cost
    assert found.distance_km <= printed_km
