"""What a day must be told of its sources: copies, unreadable files, and what is left unused.

A file that may hold a day's orders and cannot be read stops that day. For other days it is a
warning, on every run until the file is mended or moved.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import pyarrow as pa

from connectors.warehouse.file_dates import Habit, possible_days
from connectors.warehouse.sources import Source
from data_contracts.inputs import FILTERED_BY
from data_contracts.records import Notice
from data_contracts.rows.sources import grouped, source_of
from models.wording import counted, some_of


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


def unused_columns_warning(columns_by_file: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """One line for all the files of a table, with the names ready to paste into the setting."""
    files = [file for file, columns in columns_by_file.items() if columns]
    names = dict.fromkeys(name for file in files for name in columns_by_file[file])
    if names:
        yield (
            f"{some_of(files)}: {counted(len(names), 'column')} not used: "
            f"{', '.join(json.dumps(name, ensure_ascii=False) for name in names)}. Map each under "
            "[columns] in fuelroute.toml, or list it in ignore_columns."
        )


def filtered_rows_warning(table_name: str, filtered: pa.Table) -> Iterator[str]:
    rows = filtered.select(["source_file", "source_row", FILTERED_BY.name]).to_pylist()
    # An order with a column for each product makes several lines of one row.
    count = len({(row["source_file"], row["source_row"]) for row in rows})
    if count:
        causes = some_of(list(grouped(rows, FILTERED_BY.name)))
        yield (
            f"[filters.{table_name}] leaves out {counted(count, 'row')}, where {causes}: "
            f"{source_of(rows)}."
        )


def overwritten_rows_warning(tables: Mapping[str, pa.Table], day: date) -> Iterator[str]:
    for name, rows in tables.items():
        if len(rows):
            yield (
                f"Some {name} in inputs/ begin only after {day}, so those that were loaded earlier "
                f"are used: {source_of(rows.to_pylist())}, before it was archived or changed. To "
                f"use others, add rows that begin by {day}."
            )
