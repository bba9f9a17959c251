"""The loadable duties that a chain has accepted, kept for recombination."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from models.jit import inlined
from models.problem import Duty
from models.search.instance import Instance, record_type
from models.search.solution import Solution, duty_of, row_width

POOL_BITS = 16
ENTRY = record_type(key="u8", kind="i8", stop_count="i8", km="f8", seen_at="f8")


class Pool(NamedTuple):
    """A hash table by kind and set of visits, in which a newcomer evicts whatever it meets."""

    entries: np.ndarray
    nodes: np.ndarray


def new_pool(instance: Instance) -> Pool:
    size = 1 << POOL_BITS
    return Pool(np.zeros(size, ENTRY), np.zeros((size, row_width(instance)), np.int16))


def recent_duties(pool: Pool, count: int) -> Iterator[Duty]:
    """The duties seen latest, when the search was coolest and its plans were best."""
    entries = pool.entries
    filled = np.flatnonzero(entries["stop_count"])
    slots = filled[np.argsort(-entries["seen_at"][filled], kind="stable")[:count]]
    kinds, counts = entries["kind"][slots].tolist(), entries["stop_count"][slots].tolist()
    for kind, stop_count, nodes in zip(kinds, counts, pool.nodes[slots].tolist(), strict=True):
        yield duty_of(kind, nodes[:stop_count])


@inlined
def remember(instance: Instance, solution: Solution, pool: Pool, row: int, now: float) -> None:
    truck, stops = solution.trucks[row], solution.stops[row]
    if truck.trip_count == 0 or truck.overload_litres > 0:
        return
    key = instance.kinds[truck.kind].identity + np.uint64(truck.trip_count)
    for position in range(truck.stop_count):
        if stops[position].node < len(instance.visits):
            key += instance.visits[stops[position].node].identity
    slot = key >> np.uint64(64 - POOL_BITS)
    entry = pool.entries[slot]
    entry.seen_at = now
    if entry.key != key or truck.km < entry.km:
        entry.key, entry.kind = key, truck.kind
        entry.stop_count, entry.km = truck.stop_count, truck.km
        for position in range(truck.stop_count):
            pool.nodes[slot, position] = stops[position].node
