from dataclasses import replace
from operator import le

import pytest

from models.errors import NoPlanExists
from models.options import SolveOptions
from models.solve import solve_day
from models.validation import validate_day
from models.verify.plan import verify_plan
from tests.brute_force import (
    best_score,
    cheapest_duties,
    lifted_litres,
    loaded_at,
    score_of,
    shifts_of,
    trucks_of,
)
from tests.random_days import (
    buying_day,
    driver_day,
    flexible_day,
    holiday_day,
    mixed_day,
    network_day,
    plain_day,
    with_any_shifts,
)
from tests.seeds import seeds

DAYS = {
    plain_day: 120,
    mixed_day: 200,
    network_day: 150,
    driver_day: 80,
    flexible_day: 120,
    buying_day: 120,
    holiday_day: 60,
}


def solve(day, allow_partial=False):
    options = SolveOptions(iterations=200, cores=1, allow_partial=allow_partial)
    return solve_day(day, options)


def assert_optimal(day, plan, optimum):
    verify_plan(day, plan)
    score = score_of(day, plan)
    assert score.unserved_litres_by_priority == optimum.unserved_litres_by_priority
    assert score.cost == pytest.approx(optimum.cost)
    if day.effective_objective == "fleet_then_distance":
        assert score.distance_km == pytest.approx(optimum.distance_km)
    # A premium on top-ups makes the plan dearer than the same trips with the least litres.
    top_ups = [phase.detail for phase in plan.phases if phase.phase == "filling"]
    assert plan.is_optimal != any("premium" in detail for detail in top_ups)
    assert (plan.lower_bound or 0) <= plan.total_cost


def assert_reasons_are_true(day, plan):
    """An order that a truck could serve alone waits only for shifts in use, or for litres."""
    worked = {(*route.truck, route.shift_number) for route in plan.routes}
    shifts = {
        (vehicle.vehicle_id, number, shift_number): shift
        for vehicle, number in trucks_of(day)
        for shift_number, shift in enumerate(shifts_of(day, vehicle, number), 1)
    }
    duties = {shift: cheapest_duties(day, shift) for shift in set(shifts.values())}
    lifted = lifted_litres(day, loaded_at(plan))
    left = [each.litres - litres for each, litres in zip(day.allocations, lifted, strict=True)]
    for row in plan.missed:
        alone = [
            (s, litres) for s in duties for own, litres in duties[s] if own == {row.station_id}
        ]
        able = [shift for shift, litres in alone if all(map(le, litres, left))]
        assert able or not alone or row.reason == "supply"
        assert (row.reason == "fleet_exhausted") == (bool(able) or not day.fleet)
        assert {name for name, shift in shifts.items() if shift in able} <= worked


@pytest.mark.parametrize(
    ("make_day", "seed"),
    [(make_day, seed) for make_day, count in DAYS.items() for seed in seeds(count)],
)
def test_the_plan_is_the_proven_optimum(make_day, seed):
    day = with_any_shifts(make_day(seed), seed)
    validate_day(day)
    if optimum := best_score(day):
        assert_optimal(day, solve(day), optimum)
        return
    with pytest.raises(NoPlanExists):
        solve(day)
    plan = solve(day, allow_partial=True)
    assert_optimal(day, plan, best_score(day, allow_partial=True))
    assert_reasons_are_true(day, plan)


@pytest.mark.parametrize("make_day", [mixed_day, network_day])
@pytest.mark.parametrize("seed", seeds(50))
def test_no_truck_that_could_take_part_of_a_large_order_is_idle(make_day, seed):
    day = with_any_shifts(make_day(seed), seed)
    large = replace(day.orders[0], litres=30_001)
    day = replace(day, orders=[large, *day.orders[1:]], split_large_orders=True)
    plan = solve(day, allow_partial=True)
    verify_plan(day, plan)
    lines = [line for line in day.orders if line.station_id == large.station_id]
    litre_days = {
        product: replace(day, orders=[replace(line, product=product, litres=1) for line in lines])
        for product in {line.product for line in lines}
    }
    is_possible = all(best_score(litre_day) for litre_day in litre_days.values())
    for row in (row for row in plan.unserved if row.station_id == large.station_id):
        if is_possible or not day.fleet:
            assert_reasons_are_true(litre_days[row.product], replace(plan, unserved=(row,)))
        elif row.reason == "fleet_exhausted":
            # The lines cannot all come together, so one of this product has a visit of its own.
            own = (replace(line, litres=1) for line in lines if line.product == row.product)
            alone = next(filter(best_score, (replace(day, orders=[line]) for line in own)), None)
            assert alone
            assert_reasons_are_true(alone, replace(plan, unserved=(row,)))
