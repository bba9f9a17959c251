"""A draft says only who goes where, in what order. Times, loads and costs follow from it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from models.day import Lock
from models.errors import InputRefused
from models.route import Route, TruckShift


@dataclass(frozen=True)
class DraftStop:
    """With no `litres`, it takes what its order and its trip allow. A pin keeps it on its shift."""

    station_id: str
    litres: int | None = None
    is_pinned: bool = False


@dataclass(frozen=True)
class DraftTrip:
    """With no `depot_id`, it loads where that is best. A pin keeps it exactly as it is."""

    shift: TruckShift
    stops: tuple[DraftStop, ...]
    depot_id: str | None = None
    is_pinned: bool = False
    has_left: bool = False


@dataclass(frozen=True)
class StopAt:
    """Stops count from 1."""

    route_id: str
    stop_number: int


@dataclass(frozen=True)
class Draft:
    """Each shift's `trips` are in the order in which they are driven."""

    trips: tuple[DraftTrip, ...] = ()

    @classmethod
    def of(cls, routes: Iterable[Route], pins: Sequence[Lock] = ()) -> Self:
        """The inverse of `rows` and `pins`."""
        stations = {pin.station_id for pin in pins if not pin.trip_number}
        route_ids = {pin.route_id for pin in pins if pin.trip_number}

        def trip_of(route: Route) -> DraftTrip:
            stops = (
                DraftStop(s.station_id, s.litres, s.station_id in stations) for s in route.stops
            )
            is_pinned = route.route_id in route_ids
            return DraftTrip(route.truck_shift, tuple(stops), route.depot_id, is_pinned)

        return cls(tuple(map(trip_of, sorted(routes, key=lambda route: route.trip_number))))

    @cached_property
    def by_route_id(self) -> dict[str, DraftTrip]:
        return {trip.shift.truck.route_id(number): trip for number, trip in self._numbered()}

    def trips_of(self, shift: TruckShift) -> list[DraftTrip]:
        return [trip for trip in self.trips if trip.shift == shift]

    def open_trip(self, route_id: str) -> DraftTrip:
        """Raises InputRefused unless that trip may still change."""
        if not (trip := self.by_route_id.get(route_id)):
            raise InputRefused(f"Trip {route_id} is no longer in the plan. Choose another.")
        if trip.has_left:
            raise InputRefused(
                f"Trip {route_id} has left, so it cannot change. Choose a later one."
            )
        return trip

    def stop_at(self, at: StopAt) -> DraftStop:
        stops = self.open_trip(at.route_id).stops
        if not 1 <= at.stop_number <= len(stops):
            raise InputRefused(f"Trip {at.route_id} has no stop {at.stop_number}. Choose another.")
        return stops[at.stop_number - 1]

    def place_of(self, stop: DraftStop) -> StopAt:
        """Of that very object, since two parts of an order may be equal."""
        return next(
            StopAt(route_id, number)
            for route_id, trip in self.by_route_id.items()
            for number, each in enumerate(trip.stops, 1)
            if each is stop
        )

    def rows(self) -> list[Lock]:
        """Every stop, as `evaluate` takes it."""
        return [row for number, trip in self._numbered() for row in _rows(number, trip)]

    def pins(self) -> list[Lock]:
        """What a solver must keep, as locks."""
        waiting = [(number, trip) for number, trip in self._numbered() if not trip.has_left]
        pins = []
        for number, trip in waiting:
            (vehicle_id, vehicle_number), shift_number = trip.shift
            pinned = [stop.station_id for stop in trip.stops if stop.is_pinned]
            if trip.is_pinned:
                pins += _rows(number, trip)
            else:
                pins += (
                    Lock(vehicle_id, station_id, vehicle_number, shift_number=shift_number)
                    for station_id in pinned
                )
        return pins

    def _numbered(self) -> list[tuple[int, DraftTrip]]:
        """A truck's trips count on from one shift to the next."""
        counts: Counter[object] = Counter()
        numbered = []
        for trip in sorted(self.trips, key=lambda trip: trip.shift):
            counts[trip.shift.truck] += 1
            numbered.append((counts[trip.shift.truck], trip))
        return numbered


def _rows(trip_number: int, trip: DraftTrip) -> list[Lock]:
    (vehicle_id, vehicle_number), shift_number = trip.shift
    return [
        Lock(
            vehicle_id,
            stop.station_id,
            vehicle_number,
            trip_number,
            stop_number,
            trip.depot_id,
            stop.litres,
            shift_number=shift_number,
        )
        for stop_number, stop in enumerate(trip.stops, 1)
    ]
