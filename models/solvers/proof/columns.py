"""Candidate routes in bulk, as the columns of a set-partitioning model.

A column is a truck's whole duty. Where a truck's trips do not affect one another, a column
is a single trip and takes one of the truck's `max_trips` slots.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from models.rules.cost import objective_rates
from models.rules.duty import Duty
from models.rules.evaluator import Evaluation
from models.rules.in_force import Rules
from models.rules.problem import Problem

# What listing routes, the proof and recombination honour. One listed wrongly makes a false proof.
# Bays are ignored here, and `models/solvers/bays/phase.py` withdraws what that makes untrue.
PARTITION_RULES: Rules = {
    "Day": "density_kg_per_litre not_with objective split_large_orders min_drop_litres "
    "prices allocations shifts",
    "Allocation": "product",
    "Travel": "duration_minutes average_speed_kmh",
    "Depot": "loading_minutes products opens closes opening_hours loading_bays",
    "Station": "service_minutes allowed_classes unloading_litres_per_minute "
    "opens closes opening_hours",
    "Order": "priority order_id max_litres earliest latest skip_cost",
    "Vehicle": "fixed_cost cost_per_km trip_cost count depot_id shift_start available_days "
    "max_payload_kg metered vehicle_class compartment_products loading_depots max_km max_trips "
    "shift_end max_shift_minutes driver_rules cost_per_hour",
    "Shift": "vehicle_number driver_id shift_cost available_days delivery_date driver_rules "
    "max_shift_minutes cost_per_hour day_off",
    "Lock": "vehicle_number shift_number source",
}


def slots_per_truck(problem: Problem) -> np.ndarray:
    most = len(problem.visits) if problem.are_trips_independent else 1
    return np.array([min(kind.max_trips, most) for kind in problem.kinds])


@dataclass(frozen=True, eq=False)
class Columns:
    """Column j is the duty whose `Duty.nodes` are `nodes[starts[j]:starts[j + 1]]`.

    Its `cost` is at the objective's rates, and leaves out the truck's fixed cost.
    """

    problem: Problem
    kind: np.ndarray
    km: np.ndarray
    cost: np.ndarray
    starts: np.ndarray
    nodes: np.ndarray

    @classmethod
    def of(cls, problem: Problem, duties: Iterable[Duty]) -> "Columns":
        """The cheapest of the duties that do the same work."""
        if problem.are_trips_independent:
            duties = (Duty(duty.kind, (trip,)) for duty in duties for trip in duty.trips)
        duties, kinds = list(duties), range(len(problem.kinds))
        rates = [objective_rates(problem, kind)._replace(per_truck=0) for kind in kinds]
        return cls(
            problem,
            kind=np.array([duty.kind for duty in duties], dtype=int),
            km=np.array([problem.distance_km([duty]) for duty in duties]),
            cost=np.array([Evaluation(problem, duty).cost_at(rates[duty.kind]) for duty in duties]),
            starts=np.cumsum([0, *(len(duty.nodes) for duty in duties)]),
            nodes=np.array([node for duty in duties for node in duty.nodes], dtype=int),
        ).cheapest()

    @classmethod
    def joined(cls, parts: Sequence["Columns"]) -> "Columns":
        return cls(
            parts[0].problem,
            kind=np.concatenate([part.kind for part in parts]),
            km=np.concatenate([part.km for part in parts]),
            cost=np.concatenate([part.cost for part in parts]),
            starts=np.concatenate([[0], *(np.diff(part.starts) for part in parts)]).cumsum(),
            nodes=np.concatenate([part.nodes for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.kind)

    @cached_property
    def serves(self) -> csr_array:
        """A row for each column, with a 1 for each visit that it makes."""
        visit_count = len(self.problem.visits)
        is_visit = self.nodes < visit_count
        visits = self.nodes[is_visit].astype(np.int32)
        starts = np.concatenate([[0], is_visit.cumsum()])[self.starts]
        return csr_array((np.ones(len(visits)), visits, starts), (len(self), visit_count))

    @cached_property
    def trip_count(self) -> np.ndarray:
        return np.diff(self.starts - self.serves.indptr)

    @cached_property
    def draws(self) -> np.ndarray:
        """A row for each column, with the litres that it takes of each of the allowances."""
        allowances, visit_count = self.problem.allowances, len(self.problem.visits)
        draws = np.zeros((len(self), len(allowances.depots)), np.int64)
        if draws.size:
            is_depot = self.nodes >= visit_count
            depots = self.nodes[is_depot][is_depot.cumsum() - 1][~is_depot]
            visits = self.nodes[~is_depot]
            for at, depot in enumerate(allowances.depots):
                litres = allowances.draws[visits, at] * (depots == depot)
                draws[:, at] = np.add.reduceat(litres, self.serves.indptr[:-1])
        return draws

    def cheapest(self) -> "Columns":
        """Of the columns of one kind with the same visits, trip count and draws, the cheapest."""
        visit_count, sizes = len(self.problem.visits), np.diff(self.starts)
        order = np.lexsort((self.km, self.cost))
        members = np.zeros((len(self), visit_count // 8 + 1), np.uint8)
        columns, visits = self.serves.nonzero()
        np.add.at(members, (columns, visits // 8), (1 << visits % 8).astype(np.uint8))
        shape = np.column_stack([self.kind, self.trip_count, self.draws]).astype(np.int32)
        work = np.column_stack([shape.view(np.uint8), members])[order]
        is_kept = np.zeros(len(self), bool)
        is_kept[order[np.unique(work.view(f"V{work.shape[1]}"), return_index=True)[1]]] = True
        starts = np.concatenate([[0], sizes[is_kept].cumsum()])
        kept = self.kind[is_kept], self.km[is_kept], self.cost[is_kept]
        return Columns(self.problem, *kept, starts, self.nodes[is_kept.repeat(sizes)])

    def duty(self, column: int) -> Duty:
        nodes = self.nodes[self.starts[column] : self.starts[column + 1]].tolist()
        return Duty.of_nodes(int(self.kind[column]), nodes, len(self.problem.visits))

    def duties(self, chosen: Sequence[int]) -> tuple[Duty, ...]:
        """Put the chosen columns on as few trucks as their slots allow."""
        duties = []
        for kind, slots in enumerate(slots_per_truck(self.problem)):
            own = [column for column in chosen if self.kind[column] == kind]
            for first in range(0, len(own), slots):
                trips = [trip for j in own[first : first + slots] for trip in self.duty(j).trips]
                duties.append(Duty(kind, tuple(trips)))
        return tuple(duties)
