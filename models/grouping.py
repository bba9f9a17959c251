"""Puts items in groups, and sums litres by product."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar

Item = TypeVar("Item")
Key = TypeVar("Key")


def group_by(
    items: Iterable[Item], key: Callable[[Item], Key], order: Callable[[Item], Any] | None = None
) -> defaultdict[Key, list[Item]]:
    """Each group is sorted by `order`, or else is as given. Any other key has an empty list."""
    groups = defaultdict(list)
    for item in sorted(items, key=order) if order else items:
        groups[key(item)].append(item)
    return groups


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


def litres_by_product(rows: Iterable[Any]) -> Counter[str]:
    """Sums rows that have a `product` and `litres`. A product whose rows have 0 litres is kept."""
    litres: Counter[str] = Counter()
    for row in rows:
        litres[row.product] += row.litres
    return litres
