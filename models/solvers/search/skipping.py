"""Optional visits: taking skipped ones up again, and skipping those that are not worth a place."""

import numpy as np

from models.jit import inlined
from models.solvers.search.instance import Instance
from models.solvers.search.move import Move, queue_for_insertion
from models.solvers.search.solution import SKIPPED, WAITING, Solution

# Mostly a few are, but it can take many to pay for a truck.
MOST_NEIGHBOURS_RECONSIDERED = 30
BOLD_MOVE_CHANCE = 0.5


@inlined
def reconsider_skipped(instance: Instance, solution: Solution, move: Move, seed: int) -> None:
    """Queue those near the seed. Some pay only together, so a bold move places them anyway."""
    count = 1 + int(MOST_NEIGHBOURS_RECONSIDERED * np.random.random() ** 3)
    for visit in instance.neighbours[seed, :count]:
        if solution.truck_of[visit] == SKIPPED:
            solution.truck_of[visit] = WAITING
            solution.totals.fleet_cost -= instance.visits[visit].skip_cost
            queue_for_insertion(move, visit)
    move.counts.boldness = np.random.random() if np.random.random() < BOLD_MOVE_CHANCE else 0.0


@inlined
def is_worth_its_place(instance: Instance, move: Move, visit: int) -> bool:
    """While only km are annealed, any skip cost outweighs them."""
    own, weight = instance.visits[visit], move.terms.fleet_weight
    if not own.is_optional or move.place.cost < weight * own.skip_cost:
        return True
    return (weight == 0 and own.skip_cost > 0) or np.random.random() < move.counts.boldness


@inlined
def skip(instance: Instance, solution: Solution, visit: int) -> None:
    solution.truck_of[visit] = SKIPPED
    solution.totals.fleet_cost += instance.visits[visit].skip_cost
