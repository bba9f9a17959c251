"""A margin keeps time in hand, and yields where it alone would leave an order out."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from random import Random

import pytest

import fuelroute as fr
from models.day import Depot, Lock, Order, Replan, Shift, Station
from models.dispatch.close_calls import close_calls, margin_warnings
from tests.days import MONDAY, TRUCKS, road, road_day
from tests.models.dispatch.days_by_hand import solve, trips_of
from tests.models.dispatch.rows import stops_of
from tests.random_days import driver_day, flexible_day, mixed_day, network_day, with_any_shifts
from tests.seeds import seeds

CLOSING = [
    Station("S10", closes=time(7, 10)),
    Station("S20", closes=time(7, 5)),
    Station("S30", closes=time(6, 35)),
]


def day_for(*station_ids, **changes):
    """Trucks leave at 06:00, and a stop takes half an hour."""
    orders = [Order(name, "diesel", 4000) for name in station_ids]
    return road_day(**{"stations": CLOSING, "orders": orders, "margin_minutes": 20} | changes)


def at(hour, minute):
    return datetime.combine(MONDAY, time(hour, minute))


def test_a_margin_takes_a_second_truck_and_the_windows_stay_the_true_ones():
    """One truck reaches its second stop at 06:50 or 07:00, with 15 or 10 minutes in hand."""
    assert solve(day_for("S10", "S20", margin_minutes=15)).total_cost == 140
    plan = solve(day := day_for("S10", "S20"))
    assert plan.total_cost == 260
    assert {s.latest_at for r in plan.routes for s in r.stops} == {at(7, 10), at(7, 5)}
    assert not close_calls(day, plan.routes)


def test_nothing_is_claimed_that_a_plan_with_no_margin_would_disprove():
    plan = solve(day_for("S10", "S20"))
    assert (plan.lower_bound, plan.is_optimal) == (None, False)
    assert solve(road_day(margin_minutes=20)).is_optimal


def test_it_yields_only_at_a_station_that_no_truck_could_reach_with_it():
    day = day_for("S10", "S20", "S30", vehicles=[replace(TRUCKS, count=3)])
    plan = solve(day)
    assert (plan.status, plan.vehicles_used) == ("complete", 3)
    (warning,) = margin_warnings(day, plan.routes)
    assert warning.endswith("In hand: 5 minutes at S30.")


def test_it_yields_for_an_optional_order_that_is_worth_its_trip():
    plan = solve(day_for(orders=[Order("S30", "diesel", 4000, skip_cost=500)]))
    assert plan.total_cost == 160


def test_it_yields_as_little_as_a_small_fleet_needs():
    day = day_for("S10", "S20", vehicles=[replace(TRUCKS, count=1)])
    assert close_calls(day, solve(day).routes) == [(15, "at S20")]


def test_it_yields_for_one_truck_and_not_for_its_twins():
    """Far takes 110 of a shift's 120 minutes. The two near ones together would too."""
    day = day_for(
        "Far",
        "A",
        "B",
        stations=[Station(name) for name in ("Far", "A", "B")],
        travel=road(D=0, Far=-40, A=20, B=25),
        vehicles=[replace(TRUCKS, count=3, shift_end=time(8))],
    )
    plan = solve(day)
    assert plan.vehicles_used == 3
    assert [call.minutes for call in close_calls(day, plan.routes)] == [10]


@pytest.mark.parametrize("limit", [{"shift_end": time(7, 50)}, {"max_shift_minutes": 110}])
def test_a_truck_is_home_early(limit):
    """Both stops take one truck 100 minutes."""
    day = day_for("S10", "S20", stations=road_day().stations, vehicles=[replace(TRUCKS, **limit)])
    assert solve(replace(day, margin_minutes=10)).vehicles_used == 1
    assert solve(replace(day, margin_minutes=11)).vehicles_used == 2


def test_each_shift_has_its_own_time_in_hand():
    """S10 takes 50 minutes and S20 takes 70, so each needs a shift."""
    shifts = [Shift("T", time(6), time(7, 10)), Shift("T", time(8), time(9))]
    day = day_for("S10", "S20", stations=road_day().stations, shifts=shifts)
    day = replace(day, vehicles=[replace(TRUCKS, count=1)])
    assert close_calls(day, solve(day).routes) == [(0, "on T shift 1"), (10, "on T shift 2")]


def test_a_truck_reloads_well_before_its_terminal_closes():
    """It is back from S10 at 06:50."""
    day = day_for(
        "S10",
        "S20",
        stations=road_day().stations,
        depots=[Depot("D", 0, closes=time(7))],
        vehicles=[replace(TRUCKS, compartments=(5000,), max_trips=2)],
    )
    assert solve(replace(day, margin_minutes=10)).vehicles_used == 1
    assert solve(day).vehicles_used == 2


def test_a_wait_for_a_bay_makes_it_yield_and_refuses_no_lock():
    """The second truck loads at 06:30, and is at S10 at 07:10 or at S20 at 07:20."""
    day = day_for(
        "S10",
        "S20",
        stations=[Station(name, closes=time(7, 20)) for name in ("S10", "S20")],
        depots=[Depot("D", 30, loading_bays=1)],
        vehicles=[replace(TRUCKS, compartments=(5000,))],
    )
    plan = solve(day)
    assert close_calls(day, plan.routes) == [(10, "at S10")]
    assert trips_of(solve(replace(day, locks=stops_of(plan.routes)))) == trips_of(plan)
    assert solve(replace(day, replan=Replan(plan.routes, at(5, 0)))).routes == plan.routes


def test_a_start_that_is_put_off_to_save_wages_leaves_the_margin():
    stations = [Station("S10", closes=time(9)), Station("S20", opens=time(11), closes=time(12))]
    truck = replace(TRUCKS, count=1, cost_per_hour=10)
    day = day_for("S10", "S20", stations=stations, vehicles=[truck])
    plan = solve(day)
    assert plan.routes[0].stops[0].unloads_at == at(8, 40)
    assert fr.evaluate(day, stops_of(plan.routes)).routes == plan.routes


def test_locks_trips_by_hand_and_published_trips_are_judged_by_the_true_rules():
    day, close = day_for("S10", "S20"), solve(day_for("S10", "S20", margin_minutes=0))
    locks = [Lock("T", "S20", 1, 1), Lock("T", "S10", 1, 1)]
    assert not fr.evaluate(day, locks).violations
    assert trips_of(solve(replace(day, locks=locks))) == {"T-1-1": ["S20", "S10"]}
    assert solve(replace(day, replan=Replan(close.routes, at(5, 0)))).routes == close.routes
    assert solve(replace(day, replan=Replan(close.routes))).vehicles_used == 2


def test_a_day_that_is_short_with_no_margin_is_refused_as_it_would_be():
    day = day_for("S10", "S20", "S30", vehicles=[replace(TRUCKS, count=1)])
    with pytest.raises(fr.NoPlanExists):
        solve(day)


def test_a_margin_that_is_no_whole_number_is_refused():
    with pytest.raises(fr.InputRefused, match="margin_minutes is -5"):
        solve(road_day(margin_minutes=-5))


def closing_early(day, minutes):
    """A day whose own limits are those of the margin, or None if clock times cannot say them."""
    sites = (*day.depots, *day.stations)

    def early(clock):
        return clock and (datetime.combine(MONDAY, clock) - timedelta(minutes=minutes)).time()

    def is_plain(opens, closes):
        return not closes or (opens or time.min) < early(closes) < closes

    if not all(is_plain(s.opens, s.closes) and not s.opening_hours for s in sites):
        return None
    vehicles = {vehicle.vehicle_id: vehicle for vehicle in day.vehicles}

    def shortened(row, truck):
        legal = {"eu": 780, "us": 840, "none": 10**5}[truck.driver_rules]
        longest = (truck.max_shift_minutes or legal) - minutes
        return replace(row, shift_end=early(row.shift_end), max_shift_minutes=longest)

    return replace(
        day,
        depots=[replace(depot, closes=early(depot.closes)) for depot in day.depots],
        stations=[replace(station, closes=early(station.closes)) for station in day.stations],
        vehicles=[shortened(vehicle, vehicle) for vehicle in day.vehicles],
        shifts=[shortened(row, row.laid_over(vehicles[row.vehicle_id])) for row in day.shifts],
    )


@pytest.mark.filterwarnings("ignore:.*opening_hours")
@pytest.mark.parametrize("seed", seeds(64))
def test_on_any_day_it_leaves_out_no_more_than_no_margin_does(seed):
    rng = Random(f"yielding {seed}")
    day = rng.choice([mixed_day, network_day, driver_day, flexible_day])(seed)
    day = with_any_shifts(day, seed)
    plain = solve(day, allow_partial=True, iterations=3000)
    day = replace(day, margin_minutes=rng.choice([15, 45, 120, 600]))
    plan = solve(day, allow_partial=True, iterations=3000)
    assert sum(o.litres for o in plan.missed) == sum(o.litres for o in plain.missed)
    assert plan.lower_bound is None or plan.lower_bound <= plain.total_cost + 1e-6


@pytest.mark.parametrize("seed", seeds(32))
def test_where_it_can_be_kept_it_is_and_at_the_least_cost(seed):
    rng = Random(f"kept {seed}")
    while True:
        day, minutes = driver_day(rng.randrange(10**6)), rng.choice([15, 45])
        day = with_any_shifts(day, seed)
        early = closing_early(day, minutes)
        if early and not any(line.latest for line in day.orders):
            best = solve(early, allow_partial=True, iterations=3000)
            if best.is_optimal and not best.missed:
                break
    plan = solve(day := replace(day, margin_minutes=minutes), iterations=3000)
    assert not close_calls(day, plan.routes)
    assert plan.total_cost == pytest.approx(best.total_cost)
