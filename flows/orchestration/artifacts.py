"""A run's summary on its page in Prefect's UI."""

import re
from collections.abc import Iterable, Sequence

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact

from connectors.display.messages import in_units
from connectors.display.units import METRIC, Units
from flows.outcome import DayLine, DayOutcome
from flows.wording import (
    figure,
    for_display,
    headline,
    optional_sentences,
    proof,
    replan_sentences,
    tally,
    totals,
    uses_terminals,
)
from models.names import Names
from models.plan import Plan

MAX_ROWS = 400


def attach_outcome(outcome: DayOutcome, units: Units = METRIC) -> None:
    outcome = for_display(outcome, units)
    parts = [f"### {_text(headline(outcome, units))}"]
    if outcome.plan:
        parts.append(_table(["Tank to look at"], [[alert] for alert in outcome.tank_alerts]))
        parts += map(_text, (*optional_sentences(outcome), *replan_sentences(outcome, units)))
        parts += _plan_parts(outcome.plan, units, outcome.names)
    parts.append(_table(["Fault"], [[fault] for fault in outcome.faults + outcome.mirror_faults]))
    parts.append(_table(["Warning"], [[warning] for warning in outcome.warnings]))
    if outcome.page:
        parts.append(_text(f"Page: {outcome.page}"))
    _attach(f"plan-{outcome.delivery_date}", parts)


def attach_backfill(lines: Sequence[DayLine], units: Units = METRIC) -> None:
    """Days that need attention come first, since a long table is cut short."""
    fine = ("complete", "already published", "no orders", "withdrawn")
    rows = [
        [
            d.delivery_date,
            d.status,
            units.distance.figure(d.distance_km),
            figure(d.total_cost, 2),
            in_units(d.note, units),
        ]
        for d in sorted(lines, key=lambda line: (line.status in fine, line.delivery_date))
    ]
    table = _table(["Date", "Outcome", units.distance.heading, "Cost", "Note"], rows)
    _attach("backfill", [f"### {_text(tally(lines))}", table])


def _plan_parts(plan: Plan, units: Units, names: Names) -> list[str]:
    volume, distance = units.volume, units.distance
    unserved = [
        [
            line.station_id or "",
            line.product or "",
            volume.figure(line.litres),
            line.reason,
            line.detail,
        ]
        for line in plan.missed
    ]
    depot = ["Depot"] if uses_terminals(plan.routes) else []
    trips = [
        [
            names.truck(route.truck),
            route.trip_number,
            *([names.depot(route.depot_id)] if depot else []),
            volume.figure(route.litres),
            distance.figure(route.distance_km),
            figure(route.total_cost, 2),
            ", ".join(stop.station_id for stop in route.stops),
        ]
        for route in plan.routes
    ]
    phases = [
        [p.phase, p.status, figure(p.total_cost, 2), figure(p.seconds, 1)] for p in plan.phases
    ]
    return [
        _text(f"{totals(plan, units)} {proof(plan)}"),
        _table(["Left out", "Product", volume.heading, "Reason", "Detail"], unserved),
        _table(["Truck", "Trip", *depot, volume.heading, distance.heading, "Cost", "Stops"], trips),
        _table(["Phase", "Status", "Cost", "Seconds"], phases),
    ]


def _attach(key: str, parts: Iterable[str]) -> None:
    try:
        create_markdown_artifact("\n\n".join(filter(None, parts)), key=key)
    except Exception as error:
        # What was published stands, and the run must not seem to have failed.
        get_run_logger().warning("The run's summary was not saved: %s", error)


def _table(headers: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    if not rows:
        return ""
    cells = [headers, ["---"] * len(headers), *(map(_text, row) for row in rows[:MAX_ROWS])]
    more = f"\n\nand {len(rows) - MAX_ROWS:,} more." if len(rows) > MAX_ROWS else ""
    return "\n".join(f"| {' | '.join(row)} |" for row in cells) + more


def _text(value: object) -> str:
    """Users' text, on one line and never read as Markdown or HTML."""
    return re.sub(r"([\\`*_\[\]<>|&~#!])", r"\\\1", " ".join(str(value).split()))
