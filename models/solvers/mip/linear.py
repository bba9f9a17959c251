"""A linear program that gains columns between solves, each of which starts from the last."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from models.solvers.budget import Budget


class Optimum(NamedTuple):
    cost: float
    first_values: np.ndarray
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
        matrix, count = csr_array(rows_of_columns), len(costs)
        self._highs.addCols(
            count,
            costs,
            np.zeros(count),
            np.full(count, np.inf),
            matrix.nnz,
            matrix.indptr[:-1].astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data.astype(float),
        )

    def solve(self, fewest: np.ndarray, most: np.ndarray, budget: Budget) -> Optimum | None:
        """With the first columns between these bounds. None if time runs out."""
        highs, first = self._highs, np.arange(len(fewest), dtype=np.int32)
        if budget.is_spent:
            return None
        highs.changeColsBounds(len(first), first, fewest.astype(float), most.astype(float))
        highs.setOptionValue("time_limit", highs.getRunTime() + budget.seconds_left)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        values = np.array(solution.col_value[: len(first)])
        return Optimum(highs.getObjectiveValue(), values, np.array(solution.row_dual))
