"""Trips that must be looked at together, because they share a station or a truck."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def linked(
    items: Sequence[Item], keys_of: Callable[[Item], Iterable[Hashable]]
) -> list[list[Item]]:
    """Groups such that no two have a key in common. The items keep their order."""
    groups: list[tuple[set[Hashable], list[int]]] = []
    for index, item in enumerate(items):
        keys, members = set(keys_of(item)), [index]
        for other in [group for group in groups if group[0] & keys]:
            groups.remove(other)
            keys, members = keys | other[0], members + other[1]
        groups.append((keys, sorted(members)))
    return [[items[index] for index in members] for members in sorted(own for _, own in groups)]
