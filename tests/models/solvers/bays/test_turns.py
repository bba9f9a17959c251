"""Loading takes 30 minutes at one bay, and each station takes a whole truckload."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from random import Random

import pytest

import fuelroute as fr
from models.day import Depot, Lock, Order, Replan, Station
from models.dispatch.hand_made import assess
from models.errors import PlanRejected
from models.rules.bays import Rack
from models.rules.problem import Problem
from models.solvers.bays.phase import needs_the_time
from models.solvers.budget import Budget
from models.verify.plan import verify_plan
from tests.days import MONDAY, TRUCKS, road, road_day
from tests.models.dispatch.days_by_hand import solve
from tests.models.dispatch.rows import stops_of
from tests.random_days import large_day

ONE_BAY = Depot("D", loading_bays=1)


def at(clock):
    return datetime.combine(MONDAY, time.fromisoformat(clock))


def load(station_id, **more):
    return Order(station_id, "diesel", 9000, **more)


def day_of(*orders, **changes):
    return road_day(**{"depots": [ONE_BAY], "orders": orders} | changes)


def loadings(plan):
    return {route.stops[0].station_id: f"{route.loads_at:%H:%M}" for route in plan.routes}


def costed_alike(routes):
    """Sums in another order differ in their last bit."""
    return {replace(route, total_cost=round(route.total_cost, 6)) for route in routes}


def with_bays(day, bays):
    return replace(day, depots=[replace(depot, loading_bays=bays) for depot in day.depots])


BOTH_BY_SEVEN = load("S10", latest=time(7)), load("S20", latest=time(7), priority=1)
A_TRUCK_EACH = [Lock("T", "S10", 1, 1), Lock("T", "S20", 2, 1)]


@pytest.mark.parametrize("seed", range(20))
def test_a_rack_is_free_exactly_when_a_bay_is_for_the_whole_loading(seed):
    rng = Random(seed)
    rack = Rack(rng.randint(1, 3), 4, sorted(rng.choices(range(20), k=8)))
    for start in range(-5, 25):
        busy = (sum(0 <= minute - s < 4 for s in rack.starts) for minute in range(start, start + 4))
        is_free = max(busy) < rack.bays
        assert rack.is_free(start) == is_free
        assert any(opens <= start <= closes for opens, closes in rack.free_windows()) == is_free


@pytest.mark.parametrize("method", ["best", "fja"])
def test_the_second_truck_waits_at_home(method):
    plan = solve(day_of(load("S10"), load("S20")), method=method)
    assert sorted(route.starts_at for route in plan.routes) == [at("06:00"), at("06:30")]
    assert plan.total_cost == 260


def test_the_truck_with_less_slack_goes_first_and_the_plan_is_still_proven():
    plan = solve(day_of(load("S10"), load("S20", latest=time(7))))
    assert loadings(plan) == {"S20": "06:00", "S10": "06:30"}
    assert plan.is_optimal


def test_the_queue_sends_a_load_to_the_other_terminal():
    dearer = replace(TRUCKS, vehicle_id="U", fixed_cost=150, depot_id="E")
    day = day_of(
        *BOTH_BY_SEVEN,
        depots=[ONE_BAY, Depot("E")],
        vehicles=[replace(TRUCKS, depot_id="D"), dearer],
        travel=road(D=0, S10=10, S20=20, S30=30, E=32),
    )
    plan = solve(day)
    assert (plan.total_cost, plan.lower_bound, plan.is_optimal) == (294, pytest.approx(260), False)


def test_a_day_short_of_bays_names_them_and_claims_no_proof():
    with pytest.raises(fr.NoPlanFound, match=r"S10 .* D's 1 loading bay"):
        solve(day_of(*BOTH_BY_SEVEN))
    plan = solve(day_of(*BOTH_BY_SEVEN), allow_partial=True)
    assert [line.station_id for line in plan.missed] == ["S10"]
    assert (plan.lower_bound, plan.is_optimal) == (None, False)


def test_a_wait_to_reload_is_paid_and_counts_as_duty():
    """Truck 1 must load at 06:00, and is back at 06:50. Truck 2 must have the bay at 06:30."""
    orders = load("S10", latest=time(6, 40)), load("S20", latest=time(7, 20)), load("S30")
    stations = [Station(line.station_id, service_minutes=0) for line in orders]
    paid = replace(TRUCKS, max_trips=2, cost_per_hour=60)
    day = day_of(*orders, stations=stations, vehicles=[paid])
    stops = [*A_TRUCK_EACH, Lock("T", "S30", 1, 2)]
    found = fr.evaluate(day, stops)
    assert loadings(found) == {"S10": "06:00", "S20": "06:30", "S30": "07:00"}
    assert found.total_cost == pytest.approx(fr.evaluate(with_bays(day, 2), stops).total_cost + 10)
    limited = replace(day, vehicles=[replace(paid, max_shift_minutes=145)])
    assert not fr.evaluate(with_bays(limited, 2), stops).violations
    assert len(fr.evaluate(limited, stops).violations) == 1


@pytest.mark.parametrize(
    ("day", "said"),
    [
        (day_of(*BOTH_BY_SEVEN), "starts unloading at S10, 10 minutes too late"),
        (
            day_of(load("S10"), load("S20"), depots=[replace(ONE_BAY, closes=time(6, 20))]),
            "starts loading at D, 10 minutes too late",
        ),
    ],
)
def test_evaluate_names_the_rule_that_the_queue_breaks(day, said):
    found = fr.evaluate(day, A_TRUCK_EACH)
    (broken,) = found.violations
    assert f"{said}, once it takes its turn at D's 1 loading bay." in broken.detail
    assert (broken.rule, broken.excess) == ("time_window", 10)
    assert sorted(loadings(found).values()) == ["06:00", "06:30"]


def test_locked_trips_that_cannot_both_have_a_turn_are_refused():
    with pytest.raises(fr.InputRefused, match=r"no turn was found for trip .* D's 1 loading bay"):
        solve(day_of(*BOTH_BY_SEVEN, locks=A_TRUCK_EACH), allow_partial=True)


def test_a_queue_may_run_past_midnight():
    late = replace(TRUCKS, shift_start=time(12), count=3)
    day = day_of(*map(load, ["S10", "S20", "S30"]), vehicles=[late])
    plan = solve(replace(day, depots=[replace(ONE_BAY, loading_minutes=420)]))
    assert max(route.loads_at for route in plan.routes) == at("12:00") + timedelta(hours=14)


def test_a_top_up_does_not_make_a_truck_miss_the_only_turn_left():
    """Truck 2 needs the bay at 07:30, so truck 1 reloads at 07:00, after 10 minutes' pumping."""
    day = day_of(
        Order("S10", "diesel", 500, max_litres=9000),
        load("S20"),
        load("S30"),
        stations=[Station("S10", None, None, 0, (), 100), Station("S20"), Station("S30")],
        depots=[replace(ONE_BAY, closes=time(7, 30))],
        vehicles=[
            replace(TRUCKS, max_trips=2),
            replace(TRUCKS, vehicle_id="U", shift_start=time(7, 30)),
        ],
        locks=[Lock("T", "S10", 1, 1), Lock("T", "S30", 1, 2), Lock("U", "S20", 1, 1)],
    )
    assert solve(with_bays(day, None)).litres_delivered == 18_000 + 4000
    assert solve(day).litres_delivered == 18_000 + 1000


def test_trips_that_have_begun_hold_their_bays_even_if_they_overlap():
    three = [replace(TRUCKS, count=3)]
    crowded = solve(with_bays(day_of(load("S10"), load("S20"), vehicles=three), None))
    day = day_of(*map(load, ["S10", "S20", "S30"]), vehicles=three)
    plan = solve(replace(day, replan=Replan(crowded.routes, at("06:10"))))
    assert loadings(plan) == {"S10": "06:00", "S20": "06:00", "S30": "06:30"}


def test_a_new_order_fits_in_round_the_published_turns():
    three = [replace(TRUCKS, count=3)]
    morning = solve(day_of(load("S10"), load("S20"), vehicles=three))
    day = day_of(*map(load, ["S10", "S20", "S30"]), vehicles=three)
    plan = solve(replace(day, replan=Replan(morning.routes, at("05:00"), min_saving_per_move=20)))
    assert loadings(plan) == loadings(morning) | {"S30": "07:00"}


def test_a_new_order_fits_in_round_the_turns_of_trucks_that_work_two_shifts():
    early = [load(name, latest=time(9)) for name in ("S10", "S20", "S30")]
    late = [load(name, earliest=time(13)) for name in ("S40", "S50")]
    day = day_of(
        *early,
        *late,
        stations=[Station(line.station_id) for line in (*early, *late)],
        travel=road(D=0, S10=10, S20=20, S30=30, S40=40, S50=50),
        vehicles=[replace(TRUCKS, count=3)],
        shifts=[fr.Shift("T", time(6), time(12)), fr.Shift("T", time(12), time(20))],
    )
    morning = solve(replace(day, orders=[*early[:2], *late]))
    plan = solve(replace(day, replan=Replan(morning.routes, at("05:00"), min_saving_per_move=20)))
    assert loadings(plan) == loadings(morning) | {"S30": "07:00"}


def test_the_checker_rejects_two_trucks_at_one_bay():
    day = day_of(load("S10"), load("S20"))
    with pytest.raises(PlanRejected, match="D has too few bays at 2026-01-05 06:00:00"):
        verify_plan(day, solve(with_bays(day, 2)))


def test_routing_by_the_clock_hands_over_only_if_a_truck_is_held_up():
    for orders, is_held_up in (BOTH_BY_SEVEN, True), ((load("S10"), load("S20")), False):
        problem = Problem.of(day_of(*orders))
        duties = [problem.duty(0, [0]), problem.duty(0, [1])]
        assert needs_the_time(problem, duties, Budget()) == is_held_up


def busy_day(**rules):
    day = large_day(50, products=("diesel", "petrol", "super"))
    shifts = {"max_trips": 3, "shift_end": time(15), "count": 10} | rules
    return replace(day, vehicles=[replace(vehicle, **shifts) for vehicle in day.vehicles])


def test_bays_that_never_bind_change_no_plan():
    day = busy_day()
    assert solve(with_bays(day, 20)).routes == solve(day).routes


@pytest.mark.slow
@pytest.mark.parametrize("rules", [{}, {"driver_rules": "eu", "cost_per_hour": 30}])
def test_a_busy_day_is_repeatable_and_its_rows_give_its_own_turns(rules):
    day = with_bays(busy_day(**rules), 2)
    plan = solve(day)
    assert "with the queues" in plan.phases[-1].detail
    assert solve(day, cores=2).routes == plan.routes
    found = assess(day, stops_of(plan.routes[::-1]))
    assert (costed_alike(found.routes), found.violations) == (costed_alike(plan.routes), ())
