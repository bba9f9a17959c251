"""Makes a route map readable: moves pins apart and labels those that have room."""

from collections.abc import Iterable, Sequence

import numpy as np

from connectors.report.drawings.frame import middle_and_span, points_along
from connectors.report.drawings.labels import place_labels, spread
from connectors.report.drawings.route_map import Pin, RouteMap, TruckRoute

# How much the style sheet enlarges pins on a phone, where the map itself is small.
PHONE_SCALE = 1.6
_PIN_GAP = 30
_MOST_ZOOM = 6
_CHOSEN_SHARE_OF_VIEW = 0.6


def lay_out(route_map: RouteMap) -> None:
    size = route_map.frame.size
    if route_map.is_crowded:
        depots = route_map.depots
        _label(depots, [_names(pin) for pin in depots], "any", size, np.array([]))
        for route in route_map.routes:
            _lay_out_close_up(route, size)
    else:
        _lay_out_whole_map(route_map, size)


def _lay_out_whole_map(route_map: RouteMap, size: complex) -> None:
    pins = [*route_map.depots, *route_map.station_pins]
    _spread(pins, _PIN_GAP)
    lines = _points_on_lines(route_map.routes)
    _label(pins, [_names(pin) for pin in pins], "wide", size, lines)
    # A phone has room for the stations' IDs only.
    short = [_names(pin) for pin in route_map.depots]
    short += [_names(pin)[-1:] for pin in route_map.station_pins]
    _label(pins, short, "narrow", size, lines)


def _lay_out_close_up(route: TruckRoute, size: complex) -> None:
    pins = route.pins
    middle, span = middle_and_span(np.array([pin.at for pin in pins]))
    share = max(span.real / size.real, span.imag / size.imag) / _CHOSEN_SHARE_OF_VIEW
    zoom = 1 / min(max(share, 1 / _MOST_ZOOM), 1)
    view = size / zoom
    corner = middle - view / 2
    route.view_box = f"{corner.real:.1f} {corner.imag:.1f} {view.real:.1f} {view.imag:.1f}"
    _spread(pins, _PIN_GAP / zoom)
    lines = _points_on_lines([route])
    _label(pins, [_names(pin) for pin in pins], "any", size, lines, corner, zoom)


def _spread(pins: Sequence[Pin], gap: float) -> None:
    for pin, at in zip(pins, spread(np.array([pin.at for pin in pins]), gap), strict=True):
        pin.at = at


def _points_on_lines(routes: Iterable[TruckRoute]) -> np.ndarray:
    """Fewer on dashed lines, which matter less when a label must cross something."""
    trips = [trip for route in routes for trip in route.trips]
    solid = [points_along(trip.solid, spacing=4) for trip in trips]
    dashed = [points_along(leg, spacing=12) for trip in trips for leg in trip.dashed]
    return np.concatenate(solid + dashed)


def _names(pin: Pin) -> list[str]:
    """The labels to try, from the longest to the site's ID. None is cut short."""
    title = pin.place.title
    return [title + pin.note, title, pin.place.site_id]


def _label(
    pins: Sequence[Pin],
    choices: Sequence[Sequence[str]],
    screens: str,
    size: complex,
    lines: np.ndarray,
    corner: complex = 0,
    zoom: float = 1,
) -> None:
    """Labels that a phone will show are placed in a map as much smaller as its text is larger."""
    shrink = 1 if screens == "wide" else PHONE_SCALE
    markers = (np.array([pin.at for pin in pins]) - corner) * zoom / shrink
    labels = place_labels(markers, choices, size / shrink, (lines - corner) * zoom / shrink)
    for pin, label in zip(pins, labels, strict=True):
        if label:
            pin.labels[screens] = label
