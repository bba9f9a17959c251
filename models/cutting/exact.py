"""Cutting by integer programming: the most litres by priority, in the fewest parts.

The model knows compartments, weight and access. It learns about hours and range from its own
answers: a truck that cannot drive its calls is ruled out, and the model is solved again.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import count, pairwise, product
from typing import NamedTuple

from pulp import LpAffineExpression, LpInteger, LpProblem, LpVariable, lpSum

from models.budget import Budget
from models.cutting.trucks import Part, Sketch, Trip, Truck, holds, with_part
from models.mip import NODE_LIMIT, is_chosen, minimise
from models.problem import Problem

# Visits times trips. Larger models are seldom solved within the node limit.
MOST_CALLS = 250
MOST_ROUNDS = 12


class Slot(NamedTuple):
    """A trip that a truck could make."""

    kind: int
    truck: int
    trip: int


def slots_of(problem: Problem, visits: Sequence[int], idle: Sequence[int], most: int) -> list[Slot]:
    """Enough of the idle trucks' trips for any `most` of them; none if the model is too large."""
    slots: list[Slot] = []
    for kind, vehicle in enumerate(problem.kinds):
        if any(_can_call(problem, kind, visit) for visit in visits):
            trips = min(vehicle.max_trips, most)
            trucks = min(idle[kind], most if problem.is_timed else -(-most // trips))
            if (len(slots) + trucks * trips) * len(visits) > MOST_CALLS:
                return []
            slots += (Slot(kind, *numbers) for numbers in product(range(trucks), range(trips)))
    return slots


def exact_sketch(
    problem: Problem,
    visits: Sequence[int],
    divisible: Collection[int],
    slots: Sequence[Slot],
    budget: Budget,
) -> Sketch | None:
    """The trucks of the best drivable answer, if one is found."""
    undrivable: list[tuple[int, list[int]]] = []
    for _ in range(MOST_ROUNDS):
        if budget.is_spent:
            break
        model = _CuttingModel(problem, visits, divisible, slots)
        for kind, calls in undrivable:
            model.forbid(kind, calls)
        if not model.solve(budget):
            break
        attempts = [_drivable(problem, kind, trips) for kind, trips in model.trucks()]
        failures = [(truck.kind, calls) for truck, calls in attempts if calls]
        if not failures:
            return tuple(truck for truck, _ in attempts)
        undrivable += failures
    return None


class _CuttingModel:
    def __init__(
        self,
        problem: Problem,
        visits: Sequence[int],
        divisible: Collection[int],
        slots: Sequence[Slot],
    ) -> None:
        self.problem, self.visits, self.divisible = problem, visits, divisible
        self.model = LpProblem("cutting")
        self.names = (f"v{number}" for number in count())
        self.calls: dict[Slot, dict[int, LpVariable]] = {
            slot: {v: self._whole(1) for v in visits if _can_call(problem, slot.kind, v)}
            for slot in slots
        }
        self.litres = {
            (slot, visit, name): self._litres_on_call(visit, ordered, call)
            for slot, calls in self.calls.items()
            for visit, call in calls.items()
            for name, ordered in problem.visits[visit].litres.items()
        }
        self._deliver_no_more_than_ordered()
        for slot in slots:
            self._fit_lots_in_compartments(slot)
            self._keep_to_payload(slot)
        self._use_equal_trucks_in_order()

    def forbid(self, kind: int, visits: Sequence[int]) -> None:
        """No truck of the kind makes this many calls at these visits."""
        for truck in {slot.truck for slot in self.calls if slot.kind == kind}:
            trips = (calls for slot, calls in self.calls.items() if slot[:2] == (kind, truck))
            self.model += lpSum(c[v] for c in trips for v in set(visits)) <= len(visits) - 1

    def solve(self, budget: Budget) -> bool:
        """Each objective in turn, keeping what the earlier ones reached."""
        start: dict[LpVariable, float] = {}
        for objective in self._objectives():
            best = minimise(
                self.model, objective, budget, start, mip_max_nodes=NODE_LIMIT
            ).objective
            if best is None:
                return False
            start = {variable: variable.value() for variable in self.model.variables()}
            self.model += objective <= best
        return True

    def trucks(self) -> Iterator[tuple[int, list[Trip]]]:
        trips: dict[tuple[int, int], list[Trip]] = {}
        for slot, calls in self.calls.items():
            parts = (self._part(slot, visit) for visit, call in calls.items() if is_chosen(call))
            if trip := tuple(part for part in parts if part.litres):
                trips.setdefault((slot.kind, slot.truck), []).append(trip)
        return ((kind, own) for (kind, _), own in trips.items())

    def _objectives(self) -> Iterator[LpAffineExpression]:
        for priority in self.problem.priorities:
            visits = {v for v in self.visits if self.problem.visits[v].priority == priority}
            if litres := [x for (_, visit, _), x in self.litres.items() if visit in visits]:
                yield -lpSum(litres)
        yield lpSum(c[v] for c in self.calls.values() for v in c if v in self.divisible)

    def _litres_on_call(self, visit: int, ordered: int, call: LpVariable) -> LpAffineExpression:
        """litres <= ordered x call, with equality for an order that stays whole."""
        if visit not in self.divisible:
            return ordered * call
        litres = self._whole(ordered)
        self.model += litres <= ordered * call
        return lpSum([litres])

    def _deliver_no_more_than_ordered(self) -> None:
        for visit in self.visits:
            slots = [slot for slot, calls in self.calls.items() if visit in calls]
            for name, ordered in self.problem.visits[visit].litres.items():
                if slots:
                    self.model += lpSum(self.litres[s, visit, name] for s in slots) <= ordered

    def _fit_lots_in_compartments(self, slot: Slot) -> None:
        """A lot's litres <= the compartments it takes, and each compartment is taken once."""
        vehicle = self.problem.kinds[slot.kind]
        lots: dict[tuple[str, int | None], list[LpAffineExpression]] = {}
        for visit, call in self.calls[slot].items():
            names = self.problem.visits[visit].litres
            # Implied for whole calls, but it lets the relaxation count parts.
            part = lpSum(self.litres[slot, visit, name] for name in names)
            self.model += part <= vehicle.capacity_litres * call
            for name in names:
                lot = name, None if vehicle.metered else visit
                lots.setdefault(lot, []).append(self.litres[slot, visit, name])
        sizes = Counter(vehicle.compartments)
        taken = {(lot, size): self._whole(sizes[size]) for lot in lots for size in sizes}
        for lot, litres in lots.items():
            self.model += lpSum(litres) <= lpSum(size * taken[lot, size] for size in sizes)
        for size, available in sizes.items():
            self.model += lpSum(taken[lot, size] for lot in lots) <= available

    def _keep_to_payload(self, slot: Slot) -> None:
        limit_kg = self.problem.kinds[slot.kind].max_payload_kg
        if limit_kg is not None:
            densities = self.problem.day.density_kg_per_litre
            weights = (densities[name] * x for (s, _, name), x in self.litres.items() if s == slot)
            self.model += lpSum(weights) <= limit_kg

    def _use_equal_trucks_in_order(self) -> None:
        """Spares the solver from trying each answer once for every numbering of the trucks."""
        first_trips = (slot for slot in self.calls if slot.trip == 0)
        for earlier, later in pairwise(first_trips):
            if earlier.kind == later.kind:
                self.model += lpSum(self.calls[later].values()) <= lpSum(
                    self.calls[earlier].values()
                )

    def _part(self, slot: Slot, visit: int) -> Part:
        names = self.problem.visits[visit].litres
        litres = {name: round(self.litres[slot, visit, name].value()) for name in names}
        return Part(visit, {name: amount for name, amount in litres.items() if amount})

    def _whole(self, most: int) -> LpVariable:
        return self.model.add_variable(next(self.names), 0, most, cat=LpInteger)


def _can_call(problem: Problem, kind: int, visit: int) -> bool:
    return with_part(problem, Truck(kind), None, Part(visit, {})) is not None


def _drivable(problem: Problem, kind: int, trips: Sequence[Trip]) -> tuple[Truck, list[int]]:
    """The truck with its calls in an order it can drive, or else the calls up to the failure."""
    truck, calls = Truck(kind), []
    for trip in trips:
        is_loadable = holds(problem, kind, [part.litres for part in trip])
        for part in trip:
            calls.append(part.visit)
            begun = (n for n, stops in enumerate(truck.trips) if any(p is trip[0] for p in stops))
            longer = with_part(problem, truck, next(begun, None), part)
            if longer is None or not is_loadable:
                return truck, calls
            truck = longer
    return truck, []
