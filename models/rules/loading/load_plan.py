"""A trip's load plan: no slivers, then the fewest compartments, and then few hose changes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice, permutations, product
from typing import NamedTuple

from models.day import Vehicle
from models.route import Drop, Load
from models.rules.loading.hoses import Fill, Pour, fills_of
from models.rules.loading.packer import Lot, compartments_for, lot_of, lots_of, pack
from models.rules.loading.slivers import Limits, Network

# The packer is given the lots in this many orders, and the hose changes of its answers compared.
ORDERS_COMPARED = 24
# These bound the work on one trip's slivers, so that it takes milliseconds on any truck.
MOST_BRANCHINGS = 150
MOST_SHARINGS = 1024

# Each lot's compartments, by index and largest first.
Sharing = dict[Lot, list[int]]
Pours = Mapping[Lot, list[Pour]]


class Loading(NamedTuple):
    loads: tuple[Load, ...]
    drops_by_stop: tuple[tuple[Drop, ...], ...]


class _Filled(NamedTuple):
    compartment: int
    product: str
    fill: Fill

    @property
    def litres(self) -> int:
        return sum(pour.litres for pour in self.fill)


def loading_of(
    vehicle: Vehicle, orders: Sequence[Mapping[str, int]], min_drop_litres: int = 0
) -> Loading | None:
    """Loads each stop's litres by product. None if they do not fit."""
    lots = lots_of(vehicle, orders)
    pours: dict[Lot, list[Pour]] = {lot: [] for lot in lots}
    for stop, order in enumerate(orders):
        for name, litres in order.items():
            pours[lot_of(vehicle, stop, name)].append(Pour(stop, litres))
    if (sharing := _with_fewest_drops(vehicle, lots, pours)) is None:
        return None
    fills = _fills(vehicle, pours, sharing)
    if any(pour.litres < min_drop_litres for filled in fills for pour in filled.fill):
        sharings = chain([sharing], _other_sharings(vehicle, lots, sharing))
        fills = _with_fewest_slivers(vehicle, pours, sharings, min_drop_litres)
    return _placed(vehicle, fills, len(orders))


def _with_fewest_drops(vehicle: Vehicle, lots: Mapping[Lot, int], pours: Pours) -> Sharing | None:
    needed = _fewest_compartments(vehicle, lots)
    least_drops = max(len(needed), sum(map(len, pours.values())))
    tried = []
    for order_of_lots in islice(permutations(lots), ORDERS_COMPARED):
        sharing = _sharing(vehicle, {lot: lots[lot] for lot in order_of_lots}, needed)
        if sharing is None or all(len(own) == 1 for own in pours.values()):
            return sharing
        drops = sum(len(filled.fill) for filled in _fills(vehicle, pours, sharing))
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


def _fills(vehicle: Vehicle, pours: Pours, sharing: Sharing) -> list[_Filled]:
    filled = []
    for lot, largest_first in sharing.items():
        fills = fills_of(pours[lot], [vehicle.compartments[index] for index in largest_first])
        fills.sort(key=lambda fill: -sum(pour.litres for pour in fill))
        for compartment, fill in zip(largest_first, fills, strict=False):
            filled.append(_Filled(compartment, lot.product, fill))
    return filled


def _with_fewest_slivers(
    vehicle: Vehicle, pours: Pours, sharings: Iterator[Sharing], min_drop_litres: int
) -> list[_Filled]:
    """Tries one sharing after another. An order under the minimum is no sliver, if it is whole."""
    steps, tried = iter(range(MOST_BRANCHINGS)), []
    # The nodes are the compartments, then the terminal, and then the stops' products.
    terminal = len(vehicle.compartments)
    orders = [(lot.product, pour.stop) for lot, own in pours.items() for pour in own]
    nodes = {order: node for node, order in enumerate(orders, terminal + 1)}
    for sharing in sharings:
        limits = {}
        for lot, own in sharing.items():
            least_load = min(min_drop_litres, sum(pour.litres for pour in pours[lot]))
            for index in own:
                limits[index, terminal] = Limits(least_load, vehicle.compartments[index])
                for stop, litres in pours[lot]:
                    least_drop = min(min_drop_litres, litres)
                    limits[nodes[lot.product, stop], index] = Limits(least_drop, litres)
        network, flow = Network(limits), dict.fromkeys(limits, 0)
        for filled in _fills(vehicle, pours, sharing):
            flow[filled.compartment, terminal] = filled.litres
            for stop, litres in filled.fill:
                flow[nodes[filled.product, stop], filled.compartment] = litres
        flow = network.with_fewest_slivers(flow, steps)
        tried.append((network.rank(flow), flow))
        if not network.slivers(flow) or next(steps, None) is None:
            break
    fills: dict[tuple[int, str], Fill] = defaultdict(list)
    for (node, index), litres in min(tried, key=lambda each: each[0])[1].items():
        if litres and node > terminal:
            name, stop = orders[node - terminal - 1]
            fills[index, name].append(Pour(stop, litres))
    return [_Filled(*place, fill) for place, fill in fills.items()]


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
