"""Verification of each truck's trips, shift by shift: its depots, access, km and costs."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import groupby, pairwise

from models.day import NO_ROAD_FROM, Day, Station, Vehicle
from models.route import Route
from models.verify.buying import load_costs
from models.verify.dispatch import left_already
from models.verify.litres import load_faults
from models.verify.shifts import Duty, duties_of, handover_faults
from models.verify.times import TimeChecker

# Km and money are sums of floating-point numbers.
ROUNDING = 1e-4


class RouteChecker:
    def __init__(self, day: Day) -> None:
        self.day = day
        self.vehicles = {vehicle.vehicle_id: vehicle for vehicle in day.vehicles}
        self.stations = {station.station_id: station for station in day.stations}
        self.depots = {depot.depot_id: depot for depot in day.depots}
        self.position = {site_id: index for index, site_id in enumerate(day.travel.site_ids)}
        self.kept = left_already(day)
        self.times = TimeChecker(day)

    def faults(self, routes: Sequence[Route]) -> Iterator[str]:
        trucks: dict[tuple[str, int], list[Route]] = defaultdict(list)
        for route in sorted(routes, key=lambda route: route.trip_number):
            trucks[route.vehicle_id, route.vehicle_number].append(route)
        for (vehicle_id, number), trips in trucks.items():
            vehicle = self.vehicles.get(vehicle_id)
            # A trip that has left was checked when it was published, against that day's inputs.
            if not (new := [route for route in trips if route.route_id not in self.kept]):
                continue
            if vehicle is None or not 1 <= number <= vehicle.count:
                yield f"There is no truck {vehicle_id} number {number}."
            elif unknown := self._unknown_sites(new):
                yield f"Truck {vehicle_id} goes to {', '.join(unknown)}, which the day lacks."
            else:
                yield from self._truck(vehicle, number, trips)

    def _unknown_sites(self, trips: Sequence[Route]) -> list[str]:
        stations = {stop.station_id for route in trips for stop in route.stops}
        depots = {site_id for route in trips for site_id in (route.depot_id, route.end_depot_id)}
        unknown = (stations - self.stations.keys()) | (depots - self.depots.keys())
        return sorted(unknown | (stations - self.position.keys()))

    def _truck(self, vehicle: Vehicle, number: int, trips: Sequence[Route]) -> Iterator[str]:
        truck = f"Truck {vehicle.vehicle_id} number {number}"
        numbers = Counter(route.trip_number for route in trips)
        if numbers != Counter(range(1, len(trips) + 1)):
            yield f"{truck} has trips numbered {list(numbers.elements())}."
        yield from (f"{truck} {fault}." for fault in handover_faults(trips))
        duties = dict(enumerate(duties_of(self.day, vehicle, number), 1))
        for shift_number, group in groupby(trips, key=lambda route: route.shift_number):
            own = list(group)
            if shift_number in duties or all(route.route_id in self.kept for route in own):
                yield from self._shift(truck, duties.get(shift_number, Duty(vehicle)), own)
            elif duties:
                yield f"{truck} has no shift {shift_number} that day."
            else:
                yield f"{truck} does not work on that day."

    def _shift(self, truck: str, duty: Duty, trips: Sequence[Route]) -> Iterator[str]:
        vehicle = duty.vehicle
        home = self.day.depot_of(vehicle).depot_id
        site, since = home, trips[0].starts_at
        for route, end in zip(trips, [*(later.depot_id for later in trips[1:]), home], strict=True):
            if route.route_id in self.kept:
                if route.end_depot_id != end:
                    yield f"Route {route.route_id} has left for {route.end_depot_id}, not {end}."
                site, since = end, route.returns_at
                continue
            sites = [route.depot_id, *(stop.station_id for stop in route.stops), end]
            path = [self.position[name] for name in [site] * (site != route.depot_id) + sites]
            if self._has_no_road(path):
                yield f"Route {route.route_id} drives a leg that has no road."
                return
            legs_km = [float(self.day.travel.distance_km[leg]) for leg in pairwise(path)]
            fixed_cost = vehicle.fixed_cost * (route.trip_number == 1)
            fixed_cost += duty.shift_cost * (route is trips[0])
            paid = route.returns_at - since
            found = [
                *self._depot_faults(vehicle, route, end),
                *load_faults(self.day, vehicle, route),
                *_access_faults(vehicle, [self.stations[name] for name in sites[1:-1]]),
                *_distance_faults(vehicle, route, legs_km),
                *_cost_faults(self.day, vehicle, route, fixed_cost, math.fsum(legs_km), paid),
            ]
            if route.driver_id != duty.driver_id:
                found.append(f"names {route.driver_id} as its driver, not {duty.driver_id}")
            yield from (f"Route {route.route_id} {fault}." for fault in found)
            site, since = end, route.returns_at
        if any(route.route_id not in self.kept for route in trips):
            if len(trips) > vehicle.max_trips:
                yield f"{truck} makes {len(trips)} trips, but max_trips is {vehicle.max_trips}."
            yield from (f"{truck} {fault}." for fault in self.times.faults(vehicle, trips))

    def _has_no_road(self, path: Sequence[int]) -> bool:
        tables = (self.day.travel.distance_km, self.day.travel.duration_minutes)
        return any(
            t is not None and t[leg] >= NO_ROAD_FROM for t in tables for leg in pairwise(path)
        )

    def _depot_faults(self, vehicle: Vehicle, route: Route, end: str) -> Iterator[str]:
        allowed = vehicle.loading_depots or (self.day.depot_of(vehicle).depot_id,)
        if route.depot_id not in allowed:
            yield f"loads at {route.depot_id}, not at the truck's depot {' or '.join(allowed)}"
        if route.end_depot_id != end:
            yield f"ends at {route.end_depot_id}, but the truck must go on to {end}"
        supplied = self.depots[route.depot_id].products
        for product in {load.product for load in route.loads if load.product and supplied}:
            if product not in supplied:
                yield f"loads {product}, which {route.depot_id} does not supply"


def _access_faults(vehicle: Vehicle, stations: Sequence[Station]) -> Iterator[str]:
    for station in stations:
        if station.allowed_classes and vehicle.vehicle_class not in station.allowed_classes:
            yield f"may not enter {station.station_id}"


def _distance_faults(vehicle: Vehicle, route: Route, legs_km: Sequence[float]) -> Iterator[str]:
    if not route.stops:
        yield "has no stops"
    for stop, km in zip(route.stops, legs_km[-len(route.stops) - 1 :], strict=False):
        if _differ(stop.leg_km, km):
            yield f"reports {stop.leg_km} km to {stop.station_id}, but that leg is {km} km"
    distance_km = math.fsum(legs_km)
    if _differ(route.distance_km, distance_km):
        yield f"reports {route.distance_km} km, but drives {distance_km} km"
    if vehicle.max_km is not None and distance_km > vehicle.max_km + ROUNDING:
        yield f"drives {distance_km} km, but max_km is {vehicle.max_km}"


def _cost_faults(
    day: Day, vehicle: Vehicle, route: Route, fixed_cost: float, distance_km: float, paid: timedelta
) -> Iterator[str]:
    total_cost = fixed_cost + vehicle.trip_cost + distance_km * (vehicle.cost_per_km or 0)
    total_cost += vehicle.cost_per_hour * (paid / timedelta(hours=1))
    product_cost, premium = load_costs(day, route)
    total_cost += premium or 0
    for name, reported, due in (
        ("product cost", route.product_cost, product_cost),
        ("price premium", route.price_premium, premium),
    ):
        if (reported is None) != (due is None) or _differ(reported or 0, due or 0):
            yield f"reports a {name} of {reported}, not {due}"
    if _differ(route.fixed_cost, fixed_cost):
        yield f"reports a fixed cost of {route.fixed_cost}, not {fixed_cost}"
    # The times are rounded to the second, and the wages are not.
    if _differ(route.total_cost, total_cost, ROUNDING + vehicle.cost_per_hour / 3500):
        yield f"reports a total cost of {route.total_cost}, not {total_cost}"


def _differ(reported: float, recomputed: float, rounding: float = ROUNDING) -> bool:
    return not math.isclose(reported, recomputed, abs_tol=rounding)
