"""A trip's load plan: the fewest compartments, and then few hose changes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from models.day import Vehicle
from models.loading.hoses import Fill, Pour, fills_of
from models.plan import Drop, Load

Sizes = tuple[int, ...]

# Ways of sharing out the compartments whose hose changes are compared.
SHARINGS_COMPARED = 6


class Lot(NamedTuple):
    """Deliveries of one product that may share compartments."""

    litres: int
    product: str
    pours: list[Pour]


class Loading(NamedTuple):
    loads: tuple[Load, ...]
    drops_by_stop: tuple[tuple[Drop, ...], ...]


def loading_of(vehicle: Vehicle, orders: Sequence[Mapping[str, int]]) -> Loading:
    """Loads each stop's litres by product. Raises ValueError if they do not fit.

    If some n compartments hold the load, so do the n largest. Only those need trying.
    """
    lots = sorted(_lots_of(orders, vehicle.metered))
    sizes = tuple(sorted(vehicle.compartments, reverse=True))
    for count in range(len(lots), len(sizes) + 1):
        if fills := _fills_with_fewest_drops(lots, sizes[:count]):
            return _placed(fills, vehicle.compartments, len(orders))
    raise ValueError(f"{vehicle.vehicle_id} cannot hold {orders}")


def _lots_of(orders: Sequence[Mapping[str, int]], metered: bool) -> Iterator[Lot]:
    pours: dict[tuple[str, int | None], list[Pour]] = defaultdict(list)
    for stop, order in enumerate(orders):
        for product, litres in order.items():
            pours[product, None if metered else stop].append(Pour(stop, litres))
    for (product, _), shared in pours.items():
        yield Lot(sum(pour.litres for pour in shared), product, shared)


def _fills_with_fewest_drops(lots: Sequence[Lot], sizes: Sizes) -> list[tuple[str, Fill]]:
    """Each used compartment's product and pours; nothing if the lots do not fit."""
    litres = tuple(lot.litres for lot in lots)
    least_drops = max(len(sizes), sum(len(lot.pours) for lot in lots))
    best: list[tuple[str, Fill]] = []
    best_drops = 0
    for sharing in islice(_sharings(litres, sizes, set()), SHARINGS_COMPARED):
        fills = [
            (lot.product, fill)
            for lot, share in zip(lots, sharing, strict=True)
            for fill in fills_of(lot.pours, share)
        ]
        drops = sum(len(fill) for _, fill in fills)
        if not best or drops < best_drops:
            best, best_drops = fills, drops
        if best_drops == least_drops or all(len(lot.pours) == 1 for lot in lots):
            break
    return best


def _sharings(litres: Sizes, free: Sizes, dead_ends: set[tuple[int, Sizes]]) -> Iterator[list]:
    """Ways to give each lot its own compartments. The last lot takes whatever is left."""
    spare_litres = sum(free) - sum(litres)
    if spare_litres < 0 or (len(litres), free) in dead_ends:
        return
    if len(litres) == 1:
        yield [free]
        return
    spare_compartments = len(free) - sum(-(-lot // free[0]) for lot in litres[1:])
    is_dead_end = True
    for taken, left in _covers(litres[0], free, spare_litres, spare_compartments):
        for rest in _sharings(litres[1:], left, dead_ends):
            is_dead_end = False
            yield [taken, *rest]
    if is_dead_end:
        dead_ends.add((len(litres), free))


def _covers(
    litres: int, free: Sizes, spare_litres: int, most: int
) -> Iterator[tuple[Sizes, Sizes]]:
    """Up to `most` of the descending `free` that hold `litres`, each with those left over.

    A cover ends in the smallest compartment that holds its rest: a larger one never fits more.
    """
    holding = sum(size >= litres for size in free)
    if most >= 1 and holding and free[holding - 1] - litres <= spare_litres:
        yield (free[holding - 1],), free[: holding - 1] + free[holding:]
    for index in range(holding, len(free)):
        size = free[index]
        if most < 2 or sum(free[index : index + most]) < litres:
            return
        if index == holding or size != free[index - 1]:
            for taken, left in _covers(litres - size, free[index + 1 :], spare_litres, most - 1):
                yield (size, *taken), free[:index] + left


def _placed(fills: list[tuple[str, Fill]], compartments: Sizes, stop_count: int) -> Loading:
    """Puts each fill, largest first, into the smallest empty compartment that holds it."""
    loads = [Load(number, size, None, 0) for number, size in enumerate(compartments, 1)]
    empty = sorted((size, number) for number, size in enumerate(compartments, 1))
    drops: list[list[Drop]] = [[] for _ in range(stop_count)]
    measured = [(sum(pour.litres for pour in fill), product, fill) for product, fill in fills]
    for litres, product, fill in sorted(measured, key=lambda entry: -entry[0]):
        size, number = empty.pop(sum(size < litres for size, _ in empty))
        loads[number - 1] = Load(number, size, product, litres)
        for pour in fill:
            drops[pour.stop].append(Drop(number, product, pour.litres))
    in_order = (sorted(stop, key=lambda drop: drop.compartment_number) for stop in drops)
    return Loading(tuple(loads), tuple(map(tuple, in_order)))
