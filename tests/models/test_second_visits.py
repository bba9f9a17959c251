"""S10 is ten minutes from the depot. A truck costs 100, and each trip there 20."""

from collections import Counter
from dataclasses import replace
from datetime import datetime, time
from itertools import count

import pytest

import fuelroute as fr
from models.day import Allocation, Depot, Lock, Order, Replan, Station, Vehicle
from models.dispatch.second_visits import deliveries_of
from models.dispatch.warnings import dispatch_warnings
from models.errors import PlanRejected
from models.verify.plan import verify_plan
from tests.brute_force import best_score
from tests.brute_force_visits import fewest_groups, with_a_station_each
from tests.days import MONDAY, road_day
from tests.models.dispatch.days_by_hand import solve
from tests.random_days import mixed_day, network_day, split_day, with_second_visits
from tests.seeds import seeds

TRUCK = Vehicle("T", (5000, 5000), fixed_cost=100, cost_per_km=1, max_trips=4, shift_end=time(22))


def line(order_id, litres, opens=0, closes=0, product="diesel", **more):
    return Order("S10", product, litres, time(opens), time(closes), order_id=order_id, **more)


MORNING, EVENING = line("M", 4000, 7, 9), line("E", 4000, 16, 18)


def day_of(*orders, **changes):
    return road_day(**{"orders": orders, "vehicles": [TRUCK], "split_large_orders": True} | changes)


def at(hour):
    return datetime.combine(MONDAY, time(hour))


def visits(plan):
    """When each stop's window opens, and its litres."""
    stops = sorted((s for r in plan.routes for s in r.stops), key=lambda stop: stop.unloads_at)
    return [(stop.earliest_at and stop.earliest_at.hour, stop.litres) for stop in stops]


def delivered(day, plan):
    litres = Counter()
    for row in deliveries_of(day, plan.routes):
        litres[row.order_id] += row.litres
    return litres


def unserved(plan):
    return [(row.station_id, row.order_id, row.litres, row.reason) for row in plan.unserved]


@pytest.mark.parametrize(
    ("orders", "expected"),
    [
        ([EVENING, MORNING], [(7, 4000), (16, 4000)]),
        # One trip will do where the windows meet, if only for a moment.
        ([line("M", 4000, 7, 12), line("E", 4000, 12, 18)], [(12, 8000)]),
        # Two loads cannot both be unloaded in that moment.
        ([line("M", 7000, 7, 12), line("E", 7000, 12, 18)], [(7, 7000), (12, 7000)]),
        ([MORNING, line("E", 15_000, 16, 18)], [(7, 4000), (16, 10_000), (16, 5000)]),
        # Lines for any time ride where there is room, which the first to fit would not leave.
        (
            [
                line("M", 5000, 7, 9),
                line("E", 7000, 16, 18),
                line("X", 3000, 6, 20),
                line("Y", 5000),
            ],
            [(7, 10_000), (16, 10_000)],
        ),
        # A range is topped up at its own visit.
        ([replace(MORNING, max_litres=12_000), EVENING], [(7, 10_000), (16, 4000)]),
    ],
)
def test_each_line_comes_in_its_window_in_as_few_visits_as_will_do(orders, expected):
    day = day_of(*orders, vehicles=[replace(TRUCK, metered=False, compartments=(10_000,))])
    plan = solve(day)
    assert visits(plan) == expected
    assert all(
        o.litres <= delivered(day, plan)[o.order_id] <= o.litres + o.spare_litres for o in orders
    )
    assert plan.is_optimal == (plan.lower_bound is not None) == (len(expected) == 1)


@pytest.mark.parametrize("evening", [EVENING, replace(EVENING, latest=None)])
def test_without_the_setting_the_refusal_names_it(evening):
    day = day_of(MORNING, evening, split_large_orders=False)
    with pytest.raises(fr.NoPlanExists, match=r"split_large_orders = true. \(time_window\)"):
        solve(day)
    rows = solve(day, allow_partial=True).unserved
    assert ["split_large_orders" in row.detail for row in rows] == [True, True]


@pytest.mark.parametrize(
    ("never", "changes", "reason"),
    [
        (line("N", 900, 3, 4), {}, "time_window"),
        (line("N", 900, 7, 9, "petrol"), {"depots": [Depot("D", products=("diesel",))]}, "supply"),
        (line("N", 900, 7, 9, "petrol"), {"allocations": [Allocation("D", 0, "petrol")]}, "supply"),
        (line("N", 900, 20, 21), {"stations": [Station("S10", time(6), time(19))]}, "time_window"),
        (line("N", 900, 3, 4, skip_cost=50), {}, "skipped"),
    ],
)
def test_a_line_that_can_never_come_leaves_the_others_alone(never, changes, reason):
    plan = solve(day_of(never, MORNING, **changes), allow_partial=True)
    assert (visits(plan), unserved(plan)) == ([(7, 4000)], [("S10", "N", 900, reason)])


def test_each_visit_has_its_own_priority_and_skip_cost():
    one_load = [replace(TRUCK, compartments=(4000,), max_trips=1)]
    day = day_of(MORNING, replace(EVENING, priority=1), vehicles=one_load)
    plan = solve(day, allow_partial=True)
    assert (delivered(day, plan), unserved(plan)) == (
        {"E": 4000},
        [("S10", "M", 4000, "fleet_exhausted")],
    )
    for skip_cost, expected in ((19, [("S10", "E", 4000, "skipped")]), (21, [])):
        day = day_of(
            MORNING,
            replace(EVENING, skip_cost=skip_cost),
            vehicles=[replace(one_load[0], max_trips=2)],
        )
        assert unserved(solve(day)) == expected


def test_the_checker_holds_each_line_to_its_own_window():
    plan = solve(day_of(MORNING, line("E", 8000, 16, 18)))
    with pytest.raises(PlanRejected, match=r"(?s)none of its lines takes.*neither delivered"):
        verify_plan(day_of(line("M", 8000, 7, 9), EVENING), plan)
    with pytest.raises(PlanRejected, match="outside its hours"):
        verify_plan(day_of(MORNING, line("E", 8000, 19, 20)), plan)


@pytest.mark.parametrize(
    ("first", "since", "expected"),
    [
        ([MORNING, EVENING], [MORNING, EVENING], [(7, 4000), (16, 4000)]),
        # What the morning no longer orders does not stand in for the evening's line.
        ([MORNING, EVENING], [replace(MORNING, litres=1000), EVENING], [(7, 4000), (16, 4000)]),
        # A line that has come with the morning's does not come again with a new one.
        (
            [MORNING, line("X", 3000)],
            [MORNING, line("X", 3000), line("E", 7000, 16, 18)],
            [(7, 7000), (16, 7000)],
        ),
    ],
)
def test_a_replan_after_the_morning_s_visit_brings_the_evening_s(first, since, expected):
    fleet = [replace(TRUCK, compartments=(4000 if EVENING in first else 10_000,))]
    published = solve(day_of(*first, vehicles=fleet)).routes
    plan = solve(day_of(*since, vehicles=fleet, replan=Replan(published, at(7))))
    assert (visits(plan), plan.unserved) == (expected, ())


def test_a_row_means_the_visit_that_its_trip_can_make():
    late = replace(TRUCK, vehicle_id="L", shift_start=time(14))
    day = day_of(MORNING, EVENING, vehicles=[TRUCK, late])
    rows = [Lock("L", "S10", trip_number=1), Lock("T", "S10", trip_number=1)]
    both = fr.evaluate(day, rows)
    assert ([r.stops[0].unloads_at for r in both.routes], both.violations) == ([at(16), at(7)], ())
    (rule,) = fr.evaluate(day, rows[:1]).violations
    assert (rule.rule, rule.station_id, rule.excess) == ("not_delivered", "S10", 4000)
    locked = replace(day, locks=rows[:1])
    plan = solve(locked)
    assert {r.vehicle_id: r.stops[0].unloads_at for r in plan.routes} == {"L": at(16), "T": at(7)}
    assert not list(dispatch_warnings(replace(locked, replan=Replan(plan.routes, at(10)))))


def test_rows_that_could_mean_either_visit_deliver_the_most():
    day = day_of(line("M", 15_000, 7, 9), line("E", 15_000, 16, 18))
    rows = [Lock("T", "S10", trip_number=number, litres=10_000) for number in (1, 2)]
    assert [rule.excess for rule in fr.evaluate(day, rows).violations] == [5000, 5000]


def test_a_lock_to_a_vehicle_holds_for_every_visit():
    dear = replace(TRUCK, vehicle_id="X", fixed_cost=500)
    plan = solve(day_of(MORNING, EVENING, vehicles=[TRUCK, dear], locks=[Lock("X", "S10")]))
    assert ({route.vehicle_id for route in plan.routes}, len(visits(plan))) == ({"X"}, 2)


@pytest.mark.parametrize("seed", seeds(60))
def test_small_days_have_the_fewest_visits_and_then_the_least_cost(seed):
    for number in count(1000 * seed):
        day = with_second_visits([mixed_day, network_day][seed % 2](number), seed)
        if len(day.stations) > 3 or len(day.orders) > 6:
            continue
        ways = [fewest_groups(day, station.station_id) for station in day.stations]
        if all(len(own) == 1 for own in ways):
            groups = [group for (own,) in ways for group in own]
            if optimum := best_score(with_a_station_each(day, groups)):
                break
    plan = solve(day)
    assert len(visits(plan)) == len(groups)
    if day.effective_objective == "total_cost":
        assert plan.total_cost == pytest.approx(optimum.cost)
    else:
        assert plan.distance_km == pytest.approx(optimum.distance_km)


@pytest.mark.parametrize("seed", seeds(40))
def test_every_line_s_litres_are_delivered_or_unserved_under_its_own_id(seed):
    day = with_second_visits(split_day(seed), seed)
    plan = solve(day, allow_partial=True)
    litres = delivered(day, plan)
    for row in plan.unserved:
        litres[row.order_id] += row.litres
    assert all(o.litres <= litres.pop(o.order_id) <= o.litres + o.spare_litres for o in day.orders)
    assert not litres
