"""One truck's arcs, in the formulation of Miller, Tucker and Zemlin (1960)."""

from collections.abc import Mapping, Sequence
from itertools import pairwise, permutations

import numpy as np
from pulp import LpAffineExpression, LpProblem, LpVariable, lpSum

from models.mip.highs import is_chosen


class TourModel:
    """`drives[i, j]` is the paper's X_ijk for one truck k, and `position[j]` counts its stops."""

    def __init__(self, lp: LpProblem, name: str, depot: int, visits: Sequence[int]) -> None:
        self.lp, self.depot, self.visits = lp, depot, visits
        self.drives = {
            (i, j): lp.add_variable(f"X_{name}_{i}_{j}", cat="Binary")
            for i, j in permutations((depot, *visits), 2)
        }
        self.position = {j: lp.add_variable(f"U_{name}_{j}", 1, len(visits)) for j in visits}

    def enter_and_leave(self, calls: Mapping[int, LpVariable | int]) -> None:
        """sum_i X_ij = sum_i X_ji = whether the truck calls at j (Eq. 2, 3 and 5)."""
        for j, called in calls.items():
            self.lp += lpSum(self.drives[i, j] for i in calls if i != j) == called
            self.lp += lpSum(self.drives[j, i] for i in calls if i != j) == called

    def forbid_subtours(self) -> None:
        """U_i - U_j + n X_ij + (n - 2) X_ji <= n - 1, in place of the subsets of Eq. 4.

        The X_ji term is the tightening of Desrochers and Laporte (1991).
        """
        count = len(self.visits)
        for i, j in permutations(self.visits, 2):
            driven = count * self.drives[i, j] + (count - 2) * self.drives[j, i]
            self.lp += self.position[i] - self.position[j] + driven <= count - 1

    def connect_close_groups(self, km: np.ndarray) -> None:
        """sum_{i,j in S} X_ij <= |S| - 1 (Eq. 4), for each group S that single linkage forms.

        These few subsets are where the relaxation would loop, so they save most of the branching.
        """
        group_of: dict[int, tuple[int, ...]] = {j: (j,) for j in self.visits}
        for i, j in sorted(permutations(self.visits, 2), key=km.item):
            if j not in group_of[i]:
                group = group_of[i] + group_of[j]
                group_of.update(dict.fromkeys(group, group))
                inside = lpSum(self.drives[arc] for arc in permutations(group, 2))
                self.lp += inside <= len(group) - 1

    def distance(self, km: np.ndarray) -> LpAffineExpression:
        """sum_ij dt_ij X_ij, with the way home."""
        return lpSum(km.item(arc) * drives for arc, drives in self.drives.items())

    def values_of(self, visits: Sequence[int]) -> dict[LpVariable, float]:
        arcs = {self.drives[arc]: 1.0 for arc in pairwise((self.depot, *visits, self.depot))}
        return arcs | {self.position[j]: place for place, j in enumerate(visits, 1)}

    def order(self) -> tuple[int, ...]:
        """The visits of the solution, as driven."""
        following = dict(arc for arc, drives in self.drives.items() if is_chosen(drives))
        visits, node = [], following.get(self.depot, self.depot)
        while node != self.depot:
            visits.append(node)
            node = following[node]
        return tuple(visits)
