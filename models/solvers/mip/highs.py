"""Solves a PuLP model with HiGHS, and says truthfully how that ended.

PuLP only writes the model. Its own bridge to HiGHS differs between versions 3.3 and 4, calls a
stopped solve optimal, and in 3.3 drops the warm start, so the matrix is handed over here.
"""

import math
import threading
from collections.abc import Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np
from highspy import HighsModelStatus
from pulp import LpAffineExpression, LpProblem, LpVariable

from models.plan import PhaseStatus
from models.solvers.budget import Budget
from models.solvers.mip.matrix import FEASIBILITY_TOLERANCE, ConstraintMatrix

# Where a solve stops when the budget has no clock.
NODE_LIMIT = 200
# How long after the deadline HiGHS may take to notice it, before its best answer is taken.
GRACE_SECONDS = 0.02
POLL_SECONDS = 0.1


class MipResult(NamedTuple):
    """`objective` is None without a solution, and `bound` is None unless one is proven.

    `time_limit` is a solution cut short by the clock or the node limit; `feasible` is one within
    a gap that the caller allowed.
    """

    status: PhaseStatus
    objective: float | None = None
    bound: float | None = None


def minimise(
    model: LpProblem,
    objective: LpAffineExpression,
    budget: Budget,
    start: Mapping[LpVariable, float] | None = None,
    **highs_options: bool | int | float | str,
) -> MipResult:
    """Solve on one thread, and leave the best solution in the variables' `value()`.

    Variables missing from `start` start at zero. The answer is never worse than a feasible start,
    even with no time left.
    """
    matrix = ConstraintMatrix(model, objective)
    if not matrix.variables:
        if matrix.solution_from({}) is None:
            return MipResult("infeasible")
        return MipResult("optimal", matrix.offset, matrix.offset)

    solve = _Solve(matrix, None if start is None else matrix.solution_from(start))
    if not budget.is_spent:
        solve.run(budget, highs_options)
    if solve.best is None:
        return MipResult("infeasible" if solve.is_infeasible else "no_solution", None, solve.bound)
    value = matrix.store(solve.best)
    bound = None if solve.bound is None else min(solve.bound, value)
    if not solve.is_solved:
        return MipResult("time_limit", value, bound)
    allowed_gap = highs_options.keys() & {"mip_rel_gap", "mip_abs_gap"}
    if allowed_gap and bound is not None and value - bound > FEASIBILITY_TOLERANCE:
        return MipResult("feasible", value, bound)
    return MipResult("optimal", value, value)


def is_chosen(binary: LpVariable) -> bool:
    return (binary.value() or 0) > 0.5


class _Solve:
    """One run of HiGHS, on a thread of its own.

    HiGHS can go seconds without looking at its clock or its callbacks. The caller only waits, so
    it can leave on Ctrl-C or at the deadline with the best solution reported so far. A new thread
    also has its own HiGHS scheduler, whatever `threads` other code in the process has used.
    """

    def __init__(self, matrix: ConstraintMatrix, start: np.ndarray | None) -> None:
        self.matrix = matrix
        self.best = start
        self.bound: float | None = None
        self.is_solved = False
        self.is_infeasible = False
        self._is_abandoned = False

    def run(self, budget: Budget, options: Mapping[str, Any]) -> None:
        highs = self._configured(budget, options)
        has_ended = threading.Event()

        def work() -> None:
            try:
                highs.run()
            finally:
                has_ended.set()

        with_grace = Budget(budget.deadline + GRACE_SECONDS)
        try:
            # Not a daemon: an interpreter that exits under a running HiGHS aborts.
            threading.Thread(target=work, name="highs").start()
            while not has_ended.wait(min(POLL_SECONDS, with_grace.seconds_left)):
                if with_grace.is_spent:
                    return
        finally:
            self._is_abandoned = True
        self._read(highs)

    def _configured(self, budget: Budget, options: Mapping[str, Any]) -> highspy.Highs:
        highs = highspy.Highs()
        settings = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
        if budget.iterations is not None:
            settings["mip_max_nodes"] = NODE_LIMIT
        for name, value in {**settings, **options}.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS has no option {name} = {value!r}.")
        self.matrix.pass_to(highs)
        if self.best is not None:
            highs.setSolution(len(self.best), np.arange(len(self.best), dtype=np.int32), self.best)
        highs.cbMipImprovingSolution += lambda event: self._keep(event.data_out.mip_solution)
        highs.cbMipInterrupt += lambda event: event.interrupt(self._is_abandoned)
        if not self.matrix.is_integer.any():
            highs.cbSimplexInterrupt += lambda event: event.interrupt(self._is_abandoned)
        highs.setOptionValue("time_limit", budget.seconds_left)
        return highs

    def _keep(self, solution: Any) -> None:
        values = np.array(solution, dtype=np.float64)
        if self.best is None or self.matrix.costs @ values <= self.matrix.costs @ self.best:
            self.best = values

    def _read(self, highs: highspy.Highs) -> None:
        status, info = highs.getModelStatus(), highs.getInfo()
        self.is_solved = status == HighsModelStatus.kOptimal
        self.is_infeasible = status == HighsModelStatus.kInfeasible
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            self._keep(highs.getSolution().col_value)
        was_stopped = status in (HighsModelStatus.kTimeLimit, HighsModelStatus.kSolutionLimit)
        has_bound = self.matrix.is_integer.any() and math.isfinite(info.mip_dual_bound)
        if has_bound and (self.is_solved or was_stopped):
            self.bound = info.mip_dual_bound
