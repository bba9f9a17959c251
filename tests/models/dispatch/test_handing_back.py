"""A plan that is evaluated, locked or replanned as it stands is still that plan."""

from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

import fuelroute as fr
from models.day import Replan
from models.dispatch.hand_made import assess
from models.dispatch.replanning import beside_published
from tests.models.dispatch.days_by_hand import (
    FIRST_BUYING_SEED,
    FIRST_SEED_WITH_BAYS,
    FIRST_SEED_WITH_SECOND_VISITS,
    litres_of,
    planned_day,
    solve,
    trips_of,
)
from tests.models.dispatch.rows import stops_of
from tests.seeds import seeds

SEEDS = [*seeds(96), *(FIRST_BUYING_SEED + seed for seed in seeds(32))]
SEEDS += [FIRST_SEED_WITH_BAYS + seed for seed in seeds(24)]
SEEDS += [FIRST_SEED_WITH_SECOND_VISITS + seed for seed in seeds(24)]
NEVER_WORTH_IT = 1e6


def any_moment(rng, plan):
    route = rng.choice(plan.routes)
    moments = (route.starts_at - timedelta(minutes=7), route.departs_at, route.returns_at)
    return rng.choice(moments).replace(second=0)


def some_trips(rng, plan):
    return rng.sample(plan.routes, rng.randint(1, len(plan.routes)))


def freight(plan):
    return plan.total_cost - (plan.price_premium or 0)


def shortfall(plan):
    return sum(line.litres for line in plan.missed)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plan_s_rows_alone_give_its_own_cost_and_litres(seed):
    day, plan = planned_day(seed)
    found = fr.evaluate(day, stops_of(plan.routes))
    assert (trips_of(found), litres_of(found)) == (trips_of(plan), litres_of(plan))
    assert freight(found) == pytest.approx(freight(plan))
    # A row gives no products, so only the same ones need have the same premium.
    if [r.litres_by_product for r in found.routes] == [r.litres_by_product for r in plan.routes]:
        assert found.total_cost == pytest.approx(plan.total_cost)
    assert {v.rule for v in found.violations} <= {"not_delivered"}
    assert sum(v.excess for v in found.violations) <= shortfall(plan)


@pytest.mark.parametrize("seed", SEEDS)
def test_beside_the_published_plan_they_give_its_very_routes(seed):
    day, plan = planned_day(seed)
    found = assess(beside_published(day, plan.routes), stops_of(plan.routes))
    assert found.routes == plan.routes
    assert {v.rule for v in found.violations} <= {"not_delivered"}
    assert sum(v.excess for v in found.violations) == shortfall(plan)


@pytest.mark.parametrize("seed", SEEDS)
def test_any_of_its_trips_can_be_locked(seed):
    day, plan = planned_day(seed)
    locked = replace(plan, routes=some_trips(Random(seed), plan))
    day = beside_published(replace(day, locks=stops_of(locked.routes)), plan.routes)
    again = solve(day, allow_partial=bool(plan.missed))
    assert trips_of(locked).items() <= trips_of(again).items()
    assert litres_of(locked).items() <= litres_of(again).items()


@pytest.mark.parametrize("seed", SEEDS)
def test_any_of_its_trips_can_be_locked_without_the_plan_at_hand(seed):
    """Only the plan says how a large order was cut, so there the earlier trips are locked too."""
    day, plan = planned_day(seed)
    routes = some_trips(Random(seed), plan)
    if day.split_large_orders:
        last = {r.truck: r.trip_number for r in sorted(routes, key=lambda r: r.trip_number)}
        routes = [route for route in plan.routes if route.trip_number <= last.get(route.truck, 0)]
    locked = replace(plan, routes=routes)
    again = solve(replace(day, locks=stops_of(locked.routes)), allow_partial=True)
    assert trips_of(locked).items() <= trips_of(again).items()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_replan_with_nothing_changed_changes_nothing(seed):
    day, plan = planned_day(seed)
    rng = Random(seed)
    locks = stops_of(some_trips(rng, plan)) if rng.random() < 0.4 else ()
    replan = Replan(plan.routes, any_moment(rng, plan), min_saving_per_move=NEVER_WORTH_IT)
    again = solve(replace(day, locks=locks, replan=replan), allow_partial=bool(plan.missed))
    # The first search may have left out what this one finds room for, or a smaller fleet.
    is_fuller = plan.missed and again.missed != plan.missed and shortfall(again) < shortfall(plan)
    if not is_fuller:
        assert again.routes == plan.routes
        assert shortfall(again) == shortfall(plan)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_replan_after_a_breakdown_evaluates_to_itself_in_that_state(seed):
    day, morning = planned_day(seed)
    rng = Random(seed)
    at, without = any_moment(rng, morning), [rng.choice(morning.routes).truck]
    plan = solve(replace(day, replan=Replan(morning.routes, at, without, 20)), allow_partial=True)
    found = assess(replace(day, replan=Replan(plan.routes, at, without)), stops_of(plan.routes))
    assert found.routes == plan.routes
    assert {v.rule for v in found.violations} <= {"not_delivered"}
