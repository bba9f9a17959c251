"""A trip's load plan: the fewest compartments, and then few hose changes."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, permutations
from typing import NamedTuple

from models.day import Vehicle
from models.route import Drop, Load
from models.rules.loading.hoses import Fill, Pour, fills_of
from models.rules.loading.packer import Lot, compartments_for, lot_of, lots_of, pack

# The packer is given the lots in this many orders, and the hose changes of its answers compared.
ORDERS_COMPARED = 24

# Each lot's compartments, by index.
Sharing = dict[Lot, list[int]]


class Loading(NamedTuple):
    loads: tuple[Load, ...]
    drops_by_stop: tuple[tuple[Drop, ...], ...]


def loading_of(vehicle: Vehicle, orders: Sequence[Mapping[str, int]]) -> Loading | None:
    """Loads each stop's litres by product. None if they do not fit."""
    lots = lots_of(vehicle, orders)
    pours: dict[Lot, list[Pour]] = {lot: [] for lot in lots}
    for stop, order in enumerate(orders):
        for product, litres in order.items():
            pours[lot_of(vehicle, stop, product)].append(Pour(stop, litres))
    needed = _fewest_compartments(vehicle, lots)
    least_drops = max(len(needed), sum(map(len, pours.values())))
    best = None
    for order_of_lots in islice(permutations(lots), ORDERS_COMPARED):
        sharing = _sharing(vehicle, {lot: lots[lot] for lot in order_of_lots}, needed)
        if sharing is None:
            return None
        fills = list(_fills(vehicle, pours, sharing))
        best = min(best or fills, fills, key=_drop_count)
        if _drop_count(best) == least_drops or all(len(own) == 1 for own in pours.values()):
            break
    return _placed(vehicle, best or [], len(orders))


class _Filled(NamedTuple):
    compartment: int
    product: str
    fill: Fill

    @property
    def litres(self) -> int:
        return sum(pour.litres for pour in self.fill)


def _fewest_compartments(vehicle: Vehicle, lots: Mapping[Lot, int]) -> list[int]:
    """Leaves out the smallest compartments, for as long as the others hold the load."""
    needed = sorted(range(len(vehicle.compartments)), key=vehicle.compartments.__getitem__)
    # Once a compartment is needed, so is every larger one that may hold the same products.
    settled = set()
    for index in list(needed):
        if (listed := _listed(vehicle, index)) not in settled:
            others = [other for other in needed if other != index]
            if len(others) >= len(lots) and _sharing(vehicle, lots, others) is not None:
                needed = others
            else:
                settled.add(listed)
    return needed


def _listed(vehicle: Vehicle, index: int) -> tuple[str, ...]:
    return vehicle.compartment_products[index : index + 1]


def _sharing(vehicle: Vehicle, lots: Mapping[Lot, int], among: Sequence[int]) -> Sharing | None:
    sizes = tuple(vehicle.compartments[index] for index in among)
    allowed = tuple(compartments_for(vehicle, lot.product, among) for lot in lots)
    short, shares = pack(tuple(lots.values()), allowed, sizes)
    if short:
        return None
    return {lot: [among[at] for at in share] for lot, share in zip(lots, shares, strict=True)}


def _fills(
    vehicle: Vehicle, pours: Mapping[Lot, list[Pour]], sharing: Sharing
) -> Iterator[_Filled]:
    for lot, largest_first in sharing.items():
        fills = fills_of(pours[lot], [vehicle.compartments[index] for index in largest_first])
        fills.sort(key=lambda fill: -sum(pour.litres for pour in fill))
        for compartment, fill in zip(largest_first, fills, strict=False):
            yield _Filled(compartment, lot.product, fill)


def _drop_count(fills: Sequence[_Filled]) -> int:
    return sum(len(filled.fill) for filled in fills)


def _placed(vehicle: Vehicle, fills: Sequence[_Filled], stop_count: int) -> Loading:
    """Moves each fill, largest first, into the smallest empty compartment of its sort."""
    loads = [Load(number, size, None, 0) for number, size in enumerate(vehicle.compartments, 1)]
    empty = sorted(loads, key=lambda load: load.capacity_litres)
    drops: list[list[Drop]] = [[] for _ in range(stop_count)]
    for filled in sorted(fills, key=lambda filled: -filled.litres):
        listed = _listed(vehicle, filled.compartment)
        alike = (load for load in empty if _listed(vehicle, load.compartment_number - 1) == listed)
        chosen = next(load for load in alike if load.capacity_litres >= filled.litres)
        empty.remove(chosen)
        number = chosen.compartment_number
        loads[number - 1] = Load(number, chosen.capacity_litres, filled.product, filled.litres)
        for pour in filled.fill:
            drops[pour.stop].append(Drop(number, filled.product, pour.litres))
    in_order = (sorted(stop, key=lambda drop: drop.compartment_number) for stop in drops)
    return Loading(tuple(loads), tuple(map(tuple, in_order)))
