"""A trip's load plan: no slivers, then the fewest compartments, and then few hose changes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, permutations, product
from typing import NamedTuple

from models.day import Vehicle
from models.route import Drop, Load
from models.rules.loading.hoses import Fill, Pour, fills_of, litres_in, one_after_the_other
from models.rules.loading.packer import (
    FEW_COMPARTMENTS,
    NO_NODE_LIMIT,
    PYTHON_NODE_LIMIT,
    Lot,
    compartments_for,
    lot_of,
    lots_of,
    pack,
)
from models.rules.loading.slivers import with_fewest_slivers

# The packer is given the lots in this many orders, and the hose changes of its answers compared.
ORDERS_COMPARED = 24
# These bound the work on one trip's slivers, so that it takes milliseconds on any truck.
MOST_BRANCHINGS, MOST_BRANCHINGS_FOR_A_LOT = 300, 100
MOST_SHARINGS = 1024

# Each lot's compartments, by index and largest first.
Sharing = dict[Lot, list[int]]
Pours = Mapping[Lot, list[Pour]]


class LoadPlan(NamedTuple):
    loads: tuple[Load, ...]
    drops_by_stop: tuple[tuple[Drop, ...], ...]


class _Filled(NamedTuple):
    compartment: int
    product: str
    fill: Fill


def loading_of(
    vehicle: Vehicle,
    orders: Sequence[Mapping[str, int]],
    min_drop_litres: int = 0,
    is_out_of_time: bool = False,
) -> LoadPlan | None:
    """Loads each stop's litres by product. None if they do not fit.

    The best plan is slow to find only with many compartments. Out of time, such a truck takes the
    first plan that fits.
    """
    lots = lots_of(vehicle, orders)
    pours: dict[Lot, list[Pour]] = {lot: [] for lot in lots}
    for stop, order in enumerate(orders):
        for name, litres in order.items():
            pours[lot_of(vehicle, stop, name)].append(Pour(stop, litres))
    if is_out_of_time and len(vehicle.compartments) > FEW_COMPARTMENTS:
        fills = _first_that_fit(vehicle, lots, pours)
        return _placed(vehicle, fills, len(orders)) if fills or not lots else None
    if not (sharing := _with_fewest_drops(vehicle, lots, pours)) and lots:
        return None
    sharings = chain([sharing], _other_sharings(vehicle, lots, sharing))
    fills = _with_fewest_slivers(vehicle, pours, sharings, min_drop_litres)
    return _placed(vehicle, fills, len(orders))


def _first_that_fit(vehicle: Vehicle, lots: Mapping[Lot, int], pours: Pours) -> list[_Filled]:
    filled = []
    for lot, own in sharing_of(vehicle, lots, range(len(vehicle.compartments))).items():
        fills = one_after_the_other(pours[lot], [vehicle.compartments[index] for index in own])
        filled += [_Filled(at, lot.product, fill) for at, fill in zip(own, fills, strict=False)]
    return filled


def _with_fewest_drops(vehicle: Vehicle, lots: Mapping[Lot, int], pours: Pours) -> Sharing:
    needed = _fewest_compartments(vehicle, lots)
    least_drops = max(len(needed), sum(map(len, pours.values())))
    first = sharing_of(vehicle, lots, needed)
    if not first or all(len(own) == 1 for own in pours.values()):
        return first
    count = ORDERS_COMPARED if len(needed) <= FEW_COMPARTMENTS else 2
    orders_of_lots = islice(permutations(lots.items()), 1, count)
    others = (sharing_of(vehicle, dict(own), needed, PYTHON_NODE_LIMIT) for own in orders_of_lots)
    tried = []
    for sharing in chain([first], filter(None, others)):
        drops = sum(len(fill) for *_, fills in _fills(vehicle, pours, sharing) for fill in fills)
        if drops == least_drops:
            return sharing
        tried.append((drops, sharing))
    return min(tried, key=lambda each: each[0])[1]


def _fewest_compartments(vehicle: Vehicle, lots: Mapping[Lot, int]) -> list[int]:
    """Leaves out the smallest compartments, for as long as the others hold the load."""
    needed = sorted(range(len(vehicle.compartments)), key=vehicle.compartments.__getitem__)
    # Once a compartment is needed, so is every larger one that may hold the same products.
    settled = set()
    for index in list(needed):
        if (listed := _listed(vehicle, index)) not in settled:
            others = [other for other in needed if other != index]
            if len(others) >= len(lots) and sharing_of(vehicle, lots, others, PYTHON_NODE_LIMIT):
                needed = others
            else:
                settled.add(listed)
    return needed


def _listed(vehicle: Vehicle, index: int) -> tuple[str, ...]:
    return vehicle.compartment_products[index : index + 1]


def sharing_of(
    vehicle: Vehicle, lots: Mapping[Lot, int], among: Sequence[int], node_limit: int = NO_NODE_LIMIT
) -> Sharing:
    """The lots in some of the compartments `among`. Empty if they do not fit."""
    sizes = tuple(vehicle.compartments[index] for index in among)
    allowed = tuple(compartments_for(vehicle, lot.product, among) for lot in lots)
    shares = pack(tuple(lots.values()), allowed, sizes, 1, node_limit).compartments
    return {lot: [among[at] for at in share] for lot, share in zip(lots, shares, strict=False)}


def _other_sharings(vehicle: Vehicle, lots: Mapping[Lot, int], first: Sharing) -> Iterator[Sharing]:
    """Ways to give out every compartment. The smallest, which are often idle, vary first."""
    sizes, owners = vehicle.compartments, {at: lot for lot, own in first.items() for at in own}
    choices = {
        index: sorted(able, key=lambda lot: lot != owners.get(index))
        for index in sorted(range(len(sizes)), key=lambda index: -sizes[index])
        if (able := [lot for lot in lots if vehicle.may_hold(index, lot.product)])
    }
    for chosen in islice(product(*choices.values()), MOST_SHARINGS):
        sharing: Sharing = {lot: [] for lot in lots}
        for index, lot in zip(choices, chosen, strict=True):
            sharing[lot].append(index)
        if all(sum(map(sizes.__getitem__, own)) >= lots[lot] for lot, own in sharing.items()):
            yield sharing


def _fills(
    vehicle: Vehicle, pours: Pours, sharing: Sharing
) -> Iterator[tuple[Lot, list[int], list[Fill]]]:
    """Each lot with its compartments' sizes, and the fills of the first of them."""
    for lot, largest_first in sharing.items():
        sizes = [vehicle.compartments[index] for index in largest_first]
        yield lot, sizes, sorted(fills_of(pours[lot], sizes), key=litres_in, reverse=True)


def _with_fewest_slivers(
    vehicle: Vehicle, pours: Pours, sharings: Iterable[Sharing], min_drop_litres: int
) -> list[_Filled]:
    """Tries one sharing after another, until one has no sliver or the steps run out."""
    steps, tried = iter(range(MOST_BRANCHINGS)), []
    for sharing in sharings:
        slivers, filled = 0, []
        for lot, sizes, fills in _fills(vehicle, pours, sharing):
            if any(pour.litres < min_drop_litres for fill in fills for pour in fill):
                own_steps = islice(steps, MOST_BRANCHINGS_FOR_A_LOT)
                left, fills = with_fewest_slivers(fills, sizes, min_drop_litres, own_steps)
                slivers += left
            own = zip(sharing[lot], fills, strict=False)
            filled += [_Filled(index, lot.product, fill) for index, fill in own if fill]
        tried.append((slivers, filled))
        if not slivers or next(steps, None) is None:
            break
    return min(tried, key=lambda each: (each[0], len(each[1])))[1]


def _placed(vehicle: Vehicle, fills: Sequence[_Filled], stop_count: int) -> LoadPlan:
    """Moves each fill, largest first, into the smallest empty compartment of its sort."""
    loads = [Load(number, size, None, 0) for number, size in enumerate(vehicle.compartments, 1)]
    empty = sorted(loads, key=lambda load: load.capacity_litres)
    drops: list[list[Drop]] = [[] for _ in range(stop_count)]
    for index, name, fill in sorted(fills, key=lambda filled: -litres_in(filled.fill)):
        listed, litres = _listed(vehicle, index), litres_in(fill)
        alike = (load for load in empty if _listed(vehicle, load.compartment_number - 1) == listed)
        chosen = next(load for load in alike if load.capacity_litres >= litres)
        empty.remove(chosen)
        number = chosen.compartment_number
        loads[number - 1] = Load(number, chosen.capacity_litres, name, litres)
        for pour in fill:
            drops[pour.stop].append(Drop(number, name, pour.litres))
    in_order = (sorted(stop, key=lambda drop: drop.compartment_number) for stop in drops)
    return LoadPlan(tuple(loads), tuple(map(tuple, in_order)))
