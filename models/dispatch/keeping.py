"""Gives a replan's unchanged trips their published times and litres back.

Solvers work out every time and top-up afresh, which would change sheets for no reason.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from models.day import Day
from models.dispatch.allocations import exceeded, litres_drawn
from models.dispatch.repricing import at_todays_prices
from models.dispatch.way_home import begun_before
from models.grouping import group_by
from models.route import Route, Stop, Truck
from models.rules.order_lines import litres_by_station, ordered_litres
from models.rules.progress import begun_routes, begun_trips, by_shift
from models.verify.bays import crowds
from models.verify.routes import RouteChecker

# Times are published to the second, so wages can differ by about this much and be the same.
_WAGE_ROUNDING = 0.05


def as_published(day: Day, routes: Sequence[Route], min_saving: float) -> tuple[Route, ...]:
    """Each trip that goes where it did has its published times and litres, if those still hold.

    `day` is what is left to deliver, and `routes` the trips for it, worked out afresh.
    """
    published = by_shift(sorted(day.waiting_routes, key=lambda route: route.trip_number))
    fresh = group_by(routes, lambda route: route.truck)
    checker, begun = RouteChecker(day), begun_trips(day)
    asked = {(lock.route_id, lock.station_id) for lock in day.locks if lock.litres}

    def unchanged(trips: Sequence[Route]) -> list[Route]:
        """Of one shift. Its trips' numbers move when an earlier shift gains or loses one."""
        same = []
        for route, new in zip(published.get(trips[0].truck_shift, ()), trips, strict=False):
            old = _in_place_of(at_todays_prices(day, route), new)
            if _outline(old, asked) != _outline(new, asked):
                break
            same.append(_with_windows(old, new))
        return same

    def kept(truck: Truck, trips: list[Route]) -> list[Route]:
        earlier = begun_before(day, begun.get(truck, ()), trips)
        for same in map(unchanged, by_shift(trips).values()):
            for count in range(len(same), 0, -1):
                by_number = {route.trip_number: route for route in same[:count]}
                mixed = [by_number.get(route.trip_number, route) for route in trips]
                is_cheap = _cost(mixed) <= _cost(trips) + min_saving + _WAGE_ROUNDING
                if is_cheap and not any(checker.faults([*earlier, *mixed])):
                    trips = mixed
                    break
        return trips

    trucks = {truck: kept(truck, trips) for truck, trips in fresh.items()}
    while undone := _no_longer_kept(day, fresh, trucks) or _in_the_way(day, fresh, trucks):
        trucks |= {truck: fresh[truck] for truck in undone}
    return tuple(route for trips in trucks.values() for route in trips)


def _no_longer_kept(
    day: Day, fresh: Mapping[Truck, Sequence[Route]], kept: Mapping[Truck, Sequence[Route]]
) -> list[Truck]:
    """Trucks whose published litres no longer suit an order, or one that exceeds an allocation."""
    if astray := _out_of_range(day, [route for own in fresh.values() for route in own], kept):
        return [truck for truck in fresh if astray & litres_by_station(fresh[truck]).keys()]
    return [
        truck
        for allocation in exceeded(day.allocations, [r for own in kept.values() for r in own])
        for truck in fresh
        if litres_drawn(allocation, kept[truck]) > litres_drawn(allocation, fresh[truck])
    ][-1:]


def _in_the_way(
    day: Day, fresh: Mapping[Truck, Sequence[Route]], kept: Mapping[Truck, Sequence[Route]]
) -> list[Truck]:
    """Trucks whose published times take a loading bay that another truck now needs."""
    routes = list(chain(begun_routes(day), *kept.values()))
    crowded = {route.truck for crowd in crowds(day, routes) for route in crowd}
    return [truck for truck in fresh if truck in crowded and kept[truck] != fresh[truck]]


def _outline(route: Route, asked: set[tuple[str, str]]) -> tuple[object, ...]:
    """Where a trip goes, with the litres of the stops whose rows ask for some."""
    stops = [
        (stop.station_id, (route.route_id, stop.station_id) in asked and stop.litres)
        for stop in route.stops
    ]
    return route.depot_id, stops, route.end_depot_id


def _in_place_of(old: Route, new: Route) -> Route:
    """With the new trip's number, driver and share of the fixed costs."""
    return replace(
        old,
        trip_number=new.trip_number,
        driver_id=new.driver_id,
        fixed_cost=new.fixed_cost,
        total_cost=old.total_cost + (new.fixed_cost - old.fixed_cost),
    )


def _with_windows(old: Route, new: Route) -> Route:
    """An order's window can change and still hold the published time."""

    def updated(stop: Stop, now: Stop) -> Stop:
        at = stop.unloads_at
        holds = (now.earliest_at or at) <= at <= (now.latest_at or at)
        return (
            replace(stop, earliest_at=now.earliest_at, latest_at=now.latest_at) if holds else stop
        )

    return replace(old, stops=tuple(map(updated, old.stops, new.stops)))


def _out_of_range(
    day: Day, fresh: Sequence[Route], trucks: Mapping[Truck, Sequence[Route]]
) -> set[str]:
    """Stations whose published litres no longer suit their orders."""
    least, most = ordered_litres(day.orders)
    due = litres_by_station(fresh)
    kept = litres_by_station(route for trips in trucks.values() for route in trips)

    def suits(name: str, litres: Counter[str]) -> bool:
        return least[name] <= litres <= most[name]

    return {n for n in due if kept[n] != due[n] and not (suits(n, kept[n]) and suits(n, due[n]))}


def _cost(routes: Iterable[Route]) -> float:
    return sum(route.total_cost for route in routes)
