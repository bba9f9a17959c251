"""One truck works a day shift and a night shift. Each rule of that is then broken in turn."""

from dataclasses import replace
from datetime import date, datetime, time

import pytest

from models.day import Depot, Lock, Replan, Shift
from models.route import Truck
from models.rules.problem import Duty, Problem, Trip
from models.verify.plan import verify_plan
from tests.days import MONDAY, TRUCKS, road, road_day
from tests.models.hand_made_plans import plan_of, plan_of_duties
from tests.models.verify.test_plan import faults

TRUCK = replace(TRUCKS, loading_depots=("E",), depot_id="D", cost_per_hour=60)
EARLY = Shift("T", time(6), time(14), 1, "Ada", shift_cost=30, cost_per_hour=0)
LATE = Shift("T", time(23), time(5), 1, "Bo", shift_cost=50)
DAY = road_day(
    depots=[Depot("D", 0), Depot("E", 0)],
    travel=road(D=0, E=5, S10=10, S20=20, S30=30),
    vehicles=[TRUCK],
    shifts=[LATE, EARLY],
)


def alone(shift, visits):
    problem = Problem.of(replace(DAY, shifts=(), vehicles=[shift.laid_over(TRUCK)]))
    return plan_of_duties(problem, [Duty(0, (Trip(problem.loading_nodes[0][0], visits),))])


def two_shifts(late=LATE):
    """S10 from 06:00 to 06:50, and the others in two hours. Each is planned as a truck's day."""
    first, second = alone(EARLY, (0,)), alone(late, (1, 2))
    morning = replace(first.routes[0], fixed_cost=130, total_cost=130 + 20, driver_id="Ada")
    night = replace(second.routes[0], fixed_cost=50, total_cost=50 + 60 + 120, driver_id="Bo")
    night = replace(night, trip_number=2, shift_number=2)
    return replace(first, routes=(morning, night), unserved=())


def late(**changes):
    return {"shifts": [EARLY, replace(LATE, **changes)]}


def replan(hour, **changes):
    return {"replan": Replan(two_shifts().routes, datetime(2026, 1, 5, hour), **changes)}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        late(vehicle_number=None),
        late(available_days="Su-Tu", max_shift_minutes=120, driver_rules="eu"),
        {"shifts": [EARLY, LATE, Shift("T", time(1), time(5), vehicle_number=2)]},
        {"shifts": [EARLY, LATE, Shift("T", time(1), time(5), available_days="Tu")]},
        {"shifts": [EARLY, LATE, Shift("T", time(1), time(5), delivery_date=date(2026, 1, 6))]},
        {"shifts": [replace(s, delivery_date=MONDAY) for s in (EARLY, LATE)] + [EARLY]},
        {"locks": [Lock("T", "S20", shift_number=2), Lock("T", "S10", 1, 1, shift_number=1)]},
        replan(12),
        replan(12) | {"shifts": [replace(EARLY, driver_id="Cy", shift_cost=1), LATE]},
    ],
)
def test_two_shifts_pass(changes):
    verify_plan(replace(DAY, **changes), two_shifts())


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"shifts": [EARLY]}, "has no shift 2"),
        (late(vehicle_number=2), "has no shift 2"),
        (late(available_days="Tu"), "has no shift 2"),
        (late(delivery_date=date(2026, 1, 6)), "has no shift 2"),
        (late(delivery_date=MONDAY), "names Ada as its driver, not Bo"),
        (late(delivery_date=MONDAY, day_off=True), "does not work on that day"),
        ({"vehicles": [replace(TRUCK, available_days="Tu")]}, "does not work on that day"),
        ({"shifts": [EARLY, LATE, Shift("T", time(15), time(22))]}, "after the shift ends"),
        (late(shift_start=time(23, 1)), "before the shift starts"),
        (late(shift_end=time(0, 59)), "after the shift ends"),
        (late(max_shift_minutes=119), "max_shift_minutes is 119"),
        (late(cost_per_hour=0), "total cost of 230, not 110"),
        (late(shift_cost=0), "fixed cost of 50, not 0"),
        (late(driver_id=None), "names Bo as its driver"),
        ({"locks": [Lock("T", "S20", shift_number=1)]}, "S20 is on T-1-2, against its lock"),
        ({"locks": [Lock("T", "S10", 1, 1, shift_number=2)]}, "not in its locked shift 2"),
        (replan(12, without=[Truck("T", 1)]), "T-1-2 is on a truck that is out of service"),
    ],
)
def test_a_plan_for_another_roster_is_caught(changes, words):
    assert words in faults(replace(DAY, **changes), two_shifts())


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ({"fixed_cost": 100}, {}, "fixed cost of 100, not 130"),
        ({}, {"fixed_cost": 150, "total_cost": 330}, "fixed cost of 150, not 50"),
        ({}, {"trip_number": 1}, "trips numbered [1, 1]"),
        ({}, {"shift_number": 0}, "has no shift 0"),
        ({}, {"shift_number": 1}, "makes 2 trips, but max_trips is 1"),
        ({"trip_number": 2}, {"trip_number": 1}, "works shift 1 after shift 2"),
        ({"end_depot_id": "E"}, {}, "ends at E, but the truck must go on to D"),
        ({}, {"starts_at": datetime(2026, 1, 5, 23, 5)}, "5 minutes driving to E"),
    ],
)
def test_a_trip_that_is_misreported_is_caught(first, second, words):
    plan = two_shifts()
    routes = replace(plan.routes[0], **first), replace(plan.routes[1], **second)
    assert words in faults(DAY, replace(plan, routes=routes))


def test_a_shift_starts_only_once_the_truck_is_home():
    on_time, too_soon = (replace(LATE, shift_start=time(6, minute)) for minute in (50, 49))
    verify_plan(replace(DAY, shifts=[EARLY, on_time]), two_shifts(on_time))
    day = replace(DAY, shifts=[EARLY, too_soon])
    assert "is not home until 2026-01-05 06:50" in faults(day, two_shifts(too_soon))


def test_a_shift_has_its_own_drivers_rules():
    day = road_day(orders=DAY.orders[:1], travel=road(D=0, S10=136, S20=0, S30=0))
    plan, shift = plan_of(day, (0, [0])), Shift("T", time(6), time(14))
    assert "without a break" in faults(
        replace(day, shifts=[replace(shift, driver_rules="eu")]), plan
    )
    strict = replace(day, vehicles=[replace(TRUCKS, driver_rules="eu")])
    assert "without a break" in faults(replace(strict, shifts=[shift]), plan)
    verify_plan(replace(strict, shifts=[replace(shift, driver_rules="none")]), plan)
