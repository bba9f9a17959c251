"""The fuel that trips under way have taken from the terminals, whether or not it is delivered."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from models.day import Day
from models.route import Drop, LeftAboard, Load, Route
from models.rules.buying import Liftings, liftings_of
from models.rules.progress import begun_routes


def lifted_litres(day: Day) -> dict[str, Counter[str]]:
    """By depot and product. A trip that is on its way to load counts too."""
    return with_off_plan_litres(day, liftings_of(begun_routes(day), left_aboard(day)))


def with_off_plan_litres(day: Day, planned: Liftings) -> dict[str, Counter[str]]:
    liftings = defaultdict(Counter, {name: Counter(own) for name, own in planned.items()})
    for (depot_id, product), litres in day.replan.off_plan_litres.items() if day.replan else ():
        liftings[depot_id][product] += litres
    return dict(liftings)


def left_aboard(day: Day) -> tuple[LeftAboard, ...]:
    """What was already known, and what trucks that are now out had loaded for stops not made."""
    if not (replan := day.replan):
        return ()
    stranded = (
        row
        for route in replan.published
        if route.truck in replan.without
        for stop in route.stops
        if stop.unloads_at > replan.at
        for row in kept_aboard(route, stop.drops)
    )
    rows = (*replan.left_aboard, *stranded)
    return by_compartment(row for row in rows if row.loads_at <= replan.at)


def as_loaded(routes: Iterable[Route], rows: Iterable[LeftAboard]) -> list[Route]:
    """The trips with the fuel left aboard among their loads.

    One that made no stop is added with none, and with only the compartments that were filled.
    """
    trips = {route.route_id: route for route in routes}
    for row in rows:
        times = (row.loads_at,) * 3
        trip = trips.get(row.route_id) or Route(
            *row.truck, row.trip_number, row.depot_id, *times, 0, 0, 0, loads=(), stops=()
        )
        loads = {load.compartment_number: load for load in trip.loads}
        number = row.compartment_number
        litres = row.litres + (loads[number].litres if number in loads else 0)
        loads[number] = Load(number, row.capacity_litres, row.product, litres)
        trips[row.route_id] = replace(trip, loads=tuple(loads.values()))
    return list(trips.values())


def as_delivered(route: Route) -> Route:
    """The trip with only what its stops take among its loads."""
    dropped: Counter[int] = Counter()
    products: dict[int, str] = {}
    for drop in (drop for stop in route.stops for drop in stop.drops if drop.litres):
        dropped[drop.compartment_number] += drop.litres
        products[drop.compartment_number] = drop.product
    loads = []
    for load in route.loads:
        number = load.compartment_number
        loads.append(replace(load, litres=dropped[number], product=products.get(number)))
    return replace(route, loads=tuple(loads))


def kept_aboard(route: Route, drops: Iterable[Drop]) -> Iterator[LeftAboard]:
    """These drops of the trip as fuel that stays in its compartments."""
    capacities = {load.compartment_number: load.capacity_litres for load in route.loads}
    for drop in drops:
        yield LeftAboard(
            *(route.vehicle_id, route.vehicle_number, route.trip_number),
            *(route.depot_id, route.loads_at),
            *(drop.compartment_number, capacities[drop.compartment_number]),
            *(drop.product, drop.litres),
        )


def by_compartment(rows: Iterable[LeftAboard]) -> tuple[LeftAboard, ...]:
    """One row for each compartment of a trip that has fuel left."""
    merged: dict[tuple[str, int], LeftAboard] = {}
    for row in rows:
        key = row.route_id, row.compartment_number
        merged[key] = replace(row, litres=row.litres + merged[key].litres) if key in merged else row
    return tuple(merged[key] for key in sorted(merged) if merged[key].litres > 0)
