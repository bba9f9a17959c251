"""Trips and their loads as tables, whoever planned them."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import groupby

from rich.table import Table
from rich.text import Text

from connectors.display.times import clock
from connectors.display.units import Unit, Units
from connectors.report.wording import percent
from flows.wording import figure, uses_terminals
from fuelroute.terminal.text import table_of, visible
from models.route import Load, Route
from models.wording import counted, truck_names

MAX_STOPS = 15
COMPARTMENTS_A_LINE = 3
_PRODUCT_COLOURS = ("cyan", "magenta", "green", "blue", "yellow", "red")


def route_tables(
    routes: Sequence[Route], most: int, day: date, units: Units
) -> tuple[Table, Table]:
    """The first `most` trips, and their loads."""
    shown, names = routes[:most], _trip_names(routes)
    trips = _trips(shown, names, day, units, uses_terminals(routes))
    return trips, _loads(shown, names, units.volume)


def _trip_names(routes: Sequence[Route]) -> dict[Route, Text]:
    trucks = truck_names({route.truck for route in routes})
    names = {}
    for route in routes:
        trip = f", trip {route.trip_number}" if route.trip_number > 1 else ""
        names[route] = Text(visible(trucks[route.truck]) + trip, "bold")
    return names


def _trips(
    routes: Sequence[Route],
    names: Mapping[Route, Text],
    day: date,
    units: Units,
    names_depots: bool,
) -> Table:
    rows = (
        (
            names[route],
            _hours(route, day),
            *([route.depot_id] if names_depots else []),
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
    headers = ("Truck", "Hours", *(["Depot"] if names_depots else []), *numbers, "Stops")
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


def _loads(routes: Sequence[Route], names: Mapping[Route, Text], volume: Unit) -> Table:
    products = sorted({load.product for route in routes for load in route.loads if load.product})
    colours = {name: _PRODUCT_COLOURS[i % len(_PRODUCT_COLOURS)] for i, name in enumerate(products)}
    rows = []
    for route in routes:
        by_product = sorted(route.loads, key=lambda load: (not load.product, load.product or ""))
        truck = names[route]
        for product, loads in groupby(by_product, key=lambda load: load.product):
            name = Text(visible(product), colours[product]) if product else Text("empty", "dim")
            rows.append((truck, name, _compartments(list(loads), volume)))
            truck = Text()
    return table_of(("Truck", "Product", f"Compartment: {volume.name}/capacity"), rows)


def _compartments(loads: Sequence[Load], volume: Unit) -> Text:
    """Broken into lines here, since the table would part a compartment from its litres."""
    cells = [
        f"{c.compartment_number}: {volume.figure(c.litres)}/{volume.figure(c.capacity_litres)}"
        for c in loads
    ]
    starts = range(0, len(cells), COMPARTMENTS_A_LINE)
    return Text("\n".join("  ".join(cells[i : i + COMPARTMENTS_A_LINE]) for i in starts))
