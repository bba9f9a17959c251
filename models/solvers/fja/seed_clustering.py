"""Phase 2: a seed station for each truck, with the stations around it (Eq. 20-27)."""

from collections.abc import Sequence
from typing import NamedTuple

from pulp import LpAffineExpression, LpProblem, LpVariable, lpSum

from models.solvers.budget import Budget
from models.solvers.fja.pacing import can_afford, effort
from models.solvers.fja.tour_evaluator import Tour, TourEvaluator, truck_counts, visits_in
from models.solvers.mip.highs import MipResult, is_chosen, minimise


class Cluster(NamedTuple):
    """Visits that one truck could carry if only its total volume mattered."""

    kind: int
    seed: int
    visits: tuple[int, ...]


def cluster_around_seeds(
    evaluator: TourEvaluator, fleet: Sequence[Tour], budget: Budget
) -> tuple[list[Cluster], MipResult]:
    """One cluster for each truck of `fleet`, whose own loads are the start."""
    km = evaluator.problem.km
    start = [
        Cluster(kind, min(visits, key=lambda seed: km[seed, visits].sum()), visits)
        for kind, visits in fleet
    ]
    if not can_afford(len(visits_in(fleet)) ** 2, budget):
        start_km = sum(km[cluster.seed, cluster.visits].sum() for cluster in start)
        return start, MipResult("time_limit", float(start_km))
    model = _SeedModel(evaluator, fleet)
    model.put_each_station_in_one_cluster()
    model.give_each_truck_its_own_seed()
    model.join_only_seeds_with_a_truck()
    model.fit_clusters_in_trucks()
    options = effort(evaluator, fleet, budget)
    result = minimise(model.lp, model.distance(), budget, model.values_of(start), **options)
    return model.clusters(), result


class _SeedModel:
    """`joins[i, j]` is X_ij. `bases[i, k]` is Y_ik, with k a kind, so equal trucks never swap."""

    def __init__(self, evaluator: TourEvaluator, fleet: Sequence[Tour]) -> None:
        self.evaluator, self.visits = evaluator, visits_in(fleet)
        self.trucks = truck_counts(fleet)
        self.lp = LpProblem("seeds")
        self.joins = self._binaries("X", self.visits)
        self.bases = self._binaries("Y", list(self.trucks))

    def put_each_station_in_one_cluster(self) -> None:
        """sum_i X_ij = 1 (Eq. 21)."""
        for j in self.visits:
            self.lp += lpSum(self.joins[i, j] for i in self.visits) == 1

    def give_each_truck_its_own_seed(self) -> None:
        """sum_k Y_ik <= 1 (Eq. 22), and sum_i Y_ik = the trucks of kind k (Eq. 24 and 25)."""
        for i in self.visits:
            self.lp += lpSum(self.bases[i, k] for k in self.trucks) <= 1
        for k, count in self.trucks.items():
            self.lp += lpSum(self.bases[i, k] for i in self.visits) == count

    def join_only_seeds_with_a_truck(self) -> None:
        """X_ij <= sum_k Y_ik (Eq. 23), over the kinds that can serve j."""
        for j in self.visits:
            kinds = [k for k in self.trucks if self.evaluator.can_carry(k, [j])]
            for i in self.visits:
                self.lp += self.joins[i, j] <= lpSum(self.bases[i, k] for k in kinds)

    def fit_clusters_in_trucks(self) -> None:
        """sum_j d_j X_ij <= sum_k cv_k Y_ik (Eq. 26)."""
        litres, capacity = self.evaluator.litres, self.evaluator.capacity_litres
        for i in self.visits:
            load = lpSum(litres[j] * self.joins[i, j] for j in self.visits)
            self.lp += load <= lpSum(capacity[k] * self.bases[i, k] for k in self.trucks)

    def distance(self) -> LpAffineExpression:
        """sum_ij dt_ij X_ij (Eq. 20), plus the extra km of a truck from a farther depot."""
        problem = self.evaluator.problem
        terms = [problem.km.item(pair) * joins for pair, joins in self.joins.items()]
        for i in self.visits:
            round_km = {k: problem.distance_km([problem.duty(k, [i])]) for k in self.trucks}
            least_km = min(round_km.values())
            terms += [(km - least_km) * self.bases[i, k] for k, km in round_km.items()]
        return lpSum(terms)

    def values_of(self, clusters: Sequence[Cluster]) -> dict[LpVariable, float]:
        chosen = [self.bases[seed, kind] for kind, seed, _ in clusters]
        chosen += [self.joins[seed, j] for _, seed, visits in clusters for j in visits]
        return dict.fromkeys(chosen, 1)

    def clusters(self) -> list[Cluster]:
        return [
            Cluster(k, i, tuple(j for j in self.visits if is_chosen(self.joins[i, j])))
            for (i, k), base in self.bases.items()
            if is_chosen(base)
        ]

    def _binaries(self, name: str, others: Sequence[int]) -> dict[tuple[int, int], LpVariable]:
        return {
            (i, other): self.lp.add_variable(f"{name}_{i}_{other}", cat="Binary")
            for i in self.visits
            for other in others
        }
