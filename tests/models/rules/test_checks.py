from dataclasses import replace
from datetime import datetime, time
from typing import get_args

import numpy as np
import pytest

from models.day import Depot, Order, Station, Travel, Vehicle
from models.plan import Reason
from models.rules.infeasibility.checks import infeasible_visits
from models.rules.problem import Problem
from tests.brute_force import cheapest_duties
from tests.days import TRUCKS, road, road_day
from tests.models.hand_made_plans import plan_of
from tests.random_days import DENSITIES, mixed_day, network_day

RIGID_ONLY = Station("S30", allowed_classes=("rigid",))


def infeasibility(*vehicles, station=None, window=(), split=False, **litres):
    """What keeps the trucks from one station, 30 km and 30 minutes out."""
    day = road_day(
        stations=[station or Station("S30")],
        vehicles=vehicles,
        orders=[Order("S30", *line, *window) for line in (litres or {"diesel": 4000}).items()],
        density_kg_per_litre=DENSITIES,
        split_large_orders=split,
    )
    return infeasible_visits(Problem.of(day)).get(0)


def truck(**changes):
    return replace(TRUCKS, **changes)


@pytest.mark.parametrize(
    ("found", "reason", "words"),
    [
        (lambda: infeasibility(), "fleet_exhausted", "No truck is available"),
        (lambda: infeasibility(truck(count=0)), "fleet_exhausted", "No truck is available"),
        (lambda: infeasibility(TRUCKS, station=RIGID_ONLY), "access", "admits only rigid"),
        (lambda: infeasibility(TRUCKS, diesel=10_001), "too_large", "T, holds 10,000"),
        (lambda: infeasibility(TRUCKS, diesel=10**9, split=True), "too_large", "100 truckloads"),
        (lambda: infeasibility(TRUCKS, diesel=1, petrol=1, super=1), "compartments", "3 products"),
        (lambda: infeasibility(TRUCKS, diesel=6000, petrol=1), "compartments", "5000|5000"),
        (lambda: infeasibility(truck(max_payload_kg=3359)), "weight", "weighs 3,360 kg"),
        (lambda: infeasibility(truck(max_km=59.9)), "too_far", "takes 60 km"),
        (lambda: infeasibility(truck(shift_end=time(7, 29))), "too_far", "home at 07:30"),
        (
            lambda: infeasibility(TRUCKS, window=(time(5), time(6, 29))),
            "time_window",
            "arrives at 06:30",
        ),
        (
            lambda: infeasibility(truck(shift_end=time(12)), window=(time(11, 1), None)),
            "time_window",
            "must start by 11:00",
        ),
        (
            lambda: infeasibility(
                TRUCKS, station=Station("S30", time(8), time(12)), window=(time(13), time(14))
            ),
            "time_window",
            "overlap",
        ),
    ],
)
def test_each_rule_has_its_reason_and_its_figures(found, reason, words):
    assert found().reason == reason
    assert "S30" in found().detail
    assert words in found().detail


def test_a_limit_that_is_met_exactly_is_no_infeasibility():
    exact = truck(compartments=(4000,), max_payload_kg=3360, max_km=60, shift_end=time(7, 30))
    assert infeasibility(exact, window=(time(6), time(6, 30))) is None


def test_the_reason_is_that_of_the_truck_which_comes_closest():
    small = Vehicle("small", (3000,), vehicle_class="rigid")
    weak = Vehicle("weak", (9000,), max_payload_kg=1000, vehicle_class="rigid")
    short = Vehicle("short", (9000,), max_km=10, vehicle_class="rigid")
    late = Vehicle("late", (9000,), shift_start=time(11), vehicle_class="rigid")
    fleet, reasons = [TRUCKS], []
    for vehicle in (small, weak, short, late):
        fleet.append(vehicle)
        reasons.append(infeasibility(*fleet, station=RIGID_ONLY, window=(time(6), time(9))).reason)
    assert reasons == ["too_large", "weight", "too_far", "time_window"]


def shortcut_day(**changes):
    """S30 is 100 km out, or 20 km by way of S10."""
    km = np.array([[0, 10, 100], [10, 0, 10], [10, 10, 0]])
    parts = {
        "stations": [Station("S10"), Station("S30")],
        "vehicles": [truck(max_km=30)],
        "orders": [Order("S10", "diesel", 6000), Order("S30", "diesel", 6000)],
        "travel": Travel(("D", "S10", "S30"), km, average_speed_kmh=60),
    }
    return road_day(**parts | changes)


def test_a_station_reachable_only_through_another_is_not_ruled_out():
    assert infeasible_visits(Problem.of(shortcut_day())) == {}
    (row,) = plan_of(shortcut_day(), (0, [0])).unserved
    assert row.reason == "too_far"
    assert "through other stations" in row.detail


def test_a_shortcut_through_a_station_that_bars_the_truck_is_none():
    day = shortcut_day(stations=[Station("S10", allowed_classes=("rigid",)), Station("S30")])
    assert infeasible_visits(Problem.of(day))[1].reason == "too_far"


@pytest.mark.parametrize(
    ("closes", "is_infeasibility"), [(time(6, 49), True), (time(6, 50), False)]
)
def test_a_shortcut_takes_the_time_to_unload_on_the_way(closes, is_infeasibility):
    day = shortcut_day(vehicles=[TRUCKS], stations=[Station("S10"), Station("S30", closes=closes)])
    assert bool(infeasible_visits(Problem.of(day))) == is_infeasibility


def test_no_truck_can_serve_a_visit_that_has_an_infeasibility():
    reasons = set()
    for day in [*map(mixed_day, range(200)), *map(network_day, range(200))]:
        problem = Problem.of(day)
        if infeasible := infeasible_visits(problem):
            servable = set().union(*(s for v in day.vehicles for s, _ in cheapest_duties(day, v)))
            assert not servable & {problem.visits[index].station.station_id for index in infeasible}
            reasons |= {found.reason for found in infeasible.values()}
    found_elsewhere = {"skipped", "invalid_order", "already_loaded", "left_off"}
    assert reasons == set(get_args(Reason)) - found_elsewhere


def far(km, **changes):
    return {"travel": road(D=0, S30=km), "vehicles": [truck(**changes)]}


def only(*products, **changes):
    return {"orders": [Order("S30", product, 4000) for product in products], **changes}


TOMORROW = datetime(2026, 1, 6, 9), datetime(2026, 1, 6, 12)
PETROL_ONLY = [Depot("D", products=("petrol",))]


@pytest.mark.parametrize(
    ("changes", "reason", "words"),
    [
        (
            far(271, driver_rules="eu"),
            "too_far",
            '542 minutes of driving, but driver_rules "eu" allows 540',
        ),
        (far(200, driver_rules="eu", shift_end=time(13, 30)), "too_far", "13:55 with its breaks"),
        (
            far(100, max_shift_minutes=229),
            "too_far",
            "230 minutes, but max_shift_minutes allows 229",
        ),
        (
            far(30, driver_rules="eu")
            | {"stations": [Station("S30", unloading_litres_per_minute=10)]},
            "too_far",
            "Unloading at S30 takes 430 minutes",
        ),
        (far(30, available_days="Sa-Su"), "fleet_exhausted", "available_days"),
        (
            {"stations": [Station("S30", opening_hours="We-Sa")]},
            "time_window",
            "no time on this day",
        ),
        (
            {"stations": [Station("S30", opening_hours="Tu 08:00-12:00")]},
            "time_window",
            "only from 08:00 the next day",
        ),
        (
            {"orders": [Order("S30", "diesel", 1, *TOMORROW)]},
            "time_window",
            "does not wait overnight",
        ),
        ({"depots": [Depot("D", 0, time(1), time(5))]}, "time_window", "loads from 01:00 to 05:00"),
        (
            far(30, max_shift_minutes=300)
            | {"depots": [Depot("D", 0, closes=time(7))], "stations": [Station("S30", time(15))]},
            "time_window",
            "in a duty of at most 300 minutes",
        ),
        ({"depots": PETROL_ONLY}, "supply", "(D) supplies it"),
        (
            only("diesel", "petrol", depots=PETROL_ONLY, split_large_orders=True),
            "supply",
            "orders diesel, but",
        ),
        (only("diesel", "petrol", not_with={"petrol": ["diesel"]}), "compartments", "not_with"),
        (far(30, compartment_products=("petrol", "petrol")), "compartments", "may hold it"),
        (
            only("petrol", "super") | far(30, compartment_products=("diesel", "any")),
            "compartments",
            "5000|5000, for diesel|any",
        ),
    ],
)
def test_hours_and_the_network_give_their_own_reasons(changes, reason, words):
    day = road_day(**only("diesel", stations=[Station("S30")]) | changes)
    (found,) = infeasible_visits(Problem.of(day)).values()
    assert (found.reason, words in found.detail) == (reason, True), found.detail
