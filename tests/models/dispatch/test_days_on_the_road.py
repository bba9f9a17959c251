"""Seeded days with every rule, replanned with delays and records."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from models.actuals import Delivery, Loading
from models.day import Replan
from models.dispatch.hand_made import assess
from models.dispatch.on_the_road.road_warnings import road_warnings
from models.dispatch.on_the_road.under_way import as_it_stands
from models.dispatch.reconciling.matching import match
from models.rules.lifted import as_loaded
from tests.models.dispatch.days_by_hand import (
    FIRST_BUYING_SEED,
    FIRST_SEED_WITH_BAYS,
    planned_day,
    solve,
)
from tests.models.dispatch.rows import stops_of
from tests.seeds import seeds

SEEDS = [*seeds(64), *(FIRST_BUYING_SEED + seed for seed in seeds(16))]
SEEDS += [FIRST_SEED_WITH_BAYS + seed for seed in seeds(24)]


def any_moment(rng, routes):
    route = rng.choice(routes)
    start = route.starts_at - timedelta(minutes=20)
    return (start + rng.random() * (route.returns_at - start)).replace(second=0, microsecond=0)


def records_of(day, routes, real=lambda truck, moment: moment, share=lambda: 1):
    """Rows for these trips, with the `real` times, and a `share` of each stop's litres."""
    deliveries, loadings = [], []
    for route in routes:
        truck, on = route.truck, day.delivery_date
        loads, departs = real(truck, route.loads_at), real(truck, route.departs_at)
        for product, litres in route.litres_by_product.items():
            row = Loading(on, route.depot_id, product, litres, *truck, route.route_id)
            loadings.append(replace(row, loaded_at=loads, left_at=departs))
        for stop in route.stops:
            times = [real(truck, t) for t in (stop.arrives_at, stop.unloads_at, stop.leaves_at)]
            part = share()
            deliveries += [
                Delivery(on, stop.station_id, product, int(part * litres), *truck, None, *times)
                for product, litres in stop.litres_by_product.items()
            ]
    return deliveries, loadings


def standing(day, replan, records):
    known = ([row for row in rows if row.at <= replan.at] for rows in records)
    actuals = match(day.delivery_date, replan.published, *known, left_aboard=replan.left_aboard)
    return as_it_stands(replace(day, replan=replan), actuals)


def litres_aboard(routes, left_aboard=()):
    loads = ((r.route_id, load) for r in as_loaded(routes, left_aboard) for load in r.loads)
    return +Counter({(route_id, load.compartment_number): load.litres for route_id, load in loads})


@pytest.mark.parametrize("seed", SEEDS)
def test_no_delay_and_records_that_equal_the_plan_change_nothing(seed):
    day, plan = planned_day(seed)
    at, late = any_moment(Random(seed), plan.routes), {route.truck: 0 for route in plan.routes}
    for replan in (Replan(plan.routes, at), Replan(plan.routes, at, late=late)):
        for records in (records_of(day, plan.routes), ((), ())):
            found = standing(day, replan, records).replan
            assert (found.published, found.left_aboard, found.delays) == (plan.routes, (), ())


@pytest.mark.parametrize("seed", SEEDS)
def test_a_delay_is_verified_and_holds_through_the_next_replan(seed):
    day, morning = planned_day(seed)
    rng = Random(seed)
    at, truck = any_moment(rng, morning.routes), rng.choice(morning.routes).truck
    late = {truck: rng.choice([5, 25, 90, 300])}
    first = standing(day, Replan(morning.routes, at, (), 20, late=late), ((), ()))
    plan = solve(first, allow_partial=True)
    begun = [route for route in plan.routes if route.starts_at <= at]
    for again in ({}, late):
        replan = Replan(plan.routes, at, (), 20, late=again, delays=first.replan.delays)
        second = replace(day, replan=replan)
        assert as_it_stands(second).replan.published == plan.routes
        assert as_it_stands(second).replan.delays == first.replan.delays
    assert {r.route_id: r.stops for r in begun}.items() <= {
        r.route_id: r.stops for r in solve(second, allow_partial=True).routes
    }.items()
    found = assess(second, stops_of(plan.routes))
    assert found.routes == plan.routes
    assert {v.rule for v in found.violations} <= {"not_delivered"}


@pytest.mark.parametrize("seed", SEEDS)
def test_no_litre_is_lost_or_doubled_whatever_happens_on_the_road(seed):
    """The checker, which `solve` calls, holds each station's litres to its order."""
    day, plan = planned_day(seed)
    rng, delays, without = Random(seed), (), []
    starts = {route.truck: route.starts_at for route in reversed(plan.routes)}
    paces = {truck: rng.choice([0.8, 1, 1.1, 1.6]) for truck in starts}

    def real(truck, moment):
        moment = starts[truck] + paces[truck] * (moment - starts[truck])
        return moment.replace(second=0, microsecond=0) if rng.random() < 0.85 else None

    records = records_of(day, plan.routes, real, lambda: rng.choice([1, 1, 1, 0.5, 0]))
    records = [[row for row in rows if row.at and rng.random() < 0.9] for rows in records]
    for at in sorted(any_moment(rng, plan.routes) for _ in range(2)):
        trucks = [route.truck for route in plan.routes]
        late = {t: rng.choice([10, 120]) for t in trucks if t not in without and rng.random() < 0.2}
        without = [*without, *(truck for truck in trucks[:1] if rng.random() < 0.2)]
        before = litres_aboard(plan.routes, plan.left_aboard)
        replan = Replan(plan.routes, at, without, 20, plan.left_aboard, late, delays)
        today = standing(day, replan, records)
        plan, delays = solve(today, allow_partial=True), today.replan.delays
        warnings = " ".join(road_warnings(today))
        short = (s for route in plan.routes for s in route.stops if s.short_litres)
        assert all(f"at {stop.station_id}, with" in warnings for stop in short)
        if not without:
            replan = Replan(plan.routes, at, (), 20, plan.left_aboard, delays=delays)
            again = standing(day, replan, records).replan
            assert (again.published, again.left_aboard) == (plan.routes, plan.left_aboard)
        loaded = {r.route_id for r in today.replan.published if r.loads_at <= at}
        after = litres_aboard(plan.routes, plan.left_aboard)
        assert {key: n for key, n in after.items() if key[0] in loaded} == {
            key: n for key, n in before.items() if key[0] in loaded
        }
