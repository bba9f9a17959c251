from collections import Counter
from dataclasses import replace

import pytest

import fuelroute
from models.day import Order, Vehicle
from models.rules.problem import Problem
from models.solvers.budget import Budget
from models.solvers.splitting.large_visits import split_large_visits
from models.solvers.splitting.other_cuts import other_cuts
from tests.days import road_day
from tests.random_days import FLEET, large_day

OWN = Vehicle("own", (8000,), fixed_cost=100, cost_per_km=1, count=2)
HIRED = Vehicle("hired", (12_000,), fixed_cost=900, cost_per_km=1)


def day_of_large_orders(stations):
    day = large_day(stations)
    large = {station.station_id for station in day.stations[::8]}
    orders = [replace(o, litres=o.litres + 40_000 * (o.station_id in large)) for o in day.orders]
    return replace(day, orders=orders, vehicles=FLEET, split_large_orders=True)


def test_the_search_recuts_an_order_to_suit_cheaper_trucks():
    orders = [Order("S10", "diesel", 15_000)]
    day = road_day(orders=orders, vehicles=[OWN, HIRED], split_large_orders=True)
    assert [v.total_litres for v in split_large_visits(Problem.of(day)).visits] == [12_000, 3000]
    plan = fuelroute.solve(day, time_limit_seconds=600)
    assert [route.vehicle_id for route in plan.routes] == ["own", "own"]
    assert (plan.total_cost, plan.is_optimal, plan.lower_bound) == (240, False, None)


def test_every_cut_has_the_whole_order_in_no_more_parts():
    problem = split_large_visits(Problem.of(day_of_large_orders(40)))
    litres, parts = {}, Counter()
    for visit in problem.visits + other_cuts(problem, Budget()):
        litres.setdefault((visit.station_id, visit.cut), Counter()).update(visit.litres)
        parts[visit.station_id, visit.cut] += 1
    assert len(litres) > 45
    assert all(own == litres[station_id, 0] for (station_id, _), own in litres.items())
    assert all(count <= parts[station_id, 0] for (station_id, _), count in parts.items())


def test_an_order_that_is_not_all_there_keeps_its_cut():
    orders = [Order("S10", "diesel", 30_000)]
    day = road_day(orders=orders, vehicles=[replace(OWN, count=9), HIRED], split_large_orders=True)
    problem = split_large_visits(Problem.of(day))
    assert other_cuts(problem, Budget())
    assert other_cuts(Problem(day, problem.visits[:-1]), Budget()) == ()


@pytest.mark.parametrize(("stations", "trucks"), [(40, 100), (40, 5), (240, 300)])
def test_no_litre_is_lost_or_doubled_in_a_recut(stations, trucks):
    day = day_of_large_orders(stations)
    day = replace(day, vehicles=[replace(vehicle, count=trucks) for vehicle in FLEET])
    plan = fuelroute.solve(day, iterations=3000, allow_partial=True)
    delivered = sum(load.litres for route in plan.routes for load in route.loads)
    left = sum(line.litres for line in plan.unserved)
    assert "recutting" in [phase.phase for phase in plan.phases]
    assert delivered + left == sum(order.litres for order in day.orders)
    assert bool(left) == (trucks == 5)
