from collections import Counter
from dataclasses import replace
from datetime import time
from itertools import product
from random import Random

import pytest

import fuelroute
from models.day import Depot, Lock, Order, Station, Vehicle
from models.errors import InputRefused, PlanRejected
from models.rules.evaluator import Evaluation
from models.rules.order_lines import order_deliveries
from models.rules.problem import Problem
from models.solvers.budget import Budget
from models.solvers.filling.duties import filled_stops, spare_litres
from models.solvers.filling.phase import filling
from models.solvers.result import SolverResult
from models.verify.plan import verify_plan
from tests.days import TRUCKS, road_day
from tests.random_days import flexible_day, large_day
from tests.seeds import seeds

ONE_TRUCK = replace(TRUCKS, count=1)


def ranged(station_id, product, least, most, **more):
    return Order(station_id, product, least, max_litres=most, **more)


def planned(method="best", **changes):
    return fuelroute.solve(road_day(**changes), method=method, iterations=200)


def delivered(plan):
    litres = Counter()
    for stop in (stop for route in plan.routes for stop in route.stops):
        for drop in stop.drops:
            litres[stop.station_id, drop.product] += drop.litres
    return litres


@pytest.mark.parametrize("method", ["best", "fja"])
def test_filling_up_adds_no_truck(method):
    orders = [ranged("S10", "diesel", 4000, 9000), ranged("S20", "petrol", 1500, 9000)]
    plan = planned(method, orders=orders)
    assert (plan.total_cost, plan.litres_delivered) == (140, 10_000)
    assert plan.phases[-1].detail == "4,500 litres added at no cost"


def test_a_spare_compartment_goes_to_the_product_that_fills_it_best():
    orders = [ranged("S10", "diesel", 4000, 6000), ranged("S10", "petrol", 0, 3000)]
    assert delivered(planned(orders=orders)) == {("S10", "diesel"): 5000, ("S10", "petrol"): 3000}
    orders[0] = ranged("S10", "diesel", 4000, 9000)
    assert delivered(planned(orders=orders)) == {("S10", "diesel"): 9000}


def test_stops_share_a_product_in_proportion_to_their_ranges():
    orders = [ranged("S10", "diesel", 3000, 9000), ranged("S20", "diesel", 4000, 7000)]
    assert list(delivered(planned(orders=orders)).values()) == [5000, 5000]


def test_a_line_from_zero_stays_off_a_trip_that_may_not_carry_it():
    orders = [Order("S10", "diesel", 4000), ranged("S10", "petrol", 0, 3000)]
    assert planned(orders=orders, not_with={"petrol": ["diesel"]}).litres_delivered == 4000
    assert (
        planned(orders=orders, depots=[Depot("D", products=("diesel",))]).litres_delivered == 4000
    )
    dedicated = replace(TRUCKS, compartment_products=("diesel", "diesel"))
    assert planned(orders=orders, vehicles=[dedicated]).litres_delivered == 4000


def test_weight_limits_the_litres():
    plan = planned(
        orders=[ranged("S10", "diesel", 4000, 20_000)],
        vehicles=[replace(TRUCKS, max_payload_kg=8000)],
        density_kg_per_litre={"diesel": 0.84},
    )
    assert plan.litres_delivered == 9523


def test_the_time_left_in_a_shift_goes_to_the_fastest_pump():
    """The least litres take 30 minutes and the driving 40, which leaves 20 of the 90."""
    pumps = [("S10", 50), ("S20", 100)]
    plan = planned(
        stations=[Station(s, service_minutes=0, unloading_litres_per_minute=r) for s, r in pumps],
        orders=[ranged("S10", "diesel", 1000, 5000), ranged("S20", "diesel", 1000, 5000)],
        vehicles=[replace(ONE_TRUCK, shift_end=time(7, 30))],
    )
    assert delivered(plan) == {("S10", "diesel"): 1000, ("S20", "diesel"): 3000}


def test_litres_that_would_cost_wages_are_not_added():
    plan = planned(
        stations=[Station("S10", unloading_litres_per_minute=100), Station("S20")],
        orders=[ranged("S10", "diesel", 1000, 5000), ranged("S20", "diesel", 1000, 5000)],
        vehicles=[replace(ONE_TRUCK, cost_per_hour=30)],
    )
    assert delivered(plan) == {("S10", "diesel"): 1000, ("S20", "diesel"): 5000}


@pytest.mark.parametrize("method", ["best", "fja"])
@pytest.mark.parametrize("order", [1, -1])
def test_of_two_trucks_that_cost_the_same_the_larger_goes(method, order):
    fleet = [ONE_TRUCK, Vehicle("large", (9000, 9000), fixed_cost=100, cost_per_km=1)][::order]
    plan = planned(method, orders=[ranged("S10", "diesel", 4000, 20_000)], vehicles=fleet)
    assert (plan.total_cost, plan.litres_delivered) == (120, 18_000)


def test_of_two_groupings_that_cost_the_same_the_fuller_is_chosen():
    """S10 is on the way to both others, and one of those could use all of its truck."""
    for open_ended, other in (("S20", "S30"), ("S30", "S20")):
        orders = [Order("S10", "diesel", 3000), Order(other, "diesel", 6000)]
        plan = planned(orders=[*orders, ranged(open_ended, "diesel", 6000, 10_000)])
        assert (plan.total_cost, plan.litres_delivered) == (300, 19_000)


def test_a_station_that_needs_nothing_is_served_only_for_free():
    orders = [ranged("S10", "diesel", 0, 900), Order("S20", "diesel", 4000)]
    plan = planned(orders=[*orders, ranged("S30", "diesel", 0, 900)])
    assert delivered(plan) == {("S10", "diesel"): 900, ("S20", "diesel"): 4000}
    assert (plan.status, plan.unserved) == ("complete", ())


def test_a_split_order_s_parts_share_its_range():
    plan = planned(orders=[ranged("S10", "diesel", 12_000, 17_000)], split_large_orders=True)
    assert (len(plan.routes), plan.litres_delivered) == (2, 17_000)


@pytest.mark.parametrize(("most", "litres"), [(20_000, 20_000), (17_000, 17_000), (30_000, 20_000)])
def test_two_trips_of_one_truck_are_both_topped_up(most, litres):
    plan = planned(
        stations=[Station("S10", unloading_litres_per_minute=1000)],
        orders=[ranged("S10", "diesel", 12_000, most)],
        vehicles=[replace(ONE_TRUCK, max_trips=2)],
        split_large_orders=True,
    )
    assert (len(plan.routes), plan.litres_delivered) == (2, litres)


@pytest.mark.parametrize(("most", "litres"), [(5020, 5000), (5499, 5000), (5500, 5500)])
def test_a_top_up_opens_a_compartment_only_for_the_minimum_drop(most, litres):
    orders = [ranged("S10", "diesel", 4000, most)]
    assert planned(orders=orders).litres_delivered == litres
    assert planned(orders=orders, min_drop_litres=0).litres_delivered == most


def test_a_line_from_zero_gets_the_minimum_drop_or_nothing():
    def petrol_at_s10(litres_at_s20):
        orders = [Order("S10", "diesel", 4000), ranged("S10", "petrol", 0, 3000)]
        plan = planned(orders=[*orders, Order("S20", "petrol", litres_at_s20)])
        return delivered(plan)["S10", "petrol"]

    assert (petrol_at_s10(4500), petrol_at_s10(4501)) == (500, 0)


def test_a_drop_under_the_minimum_is_topped_up_first():
    orders = [ranged("S10", "diesel", 100, 600), ranged("S20", "diesel", 9500, 20_000)]
    assert list(delivered(planned(orders=orders)).values()) == [500, 9500]


def test_a_top_up_is_cut_back_if_every_load_plan_for_it_has_a_sliver():
    """5,020 and 4,980 litres would fit, but only with a drop under 2,600 from each compartment."""
    orders = [ranged("S10", "diesel", 4000, 9000), Order("S20", "diesel", 4980)]
    plan = planned(orders=orders, min_drop_litres=2600)
    assert [len(stop.drops) for stop in plan.routes[0].stops] == [1, 1]
    assert plan.litres_delivered == 9980


def test_with_no_time_left_only_the_open_compartments_are_topped_up(monkeypatch):
    monkeypatch.delattr("models.solvers.filling.loads.minimise")
    problem = Problem.of(road_day(orders=[ranged("S10", "diesel", 4000, 9000)]))
    routed, spent = SolverResult(problem, (problem.duty(0, [0]),), ()), Budget(deadline=0)
    result = filling(routed, spent, spent)
    assert result.problem.visits[0].litres == {"diesel": 5000}
    assert result.phases[-1].status == "time_limit"


@pytest.mark.parametrize("seed", seeds(120))
def test_a_top_up_with_no_time_left_keeps_every_rule_and_the_cost(seed):
    day = flexible_day(seed)
    problem = Problem.of(day)
    for kind, visit in product(range(len(problem.kinds)), range(len(problem.visits))):
        planned = Evaluation(problem, problem.duty(kind, [visit]))
        stops = filled_stops(
            problem, planned.duty, spare_litres(problem, []), (), Budget(deadline=0)
        )
        filled = Evaluation(problem, planned.duty, stops)
        assert filled.is_feasible == planned.is_feasible
        assert filled.total_cost == pytest.approx(planned.total_cost)


@pytest.mark.parametrize("seed", seeds(80))
def test_the_minimum_drop_changes_no_cost_and_no_top_up_makes_a_sliver(seed):
    day = replace(flexible_day(seed), min_drop_litres=500)
    without, plan = (
        fuelroute.solve(each, iterations=50, cores=1, allow_partial=True)
        for each in (replace(day, min_drop_litres=0), day)
    )
    assert plan.total_cost == pytest.approx(without.total_cost)
    drops = [drop for route in plan.routes for stop in route.stops for drop in stop.drops]
    assert all(drop.litres >= 500 for drop in drops)


def test_every_line_gets_its_least_before_any_gets_more():
    orders = [ranged("S10", "diesel", 1000, 9000, order_id="A", priority=1)]
    orders.append(Order("S10", "diesel", 4000, order_id="B"))
    rows = order_deliveries(orders, planned(orders=orders).routes)
    assert {row.order_id: row.litres for row in rows} == {"A": 6000, "B": 4000}


def test_trips_made_by_hand_are_filled_too():
    day = road_day(orders=[ranged("S10", "diesel", 4000, 20_000)])
    assessment = fuelroute.evaluate(day, [Lock("T", "S10")])
    assert (assessment.routes[0].litres, assessment.violations) == (10_000, ())


@pytest.mark.parametrize("seed", range(40))
def test_a_trip_carries_the_most_that_any_use_of_its_compartments_does(seed):
    rng = Random(seed)
    sizes = tuple(rng.randrange(2000, 7001, 100) for _ in range(5))
    lines = [("S10", "diesel"), ("S10", "petrol"), ("S20", "diesel"), ("S20", "super")]
    least = [rng.randint(1, 900), rng.choice([0, 900]), rng.randint(1, 900), rng.choice([0, 900])]
    orders = [
        ranged(*key, n, n + rng.randint(1, 9000)) for key, n in zip(lines, least, strict=True)
    ]
    truck = replace(ONE_TRUCK, compartments=sizes, metered=rng.random() < 0.5)
    lots = {}
    for line in orders:
        lots.setdefault((line.product, truck.metered or line.station_id), []).append(line)
    totals = []
    for owners in product(lots, repeat=len(sizes)):
        rooms = {
            lot: sum(s for s, o in zip(sizes, owners, strict=True) if o == lot) for lot in lots
        }
        if all(rooms[lot] >= sum(line.litres for line in own) for lot, own in lots.items()):
            most = {lot: sum(line.max_litres for line in own) for lot, own in lots.items()}
            totals.append(sum(min(rooms[lot], most[lot]) for lot in lots))
    assert planned(orders=orders, vehicles=[truck], min_drop_litres=0).litres_delivered == max(
        totals
    )


def test_a_large_day_costs_no_more_for_its_ranges():
    fixed = large_day(60)
    flexible = replace(fixed, orders=[replace(o, max_litres=3 * o.litres) for o in fixed.orders])
    plan = fuelroute.solve(flexible, iterations=500)
    assert plan.total_cost == pytest.approx(plan.phases[-2].total_cost)
    assert plan.litres_delivered > 0.97 * sum(
        c.capacity_litres for r in plan.routes for c in r.loads
    )


def test_the_checker_refuses_litres_beyond_the_range():
    plan = planned(orders=[ranged("S10", "diesel", 4000, 9000)])
    with pytest.raises(PlanRejected, match="S10 orders"):
        verify_plan(road_day(orders=[ranged("S10", "diesel", 4000, 8999)]), plan)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (Order("S10", "diesel", 0), "litres is 0"),
        (ranged("S10", "diesel", 0, 0), "max_litres is 0"),
        (ranged("S10", "diesel", 500, 400), "max_litres is 400"),
        (Order("S10", "diesel", 500, skip_cost=-1), "skip_cost is -1"),
    ],
)
def test_a_senseless_range_or_skip_cost_is_refused(line, words):
    with pytest.raises(InputRefused, match=words):
        planned(orders=[line])
