"""Seeded small days with every rule, their plans, and those plans as rows made by hand."""

from dataclasses import replace
from functools import cache
from random import Random

import fuelroute as fr
from tests.random_days import (
    driver_day,
    flexible_day,
    mixed_day,
    network_day,
    split_day,
    with_any_margin,
    with_buying,
    with_few_bays,
    with_second_visits,
    with_shifts,
)

# Days from the first seed on have prices or allocations, and from the second few loading bays too.
FIRST_BUYING_SEED, FIRST_SEED_WITH_BAYS = 1000, 3000
# In each thousand, the days from this seed on have stations that are visited again.
FIRST_SEED_WITH_SECOND_VISITS = 500


def solve(day, **options):
    return fr.solve(day, **{"iterations": 300, "cores": 1} | options)


def _longer_driver_day(seed):
    return driver_day(seed, sizes=(3, 5, 7))


def _with_busy_shifts(rng, day):
    """With so few trucks and trips that one shift is seldom enough."""
    few = [replace(v, count=1, max_trips=rng.choice([1, 1, 2])) for v in day.vehicles]
    day = replace(day, vehicles=few[: rng.choice([1, 1, 2])])
    rosters = (with_shifts(day, rng.randrange(10**6)) for _ in range(4))
    return max(rosters, key=lambda each: len(each.shifts_of(few[0], 1)))


@cache
def planned_day(seed):
    """The first day from this seed on that has a trip, so that no test passes on an empty plan.

    Two days in five have shifts.
    """
    rng = Random(f"by hand {seed}")
    kinds = (mixed_day, network_day, _longer_driver_day, flexible_day, split_day, split_day)
    while True:
        day = kinds[seed % len(kinds)](rng.randrange(10**6))
        if rng.random() < 0.25:
            large = replace(day.orders[0], litres=17_001, max_litres=rng.choice([None, 24_000]))
            day = replace(day, orders=[large, *day.orders[1:]], split_large_orders=True)
        if seed % 1000 >= FIRST_SEED_WITH_SECOND_VISITS:
            day = with_second_visits(day, seed)
        day = with_any_margin(day, seed)
        day = with_buying(rng, day) if seed >= FIRST_BUYING_SEED else day
        day = with_few_bays(rng, day) if seed >= FIRST_SEED_WITH_BAYS else day
        day = _with_busy_shifts(rng, day) if seed % 5 < 2 else day
        if (plan := solve(day, allow_partial=True)).routes:
            return day, plan


def litres_of(plan):
    return {(r.route_id, at): stop.litres for r in plan.routes for at, stop in enumerate(r.stops)}


def trips_of(plan):
    return {route.route_id: [stop.station_id for stop in route.stops] for route in plan.routes}
