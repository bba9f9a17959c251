"""A day's outcome in the terminal. Long lists are cut short; the tables and report have it all."""

from collections.abc import Sequence
from itertools import groupby

from rich.console import Console
from rich.table import Table
from rich.text import Text

from flows.outcome import Outcome
from flows.wording import counted, figure, headline, proof, totals
from fuelroute.terminal.text import (
    print_line,
    print_messages,
    stderr,
    stdout,
    table_of,
    visible,
)
from models.plan import Phase, Plan, Route, Unserved

MAX_TRIPS = 25
MAX_STOPS = 15
MAX_UNSERVED = 25
_PRODUCT_COLOURS = ("cyan", "magenta", "green", "blue", "yellow", "red")


def print_outcome(outcome: Outcome) -> None:
    """A plan goes to standard output and a refusal to standard error."""
    console = stderr() if outcome.faults else stdout()
    style = "bold red" if outcome.faults else "bold green"
    console.line()
    print_line(console, headline(outcome), "bold yellow" if outcome.status == "partial" else style)
    if outcome.plan:
        _print_plan(console, outcome.plan)
    if outcome.faults or outcome.warnings:
        console.line()
    print_messages(console, outcome.faults, "error")
    print_messages(console, outcome.warnings, "warning")
    if outcome.page:
        console.line()
        print_line(console, f"{'Report' if outcome.plan else 'Details'}: {outcome.page}")


def _print_plan(console: Console, plan: Plan) -> None:
    print_line(console, totals(plan))
    print_line(console, proof(plan), "dim")
    shown = plan.routes[:MAX_TRIPS]
    hidden_trips = len(plan.routes) - len(shown)
    _print_section(console, _trips(shown), hidden_trips, "routes")
    _print_section(console, _loads(shown), hidden_trips, "loads")
    _print_section(console, _phases(plan.phases), 0, "phases")
    hidden_lines = len(plan.unserved) - MAX_UNSERVED
    _print_section(console, _unserved(plan.unserved[:MAX_UNSERVED]), hidden_lines, "unserved")


def _print_section(console: Console, table: Table, hidden: int, published_as: str) -> None:
    if table.row_count:
        console.line()
        console.print(table)
    if hidden > 0:
        print_line(console, f'and {hidden:,} more: fuelroute sql "from {published_as}"', "dim")


def _truck(route: Route) -> Text:
    number = f" #{route.vehicle_number}" if route.vehicle_number > 1 else ""
    trip = f", trip {route.trip_number}" if route.trip_number > 1 else ""
    return Text(visible(route.vehicle_id) + number + trip, "bold")


def _trips(routes: Sequence[Route]) -> Table:
    rows = (
        (
            _truck(route),
            _hours(route),
            figure(route.litres),
            f"{route.litres / sum(load.capacity_litres for load in route.loads):.0%}",
            figure(route.distance_km, 1),
            figure(route.total_cost, 2),
            _stops(route),
        )
        for route in routes
    )
    headers = ("Truck", "Hours", "Litres", "Full", "Km", "Cost", "Stops")
    return table_of(headers, rows, numbers=headers[2:6])


def _hours(route: Route) -> str:
    days = (route.returns_at.date() - route.loads_at.date()).days
    return f"{route.loads_at:%H:%M}-{route.returns_at:%H:%M}{f'+{days}' if days else ''}"


def _stops(route: Route) -> str:
    names = [stop.station_id for stop in route.stops[:MAX_STOPS]]
    hidden = len(route.stops) - len(names)
    return " > ".join([*names, counted(hidden, "more stop")] if hidden else names)


def _loads(routes: Sequence[Route]) -> Table:
    products = sorted({load.product for route in routes for load in route.loads if load.product})
    colours = {name: _PRODUCT_COLOURS[i % len(_PRODUCT_COLOURS)] for i, name in enumerate(products)}
    rows = []
    for route in routes:
        by_product = sorted(route.loads, key=lambda load: (not load.product, load.product or ""))
        truck = _truck(route)
        for product, loads in groupby(by_product, key=lambda load: load.product):
            name = Text(visible(product), colours[product]) if product else Text("empty", "dim")
            cells = (f"{c.compartment_number}: {c.litres:,}/{c.capacity_litres:,}" for c in loads)
            rows.append((truck, name, "  ".join(cells)))
            truck = Text()
    return table_of(("Truck", "Product", "Compartment: litres/capacity"), rows)


def _phases(phases: Sequence[Phase]) -> Table:
    rows = (
        (p.phase, p.status, figure(p.total_cost, 2), figure(p.distance_km, 1), figure(p.seconds, 1))
        for p in phases
    )
    headers = ("Phase", "Status", "Cost", "Km", "Seconds")
    return table_of(headers, rows, numbers=headers[2:])


def _unserved(lines: Sequence[Unserved]) -> Table:
    rows = (
        (
            Text(visible(line.station_id or ""), "bold yellow"),
            line.product or "",
            figure(line.litres),
            line.reason,
            line.detail,
        )
        for line in lines
    )
    headers = ("Left out", "Product", "Litres", "Reason", "Detail")
    return table_of(headers, rows, numbers=["Litres"])
