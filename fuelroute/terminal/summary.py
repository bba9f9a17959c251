"""A run's summary in the terminal. The tables and the report have every row."""

from collections.abc import Sequence
from itertools import groupby

from rich.console import Console
from rich.table import Table
from rich.text import Text

from connectors.display.units import METRIC, Units
from flows.outcome import DayLine, DayOutcome
from flows.reconciling.outcome import Reconciliation
from flows.summary import Grid, Messages, Trips, Words, backfill_grid, paragraphs
from flows.wording import for_display, tally
from fuelroute.terminal import text
from fuelroute.terminal.route_tables import route_tables
from fuelroute.terminal.text import print_line, visible, with_flags

MAX_ROWS = 25
# In a longer backfill, a stretch of days that ended alike shares a row.
MAX_DAYS_ONE_BY_ONE = 40


def print_outcome(outcome: DayOutcome) -> None:
    """A plan goes to standard output and a refusal to standard error."""
    day, units, names = outcome.delivery_date, outcome.units, outcome.names
    console = text.stderr() if outcome.faults else text.stdout()
    for paragraph in filter(None, paragraphs(for_display(outcome), MAX_ROWS)):
        console.line()
        for part in paragraph:
            if isinstance(part, Trips):
                trips, loads = route_tables(part.routes, MAX_ROWS, day, units, names)
                console.print(trips)
                text.print_table(console, loads)
            else:
                _print_part(console, part)


def print_outcomes(lines: Sequence[DayLine], units: Units = METRIC) -> None:
    if not lines:
        return
    lines = sorted(lines, key=lambda line: line.delivery_date)
    stretches = [[line] for line in lines]
    if len(lines) > MAX_DAYS_ONE_BY_ONE:
        endings = groupby(lines, lambda day: (day.status, day.status != "complete" and day.note))
        stretches = [list(alike) for _, alike in endings]
    console = text.stdout()
    console.print(_table(backfill_grid(stretches, units)))
    console.line()
    print_line(console, tally(lines), "bold")


def print_reconciliation(reconciliation: Reconciliation, units: Units) -> None:
    console = text.stdout()
    for part in reconciliation.parts(units, MAX_ROWS):
        _print_part(console, part)


def print_next_steps(lines: Sequence[DayLine], scenario: str | None) -> None:
    out, statuses = text.stdout(), {line.status for line in lines}
    if kept := [word for word in ("published", "withdrawn") if any(word in s for s in statuses)]:
        print_line(out, f"Add --replan to plan the {' and '.join(kept)} days again.", "dim")
    if scenario and statuses & {"complete", "partial", "already published"}:
        print_line(out, 'Beside the real plans: fuelroute sql "from scenario_comparison"', "dim")


def _print_part(console: Console, part: Words | Messages | Grid) -> None:
    match part:
        case Words(words, style, is_whole):
            (print_line if is_whole else text.print_sentence)(console, words, style)
        case Messages(label, messages):
            text.print_messages(console, messages, label)
        case Grid():
            console.print(_table(part))


def _table(grid: Grid) -> Table:
    return text.table_of(grid.headers, [[*map(_cell, r)] for r in grid.rows], numbers=grid.numbers)


def _cell(cell: Words | str | list[str]) -> Text:
    if isinstance(cell, Words):
        return Text(visible(cell.text), cell.style)
    return Text("\n".join(map(visible, [with_flags(cell)] if isinstance(cell, str) else cell)))
