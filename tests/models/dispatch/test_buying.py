"""Prices and allocations in trips by hand, locks and replans."""

from dataclasses import replace
from datetime import datetime, time

import pytest

import fuelroute as fr
from models.actuals import Delivery, Loading
from models.day import Replan
from models.dispatch.on_the_road.real_liftings import with_real_liftings
from models.dispatch.on_the_road.under_way import as_it_stands
from models.dispatch.purchases import purchases_of
from models.dispatch.reconciling.matching import match
from models.errors import PlanRejected
from models.verify.plan import verify_plan
from tests.days import MONDAY, TRUCKS, road, road_day
from tests.models.dispatch.days_by_hand import solve

# E is 40 km out. Fetching a load there for S30 drives 80 km in place of 60.
PRICES = {"D": {"diesel": 1.01, "petrol": 1.52}, "E": {"diesel": 1.0, "petrol": 1.5}}
FULL = [fr.Order("S20", "diesel", 9000), fr.Order("S30", "diesel", 9000)]
RANGES = [fr.Order(name, "diesel", 6000, max_litres=9000) for name in ("S20", "S30")]


def two_terminals(orders=FULL, count=2, **changes):
    return road_day(
        depots=[fr.Depot("D", 0), fr.Depot("E", 0)],
        vehicles=[replace(TRUCKS, count=count, depot_id="D", loading_depots=("D", "E"))],
        travel=road(D=0, S10=10, S20=20, S30=30, E=40),
        orders=orders,
        **{"prices": PRICES} | changes,
    )


def trips(depot_id=None, litres=None):
    return [
        fr.Lock("T", name, number, 1, None, depot_id, litres, f"locks.csv, row {number + 1}")
        for number, name in enumerate(("S20", "S30"), 1)
    ]


def replanned(day, plan, clock, without=(), **changes):
    replan = Replan(plan.routes, datetime.combine(MONDAY, clock), without, 1e6, plan.left_aboard)
    return solve(replace(day, replan=replan, **changes), allow_partial=True)


def depots_of(plan):
    return {route.stops[0].station_id: route.depot_id for route in plan.routes}


def test_a_trip_by_hand_keeps_its_terminal_and_pays_its_premium():
    found = fr.evaluate(two_terminals(), trips("D"))
    assert (found.total_cost, found.price_premium) == pytest.approx((480, 180))
    assert found.product_cost == pytest.approx(18_180) and not found.violations
    assert set(depots_of(solve(two_terminals(locks=trips("D")))).values()) == {"D"}


def test_trips_that_name_no_terminal_share_the_cheap_one():
    found = fr.evaluate(two_terminals(allocations=[fr.Allocation("E", 9000)]), trips())
    assert depots_of(found) == {"S20": "D", "S30": "E"} and not found.violations


def test_trips_that_together_exceed_an_allocation_are_named_and_cannot_be_locked():
    day = two_terminals(allocations=[fr.Allocation("E", 10_000, "diesel")])
    [broken] = fr.evaluate(day, trips("E")).violations
    assert (broken.rule, broken.route_id, broken.excess) == ("supply", "T-2-1", 8000)
    assert "allocation of diesel at E" in broken.detail
    with pytest.raises(fr.InputRefused, match=r"locks.csv, row \d.*allocation"):
        solve(replace(day, locks=trips("E")), allow_partial=True)


@pytest.mark.parametrize("litres", [None, 9000])
def test_top_ups_by_hand_stop_at_the_allocation(litres):
    day = two_terminals(RANGES, allocations=[fr.Allocation("E", 16_000)])
    found = fr.evaluate(day, trips("E", litres))
    assert [route.litres for route in found.routes] == [9000, 7000] and not found.violations
    assert solve(replace(day, locks=trips("E", litres))).litres_delivered == 16_000


def test_a_replan_counts_what_has_been_lifted_and_keeps_its_cost():
    day = two_terminals(FULL[1:], allocations=[fr.Allocation("E", 10_000)])
    morning = solve(day)
    dearer = PRICES | {"D": {"diesel": 1.1}}
    plan = replanned(day, morning, time(7), orders=FULL, prices=dearer)
    assert plan.routes[0] == morning.routes[0]
    assert depots_of(plan) == {"S30": "E", "S20": "D"}


def test_an_allocation_that_is_cut_below_what_has_left_allows_no_more():
    day = two_terminals(FULL[1:])
    cut = [fr.Allocation("E", 100)]
    plan = replanned(day, solve(day), time(7), orders=FULL, allocations=cut)
    assert depots_of(plan) == {"S30": "E", "S20": "D"}


def test_a_broken_truck_s_load_has_used_its_allocation():
    day = two_terminals(FULL[1:], allocations=[fr.Allocation("E", 10_000)])
    morning = solve(day)
    plan = replanned(day, morning, time(6, 45), [morning.routes[0].truck])
    assert depots_of(plan) == {"S30": "D"}
    assert depots_of(replanned(day, plan, time(6, 45), [morning.routes[0].truck])) == {"S30": "D"}


def with_records(day, plan, clock, deliveries=(), loadings=()):
    replan = Replan(plan.routes, datetime.combine(MONDAY, clock), min_saving_per_move=1e6)
    actuals = match(MONDAY, plan.routes, deliveries, loadings, replan.at)
    return with_real_liftings(as_it_stands(replace(day, replan=replan), actuals), actuals)


@pytest.mark.parametrize(
    ("bills", "litres_at_e", "second_depot"),
    [
        ([("E", 9000, "T")], 18_000, "E"),
        ([("E", 9050, "T")], 9050, "D"),
        ([("E", 9000, "T"), ("E", 500, "Hired")], 9500, "D"),
        ([("D", 9000, "T")], 9000, "E"),
    ],
)
def test_a_replan_counts_the_bills_of_lading(bills, litres_at_e, second_depot):
    day = two_terminals(FULL[1:], allocations=[fr.Allocation("E", 18_000)])
    at = datetime.combine(MONDAY, time(6, 40))
    loadings = [Loading(MONDAY, d, "diesel", n, truck, 1, loaded_at=at) for d, n, truck in bills]
    later = with_records(replace(day, orders=FULL), solve(day), time(7), loadings=loadings)
    plan = solve(later)
    assert depots_of(plan)["S20"] == second_depot
    assert {each.depot_id: each.litres for each in purchases_of(later, plan)}["E"] == litres_at_e


def test_a_short_stop_costs_what_it_took():
    day = two_terminals(FULL[:1], count=1)
    morning = solve(replace(day, locks=trips("D")[:1]))
    short = [Delivery(MONDAY, "S20", "diesel", 4000, "T", 1)]
    [trip] = with_records(day, morning, time(8), short).replan.published
    assert (trip.product_cost, trip.price_premium, trip.total_cost) == pytest.approx(
        (4040, 40, 180)
    )


def test_a_trip_that_is_cut_short_costs_what_it_delivered_at_the_prices_that_it_paid():
    day = two_terminals([fr.Order("S10", "diesel", 4000), fr.Order("S20", "petrol", 1000)])
    locks = [fr.Lock("T", name, 1, 1, depot_id="D") for name in ("S10", "S20")]
    morning = solve(replace(day, locks=locks))
    doubled = {name: {p: 2 * price for p, price in own.items()} for name, own in PRICES.items()}
    cut = replanned(day, morning, time(6, 20), [morning.routes[0].truck], prices=doubled).routes[0]
    assert (cut.product_cost, cut.price_premium, cut.total_cost) == pytest.approx((4040, 40, 160))


def test_trips_still_to_load_keep_their_times_and_take_the_new_prices():
    day = two_terminals()
    morning = solve(day)
    plan = replanned(day, morning, time(5), prices=PRICES | {"E": {"diesel": 1.02}})
    assert [route.stops for route in plan.routes] == [route.stops for route in morning.routes]
    assert plan.price_premium == pytest.approx(180)


def test_published_top_ups_give_way_to_a_lower_allocation():
    day = two_terminals(RANGES)
    plan = replanned(day, solve(day), time(5), allocations=[fr.Allocation("E", 16_000)])
    assert plan.litres_delivered == 16_000


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"allocations": [fr.Allocation("E", 17_999)]}, "18000 litres of all products at E"),
        ({"allocations": [fr.Allocation("E", 9000, "diesel")]}, "litres of diesel at E"),
        ({"prices": PRICES | {"D": {"diesel": 0.99}}}, "price premium of 0"),
        ({"prices": PRICES | {"E": {"diesel": 0.99}}}, "product cost of 9000"),
        ({"prices": {}}, "not None"),
    ],
)
def test_the_checker_works_out_prices_and_allocations_itself(changes, words):
    plan = solve(two_terminals())
    verify_plan(two_terminals(allocations=[fr.Allocation("E", 18_000)]), plan)
    with pytest.raises(PlanRejected, match=words):
        verify_plan(two_terminals(**changes), plan)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"prices": {"D": 1.0}}, "by depot and then by product"),
        ({"prices": PRICES | {"F": {}}}, "depot 'F' is not among"),
        ({"prices": PRICES | {"D": {"diesel": float("nan")}}}, "diesel at D is nan"),
        ({"prices": {"D": PRICES["D"]}}, "diesel has no price at E"),
        ({"allocations": {"D": 5}}, "must be a list"),
        ({"allocations": [fr.Allocation("F", 5)]}, "depot 'F' is not among"),
        ({"allocations": [fr.Allocation("D", -5)]}, "litres is -5"),
        ({"allocations": [fr.Allocation("D", 5, "")]}, "product is ''"),
        ({"allocations": [fr.Allocation("D", 5)] * 2}, "has another for all products"),
    ],
)
def test_a_program_s_prices_and_allocations_are_checked(changes, words):
    with pytest.raises(fr.InputRefused, match=words):
        fr.evaluate(two_terminals(**changes), [])


def test_a_program_is_warned_of_a_limit_on_a_misspelt_product():
    with pytest.warns(UserWarning, match="Did you mean diesel"):
        fr.evaluate(two_terminals(allocations=[fr.Allocation("D", 5, "Diesel")]), [])
