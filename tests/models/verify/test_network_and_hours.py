"""The checker catches a plan that breaks drivers' hours or the network's rules."""

from dataclasses import replace
from datetime import datetime, time, timedelta

import numpy as np
import pytest

from models.day import Depot, Order, Station
from models.errors import PlanRejected
from models.verify.plan import verify_plan
from tests.days import TRUCKS, road, road_day
from tests.models.hand_made_plans import plan_of


def faults(day, plan):
    with pytest.raises(PlanRejected) as rejection:
        verify_plan(day, plan)
    return str(rejection.value)


def far_day(km, service_minutes=30, **truck):
    return road_day(
        stations=[Station("A", service_minutes=service_minutes)],
        orders=[Order("A", "diesel", 4000)],
        vehicles=[replace(TRUCKS, **truck)],
        travel=road(D=0, A=km),
    )


@pytest.mark.parametrize(
    ("km", "service_minutes", "truck", "words"),
    [
        (136, 30, {"driver_rules": "eu"}, "drives for 4:32:00 without a break"),
        (100, 161, {"driver_rules": "eu"}, "on duty for 6:01:00 without a break"),
        (271, 30, {"driver_rules": "eu"}, "drives for 9:02:00, longer than a day allows"),
        (100, 581, {"driver_rules": "eu"}, "on duty for 13:01:00, longer than a day allows"),
        (241, 29, {"driver_rules": "us"}, "drives for 8:02:00 without a break"),
        (331, 30, {"driver_rules": "us"}, "drives for 11:02:00, longer than a day allows"),
        (100, 641, {"driver_rules": "us"}, "on duty for 14:01:00, longer than a day allows"),
        (100, 30, {"max_shift_minutes": 229}, "max_shift_minutes is 229"),
        (100, 30, {"cost_per_hour": 1}, "total cost"),
    ],
)
def test_a_plan_made_without_the_rule_is_caught(km, service_minutes, truck, words):
    plan = plan_of(far_day(km, service_minutes), (0, [0]))
    assert words in faults(far_day(km, service_minutes, **truck), plan)


@pytest.mark.parametrize(
    ("start_minutes", "end_minutes", "words"),
    [
        (1, 0, "does not take 200 minutes driving"),
        (1, 1, "drives for 4:31:00 without a break"),
        (-80, -80, "takes a break while unloading at A"),
        (600, 600, "outside its duty"),
    ],
)
def test_a_break_that_is_moved_or_cut_is_caught(start_minutes, end_minutes, words):
    day = far_day(200, driver_rules="eu")
    plan = plan_of(day, (0, [0]))
    ((pause,),) = (route.breaks for route in plan.routes)
    moved = replace(
        pause,
        starts_at=pause.starts_at + timedelta(minutes=start_minutes),
        ends_at=pause.ends_at + timedelta(minutes=end_minutes),
    )
    assert words in faults(day, replace(plan, routes=(replace(plan.routes[0], breaks=(moved,)),)))


def first_station(**changes):
    return {"stations": [Station("S10", **changes), Station("S20"), Station("S30")]}


def truck(**changes):
    return {"vehicles": [replace(TRUCKS, **changes)]}


TWO_DEPOTS = {
    "depots": [Depot("D", 0), Depot("E", 0)],
    "travel": road(D=0, S10=10, S20=20, S30=30, E=5),
}
YESTERDAY = datetime(2026, 1, 4, 6), datetime(2026, 1, 4, 7)
OTHER_LINES = road_day().orders[1:]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"depots": [Depot("D", 0, opens=time(7))]}, "loads at D outside its hours"),
        ({"depots": [Depot("D", 0, opening_hours="Tu-Su")]}, "loads at D outside its hours"),
        ({"depots": [Depot("D", 0, products=("diesel",))]}, "petrol, which D does not supply"),
        (first_station(opening_hours="Mo 06:11-12:00"), "S10 outside its hours"),
        (first_station(unloading_litres_per_minute=400), "40 minutes unloading at S10"),
        ({"orders": [Order("S10", "diesel", 4000, *YESTERDAY), *OTHER_LINES]}, "outside its hours"),
        ({"not_with": {"petrol": ("diesel",)}}, "may not travel together"),
        (truck(available_days="Tu-Su"), "does not work on that day"),
        (truck(compartment_products=("diesel", "diesel+super")), "petrol in compartment"),
        (TWO_DEPOTS | truck(depot_id="D", loading_depots=("E",)), "not at the truck's depot E"),
        (TWO_DEPOTS | truck(depot_id="E", loading_depots=("D",)), "must go on to E"),
        (TWO_DEPOTS | truck(depot_id="E", loading_depots=("D",)), "5 minutes driving to D"),
        (
            {"travel": replace(road_day().travel, duration_minutes=np.full((4, 4), np.inf))},
            "no road",
        ),
    ],
)
def test_a_plan_for_another_network_is_caught(changes, words):
    assert words in faults(road_day(**changes), plan_of(road_day(), (0, [0, 1, 2])))
