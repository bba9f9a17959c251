"""Prices and allocations, on a road with a second terminal E at 32 km."""

from dataclasses import replace
from datetime import datetime

import pytest

import fuelroute as fr
from models.day import Allocation, Depot, Lock, Order, Replan, Travel
from models.rules.buying import liftings_of
from models.solvers.parameters import COOLING
from models.solvers.search import cooling
from tests.days import TRUCKS, road, road_day
from tests.random_days import large_day

ROAMING = replace(TRUCKS, depot_id="D", loading_depots=("D", "E"))
CHEAPER_AT_E = {"D": {"diesel": 1.01}, "E": {"diesel": 1.0}}
DAWN = datetime(2026, 1, 5, 5)


def terminal_day(litres, **changes):
    parts = {
        "depots": [Depot("D", 0), Depot("E", 0)],
        "vehicles": [ROAMING],
        "orders": [Order(name, "diesel", amount) for name, amount in litres.items()],
        "travel": road(D=0, S10=10, S20=20, S30=30, E=32),
        "prices": CHEAPER_AT_E,
    }
    return road_day(**parts | changes)


def solve(day, **options):
    return fr.solve(day, **{"iterations": 300, "cores": 1} | options)


def terminals(plan):
    return {stop.station_id: route.depot_id for route in plan.routes for stop in route.stops}


def test_a_trip_is_added_so_that_each_product_is_bought_where_it_is_cheap():
    day = terminal_day(
        {},
        orders=[Order("S10", "petrol", 4000), Order("S30", "diesel", 4000)],
        vehicles=[replace(ROAMING, max_trips=2)],
        prices={"D": {"diesel": 1.01, "petrol": 1.0}, "E": {"diesel": 1.0, "petrol": 1.01}},
    )
    plan = solve(day)
    # One trip from D would drive 60 km, and pay 40 more for its diesel.
    assert (terminals(plan), plan.total_cost) == ({"S10": "D", "S30": "E"}, pytest.approx(164))
    assert (plan.price_premium, plan.product_cost) == pytest.approx((0, 8000))


@pytest.mark.parametrize(("objective", "depot_id"), [(None, "D"), ("fleet_then_distance", "E")])
def test_a_small_premium_outweighs_any_km_only_when_the_fleet_comes_first(objective, depot_id):
    plan = solve(terminal_day({"S10": 1000}, objective=objective))
    assert (terminals(plan), plan.is_optimal) == ({"S10": depot_id}, True)


def test_top_ups_are_made_at_a_premium_and_the_plan_is_then_not_called_optimal():
    day = terminal_day({}, orders=[Order("S10", "diesel", 1000, max_litres=3000)])
    plan = solve(day)
    assert (plan.litres_delivered, plan.is_optimal) == (3000, False)
    assert (plan.lower_bound, plan.total_cost) == pytest.approx((130, 150))
    assert plan.phases[-1].detail == "2,000 litres added at a premium of 20.00"


def test_top_ups_on_several_trucks_share_what_the_orders_leave():
    orders = [Order(name, "diesel", 6000, max_litres=10_000) for name in ("S10", "S20")]
    plan = solve(road_day(orders=orders, allocations=[Allocation("D", 17_500)]))
    assert (plan.vehicles_used, plan.litres_delivered) == (2, 17_500)


def test_an_order_that_lacks_a_truck_is_not_blamed_on_litres_that_a_top_up_took():
    orders = [Order("S10", "diesel", 6000, max_litres=10_000), Order("S20", "petrol", 5500)]
    day = road_day(orders=orders, vehicles=[replace(TRUCKS, count=1)])
    plan = solve(replace(day, allocations=[Allocation("D", 12_000)]), allow_partial=True)
    assert (plan.litres_delivered, plan.unserved[0].reason) == (10_000, "fleet_exhausted")


def test_a_refusal_names_the_allocation_of_each_terminal():
    allocations = [Allocation("D", 5000), Allocation("E", 8000, "diesel")]
    with pytest.raises(fr.NoPlanExists) as refusal:
        solve(terminal_day({"S30": 9000}, allocations=allocations))
    assert "all products at D, which has only 5,000 left" in str(refusal.value)
    assert "diesel at E, which has only 8,000 left" in str(refusal.value)


@pytest.mark.parametrize(
    ("allowed", "delivered"),
    [({"D": 6000, "E": 6000}, 12_000), ({"D": 11_000, "E": 0}, 11_000), ({"D": 0, "E": 900}, 900)],
)
def test_a_large_order_is_cut_to_what_the_allocations_have(allowed, delivered):
    day = terminal_day(
        {"S20": 12_000},
        vehicles=[replace(ROAMING, count=3)],
        allocations=[Allocation(*each) for each in allowed.items()],
        split_large_orders=True,
    )
    plan = solve(day, allow_partial=True)
    assert plan.litres_delivered == delivered
    assert {line.reason for line in plan.unserved} == ({"supply"} if delivered < 12_000 else set())


def test_fja_refuses_only_prices_and_allocations_that_could_matter():
    prices = {"D": {"diesel": 1.0, "petrol": 2.0}}
    plan = solve(road_day(prices=prices, allocations=[Allocation("D", 8000)]), method="fja")
    assert (plan.total_cost, plan.product_cost) == (160, 12_000)
    vehicles = [replace(TRUCKS, vehicle_id=name, depot_id=name) for name in "DE"]
    day = terminal_day({"S20": 9000}, vehicles=vehicles, allocations=[Allocation("E", 100)])
    with pytest.raises(fr.InputRefused, match="cannot honour prices, allocations"):
        solve(day, method="fja")


def test_locked_trips_share_an_allocation_unless_their_rows_name_the_terminal():
    day = terminal_day({"S20": 9000, "S30": 9000}, allocations=[Allocation("E", 9000)])
    locks = [Lock("T", "S20", 1, 1), Lock("T", "S30", 2, 1)]
    assert terminals(solve(replace(day, locks=locks))) == {"S20": "D", "S30": "E"}
    with pytest.raises(fr.InputRefused, match="18,000 litres of the allocation of all products"):
        solve(replace(day, locks=[replace(lock, depot_id="E") for lock in locks]))


@pytest.mark.parametrize(("min_saving", "at_e"), [(10, "S30"), (30, "S20")])
def test_a_replan_hands_an_allocation_to_another_truck_only_if_both_changes_pay(min_saving, at_e):
    day = terminal_day({"S20": 9000, "S30": 9000}, allocations=[Allocation("E", 9000)])
    locks = [Lock("T", "S20", 1, 1, depot_id="E"), Lock("T", "S30", 2, 1, depot_id="D")]
    replan = Replan(solve(replace(day, locks=locks)).routes, DAWN, min_saving_per_move=min_saving)
    # By way of E, S30 is 4 km further and S20 24, so the exchange saves 20.
    assert terminals(solve(replace(day, replan=replan))) == {"S20": "D", "S30": "D", at_e: "E"}


def test_a_replan_with_a_smaller_allocation_drops_the_least_urgent_stop():
    day = road_day(orders=[Order("S10", "diesel", 4000), Order("S20", "diesel", 3000, priority=1)])
    replan = Replan(solve(day).routes, DAWN)
    day = replace(day, replan=replan, allocations=[Allocation("D", 5000)])
    (line,) = solve(day, allow_partial=True).unserved
    assert (line.station_id, line.reason) == ("S10", "supply")


def twin_terminal_day(station_count, allowed_shares):
    """Two terminals side by side, so that freight is the same from either. E is 2 cents cheaper."""
    day = large_day(station_count, products=("diesel",) * 3)
    sites = [0, *range(station_count + 1)]
    litres = sum(line.litres for line in day.orders)
    return replace(
        day,
        depots=[Depot("D"), Depot("E")],
        vehicles=[replace(v, depot_id="D", loading_depots=("D", "E")) for v in day.vehicles],
        travel=Travel(["E", *day.travel.site_ids], day.travel.distance_km[sites][:, sites]),
        prices={"D": {"diesel": 1.02}, "E": {"diesel": 1.0}},
        allocations=[
            Allocation(name, int(share * litres)) for name, share in allowed_shares.items()
        ],
    )


@pytest.mark.parametrize("subproblem_visits", [250, 20])
def test_the_search_uses_a_cheap_allocation_up(subproblem_visits, monkeypatch):
    smaller = COOLING._replace(subproblem_visits=subproblem_visits, min_subproblem_visits=10)
    monkeypatch.setattr(cooling, "COOLING", smaller)
    day = twin_terminal_day(36, {"E": 0.45})
    plan, allowed = solve(day, iterations=10_000), day.allocations[0].litres
    assert 0.98 * allowed <= liftings_of(plan.routes)["E"].total() <= allowed
    # Most litres must pay the premium, and the bound knows it.
    assert plan.total_cost - plan.price_premium / 2 < plan.lower_bound <= plan.total_cost


def test_a_day_too_large_for_a_proof_is_still_known_to_be_short_of_supply():
    with pytest.raises(fr.NoPlanExists, match="allocation of all products"):
        solve(twin_terminal_day(60, {"D": 0.45, "E": 0.5}))
