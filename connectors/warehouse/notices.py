"""What each day of a load must be told about the files of orders: copies and unreadable ones.

A file that may hold a day's orders and cannot be read stops that day. For other days it is a
warning, on every run until the file is mended or moved.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from connectors.warehouse.file_dates import Habit, possible_days
from connectors.warehouse.sources import Source
from data_contracts.records import Notice


@dataclass(frozen=True)
class PresentOrders:
    """A row of sql/staging/present_orders.sql. `earlier_dates` covers any version of the file."""

    source_id: str
    source_file: str
    copy_of: str | None
    dates: Sequence[date]
    earlier_dates: Sequence[date]
    undated_rows: int
    first_undated_row: int | None
    first_undated_fault: str | None


def notices_by_day(
    present: Sequence[PresentOrders], sources: Sequence[Source], days: Sequence[date]
) -> Iterator[tuple[date, Notice]]:
    habit = Habit.of({found.source_file: found.dates for found in present})
    by_id = {source.source_id: source for source in sources}
    for found in present:
        source = by_id[found.source_id]
        path = source.path
        if found.copy_of:
            message = (
                f"{found.source_file} has the same orders as {found.copy_of}; they count once."
            )
            yield from ((day, Notice("warning", message)) for day in found.dates if day in days)
        elif source.refusals or (found.undated_rows and not found.dates):
            possible = possible_days(path, found.source_file, days, habit) if path else set(days)
            possible.update(found.earlier_dates)
            causes = source.refusals or [_undated(found)]
            for day in days:
                yield day, _unreadable(found.source_file, causes, day, day in possible)
        elif found.undated_rows:
            # The file's own days get these rows among their orders, where the check reports them.
            yield from ((day, _undated_elsewhere(found, day)) for day in set(days) - {*found.dates})


def _unreadable(name: str, causes: Sequence[str], day: date, may_hold_day: bool) -> Notice:
    cause = " ".join(causes)
    if may_hold_day:
        return Notice(
            "blocking",
            f"{cause} The day cannot be planned without {name}, which may hold orders for {day}. "
            "Mend it, or move it out of inputs/ if it holds none.",
        )
    return Notice(
        "warning",
        f"{cause} {name} was skipped, since by its name or age it holds no orders for {day}. "
        "Mend it, or move it out of inputs/.",
    )


def _undated_elsewhere(found: PresentOrders, day: date) -> Notice:
    return Notice(
        "warning",
        f"{_undated(found)} Nothing in that file is counted for {day}, since its other rows are "
        "for other days.",
    )


def _undated(found: PresentOrders) -> str:
    fault = found.first_undated_fault or "delivery_date is blank. Fill it in."
    others = found.undated_rows - 1
    more = f" {others:,} more of its rows have no readable date." if others else ""
    return f"{found.source_file}, row {found.first_undated_row}: {fault}{more}"
