"""What the route map shows: a line for each trip, and a pin for each stop and depot."""

from dataclasses import dataclass, field

import numpy as np

from connectors.report.dispatch import Dispatch, ReportSite
from connectors.report.drawings.frame import Frame, flattened_km, simplified
from connectors.report.drawings.labels import Label
from connectors.report.duties import ReportTrip

_MOST_LABELLED_PINS = 60
_ROAD_TOLERANCE = 0.4


@dataclass
class Pin:
    """`labels` are keyed by the CSS class of the screens on which they have room."""

    place: ReportSite
    at: complex
    stop_number: int = 0
    note: str = ""
    labels: dict[str, Label] = field(default_factory=dict)


@dataclass(frozen=True)
class TripLine:
    """Without a road, straight lines join the pins, wherever those have been moved to."""

    yard: Pin | None
    depot: Pin
    stops: list[Pin]
    end_depot: Pin
    road: np.ndarray | None

    @property
    def solid(self) -> np.ndarray:
        return np.array([pin.at for pin in self.stops]) if self.road is None else self.road

    @property
    def dashed(self) -> list[np.ndarray]:
        """The legs to and from depots, which are drawn faintly since so many meet there."""
        if self.road is not None:
            return []
        legs = [(self.depot, self.stops[0])]
        if self.yard:
            legs.append((self.yard, self.depot))
        # Dashes drawn twice over one leg would fill each other's gaps.
        if len(self.stops) > 1 or self.end_depot is not self.depot:
            legs.append((self.stops[-1], self.end_depot))
        return [np.array([start.at, end.at]) for start, end in legs]


@dataclass
class TruckRoute:
    """`view_box` is the part of a crowded map to zoom to when the truck is chosen."""

    trips: list[TripLine]
    view_box: str | None = None

    @property
    def pins(self) -> list[Pin]:
        return [pin for trip in self.trips for pin in trip.stops]


@dataclass(frozen=True)
class RouteMap:
    frame: Frame
    routes: list[TruckRoute]
    depots: list[Pin]
    unserved: list[Pin]
    is_schematic: bool
    follows_roads: bool

    @property
    def station_pins(self) -> list[Pin]:
        return [*self.unserved, *(pin for route in self.routes for pin in route.pins)]

    @property
    def is_crowded(self) -> bool:
        """On a crowded map, pins are dots until their truck is chosen."""
        return len(self.station_pins) > _MOST_LABELLED_PINS


def route_map_of(dispatch: Dispatch) -> RouteMap | None:
    """None when there is no trip, or nothing says where its sites lie."""
    if not dispatch.duties:
        return None
    sites_km, roads_km = _flattened(dispatch)
    if any(place.site_id not in sites_km for place in dispatch.routed_places):
        return None
    depot_ids = dispatch.depot_ids
    stop_ids = [stop.station_id for _, trip in dispatch.trips() for stop in trip.stops]
    unserved_ids = [s for s in dispatch.missed_by_station if s and s in sites_km]
    frame = Frame.around(
        stations=np.array([sites_km[site_id] for site_id in stop_ids + unserved_ids]),
        depots=np.array([sites_km[site_id] for site_id in depot_ids]),
        roads=np.concatenate([[], *roads_km.values()]),
    )
    drawn = dict(zip(sites_km, frame.drawn(np.array([*sites_km.values()])), strict=True))
    roads = {key: simplified(frame.drawn(km), _ROAD_TOLERANCE) for key, km in roads_km.items()}

    def pin(site_id: str, stop_number: int = 0) -> Pin:
        return Pin(dispatch.place(site_id), drawn[site_id], stop_number)

    def line(trip: ReportTrip) -> TripLine:
        stops = [pin(stop.station_id, number) for number, stop in enumerate(trip.stops, 1)]
        if trip.trip_number > 1:
            stops[0].note = f" (trip {trip.trip_number})"
        yard = depots[trip.yard_id] if trip.yard_id else None
        depot, end_depot = depots[trip.depot_id], depots[trip.end_depot_id]
        return TripLine(yard, depot, stops, end_depot, roads.get(trip.route_id))

    depots = {site_id: pin(site_id) for site_id in depot_ids}
    return RouteMap(
        frame=frame,
        routes=[TruckRoute([line(trip) for trip in duty.trips]) for duty in dispatch.duties],
        depots=list(depots.values()),
        unserved=[pin(site_id) for site_id in unserved_ids],
        is_schematic=not dispatch.has_coordinates,
        follows_roads=bool(roads),
    )


def _flattened(dispatch: Dispatch) -> tuple[dict[str, complex], dict[str, np.ndarray]]:
    """The sites by ID and the roads by trip, in km on a plane."""
    is_map = dispatch.has_coordinates
    origin = dispatch.place(dispatch.depot_ids[0]).degrees if is_map else None
    positions = {
        site_id: position
        for site_id, place in dispatch.places.items()
        if (position := place.degrees if is_map else place.schematic_km)
    }
    sites = dict(zip(positions, flattened_km([*positions.values()], origin), strict=True))
    roads = {key: flattened_km(road, origin) for key, road in dispatch.roads.items() if is_map}
    return sites, roads
