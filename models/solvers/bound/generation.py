"""Column generation, with cuts and with branching on the number of trucks of each kind.

Any duals give a bound, once each trip's reduced cost is allowed for. So the work can stop at any
moment, and nothing rests on the linear program's own tolerances.
"""

import heapq
import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

from models.rules.duty import Duty
from models.rules.in_force import Rules
from models.rules.problem import Problem
from models.rules.rosters import NO_SHIFT
from models.solvers.bound.master import Master
from models.solvers.bound.trips import LEAST_SAVING, Duals, TripFinder, Trips, trip_finders
from models.solvers.budget import Budget
from models.solvers.parameters import BOUND
from models.solvers.proof.columns import Columns
from models.solvers.proof.partition import FleetRange, cost_goals
from models.solvers.search.instance import Instance

# The bound may list, and then ignore, any rule that only forbids plans or adds cost.
BOUND_RULES: Rules = {
    "Day": "density_kg_per_litre not_with objective split_large_orders min_drop_litres "
    "prices allocations shifts",
    "Allocation": "product",
    "Travel": "duration_minutes average_speed_kmh",
    "Depot": "loading_minutes products opens closes opening_hours loading_bays",
    "Station": "service_minutes allowed_classes unloading_litres_per_minute "
    "opens closes opening_hours",
    "Order": "priority order_id max_litres earliest latest",
    "Vehicle": "fixed_cost cost_per_km trip_cost count depot_id shift_start available_days "
    "max_payload_kg metered vehicle_class compartment_products loading_depots max_km max_trips "
    "shift_end max_shift_minutes driver_rules cost_per_hour",
    "Shift": "vehicle_number driver_id shift_cost available_days delivery_date driver_rules "
    "max_shift_minutes cost_per_hour day_off",
    "Lock": "vehicle_number shift_number source",
}
# Taken off every bound, for the rounding of its sums.
ROUNDING_SHARE = 1e-9


@dataclass(order=True)
class _Node:
    """No plan within the `fleet` costs less than `bound`, and the `duals` show it."""

    bound: float
    fleet: FleetRange = field(compare=False)
    duals: Duals = field(compare=False)
    least: np.ndarray = field(compare=False)
    trucks: np.ndarray | None = field(default=None, compare=False)


class ColumnGeneration:
    """Bounds the first cost goal of plans that make every visit, given one such plan."""

    def __init__(
        self, problem: Problem, instance: Instance, known: Sequence[Duty], cores: int = 1
    ) -> None:
        self._cores = cores
        self._problem, self._goal = problem, cost_goals(problem)[0]
        self._known_cost = self._goal.of_plan(problem, known)
        count, trip_count = len(problem.visits), sum(len(duty.trips) for duty in known)
        self._is_exact = count <= BOUND.max_exact_mean_stops * trip_count
        exact_stops = count + 1 if self._is_exact else BOUND.min_exact_stops
        self._finders = trip_finders(problem, instance, exact_stops)
        self._allowed_litres = problem.allowances.litres
        self._master = Master(
            self._finders, self._goal, count, self._allowed_litres, self._known_cost
        )
        self._add_trips(known)
        nothing = Duals(
            np.zeros(count), np.zeros_like(self._master.capacities), 0.0 * self._allowed_litres
        )
        every_fleet = FleetRange(np.zeros_like(problem.truck_counts), problem.truck_counts)
        self._nodes = [_Node(0, every_fleet, nothing, np.zeros(count))]
        self.rounds, self.has_given_up = 0, False

    @property
    def bound(self) -> float:
        return min(self._nodes[0].bound, self._known_cost)

    def _add_trips(self, duties: Sequence[Duty]) -> None:
        for finder in self._finders:
            own = {
                trip.visits
                for duty in duties
                if duty.kind == finder.kind
                for trip in duty.trips
                if trip.depot in finder.depots
            }
            sizes = np.array(list(map(len, own)), int)
            visits = np.full((len(own), sizes.max(initial=0)), len(self._problem.visits))
            for row, trip in zip(visits, own, strict=True):
                row[: len(trip)] = trip
            self._master.add(finder, Trips(visits, sizes))

    def raise_bound(
        self, budget: Budget, seen: Sequence[Duty] = (), tolls: np.ndarray | float = 0
    ) -> None:
        """Work on the fleets with the lowest bound, until those have whole numbers of trucks.

        The `seen` duties, best first, give trips to start from, and the search's `tolls` give
        duals. Branching gains less and less.
        """
        self._add_trips(seen[: BOUND.seen_duties_per_visit * len(self._problem.visits)])
        cutting, branching = budget.share(BOUND.cutting_share), budget.share(BOUND.branching_share)
        milestones = [
            (budget.share(time), cost * self._known_cost) for time, cost in BOUND.milestones
        ]
        while self.bound < self._known_cost and not self._has_spent(budget):
            node = self._nodes[0]
            if any(self._has_spent(by) and self.bound < least for by, least in milestones):
                self.has_given_up = True
                return
            if not self.rounds:
                self._price(node, self._radial_duals(tolls), budget)
            if node.trucks is None:
                self._generate(node, budget)
                heapq.heapreplace(self._nodes, node)
            elif self._may_cut and not cutting.is_spent and self._master.add_cuts():
                node.trucks = None
            elif (halves := node.fleet.halves(node.trucks)) and not branching.is_spent:
                heapq.heappop(self._nodes)
                for half in halves:
                    bound = self._bound_at(half, node.duals, node.least)
                    heapq.heappush(self._nodes, _Node(bound, half, node.duals, node.least))
            else:
                return

    def promising_routes(self, budget: Budget) -> Columns | None:
        """Every route that a plan cheaper than the known one could have, if they can be listed.

        That takes trips which do not affect one another, and one goal alone.
        """
        problem = self._problem
        if not (problem.are_trips_independent and self._is_exact) or problem.fleet_comes_first:
            return None
        parts, room = [Columns.of(problem, ())], BOUND.max_listed_routes
        for node in (node for node in self._nodes if node.bound < self._known_cost):
            for finder in (finder for finder in self._finders if node.fleet.most[finder.kind]):
                trips = finder.all_under(node.duals, self._known_cost - node.bound, room, budget)
                if trips is None or budget.is_spent:
                    return None
                parts.append(self._columns(finder, trips))
                room -= len(parts[-1])
        return Columns.joined(parts).cheapest()

    def _has_spent(self, budget: Budget) -> bool:
        """Iterations are counted in rounds."""
        if budget.iterations is None or budget.is_spent:
            return budget.is_spent
        return self.rounds >= BOUND.min_rounds + budget.iterations // BOUND.iterations_per_round

    @property
    def _may_cut(self) -> bool:
        """Only exact stops are charged for cuts, and the last solution must be this node's."""
        return self._is_exact and len(self._nodes) == 1

    def _generate(self, node: _Node, budget: Budget) -> None:
        """One round. It sets `node.trucks` once the node's bound can rise no further."""
        self.rounds += 1
        if not (solved := self._master.solve(node.fleet, budget)):
            return
        for share in (BOUND.smoothing_step, 1) if node.bound > 0 else (1,):
            if solved.cost - node.bound <= BOUND.converged_gap * solved.cost or budget.is_spent:
                break
            found = self._price(node, node.duals.toward(solved.duals, share), budget)
            is_improved = self._add_best(found, solved.duals)
            if is_improved or any(finder.may_do_better for finder in self._finders):
                return
        node.trucks = solved.trucks

    def _price(self, node: _Node, duals: Duals, budget: Budget) -> list[Trips]:
        """Each finder's cheapest trips at these duals, which the node keeps if its bound rises."""
        with ThreadPoolExecutor(self._cores) as threads:
            found = list(threads.map(lambda finder: finder.cheapest(duals, budget), self._finders))
        least = np.min([own for _, own in found], axis=0)
        if (bound := self._bound_at(node.fleet, duals, least)) > node.bound:
            node.bound, node.duals, node.least = bound, duals, least
        return [trips for trips, _ in found]

    def _radial_duals(self, tolls: np.ndarray | float) -> Duals:
        """Duals at which few trips have a negative reduced cost. The LP's first give no bound."""
        by_use = np.zeros_like(self._master.capacities)
        per_truck = self._goal.per_truck + self._goal.rosters.shares(())
        by_use[:, 0] = per_truck / self._master.capacities[:, 0]
        tolls = np.full(len(self._allowed_litres), tolls, float)
        costs = [finder.radial_costs(by_use[finder.kind, 0], tolls) for finder in self._finders]
        return Duals(np.min(costs, axis=0), by_use, tolls)

    def _add_best(self, by_finder: Sequence[Trips], duals: Duals) -> bool:
        """Long trips make the program slow, so only so many stops join it at a time."""
        costs = [
            f.reduced_costs(own, duals) for f, own in zip(self._finders, by_finder, strict=True)
        ]
        order = np.argsort(ranked := np.concatenate(costs))
        stops = np.concatenate([trips.sizes for trips in by_finder])[order].cumsum()
        left_over = ranked[order][stops > BOUND.stops_added_per_round]
        below = min([-LEAST_SAVING, *left_over[:1] + LEAST_SAVING])
        for finder, trips, own in zip(self._finders, by_finder, costs, strict=True):
            self._master.add(finder, Trips(trips.visits[own < below], trips.sizes[own < below]))
        return bool((ranked < below).any())

    def _bound_at(self, fleet: FleetRange, duals: Duals, least: np.ndarray) -> float:
        """A visit is the first of one trip at most, which saves no more than its `least`."""
        per_truck = self._goal.per_truck - (duals.by_use * self._master.capacities).sum(axis=1)
        savings = np.sort(least)[: self._most_trips(fleet)]
        fleet_cost = self._least_fleet_cost(fleet, per_truck)
        bound = float(duals.by_visit.sum() - duals.by_cut.sum() + fleet_cost + savings.sum())
        return bound * (1 - ROUNDING_SHARE) - float(duals.tolls @ self._allowed_litres)

    def _least_fleet_cost(self, fleet: FleetRange, per_truck: np.ndarray) -> float:
        """A kind that gains by its trucks has as many as it may, or as its roster pays for."""
        rosters, wanted = self._goal.rosters, np.where(per_truck < 0, fleet.most, fleet.fewest)
        is_alone = rosters.shift_of_kind == NO_SHIFT
        cost = per_truck[is_alone] @ wanted[is_alone]
        rostered = rosters.by_roster.T @ rosters.by_kind > 0
        for truck_cost, own in zip(rosters.truck_costs, rostered, strict=True):
            counts = np.arange(fleet.fewest[own].max(), wanted[own].max() + 1)
            worked = np.minimum(counts[:, None], wanted[own])
            cost += (truck_cost * counts + worked @ per_truck[own]).min()
        return float(cost)

    def _most_trips(self, fleet: FleetRange) -> int:
        """Of a plan that is no dearer than the known one."""
        slots = self._master.capacities[:, 0]
        per_trip = list({finder.kind: finder.cost_per_trip for finder in self._finders}.values())
        cheapest = (per_trip + self._goal.per_truck / slots).min()
        affordable = self._known_cost / cheapest + 1 if cheapest else math.inf
        return int(min(slots @ fleet.most, affordable))

    def _columns(self, finder: TripFinder, trips: Trips) -> Columns:
        problem, count = self._problem, len(trips.sizes)
        nodes = np.column_stack([np.full(count, problem.home_nodes[finder.kind]), trips.visits])
        is_made = np.arange(nodes.shape[1]) <= trips.sizes[:, None]
        starts = np.concatenate([[0], (trips.sizes + 1).cumsum()])
        km, cost = trips.along(finder.km), finder.costs_of(trips)
        kinds = np.full(count, finder.kind)
        return Columns(problem, kinds, km, cost, starts, nodes[is_made]).cheapest()
