"""Every set of visits that one truck could take on, as a tree.

A set's children add one visit numbered above all its own. Whatever can be loaded can be loaded
without one of its visits, so the tree misses nothing.
"""

from typing import NamedTuple

import numpy as np

from models.jit import Record, entry_point, inlined, kernel
from models.search.instance import Instance, record_type
from models.search.loads import NOBODY, LoadTester, new_load_tester, overload_litres, sum_load
from models.search.solution import STOP, TRIP

TOO_MANY = -1
SET = record_type(
    parent="i4", visit="i4", size="i4", first_child="i4", end_child="i4", first_path="i4", end_path="i4"
)


class Scales(NamedTuple):
    """A trip on which to try loads."""

    tester: LoadTester
    trip: Record
    stops: np.ndarray


def new_scales(instance: Instance) -> Scales:
    return Scales(new_load_tester(), np.zeros(1, TRIP)[0], np.zeros(len(instance.visits) + 2, STOP))


@entry_point
def list_sets(instance: Instance, index: int, trips: int, scales: Scales, sets: np.ndarray) -> int:
    """Fill `sets`, smaller sets first, for a kind that makes that many trips. Return the count."""
    kind = instance.kinds[index]
    sets[0].visit = NOBODY
    count, parent = 1, 0
    while parent < count:
        size = write_members(sets, parent, scales.stops)
        weigh(instance, scales, size)
        sets[parent].first_child = count
        for visit in range(sets[parent].visit + 1, len(instance.visits)):
            if trips == 1:
                is_possible = has_room(instance, kind, scales, visit)
            else:
                litres = scales.trip.litres + instance.visits[visit].litres
                is_possible = litres <= trips * kind.capacity_litres
            if is_possible and instance.admits[visit, index]:
                if count == len(sets):
                    return TOO_MANY
                sets[count].parent, sets[count].visit, sets[count].size = parent, visit, size + 1
                count += 1
        sets[parent].end_child = count
        parent += 1
    return count


@inlined
def write_members(sets: np.ndarray, index: int, stops: np.ndarray) -> int:
    """Put a set's visits in `stops`, ascending from position 1, and return how many."""
    size = sets[index].size
    for position in range(size, 0, -1):
        stops[position].node = sets[index].visit
        index = sets[index].parent
    return size


@inlined
def weigh(instance: Instance, scales: Scales, size: int) -> None:
    scales.trip.end = size + 1
    sum_load(instance, scales.stops, scales.trip)


@inlined
def has_room(instance: Instance, kind: Record, scales: Scales, visit: int) -> bool:
    """Whether what was weighed and one more visit can be loaded together."""
    return overload_litres(instance, scales.tester, kind, scales.stops, scales.trip, visit, 0.0) == 0


@kernel
def child_with(sets: np.ndarray, parent: int, visit: int) -> int:
    low, high = sets[parent].first_child, sets[parent].end_child - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if sets[middle].visit < visit else (low, middle)
    return low
