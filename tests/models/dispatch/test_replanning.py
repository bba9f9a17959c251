from dataclasses import replace
from datetime import datetime, time
from random import Random

import pytest

import fuelroute as fr
from models.day import Replan
from models.dispatch.warnings import dispatch_warnings
from models.errors import PlanRejected
from models.route import Truck
from models.rules.lifted import lifted_litres
from models.rules.order_lines import order_deliveries
from models.verify.plan import verify_plan
from tests.days import MONDAY, TRUCKS, road, road_day
from tests.models.dispatch.days_by_hand import planned_day, solve, trips_of
from tests.models.hand_made_plans import plan_of
from tests.seeds import seeds

S10, S20, S30 = road_day().orders


def under_way(day, published, hour, minute=0, without=(), saving=0, **changes):
    at = datetime.combine(MONDAY, time(hour, minute))
    return replace(day, replan=Replan(published.routes, at, without, saving), **changes)


def test_a_late_order_leaves_a_truck_that_has_loaded_alone():
    morning = plan_of(road_day(orders=[S10, S20]), (0, [0, 1]))
    plan = solve(under_way(road_day(), morning, 6))
    assert plan.routes[0] == morning.routes[0]
    assert (trips_of(plan)["T-2-1"], plan.total_cost, plan.is_optimal) == (["S30"], 300, False)
    assert solve(under_way(road_day(), morning, 5, 59)).total_cost == 160


def test_nothing_starts_in_the_past_and_a_truck_that_is_back_may_go_again():
    day = road_day(vehicles=[replace(TRUCKS, max_trips=2)])
    plan = solve(under_way(day, plan_of(replace(day, orders=[S10, S20]), (0, [0, 1])), 9))
    assert (plan.routes[1].route_id, plan.routes[1].loads_at.time()) == ("T-1-2", time(9))
    assert plan.total_cost == 200


@pytest.mark.parametrize(("saving", "trucks"), [(119, 1), (121, 2)])
def test_a_stop_changes_truck_only_to_save_more_than_the_stated_amount(saving, trucks):
    published = plan_of(road_day(), (0, [0]), (0, [1, 2]))
    assert solve(under_way(road_day(), published, 5, saving=saving)).vehicles_used == trucks


def test_a_broken_truck_s_deliveries_stand_and_its_other_stops_go_on_another():
    published = plan_of(road_day(), (0, [0, 1, 2]))
    plan = solve(under_way(road_day(), published, 6, 45, without=[Truck("T", 1)]))
    broken, other = plan.routes
    assert broken.stops == published.routes[0].stops[:1]
    assert (broken.litres, sum(load.litres for load in broken.loads), broken.total_cost) == (
        4000,
        4000,
        120,
    )
    assert (other.route_id, other.litres, other.loads_at.time()) == ("T-2-1", 4000, time(6, 45))
    assert [(row.route_id, row.product, row.litres) for row in plan.left_aboard] == [
        ("T-1-1", "petrol", 4000)
    ]
    # It is 10 minutes from S10, and cannot set out for home before it has broken down.
    assert broken.returns_at.time() == time(6, 55)


def test_the_checker_catches_a_broken_truck_s_load_that_vanishes():
    day = under_way(road_day(), plan_of(road_day(), (0, [0, 1, 2])), 6, 5, [Truck("T", 1)])
    plan = solve(day)
    assert lifted_litres(day) == {"D": {"diesel": 4000, "petrol": 4000}}
    with pytest.raises(PlanRejected, match="but 0 are delivered or left aboard"):
        verify_plan(day, replace(plan, left_aboard=()))


def test_an_order_changed_after_its_trip_left_is_reported_and_not_delivered_twice():
    published = plan_of(road_day(), (0, [0, 1, 2]))
    orders = [replace(S10, litres=4500, order_id="A"), replace(S20, litres=1000, order_id="B")]
    day = under_way(road_day(), published, 7, orders=orders)
    plan = solve(day)
    assert plan.routes == published.routes
    assert [(row.order_id, row.litres, row.reason) for row in plan.unserved] == [
        ("A", 500, "already_loaded")
    ]
    cut, cancelled = dispatch_warnings(day)
    assert "T-1-1 has left with 500 litres of petrol that S20 no longer orders" in cut
    assert "2,500 litres of petrol that S30" in cancelled
    assert [(row.order_id, row.litres) for row in order_deliveries(orders, plan.routes)] == [
        ("A", 4000),
        ("B", 1000),
        (None, 500),
        (None, 2500),
    ]


def test_breaks_and_hours_count_the_trips_already_driven():
    orders = [fr.Order("A", "diesel", 9000), fr.Order("B", "diesel", 9000)]
    day = road_day(
        stations=[fr.Station("A"), fr.Station("B")],
        orders=orders,
        vehicles=[replace(TRUCKS, max_trips=2, driver_rules="eu", count=1)],
        travel=road(D=0, A=100, B=170),
    )
    published = plan_of(replace(day, orders=orders[:1]), (0, [0]))
    # 200 minutes are driven by 09:50, so the next break is due 70 minutes into the second trip.
    second = solve(under_way(day, published, 7)).routes[1]
    assert second.returns_at.time() == time(16, 45)
    assert [pause.starts_at.time() for pause in second.breaks] == [time(11)]
    # A km further makes 542 minutes of driving, which a fresh driver could do.
    with pytest.raises(fr.NoPlanExists, match="serve B have no room or time left"):
        solve(under_way(day, published, 7, travel=road(D=0, A=100, B=171)))


def test_a_truck_bound_for_a_terminal_goes_home_if_its_next_trip_is_cancelled():
    day = road_day(
        depots=[fr.Depot("D", 0), fr.Depot("E", 0)],
        vehicles=[replace(TRUCKS, depot_id="D", loading_depots=("D", "E"), max_trips=2)],
        orders=[replace(S10, litres=9000), replace(S30, litres=9000)],
        travel=road(D=0, S10=10, S20=20, S30=30, E=32),
    )
    published = solve(day)
    assert published.routes[0].end_depot_id == "E"
    assert solve(under_way(day, published, 6, 5)).routes == published.routes
    (route,) = solve(under_way(day, published, 6, 5, orders=day.orders[:1])).routes
    assert (route.end_depot_id, route.distance_km, route.returns_at.time()) == (
        "D",
        20,
        time(6, 50),
    )


@pytest.mark.parametrize(
    ("trucks", "words"),
    [
        ([(0, [1, 0]), (0, [2])], "had left, and is changed"),
        ([(0, [0, 1]), (0, [2])], "which is past"),
        ([], "had left, and is not in the plan"),
    ],
)
def test_the_checker_catches_a_replan_that_changes_the_past(trucks, words):
    day = under_way(road_day(), plan_of(road_day(), (0, [0, 1])), 7)
    with pytest.raises(PlanRejected, match=words):
        verify_plan(day, plan_of(road_day(), *trucks))


@pytest.mark.parametrize("seed", seeds(150))
def test_any_plan_can_be_replanned_twice_with_late_and_cancelled_orders_and_a_breakdown(seed):
    day, whole = planned_day(seed)
    rng, without = Random(seed), []
    served = next(s.station_id for s in whole.routes[0].stops)
    early = [line for line in day.orders if line.station_id == served or rng.random() < 0.6]
    plan = solve(replace(day, orders=early), allow_partial=True)
    plan = plan if plan.routes else whole
    moments = [at for r in plan.routes for at in (r.starts_at, r.stops[0].leaves_at, r.returns_at)]
    for at in sorted(rng.choices(moments, k=2)):
        without += [route.truck for route in plan.routes[:1] if rng.random() < 0.3]
        orders = [line for line in day.orders if rng.random() < 0.9] or day.orders
        published = plan.routes
        today = replace(
            day, orders=orders, replan=Replan(published, at, without, rng.choice([0, 20]))
        )
        plan = solve(today, allow_partial=True)
        left = {
            r.route_id: r.stops for r in published if r.starts_at <= at and r.truck not in without
        }
        assert left.items() <= {route.route_id: route.stops for route in plan.routes}.items()
        assert (
            sum(row.litres for row in order_deliveries(orders, plan.routes))
            == plan.litres_delivered
        )


def test_a_part_is_not_topped_up_with_the_litres_of_one_that_no_truck_can_bring_any_more():
    day = road_day(
        orders=[fr.Order("S10", "diesel", 24_000), replace(S20, max_litres=2000)],
        vehicles=[replace(TRUCKS, count=1), fr.Vehicle("big", (20_000,), 100, 1)],
        split_large_orders=True,
    )
    plan = solve(under_way(day, solve(day), 5, without=[Truck("big", 1)]), allow_partial=True)
    delivered = sum(s.litres for r in plan.routes for s in r.stops if s.station_id == "S10")
    assert delivered + sum(u.litres for u in plan.unserved if u.station_id == "S10") == 24_000


def test_a_healthy_truck_keeps_its_trips_and_takes_a_broken_one_s_work_last():
    names = {f"S{km}": km for km in (10, 20, 30, 40, 50)}
    day = road_day(
        stations=[fr.Station(name) for name in names],
        orders=[fr.Order(name, "diesel", 9000) for name in names],
        vehicles=[replace(TRUCKS, max_trips=5)],
        travel=road(D=0, **names),
    )
    published = plan_of(day, (0, [1], [4], [0], [3]), (0, [2]))
    for seed in range(3):
        plan = solve(under_way(day, published, 5, without=[Truck("T", 2)], saving=10), seed=seed)
        assert plan.routes[:4] == published.routes[:4]
        assert trips_of(plan)["T-1-5"] == ["S30"]


@pytest.mark.parametrize(("saving", "km"), [(19, 60), (21, 80)])
def test_a_trip_s_stops_change_order_only_to_save_more_than_the_stated_amount(saving, km):
    published = plan_of(road_day(), (0, [1, 0, 2]))
    assert solve(under_way(road_day(), published, 5, saving=saving)).distance_km == km


def test_a_shift_that_is_put_back_holds_a_truck_at_home_and_is_named_for_one_that_has_left():
    day = road_day(vehicles=[replace(TRUCKS, max_trips=2)])
    published = plan_of(day, (0, [0], [1, 2]))
    later = [replace(TRUCKS, max_trips=2, shift_start=time(10))]
    at_home = under_way(day, published, 5, vehicles=later)
    assert solve(at_home).routes[0].starts_at.time() == time(10)
    assert list(dispatch_warnings(at_home)) == []
    (warning,) = dispatch_warnings(under_way(day, published, 6, vehicles=later))
    assert "T #1 set out at 06:00" in warning
    assert "do not wait for its shift_start of 10:00" in warning
