from collections import Counter
from dataclasses import replace
from datetime import time
from itertools import product
from random import Random

import pytest

import fuelroute
from models.day import Depot, Lock, Order, Station, Vehicle
from models.errors import InputRefused, PlanRejected
from models.rules.order_lines import order_deliveries
from models.verify.plan import verify_plan
from tests.days import TRUCKS, road_day
from tests.random_days import large_day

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
    assert planned(orders=orders, vehicles=[truck]).litres_delivered == max(totals)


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
