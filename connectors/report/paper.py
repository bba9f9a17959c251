"""How a driver's sheet is fitted to one printed page. Heights are print.css's, in px.

This estimate is all that a browser without JavaScript has. report.js corrects it by measuring.
"""

import math
from typing import NamedTuple

from connectors.report.published import PublishedDay
from connectors.report.trucks import ReportTrip, ReportTruck

# US Letter, which is shorter than A4, less its margins and some slack.
_PAGE = 930
# Smaller than this is unreadable in a cab, so the sheet runs on to another page instead.
_SMALLEST_ZOOM = 0.55
# At this zoom the page is wide enough for the tanker and the stops to stand side by side.
_TWO_COLUMN_ZOOM = 0.68
_SHEET_HEADER = 100
_TRIP_HEADING = 40
_STOP_TABLE_FRAME = 80
_TANKER = 115
_LINE = 18
_ROW_PADDING = 9
_STATION_CHARACTERS_PER_LINE = 28
_PRODUCT_CHARACTERS_PER_LINE = 16
_ROW_CHARACTERS_PER_LINE = 72
_SMALL_CHARACTERS_PER_LINE = 42
_LEG = "20.0 km · leave 09:30 · "
_BREAK_CHARACTERS = 45
_DEDICATED_PER_LINE = 3


class PaperFit(NamedTuple):
    zoom: float
    has_two_columns: bool
    runs_on: bool


def paper_fit(dispatch: PublishedDay, truck: ReportTruck) -> PaperFit:
    """Of the two layouts, the one that prints larger."""
    frame = _SHEET_HEADER + _TRIP_HEADING * len(truck.trips)
    frame += (_ROW_PADDING + _LINE) * math.ceil(len(truck.dedicated) / _DEDICATED_PER_LINE)
    tables = [(_loads_height(trip), _stops_height(dispatch, trip)) for trip in truck.trips]
    stacked = frame + sum(max(_TANKER, loads) + stops for loads, stops in tables)
    side_by_side = frame + sum(max(_TANKER + loads, stops) for loads, stops in tables)
    zoom, has_two_columns = max(
        (min(_PAGE / stacked, 1), False), (min(_PAGE / side_by_side, _TWO_COLUMN_ZOOM), True)
    )
    return PaperFit(round(max(zoom, _SMALLEST_ZOOM), 2), has_two_columns, zoom < _SMALLEST_ZOOM)


def _loads_height(trip: ReportTrip) -> int:
    return _ROW_PADDING + _LINE * (1 + sum(_product_lines(load.product) for load in trip.loads))


def _stops_height(dispatch: PublishedDay, trip: ReportTrip) -> int:
    height = _STOP_TABLE_FRAME + (_ROW_PADDING + _LINE if trip.yard_id else 0)
    for rest in trip.placed_breaks:
        characters = _BREAK_CHARACTERS + len(dispatch.place(rest.site_id).title)
        height += _ROW_PADDING + _LINE * math.ceil(characters / _ROW_CHARACTERS_PER_LINE)
    for stop in trip.stops:
        place = dispatch.place(stop.station_id)
        title = f"{place.title} {stop.station_id}"
        waits = stop.unloads_at > stop.arrives_at
        station_lines = math.ceil(len(title) / _STATION_CHARACTERS_PER_LINE) + waits
        station_lines += _small_lines(_LEG + (place.location or ""))
        station_lines += bool(stop.earliest_at or stop.latest_at)
        left_out = dispatch.missed_by_station.get(stop.station_id, ())
        drop_lines = sum(_product_lines(drop.product) for drop in stop.drops) + len(left_out)
        drop_lines += _small_lines(", ".join(trip.order_ids(stop.station_id)))
        height += _ROW_PADDING + _LINE * max(station_lines, drop_lines)
    return height


def _small_lines(text: str | None) -> int:
    return math.ceil(len(text or "") / _SMALL_CHARACTERS_PER_LINE)


def _product_lines(product: str | None) -> int:
    return math.ceil(len(product or "empty") / _PRODUCT_CHARACTERS_PER_LINE)
