"""What a reconciliation is asked, and what is said of it in the terminal and in Prefect's UI."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, get_args

from connectors.display.actuals import confirmed_planned_litres, visits_of
from connectors.display.messages import all_in_units, messages_for_display
from connectors.display.units import Units, figure
from flows.summary import Grid, Messages, Words
from models.actuals import Outcome, StopActual
from models.errors import FuelrouteError, InputRefused
from models.names import Names
from models.wording import counted

_OUTCOMES: tuple[Outcome, ...] = get_args(Outcome)


class Dates(NamedTuple):
    first: date
    last: date

    @classmethod
    def asked(
        cls, delivery_date: date | None, first_date: date | None, last_date: date | None
    ) -> "Dates | None":
        """None stands for every day that needs it."""
        if delivery_date and (first_date or last_date):
            raise InputRefused("Give `delivery_date`, or `first_date` and `last_date`, not both.")
        if bool(first_date) != bool(last_date):
            raise InputRefused("Give both `first_date` and `last_date`, or neither.")
        first, last = delivery_date or first_date, delivery_date or last_date
        if first and last and first > last:
            raise InputRefused(f"`first_date` {first} is after `last_date` {last}.")
        return cls(first, last) if first and last else None


@dataclass(frozen=True)
class Tally:
    """Of rows of `stop_actuals`. `timed` and `late` count visits, as the views do."""

    outcomes: Counter[Outcome]
    planned_litres: int
    delivered_litres: int
    timed: int
    late: int

    @classmethod
    def of(cls, stops: Sequence[StopActual]) -> "Tally":
        """An unconfirmed stop's litres are on neither side."""
        on_time = Counter(visit.is_on_time for visit in visits_of(stops))
        return cls(
            Counter(stop.outcome for stop in stops),
            confirmed_planned_litres(stops),
            sum(stop.delivered_litres or 0 for stop in stops),
            on_time[True] + on_time[False],
            on_time[False],
        )


@dataclass(frozen=True)
class ReconciledDay:
    """`news` are the `findings` that no earlier version had. `warnings` are about files."""

    delivery_date: date
    is_published: bool
    tally: Tally
    findings: tuple[str, ...]
    news: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Reconciliation:
    """`days` are those that were looked at, changed or not. `warnings` are of no one day."""

    days: tuple[ReconciledDay, ...] = ()
    warnings: tuple[str, ...] = ()
    mirror_faults: tuple[str, ...] = ()
    names: Names = field(default_factory=Names)

    @property
    def news(self) -> tuple[str, ...]:
        return tuple(text for day in self.days for text in (*day.warnings, *day.news))

    @property
    def headline(self) -> str:
        if not self.days:
            return (
                "There is nothing to reconcile. Check the dates, and that the records are in "
                "inputs/deliveries/ and inputs/loadings/."
            )
        published = sum(day.is_published for day in self.days)
        looked_at, unchanged = counted(len(self.days), "day"), len(self.days) - published
        return f"Reconciled {looked_at}: {published:,} published, {unchanged:,} unchanged."

    def parts(self, units: Units, most_rows: int) -> Iterator[Words | Grid | Messages]:
        """The headline comes first. Of many days or findings, the latest are listed."""
        yield Words(self.headline, "bold")
        if self.days:
            yield Words(_totals([day.tally for day in self.days], units))
            yield _grid(self.days[-most_rows:], units)
            yield Words('Every stop: fuelroute sql "from stop_actuals"', "dim", is_whole=True)
        of_files = (text for day in self.days for text in day.warnings)
        yield Messages("warning", all_in_units([*self.warnings, *of_files], units))
        findings = [text for day in self.days for text in day.findings]
        yield Messages("warning", messages_for_display(findings[-most_rows:], units, self.names))
        if (earlier := len(findings) - most_rows) > 0:
            query = 'fuelroute sql "from discrepancies"'
            yield Words(f"and {earlier:,} earlier: {query}", "dim", is_whole=True)


class Unmirrored(FuelrouteError):
    """Fails the flow run, and still hands its caller what was published."""

    reconciliation: Reconciliation


def _totals(tallies: Sequence[Tally], units: Units) -> str:
    delivered = units.volume.long(sum(tally.delivered_litres for tally in tallies))
    planned = units.volume.figure(sum(tally.planned_litres for tally in tallies))
    timed, late = sum(tally.timed for tally in tallies), sum(tally.late for tally in tallies)
    amounts = f"Delivered {delivered}, against {planned} planned for the confirmed stops."
    on_time = f"On time: {timed - late:,} of {counted(timed, 'stop')} with a known time."
    return f"{amounts} {on_time}" if timed else amounts


def _grid(days: Sequence[ReconciledDay], units: Units) -> Grid:
    """An outcome that no day has gets no column."""
    seen = [name for name in _OUTCOMES if any(day.tally.outcomes[name] for day in days)]
    rows = [
        [
            str(day.delivery_date),
            *(figure(day.tally.outcomes[name]) for name in seen),
            figure(day.tally.late) if day.tally.timed else "",
            units.volume.figure(day.tally.delivered_litres),
        ]
        for day in days
    ]
    headers = ["Date", *map(str.capitalize, seen), "Late", units.volume.heading]
    return Grid(headers, rows, numbers=headers[1:])
