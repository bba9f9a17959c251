"""From a day to its plan, by either method."""

import math
import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from models.day import Day
from models.dispatch.locks import locked_problem
from models.dispatch.replanning import rest_of, with_begun_trips
from models.errors import NoPlanExists, NoPlanFound
from models.options import SolveOptions
from models.plan import Phase, Plan, Unserved
from models.rules.assembly import routes_of, unserved_of
from models.rules.in_force import rules_beyond
from models.rules.infeasibility.checks import causes_of_refusal, infeasible_visits
from models.rules.infeasibility.reasons import Infeasibility
from models.rules.problem import Problem
from models.solvers.best import plan_by_search
from models.solvers.budget import Budget
from models.solvers.compilation import compile_kernels
from models.solvers.filling.duties import has_ranges
from models.solvers.filling.phase import filling
from models.solvers.fja.method import FJA_RULES, FjaSolution, plan_by_fja
from models.solvers.result import SolverResult
from models.solvers.splitting.large_visits import split_large_visits
from models.steps import task
from models.verify.plan import verify_plan

SPLITTING_SHARE = 0.1
# Under `best`, the paper's method only supplies a start.
FJA_SHARE = 0.04
# Once it is proven that some order must wait, a short search is enough to name one.
HOPELESS_SHARE = 0.1
# Kept back from the solvers for the load plans and timetables.
ASSEMBLY_SECONDS_PER_VISIT = 0.0002
FILLING_SECONDS_PER_VISIT = 0.002
# On a day with ranges, the rest is for choosing among plans of equal cost.
ROUTING_SHARE = 0.95

_MAY_YIELD_TO_ANOTHER_CUT = ("fleet_exhausted", "too_far", "time_window")
_NONE_FOUND = "No plan that serves every order was found in time, though one may exist."
_PLAN_THE_REST = "--allow-partial plans the other orders and lists these as unserved."


def prepare_solver(options: SolveOptions) -> None:
    """Do the one-off work that the time limit does not pay for."""
    if options.method == "best":
        compile_kernels()


def solve(day: Day, options: SolveOptions) -> Plan:
    """Each of the solver's phases is a task. Only a plan that passes verification is returned."""
    return verify(day, solve_day(day, options))


@task()
def verify(day: Day, plan: Plan) -> Plan:
    verify_plan(day, plan)
    return plan


def solve_day(day: Day, options: SolveOptions) -> Plan:
    prepare_solver(options)
    started = time.monotonic()
    whole = locked_problem(rest_of(day))
    budget = _budget(options, whole)
    problem = split_large_visits(whole, budget.share(SPLITTING_SHARE))
    # Only a few cuts are tried, so what holds for them need not hold for the day.
    can_prove = problem is whole
    infeasible = infeasible_visits(problem)
    if (causes := causes_of_refusal(problem, infeasible)) and not options.allow_partial:
        raise _refusal_for(causes, can_prove)

    result = _solve_without(problem, infeasible, options, budget, can_prove)
    plan = Plan(
        method=options.method,
        objective=day.effective_objective,
        routes=routes_of(result.problem, result.duties),
        unserved=unserved_of(result.problem, result.duties, infeasible),
        phases=result.phases,
        is_optimal=can_prove and result.is_optimal and not _has_open_product(day),
    )
    if plan.missed and not options.allow_partial:
        raise shortage(plan.missed, is_proven=can_prove and result.is_short_for_certain)
    # With optional orders the solvers bound the cost and the skip costs together.
    has_bound = can_prove and not problem.skip_costs.any()
    lower_bound = result.cost_bound if has_bound else None
    if lower_bound is not None and math.isclose(lower_bound, plan.total_cost):
        lower_bound = plan.total_cost
    plan = with_begun_trips(day, replace(plan, lower_bound=lower_bound))
    return replace(plan, solve_seconds=time.monotonic() - started)


def _has_open_product(day: Day) -> bool:
    """Whether a station that needs nothing has several products, of which only one is tried."""
    needing = {line.station_id for line in day.orders if line.litres}
    others = {(o.station_id, o.product) for o in day.orders if o.station_id not in needing}
    return len(others) > len(dict(others))


def _budget(options: SolveOptions, problem: Problem) -> Budget:
    if options.iterations is not None:
        return Budget(iterations=options.iterations)
    with_ranges = {line.station_id for line in problem.day.orders if line.spare_litres}
    kept_back = ASSEMBLY_SECONDS_PER_VISIT * len(problem.visits)
    kept_back += min(FILLING_SECONDS_PER_VISIT * len(with_ranges), options.time_limit_seconds / 2)
    return Budget.of_seconds(options.time_limit_seconds - kept_back)


def _solve_without(
    problem: Problem,
    infeasible: Mapping[int, Infeasibility],
    options: SolveOptions,
    budget: Budget,
    can_prove: bool,
) -> SolverResult:
    """Solve for the visits that are not infeasible. The result's problem has those too."""
    kept = [index for index in range(len(problem.visits)) if index not in infeasible]
    if not kept:
        return SolverResult(problem, (), (), cost_bound=0, is_optimal=True)
    visits = tuple(problem.visits[index] for index in kept)
    servable = Problem(problem.day, visits) if infeasible else problem
    routing = budget.share(ROUTING_SHARE) if has_ranges(problem.day) else budget
    if options.method == "fja":
        result = _by_fja(servable, routing, can_prove)
    else:
        result = _by_best(servable, options, routing)
    if has_ranges(problem.day):
        result = filling(result, budget)
    if not infeasible:
        return result
    solved = dict(zip(kept, result.problem.visits, strict=False))
    given = (solved.get(index, visit) for index, visit in enumerate(problem.visits))
    whole = Problem(problem.day, (*given, *result.problem.visits[len(kept) :]))
    return result._replace(problem=whole, duties=whole.renumbered(result.duties, result.problem))


def _by_fja(problem: Problem, budget: Budget, can_prove: bool) -> SolverResult:
    remedy = "--method best with --allow-partial plans all that the fleet can carry."
    try:
        solution = plan_by_fja(problem, budget)
    except NoPlanExists as refusal:
        if can_prove:
            raise NoPlanExists(*refusal.messages, remedy) from None
        solution = FjaSolution(None)
    if solution.duties is None:
        raise NoPlanFound(_NONE_FOUND, f"Raise --time-limit, or add a truck. {remedy}")
    return SolverResult(problem, solution.duties, solution.phases, solution.fleet_cost_bound)


def _by_best(problem: Problem, options: SolveOptions, budget: Budget) -> SolverResult:
    started = time.monotonic()
    is_short = False
    if columns := rules_beyond(FJA_RULES, problem):
        start = _no_start(
            Phase("fja", "skipped", None, 0, detail=f"cannot honour {', '.join(columns)}")
        )
    else:
        try:
            start = plan_by_fja(problem, budget.share(FJA_SHARE))
        except NoPlanExists:
            is_short = True
            start = _no_start(
                Phase("fleet_selection", "infeasible", None, time.monotonic() - started)
            )
    if is_short and not options.allow_partial:
        options, budget = replace(options, allow_partial=True), budget.share(HOPELESS_SHARE)
    result = plan_by_search(problem, start, options, budget)
    # The fleet's bound is for plans that serve everything.
    fleet_bound = None if result.problem.left_out(result.duties) else start.fleet_cost_bound
    bounds = [bound for bound in (result.cost_bound, fleet_bound) if bound is not None]
    return result._replace(
        cost_bound=max(bounds, default=None),
        is_short_for_certain=is_short or result.is_short_for_certain,
    )


def _no_start(phase: Phase) -> FjaSolution:
    return FjaSolution(None, (phase,))


def _refusal_for(
    infeasible: Collection[Infeasibility], can_prove: bool
) -> NoPlanExists | NoPlanFound:
    lines = dict.fromkeys(map(str, infeasible))
    if not can_prove and all(o.reason in _MAY_YIELD_TO_ANOTHER_CUT for o in infeasible):
        return NoPlanFound(_NONE_FOUND, *lines, _PLAN_THE_REST)
    return NoPlanExists("No plan exists that serves every order.", *lines, _PLAN_THE_REST)


def shortage(unserved: Sequence[Unserved], is_proven: bool) -> NoPlanExists | NoPlanFound:
    lines = dict.fromkeys(str(Infeasibility(line.reason, line.detail)) for line in unserved)
    fullest = "The fullest plan found leaves these out."
    if is_proven:
        return NoPlanExists(
            f"No plan exists that serves every order. {fullest}", *lines, _PLAN_THE_REST
        )
    remedy = f"Raise --time-limit to look further. {_PLAN_THE_REST}"
    return NoPlanFound(f"{_NONE_FOUND} {fullest}", *lines, remedy)
