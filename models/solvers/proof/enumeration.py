"""All the routes that a day allows, if they are few enough to list."""

import time
from collections.abc import Iterator

import numpy as np

from models.rules.problem import Problem
from models.solvers.budget import Budget
from models.solvers.parameters import PROOF
from models.solvers.proof.columns import Columns
from models.solvers.proof.labels import Path, Tour, add_tours, new_labels
from models.solvers.proof.sets import TOO_MANY, TruckLoader, VisitSet, add_children, new_loader
from models.solvers.records import Records, new_records
from models.solvers.search.instance import Instance
from models.solvers.search.loads import NO_VISIT

SETS_BETWEEN_CLOCK_CHECKS = 500
BATCH_SECONDS = 0.02


def all_routes(problem: Problem, instance: Instance, budget: Budget) -> Columns | None:
    """For each kind of truck and set of visits, the cheapest way to serve just those."""
    room = int(np.clip(budget.seconds_left * PROOF.sets_per_second, PROOF.min_sets, PROOF.max_sets))
    if budget.iterations is not None and not problem.are_trips_independent:
        allowed = budget.iterations * PROOF.timed_sets_per_iteration
        room = int(np.clip(allowed, PROOF.min_sets, room))
    path_room = room * PROOF.paths_per_set
    trees = []
    for kind in range(len(problem.kinds)):
        loader = new_loader(problem, instance, kind)
        if (sets := _sets(instance, loader, room, budget)) is None:
            return None
        trees.append((loader, sets))
        room -= len(sets) - 1

    parts = []
    for loader, sets in trees:
        labels, count = new_labels(instance, loader, sets, path_room), 0
        for first, end in _batches(1, len(sets)):
            count = add_tours(instance, loader, labels, first, end, count)
            if count == TOO_MANY or budget.is_spent:
                return None
        parts.append(_columns(problem, loader.kind, labels.paths, labels.tours[:count]))
    return Columns.joined(parts)


def _sets(
    instance: Instance, loader: TruckLoader, room: int, budget: Budget
) -> Records[VisitSet] | None:
    sets = new_records(VisitSet, room + 1)
    sets[0].visit = NO_VISIT
    first, count = 0, 1
    while first < count:
        end = min(count, first + SETS_BETWEEN_CLOCK_CHECKS)
        first, count = end, add_children(instance, loader, sets, first, end, count)
        if count == TOO_MANY or budget.is_spent:
            return None
    return sets[:count]


def _batches(first: int, stop: int) -> Iterator[tuple[int, int]]:
    """Ranges that each take a moment, though with reloads one set can cost as much as thousands."""
    size = 1
    while first < stop:
        started, end = time.monotonic(), min(stop, first + size)
        yield first, end
        is_quick = time.monotonic() - started < BATCH_SECONDS
        first, size = end, size + size // 4 + 1 if is_quick else size // 4 + 1


def _columns(problem: Problem, kind: int, paths: Records[Path], tours: Records[Tour]) -> Columns:
    """Trace all the tours back from their last visits at once."""
    starts = np.concatenate([[0], tours["length"].cumsum()])
    nodes = np.zeros(starts[-1], np.int16)
    path, position = tours["path"], starts[1:] - 1
    while len(path):
        steps = paths[path]
        before = steps["before"]
        loads = paths["trips"][before] != steps["trips"]
        nodes[position] = steps["node"]
        nodes[position[loads] - 1] = steps["depot"][loads]
        path, position = before[before > 0], (position - 1 - loads)[before > 0]
    km, cost = tours["km"].copy(), tours["cost"].copy()
    return Columns(problem, np.full(len(tours), kind), km, cost, starts, nodes)
