"""The search as a whole: it plans the coolings, and keeps the best plan that any has seen."""

import math
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, takewhile

import numpy as np

from models.options import SolveOptions, usable_cores
from models.rules.duty import Duty
from models.rules.in_force import Rules
from models.rules.problem import TOLERANCE, Problem
from models.rules.score import Score, cost_before_km, score
from models.solvers.budget import Budget
from models.solvers.parameters import COOLING, RESTARTS, Profile
from models.solvers.search.annealing_schedule import (
    AnnealingSchedule,
    Relaxed,
    RoundTerms,
    fixed_costs_per_minute,
    fleet_weight,
)
from models.solvers.search.chain import Chain, RoundResult
from models.solvers.search.cooling import Cooling, is_cut_in_subproblems, rounds
from models.solvers.search.instance import Instance
from models.solvers.search.seed_routes import seed_routes
from models.solvers.search.subproblems import whole_day
from models.solvers.search.tolls import Tolls

SEARCH_RULES: Rules = {
    "Day": "density_kg_per_litre not_with objective split_large_orders min_drop_litres "
    "locks replan prices allocations shifts",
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
    "Lock": "vehicle_number shift_number source trip_number stop_number depot_id litres",
    "Replan": "at without min_saving_per_move left_aboard late delays reporting as_asked "
    "off_plan_litres home_at",
}
# A run by iterations always has this many chains, so that its plan does not depend on the cores.
REPEATABLE_CHAINS = 2
MAX_POOLED_DUTIES = 50_000


class RoutePool:
    """The duties seen, for recombination. Each ranks by the best plan that it has been part of."""

    def __init__(self) -> None:
        self._scores: dict[Duty, Score] = {}

    def add(self, duties: Iterable[Duty], score: Score) -> None:
        for duty in duties:
            self._scores[duty] = min(score, self._scores.get(duty, score))
        if len(self._scores) > MAX_POOLED_DUTIES:
            kept = self.ranked()[: MAX_POOLED_DUTIES // 2]
            self._scores = {duty: self._scores[duty] for duty in kept}

    def ranked(self) -> list[Duty]:
        return sorted(self._scores, key=self._scores.__getitem__)


class Search:
    def __init__(self, problem: Problem, instance: Instance, options: SolveOptions) -> None:
        self.cores = options.cores or usable_cores()
        chain_count = self.cores if options.iterations is None else REPEATABLE_CHAINS
        *chain_seeds, own_seed = np.random.SeedSequence(options.seed).spawn(chain_count + 1)
        self._chains = [
            Chain(instance, problem.truck_counts.sum(), seed, problem.racks) for seed in chain_seeds
        ]
        self._problem, self._may_leave_out = problem, options.allow_partial
        self._packs_shifts = any(fixed_costs_per_minute(instance.kinds, problem.rosters.shares(())))
        self._has_premiums = bool(instance.premiums.any())
        self._coolings_done = 0
        self._score = score(problem, ())
        self.best: tuple[Duty, ...] = ()
        self.route_pool = RoutePool()
        self.tolls = Tolls(problem)
        self.rng = np.random.default_rng(own_seed)

    @property
    def iterations_done(self) -> int:
        return sum(chain.iterations_done for chain in self._chains)

    @property
    def is_complete(self) -> bool:
        return not any(self._score.unserved_litres_by_priority)

    def offer(self, duties: Sequence[Duty]) -> None:
        """Take note of a loadable plan, and keep it if it is the best so far."""
        offered = score(self._problem, duties)
        self.route_pool.add(duties, offered)
        if offered < self._score:
            self.best, self._score = tuple(duties), offered

    def construct(self, budget: Budget, given: Sequence[Duty] = ()) -> None:
        """Build a plan on the `given` duties, since any other start may be missing or poor."""
        self._fill(given)
        if not self.is_complete:
            # Cheapest insertion may have used up the only trucks that some stations admit.
            self._fill(self.best, RESTARTS.descent_moves)
        if seeds := seed_routes(self._problem, given, self._problem.left_out(self.best), budget):
            self._fill([*given, *seeds])

    def top_up(self) -> None:
        """Add waiting orders where there is room, so that no truck stays idle in vain."""
        before = None
        while not self.is_complete and self._score != before:
            before = self._score
            self._fill(self.best)

    def descent(self, duties: Sequence[Duty], iterations: int) -> tuple[Duty, ...]:
        """The duties with what waits added where it fits, after so many moves that only improve."""
        terms = RoundTerms(fleet_weight(self._problem, duties))
        return self._walk(duties, terms, iterations).last

    def explore(self, budget: Budget) -> None:
        """Anneal from hot, as many times as the budget allows."""
        if self._has_fleet_to_cut:
            for part in self._by_cooling(budget.share(RESTARTS.fleet_cutting_share)):
                self._cool(part, 0, 1, math.inf, self._packs_shifts)
            self._cut_fleet_at_any_km()
            budget = budget.after(RESTARTS.fleet_cutting_share)
        if self._may_repack:
            self._repack(budget, starts=(0, RESTARTS.warm_start))
            return
        for part in self._by_cooling(budget):
            self._cool(part, 0, RESTARTS.exploration_end, self._ceiling)

    def refine(self, budget: Budget) -> None:
        """Anneal the best plan to cold. A long cooling unpacks shifts, so they get short ones."""
        if self._packs_shifts and not is_cut_in_subproblems(self._problem):
            if self._may_repack:
                self._repack(budget.share(RESTARTS.repacking_share), starts=(RESTARTS.warm_start,))
                budget = budget.after(RESTARTS.repacking_share)
            start, parts = RESTARTS.mild_start, RESTARTS.low_temperature_restarts
        else:
            is_short = self._coolings_in(budget) < RESTARTS.min_coolings_for_warm_start
            start, parts = RESTARTS.cool_start if is_short else RESTARTS.warm_start, 1
        for part in self._by_cooling(budget, parts):
            self._cool(part, start, 1, self._ceiling)

    def _cut_fleet_at_any_km(self) -> None:
        """The coolings weigh km against the fleet, so they miss a cheaper one that drives far.

        At this temperature km hardly count, and the fleet's weight keeps its cost from rising.
        """
        weight = RESTARTS.any_km_fleet_emphasis * fleet_weight(self._problem, self.best)
        terms = RoundTerms(weight, temperature=self._problem.distance_km(self.best))
        self.offer(self._walk(self.best, terms, RESTARTS.any_km_moves).best or ())

    def _repack(self, budget: Budget, starts: Sequence[float]) -> None:
        """A hot start finds new trips. A warm one keeps the best plan's, and may save a truck."""
        for part, start in zip(self._by_cooling(budget, RESTARTS.repackings), cycle(starts)):
            self._cool(part, start, 1, self._ceiling, packs_shifts=True)

    @property
    def _plain_profile(self) -> Profile:
        is_timed = self._problem.is_timed and not self._packs_shifts
        return COOLING.timed_profile if is_timed else COOLING.steady_profile

    @property
    def _may_repack(self) -> bool:
        return self._packs_shifts and math.isinf(self._ceiling)

    @property
    def _ceiling(self) -> float:
        is_fleet_settled = self._has_fleet_to_cut and self.is_complete
        return self._score.cost + TOLERANCE if is_fleet_settled else math.inf

    @property
    def _has_fleet_to_cut(self) -> bool:
        return self._problem.fleet_comes_first and (
            cost_before_km(self._problem, self.best) > 0 or bool(self._problem.skip_costs.any())
        )

    def _coolings_in(self, budget: Budget) -> float:
        iterations = budget.iterations
        if iterations is None:
            iterations = int(budget.seconds_left * RESTARTS.nominal_moves_per_second)
        return iterations / (RESTARTS.cooling_length * len(self._problem.visits) ** 1.5)

    def _by_cooling(self, budget: Budget, parts_each: float = 1) -> Iterator[Budget]:
        parts = budget.parts(max(1, round(parts_each * self._coolings_in(budget))))
        return takewhile(lambda part: not part.is_stopped, parts)

    def _cool(
        self, budget: Budget, start: float, end: float, ceiling: float, packs_shifts: bool = False
    ) -> None:
        """Under a `ceiling` on its cost, the fleet counts as paid for, and only km are annealed.

        Premiums are never paid for in advance, so a day that has any keeps the fleet's weight.
        """
        problem = self._problem
        is_weighed = math.isinf(ceiling) or self._has_premiums
        weight = fleet_weight(problem, self.best) if is_weighed else 0
        profile = COOLING.shift_packing_profile if packs_shifts else self._plain_profile
        schedule, relaxed = AnnealingSchedule(problem, self.best, weight, profile), self._relaxed()
        with ThreadPoolExecutor(self.cores) as threads:
            cooling = Cooling(problem, self._chains, threads, self.rng, ceiling)
            cooling.start_from(self.best)
            for done, round_budget in rounds(problem, budget):
                progress = start + (end - start) * done
                if any(map(any, relaxed)) and self._is_short_by(progress):
                    relaxed = [Relaxed(loads=False, hours=False)] * len(relaxed)
                    cooling.start_from(self.best)
                terms_by_chain = [schedule.terms_at(progress, rules) for rules in relaxed]
                for duties in cooling.advance(
                    terms_by_chain, self.tolls.at(progress), round_budget
                ):
                    self.offer(duties)
                self.tolls.update(cooling.walks, terms_by_chain[0], progress)
        self._coolings_done += 1

    def _relaxed(self) -> list[Relaxed]:
        """Allowing overloads solves tight days but is slower, so the chains take turns at it.

        On a large day, or with shifts to pack, overloads are allowed only until every order is
        served: such plans are seldom free of them all at once. The same goes for lateness on a
        large day, except that it always helps to pack shifts.
        """
        is_large = is_cut_in_subproblems(self._problem)
        is_late_of_use = self._packs_shifts or not (is_large and self.is_complete)
        may_be_late = self._problem.is_timed and is_late_of_use
        alternates = not (self._packs_shifts or is_large)
        turns = range(self._coolings_done, self._coolings_done + len(self._chains))
        return [
            Relaxed(not self.is_complete or (alternates and turn % 2 == 0), may_be_late)
            for turn in turns
        ]

    def _is_short_by(self, progress: float) -> bool:
        is_overdue = progress > RESTARTS.short_day_progress
        return is_overdue and self._may_leave_out and not self.is_complete

    def _fill(self, duties: Sequence[Duty], iterations: int = 0) -> None:
        self.offer(self.descent(duties, iterations))

    def _walk(self, duties: Sequence[Duty], terms: RoundTerms, iterations: int) -> RoundResult:
        subproblem = whole_day(self._problem, duties, math.inf)
        return self._chains[0].walk(subproblem, terms, Budget(iterations=iterations))
