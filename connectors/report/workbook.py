"""dispatch.xlsx: the loading sheets, the stops, the breaks and the unserved orders."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook

from connectors.display.units import Units
from connectors.files import stops_sheet
from connectors.report.published import PublishedDay
from connectors.report.trucks import ReportTrip, ReportTruck
from connectors.report.wording import (
    BREAK_PLACES,
    REASONS,
    break_minutes,
    edition,
    long_date,
    only,
    slack_minutes,
)
from models.wording import to_minute

Cell = str | float | date | None

_FORMATS: dict[str, dict[str, Any]] = {
    # The prefix keeps "=1+1" and "007" as text even after someone edits the cell.
    "text": {"quote_prefix": True, "align": "left", "indent": 1},
    "sentences": {"quote_prefix": True, "align": "left", "indent": 1, "text_wrap": True},
    "whole": {"num_format": "#,##0", "align": "right"},
    "volume": {"num_format": "#,##0", "align": "right"},
    "distance": {"num_format": "#,##0.0", "align": "right"},
    "weight": {"num_format": "#,##0", "align": "right"},
    "date": {"num_format": "yyyy-mm-dd", "align": "right"},
    "moment": {"num_format": "ddd d mmm hh:mm", "align": "right"},
}
_HEADER = {"bold": True, "font_color": "white", "bg_color": "#17324d"}

# Each column is its header, its format and its width in characters.
_TRIP = (("Truck", "text", 16), ("Trip", "whole", 7))
_STATION = (("Station ID", "text", 14), ("Station", "text", 30))
_ORDER_NUMBERS = ("Order numbers", "sentences", 24)
_LOADING = (
    *_TRIP,
    ("Depot", "text", 24),
    ("Loading starts", "moment", 18),
    ("Departs", "moment", 18),
    ("Returns", "moment", 18),
    ("Compartment", "whole", 16),
    ("Product", "text", 18),
    ("{volume}", "volume", 11),
    ("Capacity", "volume", 12),
)
_TERMINALS = (("Trip starts", "moment", 18), ("Trip ends at", "text", 24))
_DEDICATED = (("Dedicated", "text", 28),)
_CARGO = (("Trip {weight}", "weight", 14), ("Limit, {weight}", "weight", 15), _ORDER_NUMBERS)
_STOPS = (
    *_TRIP,
    ("Stop", "whole", 8),
    *_STATION,
    ("Arrives", "moment", 18),
    ("Unloads", "moment", 18),
    ("Leaves", "moment", 18),
    ("{distance}", "distance", 9),
    ("{volume}", "volume", 11),
    ("Compartments to open", "sentences", 36),
    ("Window opens", "moment", 18),
    ("Window closes", "moment", 18),
    ("Slack, min", "whole", 13),
    _ORDER_NUMBERS,
    ("Address", "sentences", 30),
    ("Date", "date", 12),
    ("Depot ID", "text", 14),
)
_BREAKS = (
    *_TRIP,
    ("Starts", "moment", 18),
    ("Ends", "moment", 18),
    ("Minutes", "whole", 11),
    ("Where", "text", 50),
)
_UNSERVED = (
    *_STATION,
    ("Product", "text", 18),
    ("{volume}", "volume", 11),
    ("Reason", "text", 30),
    ("Detail", "sentences", 80),
    ("Order number", "text", 18),
)


def workbook_of(dispatch: PublishedDay) -> bytes:
    content, units = BytesIO(), dispatch.units
    with Workbook(content, {"in_memory": True}) as book:
        footer = f"&L{long_date(dispatch.delivery_date)}&C&A&RPage &P of &N"
        book.set_properties({"comments": f"fuelroute run {dispatch.run_id}"})
        _add_loading_sheets(book, dispatch)
        _add_sheet(book, stops_sheet.SHEET, _STOPS, _stop_rows(dispatch), units)
        if dispatch.has_breaks:
            _add_sheet(book, "Breaks", _BREAKS, _break_rows(dispatch), units)
        unserved = _add_sheet(book, "Unserved", _UNSERVED, _unserved_rows(dispatch), units)
        for sheet in book.worksheets():
            sheet.set_footer(footer)
            sheet.set_header(f"&L{edition(dispatch)}&R{units.note}")
        if dispatch.plan.missed:
            unserved.set_tab_color("#b3261e")
            unserved.activate()
    return content.getvalue()


def _add_loading_sheets(book: Workbook, dispatch: PublishedDay) -> None:
    """One for the whole fleet, and one to hand to each terminal unless that is the same."""
    columns = _LOADING + _TERMINALS * dispatch.has_terminals + _DEDICATED * dispatch.has_dedicated
    columns += _CARGO
    _add_sheet(book, "Loading", columns, _loading_rows(dispatch, dispatch.trips()), dispatch.units)
    if dispatch.has_terminals or len(dispatch.trips_by_depot) > 1:
        for number, (depot_id, trips) in enumerate(dispatch.trips_by_depot.items(), 1):
            name = _tab_name(number, dispatch.place(depot_id).title)
            _add_sheet(book, name, columns, _loading_rows(dispatch, trips), dispatch.units)


def _tab_name(number: int, title: str) -> str:
    """Excel allows 31 UTF-16 units, and bars some signs. The number keeps like names apart."""
    name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", f"{number} {title}")
    return name.encode("utf-16-le")[: 2 * 31].decode("utf-16-le", errors="ignore").strip()


def _loading_rows(
    dispatch: PublishedDay, trips: Iterable[tuple[ReportTruck, ReportTrip]]
) -> Iterator[tuple[Cell, ...]]:
    for truck, trip in trips:
        depot, end_depot = (dispatch.place(d).title for d in (trip.depot_id, trip.end_depot_id))
        for load in trip.loads:
            listed = truck.dedicated.get(load.compartment_number)
            yield (
                *(truck.name, trip.trip_number, depot),
                *(trip.loads_at, trip.departs_at, trip.returns_at),
                *(load.compartment_number, load.product, load.litres, load.capacity_litres),
                *((trip.starts_at, end_depot) if dispatch.has_terminals else ()),
                *([only(listed) if listed else None] if dispatch.has_dedicated else ()),
                *(trip.weight_kg, truck.max_payload_kg, ", ".join(trip.order_ids()) or None),
            )


def _stop_rows(dispatch: PublishedDay) -> Iterator[tuple[Cell, ...]]:
    volume = dispatch.units.volume
    for truck, trip in dispatch.trips():
        for number, stop in enumerate(trip.stops, 1):
            drops = (
                f"{d.compartment_number}: {d.product}, {volume.short(d.litres)}" for d in stop.drops
            )
            yield (
                *(truck.name, trip.trip_number, number),
                *(stop.station_id, dispatch.place(stop.station_id).name),
                *(stop.arrives_at, stop.unloads_at, stop.leaves_at),
                *(stop.leg_km, stop.litres, "\n".join(drops)),
                *(stop.earliest_at, stop.latest_at, slack_minutes(stop)),
                ", ".join(trip.order_ids(stop.station_id)) or None,
                *(dispatch.place(stop.station_id).location, dispatch.delivery_date, trip.depot_id),
            )


def _break_rows(dispatch: PublishedDay) -> Iterator[tuple[Cell, ...]]:
    for truck, trip in dispatch.trips():
        for rest in trip.placed_breaks:
            where = f"{BREAK_PLACES[rest.where]} {dispatch.place(rest.site_id).title}"
            times = rest.starts_at, rest.ends_at, break_minutes(rest)
            yield truck.name, trip.trip_number, *times, where


def _unserved_rows(dispatch: PublishedDay) -> Iterator[tuple[Cell, ...]]:
    for line in (*dispatch.plan.missed, *dispatch.skipped):
        name = line.station_id and dispatch.place(line.station_id).name
        cause = REASONS[line.reason], line.detail
        yield line.station_id, name, line.product, line.litres, *cause, line.order_id


def _add_sheet(
    book: Workbook,
    name: str,
    columns: tuple[tuple[str, str, int], ...],
    rows: Iterable[tuple[Cell, ...]],
    units: Units,
) -> Any:
    sheet = book.add_worksheet(name)
    formats = [book.add_format(_FORMATS[kind] | {"valign": "top"}) for _, kind, _ in columns]
    for column, (header, _, width) in enumerate(columns):
        sheet.set_column(column, column, width)
        text = header.format(
            volume=units.volume.heading, distance=units.distance.heading, weight=units.weight.symbol
        )
        sheet.write_string(0, column, text, book.add_format(_HEADER | {"indent": 1}))
    row = 0
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            _write_cell(
                sheet, row, column, _converted(cell, columns[column][1], units), formats[column]
            )
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, row, len(columns) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    return sheet


def _converted(cell: Cell, kind: str, units: Units) -> Cell:
    if not isinstance(cell, int | float):
        return cell
    if kind == "volume":
        return round(units.volume.amount(cell))
    if kind == "weight":
        return round(units.weight.amount(cell))
    return units.distance.amount(cell) if kind == "distance" else cell


def _write_cell(sheet: Any, row: int, column: int, cell: Cell, cell_format: Any) -> None:
    """Never `sheet.write`, which turns some text into formulas and links."""
    if isinstance(cell, str) and cell.startswith("<r>"):
        # XlsxWriter takes such a string for its own markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:], cell_format)
    elif isinstance(cell, str):
        sheet.write_string(row, column, cell, cell_format)
    elif isinstance(cell, datetime):
        sheet.write_datetime(row, column, to_minute(cell), cell_format)
    elif isinstance(cell, date):
        sheet.write_datetime(row, column, cell, cell_format)
    elif cell is not None:
        sheet.write_number(row, column, cell, cell_format)
