"""A run's summary on its page in Prefect's UI, as Markdown."""

import re
from collections.abc import Iterable, Sequence

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact

from connectors.display.plans import shift_labels
from connectors.display.units import Units, figure
from flows.outcome import DayLine, DayOutcome
from flows.reconciling.outcome import Reconciliation
from flows.summary import Grid, Messages, Trips, Words, backfill_grid, paragraphs
from flows.wording import for_display, tally
from models.names import Names

MAX_ROWS = 400


def attach_outcome(outcome: DayOutcome) -> None:
    said = paragraphs(for_display(outcome), MAX_ROWS)
    parts = [
        _trips(part, outcome.units, outcome.names) if isinstance(part, Trips) else part
        for paragraph in said
        for part in paragraph
    ]
    _attach(f"plan-{outcome.delivery_date}", [*parts, Messages("error", outcome.mirror_faults)])


def attach_backfill(lines: Sequence[DayLine], units: Units) -> None:
    """Days that need attention come first, since a long table is cut short."""
    fine = ("complete", "already published", "no orders", "withdrawn")
    days = sorted(lines, key=lambda line: (line.status in fine, line.delivery_date))
    _attach("backfill", [Words(tally(lines)), backfill_grid([[day] for day in days], units)])


def attach_reconciliation(reconciliation: Reconciliation, units: Units) -> None:
    faults = Messages("error", reconciliation.mirror_faults)
    _attach("reconcile", [*reconciliation.parts(units, MAX_ROWS), faults])


def _trips(trips: Trips, units: Units, names: Names) -> Grid:
    volume, distance, shifts = units.volume, units.distance, shift_labels(trips.routes)
    rows = [
        [
            " ".join(filter(None, (names.truck(route.truck), shifts.get(route.route_id)))),
            str(route.trip_number),
            names.depot(route.depot_id),
            volume.figure(route.litres),
            distance.figure(route.distance_km),
            figure(route.total_cost, 2),
            ", ".join(stop.station_id for stop in route.stops),
        ]
        for route in trips.routes[:MAX_ROWS]
    ]
    return Grid(["Truck", "Trip", "Depot", volume.heading, distance.heading, "Cost", "Stops"], rows)


def _attach(key: str, parts: Iterable[Words | Messages | Grid]) -> None:
    """The first part is the heading."""
    try:
        create_markdown_artifact("### " + "\n\n".join(filter(None, map(_markdown, parts))), key=key)
    except Exception as error:
        # What was published stands, and the run must not seem to have failed.
        get_run_logger().warning("The run's summary was not saved: %s", error)


def _markdown(part: Words | Messages | Grid) -> str:
    if isinstance(part, Words):
        return _text(part)
    if isinstance(part, Messages):
        part = Grid([part.label.capitalize()], [[text] for text in part.texts])
    headers, rows, _ = part
    cells = [headers, ["---"] * len(headers), *(map(_text, row) for row in rows[:MAX_ROWS])]
    more = f"\n\nand {len(rows) - MAX_ROWS:,} more." if len(rows) > MAX_ROWS else ""
    return "\n".join(f"| {' | '.join(row)} |" for row in cells) + more if rows else ""


def _text(cell: Words | str | list[str]) -> str:
    """Users' text, on one line and never read as Markdown or HTML."""
    if not isinstance(cell, str):
        cell = cell.text if isinstance(cell, Words) else ", ".join(cell)
    return re.sub(r"([\\`*_\[\]<>|&~#!])", r"\\\1", " ".join(cell.split()))
