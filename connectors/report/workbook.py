"""dispatch.xlsx: the loadings, stops, breaks and unserved orders, and blanks for deliveries."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook

from connectors.display.units import Unit
from connectors.files.handed_back import DELIVERIES_SHEET, DROPS, PLANNED_START, STOPS_SHEET
from connectors.report.duties import ReportDuty, ReportTrip
from connectors.report.published import PublishedDay
from connectors.report.wording import (
    BREAK_PLACES,
    REASONS,
    break_minutes,
    edition,
    long_date,
    only,
    slack_minutes,
)
from models.route import LeftAboard
from models.wording import to_minute

Cell = str | float | date | None
Columns = dict[str, Sequence[Cell]]

_FORMATS: dict[type, dict[str, Any]] = {
    # The prefix keeps "=1+1" and "007" as text even after someone edits the cell.
    str: {"quote_prefix": True, "align": "left", "indent": 1, "text_wrap": True},
    int: {"num_format": "#,##0"},
    float: {"num_format": "#,##0.0"},
    datetime: {"num_format": "ddd d mmm hh:mm"},
    date: {"num_format": "yyyy-mm-dd"},
}
_HEADER = {"bold": True, "font_color": "white", "bg_color": "#17324d", "indent": 1}
# No number format: under hh:mm, a time typed as 740 would become midnight, 740 days on.
_BLANK = {"bg_color": "#fff8dc", "border": 1, "border_color": "#b8c1cc"}
# In characters. A header needs room for its filter's button.
_WIDEST_COLUMN = 60
_MARGIN = 4


def workbook_of(day: PublishedDay) -> bytes:
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"comments": f"fuelroute run {day.run_id}"})
        _add_loading_sheet(book, day, "Loading", day.loadings)
        if day.has_terminals or len(day.trips_by_depot) > 1:
            for number, (depot_id, trips) in enumerate(day.trips_by_depot.items(), 1):
                _add_loading_sheet(book, day, _tab_name(number, day.names.depot(depot_id)), trips)
        _add_stops_sheet(book, day)
        _add_deliveries_sheet(book, day)
        if day.has_breaks:
            _add_breaks_sheet(book, day)
        if day.purchase_lines:
            _add_purchases_sheet(book, day)
        _add_unserved_sheet(book, day)
        if day.plan.left_aboard:
            _add_left_aboard_sheet(book, day)
        for sheet in book.worksheets():
            sheet.set_header(f"&L{edition(day)}&R{day.units.note}")
            sheet.set_footer(f"&L{long_date(day.delivery_date)}&C&A&RPage &P of &N")
    return content.getvalue()


def _tab_name(number: int, title: str) -> str:
    """Excel allows 31 UTF-16 units, and bars some signs. The number keeps like names apart."""
    name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", f"{number} {title}")
    return name.encode("utf-16-le")[: 2 * 31].decode("utf-16-le", errors="ignore").strip()


def _add_loading_sheet(
    book: Workbook, day: PublishedDay, name: str, own: Iterable[tuple[ReportDuty, ReportTrip]]
) -> None:
    rows = [(duty, trip, load) for duty, trip in own for load in trip.loads]
    trips, loads = [row[1] for row in rows], [row[2] for row in rows]
    volume, weight = day.units.volume, day.units.weight
    columns: Columns = {
        **_trip_columns(day, trips),
        "Depot": [day.names.depot(trip.depot_id) for trip in trips],
        "Loading starts": [trip.loads_at for trip in trips],
        "Departs": [trip.departs_at if trip.stops else None for trip in trips],
        "Returns": [trip.returns_at if trip.stops else None for trip in trips],
        "Compartment": [load.compartment_number for load in loads],
        "Product": [load.product for load in loads],
        volume.heading: [_whole(load.litres, volume) for load in loads],
        "Capacity": [_whole(load.capacity_litres, volume) for load in loads],
    }
    if day.un_numbers:
        columns["UN number"] = [day.un_numbers.get(load.product or "") for load in loads]
    if day.has_terminals:
        columns["Trip starts"] = [trip.starts_at for trip in trips]
        columns["Trip ends at"] = [
            day.names.depot(trip.end_depot_id) if trip.stops else None for trip in trips
        ]
    if day.loading_bays:
        columns["Waits to load, min"] = [trip.queue_minutes or None for trip in trips]
    if any(duty.dedicated for duty in day.duties):
        listed = (duty.dedicated.get(load.compartment_number) for duty, _, load in rows)
        columns["Dedicated"] = [only(products) if products else None for products in listed]
    columns |= {
        f"Trip {weight.symbol}": [_whole(trip.weight_kg, weight) for trip in trips],
        f"Limit, {weight.symbol}": [_whole(duty.max_payload_kg, weight) for duty, *_ in rows],
        "Order numbers": [", ".join(trip.order_ids()) or None for trip in trips],
    }
    _add_sheet(book, name, columns)


def _add_stops_sheet(book: Workbook, day: PublishedDay) -> None:
    rows = [(trip, stop, n) for _, trip in day.trips() for n, stop in enumerate(trip.stops, 1)]
    trips, stops = [row[0] for row in rows], [row[1] for row in rows]
    volume, distance = day.units.volume, day.units.distance
    columns: Columns = {
        **_trip_columns(day, trips),
        "Stop": [number for *_, number in rows],
        "Station ID": [stop.station_id for stop in stops],
        "Station": [day.place(stop.station_id).name for stop in stops],
        "Arrives": [stop.arrives_at for stop in stops],
        "Unloads": [stop.unloads_at for stop in stops],
        "Leaves": [stop.leaves_at for stop in stops],
        distance.heading: [round(distance.amount(stop.leg_km), 3) for stop in stops],
        volume.heading: [_whole(stop.litres, volume) for stop in stops],
        DROPS: [
            "\n".join(f"{d.compartment_number}: {d.product}, {volume.short(d.litres)}" for d in own)
            for own in (stop.drops for stop in stops)
        ],
        "Window opens": [stop.earliest_at for stop in stops],
        "Window closes": [stop.latest_at for stop in stops],
        "Slack, min": [slack_minutes(stop) for stop in stops],
        "Order numbers": [", ".join(t.order_ids(stop.station_id)) or None for t, stop, _ in rows],
        "Address": [day.place(stop.station_id).location for stop in stops],
        "Date": [day.delivery_date] * len(rows),
        "Depot ID": [trip.depot_id for trip in trips],
    }
    places = [day.place(stop.station_id) for stop in stops]
    if any(place.phone or place.notes for place in places):
        columns |= {"Phone": [p.phone for p in places], "Notes": [p.notes for p in places]}
    _add_sheet(book, STOPS_SHEET, columns)


def _add_deliveries_sheet(book: Workbook, day: PublishedDay) -> None:
    """With its blanks filled in, it is a file of deliveries."""
    rows = [
        (trip, stop, number, product)
        for _, trip in day.trips()
        for number, stop in enumerate(trip.stops, 1)
        for product in sorted(stop.litres_by_product)
    ]
    stops, volume = [row[1] for row in rows], day.units.volume
    orders = (trip.order_ids(stop.station_id, product) for trip, stop, _, product in rows)
    columns: Columns = {
        "Date": [day.delivery_date] * len(rows),
        **_trip_columns(day, [row[0] for row in rows]),
        "Stop": [row[2] for row in rows],
        "Station ID": [stop.station_id for stop in stops],
        "Station": [day.place(stop.station_id).name for stop in stops],
        "Product": [row[3] for row in rows],
        "Order number": [own[0] if len(own) == 1 else None for own in orders],
        PLANNED_START: [stop.unloads_at for stop in stops],
        f"Planned {volume.name}": [_whole(s.litres_by_product[p], volume) for _, s, _, p in rows],
    }
    # The header says which gallon, so the figures keep their meaning if the settings change.
    delivered = f"Delivered ({day.units.note or volume.name})"
    blanks = (delivered, "Arrived at", "Unloading start", "Left at")
    _add_sheet(book, DELIVERIES_SHEET, columns, blanks=blanks)


def _add_breaks_sheet(book: Workbook, day: PublishedDay) -> None:
    trips = [trip for _, trip in day.trips() for _ in trip.breaks]
    breaks = [rest for _, trip in day.trips() for rest in trip.placed_breaks]
    columns: Columns = {
        **_trip_columns(day, trips),
        "Starts": [rest.starts_at for rest in breaks],
        "Ends": [rest.ends_at for rest in breaks],
        "Minutes": [break_minutes(rest) for rest in breaks],
        "Where": [f"{BREAK_PLACES[rest.where]} {day.place(rest.site_id).title}" for rest in breaks],
    }
    _add_sheet(book, "Breaks", columns)


def _add_purchases_sheet(book: Workbook, day: PublishedDay) -> None:
    """A depot's limit on all products has a column, so that no row repeats the others' amounts."""
    volume = day.units.volume
    lines = [line for line in day.purchase_lines if line.product]
    totals = {line.depot_id: line for line in day.purchase_lines if not line.product}
    together = [totals.get(line.depot_id) for line in lines]
    price = f"Price per {volume.symbol}"
    columns: Columns = {
        "Terminal": [day.names.depot(line.depot_id) for line in lines],
        "Product": [line.product for line in lines],
        volume.heading: [line.amount for line in lines],
        price: [line.price for line in lines],
        "Fuel cost": [line.product_cost for line in lines],
        "Premium": [line.price_premium for line in lines],
        "Allocation": [line.allocation for line in lines],
        "Used, %": [line.percent_used for line in lines],
        "Allocation, all products": [line and line.allocation for line in together],
        "All used, %": [line and line.percent_used for line in together],
    }
    _add_sheet(book, "Purchases", columns, {price: 4, "Fuel cost": 2, "Premium": 2})
    if day.plan.product_cost is not None:
        _add_costs_sheet(book, day)


def _add_costs_sheet(book: Workbook, day: PublishedDay) -> None:
    trips = [trip for _, trip in day.trips()]
    costs: Columns = {
        "Freight": [float(trip.total_cost - (trip.price_premium or 0)) for trip in trips],
        "Premium": [trip.price_premium for trip in trips],
        "Fuel cost": [trip.product_cost for trip in trips],
    }
    depots: Columns = {"Depot": [day.names.depot(trip.depot_id) for trip in trips]}
    _add_sheet(book, "Costs", _trip_columns(day, trips) | depots | costs, dict.fromkeys(costs, 2))


def _add_unserved_sheet(book: Workbook, day: PublishedDay) -> None:
    lines, volume = [*day.plan.missed, *day.skipped], day.units.volume
    columns: Columns = {
        "Station ID": [line.station_id for line in lines],
        "Station": [line.station_id and day.place(line.station_id).name for line in lines],
        "Product": [line.product for line in lines],
        volume.heading: [_whole(line.litres, volume) for line in lines],
        "Reason": [REASONS[line.reason] for line in lines],
        "Detail": [line.detail for line in lines],
        "Order number": [line.order_id for line in lines],
    }
    sheet = _add_sheet(book, "Unserved", columns)
    if day.plan.missed:
        sheet.set_tab_color("#b3261e")
        sheet.activate()


def _add_left_aboard_sheet(book: Workbook, day: PublishedDay) -> None:
    rows, volume = day.plan.left_aboard, day.units.volume
    columns: Columns = {
        **_trip_columns(day, rows),
        "Depot": [day.names.depot(row.depot_id) for row in rows],
        "Loading starts": [row.loads_at for row in rows],
        "Compartment": [row.compartment_number for row in rows],
        "Product": [row.product for row in rows],
        volume.heading: [_whole(row.litres, volume) for row in rows],
    }
    _add_sheet(book, "Left aboard", columns)


def _trip_columns(day: PublishedDay, trips: Sequence[ReportTrip | LeftAboard]) -> Columns:
    columns: Columns = {"Truck": [day.names.truck(trip.truck) for trip in trips]}
    if day.roster:
        known = [day.routes_by_id.get(trip.route_id) for trip in trips]
        columns["Shift number"] = [route.shift_number if route else None for route in known]
        columns["Driver"] = [route.driver_id if route else None for route in known]
    return columns | {"Trip": [trip.trip_number for trip in trips]}


def _whole(metric: float | None, unit: Unit) -> int | None:
    return None if metric is None else round(unit.amount(metric))


def _add_sheet(
    book: Workbook,
    name: str,
    columns: Columns,
    decimals: Mapping[str, int] | None = None,
    blanks: Sequence[str] = (),
) -> Any:
    """A column's format and width follow from its cells, unless it has its `decimals` given.

    `blanks` head further columns, for the user to fill in.
    """
    sheet = book.add_worksheet(name)
    columns = columns | dict.fromkeys(blanks, [None] * max(map(len, columns.values())))
    for column, (header, cells) in enumerate(columns.items()):
        kind = next((k for k in _FORMATS if any(isinstance(cell, k) for cell in cells)), str)
        looks = (_BLANK if header in blanks else _FORMATS[kind]) | {"valign": "top"}
        if decimals and header in decimals:
            looks["num_format"] = "#,##0." + "0" * decimals[header]
        cell_format = book.add_format(looks)
        lines = [header, *(line for cell in cells if cell for line in str(cell).splitlines())]
        sheet.set_column(column, column, min(max(map(len, lines)) + _MARGIN, _WIDEST_COLUMN))
        sheet.write_string(0, column, header, book.add_format(_HEADER))
        for row, cell in enumerate(cells, 1):
            _write_cell(sheet, row, column, cell, cell_format)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(cells), len(columns) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    return sheet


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
    elif cell is None:
        sheet.write_blank(row, column, None, cell_format)
    else:
        sheet.write_number(row, column, cell, cell_format)
