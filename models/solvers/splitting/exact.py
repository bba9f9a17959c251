"""Cutting by integer programming, for a few orders at a time.

The model knows compartments, weight and access. Hours and range are checked on its
answers: a truck that cannot drive its calls is ruled out, and the model is solved again.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from pulp import LpAffineExpression, LpInteger, LpProblem, LpVariable, lpSum

from models.rules.problem import Problem
from models.solvers.budget import Budget
from models.solvers.mip.highs import minimise
from models.solvers.mip.loading import TripLoading
from models.solvers.splitting.partial_solution import (
    Part,
    PartialDuty,
    PartialSolution,
    PartialTrip,
    can_load,
    fewest_parts,
    with_part,
)

# Visits times trips. Larger models are seldom solved within the node limit.
MAX_MODEL_SIZE = 150
MOST_ROUNDS = 6

# Cutting comes before the search, and must not take its time.
HIGHS_OPTIONS = {"mip_max_nodes": 100, "mip_allow_restart": False, "mip_pscost_minreliable": 0}


class Slot(NamedTuple):
    """A trip that a truck could make."""

    kind: int
    truck: int
    trip: int


def exact_cut(
    problem: Problem,
    visits: Sequence[int],
    large: Collection[int],
    idle: Sequence[int],
    most_trips: int,
    budget: Budget,
) -> PartialSolution | None:
    """Idle trucks that deliver all these visits in the fewest parts, if an answer is found."""
    slots = {} if budget.is_spent else _slots(problem, visits, idle, most_trips)
    room_litres = sum(problem.kinds[slot.kind].capacity_litres for slot in slots)
    if room_litres < sum(problem.visits[visit].total_litres for visit in visits):
        return None
    model = CuttingModel(problem, slots, large)
    for _ in range(MOST_ROUNDS):
        attempts = [_drivable(problem, kind, trips) for kind, trips in model.solve(budget)]
        failures = [(truck.kind, calls) for truck, calls in attempts if calls]
        if not failures:
            return tuple(truck for truck, _ in attempts) or None
        for kind, calls in failures:
            model.forbid(kind, calls)
    return None


def _slots(
    problem: Problem, visits: Sequence[int], idle: Sequence[int], most: int
) -> dict[Slot, list[int]]:
    """Enough of the idle trucks' trips for any `most` of them; none if the model is too large."""
    slots: dict[Slot, list[int]] = {}
    for kind, vehicle in enumerate(problem.kinds):
        if calls := [v for v in visits if with_part(problem, PartialDuty(kind), None, Part(v, {}))]:
            trips = min(vehicle.max_trips, most)
            trucks = min(idle[kind], most if problem.is_timed else -(-most // trips))
            if (len(slots) + trucks * trips) * len(visits) > MAX_MODEL_SIZE:
                return {}
            slots |= {Slot(kind, k, t): calls for k in range(trucks) for t in range(trips)}
    return slots


def _drivable(
    problem: Problem, kind: int, trips: Sequence[PartialTrip]
) -> tuple[PartialDuty, list[int]]:
    """The truck with its calls in an order it can drive, or else the calls up to the failure."""
    truck, calls = PartialDuty(kind), []
    for trip in trips:
        is_loadable = can_load(problem, kind, trip)
        for part in trip:
            calls.append(part.visit)
            begun = (n for n, stops in enumerate(truck.trips) if any(p is trip[0] for p in stops))
            longer = with_part(problem, truck, next(begun, None), part)
            if longer is None or not is_loadable:
                return truck, calls
            truck = longer
    return truck, []


class CuttingModel:
    """Loads in the fewest parts. `slots` has each trip's possible calls; only `large` are cut."""

    def __init__(
        self, problem: Problem, slots: Mapping[Slot, Sequence[int]], large: Collection[int]
    ) -> None:
        self.problem, self.large = problem, large
        self.model = LpProblem("cutting")
        self.names = (f"v{number}" for number in count())
        self.calls = {slot: {v: self._integer(1) for v in visits} for slot, visits in slots.items()}
        self.litres = {
            slot: {visit: self._litres_on(call, visit) for visit, call in calls.items()}
            for slot, calls in self.calls.items()
        }
        for visit in sorted({visit for visits in slots.values() for visit in visits}):
            self._deliver_what_is_ordered(visit)
        for slot in slots:
            self._load_trip(slot)
        self._use_equal_trucks_in_order()

    def forbid(self, kind: int, visits: Sequence[int]) -> None:
        """No truck of the kind makes this many calls at these visits."""
        for truck in {slot.truck for slot in self.calls if slot.kind == kind}:
            trips = (calls for slot, calls in self.calls.items() if slot[:2] == (kind, truck))
            self.model += lpSum(c[v] for c in trips for v in set(visits)) <= len(visits) - 1

    def solve(self, budget: Budget) -> Iterator[tuple[int, list[PartialTrip]]]:
        """Each used truck's kind and trips; nothing if no answer is found."""
        parts = lpSum(calls[v] for calls in self.calls.values() for v in calls if v in self.large)
        if minimise(self.model, parts, budget, None, **HIGHS_OPTIONS).objective is None:
            return
        trips: dict[tuple[int, int], list[PartialTrip]] = defaultdict(list)
        for slot, orders in self.litres.items():
            chosen = (Part(visit, _values(litres)) for visit, litres in orders.items())
            if trip := tuple(part for part in chosen if part.litres):
                trips[slot.kind, slot.truck].append(trip)
        yield from ((kind, own) for (kind, _), own in trips.items())

    def _litres_on(self, call: LpVariable, visit: int) -> dict[str, LpAffineExpression]:
        """litres <= ordered x call, with equality for an order that stays whole."""
        ordered = self.problem.visits[visit].litres
        if visit not in self.large:
            return {product: litres * call for product, litres in ordered.items()}
        delivered = {product: lpSum([self._integer(litres)]) for product, litres in ordered.items()}
        for product, litres in ordered.items():
            self.model += delivered[product] <= litres * call
        return delivered

    def _deliver_what_is_ordered(self, visit: int) -> None:
        """Its parts add up to the order. A lower bound on their number speeds up the solve."""
        slots = [slot for slot, calls in self.calls.items() if visit in calls]
        for product, ordered in self.problem.visits[visit].litres.items():
            self.model += lpSum(self.litres[slot][visit][product] for slot in slots) == ordered
        if visit in self.large:
            calls = lpSum(self.calls[slot][visit] for slot in slots)
            self.model += calls >= fewest_parts(self.problem, visit)

    def _load_trip(self, slot: Slot) -> None:
        vehicle = self.problem.kinds[slot.kind]
        TripLoading(self.model, next(self.names), self.problem.day, vehicle, self.litres[slot])
        for visit, order in self.litres[slot].items():
            # Implied when calls are whole, but it lets the relaxation count parts.
            self.model += lpSum(order.values()) <= vehicle.capacity_litres * self.calls[slot][visit]

    def _use_equal_trucks_in_order(self) -> None:
        """Spares the solver from trying each answer once for every numbering of the trucks."""
        stops = {s: lpSum(calls.values()) for s, calls in self.calls.items() if s.trip == 0}
        for earlier, later in pairwise(stops):
            if earlier.kind == later.kind:
                self.model += stops[later] <= stops[earlier]

    def _integer(self, most: int) -> LpVariable:
        return self.model.add_variable(next(self.names), 0, most, cat=LpInteger)


def _values(litres: Mapping[str, LpAffineExpression]) -> dict[str, int]:
    return {name: amount for name, each in litres.items() if (amount := round(each.value()))}
