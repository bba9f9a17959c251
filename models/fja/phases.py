"""The five phases over all of a day's regions, and the best plan known between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from models.budget import Budget
from models.fja.assignment import assign
from models.fja.construction import construct, squeeze_in
from models.fja.exchanges import exchange_stops
from models.fja.fleet_selection import select_fleet
from models.fja.haulage import Haulage, Trip, duties_of, truck_counts, visits_in
from models.fja.insertion_costs import SeededTruck, adjusted_seed, seeded_truck
from models.fja.pacing import turns
from models.fja.regions import is_solved_whole, regions_of
from models.fja.repacking import refuse_if_short_of_litres, repack
from models.fja.seed_clustering import Cluster, cluster_around_seeds
from models.fja.shortening import shortened
from models.fja.tours import MOST_STOPS_WITHOUT_A_MODEL, shortest_tour
from models.mip.highs import Outcome
from models.plan import PhaseStatus
from models.problem import Problem

# A late plan is better than none, so construction alone may pass the deadline, by this much.
CONSTRUCTION_OVERTIME_SECONDS = 0.25
LEAST_REGION_SECONDS = 0.25
LEAST_TOUR_SECONDS = 0.2
REGIONS_WITHOUT_CLOCK = 2
TOURS_WITHOUT_CLOCK = 12


class Report(NamedTuple):
    status: PhaseStatus
    objective_value: float | None = None
    detail: str | None = None


@dataclass
class Region:
    """Some of the day's visits: their best trips so far, and what each phase made of them."""

    best: list[Trip]
    fleet: list[Trip] = field(default_factory=list)
    clusters: list[Cluster] = field(default_factory=list)
    trucks: list[SeededTruck] = field(default_factory=list)


class Phases:
    """Call the phases in order. Each takes its share of what is left of the budget."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self.haulage = Haulage(problem)
        self.regions: list[Region] = []
        self.fleet_cost_bound: float | None = None

    @property
    def best(self) -> list[Trip]:
        return [trip for region in self.regions for trip in region.best]

    def fleet_selection(self) -> Report:
        start = self._first_plan()
        if start is None:
            return Report("no_solution")
        self.regions = [Region(trips) for trips in regions_of(self.haulage, start)]
        idle = self.haulage.idle_trucks(start)
        outcomes = []
        for region, turn in self._turns(self.regions, 0.3):
            region.fleet, outcome = select_fleet(self.haulage, region.best, idle, turn)
            # Trucks that a region frees stay its own, since it may yet go back to them.
            idle -= truck_counts(region.fleet) - truck_counts(region.best)
            outcomes.append(outcome)
        if outcomes and len(self.regions) == 1:
            self.fleet_cost_bound = outcomes[0].bound
        cost = sum(self.haulage.fleet_cost(region.fleet or region.best) for region in self.regions)
        for region in self.regions:
            self._keep_if_better(region, region.fleet)
        if not outcomes:
            return Report("time_limit", cost, "the constructed plan's fleet")
        return self._report(outcomes)._replace(objective_value=cost)

    def seed_clustering(self) -> Report:
        outcomes = []
        for region, turn in self._turns([r for r in self.regions if r.fleet], 0.35):
            region.clusters, outcome = cluster_around_seeds(self.haulage, region.fleet, turn)
            outcomes.append(outcome)
        return self._report(outcomes)

    def insertion_costs(self) -> Report:
        outcomes = []
        for region in self.regions:
            for cluster in region.clusters:
                seed = adjusted_seed(self.problem, cluster)
                truck = seeded_truck(self.problem, cluster.kind, seed, visits_in(region.fleet))
                region.trucks.append(truck)
            if region.trucks:
                outcomes.append(Outcome("optimal"))
        return self._report(outcomes)

    def assignment(self) -> Report:
        outcomes = []
        for region, turn in self._turns([r for r in self.regions if r.trucks], 0.8):
            trips, outcome = assign(self.haulage, region.trucks, region.fleet, turn)
            self._keep_if_better(region, trips)
            outcomes.append(outcome)
        return self._report(outcomes)

    def tours(self) -> Report:
        places = [
            (region.best, index)
            for region in self.regions
            for index, trip in enumerate(region.best)
            if len(trip.visits) > MOST_STOPS_WITHOUT_A_MODEL
        ]
        places.sort(key=lambda place: -len(place[0][place[1]].visits))
        unproven, had_time = len(places), not self.budget.is_spent
        for (trips, index), turn in turns(
            places, self.budget, LEAST_TOUR_SECONDS, TOURS_WITHOUT_CLOCK
        ):
            trips[index], outcome = shortest_tour(self.problem, trips[index], turn)
            unproven -= outcome.status == "optimal"
        km = self.problem.distance_km(duties_of(self.best))
        if unproven or not had_time:
            return Report("time_limit", km, f"{unproven} of {len(self.best)} tours not proven")
        return Report(self._best_status(), km)

    def _first_plan(self) -> list[Trip] | None:
        refuse_if_short_of_litres(self.haulage)
        trips, waiting = construct(self.haulage, _with_overtime(self.budget))
        squeezing = _with_overtime(self.budget.share(0.7))
        trips, waiting = squeeze_in(self.haulage, trips, waiting, squeezing)
        plan = repack(self.haulage, trips, waiting, self.budget) if waiting else trips
        if plan and not is_solved_whole(self.haulage):
            plan = exchange_stops(self.haulage, plan, self.budget.share(0.6))
        return plan and [shortened(self.problem, trip, self.budget) for trip in plan]

    def _keep_if_better(self, region: Region, trips: Sequence[Trip]) -> None:
        if trips:
            trips = [shortened(self.problem, trip, self.budget) for trip in trips]
            region.best = min(trips, region.best, key=lambda t: self.problem.score(duties_of(t)))

    def _turns(self, regions: list[Region], share: float) -> Iterator[tuple[Region, Budget]]:
        return turns(regions, self.budget.share(share), LEAST_REGION_SECONDS, REGIONS_WITHOUT_CLOCK)

    def _report(self, outcomes: Sequence[Outcome]) -> Report:
        """The sum over the regions that had their turn."""
        if not outcomes:
            return Report("skipped", detail="no time left")
        total = len(self.regions)
        detail = f"{len(outcomes)} of {total} regions" if total > 1 else None
        values = [outcome.objective for outcome in outcomes if outcome.objective is not None]
        is_finished = len(outcomes) == total and all(o.status == "optimal" for o in outcomes)
        status = self._best_status() if is_finished else "time_limit"
        return Report(status, sum(values) if values else None, detail)

    def _best_status(self) -> PhaseStatus:
        """Regions solved one by one prove nothing about the whole day."""
        return "optimal" if len(self.regions) == 1 else "feasible"


def _with_overtime(budget: Budget) -> Budget:
    return Budget(budget.deadline + CONSTRUCTION_OVERTIME_SECONDS)
