"""Phase 3: each truck's final seed (Eq. 28), and the km that a station adds to it (Eq. 29)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from models.rules.problem import Problem
from models.solvers.fja.seed_clustering import Cluster


class SeededTruck(NamedTuple):
    """A truck with its seed, and the km that each visit would add to that tour."""

    kind: int
    seed: int
    insertion_km: Mapping[int, float]


def adjusted_seed(problem: Problem, cluster: Cluster) -> int:
    """The member i with the greatest dt_oi - dt_si (Eq. 28): far out, yet close to the seed.

    The seed itself wins a tie.
    """
    km, depot, seed = problem.km, problem.home_nodes[cluster.kind], cluster.seed
    return max((seed, *cluster.visits), key=lambda i: round(km[depot, i] - km[seed, i], 6))


def seeded_truck(problem: Problem, kind: int, seed: int, visits: Sequence[int]) -> SeededTruck:
    """dt_jk = dt_sj + dt_jo - dt_so (Eq. 29): calling at j on the way home from the seed."""
    km, depot = problem.km, problem.home_nodes[kind]
    added_km = {j: float(km[seed, j] + km[j, depot] - km[seed, depot]) for j in visits}
    return SeededTruck(kind, seed, added_km)
