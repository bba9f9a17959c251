"""The paper's method from end to end: five phases, each a step and a row of `phases`."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from models.budget import Budget
from models.errors import InputRefused
from models.fja.haulage import duties_of
from models.fja.phases import Phases, Report
from models.fja.rules import rules_beyond_fja
from models.plan import Phase
from models.problem import Duty, Problem
from models.steps import Steps

__all__ = ["FjaResult", "plan_by_fja", "rules_beyond_fja"]


@dataclass(frozen=True)
class FjaResult:
    """`duties` is None if no plan was found in time.

    `fleet_cost_bound` is proven for the fixed and trip costs of any plan that serves every visit.
    """

    duties: tuple[Duty, ...] | None
    phases: tuple[Phase, ...] = ()
    fleet_cost_bound: float | None = None


def plan_by_fja(problem: Problem, budget: Budget, steps: Steps) -> FjaResult:
    """Serve every visit. Raises NoPlanExists only when that is proven impossible."""
    if columns := rules_beyond_fja(problem):
        raise InputRefused(
            f"--method fja cannot honour {', '.join(columns)}. "
            "Plan with --method best, or leave those columns blank."
        )
    if not problem.visits:
        return FjaResult((), fleet_cost_bound=0)
    phases = Phases(problem, budget)
    in_order = {
        "fleet_selection": phases.fleet_selection,
        "seed_clustering": phases.seed_clustering,
        "insertion_costs": phases.insertion_costs,
        "assignment": phases.assignment,
        "tours": phases.tours,
    }
    rows = []
    for name, work in in_order.items():
        rows.append(steps.run(name, partial(_recorded, name, work, phases)))
        if not phases.best:
            return FjaResult(None, tuple(rows))
    return FjaResult(duties_of(phases.best), tuple(rows), phases.fleet_cost_bound)


def _recorded(name: str, work: Callable[[], Report], phases: Phases) -> Phase:
    started = time.monotonic()
    status, objective_value, detail = work()
    duties = duties_of(phases.best)
    total_cost = phases.problem.total_cost(duties) if duties else None
    distance_km = phases.problem.distance_km(duties) if duties else None
    seconds = time.monotonic() - started
    return Phase(name, status, objective_value, seconds, total_cost, distance_km, detail)
