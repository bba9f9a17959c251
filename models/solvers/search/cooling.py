"""One cooling from hot to cold: the chains walk side by side, round after round."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor

import numpy as np

from models.rules.duty import Duty
from models.rules.problem import Problem
from models.solvers.budget import Budget
from models.solvers.parameters import BAYS, COOLING
from models.solvers.search.annealing_schedule import RoundTerms
from models.solvers.search.chain import Chain, RoundResult
from models.solvers.search.subproblems import Subproblem, cut, whole_day


def is_cut_in_subproblems(problem: Problem) -> bool:
    return len(problem.visits) >= 1.5 * COOLING.subproblem_visits


def rounds(problem: Problem, budget: Budget) -> Iterator[tuple[float, Budget]]:
    """Each round's budget, after the share of the whole that is spent before it."""
    if budget.iterations is not None:
        count = min(
            budget.iterations, max(COOLING.min_rounds, budget.iterations // COOLING.round_moves)
        )
        for number, part in enumerate(budget.parts(count)):
            if not budget.is_spent:
                yield number / count, part
        return
    seconds = budget.seconds_left
    judging_seconds = BAYS.round_seconds_per_visit * len(problem.visits) if problem.racks else 0
    while (left := budget.seconds_left) > 0:
        length = min(
            left, max(COOLING.round_seconds, judging_seconds), seconds / COOLING.min_rounds
        )
        yield 1 - left / seconds, Budget.of_seconds(length)


class Cooling:
    """On a small day each chain walks its own copy of the plan. On a large one they share one."""

    def __init__(
        self,
        problem: Problem,
        chains: Sequence[Chain],
        threads: Executor,
        rng: np.random.Generator,
        fleet_cost_ceiling: float,
    ) -> None:
        self._problem, self._chains, self._threads, self._rng = problem, chains, threads, rng
        self._ceiling = fleet_cost_ceiling
        # Trucks that share a queue cannot be improved apart.
        self._is_cut = is_cut_in_subproblems(problem) and not problem.racks
        self.walks: list[Sequence[Duty]] = []

    def start_from(self, duties: Sequence[Duty]) -> None:
        self.walks = [duties] * (1 if self._is_cut else len(self._chains))

    def advance(
        self, terms_by_chain: Sequence[RoundTerms], tolls: np.ndarray, budget: Budget
    ) -> list[tuple[Duty, ...]]:
        """Walk one round, each chain on its own terms. Return the best loadable plans seen."""
        subproblems = [whole_day(self._problem, own, self._ceiling, tolls) for own in self.walks]
        if self._is_cut:
            subproblems = cut(self._problem, subproblems[0], self._subproblem_count(), self._rng)
            results = [_joined(self._walk(subproblems, terms_by_chain, budget))]
        else:
            results = self._walk(subproblems, terms_by_chain, budget)
        self.walks = [result.last for result in results]
        return [result.best for result in results if result.best is not None]

    def _subproblem_count(self) -> int:
        """The same number for every chain, unless that would make them too small."""
        visits, chains = len(self._problem.visits), len(self._chains)
        even = math.ceil(round(visits / COOLING.subproblem_visits) / chains) * chains
        return min(even, visits // COOLING.min_subproblem_visits)

    def _walk(
        self,
        subproblems: Sequence[Subproblem],
        terms_by_chain: Sequence[RoundTerms],
        budget: Budget,
    ) -> list[RoundResult]:
        def work(number: int) -> list[RoundResult]:
            own = subproblems[number :: len(self._chains)]
            return [
                self._chains[number].walk(subproblem, terms_by_chain[number], part)
                for subproblem, part in zip(own, budget.parts(len(own)), strict=True)
            ]

        by_chain = self._threads.map(work, range(len(self._chains)))
        return [result for results in by_chain for result in results]


def _joined(results: Sequence[RoundResult]) -> RoundResult:
    bests = [result.best for result in results if result.best is not None]
    return RoundResult(
        last=tuple(duty for result in results for duty in result.last),
        best=tuple(duty for best in bests for duty in best) if len(bests) == len(results) else None,
    )
