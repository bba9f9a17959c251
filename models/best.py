"""`--method best`: improve a starting plan by search and recombination, and prove it if we can."""

import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from models.budget import Budget
from models.exact.columns import Columns
from models.exact.enumeration import all_routes
from models.exact.proof import prove
from models.exact.recombination import recombine
from models.options import SolveOptions, usable_cores
from models.plan import Phase, PhaseStatus
from models.problem import Duty, Problem
from models.search.driver import Search
from models.search.instance import instance_of
from models.search.tune import TUNE
from models.steps import Steps

# A run by iterations always has this many chains, so that its plan is the same on any machine.
REPEATABLE_CHAINS = 2
# Before a proof, the search need only come close. A nearer start makes the proof quicker.
WARM_UP_SHARE = 0.1
WARM_UP_ITERATIONS_PER_PAIR = 50
ENUMERATION_SHARE = 0.15
PROOF_SHARE = 0.6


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
    run = _Run(problem, start, options, steps)
    run.phase("enumeration", lambda: run.enumerate(budget.share(ENUMERATION_SHARE)))
    if (routes := run.routes) is not None:
        run.phase("warm_up", lambda: run.warm_up(budget.share(WARM_UP_SHARE)))
        run.phase("proof", lambda: run.prove(routes, budget.share(PROOF_SHARE)))
    if not run.is_optimal:
        run.phase("search", lambda: run.cool(budget.share(TUNE["first"]), 0, TUNE["pause"]))
        run.phase("recombination", lambda: run.recombine(budget.share(TUNE["sp"])))
        run.phase("final_search", lambda: run.cool(budget.share(TUNE.get("last", 1)), TUNE["resume"], 1))
        if TUNE.get("last"):
            run.phase("recombination", lambda: run.recombine(budget))
    is_short = run.is_optimal and not run.search.is_complete
    return Answer(run.search.best, tuple(run.phases), run.cost_bound, run.is_optimal, is_short)


class _Run:
    """Each phase returns how it ended, and a remark."""

    def __init__(
        self, problem: Problem, start: Sequence[Duty], options: SolveOptions, steps: Steps
    ) -> None:
        cores = options.cores or usable_cores()
        chains = cores if options.iterations is None else REPEATABLE_CHAINS
        self._problem, self._options, self._steps = problem, options, steps
        self._instance = instance_of(problem)
        self.search = Search(problem, self._instance, options.seed, chains, cores)
        self.search.offer(start)
        self.search.construct()
        self.routes: Columns | None = None
        self.phases: list[Phase] = []
        self.cost_bound: float | None = None
        self.is_optimal = False

    def phase(self, name: str, work: Callable[[], tuple[PhaseStatus, str]]) -> None:
        started = time.monotonic()
        status, detail = self._steps.run(name, work)
        problem, best = self._problem, self.search.best
        cost, km = problem.total_cost(best), problem.distance_km(best)
        if waiting := len(problem.left_out(best)):
            detail += f"; {waiting:,} of {len(problem.visits):,} visits left out"
        value = km if problem.fleet_comes_first else cost
        self.phases.append(Phase(name, status, value, time.monotonic() - started, cost, km, detail))

    def enumerate(self, budget: Budget) -> tuple[PhaseStatus, str]:
        self.routes = all_routes(self._problem, self._instance, budget)
        if self.routes is None:
            return "skipped", "too many possible routes to list, so no proof is tried"
        return "feasible", f"{len(self.routes):,} possible routes"

    def warm_up(self, budget: Budget) -> tuple[PhaseStatus, str]:
        enough = WARM_UP_ITERATIONS_PER_PAIR * len(self._problem.visits) ** 2
        return self.cool(Budget(budget.deadline, min(enough, budget.iterations or enough)), 0, 1)

    def prove(self, routes: Columns, budget: Budget) -> tuple[PhaseStatus, str]:
        proof = prove(routes, self.search.best, self._options.allow_partial, budget)
        self.search.offer(proof.duties)
        self.is_optimal, self.cost_bound = proof.is_optimal, proof.cost_bound
        if proof.is_optimal:
            return "optimal", "no plan is better"
        return "time_limit", "stopped before every better plan was ruled out"

    def cool(self, budget: Budget, start: float, end: float) -> tuple[PhaseStatus, str]:
        before = self.search.iterations_done
        self.search.cool(budget, start, end, self._options.allow_partial)
        self.search.fill()
        return "feasible", f"{self.search.iterations_done - before:,} moves tried"

    def recombine(self, budget: Budget) -> tuple[PhaseStatus, str]:
        search = self.search
        seen = search.elite.ranked()
        search.offer(recombine(self._problem, search.best, seen, budget, search.rng))
        return "feasible", f"{len(seen):,} routes seen by the search"
