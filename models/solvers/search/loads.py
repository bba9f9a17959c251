"""How far a trip's load is from going on a truck, in litres. Zero means that it can be loaded."""

import math
from typing import NamedTuple

import numpy as np

from models.day import MAX_COMPARTMENTS, MAX_PRODUCTS
from models.jit import inlined, kernel
from models.rules.loading.packer import (
    NO_NODE_LIMIT,
    Integers,
    PackingSpace,
    shortfall_litres,
    stack_size,
)
from models.rules.timing.limits import excess_kg
from models.solvers.records import Records, UInt64, new_records
from models.solvers.search.instance import Instance, KindRecord, Lot, VisitRecord
from models.solvers.search.solution import Stop, TripRecord

NO_VISIT = -1
CACHE_BITS = 16


class CacheEntry:
    key: UInt64
    shortfall_litres: int
    is_exact: bool


class LoadTester(NamedTuple):
    """Working room for the compartment test, and its recent answers."""

    cache: Records[CacheEntry]
    by_product: np.ndarray
    space: PackingSpace
    node_limit: int


def new_load_tester(node_limit: int = NO_NODE_LIMIT) -> LoadTester:
    lot_room = MAX_COMPARTMENTS + MAX_PRODUCTS
    space = PackingSpace(
        litres=np.zeros(lot_room, np.int64),
        allowed=np.zeros(lot_room, np.int64),
        taken_before=np.zeros(lot_room, np.int64),
        stack=np.zeros(stack_size(MAX_COMPARTMENTS, MAX_COMPARTMENTS), np.int64),
    )
    return LoadTester(
        new_records(CacheEntry, 1 << CACHE_BITS),
        np.zeros(MAX_PRODUCTS, np.int64),
        space,
        node_limit,
    )


@inlined
def sum_load(instance: Instance, stops: Records[Stop], trip: TripRecord) -> None:
    """Add up what the visits between a trip's start and end take."""
    litres, kg, metered_key, unmetered_key = 0, 0.0, np.uint64(0), np.uint64(0)
    products = barred_products = 0
    for position in range(trip.start + 1, trip.end):
        visit = instance.visits[stops[position].node]
        products |= visit.products
        barred_products |= visit.barred_products
        litres += visit.litres
        kg += visit.kg
        metered_key += visit.metered_key
        unmetered_key += visit.unmetered_key
    trip.litres, trip.kg = litres, kg
    trip.products, trip.barred_products = products, barred_products
    trip.metered_key, trip.unmetered_key = metered_key, unmetered_key


@inlined
def overload_litres(
    instance: Instance,
    tester: LoadTester,
    kind: KindRecord,
    stops: Records[Stop],
    trip: TripRecord,
    joining: int,
    limit: float,
) -> float:
    """The overload of a trip with one more visit, or NO_VISIT. Above `limit` it is only a bound."""
    litres, kg = trip.litres, trip.kg
    key = kind.identity + (trip.metered_key if kind.is_metered else trip.unmetered_key)
    if joining != NO_VISIT:
        visit = instance.visits[joining]
        if visit.products & trip.barred_products:
            return math.inf
        litres, kg = litres + visit.litres, kg + visit.kg
        key += visit.metered_key if kind.is_metered else visit.unmetered_key
    overweight = excess_kg(kind, kg) * instance.facts.litres_per_kg
    overflow = max(0, litres - kind.capacity_litres)
    if kind.is_one_tank or overflow > limit:
        return _stepped(kind, max(overflow, overweight))

    entry = tester.cache[key >> np.uint64(64 - CACHE_BITS)]
    if entry.key != key or not (entry.is_exact or entry.shortfall_litres > limit):
        cap = int(min(limit, kind.capacity_litres)) + 1
        count = _gather_lots(instance.visits, instance.lots, tester, kind, stops, trip, joining)
        entry.key = key
        # A visit that fits only just must still find a truck of its own.
        is_alone = trip.end - trip.start + (joining != NO_VISIT) <= 2
        node_limit = NO_NODE_LIMIT if is_alone else tester.node_limit
        entry.shortfall_litres = _shortfall(tester, kind, count, cap, node_limit)
        entry.is_exact = entry.shortfall_litres < cap
    return _stepped(kind, max(entry.shortfall_litres, overweight))


@inlined
def _stepped(kind: KindRecord, litres: float) -> float:
    return litres + kind.overload_step_litres if litres else 0.0


@inlined
def _shortfall(tester: LoadTester, kind: KindRecord, count: int, cap: int, node_limit: int) -> int:
    if count > kind.compartment_count:
        return cap
    sizes = kind.compartments
    return shortfall_litres(tester.space, count, sizes, kind.compartment_count, cap, node_limit)


@kernel
def _gather_lots(
    visits: Records[VisitRecord],
    lots: Records[Lot],
    tester: LoadTester,
    kind: KindRecord,
    stops: Records[Stop],
    trip: TripRecord,
    joining: int,
) -> int:
    """Put the trip's lots in `tester.space`, ascending. Stop once they outnumber compartments."""
    count, litres, allowed = 0, tester.space.litres, tester.space.allowed
    for position in range(trip.start, trip.end):
        node = joining if position == trip.start else stops[position].node
        if node == NO_VISIT or count > kind.compartment_count:
            continue
        for index in range(visits[node].first_lot, visits[node].end_lot):
            lot = lots[index]
            if not kind.is_metered or tester.by_product[lot.product] == 0:
                litres[count] = lot.product if kind.is_metered else lot.litres
                allowed[count] = kind.compartments_for[lot.product]
                count += 1
            tester.by_product[lot.product] += lot.litres * kind.is_metered
    if kind.is_metered:
        for index in range(count):
            product = litres[index]
            litres[index], tester.by_product[product] = tester.by_product[product], 0
    _sort(litres, allowed, count)
    return count


@inlined
def _sort(litres: Integers, allowed: Integers, count: int) -> None:
    for index in range(1, count):
        amount, compartments = litres[index], allowed[index]
        while index and litres[index - 1] > amount:
            litres[index], allowed[index] = litres[index - 1], allowed[index - 1]
            index -= 1
        litres[index], allowed[index] = amount, compartments
