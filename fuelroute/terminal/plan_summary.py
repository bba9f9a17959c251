"""A day's outcome in the terminal. Long lists are cut short; the tables and report have it all."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from operator import attrgetter

from rich.console import Console
from rich.table import Table
from rich.text import Text

from connectors.display import changes
from connectors.display.units import METRIC, Unit, Units
from flows.outcome import DayOutcome
from flows.wording import (
    demand_and_fleet,
    figure,
    for_display,
    headline,
    optional_sentences,
    proof,
    replan_sentences,
    totals,
)
from fuelroute.terminal.route_tables import route_tables
from fuelroute.terminal.text import (
    print_line,
    print_messages,
    print_sentence,
    print_table,
    stderr,
    stdout,
    table_of,
    visible,
)
from models.names import Names
from models.plan import Phase, Plan, Unserved

MAX_TRIPS = 25
MAX_CHANGES = 25
MAX_UNSERVED = 25
_HEADLINE_STYLES = {"partial": "bold yellow", "refused": "bold red"}


def print_outcome(outcome: DayOutcome, units: Units = METRIC) -> None:
    """A plan goes to standard output and a refusal to standard error."""
    outcome = for_display(outcome, units)
    console = stderr() if outcome.faults else stdout()
    console.line()
    style = "bold yellow" if outcome.tank_alerts else "bold green"
    print_sentence(console, headline(outcome, units), _HEADLINE_STYLES.get(outcome.status, style))
    print_messages(console, outcome.tank_alerts, "warning")
    if outcome.checked:
        for sentence in demand_and_fleet(outcome.checked, units):
            print_sentence(console, sentence)
    if outcome.plan:
        for sentence in (totals(outcome.plan, units), *optional_sentences(outcome)):
            print_sentence(console, sentence)
        _print_plan(console, outcome.plan, outcome.delivery_date, units, outcome.names)
        _print_changes(console, outcome, units)
    warnings = _warnings_not_yet_shown(outcome)
    if outcome.faults or warnings:
        console.line()
    print_messages(console, outcome.faults, "error")
    print_messages(console, warnings, "warning")
    if outcome.page:
        console.line()
        print_line(console, f"{'Report' if outcome.plan else 'Details'}: {outcome.page}")


def _warnings_not_yet_shown(outcome: DayOutcome) -> list[str]:
    """The checks warn of each line that they set aside, and the plan lists it as left out."""
    shown = {line.detail for line in outcome.plan.missed[:MAX_UNSERVED]} if outcome.plan else ()
    return [text for text in outcome.warnings if not any(detail in text for detail in shown)]


def _print_plan(console: Console, plan: Plan, day: date, units: Units, names: Names) -> None:
    print_sentence(console, proof(plan), "dim")
    trips, loads = route_tables(plan.routes, MAX_TRIPS, day, units, names)
    left_out = _unserved(plan.missed[:MAX_UNSERVED], units.volume)
    _print_section(console, trips, len(plan.routes) - MAX_TRIPS, "routes", day)
    _print_section(console, loads, len(plan.routes) - MAX_TRIPS, "loads", day)
    _print_section(console, _phases(plan.phases, units.distance), 0, "phases", day)
    _print_section(console, left_out, len(plan.missed) - MAX_UNSERVED, "unserved", day)


def _print_changes(console: Console, outcome: DayOutcome, units: Units) -> None:
    day, stops = outcome.delivery_date, outcome.changes.stops if outcome.changes else ()
    rows = (
        (stop.change, stop.station_id, *changes.cells(stop, day, units.volume, outcome.names))
        for stop in changes.in_order(stops)[:MAX_CHANGES]
    )
    table = table_of(("Change", "Station", "Was", "Now", "Slip"), rows, numbers=("Slip",))
    _print_section(console, table, len(stops) - MAX_CHANGES, "changed_stops", day)
    if sentences := list(replan_sentences(outcome, units)):
        console.line()
    for sentence in sentences:
        print_sentence(console, sentence)


def _print_section(console: Console, table: Table, hidden: int, view: str, day: date) -> None:
    print_table(console, table)
    if hidden > 0:
        query = f"from {view} where delivery_date = '{day}'"
        print_line(console, f'and {hidden:,} more: fuelroute sql "{query}"', "dim")


def _phases(phases: Sequence[Phase], distance: Unit) -> Table:
    rows = (
        (
            p.phase,
            p.status,
            figure(p.total_cost, 2),
            distance.figure(p.distance_km),
            figure(p.seconds, 1),
        )
        for p in phases
    )
    headers = ("Phase", "Status", "Cost", distance.heading, "Seconds")
    return table_of(headers, rows, numbers=headers[2:])


def _unserved(lines: Sequence[Unserved], volume: Unit) -> Table:
    """A station's lines that are left out for one reason share a row."""
    rows = []
    causes = groupby(lines, attrgetter("station_id", "reason", "detail"))
    for (station_id, reason, detail), alike in causes:
        amounts = (f"{line.product or ''} {volume.figure(line.litres)}" for line in alike)
        order = (visible(amount.strip()) for amount in amounts)
        station = Text(visible(station_id or ""), "bold yellow")
        rows.append((station, Text("\n".join(order)), reason, detail))
    return table_of(("Left out", volume.heading, "Reason", "Detail"), rows)
