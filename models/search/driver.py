"""Runs the chains side by side, round after round, and keeps the best plan that any has seen."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from models.budget import Budget
from models.problem import TOLERANCE, Duty, Problem
from models.search.chain import Chain, Patch, Result
from models.search.climate import Climate, Thermostat, fleet_weight
from models.search.escorts import escorted_duties
from models.search.instance import Instance
from models.search.patches import cut, whole_day
from models.search.elite import Elite
from models.search.tune import TUNE

FEWEST_ROUNDS = 30
ROUND_ITERATIONS = 10_000
# When the fleet comes first, this share of the first cooling goes to cutting it.
FLEET_CUTTING_SHARE = 0.4
# A day still not served in full by this point of the cooling is taken to be short of trucks.
SHORT_DAY_PROGRESS = 0.3


class Search:
    def __init__(
        self, problem: Problem, instance: Instance, seed: int, chain_count: int, cores: int
    ) -> None:
        *chain_seeds, own_seed = np.random.SeedSequence(seed).spawn(chain_count + 1)
        self.problem = problem
        self.rng = np.random.default_rng(own_seed)
        self._chains = [Chain(instance, problem.truck_counts.sum(), s) for s in chain_seeds]
        self._cores = cores
        self._coolings = 0
        self.elite = Elite()
        self.best: tuple[Duty, ...] = ()
        self._score = problem.score(())

    @property
    def iterations_done(self) -> int:
        return sum(chain.iterations_done for chain in self._chains)

    @property
    def is_complete(self) -> bool:
        return not any(self._score.unserved_litres_by_priority)

    def offer(self, duties: Sequence[Duty] | None) -> None:
        """Keep a loadable plan if it is the best so far."""
        if duties is None:
            return
        score = self.problem.score(duties)
        self.elite.add(duties, score)
        if score < self._score:
            self.best, self._score = tuple(duties), score

    def construct(self) -> None:
        """Build a plan from nothing, since a start from elsewhere may be missing or poor."""
        self.offer(self._filled(()))
        if not self.is_complete and (escorts := escorted_duties(self.problem, self.best)):
            self.offer(self._filled(escorts))

    def fill(self) -> None:
        """Make sure that no waiting order could simply be added."""
        while not self.is_complete:
            before = self._score
            self.offer(self._filled(self.best))
            if self._score == before:
                return

    def cool(self, budget: Budget, start: float, end: float, may_leave_out: bool) -> None:
        """Anneal from the best plan over that stretch, from 0 (hot) to 1, as often as pays."""
        problem = self.problem
        count = _cooling_count(len(problem.visits), budget)
        has_fleet_to_cut = problem.fleet_comes_first and problem.fleet_cost(self.best) > 0
        if has_fleet_to_cut and start == 0:
            self._anneal(budget.share(FLEET_CUTTING_SHARE), 0, 1, math.inf, may_leave_out)
        for part in budget.parts(count):
            is_fleet_settled = has_fleet_to_cut and self.is_complete
            ceiling = problem.fleet_cost(self.best) + TOLERANCE if is_fleet_settled else math.inf
            self._anneal(part, start, end, ceiling, may_leave_out)

    def _anneal(
        self, budget: Budget, start: float, end: float, ceiling: float, may_leave_out: bool
    ) -> None:
        weight = fleet_weight(self.problem, self.best) if math.isinf(ceiling) else 0
        thermostat = Thermostat(self.problem, self.best, weight)
        patch_count = round(len(self.problem.visits) / TUNE["region"])
        walks = [self.best] * (len(self._chains) if patch_count < 2 else 1)
        self._coolings += 1
        is_soft = [
            not self.is_complete or (patch_count < 2 and (self._coolings + number) % TUNE["alt"] != 0)
            for number in range(len(self._chains))
        ]
        with ThreadPoolExecutor(self._cores) as threads:
            for done, round_budget in _rounds(budget):
                progress = start + (end - start) * done
                is_short = may_leave_out and not self.is_complete and progress > SHORT_DAY_PROGRESS
                if is_short and any(is_soft):
                    is_soft, walks = [False] * len(is_soft), [self.best] * len(walks)
                climates = [thermostat.climate_at(progress, soft) for soft in is_soft]
                patches = [whole_day(self.problem, duties, ceiling) for duties in walks]
                if patch_count < 2:
                    results = self._walk(threads, patches, climates, round_budget)
                else:
                    patches = cut(self.problem, patches[0], self._evenly(patch_count), self.rng)
                    results = [_joined(self._walk(threads, patches, climates, round_budget))]
                walks = [result.last for result in results]
                for result in results:
                    self.offer(result.best)
                if TUNE.get("log") and self.rng.random() < 1 / TUNE["log"]:
                    print(f"{progress:.2f} T={climates[0].temperature:.2f} price={self._chains[0]._markup:.2f} cur={self.problem.score(walks[0])[:2]} {len(walks[0])} best={self._score[:2]} it={self.iterations_done}")

    def _evenly(self, patch_count: int) -> int:
        return math.ceil(patch_count / len(self._chains)) * len(self._chains)

    def _walk(
        self, threads: Executor, patches: list[Patch], climates: list[Climate], budget: Budget
    ) -> list[Result]:
        def work(number: int) -> list[Result]:
            own = patches[number :: len(self._chains)]
            parts = budget.parts(len(own))
            return [self._chains[number].walk(p, climates[number], b) for p, b in zip(own, parts, strict=True)]

        return [result for own in threads.map(work, range(len(self._chains))) for result in own]

    def _filled(self, duties: Sequence[Duty]) -> tuple[Duty, ...] | None:
        climate = Climate(fleet_weight(self.problem, duties))
        patch = whole_day(self.problem, duties, math.inf)
        return self._chains[0].walk(patch, climate, Budget(iterations=0)).best


def _cooling_count(visit_count: int, budget: Budget) -> int:
    iterations = budget.iterations or budget.seconds_left * 100_000
    return max(1, round(iterations / (TUNE["cycle"] * visit_count**1.5)))


def _rounds(budget: Budget) -> Iterator[tuple[float, Budget]]:
    """Each round's budget, after the share of the whole that is spent before it."""
    if budget.iterations is not None:
        count = min(budget.iterations, max(FEWEST_ROUNDS, budget.iterations // ROUND_ITERATIONS))
        for number, part in enumerate(budget.parts(count)):
            if not budget.is_spent:
                yield number / count, part
        return
    seconds = budget.seconds_left
    while (left := budget.seconds_left) > 0:
        yield 1 - left / seconds, Budget.of_seconds(min(left, TUNE["rounds"], seconds / FEWEST_ROUNDS))


def _joined(results: list[Result]) -> Result:
    bests = [result.best for result in results if result.best is not None]
    return Result(
        last=tuple(duty for result in results for duty in result.last),
        best=tuple(duty for best in bests for duty in best) if len(bests) == len(results) else None,
    )
