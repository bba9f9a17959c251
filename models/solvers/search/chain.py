"""One annealing chain, driven from Python a round at a time."""

import math
import time
from typing import NamedTuple

import numpy as np

from models.rules.bays import Racks
from models.rules.duty import Duty
from models.solvers.budget import Budget
from models.solvers.parameters import BAYS, PENALTIES
from models.solvers.records import as_record, new_record
from models.solvers.search.annealing import Walk, WalkState, anneal
from models.solvers.search.annealing_schedule import RoundTerms, kinds_in_round
from models.solvers.search.instance import Instance
from models.solvers.search.move import new_move
from models.solvers.search.queue import queue_for
from models.solvers.search.solution import (
    ELSEWHERE,
    WAITING,
    empty_solution,
    read_duties,
    write_duties,
)
from models.solvers.search.subproblems import Subproblem

BURST_SECONDS = 0.01
PENALTY_FIELDS = ("overload_penalty", "late_penalty")


class RoundResult(NamedTuple):
    """The last plan of a round, which may be overloaded or late, and the best that was neither."""

    last: tuple[Duty, ...]
    best: tuple[Duty, ...] | None


class Chain:
    def __init__(
        self, instance: Instance, truck_count: int, seed: np.random.SeedSequence, racks: Racks
    ) -> None:
        visit_count = len(instance.visits)
        self._kinds = instance.kinds
        self._instance = instance._replace(
            kinds=instance.kinds.copy(), allocations=instance.allocations.copy()
        )
        self._seeds = np.random.default_rng(seed)
        self._walk = Walk(
            state=new_record(WalkState),
            trial=empty_solution(instance, truck_count),
            accepted=empty_solution(instance, truck_count),
            best=empty_solution(instance, truck_count),
            visits=np.zeros(visit_count, np.int64),
            waiting=np.zeros(visit_count, np.int64),
            waiting_litres=np.zeros((3, instance.facts.rank_count), np.int64),
            queue=queue_for(instance, racks),
        )
        self._walk.state.queue_late_factor = BAYS.first_late_factor
        self._walk.state.target_queue_late_share = BAYS.target_late_share
        self._move = new_move(instance, len(self._walk.trial.trucks))
        self._burst_iterations = 10
        # Rows do not last from round to round, so each visit remembers its truck's penalties.
        first_factors = PENALTIES.first_overload_factor, PENALTIES.first_late_factor
        self._penalty_factors = np.full((visit_count, 2), first_factors, float)
        self.iterations_done = 0

    def walk(self, subproblem: Subproblem, round_terms: RoundTerms, budget: Budget) -> RoundResult:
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
        self._remember_penalties(round_terms)
        best = read_duties(walk.best, subproblem.duties) if walk.state.has_best else None
        return RoundResult(read_duties(walk.accepted, subproblem.duties), best)

    def _anneal(self, iterations: int) -> None:
        seed = int(self._seeds.integers(2**32))
        anneal(self._instance, self._walk, self._move, iterations, seed)
        self.iterations_done += iterations

    def _lay_out(self, subproblem: Subproblem, round_terms: RoundTerms) -> None:
        trial, ceiling = self._walk.trial, subproblem.fleet_cost_ceiling
        terms = as_record(round_terms._replace(fleet_cost_ceiling=ceiling))
        self._move = self._move._replace(terms=terms)
        truck_shares = subproblem.rosters.shares(subproblem.duties)
        self._instance.kinds[:] = kinds_in_round(self._kinds, round_terms, truck_shares)
        self._instance.allocations["toll"] = round_terms.fleet_weight * subproblem.tolls
        write_duties(self._instance, trial, subproblem.duties)
        trial.truck_of[:] = ELSEWHERE
        trial.truck_of[subproblem.visits] = WAITING
        trial.spare[:] = subproblem.truck_counts
        trial.trucks_needed[:] = -subproblem.rosters.free_trucks
        trial.litres_left[:] = subproblem.allowed_litres
        self._walk.state.is_fresh = True
        self._set_penalties(subproblem, round_terms)

    def _set_penalties(self, subproblem: Subproblem, round_terms: RoundTerms) -> None:
        walk, logs = self._walk, np.log(self._penalty_factors * _mean_costs(round_terms))
        rows = np.tile(logs[subproblem.visits].mean(axis=0), (len(walk.trial.trucks), 1))
        for row, duty in enumerate(subproblem.duties):
            rows[row] = logs[duty.visits].mean(axis=0)
        for name, penalties in zip(PENALTY_FIELDS, np.exp(rows).T, strict=True):
            walk.trial.trucks[name] = walk.accepted.trucks[name] = penalties

    def _remember_penalties(self, round_terms: RoundTerms) -> None:
        accepted = self._walk.accepted
        penalties = np.column_stack(
            [accepted.trucks[name][accepted.truck_of.clip(0)] for name in PENALTY_FIELDS]
        )
        is_relaxed = [round_terms.max_overload_share > 0, round_terms.max_late_minutes > 0]
        is_updated = np.outer(accepted.truck_of >= 0, is_relaxed)
        np.copyto(self._penalty_factors, penalties / _mean_costs(round_terms), where=is_updated)


def _mean_costs(terms: RoundTerms) -> np.ndarray:
    return np.array([terms.mean_litre_cost, terms.mean_minute_cost])
