"""How far a driver's sheet must shrink to print on one page. Heights are print.css's, in px."""

import math

from connectors.report.dispatch import Dispatch, Trip, Truck

# US Letter, which is shorter than A4, less its margins and some slack.
_PAGE = 930
# Smaller than this is unreadable in a cab, so the sheet runs on to another page instead.
_SMALLEST_ZOOM = 0.55
_SHEET_HEADER = 90
_TRIP_FRAME = 130
_TANKER = 115
_LINE = 18
_ROW_PADDING = 9
_CHARACTERS_PER_LINE = 28


def print_zoom(dispatch: Dispatch, truck: Truck) -> float:
    height = _SHEET_HEADER + sum(_trip_height(dispatch, trip) for trip in truck.trips)
    return round(min(1, max(_PAGE / height, _SMALLEST_ZOOM)), 2)


def _trip_height(dispatch: Dispatch, trip: Trip) -> int:
    height = _TRIP_FRAME + max(_TANKER, _LINE * (1 + sum(_lines(c.product) for c in trip.loads)))
    for stop in trip.stops:
        left_out = len(dispatch.unserved_by_station.get(stop.station_id, ()))
        waits = stop.unloads_at > stop.arrives_at
        station_lines = _lines(dispatch.place(stop.station_id).title) + 1 + waits
        drop_lines = sum(_lines(drop.product) for drop in stop.drops) + left_out
        height += _ROW_PADDING + _LINE * max(station_lines, drop_lines)
    return height


def _lines(text: str | None) -> int:
    return math.ceil(len(text or " ") / _CHARACTERS_PER_LINE)
