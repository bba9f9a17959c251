"""How many small models share one phase's budget."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from models.budget import Budget

Item = TypeVar("Item")

# A model's size is its number of choices: visits times trucks, or visits times visits.
MOST_CHOICES = 5_000
# Writing a model cannot be interrupted. This allows for a slow machine.
WRITING_SECONDS_PER_CHOICE = 1e-4


def can_afford(choices: int, budget: Budget) -> bool:
    return choices <= MOST_CHOICES and choices * WRITING_SECONDS_PER_CHOICE < budget.seconds_left


def turns(
    items: Sequence[Item], budget: Budget, least_seconds: float, most_without_clock: int
) -> Iterator[tuple[Item, Budget]]:
    """Each item with an equal part of the time left, until none is left.

    A turn shorter than `least_seconds` would achieve nothing, so the last items go without.
    """
    if budget.iterations is not None:
        yield from ((item, budget) for item in items[:most_without_clock])
        return
    for done, item in enumerate(items):
        if budget.is_spent:
            return
        seconds = max(least_seconds, budget.seconds_left / (len(items) - done))
        yield item, Budget.of_seconds(min(seconds, budget.seconds_left))
