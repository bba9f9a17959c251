"""Verification of what each load costs at its terminal, and of the allocations."""

from collections.abc import Iterator
from typing import NamedTuple

from models.day import Day
from models.plan import Plan
from models.route import Route
from models.verify.dispatch import left_already


class _Lift(NamedTuple):
    depot_id: str
    product: str | None
    litres: int
    is_new: bool


def load_costs(day: Day, route: Route) -> tuple[float | None, float | None]:
    """The trip's product cost and its premium. Neither exists on a day without prices."""
    if not day.prices:
        return None, None
    cost = least_cost = 0.0
    own = day.prices.get(route.depot_id, {})
    for load in route.loads:
        if load.product and load.product in own:
            offers = (
                prices[load.product] for prices in day.prices.values() if load.product in prices
            )
            cost += load.litres * own[load.product]
            least_cost += load.litres * min(offers)
    return cost, cost - least_cost


def allocation_faults(day: Day, plan: Plan) -> Iterator[str]:
    """Trips that had left may exceed one that has since been cut. Then no other may add to it."""
    kept = left_already(day)
    lifts = [
        _Lift(route.depot_id, load.product, load.litres, is_new=route.route_id not in kept)
        for route in plan.routes
        for load in route.loads
    ]
    lifts += (_Lift(row.depot_id, row.product, row.litres, False) for row in plan.left_aboard)
    off_plan = day.replan.off_plan_litres if day.replan else {}
    lifts += (_Lift(*where, litres, False) for where, litres in off_plan.items())
    for allocation in day.allocations:
        there = (lift for lift in lifts if lift.litres and lift.depot_id == allocation.depot_id)
        counted = [lift for lift in there if allocation.product in (None, lift.product)]
        litres = sum(lift.litres for lift in counted)
        if litres > allocation.litres and any(lift.is_new for lift in counted):
            yield (
                f"The plan lifts {litres} litres of {allocation.product or 'all products'} at "
                f"{allocation.depot_id}, but the allocation is {allocation.litres}."
            )
