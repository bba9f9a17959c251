"""The paper's whole problem as one model (Eq. 1-9): a reference for days of a few stations.

The paper takes each truck's room for each product, Q_kp, as given. Here Eq. 11-19 choose it
together with the routes, in place of Eq. 6 and 7.
"""

from typing import NamedTuple

from pulp import LpAffineExpression, lpSum

from models.errors import InputRefused
from models.plan import PhaseStatus
from models.rules.duty import Duty
from models.rules.in_force import rules_beyond
from models.rules.problem import TOLERANCE, Problem
from models.solvers.budget import Budget
from models.solvers.fja.loading_model import LoadingModel, trucks_for
from models.solvers.fja.method import FJA_RULES
from models.solvers.fja.tour_evaluator import TourEvaluator
from models.solvers.fja.tours import TourModel


class FullSolution(NamedTuple):
    status: PhaseStatus
    duties: tuple[Duty, ...] | None = None


def solve_full_model(problem: Problem, budget: Budget) -> FullSolution:
    """The least total cost, or the cheapest fleet and then the least distance (Eq. 1)."""
    if columns := [rule for rule in rules_beyond(FJA_RULES, problem) if rule != "max_km"]:
        raise InputRefused(f"The paper's full model cannot honour {', '.join(columns)}.")
    evaluator, visits = TourEvaluator(problem), range(len(problem.visits))
    loading = LoadingModel(evaluator, visits, trucks_for(evaluator.idle_trucks([]), len(visits)))
    loading.order_identical_trucks()
    tours = [_tour_of(loading, k) for k in range(len(loading.trucks))]

    solution = FullSolution("optimal")
    for objective in _objectives(loading, tours):
        result = loading.minimise(objective, budget)
        if result.objective is None:
            return solution._replace(status="time_limit" if solution.duties else result.status)
        orders = zip(loading.trucks, map(TourModel.order, tours), strict=True)
        duties = tuple(problem.duty(kind, order) for kind, order in orders if order)
        solution = FullSolution(result.status, duties)
        if result.status != "optimal":
            break
        loading.lp += objective <= result.objective + TOLERANCE
    return solution


def _tour_of(loading: LoadingModel, k: int) -> TourModel:
    """Truck k's route through the stations it serves (Eq. 2-5), within its max_km (Eq. 8)."""
    problem, kind = loading.evaluator.problem, loading.trucks[k]
    depot = problem.home_nodes[kind]
    tour = TourModel(loading.lp, str(k), depot, list(loading.serves[k]))
    tour.enter_and_leave({depot: loading.used[k], **loading.serves[k]})
    tour.forbid_subtours()
    if (max_km := problem.kinds[kind].max_km) is not None:
        loading.lp += tour.distance(problem.km) <= max_km
    return tour


def _objectives(loading: LoadingModel, tours: list[TourModel]) -> list[LpAffineExpression]:
    """What to minimise, most important first."""
    evaluator = loading.evaluator
    km = [tour.distance(evaluator.problem.km) for tour in tours]
    if evaluator.problem.day.effective_objective == "fleet_then_distance":
        return [loading.truck_cost(), lpSum(km)]
    driving = lpSum(evaluator.rates[kind].per_km * km[k] for k, kind in enumerate(loading.trucks))
    return [loading.truck_cost() + driving]
