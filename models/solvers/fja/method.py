"""The paper's method from end to end: five phases, each a task and a row of `phases`.

Each phase goes over all of a day's regions, and takes its share of what is left of the budget.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from models.errors import InputRefused
from models.plan import Phase, PhaseStatus
from models.rules.duty import Duty
from models.rules.evaluator import Evaluation
from models.rules.in_force import Rules, why_not
from models.rules.problem import Problem
from models.rules.score import score
from models.solvers.budget import Budget
from models.solvers.fja.assignment import SeededTruck, adjusted_seed, assign, seeded_truck
from models.solvers.fja.construction import construct, insert_by_ejection
from models.solvers.fja.exchanges import exchange_stops
from models.solvers.fja.fleet_selection import refuse_if_short_of_litres, repack, select_fleet
from models.solvers.fja.pacing import is_solved_whole, regions_of, time_slices
from models.solvers.fja.seed_clustering import Cluster, cluster_around_seeds
from models.solvers.fja.tour_evaluator import (
    Tour,
    TourEvaluator,
    duties_of,
    truck_counts,
    visits_in,
)
from models.solvers.fja.tours import MOST_STOPS_WITHOUT_A_MODEL, shortened, shortest_tour
from models.solvers.mip.highs import MipResult
from models.solvers.result import PhaseLog
from models.steps import task

# The paper has no equations for hours, ranges or reloads. Durations bind nothing without those,
# and so a turn at a loading bay is always free.
FJA_RULES: Rules = {
    "Day": "density_kg_per_litre not_with objective split_large_orders min_drop_litres",
    "Travel": "duration_minutes average_speed_kmh",
    "Depot": "loading_minutes products loading_bays",
    "Station": "service_minutes allowed_classes unloading_litres_per_minute",
    "Order": "priority order_id max_litres",
    "Vehicle": "fixed_cost cost_per_km trip_cost count depot_id shift_start available_days "
    "max_payload_kg metered vehicle_class compartment_products",
    "Lock": "vehicle_number source",
}

# A late plan is better than none, so construction alone may pass the deadline, by this much.
CONSTRUCTION_OVERTIME_SECONDS = 0.25
LEAST_REGION_SECONDS = 0.25
LEAST_TOUR_SECONDS = 0.2
REGIONS_WITHOUT_CLOCK = 2
TOURS_WITHOUT_CLOCK = 12


@dataclass(frozen=True)
class FjaSolution:
    """`duties` is None if no plan was found in time.

    `fleet_cost_bound` is proven for the fixed and trip costs of any plan that serves every visit.
    """

    duties: tuple[Duty, ...] | None
    phases: tuple[Phase, ...] = ()
    fleet_cost_bound: float | None = None


@dataclass
class Region:
    """Some of the day's visits: their best tours so far, and what each phase made of them."""

    best: list[Tour]
    fleet: list[Tour] = field(default_factory=list)
    clusters: list[Cluster] = field(default_factory=list)
    trucks: list[SeededTruck] = field(default_factory=list)


@dataclass(frozen=True)
class FjaState:
    """What each phase hands to the next. The phases fill in the regions in place."""

    evaluator: TourEvaluator
    regions: list[Region]
    log: PhaseLog
    fleet_cost_bound: float | None = None

    @property
    def best(self) -> list[Tour]:
        return [tour for region in self.regions for tour in region.best]

    @property
    def best_status(self) -> PhaseStatus:
        """Regions solved one by one prove nothing about the whole day."""
        return "optimal" if len(self.regions) == 1 else "feasible"

    def after(
        self, phase: str, status: PhaseStatus, value: float | None, detail: str | None = None
    ) -> Self:
        """The state with that phase's row added."""
        problem = self.evaluator.problem
        best = (problem, duties_of(problem, self.best)) if self.best else None
        return replace(self, log=self.log.after(phase, status, value, detail, best))

    def after_regions(
        self, phase: str, results: Sequence[MipResult], value: float | None = None
    ) -> Self:
        """`value` defaults to the sum over the regions that there was time for."""
        if not results:
            return self.after(phase, "skipped", None, "no time left")
        total = len(self.regions)
        detail = f"{len(results)} of {total} regions" if total > 1 else None
        values = [result.objective for result in results if result.objective is not None]
        if value is None and values:
            value = sum(values)
        is_finished = len(results) == total and all(r.status == "optimal" for r in results)
        return self.after(phase, self.best_status if is_finished else "time_limit", value, detail)


def plan_by_fja(problem: Problem, budget: Budget) -> FjaSolution:
    """Serve every visit. Raises NoPlanExists only when that is proven impossible."""
    if cause := why_not(FJA_RULES, problem):
        raise InputRefused(
            f"`method` fja {cause}. Plan with `method` best, or leave those columns blank."
        )
    if not problem.visits:
        return FjaSolution((), fleet_cost_bound=0)
    fleet = fleet_selection(problem, budget)
    if not fleet.best:
        return FjaSolution(None, fleet.log.phases)
    clustered = seed_clustering(fleet, budget)
    costed = insertion_costs(clustered)
    assigned = assignment(costed, budget)
    routed = shortest_tours(assigned, budget)
    duties = duties_of(problem, routed.best)
    # The phases see a leg with no road only as a very long one, and may not have avoided it.
    is_drivable = all(Evaluation(problem, duty).is_drivable for duty in duties)
    return FjaSolution(duties if is_drivable else None, routed.log.phases, routed.fleet_cost_bound)


@task()
def fleet_selection(problem: Problem, budget: Budget) -> FjaState:
    log, evaluator = PhaseLog(), TourEvaluator(problem)
    start = _first_plan(evaluator, budget)
    if start is None:
        return FjaState(evaluator, [], log).after("fleet_selection", "no_solution", None)
    regions = [Region(tours) for tours in regions_of(evaluator, start)]
    idle = evaluator.idle_trucks(start)
    results = []
    for region, time_slice in _time_slices(regions, budget.share(0.3)):
        region.fleet, result = select_fleet(evaluator, region.best, idle, time_slice)
        # Trucks that a region frees stay its own, since it may yet go back to them.
        idle -= truck_counts(region.fleet) - truck_counts(region.best)
        results.append(result)
    cost = sum(evaluator.fleet_cost(region.fleet or region.best) for region in regions)
    for region in regions:
        _keep_if_better(problem, region, region.fleet, budget)
    bound = results[0].bound if results and len(regions) == 1 else None
    state = FjaState(evaluator, regions, log, fleet_cost_bound=bound)
    if not results:
        return state.after("fleet_selection", "time_limit", cost, "the constructed plan's fleet")
    return state.after_regions("fleet_selection", results, cost)


@task()
def seed_clustering(fleet: FjaState, budget: Budget) -> FjaState:
    regions, results = [region for region in fleet.regions if region.fleet], []
    for region, time_slice in _time_slices(regions, budget.share(0.35)):
        region.clusters, result = cluster_around_seeds(fleet.evaluator, region.fleet, time_slice)
        results.append(result)
    return fleet.after_regions("seed_clustering", results)


@task()
def insertion_costs(clustered: FjaState) -> FjaState:
    problem = clustered.evaluator.problem
    for region in clustered.regions:
        for cluster in region.clusters:
            seed = adjusted_seed(problem, cluster)
            region.trucks.append(seeded_truck(problem, cluster.kind, seed, visits_in(region.fleet)))
    results = [MipResult("optimal") for region in clustered.regions if region.trucks]
    return clustered.after_regions("insertion_costs", results)


@task()
def assignment(costed: FjaState, budget: Budget) -> FjaState:
    regions, results = [region for region in costed.regions if region.trucks], []
    for region, time_slice in _time_slices(regions, budget.share(0.8)):
        tours, result = assign(costed.evaluator, region.trucks, region.fleet, time_slice)
        _keep_if_better(costed.evaluator.problem, region, tours, budget)
        results.append(result)
    return costed.after_regions("assignment", results)


@task("tours")
def shortest_tours(assigned: FjaState, budget: Budget) -> FjaState:
    problem = assigned.evaluator.problem
    places = [
        (region.best, index)
        for region in assigned.regions
        for index, tour in enumerate(region.best)
        if len(tour.visits) > MOST_STOPS_WITHOUT_A_MODEL
    ]
    places.sort(key=lambda place: -len(place[0][place[1]].visits))
    unproven, had_time = len(places), not budget.is_spent
    slices = time_slices(places, budget, LEAST_TOUR_SECONDS, TOURS_WITHOUT_CLOCK)
    for (tours, i), time_slice in slices:
        tours[i], result = shortest_tour(problem, tours[i], time_slice)
        unproven -= result.status == "optimal"
    km = problem.distance_km(duties_of(problem, assigned.best))
    if not had_time:
        # Even the tours that need no model may not have been shortened.
        return assigned.after("tours", "time_limit", km, "no time left")
    if unproven:
        detail = f"{unproven} of {len(assigned.best)} tours not proven"
        return assigned.after("tours", "time_limit", km, detail)
    return assigned.after("tours", assigned.best_status, km)


def _first_plan(evaluator: TourEvaluator, budget: Budget) -> list[Tour] | None:
    refuse_if_short_of_litres(evaluator)
    tours, waiting = construct(evaluator, _with_overtime(budget))
    ejecting = _with_overtime(budget.share(0.7))
    tours, waiting = insert_by_ejection(evaluator, tours, waiting, ejecting)
    plan = repack(evaluator, tours, waiting, budget) if waiting else tours
    if plan and not is_solved_whole(evaluator):
        plan = exchange_stops(evaluator, plan, budget.share(0.6))
    return plan and [shortened(evaluator.problem, tour, budget) for tour in plan]


def _keep_if_better(
    problem: Problem, region: Region, tours: Sequence[Tour], budget: Budget
) -> None:
    if tours:
        tours = [shortened(problem, tour, budget) for tour in tours]
        region.best = min(tours, region.best, key=lambda t: score(problem, duties_of(problem, t)))


def _time_slices(regions: list[Region], budget: Budget) -> Iterator[tuple[Region, Budget]]:
    return time_slices(regions, budget, LEAST_REGION_SECONDS, REGIONS_WITHOUT_CLOCK)


def _with_overtime(budget: Budget) -> Budget:
    return Budget(budget.deadline + CONSTRUCTION_OVERTIME_SECONDS)
