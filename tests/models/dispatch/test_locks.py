from dataclasses import replace
from datetime import time

import pytest

import fuelroute as fr
from models.dispatch.warnings import dispatch_warnings, litres_warnings
from models.errors import PlanRejected
from models.verify.plan import verify_plan
from tests.days import TRUCKS, road, road_day
from tests.models.dispatch.days_by_hand import solve, trips_of

DEARER = replace(TRUCKS, vehicle_id="U", fixed_cost=150, count=1)


def lock(*fields):
    return fr.Lock(*fields, source="locks.csv, row 2")


@pytest.mark.parametrize("method", ["fja", "best"])
def test_a_station_goes_on_the_vehicle_that_it_is_pinned_to(method):
    plan = solve(road_day(vehicles=[TRUCKS, DEARER], locks=[lock("U", "S10")]), method=method)
    assert (list(trips_of(plan)), plan.total_cost) == (["U-1-1"], 210)
    assert plan.is_optimal == (method == "best")


def test_a_pin_tells_twins_apart():
    twin = replace(TRUCKS, vehicle_id="twin")
    assert list(
        trips_of(solve(road_day(vehicles=[TRUCKS, twin], locks=[lock("twin", "S10", 2)])))
    ) == ["twin-2-1"]


def test_a_locked_trip_takes_no_other_stop_and_leaves_no_proof():
    day = road_day(locks=[lock("T", "S30", 2, 1), lock("T", "S10", 2, 1)])
    plan = solve(day)
    assert trips_of(plan) == {"T-1-1": ["S20"], "T-2-1": ["S30", "S10"]}
    assert (plan.is_optimal, plan.lower_bound) == (False, None)
    with pytest.raises(fr.InputRefused, match="cannot honour locks"):
        solve(day, method="fja")


def test_the_trip_before_a_locked_one_is_planned():
    plan = solve(road_day(vehicles=[replace(TRUCKS, max_trips=2)], locks=[lock("T", "S10", 1, 2)]))
    assert {key: sorted(stops) for key, stops in trips_of(plan).items()} == {
        "T-1-1": ["S20", "S30"],
        "T-1-2": ["S10"],
    }


@pytest.mark.parametrize(
    ("locks", "changes", "words"),
    [
        ([lock("T", "S10", 3)], {}, "T number 3 is not among the day's trucks"),
        ([lock("T", "S10", 1, 2)], {}, "beyond max_trips"),
        ([lock("T", "S10", 1), lock("T", "S10", 2)], {}, "S10 is already locked"),
        ([lock("T", "S10", 1, 1), lock("T", "S10", 2, 1)], {}, "S10 is already locked"),
        (
            [lock("T", "S10", 1, 1), lock("T", "S20", 1, 1)],
            {"vehicles": [replace(TRUCKS, compartments=(9000,))]},
            r"leaves 1,500 litres with no compartment to go in \(compartments\)",
        ),
        (
            [lock("T", "S30", 1, 1), lock("T", "S10", 1, 1)],
            {"stations": [fr.Station("S10", closes=time(7)), fr.Station("S20"), fr.Station("S30")]},
            "at S10, 20 minutes too late",
        ),
        (
            [lock("U", "S10")],
            {"vehicles": [TRUCKS, replace(DEARER, compartments=(3000,))]},
            "S10 cannot go on U.*holds 3,000",
        ),
        ([lock("U", "S30")], {"vehicles": [TRUCKS, replace(DEARER, max_km=50)]}, "too_far"),
        (
            [lock("T", "S10", 1, 2)],
            {"vehicles": [replace(TRUCKS, max_trips=2)], "orders": road_day().orders[:1]},
            "Lock trip 1 too",
        ),
    ],
)
def test_a_lock_that_breaks_a_rule_is_refused_with_its_row(locks, changes, words):
    with pytest.raises(fr.InputRefused, match=f"locks.csv, row 2: .*{words}"):
        solve(road_day(locks=locks, **changes), allow_partial=True)


def test_a_lock_on_a_station_with_no_order_is_passed_over_with_a_warning():
    day = road_day(orders=road_day().orders[:2], locks=[lock("T", "S30", 1, 1)])
    assert solve(day).total_cost == 140
    assert list(dispatch_warnings(day)) == [
        "locks.csv, row 2: the lock is passed over, as S30 has no order to plan. Remove it."
    ]


@pytest.mark.parametrize("locks", [[lock("T", "S10", 2)], [lock("T", "S10", 1, 1)]])
def test_the_checker_catches_a_lock_that_is_not_kept(locks):
    with pytest.raises(PlanRejected, match="lock"):
        verify_plan(road_day(locks=locks), solve(road_day()))


def ranged_day(litres, **changes):
    orders = [fr.Order("S10", "diesel", 4000, max_litres=12_000)]
    row = fr.Lock("T", "S10", 1, 1, litres=litres, source="locks.csv, row 2")
    return road_day(orders=orders, locks=[row], **changes)


@pytest.mark.parametrize(("litres", "delivered"), [(4000, 4000), (6500, 6500), (3998, 4000)])
def test_a_lock_s_litres_are_kept_within_the_order_s_range(litres, delivered):
    day = ranged_day(litres)
    plan = solve(day)
    assert plan.litres_delivered == delivered
    assert list(litres_warnings(day, day.locks, plan.routes)) == []


@pytest.mark.parametrize(
    ("litres", "why"),
    [
        (3000, "S10 orders from 4,000 litres to 12,000 litres"),
        (13_000, "S10 orders from 4,000 litres to 12,000 litres"),
        (11_000, "the trip and the order allow nothing nearer"),
    ],
)
def test_litres_that_a_lock_cannot_have_are_named(litres, why):
    day = ranged_day(litres)
    (warning,) = litres_warnings(day, day.locks, solve(day).routes)
    assert warning.startswith(f"locks.csv, row 2: the stop has 10,000 litres, not {litres:,} ")
    assert why in warning


def test_a_lock_s_litres_yield_if_pumping_them_would_end_the_shift_late():
    day = ranged_day(
        9000,
        stations=[fr.Station("S10", service_minutes=0, unloading_litres_per_minute=100)],
        vehicles=[replace(TRUCKS, shift_end=time(7, 30))],
    )
    # 90 minutes, less 20 of driving.
    assert solve(day).litres_delivered == 7000


def test_a_first_trip_is_locked_though_it_is_in_range_only_as_far_as_the_next_terminal():
    day = road_day(
        depots=[fr.Depot("D", 0), fr.Depot("E", 0)],
        vehicles=[replace(TRUCKS, depot_id="D", loading_depots=("D", "E"), max_trips=2, max_km=40)],
        orders=[fr.Order("S20", "diesel", 9000), fr.Order("S30", "diesel", 9000)],
        travel=road(D=0, S10=10, S20=20, S30=30, E=32),
        locks=[lock("T", "S30", 1, 1)],
    )
    assert trips_of(solve(day)) == {"T-1-1": ["S30"], "T-1-2": ["S20"]}


def test_a_locked_trip_s_own_fault_is_named_though_a_second_trip_would_lessen_it():
    """By way of E, the first trip is within 35 km, and the second is only 3 km over."""
    day = road_day(
        depots=[fr.Depot("D", 0), fr.Depot("E", 0)],
        vehicles=[replace(TRUCKS, depot_id="D", loading_depots=("D", "E"), max_trips=2, max_km=35)],
        orders=[fr.Order("S20", "diesel", 9000), fr.Order("S30", "diesel", 9000)],
        travel=road(D=0, S10=10, S20=35, S30=30, E=32),
        locks=[lock("T", "S30", 1, 1)],
    )
    with pytest.raises(fr.InputRefused, match=r"row 2: Trip T-1-1 is 25.0 km over max_km"):
        solve(day)
