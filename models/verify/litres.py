"""Verification of what is ordered, loaded, dropped and left out."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from functools import cache
from typing import get_args

from models.day import Day, Station, Vehicle
from models.plan import Plan, Reason, Unserved
from models.route import Load, Route, Stop
from models.verify.dispatch import left_already
from models.verify.shifts import works_that_day
from models.verify.windows import lines_with_own_windows

ROUNDING_KG = 1e-4


def load_faults(day: Day, vehicle: Vehicle, route: Route) -> Iterator[str]:
    listed = [(load.compartment_number, load.capacity_litres) for load in route.loads]
    if sorted(listed) != list(enumerate(vehicle.compartments, 1)):
        yield "does not list the truck's compartments, once each"
    for load in route.loads:
        yield from _compartment_faults(load)
        if load.product and not _may_hold(vehicle, load.compartment_number, load.product):
            yield f"has {load.product} in compartment {load.compartment_number}, not meant for it"
    yield from _drop_faults(vehicle, route)
    if _are_rivals(day, {load.product for load in route.loads if load.product}):
        yield "carries products that may not travel together"
    densities = day.density_kg_per_litre
    if vehicle.max_payload_kg is None:
        return
    loads = [(load.product, load.litres) for load in route.loads if load.product is not None]
    if unweighed := sorted({product for product, _ in loads} - densities.keys()):
        yield f"has a payload limit, and carries {', '.join(unweighed)} with no density"
        return
    weight_kg = sum(densities[product] * litres for product, litres in loads)
    if weight_kg > vehicle.max_payload_kg + ROUNDING_KG:
        yield f"carries {weight_kg:.2f} kg, but max_payload_kg is {vehicle.max_payload_kg}"


def _may_hold(vehicle: Vehicle, number: int, product: str) -> bool:
    listed = vehicle.compartment_products[number - 1 : number]
    return all(names == "any" or f"+{product}+" in f"+{names}+" for names in listed)


def _are_rivals(day: Day, products: Set[str]) -> bool:
    return any((products - {product}) & set(day.not_with.get(product, ())) for product in products)


def _compartment_faults(load: Load) -> Iterator[str]:
    where = f"in compartment {load.compartment_number}"
    if not 0 <= load.litres <= load.capacity_litres:
        yield f"has {load.litres} litres {where}, which holds {load.capacity_litres}"
    if (load.product is None) != (load.litres == 0):
        yield f"has {load.litres} litres of {load.product or 'no product'} {where}"


def _drop_faults(vehicle: Vehicle, route: Route) -> Iterator[str]:
    aboard = Counter({(load.compartment_number, load.product): load.litres for load in route.loads})
    openings: Counter[int] = Counter()
    for stop in route.stops:
        if not stop.drops:
            yield f"delivers nothing to {stop.station_id}"
        for drop in stop.drops:
            if drop.litres <= 0 or drop.litres % 1:
                yield f"drops {drop.litres} litres at {stop.station_id}"
            aboard[drop.compartment_number, drop.product] -= drop.litres
        openings.update({drop.compartment_number for drop in stop.drops})
    for number in sorted({number for (number, _), litres in aboard.items() if litres}):
        yield f"does not drop from compartment {number} what it loads there"
    for number, count in openings.items():
        if count > 1 and not vehicle.metered:
            yield f"has no meter, but compartment {number} serves {count} stops"


def order_faults(day: Day, plan: Plan) -> Iterator[str]:
    """Delivered + unserved is in the range ordered, and an order is divided only if allowed."""
    ordered: dict[str | None, Counter] = defaultdict(Counter)
    most: dict[str | None, Counter] = defaultdict(Counter)
    for line in day.orders:
        ordered[line.station_id] += {line.product: line.litres}
        most[line.station_id][line.product] += line.max_litres or line.litres
    kept, timed_apart = left_already(day), lines_with_own_windows(day)
    stops = [stop for route in plan.routes if route.route_id not in kept for stop in route.stops]
    accounted = _dropped(stops)
    on_the_way = _dropped(s for route in plan.routes if route.route_id in kept for s in route.stops)
    # Invalid lines were set aside before the day was made, so they are not among its orders.
    left_out = [row for row in plan.unserved if row.reason != "invalid_order"]
    for row in left_out:
        accounted[row.station_id][row.product] += row.litres or 0
    yield from _unserved_faults(day, left_out)
    for station_id in sorted(ordered.keys() | accounted.keys(), key=str):
        # What has left counts towards an order, even one that has since been cut.
        least, limit = (each[station_id] - on_the_way[station_id] for each in (ordered, most))
        if station_id in timed_apart:
            limit = most[station_id]  # One visit's surplus does not stand in for another visit.
        if not least <= accounted[station_id] <= limit:
            yield (
                f"{station_id} orders {dict(ordered[station_id])}, but delivered plus unserved "
                f"is {dict(accounted[station_id])}."
            )
    brought = _dropped(stop for route in plan.routes for stop in route.stops)
    whole = {row.station_id for row in left_out if _is_a_part(day, row, brought[row.station_id])}
    pieces = Counter([*(stop.station_id for stop in stops), *whole])
    made = (stop for route in plan.routes if route.route_id in kept for stop in route.stops)
    short = {stop.station_id for stop in made if stop.short_litres}
    pieces.update(name for name in list(pieces) if on_the_way[name] and name not in short)
    for station in day.stations:
        if pieces[station.station_id] > 1 and station.station_id not in timed_apart:
            yield from _split_faults(day, station, ordered[station.station_id])


def _is_a_part(day: Day, row: Unserved, brought: Counter) -> bool:
    """Where orders may be split, a product that can never come does not count as a split."""
    is_apart = day.split_large_orders and not brought[row.product]
    return row.reason != "already_loaded" and (row.reason == "fleet_exhausted" or not is_apart)


def _unserved_faults(day: Day, rows: Iterable[Unserved]) -> Iterator[str]:
    needing = {line.station_id for line in day.orders if line.litres}
    required = needing & {line.station_id for line in day.orders if line.skip_cost is None}
    optional_alone = {
        (line.station_id, line.product, line.order_id)
        for line in day.orders
        if day.split_large_orders and (line.skip_cost is not None or not line.litres)
    }
    for row in rows:
        is_skipped = row.reason == "skipped"
        has_litres = (row.litres or 0) + is_skipped > 0
        if not (row.reason in get_args(Reason) and row.detail and has_litres):
            yield f"An unserved line of {row.station_id} lacks a reason, a detail or litres."
        line = row.station_id, row.product, row.order_id
        if is_skipped and row.station_id in required and line not in optional_alone:
            yield f"{row.station_id} is skipped, but it is not optional."


def _dropped(stops: Iterable[Stop]) -> dict[str | None, Counter]:
    litres: dict[str | None, Counter] = defaultdict(Counter)
    for stop in stops:
        for drop in stop.drops:
            litres[stop.station_id][drop.product] += drop.litres
    return litres


def _split_faults(day: Day, station: Station, order: Mapping[str, int]) -> Iterator[str]:
    station_id, allowed_classes = station.station_id, station.allowed_classes
    if not day.split_large_orders:
        yield f"{station_id}'s order is split, but split_large_orders is off."
        return
    weight_kg = sum(litres * day.density_kg_per_litre.get(p, 0) for p, litres in order.items())
    for vehicle in () if _are_rivals(day, set(order)) else day.vehicles:
        depot_ids = vehicle.loading_depots or (day.depot_of(vehicle).depot_id,)
        supplies = (set(d.products or order) for d in day.depots if d.depot_id in depot_ids)
        if (
            works_that_day(day, vehicle)
            and any(supplied >= order.keys() for supplied in supplies)
            and (not allowed_classes or vehicle.vehicle_class in allowed_classes)
            and (vehicle.max_payload_kg is None or weight_kg <= vehicle.max_payload_kg)
            and _holds(vehicle, order)
        ):
            yield f"{station_id}'s order is split, though {vehicle.vehicle_id} can carry it whole."
            return


def _holds(vehicle: Vehicle, order: Mapping[str, int]) -> bool:
    """Tries every product in every compartment, the largest compartment first."""
    compartments = sorted(enumerate(vehicle.compartments, 1), key=lambda each: -each[1])

    @cache
    def holds(done: int, needs: tuple[tuple[int, str], ...]) -> bool:
        sizes = [size for _, size in compartments[done:]]
        if not needs or sum(need for need, _ in needs) > sum(sizes):
            return not needs
        if sum(-(-need // sizes[0]) for need, _ in needs) > len(sizes):
            return False
        afterwards = (
            (
                *needs[:i],
                (need - sizes[0] * _may_hold(vehicle, compartments[done][0], name), name),
                *needs[i + 1 :],
            )
            for i, (need, name) in enumerate(needs)
        )
        return any(holds(done + 1, tuple(sorted(n for n in a if n[0] > 0))) for a in afterwards)

    # Where any compartment takes any product, their names only multiply the cases.
    is_named = bool(vehicle.compartment_products)
    return holds(0, tuple((litres, name * is_named) for name, litres in order.items()))
