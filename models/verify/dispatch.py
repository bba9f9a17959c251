"""Verification that a plan keeps its locks, and on a replan the trips that had already left."""

from collections import Counter
from collections.abc import Iterable, Iterator

from models.day import Day, Replan
from models.plan import Plan
from models.route import LeftAboard, Route


def left_already(day: Day) -> dict[str, Route]:
    """The published trips that a replan must keep, by route ID."""
    if not (replan := day.replan):
        return {}
    return {
        route.route_id: route
        for route in replan.published
        if (route.stops[0].unloads_at if route.truck in replan.without else route.starts_at)
        <= replan.at
    }


def replan_faults(day: Day, plan: Plan) -> Iterator[str]:
    if not (replan := day.replan):
        return
    kept, routes = left_already(day), {route.route_id: route for route in plan.routes}
    for route_id in kept.keys() - routes.keys():
        yield f"Route {route_id} had left, and is not in the plan."
    yield from _left_aboard_faults(replan, plan)
    for route_id, route in routes.items():
        if route_id in kept:
            following = routes.get(route.truck.route_id(route.trip_number + 1))
            is_last = not following or following.shift_number != route.shift_number
            if not _is_kept(replan, kept[route_id], route, is_last):
                yield f"Route {route_id} had left, and is changed."
        elif route.truck in replan.without:
            yield f"Route {route_id} is on a truck that is out of service."
        elif route.starts_at < replan.at:
            yield f"Route {route_id} starts at {route.starts_at}, which is past."


def _is_kept(replan: Replan, published: Route, route: Route, is_last: bool) -> bool:
    """Only a shift's last trip may differ: in its way home, or in the stops a breakdown cut."""
    stops = published.stops
    if route.truck in replan.without:
        stops = tuple(stop for stop in stops if stop.unloads_at <= replan.at)
    if stops == published.stops and route.end_depot_id == published.end_depot_id:
        return route == published
    start = (published.depot_id, published.starts_at, published.loads_at, published.departs_at)
    same_start = (route.depot_id, route.starts_at, route.loads_at, route.departs_at) == start
    same_shift = route.shift_number == published.shift_number
    is_emptied = sum(load.litres for load in route.loads) == route.litres
    is_home_too_soon = route.truck in replan.without and route.returns_at < replan.at
    is_same = same_start and same_shift and route.stops == stops
    return is_last and is_same and is_emptied and not is_home_too_soon


def _left_aboard_faults(replan: Replan, plan: Plan) -> Iterator[str]:
    """Each compartment that was filled is either delivered or left aboard, litre for litre."""
    begun = [route for route in replan.published if route.starts_at <= replan.at]
    loaded = {route.route_id for route in begun if route.loads_at <= replan.at}
    before = in_compartments(
        (route for route in begun if route.route_id in loaded),
        (row for row in replan.left_aboard if row.loads_at <= replan.at),
    )
    after = in_compartments((r for r in plan.routes if r.route_id in loaded), plan.left_aboard)
    for key in sorted(key for key in before | after if before[key] != after[key]):
        yield (
            f"Route {key[0]} loaded {before[key]} litres of {key[2]} in compartment {key[1]}, but "
            f"{after[key]} are delivered or left aboard."
        )


def in_compartments(
    routes: Iterable[Route], left_aboard: Iterable[LeftAboard]
) -> Counter[tuple[str, int, str]]:
    litres: Counter[tuple[str, int, str]] = Counter()
    drops = ((r.route_id, drop) for r in routes for stop in r.stops for drop in stop.drops)
    for route_id, drop in drops:
        litres[route_id, drop.compartment_number, drop.product] += drop.litres
    for row in left_aboard:
        litres[row.route_id, row.compartment_number, row.product] += row.litres
    return litres


def lock_faults(day: Day, plan: Plan) -> Iterator[str]:
    """Locks do not hold for what has left, for a truck out of service, or for no order."""
    kept, ordering = left_already(day), {line.station_id for line in day.orders}
    without = day.replan.without if day.replan else ()
    new = [route for route in plan.routes if route.route_id not in kept]
    served = {stop.station_id for route in new for stop in route.stops}
    gone = {stop.station_id for route in plan.routes if route not in new for stop in route.stops}
    shift_numbers = {route.route_id: route.shift_number for route in new}
    trips: dict[str, list[tuple[float, str]]] = {}
    for lock in day.locks:
        if lock.station_id not in ordering - (gone - served) or lock.truck in without:
            continue
        if not lock.trip_number:
            has_lost_a_truck = not lock.truck and lock.vehicle_id in {t.vehicle_id for t in without}
            for route in () if has_lost_a_truck else new:
                is_right = route.vehicle_id == lock.vehicle_id and lock.truck in (None, route.truck)
                is_right &= lock.shift_number in (None, route.shift_number)
                if not is_right and any(stop.station_id == lock.station_id for stop in route.stops):
                    yield f"{lock.station_id} is on {route.route_id}, against its lock."
        elif lock.route_id not in kept:
            if lock.shift_number not in (None, shift_numbers.get(lock.route_id)):
                yield f"Route {lock.route_id} is not in its locked shift {lock.shift_number}."
            stops = trips.setdefault(lock.route_id, [])
            previous = stops[-1][0] if stops else 0
            number = previous if lock.stop_number is None else lock.stop_number
            stops.append((number, lock.station_id))
    made = {route.route_id: [stop.station_id for stop in route.stops] for route in new}
    for route_id, stops in trips.items():
        if made.get(route_id) != [name for _, name in sorted(stops, key=lambda stop: stop[0])]:
            yield f"Route {route_id} is locked, and is not as its locks say."
