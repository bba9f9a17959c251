"""What is said of a run, and in which order. The terminal and Prefect's UI only draw it."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Literal, NamedTuple

from connectors.display import changes
from connectors.display.messages import in_units
from connectors.display.purchases import ALL_PRODUCTS, cost_split, purchase_lines
from connectors.display.units import Units, figure
from flows import wording
from flows.outcome import DayLine, DayOutcome
from models.plan import Phase, Unserved
from models.route import Route

_STYLES = {"complete": "green", "partial": "yellow", "refused": "red", "failed": "bold red"}


class Words(NamedTuple):
    """A sentence or a cell. `style` is a terminal's, and `is_whole` keeps a path on one line."""

    text: str
    style: str = ""
    is_whole: bool = False


class Messages(NamedTuple):
    label: Literal["error", "hint", "warning"]
    texts: Sequence[str]


class Grid(NamedTuple):
    """A table. `numbers` are among its headers, and a cell that is a list has several lines."""

    headers: Sequence[str]
    rows: Sequence[Sequence[Words | str | list[str]]]
    numbers: Sequence[str] = ()


class Trips(NamedTuple):
    routes: Sequence[Route]


Part = Words | Messages | Grid | Trips


def paragraphs(outcome: DayOutcome, most_rows: int) -> Iterator[list[Part]]:
    """The outcome is as `for_display` gives it. The headline comes first, and some are empty."""
    plan, day, units = outcome.plan, outcome.delivery_date, outcome.units

    def the_rest(rows: Sequence[object], view: str) -> list[Part]:
        if len(rows) <= most_rows:
            return []
        query = f''': fuelroute sql "from {view} where delivery_date = '{day}'"'''
        where = "." if outcome.is_dry_run else query
        return [Words(f"and {len(rows) - most_rows:,} more{where}", "dim", is_whole=True)]

    yield list(_opening(outcome))
    warnings = outcome.warnings
    if plan:
        left_out = plan.missed[:most_rows]
        changed = changes.in_order(outcome.changes.stops if outcome.changes else ())
        rows = [
            (stop.change, stop.station_id, *changes.cells(stop, day, units.volume, outcome.names))
            for stop in changed[:most_rows]
        ]
        yield [Trips(plan.routes), *the_rest(plan.routes, "routes")] if plan.routes else []
        yield _if_any(_purchases(outcome))
        yield _if_any(_phases(plan.phases, units))
        yield _if_any(_unserved(left_out, units)) + the_rest(plan.missed, "unserved")
        grid = Grid(("Change", "Station", "Was", "Now", "Slip"), rows, numbers=["Slip"])
        yield _if_any(grid) + the_rest(changed, "changed_stops")
        yield list(map(Words, wording.replan_sentences(outcome)))
        # The checks warn of each line that they set aside, and the plan has listed it already.
        warnings = tuple(w for w in warnings if not any(line.detail in w for line in left_out))
    if outcome.faults or warnings:
        yield [
            Messages("error", outcome.errors),
            Messages("hint", outcome.hints),
            Messages("warning", warnings),
        ]
    if outcome.is_dry_run:
        yield [
            Words("This was a dry run. Nothing was published, and no sheet has changed.", "bold")
        ]
    if outcome.page:
        yield [Words(f"{'Report' if plan else 'Details'}: {outcome.page}", is_whole=True)]


def backfill_grid(stretches: Sequence[Sequence[DayLine]], units: Units) -> Grid:
    """A row for each stretch of days that ended alike."""
    is_priced = any(day.price_premium is not None for days in stretches for day in days)
    numbers = ("Trucks", units.distance.heading, "Cost", *["Of which premium"] * is_priced)
    rows = [_stretch(days, units, is_priced) for days in stretches]
    return Grid(("Date", "Outcome", *numbers, "Note"), rows, numbers)


def _opening(outcome: DayOutcome) -> Iterator[Part]:
    is_in_doubt = outcome.status == "partial" or outcome.tank_alerts
    colour = "red" if outcome.faults else "yellow" if is_in_doubt else "green"
    yield Words(wording.headline(outcome), f"bold {colour}")
    yield Messages("warning", outcome.tank_alerts)
    if outcome.checked:
        yield from map(Words, wording.demand_and_fleet(outcome.checked, outcome.units))
    if outcome.plan:
        yield Words(wording.totals(outcome.plan, outcome.units))
        yield from map(Words, cost_split([outcome.plan]))
        yield from map(Words, wording.optional_sentences(outcome))
        yield from map(Words, wording.timing_sentences(outcome))
        yield Words(wording.proof(outcome.plan), "dim")


def _if_any(grid: Grid) -> list[Part]:
    return [grid] if grid.rows else []


def _purchases(outcome: DayOutcome) -> Grid:
    """Without the columns that the day has nothing for."""
    volume = outcome.units.volume
    lines = list(purchase_lines(outcome.purchases, volume))
    columns = {
        "Terminal": [outcome.names.depot(line.depot_id) for line in lines],
        "Product": [line.product or ALL_PRODUCTS for line in lines],
        volume.heading: [figure(line.amount) for line in lines],
        f"Price/{volume.symbol}": [figure(line.price, 4) for line in lines],
        "Premium": [figure(line.price_premium, 2) for line in lines],
        "Allocation used": [line.use for line in lines],
    }
    headers = [header for header, cells in columns.items() if any(cells)]
    return Grid(headers, list(zip(*map(columns.__getitem__, headers), strict=True)), headers[2:])


def _phases(phases: Sequence[Phase], units: Units) -> Grid:
    km = units.distance
    rows = [
        (p.phase, p.status, figure(p.total_cost, 2), km.figure(p.distance_km), figure(p.seconds, 1))
        for p in phases
    ]
    headers = ("Phase", "Status", "Cost", km.heading, "Seconds")
    return Grid(headers, rows, numbers=headers[2:])


def _unserved(lines: Sequence[Unserved], units: Units) -> Grid:
    """A station's lines that are left out for one reason share a row."""
    volume, rows = units.volume, []
    causes = groupby(lines, attrgetter("station_id", "reason", "detail"))
    for (station_id, reason, detail), alike in causes:
        amounts = [f"{line.product or ''} {volume.figure(line.litres)}".strip() for line in alike]
        rows.append((Words(station_id or "", "bold yellow"), amounts, reason, detail))
    return Grid(("Left out", volume.heading, "Reason", "Detail"), rows)


def _stretch(days: Sequence[DayLine], units: Units, is_priced: bool) -> tuple[Words | str, ...]:
    first, last = days[0], days[-1]
    dates = f"{first.delivery_date}" + (f" to {last.delivery_date}" if len(days) > 1 else "")
    status, note = Words(first.status, _STYLES.get(first.status, "dim")), first.note
    if len({day.note for day in days}) > 1:
        note = f"Warnings on {sum(bool(day.note) for day in days):,} of these {len(days):,} days."
    if first.total_cost is None:
        return dates, status, *[""] * (3 + is_priced), in_units(note, units)
    return (
        dates,
        status,
        figure(sum(day.vehicles_used or 0 for day in days)),
        units.distance.figure(sum(day.distance_km or 0 for day in days)),
        figure(sum(day.total_cost or 0 for day in days), 2),
        *[figure(sum(day.price_premium or 0 for day in days), 2)] * is_priced,
        in_units(note, units),
    )
