"""The method `best`: improve a start by search and recombination, and prove it if we can."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from models.errors import InputRefused
from models.options import SolveOptions
from models.plan import PhaseStatus
from models.rules.duty import Duty
from models.rules.in_force import why_not
from models.rules.problem import Problem, Visit
from models.rules.score import total_cost
from models.solvers.bays.phase import needs_the_time
from models.solvers.bound.generation import BOUND_RULES, ColumnGeneration
from models.solvers.budget import Budget
from models.solvers.fja.method import FjaSolution
from models.solvers.parameters import BAYS, BOUND, PHASES
from models.solvers.proof.columns import PARTITION_RULES, Columns
from models.solvers.proof.enumeration import all_routes
from models.solvers.proof.proof import prove
from models.solvers.proof.recombination import recombine
from models.solvers.result import PhaseLog, SolverResult
from models.solvers.search.cooling import is_cut_in_subproblems
from models.solvers.search.driver import SEARCH_RULES, Search
from models.solvers.search.instance import Instance, instance_of
from models.solvers.splitting.other_cuts import other_cuts
from models.steps import task
from models.wording import counted


@dataclass(frozen=True)
class SearchState:
    """What each phase hands to the next. `search` holds the best plan, and changes in place."""

    problem: Problem
    instance: Instance
    search: Search
    log: PhaseLog
    generation: ColumnGeneration | None = None
    routes: Columns | None = None
    cost_bound: float | None = None
    is_optimal: bool = False

    def after(self, phase: str, status: PhaseStatus, detail: str) -> Self:
        """The state with that phase's row added."""
        self.search.top_up()
        problem, best = self.problem, self.search.best
        if waiting := len(problem.missed(best)):
            detail += f"; {counted(waiting, 'visit')} left out"
        if skipped := len(problem.left_out(best)) - waiting:
            detail += f"; {counted(skipped, 'optional visit')} skipped"
        cost = total_cost(problem, best)
        value = problem.distance_km(best) if problem.fleet_comes_first else cost
        return replace(self, log=self.log.after(phase, status, value, detail, (problem, best)))


def plan_by_search(
    problem: Problem,
    start: FjaSolution,
    given: Sequence[Duty],
    options: SolveOptions,
    budget: Budget,
) -> SolverResult:
    """The first plan is built on the `given` duties, whose fixed trips stay in every later one."""
    if cause := why_not(SEARCH_RULES, problem):
        raise InputRefused(f"`method` best {cause}.")
    state = construction(problem, start, given, options, budget.share(PHASES.construction_share))
    if len(problem.visits) <= BOUND.max_visits:
        with_short, with_long = PHASES.warm_up_shares
        share = with_short if _has_short_trips(state) else with_long
        state = warm_up(state, budget.share(share))
    state = bound(state, budget.share(PHASES.bound_share))
    proving = budget.share(PHASES.split_day_proof_share) if problem.has_split_orders else budget
    state = enumeration(state, proving.share(PHASES.enumeration_share))
    if state.routes is not None:
        state = proof(state, options.allow_partial, proving.share(PHASES.proof_share))
    if cuts := other_cuts(problem, budget.share(PHASES.cutting_share)):
        budget = _warm_up_budget(state, budget) if state.is_optimal else budget
        state = recutting(state, cuts, options)
    if not state.is_optimal:
        state = _improved(state, budget)
    best, is_short = state.search.best, state.is_optimal and not state.search.is_complete
    return SolverResult(
        state.problem,
        best,
        state.log.phases,
        state.cost_bound,
        state.is_optimal,
        is_short,
        state.routes,
    )


@task()
def construction(
    problem: Problem,
    start: FjaSolution,
    given: Sequence[Duty],
    options: SolveOptions,
    budget: Budget,
) -> SearchState:
    log, instance = PhaseLog(start.phases), instance_of(problem)
    state = SearchState(problem, instance, Search(problem, instance, options), log)
    state.search.offer(start.duties or ())
    state.search.construct(budget, given)
    is_kept = bool(start.duties) and state.search.best == start.duties
    detail = "kept the FJA plan" if is_kept else "by cheapest insertion"
    return state.after("construction", "feasible", detail)


@task()
def warm_up(state: SearchState, budget: Budget) -> SearchState:
    return _annealed(state, "warm_up", state.search.explore, _warm_up_budget(state, budget))


@task()
def bound(state: SearchState, budget: Budget) -> SearchState:
    problem, search = state.problem, state.search
    if cause := _why_no_bound(state):
        return state.after("bound", "skipped", cause)
    generation = ColumnGeneration(problem, state.instance, search.best, search.cores)
    generation.raise_bound(budget, search.route_pool.ranked(), search.tolls.per_litre)
    state = replace(state, generation=generation, cost_bound=generation.bound or None)
    detail = f"{counted(generation.rounds, 'round')} of column generation"
    if generation.has_given_up:
        return state.after("bound", "skipped", f"still far under the plan after {detail}")
    return state.after("bound", "time_limit" if budget.is_spent else "feasible", detail)


@task()
def enumeration(state: SearchState, budget: Budget) -> SearchState:
    """The bound's duals tell which routes a better plan could have. Without them, list all."""
    if cause := why_not(PARTITION_RULES, state.problem):
        return state.after("enumeration", "skipped", cause)
    routes = state.generation.promising_routes(budget) if state.generation else None
    noun = "possible route" if routes is None else "promising route"
    if routes is None and (routes := all_routes(state.problem, state.instance, budget)) is None:
        detail = "too many possible routes to list in time, so no proof"
        return state.after("enumeration", "skipped", detail)
    state = replace(state, routes=routes)
    return state.after("enumeration", "feasible", counted(len(routes), noun))


@task()
def proof(state: SearchState, allow_partial: bool, budget: Budget) -> SearchState:
    assert state.routes is not None
    found = prove(state.routes, state.search.best, allow_partial, budget)
    state.search.offer(found.duties)
    bounds = (each for each in (found.cost_bound, state.cost_bound) if each is not None)
    state = replace(state, is_optimal=found.is_optimal, cost_bound=max(bounds, default=None))
    if found.is_optimal:
        return state.after("proof", "optimal", "no plan is better")
    status: PhaseStatus = "time_limit" if budget.is_spent else "feasible"
    return state.after("proof", status, "stopped before every better plan was ruled out")


@task()
def recutting(state: SearchState, cuts: Sequence[Visit], options: SolveOptions) -> SearchState:
    """Go on from the best plan, in a problem that has these other cuts of its split orders too."""
    old = state.problem
    problem = replace(old, visits=(*old.visits, *cuts))
    instance = instance_of(problem)
    wider = Search(problem, instance, options)
    wider.offer(problem.renumbered(state.search.best, old))
    state = SearchState(problem, instance, wider, state.log)
    count = len({(visit.station_id, visit.cut) for visit in cuts})
    return state.after("recutting", "feasible", f"{counted(count, 'more way')} to split orders")


@task()
def search(state: SearchState, budget: Budget) -> SearchState:
    return _annealed(state, "search", state.search.explore, budget)


@task()
def recombination(state: SearchState, budget: Budget) -> SearchState:
    return state.after("recombination", "feasible", _recombine(state, budget))


@task()
def final_search(state: SearchState, budget: Budget) -> SearchState:
    return _annealed(state, "final_search", state.search.refine, budget)


@task()
def final_recombination(state: SearchState, budget: Budget) -> SearchState:
    return state.after("final_recombination", "feasible", _recombine(state, budget))


def _improved(state: SearchState, budget: Budget) -> SearchState:
    """Stops early if the trucks hold each other up at the bays, which these phases ignore."""
    if needs_the_time(state.problem, state.search.best, budget):
        is_large = is_cut_in_subproblems(state.problem)
        return search(state, budget.share(BAYS.large_day_routing_share)) if is_large else state
    rest = budget.after(PHASES.search_share)
    state = search(state, budget.share(PHASES.search_share))
    if needs_the_time(state.problem, state.search.best, budget):
        return state
    recombination_share, final_search_share = _last_shares(state)
    state = recombination(state, rest.share(recombination_share))
    state = final_search(state, rest.share(final_search_share))
    return final_recombination(state, rest)


def _why_no_bound(state: SearchState) -> str | None:
    problem = state.problem
    if cause := why_not(BOUND_RULES, problem):
        return cause
    if problem.has_split_orders:
        return "an order is split"
    if problem.margins:
        return "a bound would not hold for plans with no margin"
    if len(problem.visits) > BOUND.max_visits:
        return f"over {BOUND.max_visits} stations"
    return None if state.search.is_complete else "no plan yet serves every order"


def _warm_up_budget(state: SearchState, budget: Budget) -> Budget:
    enough = PHASES.warm_up_moves_per_pair * len(state.problem.visits) ** 2
    if budget.iterations is None and enough > budget.seconds_left * PHASES.min_moves_per_second:
        return budget
    return Budget(budget.deadline, min(enough, budget.iterations or enough))


def _last_shares(state: SearchState) -> tuple[float, float]:
    if state.problem.are_trips_independent and _has_short_trips(state):
        return PHASES.last_shares_with_short_trips
    return PHASES.last_shares


def _has_short_trips(state: SearchState) -> bool:
    stops = [len(trip.visits) for duty in state.search.best for trip in duty.trips]
    return sum(stops) <= PHASES.short_trip_stops * len(stops)


def _recombine(state: SearchState, budget: Budget) -> str:
    if cause := why_not(PARTITION_RULES, state.problem):
        return cause
    seen = state.search.route_pool.ranked()
    state.search.offer(recombine(state.problem, state.search.best, seen, budget, state.search.rng))
    return f"{counted(len(seen), 'route')} seen in good plans"


def _annealed(
    state: SearchState, phase: str, anneal: Callable[[Budget], None], budget: Budget
) -> SearchState:
    before = state.search.iterations_done
    anneal(budget)
    moves = counted(state.search.iterations_done - before, "move")
    return state.after(phase, "feasible", f"{moves} tried")
