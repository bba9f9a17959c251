from dataclasses import replace

import pytest

import fuelroute
from models.day import Order, Station
from models.rules.problem import Problem, Visit
from models.solvers.filling.duties import without_small_parts
from tests.days import road_day

S10, S20 = Station("S10"), Station("S20")


def mended(*visits):
    """The first visit has a truck to itself, and the others share one."""
    problem = Problem(road_day(), visits)
    duties = [problem.duty(0, [0]), problem.duty(0, range(1, len(visits)))]
    return [visit.litres for visit in without_small_parts(problem, duties)]


@pytest.mark.parametrize("method", ["best", "fja"])
def test_a_split_order_has_no_part_of_20_litres(method):
    day = road_day(orders=[Order("S10", "diesel", 10_020)], split_large_orders=True)
    plan = fuelroute.solve(day, method=method, iterations=100)
    assert (sorted(route.litres for route in plan.routes), plan.total_cost) == ([500, 9520], 240)


def test_a_sliver_of_a_product_joins_the_rest_of_it_if_there_is_room():
    parts = Visit(S10, {"diesel": 9000}), Visit(S10, {"diesel": 20, "petrol": 4000})
    assert mended(*parts) == [{"diesel": 9020}, {"petrol": 4000}]


def test_a_small_part_stays_if_its_truck_has_no_room_for_more():
    visits = (
        Visit(S10, {"diesel": 10_000}),
        Visit(S10, {"diesel": 20}),
        Visit(S20, {"diesel": 9900}),
    )
    assert mended(*visits) == [visit.litres for visit in visits]


def test_a_part_with_exact_litres_keeps_its_litres():
    full, rest = Visit(S10, {"diesel": 10_000}), Visit(S10, {"diesel": 20})
    locked = replace(full, is_exact=True)
    assert mended(locked, rest) == [full.litres, rest.litres]
