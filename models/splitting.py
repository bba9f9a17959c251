"""Cuts each order that no single truck can carry into as few parts as the fleet allows.

The cut is made before the search, which then treats each part as a visit. What the fleet has no
trips for becomes one last part, so that a refusal or the unserved lines can name it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from models.budget import Budget
from models.cutting.exact import exact_sketch, slots_of
from models.cutting.greedy import topped_up, with_cut, with_whole
from models.cutting.trucks import Part, Sketch, idle_counts, less, parts_of
from models.obstacles import load_obstacle
from models.problem import Problem, Visit

NO_DEADLINE = Budget()


def split_large_visits(problem: Problem, budget: Budget = NO_DEADLINE) -> Problem:
    """The same problem if nothing is cut. The budget bounds only the integer programs."""
    large = _large_visits(problem) if problem.day.split_large_orders else []
    if not large:
        return problem
    sketch = _cut_together(problem, large, budget)
    sketch = _with_room_for_the_rest(problem, sketch, large, budget)
    parts: dict[int, list[Part]] = defaultdict(list)
    for part in parts_of(sketch):
        parts[part.visit].append(part)
    visits = (_pieces(visit, parts[index]) for index, visit in enumerate(problem.visits))
    return Problem(problem.day, tuple(piece for pieces in visits for piece in pieces))


def _large_visits(problem: Problem) -> list[int]:
    """In the order in which they choose trucks: by priority, then those with the least choice."""
    densities = problem.day.density_kg_per_litre
    ranks = {}
    for index, visit in enumerate(problem.visits):
        whole = load_obstacle(visit, problem.kinds, densities, split=False)
        if whole and not load_obstacle(visit, problem.kinds, densities, split=True):
            choice = sum(map(visit.station.admits, problem.kinds))
            ranks[index] = -visit.priority, choice, -visit.total_litres
    return sorted(ranks, key=ranks.__getitem__)


def _cut_together(problem: Problem, large: Sequence[int], budget: Budget) -> Sketch:
    """One order after the other, and then all at once in case they competed for trucks."""
    sketch: Sketch = ()
    for visit in large:
        sketch = _improved(problem, sketch, with_cut(problem, sketch, visit), [visit], budget)
    return _improved(problem, (), sketch, large, budget) if len(large) > 1 else sketch


def _improved(
    problem: Problem, before: Sketch, after: Sketch, large: Sequence[int], budget: Budget
) -> Sketch:
    """`after`, unless the trucks that were idle `before` can take these visits better."""
    missing_litres, part_count = _score(problem, after, large)
    if any(missing_litres):
        part_count = sum(kind.count * kind.max_trips for kind in problem.kinds)
    elif part_count <= sum(_fewest_parts(problem, problem.visits[visit]) for visit in large):
        return after
    return _better(problem, before, after, large, large, part_count, budget)


def _with_room_for_the_rest(
    problem: Problem, sketch: Sketch, large: Sequence[int], budget: Budget
) -> Sketch:
    """On a small, tight day, another cut may be needed for the other orders to fit beside it."""
    everything = range(len(problem.visits))
    trips = sum(kind.count * kind.max_trips for kind in problem.kinds)
    if not slots_of(problem, everything, idle_counts(problem, ()), trips):
        return sketch
    others = [(index, visit) for index, visit in enumerate(problem.visits) if index not in large]
    for index, visit in sorted(others, key=lambda other: -other[1].total_litres):
        sketch = with_whole(problem, sketch, Part(index, visit.litres)) or sketch
    if len({part.visit for part in parts_of(sketch)}.difference(large)) == len(others):
        return sketch
    return _better(problem, (), sketch, everything, large, trips, budget)


def _better(
    problem: Problem,
    before: Sketch,
    known: Sketch,
    visits: Sequence[int],
    large: Sequence[int],
    most_trips: int,
    budget: Budget,
) -> Sketch:
    slots = slots_of(problem, visits, idle_counts(problem, before), most_trips)
    trucks = exact_sketch(problem, visits, large, slots, budget) if slots else None
    if trucks is None or _score(problem, trucks, visits) >= _score(problem, known, visits):
        return known
    for visit in large:
        trucks = topped_up(problem, trucks, visit)
    return before + trucks


def _score(problem: Problem, sketch: Sketch, visits: Sequence[int]) -> tuple[list[int], int]:
    """These visits' missing litres by priority, and their number of parts. Lower is better."""
    missing = dict.fromkeys(problem.priorities, 0)
    for index in visits:
        missing[problem.visits[index].priority] += problem.visits[index].total_litres
    parts = [part for part in parts_of(sketch) if part.visit in visits]
    for part in parts:
        missing[problem.visits[part.visit].priority] -= part.total_litres
    return list(missing.values()), len(parts)


def _fewest_parts(problem: Problem, visit: Visit) -> int:
    """A lower bound, by volume, by compartments and by weight."""
    admitted = [kind for kind in problem.kinds if visit.station.admits(kind)]
    largest = max(max(kind.compartments) for kind in admitted)
    compartments = sum(math.ceil(litres / largest) for litres in visit.litres.values())
    weight_kg = visit.weight_kg(problem.day.density_kg_per_litre)
    truckloads = max(
        visit.total_litres / max(kind.capacity_litres for kind in admitted),
        compartments / max(len(kind.compartments) for kind in admitted),
        weight_kg / max(kind.max_payload_kg or math.inf for kind in admitted),
    )
    return max(2, math.ceil(truckloads))


def _pieces(visit: Visit, parts: Sequence[Part]) -> Iterator[Visit]:
    rest = visit.litres
    for part in sorted(parts, key=lambda part: -part.total_litres):
        if part.litres:
            yield replace(visit, litres=dict(sorted(part.litres.items())))
            rest = less(rest, part.litres)
    if rest:
        yield replace(visit, litres=rest)
