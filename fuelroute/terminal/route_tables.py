"""Trips and their loads as tables, whoever planned them."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import groupby

from rich.table import Table
from rich.text import Text

from connectors.display.plans import shift_labels
from connectors.display.units import Unit, Units, clock, figure
from connectors.report.wording import percent
from fuelroute.terminal.text import table_of, visible
from models.names import Names
from models.route import Load, Route
from models.wording import counted

MAX_STOPS = 15
COMPARTMENTS_A_LINE = 3
_PRODUCT_COLOURS = ("cyan", "magenta", "green", "blue", "yellow", "red")


def route_tables(
    routes: Sequence[Route], most: int, day: date, units: Units, names: Names
) -> tuple[Table, Table]:
    """The first `most` trips, and their loads."""
    uses_terminals = any(route.depot_id != route.end_depot_id for route in routes)
    trips = _trips(
        routes[:most], shift_labels(routes), names, day, units, names_depots=uses_terminals
    )
    return trips, _loads(routes[:most], names, units.volume)


def _name(route: Route, names: Names, shift: str | None = None) -> Text:
    name = Text.assemble((visible(names.trip(route.route_id)), "bold"))
    return name.append(f"\n{visible(shift)}") if shift else name


def _trips(
    routes: Sequence[Route],
    shifts: Mapping[str, str],
    names: Names,
    day: date,
    units: Units,
    names_depots: bool,
) -> Table:
    rows = (
        (
            _name(route, names, shifts.get(route.route_id)),
            _hours(route, day),
            *([names.depot(route.depot_id)] if names_depots else []),
            units.volume.figure(route.litres if route.loads else None),
            percent(route.litres, sum(c.capacity_litres for c in route.loads))
            if route.loads
            else "",
            units.distance.figure(route.distance_km),
            figure(route.total_cost, 2),
            _stops(route),
        )
        for route in routes
    )
    numbers = (units.volume.heading, "Full", units.distance.heading, "Cost")
    headers = ("Trip", "Hours", *(["Depot"] if names_depots else []), *numbers, "Stops")
    return table_of(headers, rows, numbers=numbers)


def _hours(route: Route, day: date) -> Text:
    hours = Text(f"{clock(route.starts_at, day)}-{clock(route.returns_at, day)}")
    for rest in route.breaks:
        hours.append(f"\nbreak {clock(rest.starts_at, day)}", "dim")
    return hours


def _stops(route: Route) -> str:
    names = [stop.station_id for stop in route.stops[:MAX_STOPS]]
    hidden = len(route.stops) - len(names)
    return " > ".join([*names, counted(hidden, "more stop")] if hidden else names)


def _loads(routes: Sequence[Route], names: Names, volume: Unit) -> Table:
    products = sorted({load.product for route in routes for load in route.loads if load.product})
    colours = {name: _PRODUCT_COLOURS[i % len(_PRODUCT_COLOURS)] for i, name in enumerate(products)}
    rows = []
    for route in routes:
        by_product = sorted(route.loads, key=lambda load: (not load.product, load.product or ""))
        trip = _name(route, names)
        for product, loads in groupby(by_product, key=lambda load: load.product):
            name = Text(visible(product), colours[product]) if product else Text("empty", "dim")
            rows.append((trip, name, _compartments(list(loads), volume)))
            trip = Text()
    return table_of(("Trip", "Product", f"Compartment: {volume.name}/capacity"), rows)


def _compartments(loads: Sequence[Load], volume: Unit) -> Text:
    """Broken into lines here, since the table would part a compartment from its litres."""
    cells = [
        f"{c.compartment_number}: {volume.figure(c.litres)}/{volume.figure(c.capacity_litres)}"
        for c in loads
    ]
    starts = range(0, len(cells), COMPARTMENTS_A_LINE)
    return Text("\n".join("  ".join(cells[i : i + COMPARTMENTS_A_LINE]) for i in starts))
