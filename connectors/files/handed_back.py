"""dispatch.xlsx as an input: its Stops sheet is locks, and its Deliveries sheet is deliveries."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta

import numpy as np
import pyarrow as pa

from connectors.files.grid import Fit, Grid, blanks, is_filled
from connectors.files.layout.header_row import fit_of
from connectors.files.layout.headers import match_headers
from connectors.files.settings import FileSettings
from connectors.files.spelling import key_of
from connectors.files.values.cells import Cells
from connectors.files.values.timestamps import read_timestamps
from data_contracts.columns import NO_DATE, InputTable
from data_contracts.inputs import DELIVERIES, LOCKS

STOPS_SHEET = "Stops"
DROPS = "Compartments to open"
# These columns of it show what was planned, and are worked out again.
STOPS_NOT_READ = frozenset(
    {
        *("Driver", "Station", "Arrives", "Unloads", "Leaves", "Km", "Miles", DROPS),
        *("Window opens", "Window closes", "Slack, min", "Order numbers", "Address"),
        *("Phone", "Notes"),
    }
)

DELIVERIES_SHEET = "Deliveries"
PLANNED_START = "Planned to unload at"
_BLANKS = ("litres", "arrived_at", "unloaded_at", "left_at")
_DELIVERIES_NOT_READ = frozenset(
    {
        *("Shift number", "Driver", "Trip", "Stop", "Station"),
        *(PLANNED_START, "Planned litres", "Planned gallons"),
    }
)
# A stop is more often hours late than hours early.
_MOST_AHEAD_OF_PLAN = timedelta(hours=8)


def fit_of_sheet(rows: Sequence[Sequence[str]], table: InputTable, settings: FileSettings) -> Fit:
    """The two sheets have enough in common for each to pass for the other."""
    fit = fit_of(rows, table, settings)
    other_sheets_header = {DELIVERIES: DROPS, LOCKS: PLANNED_START}.get(table)
    return fit._replace(holds_table=False) if rows and other_sheets_header in rows[0] else fit


@dataclass(frozen=True)
class FilledIn:
    """What was written on the Deliveries sheet. `planned_at` is by the row's number."""

    grid: Grid
    settings: FileSettings
    planned_at: dict[int, datetime | None]

    def with_dated_times(self, rows: pa.Table) -> pa.Table:
        """The plan dates a clock time, even on a truck that works round the clock."""
        records = rows.to_pylist()
        for record in records:
            if planned_at := self.planned_at[record["source_row"]]:
                day_starts = datetime.combine(record["delivery_date"] or planned_at, time.min)
                earliest = max(planned_at - _MOST_AHEAD_OF_PLAN, day_starts)
                for name, at in record.items():
                    if isinstance(at, datetime) and at.year == NO_DATE.year:
                        record[name] = earliest + (at - earliest) % timedelta(days=1)
        return pa.Table.from_pylist(records, rows.schema)


def filled_in(grid: Grid, settings: FileSettings) -> FilledIn | None:
    """Without the planned figures, and the rows left blank. None for any other sheet or file."""
    top = grid.top_indices()
    headers = zip(top, grid.rows(top), strict=True)
    at, header = next(((at, row) for at, row in headers if PLANNED_START in row), (0, []))
    if not header:
        return None
    planned = grid.columns[header.index(PLANNED_START)]
    moments = read_timestamps(Cells(grid.name, PLANNED_START, planned, grid.row_numbers, settings))
    labels = ["" if label in _DELIVERIES_NOT_READ else label for label in header]
    columns = [
        column if label == own else blanks(len(grid))
        for label, own, column in zip(labels, header, grid.columns, strict=True)
    ]
    found = match_headers(labels, DELIVERIES, {})
    ours = {own[0].index for own in found.values()}
    written = (columns[match.index] for name in _BLANKS for match in found.get(name, ()))
    is_kept = np.any([np.arange(len(grid)) == at, *map(is_filled, written)], axis=0)
    return FilledIn(
        replace(grid, columns=columns).only(is_kept),
        _for_added(settings, {key_of(label) for i, label in enumerate(labels) if i not in ours}),
        dict(zip(grid.row_numbers.tolist(), moments.values.to_pylist(), strict=True)),
    )


def _for_added(settings: FileSettings, added: set[str]) -> FileSettings:
    """The settings describe the user's own exports, and hold here only for columns they added."""
    filters = settings.filters.get(DELIVERIES.name, {})
    own = {
        "columns": {},
        "filters": {DELIVERIES.name: {h: filters[h] for h in filters if key_of(h) in added}},
        "ignore_columns": tuple(h for h in settings.ignore_columns if key_of(h) in added),
    }
    return settings.model_copy(update=own)
