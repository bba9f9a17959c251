"""The method `best`: improve a start by search and recombination, and prove it if we can."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from models.errors import InputRefused
from models.options import SolveOptions
from models.plan import PhaseStatus
from models.rules.duty import Duty
from models.rules.in_force import why_not
from models.rules.problem import Problem, Visit
from models.rules.score import total_cost
from models.solvers.bound.generation import BOUND_RULES, MOST_VISITS, ColumnGeneration
from models.solvers.budget import Budget
from models.solvers.fja.method import FjaSolution
from models.solvers.proof.columns import PARTITION_RULES, Columns
from models.solvers.proof.enumeration import all_routes
from models.solvers.proof.proof import prove
from models.solvers.proof.recombination import recombine
from models.solvers.result import PhaseLog, SolverResult
from models.solvers.search.driver import SEARCH_RULES, Search
from models.solvers.search.instance import Instance, instance_of
from models.solvers.splitting.other_cuts import other_cuts
from models.steps import task
from models.wording import counted

# Each is a share of the time left when the phase starts.
CONSTRUCTION_SHARE = 0.2
WARM_UP_SHARE = 0.1
BOUND_SHARE = 0.2
ENUMERATION_SHARE = 0.15
PROOF_SHARE = 0.6
# A proof for one cut of the split orders is not claimed, and only lets a small day end early.
SPLIT_DAY_PROOF_SHARE = 0.15
CUTTING_SHARE = 0.1
SEARCH_SHARE = 0.65
# Of recombination and the final search. Short, single trips recombine far better than others do.
LAST_SHARES, LAST_SHARES_WITH_SHORT_TRIPS = (0.24, 0.9), (0.45, 0.7)
SHORT_TRIP_STOPS = 6
# Before the bound and the proof, the search need only come close, which rules most routes out.
WARM_UP_ITERATIONS_PER_PAIR = 30
# A cooling that the clock cuts short ends hot, so one that may not fit is paced by the clock.
FEWEST_ITERATIONS_PER_SECOND = 40_000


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
        value = (
            problem.distance_km(best) if problem.fleet_comes_first else total_cost(problem, best)
        )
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
    state = construction(problem, start, given, options, budget.share(CONSTRUCTION_SHARE))
    if len(problem.visits) <= MOST_VISITS:
        state = warm_up(state, budget.share(WARM_UP_SHARE))
    state = bound(state, budget.share(BOUND_SHARE))
    proving = budget.share(SPLIT_DAY_PROOF_SHARE) if problem.has_split_orders else budget
    state = enumeration(state, proving.share(ENUMERATION_SHARE))
    if state.routes is not None:
        state = proof(state, options.allow_partial, proving.share(PROOF_SHARE))
    if cuts := other_cuts(problem, budget.share(CUTTING_SHARE)):
        budget = _warm_up_budget(state, budget) if state.is_optimal else budget
        state = recutting(state, cuts, options)
    if not state.is_optimal:
        rest = budget.after(SEARCH_SHARE)
        state = search(state, budget.share(SEARCH_SHARE))
        recombination_share, final_search_share = _last_shares(state)
        state = recombination(state, rest.share(recombination_share))
        state = final_search(state, rest.share(final_search_share))
        state = final_recombination(state, rest)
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
    before = state.search.iterations_done
    state.search.explore(_warm_up_budget(state, budget))
    return state.after("warm_up", "feasible", _moves_since(before, state))


@task()
def bound(state: SearchState, budget: Budget) -> SearchState:
    problem, search = state.problem, state.search
    if cause := _why_no_bound(state):
        return state.after("bound", "skipped", cause)
    generation = ColumnGeneration(problem, state.instance, search.best)
    generation.raise_bound(budget, search.route_pool.ranked())
    state = replace(state, generation=generation, cost_bound=generation.bound or None)
    detail = f"{counted(generation.rounds, 'round')} of column generation"
    return state.after("bound", "time_limit" if budget.is_spent else "feasible", detail)


@task()
def enumeration(state: SearchState, budget: Budget) -> SearchState:
    """The bound's prices tell which routes a better plan could have. Without them, list all."""
    if cause := why_not(PARTITION_RULES, state.problem):
        return state.after("enumeration", "skipped", cause)
    routes = state.generation.promising_routes(budget) if state.generation else None
    noun = "possible route" if routes is None else "promising route"
    if routes is None and (routes := all_routes(state.problem, state.instance, budget)) is None:
        detail = "too many possible routes to list in time, so no proof"
        return state.after("enumeration", "skipped", detail)
    return replace(state, routes=routes).after(
        "enumeration", "feasible", counted(len(routes), noun)
    )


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
    problem = Problem(old.day, (*old.visits, *cuts))
    instance = instance_of(problem)
    wider = Search(problem, instance, options)
    wider.offer(problem.renumbered(state.search.best, old))
    state = SearchState(problem, instance, wider, state.log)
    count = len({(visit.station_id, visit.cut) for visit in cuts})
    return state.after("recutting", "feasible", f"{counted(count, 'more way')} to split orders")


@task()
def search(state: SearchState, budget: Budget) -> SearchState:
    before = state.search.iterations_done
    state.search.explore(budget)
    return state.after("search", "feasible", _moves_since(before, state))


@task()
def recombination(state: SearchState, budget: Budget) -> SearchState:
    return state.after("recombination", "feasible", _recombine(state, budget))


@task()
def final_search(state: SearchState, budget: Budget) -> SearchState:
    before = state.search.iterations_done
    state.search.refine(budget)
    return state.after("final_search", "feasible", _moves_since(before, state))


@task()
def final_recombination(state: SearchState, budget: Budget) -> SearchState:
    return state.after("final_recombination", "feasible", _recombine(state, budget))


def _why_no_bound(state: SearchState) -> str | None:
    problem = state.problem
    if cause := why_not(BOUND_RULES, problem):
        return cause
    if problem.has_split_orders:
        return "an order is split"
    if len(problem.visits) > MOST_VISITS:
        return f"over {MOST_VISITS} stations"
    return None if state.search.is_complete else "no plan yet serves every order"


def _warm_up_budget(state: SearchState, budget: Budget) -> Budget:
    enough = WARM_UP_ITERATIONS_PER_PAIR * len(state.problem.visits) ** 2
    if budget.iterations is None and enough > budget.seconds_left * FEWEST_ITERATIONS_PER_SECOND:
        return budget
    return Budget(budget.deadline, min(enough, budget.iterations or enough))


def _last_shares(state: SearchState) -> tuple[float, float]:
    stops = [len(trip.visits) for duty in state.search.best for trip in duty.trips]
    are_short = state.problem.are_trips_independent and sum(stops) <= SHORT_TRIP_STOPS * len(stops)
    return LAST_SHARES_WITH_SHORT_TRIPS if are_short else LAST_SHARES


def _recombine(state: SearchState, budget: Budget) -> str:
    if cause := why_not(PARTITION_RULES, state.problem):
        return cause
    seen = state.search.route_pool.ranked()
    state.search.offer(recombine(state.problem, state.search.best, seen, budget, state.search.rng))
    return f"{counted(len(seen), 'route')} seen in good plans"


def _moves_since(before: int, state: SearchState) -> str:
    return f"{counted(state.search.iterations_done - before, 'move')} tried"
