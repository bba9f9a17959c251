"""Verification of a route's clock times, on the calendar rather than in the solvers' minutes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from itertools import pairwise

from models.day import Day, Station, Vehicle
from models.plan import Route

Hours = tuple[time | None, time | None]

ONE_DAY = timedelta(days=1)
# A plan's times are rounded to the second.
ROUNDING = timedelta(seconds=1, milliseconds=10)


class TimeChecker:
    def __init__(self, day: Day) -> None:
        self.day = day
        self.hours: dict[str, list[Hours]] = defaultdict(list)
        for station in day.stations:
            if station.opens != station.closes:
                self.hours[station.station_id].append((station.opens, station.closes))
        for line in day.orders:
            self.hours[line.station_id].append((line.earliest, line.latest))

    def faults(
        self, vehicle: Vehicle, route: Route, stations: Sequence[Station], path: Sequence[int]
    ) -> Iterator[str]:
        """`path` is the rows of the travel tables that the route passes, depots included."""
        yield from self._shift_faults(vehicle, route)
        if _differ(route.loads_at, route.departs_at, self.day.depot_of(vehicle).loading_minutes):
            yield "does not take the depot's loading_minutes to load"
        departures = [route.departs_at, *(stop.leaves_at for stop in route.stops)]
        arrivals = [*(stop.arrives_at for stop in route.stops), route.returns_at]
        for leg, leaves, arrives in zip(pairwise(path), departures, arrivals, strict=True):
            if _differ(leaves, arrives, self._driving_minutes(leg)):
                yield f"does not take the driving time to reach {self.day.travel.site_ids[leg[1]]}"
        for stop, station in zip(route.stops, stations, strict=True):
            if stop.unloads_at < stop.arrives_at:
                yield f"unloads at {stop.station_id} before it arrives"
            if _differ(stop.unloads_at, stop.leaves_at, station.service_minutes):
                yield f"does not take {stop.station_id}'s service_minutes to unload"
            hours = self.hours[stop.station_id]
            if not all(self._allows(each, stop.unloads_at, vehicle) for each in hours):
                yield f"unloads at {stop.station_id} outside its hours, at {stop.unloads_at}"

    def _shift_faults(self, vehicle: Vehicle, route: Route) -> Iterator[str]:
        starts = self._today(vehicle.shift_start)
        if route.loads_at < starts - ROUNDING:
            yield f"loads at {route.loads_at}, before the shift starts"
        if vehicle.shift_end is not None:
            ends = self._today(vehicle.shift_end)
            if route.returns_at > (ends if ends > starts else ends + ONE_DAY) + ROUNDING:
                yield f"returns at {route.returns_at}, after the shift ends"

    def _allows(self, hours: Hours, moment: datetime, vehicle: Vehicle) -> bool:
        """A shift with no end may not use hours that begin tomorrow, unless within 12 hours."""
        start, end = hours[0] or time.min, hours[1]
        if end is None or start == end == time.min:
            return moment >= self._today(start) - ROUNDING
        opened = datetime.combine((moment + ROUNDING).date(), start)
        if opened > moment + ROUNDING:
            opened -= ONE_DAY
        closes = datetime.combine(opened.date(), end)
        if closes < opened:
            closes += ONE_DAY
        is_too_late_to_wait_for = (
            vehicle.shift_end is None
            and opened.date() > self.day.delivery_date
            and opened >= self._today(vehicle.shift_start) + timedelta(hours=12)
        )
        return moment <= closes + ROUNDING and not is_too_late_to_wait_for

    def _driving_minutes(self, leg: tuple[int, int]) -> float:
        travel = self.day.travel
        if travel.duration_minutes is not None:
            return float(travel.duration_minutes[leg])
        return 60 * float(travel.distance_km[leg]) / travel.average_speed_kmh

    def _today(self, clock: time) -> datetime:
        return datetime.combine(self.day.delivery_date, clock)


def _differ(start: datetime, end: datetime, minutes: float) -> bool:
    return not abs((end - start).total_seconds() - minutes * 60) <= ROUNDING.total_seconds()
