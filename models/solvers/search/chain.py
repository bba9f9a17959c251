"""One annealing chain, driven from Python a round at a time."""

import math
import time
from typing import NamedTuple

import numpy as np

from models.rules.duty import Duty
from models.solvers.budget import Budget
from models.solvers.search.annealing import STATE, Walk, anneal
from models.solvers.search.annealing_schedule import RoundTerms
from models.solvers.search.instance import Instance
from models.solvers.search.move import new_move
from models.solvers.search.solution import (
    ELSEWHERE,
    WAITING,
    empty_solution,
    read_duties,
    write_duties,
)
from models.solvers.search.subproblems import Subproblem
from models.solvers.search.time_rent import with_time_rented

BURST_SECONDS = 0.01
PRICES = ("overload_price", "late_price")
# The first prices, as multiples of what a litre and a minute cost.
FIRST_MARKUPS = (10.0, 1.0)


class WalkEnd(NamedTuple):
    """Where the walk ended, which may be overloaded or late, and the best it saw that was not."""

    last: tuple[Duty, ...]
    best: tuple[Duty, ...] | None


class Chain:
    def __init__(self, instance: Instance, truck_count: int, seed: np.random.SeedSequence) -> None:
        visit_count = len(instance.visits)
        self._kinds = instance.kinds
        self._instance = instance._replace(kinds=instance.kinds.copy())
        self._seeds = np.random.default_rng(seed)
        self._walk = Walk(
            state=np.zeros(1, STATE)[0],
            trial=empty_solution(instance, truck_count),
            accepted=empty_solution(instance, truck_count),
            best=empty_solution(instance, truck_count),
            visits=np.zeros(visit_count, np.int64),
            waiting=np.zeros(visit_count, np.int64),
            waiting_litres=np.zeros((3, instance.facts.rank_count), np.int64),
        )
        self._move = new_move(instance, len(self._walk.trial.trucks))
        self._burst_iterations = 10
        # Rows do not last from round to round, so each visit remembers its truck's.
        self._markups = np.tile(FIRST_MARKUPS, (visit_count, 1))
        self.iterations_done = 0

    def walk(self, subproblem: Subproblem, round_terms: RoundTerms, budget: Budget) -> WalkEnd:
        self._lay_out(subproblem, round_terms)
        self._anneal(budget.iterations or 0)
        while budget.iterations is None and (left := budget.seconds_left) > 0:
            start = time.monotonic()
            burst = math.ceil(self._burst_iterations * min(1, left / BURST_SECONDS))
            self._anneal(burst)
            pace = burst / max(time.monotonic() - start, 1e-6)
            self._burst_iterations = min(
                math.ceil(pace * BURST_SECONDS), 4 * self._burst_iterations
            )
        walk = self._walk
        self._remember_prices(round_terms)
        best = read_duties(walk.best, subproblem.duties) if walk.state.has_best else None
        return WalkEnd(read_duties(walk.accepted, subproblem.duties), best)

    def _anneal(self, iterations: int) -> None:
        seed = int(self._seeds.integers(2**32))
        anneal(self._instance, self._walk, self._move, iterations, seed)
        self.iterations_done += iterations

    def _lay_out(self, subproblem: Subproblem, round_terms: RoundTerms) -> None:
        trial, state, terms = self._walk.trial, self._walk.state, self._move.terms
        rented = with_time_rented(self._kinds, round_terms.rent, round_terms.fleet_weight)
        self._instance.kinds[:] = rented
        write_duties(self._instance, trial, subproblem.duties)
        trial.truck_of[:] = ELSEWHERE
        trial.truck_of[subproblem.visits] = WAITING
        trial.spare[:] = subproblem.truck_counts
        state.is_fresh = True
        terms.fleet_cost_ceiling = subproblem.fleet_cost_ceiling
        for name in set(round_terms._fields) & set(terms.dtype.names):
            terms[name] = getattr(round_terms, name)
        self._set_prices(subproblem, round_terms)

    def _set_prices(self, subproblem: Subproblem, round_terms: RoundTerms) -> None:
        walk, logs = self._walk, np.log(self._markups * round_terms.unit_prices)
        rows = np.tile(logs[subproblem.visits].mean(axis=0), (len(walk.trial.trucks), 1))
        for row, duty in enumerate(subproblem.duties):
            rows[row] = logs[duty.visits].mean(axis=0)
        for name, prices in zip(PRICES, np.exp(rows).T, strict=True):
            walk.trial.trucks[name] = walk.accepted.trucks[name] = prices

    def _remember_prices(self, round_terms: RoundTerms) -> None:
        accepted = self._walk.accepted
        prices = np.column_stack(
            [accepted.trucks[name][accepted.truck_of.clip(0)] for name in PRICES]
        )
        is_relaxed = [round_terms.overload_share > 0, round_terms.most_late_minutes > 0]
        is_steered = np.outer(accepted.truck_of >= 0, is_relaxed)
        np.copyto(self._markups, prices / round_terms.unit_prices, where=is_steered)
