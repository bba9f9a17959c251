"""One kind of truck as the bound sees it: what its trips use of it, and which cost least."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from models.rules.cost import Haul, objective_rates, standing_cost, trip_cost
from models.rules.problem import TOLERANCE, Problem
from models.rules.timing.limits import Limits, limits_of
from models.solvers.bound.cuts import NO_CUTS, uses_of_cuts
from models.solvers.bound.pricing import (
    Completion,
    CutCharge,
    Found,
    Pricing,
    PricingTerms,
    Step,
    price_trips,
)
from models.solvers.budget import Budget
from models.solvers.parameters import BOUND
from models.solvers.proof.sets import new_loader
from models.solvers.records import new_record, new_records
from models.solvers.search.instance import Instance

# A trip joins the program only if it would lower the cost by more than this.
LEAST_SAVING = 1e-6


class Trips(NamedTuple):
    """Trip j makes the first `sizes[j]` of `visits[j]`. Its row is filled up with the depot."""

    visits: np.ndarray
    sizes: np.ndarray

    def along(self, table: np.ndarray) -> np.ndarray:
        """The sum over each trip's legs, from the depot and back."""
        path = np.pad(self.visits, ((0, 0), (1, 1)), constant_values=len(table) - 1)
        return table[path[:, :-1], path[:, 1:]].sum(axis=1)

    def serves(self, visit_count: int) -> csr_array:
        """A row for each trip, with the number of times that it makes each visit."""
        is_visit = self.visits < visit_count
        cells = np.nonzero(is_visit)[0], self.visits[is_visit]
        return csr_array((np.ones(len(cells[0])), cells), (len(self.sizes), visit_count))


class Duals(NamedTuple):
    """What serving each visit is worth, and what each kind's capacities, allowance and cut cost.

    None is negative.
    """

    by_visit: np.ndarray
    by_use: np.ndarray
    tolls: np.ndarray
    by_cut: np.ndarray = np.zeros(0)
    cuts: np.ndarray = NO_CUTS

    def toward(self, other: "Duals", share: float) -> "Duals":
        """`other` has the same cuts, and perhaps more."""

        def between(own: np.ndarray, new: np.ndarray) -> np.ndarray:
            return own + share * (new - own)

        return Duals(
            between(self.by_visit, other.by_visit),
            between(self.by_use, other.by_use),
            between(self.tolls, other.tolls),
            between(np.pad(self.by_cut, (0, len(other.cuts) - len(self.cuts))), other.by_cut),
            other.cuts,
        )


def trip_finders(problem: Problem, instance: Instance, exact_stops: int) -> list["TripFinder"]:
    """One for each kind, or for each kind and depot where it matters which litres load there."""
    return [
        TripFinder(problem, instance, kind, depots, exact_stops)
        for kind, own in enumerate(problem.loading_nodes)
        for depots in (zip(own) if instance.facts.has_purchases else [own])
    ]


class TripFinder:
    """A truck has so many trips, busy minutes and driving minutes: its `capacities`.

    Which truck makes a trip, and when, is left open. So is at which of the `depots` it loads, and
    where it ends. With premiums or allowances there is just one depot.
    """

    def __init__(
        self,
        problem: Problem,
        instance: Instance,
        kind: int,
        depots: Sequence[int],
        exact_stops: int,
    ) -> None:
        vehicle, visit_count = problem.kinds[kind], len(problem.visits)
        limits, self._instance, self._exact_stops = limits_of(vehicle), instance, exact_stops
        rates = objective_rates(problem, kind)
        self.kind, self.depots, self.cost_per_trip = kind, depots, standing_cost(rates, 0, 1)
        self._steps, self.may_do_better = BOUND.first_steps, False
        self.km = _with_one_depot(problem, kind, depots, problem.km)
        driving = _with_one_depot(problem, kind, depots, problem.minutes)
        loading = min(problem.jobs[depot].minutes for depot in depots)
        travel = driving.copy()
        travel[-1, :-1] += loading
        busy = travel + np.append(instance.jobs["minutes"][:visit_count], 0)
        # A leg brings its visit's litres, from whichever depot makes that cheapest.
        litres = np.append(instance.visits["litres"], 0)
        hauls = (Haul(node - visit_count, litres, self.km) for node in depots)
        self._leg_costs = np.min([trip_cost(rates, haul, busy, trips=0) for haul in hauls], axis=0)
        self._premiums = instance.premiums[:, depots[0] - visit_count]
        self._leg_costs[:, :-1] += self._premiums
        self._draws = instance.draws * (instance.allocations["depot"] == depots[0])
        self._leg_uses = busy, driving
        self.capacities = np.array(
            [min(vehicle.max_trips, visit_count), _busy_minutes(limits), limits.max_driving_minutes]
        )
        sizes, room = _room_units(instance, kind, depots)
        sizes = np.where(_is_open_in_shift(problem, limits), sizes, room + 1)
        self._pricing = Pricing(
            terms=new_record(PricingTerms),
            loader=new_loader(problem, instance, kind),
            km=self.km,
            minutes=travel,
            costs=np.zeros_like(self.km),
            sizes=sizes,
            completions=new_records(Completion, room + 1, visit_count),
            steps=new_records(Step, visit_count + 2),
            cut_charges=new_records(CutCharge, 0),
            first_charges=np.zeros(visit_count + 1, np.int64),
            least=np.zeros(visit_count),
            found=new_records(Found, visit_count + 1),
            found_visits=np.zeros((visit_count + 1, room // sizes.min() + 1), np.int16),
        )

    def costs_of(self, trips: Trips) -> np.ndarray:
        return self.cost_per_trip + trips.along(self._leg_costs)

    def uses_of(self, trips: Trips) -> np.ndarray:
        """A row for each trip, with a column for each of the `capacities`."""
        return np.column_stack([np.ones(len(trips.sizes)), *map(trips.along, self._leg_uses)])

    def draws_of(self, trips: Trips) -> np.ndarray:
        """A row for each trip, with a column for each of the allowances."""
        return np.pad(self._draws, ((0, 1), (0, 0)))[trips.visits].sum(axis=1)

    def reduced_costs(self, trips: Trips, duals: Duals) -> np.ndarray:
        earned = np.append(self._earnings(duals), 0)[trips.visits].sum(axis=1)
        if len(duals.cuts):
            earned -= uses_of_cuts(trips.serves(len(duals.by_visit)), duals.cuts) @ duals.by_cut
        return self.costs_of(trips) + self.uses_of(trips) @ duals.by_use[self.kind] - earned

    def radial_costs(self, truck_cost_per_trip: float, tolls: np.ndarray) -> np.ndarray:
        """Each visit's own litres, and its share by size of a trip straight there and back.

        Infinity if it is barred.
        """
        sizes, room = self._pricing.sizes, len(self._pricing.completions) - 1
        there_and_back = self._leg_costs[-1, :-1] + self._leg_costs[:-1, -1] - self._premiums
        shares = sizes / max(room, 1) * (truck_cost_per_trip + self.cost_per_trip + there_and_back)
        return np.where(sizes <= room, shares + self._premiums + self._draws @ tolls, np.inf)

    def cheapest(self, duals: Duals, budget: Budget) -> tuple[Trips, np.ndarray]:
        """Trips of negative reduced cost, and for each first visit a cost that none is under."""
        terms = (self._exact_stops, -LEAST_SAVING, False, min(self._steps, _steps_in(budget)))
        trips = self._price(self._pricing, terms, duals)
        self.may_do_better = self._pricing.terms.is_cut_short and self._steps < BOUND.max_steps
        self._steps *= 2 if self.may_do_better else 1
        return trips, self._pricing.least

    def all_under(self, duals: Duals, below: float, most: int, budget: Budget) -> Trips | None:
        """Every real trip under that reduced cost, in its best order at least. None if too many."""
        width = self._pricing.found_visits.shape[1]
        pricing = self._pricing._replace(
            found=new_records(Found, most + 1), found_visits=np.zeros((most + 1, width), np.int16)
        )
        terms = (len(duals.by_visit) + 1, below, True, _steps_in(budget))
        trips = self._price(pricing, terms, duals)
        return None if pricing.terms.is_cut_short else trips

    def _earnings(self, duals: Duals) -> np.ndarray:
        return duals.by_visit - self._draws @ duals.tolls

    def _price(self, pricing: Pricing, terms: tuple, duals: Duals) -> Trips:
        by_visit, by_use = self._earnings(duals), duals.by_use[self.kind]
        own, (by_trip, by_busy, by_driving) = pricing.terms, by_use
        own.exact_stops, own.below, own.lists_all, own.steps_left = terms
        busy, driving = self._leg_uses
        pricing.costs[:] = self._leg_costs + by_busy * busy + by_driving * driving
        pricing.costs[:, :-1] -= by_visit
        pricing.costs[-1] += self.cost_per_trip + by_trip
        price_trips(self._instance, _with_cuts(pricing, duals))
        sizes = pricing.found["length"][: own.found].copy()
        places = np.arange(sizes.max(initial=0))
        visits = pricing.found_visits[: own.found, : len(places)]
        return Trips(np.where(places < sizes[:, None], visits, np.int16(len(by_visit))), sizes)


def _with_cuts(pricing: Pricing, duals: Duals) -> Pricing:
    cuts, by_cut = duals.cuts[duals.by_cut > 0], duals.by_cut[duals.by_cut > 0]
    charges, order = new_records(CutCharge, cuts.size), np.argsort(cuts.ravel())
    charges["one"], charges["other"] = (np.roll(cuts, step, axis=1).ravel() for step in (1, 2))
    charges["cost"] = by_cut.repeat(3)
    firsts = np.searchsorted(cuts.ravel()[order], np.arange(len(pricing.first_charges)))
    return pricing._replace(cut_charges=charges[order], first_charges=firsts)


def _steps_in(budget: Budget) -> int:
    if budget.iterations is None:
        return int(min(BOUND.max_steps, budget.seconds_left * BOUND.steps_per_second))
    return min(BOUND.max_steps, BOUND.first_steps + budget.iterations * BOUND.steps_per_iteration)


def _with_one_depot(
    problem: Problem, kind: int, depots: Sequence[int], table: np.ndarray
) -> np.ndarray:
    count, starts, reloads = len(problem.visits), list(depots), problem.loading_nodes[kind]
    ends = [*(reloads if problem.kinds[kind].max_trips > 1 else ()), problem.home_nodes[kind]]
    own = np.zeros((count + 1, count + 1))
    own[:-1, :-1] = table[:count, :count]
    own[-1, :-1], own[:-1, -1] = table[starts, :count].min(axis=0), table[:count, ends].min(axis=1)
    return own


def _busy_minutes(limits: Limits) -> float:
    """The most that a duty can drive and work, given the breaks that so long a one must take."""
    longest = min(limits.max_duty_minutes, limits.end_minute - limits.start_minute)
    if math.isinf(limits.max_period_minutes):
        return longest
    return max(
        min((breaks + 1) * limits.max_period_minutes, longest - breaks * limits.break_minutes)
        for breaks in range(int(longest / limits.max_period_minutes) + 1)
    )


def _is_open_in_shift(problem: Problem, limits: Limits) -> np.ndarray:
    """By visit. A night shift would otherwise seem able to do the day's work."""
    start, end = limits.start_minute, limits.end_minute
    windows = (job.windows for job in problem.jobs[: len(problem.visits)])
    return np.array([any(w.opens <= end and start <= w.closes for w in own) for own in windows])


def _room_units(instance: Instance, index: int, depots: Sequence[int]) -> tuple[np.ndarray, int]:
    """Each visit's size and the truck's room, by the tightest of volume, weight and compartments.

    No size is zero, or a completion could go on for ever. A visit that is barred fits no room.
    """
    kind, visits = instance.kinds[index], instance.visits
    is_supplied = (
        visits["products"][:, None] & instance.jobs["barred_products"][list(depots)]
    ) == 0
    is_allowed = instance.admits[:, index] & is_supplied.any(axis=1)
    litres, capacity = visits["litres"], int(kind.capacity_litres)
    unit = max(int(np.gcd.reduce(litres)), math.ceil(capacity / BOUND.max_room_units))
    kg_units = visits["kg"] / (kind.payload_kg + TOLERANCE) * BOUND.max_room_units
    measures = [
        (litres // unit, capacity // unit),
        (kg_units.astype(np.int64), BOUND.max_room_units),
    ]
    if not kind.is_metered:
        fewest = np.searchsorted(kind.compartments.cumsum(), instance.lots["litres"]) + 1
        measures.append((np.add.reduceat(fewest, visits["first_lot"]), kind.compartment_count))
    sizes, room = max(measures, key=lambda measure: measure[0].sum() / (measure[1] + 0.5))
    if tiny := int((sizes == 0).sum()):
        most_tiny = np.searchsorted(np.sort(litres).cumsum(), capacity, "right")
        sizes, room = np.maximum(sizes, 1), room + min(tiny, int(most_tiny))
    return np.where(is_allowed, sizes, room + 1), room
