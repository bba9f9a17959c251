"""A PuLP model as the arrays that HiGHS takes, read through calls that PuLP 3.3 and 4 share."""

import math
from collections.abc import Iterable, Mapping

import highspy
import numpy as np
from pulp import LpAffineExpression, LpInteger, LpProblem, LpVariable, lpSum
from scipy.sparse import csr_array

FEASIBILITY_TOLERANCE = 1e-6


class ConstraintMatrix:
    def __init__(self, model: LpProblem, objective: LpAffineExpression) -> None:
        objective = lpSum([objective])
        model.setObjective(objective)
        self.variables, constraints = list(model.variables()), model.constraints()
        self.costs, self.offset = self._by_column(objective.items()), float(objective.constant)
        self.is_integer = np.array([v.cat == LpInteger for v in self.variables], dtype=bool)
        self.column_ranges = _ranges([(v.lowBound, v.upBound) for v in self.variables])
        self.row_ranges = _ranges([(row.getLb(), row.getUb()) for row in constraints])
        # `==` between variables makes a constraint, so they are looked up by their unique hash.
        column_of = {hash(variable): column for column, variable in enumerate(self.variables)}
        starts, columns, coefficients = [0], [], []
        for row in constraints:
            for variable, coefficient in row.items():
                columns.append(column_of[hash(variable)])
                coefficients.append(coefficient)
            starts.append(len(columns))
        shape = len(starts) - 1, len(self.variables)
        self.rows = csr_array((coefficients, columns, starts), shape, dtype=np.float64)

    def _by_column(self, values: Iterable[tuple[LpVariable, float]]) -> np.ndarray:
        given = {hash(variable): value for variable, value in values}
        return np.array([given.get(hash(v), 0) for v in self.variables], dtype=np.float64)

    def solution_from(self, start: Mapping[LpVariable, float]) -> np.ndarray | None:
        """The start by column, or None if it breaks a constraint."""
        values = self._by_column(start.items())
        is_whole = np.all(values[self.is_integer] % 1 == 0)
        holds = _within(values, self.column_ranges) and _within(self.rows @ values, self.row_ranges)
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
            self.rows.shape[0],
            self.rows.nnz,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            self.offset,
            self.costs,
            *self.column_ranges,
            *self.row_ranges,
            self.rows.indptr.astype(np.int32),
            self.rows.indices.astype(np.int32),
            self.rows.data,
            self.is_integer.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refused the model.")


def _ranges(pairs: list[tuple[float | None, float | None]]) -> tuple[np.ndarray, np.ndarray]:
    lower = [-math.inf if low is None else low for low, _ in pairs]
    upper = [math.inf if high is None else high for _, high in pairs]
    return np.array(lower, dtype=np.float64), np.array(upper, dtype=np.float64)


def _within(values: np.ndarray, ranges: tuple[np.ndarray, np.ndarray]) -> bool:
    excess = np.maximum(ranges[0] - values, values - ranges[1])
    return bool(np.all(excess <= FEASIBILITY_TOLERANCE))
