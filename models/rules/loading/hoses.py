"""Which compartment of one product serves which stop, with few hose changes.

Serving s stops from c compartments, one after the other, takes up to s + c - 1 drops. Each group
of stops that can have compartments to itself saves one, so such groups are split off.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

# Groups that need more compartments than this are rare, and slow to look for.
MOST_COMPARTMENTS_GROUPED = 3
# Subset sums take a bit for each litre. No road tanker comes near this.
MOST_LITRES_GROUPED = 1_000_000


class Pour(NamedTuple):
    stop: int
    litres: int


Fill = list[Pour]


def litres_in(pours: Sequence[Pour]) -> int:
    return sum(pour.litres for pour in pours)


def fills_of(pours: Sequence[Pour], sizes: Sequence[int]) -> list[Fill]:
    """What each used compartment pours at which stop. The sizes must hold the litres."""
    group = _tightest_group(pours, sizes) if len(pours) > 1 and len(sizes) > 1 else None
    if group is None:
        return one_after_the_other(pours, sizes)
    own_pours, own_sizes = group
    other_sizes = list(sizes)
    for size in own_sizes:
        other_sizes.remove(size)
    other_pours = [pour for pour in pours if pour not in own_pours]
    return fills_of(own_pours, own_sizes) + fills_of(other_pours, other_sizes)


def _tightest_group(
    pours: Sequence[Pour], sizes: Sequence[int]
) -> tuple[list[Pour], tuple[int, ...]] | None:
    """Stops that fill the fewest compartments so well that the others still hold the rest."""
    litres = litres_in(pours)
    if litres > MOST_LITRES_GROUPED:
        return None
    spare_litres = sum(sizes) - litres
    ascending = sorted(pours, key=lambda pour: pour.litres)
    sums = _subset_sums(ascending)
    for count in range(1, min(len(sizes) // 2, MOST_COMPARTMENTS_GROUPED) + 1):
        choices = {sum(chosen): chosen for chosen in combinations(sizes, count)}
        filled = {room: _largest(sums[-1], min(room, litres - 1)) for room in choices}
        waste, room = min((room - filled[room], room) for room in choices)
        if filled[room] and waste <= spare_litres:
            return _pours_making(filled[room], ascending, sums), choices[room]
    return None


def _subset_sums(pours: Sequence[Pour]) -> list[int]:
    """Bit n of entry i is set if some of the first i pours add up to n litres."""
    sums = [1]
    for pour in pours:
        sums.append(sums[-1] | sums[-1] << pour.litres)
    return sums


def _largest(sums: int, at_most: int) -> int:
    return (sums & (2 << at_most) - 1).bit_length() - 1


def _pours_making(litres: int, ascending: Sequence[Pour], sums: Sequence[int]) -> list[Pour]:
    """Prefers large pours, since small ones are the easier to place afterwards."""
    chosen = []
    for index, pour in reversed(list(enumerate(ascending))):
        if pour.litres <= litres and sums[index] >> (litres - pour.litres) & 1:
            chosen.append(pour)
            litres -= pour.litres
    return sorted(chosen)


def one_after_the_other(pours: Sequence[Pour], sizes: Sequence[int]) -> list[Fill]:
    fills: list[Fill] = []
    empty = iter(sizes)
    room = 0
    for stop, litres in pours:
        while litres:
            if not room:
                room = next(empty)
                fills.append([])
            poured = min(litres, room)
            fills[-1].append(Pour(stop, poured))
            litres, room = litres - poured, room - poured
    return fills
