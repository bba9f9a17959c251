"""Recut: deliver a split order in other parts.

The parts of every cut are visits. Those of the cuts not in use are ELSEWHERE.
"""

import numpy as np

from models.jit import inlined, kernel
from models.solvers.search.instance import Instance
from models.solvers.search.move import Move, queue_for_insertion, random_below, touch
from models.solvers.search.solution import ELSEWHERE, WAITING, Solution

RECUT_CHANCE = 0.5


@kernel
def recut(instance: Instance, solution: Solution, move: Move, seed: int) -> None:
    """Now and then, change the cut of the seed's order. No visit waited before this move."""
    cut_count = instance.visits[seed].cut_count
    if cut_count == 1 or np.random.random() > RECUT_CHANCE:
        return
    old, new = _movable_cut(instance, solution, seed), random_below(cut_count)
    part = seed
    for _ in range(instance.visits[seed].part_count if 0 <= old != new else 0):
        part = instance.visits[part].next_part
        cut, row = instance.visits[part].cut, solution.truck_of[part]
        if row >= 0:
            touch(move, row)
        if row >= 0 or cut == new:
            queue_for_insertion(move, part)
        solution.truck_of[part] = WAITING if cut == new else ELSEWHERE


@inlined
def _movable_cut(instance: Instance, solution: Solution, seed: int) -> int:
    """The cut in use, or -1 if another chain has a part of it, or a truck with fixed trips does."""
    in_use, absent, part = -1, 0, seed
    for _ in range(instance.visits[seed].part_count):
        part = instance.visits[part].next_part
        cut, row = instance.visits[part].cut, solution.truck_of[part]
        if row == ELSEWHERE or (row >= 0 and solution.trucks[row].fixed_trips):
            absent |= 1 << cut
        else:
            in_use = cut
    return -1 if in_use < 0 or absent >> in_use & 1 else in_use
