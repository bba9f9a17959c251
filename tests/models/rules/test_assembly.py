from dataclasses import replace

import pytest

import fuelroute
from models.day import Order, Station, Vehicle
from models.rules.problem import Problem, Visit
from models.verify.plan import verify_plan
from tests.days import TRUCKS, road_day
from tests.models.hand_made_plans import plan_of


def in_parts(day, *litres):
    return Problem(day, tuple(Visit(Station("S10"), {"diesel": part}) for part in litres))


def test_trucks_of_one_kind_keep_their_own_names_and_compartment_numbers():
    day = road_day(vehicles=[Vehicle("A", (2000, 4000), count=2), Vehicle("B", (4000, 2000))])
    routes = plan_of(day, (0, [0]), (0, [1]), (0, [2])).routes
    assert [route.route_id for route in routes] == ["A-1-1", "A-2-1", "B-1-1"]
    assert [route.stops[0].drops[0].compartment_number for route in routes] == [2, 1, 1]


@pytest.mark.parametrize(
    ("limit", "drops"),
    [({"time_limit_seconds": 1e-9}, [20, 5000]), ({"iterations": 1}, [500, 4520])],
)
def test_a_truck_of_many_compartments_keeps_a_sliver_once_the_time_is_spent(limit, drops):
    day = road_day(vehicles=[Vehicle("T", (5000,) * 12)], orders=[Order("S10", "diesel", 5020)])
    (route,) = fuelroute.solve(replace(day, min_drop_litres=500), method="fja", **limit).routes
    assert sorted(drop.litres for drop in route.stops[0].drops) == drops


def test_the_fixed_cost_falls_on_the_first_trip():
    day = road_day(vehicles=[replace(TRUCKS, max_trips=2, trip_cost=7)])
    routes = plan_of(day, (0, [0], [1, 2])).routes
    assert [(r.fixed_cost, r.total_cost) for r in routes] == [(100, 100 + 7 + 20), (0, 7 + 60)]


def test_each_line_of_an_order_that_is_left_out_has_its_row():
    lines = [("S10", "diesel", 100), ("S10", "diesel", 200), ("S10", "petrol", 300)]
    plan = plan_of(road_day(orders=[Order(*line) for line in lines]))
    assert [(row.station_id, row.product, row.litres) for row in plan.unserved] == lines


def test_a_split_order_lacks_litres_of_its_least_urgent_lines():
    orders = [Order("S10", "diesel", 20_000, priority=1), Order("S10", "diesel", 4000)]
    day = road_day(orders=orders, split_large_orders=True)
    plan = plan_of(day, (0, [0]), problem=in_parts(day, 10_000, 10_000, 4000))
    verify_plan(day, plan)
    assert [row.litres for row in plan.unserved] == [4000, 10_000]
    assert all("14,000 litres" in row.detail for row in plan.unserved)


def test_parts_that_follow_each_other_make_one_stop():
    day = road_day(orders=[Order("S10", "diesel", 15_000)], split_large_orders=True)
    plan = plan_of(day, (0, [0]), (0, [1, 2]), problem=in_parts(day, 10_000, 3000, 2000))
    verify_plan(day, plan)
    assert [[stop.litres for stop in route.stops] for route in plan.routes] == [[10_000], [5000]]
