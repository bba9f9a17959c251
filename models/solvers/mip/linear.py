"""A linear program that gains columns and rows between solves. Each starts from the last."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from models.solvers.budget import Budget


class Optimum(NamedTuple):
    """`values` are by column, and `duals` by row."""

    cost: float
    values: np.ndarray
    duals: np.ndarray


class LinearProgram:
    """Minimises over columns that are at least zero. `lower` and `upper` bound the rows."""

    def __init__(self, lower: np.ndarray, upper: np.ndarray) -> None:
        self._highs = highspy.Highs()
        self._highs.silent()
        primal = highspy.simplex_constants.kSimplexStrategyPrimal
        self._highs.setOptionValue("simplex_strategy", primal)
        self._highs.addRows(len(lower), lower, upper, 0, [], [], [])

    def add(self, costs: np.ndarray, rows_of_columns: Any) -> None:
        """Add columns. The matrix has a row for each, with its coefficients in the constraints."""
        count = len(costs)
        lower, upper = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(count, costs, lower, upper, *_packed(rows_of_columns))

    def add_rows(self, upper: np.ndarray, columns_of_rows: Any) -> None:
        """Add the constraints `columns_of_rows @ x <= upper`."""
        lower = np.full(len(upper), -np.inf)
        self._highs.addRows(len(upper), lower, upper, *_packed(columns_of_rows))

    def solve(self, fewest: np.ndarray, most: np.ndarray, budget: Budget) -> Optimum | None:
        """Keep the first columns between these bounds. None if no optimum is found in time."""
        highs, first = self._highs, np.arange(len(fewest), dtype=np.int32)
        if budget.is_spent:
            return None
        highs.changeColsBounds(len(first), first, fewest.astype(float), most.astype(float))
        highs.setOptionValue("time_limit", highs.getRunTime() + budget.seconds_left)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        return Optimum(highs.getObjectiveValue(), values, duals)


def _packed(rows: Any) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    matrix = csr_array(rows)
    starts, indices = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    return matrix.nnz, starts, indices, matrix.data.astype(float)
