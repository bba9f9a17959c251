"""Solves a PuLP model with HiGHS, and says truthfully how that ended.

PuLP only writes the model. Its own bridge to HiGHS differs between versions 3.3 and 4, calls a
stopped solve optimal, and in 3.3 drops the warm start, so the matrix is handed over here.
"""

import math
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import highspy
import numpy as np
from pulp import LpAffineExpression, LpInteger, LpProblem, LpVariable, lpSum

from models.budget import Budget
from models.plan import PhaseStatus

# Where a solve stops when the budget has no clock.
NODE_LIMIT = 200
# How long after the deadline HiGHS may take to notice it, before its best answer is taken.
GRACE_SECONDS = 0.02
POLL_SECONDS = 0.1
FEASIBILITY_TOLERANCE = 1e-6

Status = highspy.HighsModelStatus


class Outcome(NamedTuple):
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
) -> Outcome:
    """Solve on one thread, and leave the best solution in the variables' `value()`.

    Variables missing from `start` start at zero. The answer is never worse than a feasible start,
    even with no time left.
    """
    matrix = _Matrix.of(model, objective)
    best = None if start is None else matrix.solution_from(start)
    if not matrix.variables:
        empty = matrix.solution_from({})
        constant = matrix.offset
        return Outcome("infeasible") if empty is None else Outcome("optimal", constant, constant)

    solve = _Solve(matrix, best)
    if not budget.is_spent:
        solve.run(budget, highs_options)
    if (values := solve.best) is None:
        return (
            Outcome("infeasible")
            if solve.is_infeasible
            else Outcome("no_solution", None, solve.bound)
        )
    value = matrix.store(values)
    bound = None if solve.bound is None else min(solve.bound, value)
    if not solve.is_solved:
        return Outcome("time_limit", value, bound)
    allowed_gap = highs_options.keys() & {"mip_rel_gap", "mip_abs_gap"}
    if allowed_gap and bound is not None and value - bound > FEASIBILITY_TOLERANCE:
        return Outcome("feasible", value, bound)
    return Outcome("optimal", value, value)


def is_chosen(binary: LpVariable) -> bool:
    return (binary.value() or 0) > 0.5


@dataclass(frozen=True)
class _Matrix:
    """A model as arrays, row by row."""

    variables: list[LpVariable]
    costs: np.ndarray
    offset: float
    is_integer: np.ndarray
    column_ranges: np.ndarray
    row_ranges: np.ndarray
    row_starts: np.ndarray
    columns: np.ndarray
    coefficients: np.ndarray

    @classmethod
    def of(cls, model: LpProblem, objective: LpAffineExpression) -> "_Matrix":
        objective = lpSum([objective])
        model.setObjective(objective)
        variables = list(model.variables())
        # `==` between variables makes a constraint, so they are looked up by their unique hash.
        column_of = {hash(variable): column for column, variable in enumerate(variables)}
        costs = np.zeros(len(variables))
        for variable, cost in objective.items():
            costs[column_of[hash(variable)]] = cost
        rows = model.constraints()
        starts, columns, coefficients = [0], [], []
        for row in rows:
            for variable, coefficient in row.items():
                columns.append(column_of[hash(variable)])
                coefficients.append(coefficient)
            starts.append(len(columns))
        return cls(
            variables,
            costs,
            float(objective.constant),
            np.array([variable.cat == LpInteger for variable in variables], dtype=bool),
            _ranges([(variable.lowBound, variable.upBound) for variable in variables]),
            _ranges([(row.getLb(), row.getUb()) for row in rows]),
            np.array(starts, dtype=np.int32),
            np.array(columns, dtype=np.int32),
            np.array(coefficients, dtype=np.float64),
        )

    def solution_from(self, start: Mapping[LpVariable, float]) -> np.ndarray | None:
        """The start by column, or None if it breaks a constraint."""
        given = {hash(variable): value for variable, value in start.items()}
        values = np.array([given.get(hash(v), 0) for v in self.variables], dtype=np.float64)
        row_count = len(self.row_starts) - 1
        rows = np.repeat(np.arange(row_count), np.diff(self.row_starts))
        activity = np.bincount(rows, self.coefficients * values[self.columns], row_count)
        is_whole = np.all(values[self.is_integer] % 1 == 0)
        holds = _within(values, self.column_ranges) and _within(activity, self.row_ranges)
        return values if is_whole and holds else None

    def store(self, values: np.ndarray) -> float:
        """Put a solution into the variables, and return its objective value."""
        values = np.where(self.is_integer, values.round(), values)
        for variable, value in zip(self.variables, values.tolist(), strict=True):
            variable.varValue = value
        return float(self.costs @ values + self.offset)

    def pass_to(self, highs: highspy.Highs) -> None:
        status = highs.passModel(
            len(self.variables),
            len(self.row_starts) - 1,
            len(self.columns),
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            self.offset,
            self.costs,
            *self.column_ranges,
            *self.row_ranges,
            self.row_starts,
            self.columns,
            self.coefficients,
            self.is_integer.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refused the model.")


def _ranges(pairs: list[tuple[float | None, float | None]]) -> np.ndarray:
    lower = [-math.inf if low is None else low for low, _ in pairs]
    upper = [math.inf if high is None else high for _, high in pairs]
    return np.array([lower, upper], dtype=np.float64)


def _within(values: np.ndarray, ranges: np.ndarray) -> bool:
    excess = np.maximum(ranges[0] - values, values - ranges[1])
    return bool(np.all(excess <= FEASIBILITY_TOLERANCE))


class _Solve:
    """One run of HiGHS, on a thread of its own.

    HiGHS can go seconds without looking at its clock or its callbacks. The caller only waits, so
    it can leave on Ctrl-C or at the deadline with the best solution reported so far. A new thread
    also has its own HiGHS scheduler, whatever `threads` other code in the process has used.
    """

    def __init__(self, matrix: _Matrix, start: np.ndarray | None) -> None:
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

        patience = Budget(budget.deadline + GRACE_SECONDS)
        try:
            # Not a daemon: an interpreter that exits under a running HiGHS aborts.
            threading.Thread(target=work, name="highs").start()
            while not has_ended.wait(min(POLL_SECONDS, patience.seconds_left)):
                if patience.is_spent:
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
        self.is_solved = status == Status.kOptimal
        self.is_infeasible = status == Status.kInfeasible
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            self._keep(highs.getSolution().col_value)
        was_stopped = status in (Status.kTimeLimit, Status.kSolutionLimit)
        has_bound = self.matrix.is_integer.any() and math.isfinite(info.mip_dual_bound)
        if has_bound and (self.is_solved or was_stopped):
            self.bound = info.mip_dual_bound
