"""The route map: a line for each trip and a pin for each stop, depot and unserved station."""

from dataclasses import dataclass, field

import numpy as np

from connectors.report.dispatch import Dispatch, Place, Trip
from connectors.report.drawings.frame import Frame, flattened_km, middle_and_span
from connectors.report.drawings.labels import Label, place_labels, spread
from connectors.report.drawings.paths import path_through, points_along, simplified
from connectors.report.wording import shortened

# With more stops than this, pins are dots until their truck is chosen and the map closes in on it.
MOST_LABELLED_STOPS = 60
_MOST_ZOOM = 6
_PIN_GAP = 30
_ROAD_TOLERANCE = 0.4
_LABEL_CHARACTERS = 26
# How much the style sheet enlarges pins on a phone, where the map itself is small.
PHONE_SCALE = 1.6


@dataclass
class Pin:
    """`labels` are keyed by the CSS class of the screens on which they have room."""

    place: Place
    at: complex
    stop_number: int = 0
    labels: dict[str, Label] = field(default_factory=dict)


@dataclass
class TruckRoute:
    """`depot_legs` are drawn more faintly than `runs`, as they all meet at the depot."""

    pins_by_trip: list[list[Pin]]
    runs: list[str] = field(default_factory=list)
    depot_legs: list[str] = field(default_factory=list)
    view_box: str | None = None

    @property
    def pins(self) -> list[Pin]:
        return [pin for pins in self.pins_by_trip for pin in pins]


@dataclass(frozen=True)
class RouteMap:
    frame: Frame
    routes: list[TruckRoute]
    depots: dict[str, Pin]
    unserved: list[Pin]
    is_schematic: bool
    is_crowded: bool
    follows_roads: bool


def draw_map(dispatch: Dispatch) -> RouteMap | None:
    """None when there is no trip, or nothing says where the sites lie."""
    is_schematic = not dispatch.has_coordinates
    positions = {
        site_id: position
        for site_id, place in dispatch.places.items()
        if (position := place.schematic_km if is_schematic else place.degrees)
    }
    routed = [place.site_id for place in dispatch.routed_places]
    if not routed or not positions.keys() >= set(routed):
        return None
    origin = None if is_schematic else positions[routed[1]]
    sites_km = dict(zip(positions, flattened_km([*positions.values()], origin), strict=True))
    roads_km = {
        trip.route_id: flattened_km(trip.road, origin)
        for _, trip in dispatch.trips()
        if trip.road and not is_schematic
    }
    route_map = _pinned(dispatch, sites_km, roads_km)
    roads = {key: _road(route_map.frame, road) for key, road in roads_km.items()}
    lay_out = _lay_out_each_truck if route_map.is_crowded else _lay_out_whole_map
    lay_out(route_map, dispatch, roads)
    return route_map


def _pinned(
    dispatch: Dispatch, sites_km: dict[str, complex], roads_km: dict[str, np.ndarray]
) -> RouteMap:
    depot_ids = sorted({trip.depot_id for _, trip in dispatch.trips()})
    stop_ids = [stop.station_id for _, trip in dispatch.trips() for stop in trip.stops]
    unserved_ids = [s for s in dispatch.unserved_by_station if s and s in sites_km]
    frame = Frame.around(
        stations=np.array([sites_km[site_id] for site_id in stop_ids + unserved_ids]),
        depots=np.array([sites_km[site_id] for site_id in depot_ids]),
        roads=np.concatenate([[], *roads_km.values()]),
    )
    drawn = dict(zip(sites_km, frame.drawn(np.array([*sites_km.values()])), strict=True))

    def pin(site_id: str, stop_number: int = 0) -> Pin:
        return Pin(dispatch.place(site_id), drawn[site_id], stop_number)

    def pins_of(trip: Trip) -> list[Pin]:
        return [pin(stop.station_id, number) for number, stop in enumerate(trip.stops, 1)]

    return RouteMap(
        frame=frame,
        routes=[TruckRoute([pins_of(trip) for trip in truck.trips]) for truck in dispatch.trucks],
        depots={site_id: pin(site_id) for site_id in depot_ids},
        unserved=[pin(site_id) for site_id in unserved_ids],
        is_schematic=not dispatch.has_coordinates,
        is_crowded=len(stop_ids) + len(unserved_ids) > MOST_LABELLED_STOPS,
        follows_roads=bool(roads_km),
    )


def _road(frame: Frame, road_km: np.ndarray) -> np.ndarray:
    return simplified(frame.drawn(road_km), _ROAD_TOLERANCE)


def _lay_out_whole_map(
    route_map: RouteMap, dispatch: Dispatch, roads: dict[str, np.ndarray]
) -> None:
    stops = [pin for route in route_map.routes for pin in route.pins]
    pins = [*route_map.depots.values(), *route_map.unserved, *stops]
    markers = _spread(pins, _PIN_GAP)
    lines = np.concatenate(
        [
            _draw_lines(route, truck.trips, route_map.depots, roads)
            for truck, route in zip(dispatch.trucks, route_map.routes, strict=True)
        ]
    )
    size = route_map.frame.size
    _label(pins, "wide", place_labels(markers, [_names(pin) for pin in pins], size, lines))
    # A phone has room for the names of depots only.
    depot_count = len(route_map.depots)
    short = [_names(pin)[0 if index < depot_count else 1 :] for index, pin in enumerate(pins)]
    narrow = place_labels(markers / PHONE_SCALE, short, size / PHONE_SCALE, lines / PHONE_SCALE)
    _label(pins, "narrow", narrow)


def _lay_out_each_truck(
    route_map: RouteMap, dispatch: Dispatch, roads: dict[str, np.ndarray]
) -> None:
    size = route_map.frame.size

    def label(pins: list[Pin], corner: complex, zoom: float, lines: np.ndarray) -> None:
        markers = np.array([pin.at for pin in pins])
        scale = zoom / PHONE_SCALE
        names = [_names(pin) for pin in pins]
        markers, lines = (markers - corner) * scale, (lines - corner) * scale
        _label(pins, "any", place_labels(markers, names, size / PHONE_SCALE, lines))

    label([*route_map.depots.values()], 0, 1, np.array([]))
    for truck, route in zip(dispatch.trucks, route_map.routes, strict=True):
        middle, span = middle_and_span(np.array([pin.at for pin in route.pins]))
        share = max(span.real / size.real, span.imag / size.imag)
        zoom = min(max(0.6 / max(share, 1e-9), 1), _MOST_ZOOM)
        view = size / zoom
        corner = middle - view / 2
        route.view_box = f"{corner.real:.1f} {corner.imag:.1f} {view.real:.1f} {view.imag:.1f}"
        _spread(route.pins, _PIN_GAP / zoom)
        label(route.pins, corner, zoom, _draw_lines(route, truck.trips, route_map.depots, roads))


def _draw_lines(
    route: TruckRoute, trips: tuple[Trip, ...], depots: dict[str, Pin], roads: dict[str, np.ndarray]
) -> np.ndarray:
    """Returns points along the lines, for labels to keep clear of."""
    runs, depot_legs = [], []
    for trip, pins in zip(trips, route.pins_by_trip, strict=True):
        runs.append(roads.get(trip.route_id, np.array([pin.at for pin in pins])))
        if trip.route_id not in roads:
            legs = np.array([pins[-1].at, depots[trip.depot_id].at, pins[0].at])
            depot_legs.append(legs if len(pins) > 1 else legs[1:])
    route.runs = [path_through(run) for run in runs if len(run) > 1]
    route.depot_legs = [path_through(legs) for legs in depot_legs]
    solid = [points_along(run, spacing=4) for run in runs]
    return np.concatenate(solid + [points_along(legs, spacing=12) for legs in depot_legs])


def _spread(pins: list[Pin], gap: float) -> np.ndarray:
    markers = spread(np.array([pin.at for pin in pins]), gap)
    for pin, marker in zip(pins, markers, strict=True):
        pin.at = marker
    return markers


def _names(pin: Pin) -> list[str]:
    return [shortened(text, _LABEL_CHARACTERS) for text in (pin.place.title, pin.place.site_id)]


def _label(pins: list[Pin], screens: str, labels: list[Label | None]) -> None:
    for pin, label in zip(pins, labels, strict=True):
        if label:
            pin.labels[screens] = label
