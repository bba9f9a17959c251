"""Phase 5: the shortest order of each truck's stops. Distances may be one-way."""

from collections.abc import Mapping, Sequence
from itertools import pairwise, permutations

import numpy as np
from pulp import LpAffineExpression, LpProblem, LpVariable, lpSum

from models.rules.problem import TOLERANCE, Problem
from models.solvers.budget import Budget
from models.solvers.fja.pacing import PLAIN_BRANCHING, can_afford
from models.solvers.fja.tour_evaluator import Tour
from models.solvers.mip.highs import MipResult, is_chosen, minimise

# One reversal or move reaches every order of so few stops, so `shortened` is exact for them.
MOST_STOPS_WITHOUT_A_MODEL = 3


def shortest_tour(problem: Problem, start: Tour, budget: Budget) -> tuple[Tour, MipResult]:
    """A travelling salesman's tour from the truck's depot, never longer than `start`."""
    depot = problem.home_nodes[start.kind]
    if not can_afford(len(start.visits) ** 2, budget):
        return start, MipResult("time_limit", problem.distance_km([problem.duty(*start)]))
    model = TourModel(LpProblem("tour"), "tour", depot, start.visits)
    model.enter_and_leave(dict.fromkeys((depot, *start.visits), 1))
    model.forbid_subtours()
    model.connect_close_groups(problem.km)
    values = model.values_of(start.visits)
    result = minimise(model.lp, model.distance(problem.km), budget, values, **PLAIN_BRANCHING)
    return start._replace(visits=model.order()), result


class TourModel:
    """One truck's arcs, in the formulation of Miller, Tucker and Zemlin (1960).

    `drives[i, j]` is the paper's X_ijk for one truck k, and `position[j]` counts its stops.
    """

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


def shortened(problem: Problem, tour: Tour, budget: Budget) -> Tour:
    """Reverse a stretch or move a stop, whichever saves most, until neither saves anything."""
    depot = problem.home_nodes[tour.kind]
    nodes = [depot, *tour.visits, depot]
    while len(tour.visits) > 1 and not budget.is_spent:
        km = problem.km[np.ix_(nodes, nodes)]
        reversal_km, first, last = _best_reversal(km)
        move_km, stop, leg = _best_move(km)
        if min(reversal_km, move_km) > -TOLERANCE:
            break
        if reversal_km <= move_km:
            nodes[first : last + 1] = nodes[last : first - 1 : -1]
        else:
            nodes.insert(leg + 1 if leg < stop else leg, nodes.pop(stop))
    return tour._replace(visits=tuple(nodes[1:-1]))


def _best_reversal(km: np.ndarray) -> tuple[float, int, int]:
    """The change in km, and the first and last position to reverse. `km` is in tour order."""
    legs = km.diagonal(1)
    turning = np.cumsum(km.diagonal(-1) - legs)[:-1]
    change = km[:-2, 1:-1] + km[1:-1, 2:] + (turning - legs[1:]) - (turning + legs[:-1])[:, None]
    change = np.triu(change, 1)
    first, last = divmod(int(change.argmin()), len(change))
    return change[first, last], first + 1, last + 1


def _best_move(km: np.ndarray) -> tuple[float, int, int]:
    """The change in km, the position of the stop to move, and the leg that it moves into."""
    legs = km.diagonal(1)
    removal = km.diagonal(2) - legs[:-1] - legs[1:]
    change = removal[:, None] + km[:-1, 1:-1].T + km[1:-1, 1:] - legs
    np.fill_diagonal(change, 0)
    np.fill_diagonal(change[:, 1:], 0)
    stop, leg = divmod(int(change.argmin()), len(legs))
    return change[stop, leg], stop + 1, leg
