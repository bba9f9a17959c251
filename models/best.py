"""`--method best`: improve a starting plan by search and recombination, and prove it if we can."""

import time
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from models.budget import Budget
from models.exact.columns import Columns
from models.exact.enumeration import all_routes
from models.exact.proof import prove
from models.exact.recombination import recombine
from models.options import SolveOptions
from models.plan import Phase, PhaseStatus
from models.problem import Duty, Problem
from models.search.driver import Search
from models.search.instance import Instance, instance_of
from models.steps import Steps
from models.wording import counted

# Each is a share of the time left when the phase starts.
CONSTRUCTION_SHARE = 0.2
ENUMERATION_SHARE = 0.15
WARM_UP_SHARE = 0.1
PROOF_SHARE = 0.6
SEARCH_SHARE = 0.7
RECOMBINATION_SHARE = 0.33
FINAL_SEARCH_SHARE = 0.85
# Before a proof the search need only come close, which rules most routes out.
WARM_UP_ITERATIONS_PER_PAIR = 30

Ending = tuple[PhaseStatus, str]


class Answer(NamedTuple):
    """A method's duties, which may leave visits out. `cost_bound` bounds their `Score.cost`."""

    duties: tuple[Duty, ...]
    phases: tuple[Phase, ...]
    cost_bound: float | None = None
    is_optimal: bool = False
    is_short_for_certain: bool = False


def plan_by_search(
    problem: Problem, start: Sequence[Duty], options: SolveOptions, budget: Budget, steps: Steps
) -> Answer:
    run = _Run(problem, options, steps)
    run.phase("construction", lambda: run.construct(start, budget.share(CONSTRUCTION_SHARE)))
    run.phase("enumeration", lambda: run.enumerate(budget.share(ENUMERATION_SHARE)))
    if (routes := run.routes) is not None:
        run.phase("warm_up", lambda: run.warm_up(budget.share(WARM_UP_SHARE)))
        run.phase("proof", lambda: run.prove(routes, budget.share(PROOF_SHARE)))
    if not run.is_optimal:
        rest = budget.after(SEARCH_SHARE)
        run.phase("search", lambda: run.explore(budget.share(SEARCH_SHARE)))
        run.phase("recombination", lambda: run.recombine(rest.share(RECOMBINATION_SHARE)))
        run.phase("final_search", lambda: run.refine(rest.share(FINAL_SEARCH_SHARE)))
        run.phase("final_recombination", lambda: run.recombine(rest))
    is_short = run.is_optimal and not run.search.is_complete
    return Answer(run.search.best, tuple(run.phases), run.cost_bound, run.is_optimal, is_short)


class _Run:
    """What the phases share. Each returns its status and a remark."""

    def __init__(self, problem: Problem, options: SolveOptions, steps: Steps) -> None:
        self._problem, self._options, self._steps = problem, options, steps
        self.routes: Columns | None = None
        self.phases: list[Phase] = []
        self.cost_bound: float | None = None
        self.is_optimal = False

    @cached_property
    def _instance(self) -> Instance:
        return instance_of(self._problem)

    @cached_property
    def search(self) -> Search:
        return Search(self._problem, self._instance, self._options)

    def phase(self, name: str, work: Callable[[], Ending]) -> None:
        started = time.monotonic()
        status, detail = self._steps.run(name, work)
        self.search.top_up()
        problem, best = self._problem, self.search.best
        cost, km = problem.total_cost(best), problem.distance_km(best)
        if waiting := len(problem.left_out(best)):
            detail += f"; {counted(waiting, 'visit')} left out"
        value = km if problem.fleet_comes_first else cost
        self.phases.append(Phase(name, status, value, time.monotonic() - started, cost, km, detail))

    def construct(self, start: Sequence[Duty], budget: Budget) -> Ending:
        self.search.offer(start)
        self.search.construct(budget)
        is_kept = bool(start) and self.search.best == tuple(start)
        return "feasible", "kept the FJA plan" if is_kept else "by cheapest insertion"

    def enumerate(self, budget: Budget) -> Ending:
        self.routes = all_routes(self._problem, self._instance, budget)
        if self.routes is None:
            return "skipped", "too many possible routes to list in time, so no proof"
        return "feasible", counted(len(self.routes), "possible route")

    def warm_up(self, budget: Budget) -> Ending:
        enough = WARM_UP_ITERATIONS_PER_PAIR * len(self._problem.visits) ** 2
        return self.explore(Budget(budget.deadline, min(enough, budget.iterations or enough)))

    def prove(self, routes: Columns, budget: Budget) -> Ending:
        proof = prove(routes, self.search.best, self._options.allow_partial, budget)
        self.search.offer(proof.duties)
        self.is_optimal, self.cost_bound = proof.is_optimal, proof.cost_bound
        if proof.is_optimal:
            return "optimal", "no plan is better"
        status: PhaseStatus = "time_limit" if budget.is_spent else "feasible"
        return status, "stopped before every better plan was ruled out"

    def explore(self, budget: Budget) -> Ending:
        return self._counting_moves(lambda: self.search.explore(budget))

    def refine(self, budget: Budget) -> Ending:
        return self._counting_moves(lambda: self.search.refine(budget))

    def recombine(self, budget: Budget) -> Ending:
        search = self.search
        seen = search.elite.ranked()
        search.offer(recombine(self._problem, search.best, seen, budget, search.rng))
        return "feasible", f"{counted(len(seen), 'route')} seen in good plans"

    def _counting_moves(self, work: Callable[[], None]) -> Ending:
        before = self.search.iterations_done
        work()
        return "feasible", f"{counted(self.search.iterations_done - before, 'move')} tried"
