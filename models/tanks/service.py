"""When a station can be served, and what a visit to it usually costs. Both are estimates."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property

from models.day import Day, Depot, Order, Station, Vehicle
from models.route import Truck
from models.rules.cost import (
    Haul,
    rates_of,
    trip_cost,
)
from models.rules.hours import (
    OPEN_ENDED_SHIFT_MINUTES,
    Window,
    from_minute,
    opening_windows,
    shift_of,
)
from models.rules.problem import Leg
from models.tanks.tank import DAYS_AHEAD
from models.units import DAY_MINUTES


@dataclass(frozen=True)
class Network:
    """`day` has no orders or distances, and `fleets` has the trucks of it and the days ahead.

    `legs` are from the nearest depot to each station. A day with prices also has `legs_by_depot`.
    `ordinary_orders` are the day's others, which draw on the same allocations.
    """

    day: Day
    fleets: Mapping[date, Sequence[Vehicle]]
    legs: Mapping[str, Leg]
    legs_by_depot: Mapping[str, Mapping[str, Leg]] = field(default_factory=dict)
    ordinary_orders: Sequence[Order] = ()

    @cached_property
    def shifts(self) -> list[Vehicle]:
        """A vehicle for each of the day's shifts, with its cost and an even part of its truck's."""
        return self._shifts(without=())

    @cached_property
    def open_depots(self) -> list[tuple[Vehicle, Depot]]:
        """Each shift of a truck that is in service, with each depot at which it can load."""
        return [
            (vehicle, depot)
            for vehicle in self._shifts(self.day.replan.without if self.day.replan else ())
            for depot, _ in self._first_loadings(vehicle, self.day.delivery_date)
        ]

    def service_hours(self, station: Station, days_ahead: int = 0) -> Window | None:
        """The first and last minute at which a truck could start to unload, on the day's clock."""
        spans = list(self._spans(station, self.day.delivery_date + timedelta(days_ahead)))
        if not spans:
            return None
        first, last = min(span.opens for span in spans), max(span.closes for span in spans)
        return Window(first + days_ahead * DAY_MINUTES, last + days_ahead * DAY_MINUTES)

    def next_service_hours(self, station: Station, products: Collection[str]) -> Window:
        """On the first later day that has any, and on which no holiday cuts off a product."""
        ahead = (days for days in range(1, DAYS_AHEAD) if not self._lacks(station, products, days))
        later = (self.service_hours(station, days) for days in ahead)
        return next(filter(None, later), Window(*[DAYS_AHEAD * DAY_MINUTES] * 2))

    def visit_cost(self, station: Station, litres: float) -> float:
        """Its share, by litres, of a full truck's trip there, on the cheapest shift for that."""
        costs = (
            self._visit_cost(station, vehicle, depot, litres, self.legs[station.station_id])
            for vehicle in filter(station.admits, self.shifts)
            for depot in self.day.loading_depots_of(vehicle)
        )
        return min(costs, default=0)

    def detour_cost(self, station: Station, vehicle: Vehicle, depot: Depot, litres: float) -> float:
        """How much more those litres cost to bring from this depot than from the nearest."""
        legs = (self.legs_by_depot.get(depot.depot_id, self.legs), self.legs)
        own, least = (
            self._visit_cost(station, vehicle, depot, litres, each[station.station_id])
            for each in legs
        )
        return max(0, own - least)

    def _shifts(self, without: Sequence[Truck]) -> list[Vehicle]:
        found = []
        for vehicle in self.day.fleet:
            rosters = self.day.rosters_of(vehicle)
            out = Counter(
                truck.number if truck.number in rosters else None
                for truck in without
                if truck.vehicle_id == vehicle.vehicle_id
            )
            for number, shifts in rosters.items():
                count = 1 if number else vehicle.count - len(rosters) + 1
                for shift in shifts if count > out[number] else ():
                    cost = shift.shift_cost + vehicle.fixed_cost / len(shifts)
                    found.append(replace(shift.laid_over(vehicle), fixed_cost=cost))
        return list(dict.fromkeys(found))

    def _visit_cost(
        self, station: Station, vehicle: Vehicle, depot: Depot, litres: float, leg: Leg
    ) -> float:
        shift, share = _shift(vehicle), litres / vehicle.capacity_litres
        minutes = share * (depot.loading_minutes + 2 * leg.minutes) + station.service_minutes
        minutes += litres / (station.unloading_litres_per_minute or math.inf)
        longest = min(shift.closes - shift.opens, vehicle.max_shift_minutes or math.inf)
        of_truck = max(minutes / longest, share / vehicle.max_trips)
        rates = rates_of(vehicle, self.day.fleet_comes_first)
        haul = Haul(self.day.depots.index(depot), litres, share * 2 * leg.km)
        return trip_cost(rates, haul, minutes, trucks=of_truck, trips=share)

    def _lacks(self, station: Station, products: Collection[str], days_ahead: int) -> bool:
        """Whether it is a holiday on which the terminals that are open lack one of the products."""
        day = self.day.delivery_date + timedelta(days_ahead)
        if day not in self.day.holidays:
            return False
        trucks = filter(station.admits, self.fleets[day])
        usable = {depot for truck in trucks for depot, _ in self._first_loadings(truck, day)}
        return not all(any(depot.supplies([each]) for depot in usable) for each in products)

    def _spans(self, station: Station, day: date) -> Iterator[Window]:
        drive = self.legs[station.station_id].minutes
        hours = opening_windows(station, day, self.day.holidays)
        for vehicle in filter(station.admits, self.fleets[day]):
            last = _shift(vehicle).closes
            if vehicle.shift_end is not None:
                last -= drive + station.service_minutes
            for depot, loads in self._first_loadings(vehicle, day):
                for opens, closes in from_minute(hours, loads + depot.loading_minutes + drive):
                    if opens <= last:
                        yield Window(opens, min(closes, last))

    def _first_loadings(self, vehicle: Vehicle, day: date) -> Iterator[tuple[Depot, float]]:
        """The first minute of the shift at which each depot is open, if there is one."""
        shift = _shift(vehicle)
        for depot in self.day.loading_depots_of(vehicle):
            hours = opening_windows(depot, day, self.day.holidays)
            for opens, _ in from_minute(hours, shift.opens)[:1]:
                if opens <= shift.closes:
                    yield depot, opens


def _shift(vehicle: Vehicle) -> Window:
    start, end, _ = shift_of(vehicle)
    return Window(start, start + OPEN_ENDED_SHIFT_MINUTES if math.isinf(end) else end)
