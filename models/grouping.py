"""Items in groups, by a key."""

from collections import defaultdict
from collections.abc import Callable, Iterable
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
