"""Verification that a plan keeps its locks, and on a replan the trips that had already left."""

from collections.abc import Iterator
from dataclasses import replace

from models.day import Day, Replan
from models.plan import Plan
from models.route import Route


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
    for route_id, route in routes.items():
        if route_id in kept:
            is_last = replace(route, trip_number=route.trip_number + 1).route_id not in routes
            if not _is_kept(replan, kept[route_id], route, is_last):
                yield f"Route {route_id} had left, and is changed."
        elif route.truck in replan.without:
            yield f"Route {route_id} is on a truck that is out of service."
        elif route.starts_at < replan.at:
            yield f"Route {route_id} starts at {route.starts_at}, which is past."


def _is_kept(replan: Replan, published: Route, route: Route, is_last: bool) -> bool:
    """Only a last trip may differ: in its way home, and after a breakdown in the stops not made."""
    stops = published.stops
    if route.truck in replan.without:
        stops = tuple(stop for stop in stops if stop.unloads_at <= replan.at)
    if stops == published.stops and route.end_depot_id == published.end_depot_id:
        return route == published
    start = (published.depot_id, published.starts_at, published.loads_at, published.departs_at)
    same_start = (route.depot_id, route.starts_at, route.loads_at, route.departs_at) == start
    is_emptied = sum(load.litres for load in route.loads) == route.litres
    return is_last and same_start and route.stops == stops and is_emptied


def lock_faults(day: Day, plan: Plan) -> Iterator[str]:
    """Locks do not hold for what has left, for a truck out of service, or for no order."""
    kept, ordering = left_already(day), {line.station_id for line in day.orders}
    without = day.replan.without if day.replan else ()
    new = [route for route in plan.routes if route.route_id not in kept]
    served = {stop.station_id for route in new for stop in route.stops}
    gone = {stop.station_id for route in plan.routes if route not in new for stop in route.stops}
    trips: dict[str, list[tuple[float, str]]] = {}
    for lock in day.locks:
        if lock.station_id not in ordering - (gone - served) or lock.truck in without:
            continue
        if not lock.trip_number:
            has_lost_a_truck = not lock.truck and lock.vehicle_id in {t.vehicle_id for t in without}
            for route in () if has_lost_a_truck else new:
                is_right = route.vehicle_id == lock.vehicle_id and lock.truck in (None, route.truck)
                if not is_right and any(stop.station_id == lock.station_id for stop in route.stops):
                    yield f"{lock.station_id} is on {route.route_id}, against its lock."
        elif lock.route_id not in kept:
            stops = trips.setdefault(lock.route_id, [])
            previous = stops[-1][0] if stops else 0
            number = previous if lock.stop_number is None else lock.stop_number
            stops.append((number, lock.station_id))
    made = {route.route_id: [stop.station_id for stop in route.stops] for route in new}
    for route_id, stops in trips.items():
        if made.get(route_id) != [name for _, name in sorted(stops, key=lambda stop: stop[0])]:
            yield f"Route {route_id} is locked, and is not as its locks say."
