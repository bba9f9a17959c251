"""The exact sharing-out of a truck's compartments, for Python and for the compiled search."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from models.day import Vehicle
from models.jit import shared, shared_kernel

# The numbers that `_push` stores for each open branch.
FRAME = 6
# Sets of compartments are bit masks, and this one has them all.
ANYWHERE = -1
# With more compartments than this, a load that nearly fills them can take millions of nodes.
FEW_COMPARTMENTS = 10
# Node limits for such trucks. Giving up says "does not fit", which only a heuristic can accept.
NO_NODE_LIMIT, COMPILED_NODE_LIMIT, PYTHON_NODE_LIMIT = 1 << 62, 500, 100

Integers = list[int] | np.ndarray


class Lot(NamedTuple):
    """Litres that may share compartments: a product's, at one stop or (None) at all of them."""

    product: str
    stop: int | None


class Packing(NamedTuple):
    """`compartments` has each lot's, by index, when there is no shortfall."""

    shortfall_litres: int
    compartments: tuple[tuple[int, ...], ...] = ()


class PackingSpace(NamedTuple):
    """Each lot's litres and the compartments `allowed` to it, and room to work in.

    After a packing with no shortfall, `taken_before[i]` has the compartments of the lots before i.
    """

    litres: Integers
    allowed: Integers
    taken_before: Integers
    stack: Integers


def lot_of(vehicle: Vehicle, stop: int, product: str) -> Lot:
    """Only a meter lets stops share a compartment."""
    return Lot(product, None if vehicle.metered else stop)


def lots_of(vehicle: Vehicle, orders: Iterable[Mapping[str, int]]) -> dict[Lot, int]:
    """The litres of the lots that these stops' litres by product make, smallest first."""
    lots: Counter[Lot] = Counter()
    for stop, order in enumerate(orders):
        for product, litres in order.items():
            lots[lot_of(vehicle, stop, product)] += litres
    return dict(reversed(lots.most_common()))


def compartments_for(vehicle: Vehicle, product: str, among: Sequence[int]) -> int:
    """Those that may hold it, as a mask over the positions in `among`."""
    if not vehicle.compartment_products:
        return ANYWHERE
    return sum(vehicle.may_hold(index, product) << at for at, index in enumerate(among))


def pack_trip(
    vehicle: Vehicle,
    orders: Iterable[Mapping[str, int]],
    limit: int = 1,
    node_limit: int = NO_NODE_LIMIT,
) -> Packing:
    """The packing of `lots_of` these orders."""
    lots = lots_of(vehicle, orders)
    every = range(len(vehicle.compartments))
    allowed = tuple(compartments_for(vehicle, lot.product, every) for lot in lots)
    return pack(tuple(lots.values()), allowed, vehicle.compartments, limit, node_limit)


def is_slow_to_pack(vehicle: Vehicle, orders: Iterable[Mapping[str, int]]) -> bool:
    """Whether the truck has many compartments, and a short search finds no way to load them."""
    has_many = len(vehicle.compartments) > FEW_COMPARTMENTS
    return has_many and pack_trip(vehicle, orders, 1, PYTHON_NODE_LIMIT).shortfall_litres > 0


@lru_cache(maxsize=1 << 15)
def pack(
    litres: Sequence[int],
    allowed: Sequence[int],
    sizes: Sequence[int],
    limit: int = 1,
    node_limit: int = NO_NODE_LIMIT,
) -> Packing:
    """Quickest with the smallest lots first. A shortfall is measured only up to `limit`."""
    order = sorted(range(len(sizes)), key=lambda index: -sizes[index])
    masks = [sum((mask >> index & 1) << at for at, index in enumerate(order)) for mask in allowed]
    stack = [0] * stack_size(len(litres), len(sizes))
    space = PackingSpace(list(litres), masks, [0] * len(litres) + [ANYWHERE], stack)
    descending = sorted(sizes, reverse=True)
    if short := shortfall_litres(space, len(litres), descending, len(sizes), limit, node_limit):
        return Packing(short)
    before = space.taken_before
    taken = (before[lot + 1] & ~before[lot] & mask for lot, mask in enumerate(masks))
    return Packing(0, tuple(tuple(i for at, i in enumerate(order) if m >> at & 1) for m in taken))


def stack_size(lot_count: int, size_count: int) -> int:
    """The working room that `shortfall_litres` needs, since compiled code cannot allocate it."""
    return FRAME * (lot_count + size_count + 1) * (size_count + 2)


@shared_kernel
def shortfall_litres(
    space: PackingSpace,
    lot_count: int,
    sizes: Integers,
    size_count: int,
    limit: int,
    node_limit: int,
) -> int:
    """The fewest litres left behind by any sharing-out of the compartments, capped at `limit`.

    With many compartments, the search for a fit stops at `node_limit`, and a shortfall may be
    overstated. Whether the load fits does not depend on `limit`.
    """
    if size_count <= FEW_COMPARTMENTS:
        return _branch_and_bound(space, lot_count, sizes, size_count, limit, NO_NODE_LIMIT)
    short = _branch_and_bound(space, lot_count, sizes, size_count, 1, node_limit)
    if short and limit > 1:
        node_limit = COMPILED_NODE_LIMIT
        return max(1, _branch_and_bound(space, lot_count, sizes, size_count, limit, node_limit))
    return short


@shared_kernel
def _branch_and_bound(
    space: PackingSpace,
    lot_count: int,
    sizes: Integers,
    size_count: int,
    limit: int,
    node_limit: int,
) -> int:
    """Depth first, with `sizes` descending.

    A lot takes compartments from large to small, and ends either short or in the smallest of its
    kind that holds its rest, since a larger one could only be swapped for it. The last lot takes
    whatever is left.
    """
    lots, stack, every = space.litres, space.stack, (1 << size_count) - 1
    # If the sizes are all multiples of 500, a lot of 1,200 that fits takes up 1,500.
    step = _common_divisor(sizes, size_count) if limit == 1 and size_count > FEW_COMPARTMENTS else 1
    litres, allowed_to_all = _totals(space, lot_count, step)
    slack, are_alike = _room(sizes, every) - litres, allowed_to_all & every == every
    floor = max(0, -slack, lot_count - size_count)
    if lot_count == 0 or floor >= limit:
        return min(floor, limit)

    best = limit
    top = _push(stack, 0, 0, lots[0], 0, 0, 0, 0)
    while top and best > floor and node_limit:
        top, node_limit = top - FRAME, node_limit - 1
        lot, rest, used = stack[top], stack[top + 1], stack[top + 2]
        first, wasted, short = stack[top + 3], stack[top + 4], stack[top + 5]
        bound = max(short, wasted - slack)
        if bound >= best:
            continue
        if first == 0:
            space.taken_before[lot] = used
        free = space.allowed[lot] & every & ~used
        if lot == lot_count - 1:
            best = bound if are_alike else min(best, short + max(0, rest - _room(sizes, free)))
            continue
        if short + rest < best:
            top = _push(stack, top, lot + 1, lots[lot + 1], used, 0, wasted, short + rest)
        for index in range(size_count - 1, first - 1, -1):
            alike = _alike(space.allowed, 0 if are_alike else lot_count, index)
            if not _is_first_of_equals(sizes, index, first, free & alike):
                continue
            size, taken = sizes[index], used | 1 << index
            if size < rest:
                top = _push(stack, top, lot, rest - size, taken, index + 1, wasted, short)
            else:
                now_wasted = wasted + size - _rounded_up(rest, step)
                top = _push(stack, top, lot + 1, lots[lot + 1], taken, 0, now_wasted, short)
                free &= ~alike
    return best


@shared
def _common_divisor(sizes: Integers, size_count: int) -> int:
    divisor = 0
    for index in range(size_count):
        divisor = math.gcd(divisor, sizes[index])
    return divisor


@shared
def _rounded_up(litres: int, step: int) -> int:
    return litres if step == 1 else litres + -litres % step


@shared
def _totals(space: PackingSpace, lot_count: int, step: int) -> tuple[int, int]:
    """The lots' litres in whole steps, and the compartments that are allowed to them all."""
    litres, allowed = 0, ANYWHERE
    for lot in range(lot_count):
        litres += _rounded_up(space.litres[lot], step)
        allowed &= space.allowed[lot]
    return litres, allowed


@shared
def _room(sizes: Integers, compartments: int) -> int:
    litres = index = 0
    while compartments >> index:
        litres += sizes[index] * (compartments >> index & 1)
        index += 1
    return litres


@shared
def _alike(allowed: Integers, lot_count: int, index: int) -> int:
    """The compartments that are allowed to the same lots as this one."""
    alike = ANYWHERE
    for lot in range(lot_count):
        alike &= allowed[lot] if allowed[lot] >> index & 1 else ~allowed[lot]
    return alike


@shared
def _is_first_of_equals(sizes: Integers, index: int, first: int, among: int) -> bool:
    """Equal compartments are taken in order, so that each choice among them is tried once."""
    is_first = among >> index & 1 == 1
    while is_first and index > first and sizes[index - 1] == sizes[index]:
        index -= 1
        is_first = among >> index & 1 == 0
    return is_first


@shared
def _push(
    stack: Integers, top: int, lot: int, rest: int, used: int, first: int, wasted: int, short: int
) -> int:
    stack[top], stack[top + 1], stack[top + 2] = lot, rest, used
    stack[top + 3], stack[top + 4], stack[top + 5] = first, wasted, short
    return top + FRAME
