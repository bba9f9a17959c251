"""Verification of a whole plan, and of what it claims about itself."""

from collections.abc import Iterator

from models.day import Day
from models.errors import PlanRejected
from models.plan import Plan
from models.verify.bays import bay_faults
from models.verify.buying import allocation_faults
from models.verify.dispatch import lock_faults, replan_faults
from models.verify.litres import order_faults
from models.verify.routes import ROUNDING, RouteChecker
from models.verify.under_way import under_way_faults
from models.verify.windows import window_faults

# A solver's proof leaves a gap of up to this share of the cost.
PROOF_GAP = 1e-4


def verify_plan(day: Day, plan: Plan) -> None:
    """Raises PlanRejected with every fault of the plan, if it has any."""
    faults = [
        *RouteChecker(day).faults(plan.routes),
        *bay_faults(day, plan.routes),
        *order_faults(day, plan),
        *window_faults(day, plan),
        *lock_faults(day, plan),
        *replan_faults(day, plan),
        *allocation_faults(day, plan),
        *under_way_faults(day),
        *_claims(day, plan),
    ]
    if faults:
        raise PlanRejected(
            f"The plan for {day.delivery_date} breaks the rules below and must not be used. "
            "This is a bug in fuelroute: please report it, and try another `seed` meanwhile.",
            *faults,
        )


def _claims(day: Day, plan: Plan) -> Iterator[str]:
    if plan.objective != day.effective_objective:
        yield f"The plan's objective is {plan.objective}, not {day.effective_objective}."
    if plan.lower_bound is None:
        return
    cost = plan.total_cost
    if not plan.lower_bound <= cost + ROUNDING + 1e-9 * cost:
        yield f"The lower bound {plan.lower_bound} exceeds the plan's cost {cost}."
    proves_cost = plan.is_optimal and plan.objective == "total_cost" and not plan.missed
    if proves_cost and plan.lower_bound < cost - ROUNDING - PROOF_GAP * cost:
        yield f"The plan is called optimal, but costs {cost} against a bound of {plan.lower_bound}."
