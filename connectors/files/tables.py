"""Reads an input table from a file."""

import codecs
import hashlib
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files import handed_back
from connectors.files.formats.opening import open_grid
from connectors.files.grid import Grid, Wanted
from connectors.files.layout.body import (
    Body,
    find_body,
    header_doubts,
    missing_columns,
    overflow_faults,
    unused_columns,
)
from connectors.files.layout.filters import filtered_by, marked_rows, refuse_marked_rows
from connectors.files.layout.moments import read_split_timestamp, read_window_column
from connectors.files.layout.product_columns import named_products
from connectors.files.limits import Limits
from connectors.files.rosters import read_roster
from connectors.files.settings import FileSettings
from connectors.files.snapshot import Snapshot
from connectors.files.spelling import key_of, quoted
from connectors.files.terminal_lists import read_terminal_list
from connectors.files.values import working_hours
from connectors.files.values.cells import Cells, Parsed, parse_distinct
from connectors.files.values.dates import read_dates
from connectors.files.values.numbers import read_integers, read_numbers
from connectors.files.values.texts import names_in, read_texts, yes_or_no
from connectors.files.values.times import read_times, with_dates
from connectors.files.values.timestamps import read_timestamps
from connectors.files.values.units import quantity_of
from connectors.files.volumes import Volumes, read_volumes
from data_contracts.columns import ARROW_TYPES, Column, InputTable, Table
from data_contracts.inputs import DELIVERIES, FILTERED_BY, LOCKS, PROVENANCE, SHIFTS, split_filtered
from data_contracts.rows.sources import is_board_file
from models.errors import InputRefused, NoSuchTable

# Raise it with any change that reads some file differently, so that stored reads are not reused.
READER_VERSION = 8


@dataclass(frozen=True, eq=False)
class TableRead:
    """`all_rows` has the table's declared columns, then PROVENANCE and FILTERED_BY."""

    all_rows: pa.Table
    warnings: tuple[str, ...] = ()
    unused_columns: tuple[str, ...] = ()

    @property
    def rows(self) -> pa.Table:
        """Those that [filters] keeps."""
        return split_filtered(self.all_rows)[0]

    def where(self, condition: pc.Expression) -> "TableRead":
        return replace(self, all_rows=self.all_rows.filter(condition))


def reading_fingerprint(settings: FileSettings, products: Collection[str] = ()) -> str:
    """Changes whenever the same file might be read differently."""
    chosen = settings.model_dump_json(include=set(FileSettings.model_fields))
    return hashlib.sha256(repr((READER_VERSION, chosen, sorted(products))).encode()).hexdigest()


def read_table(
    snapshot: Snapshot,
    table: InputTable,
    settings: FileSettings,
    products: Collection[str] = (),
    depots: Collection[str] = (),
) -> TableRead:
    """`products` and `depots` are their known names, for a table with a column for each.

    A fault of the whole file raises InputRefused. An unreadable cell is null, and its row's
    `fault` says why.
    """
    if table.visit and not snapshot.content.removeprefix(codecs.BOM_UTF8).strip():
        # A job that exports what has happened so far may have nothing to write.
        return TableRead(table.with_columns(*PROVENANCE, FILTERED_BY).schema.empty_table())
    if is_board_file(snapshot.name):
        # The board writes our own headers and litres, whatever the user's other files have.
        settings = settings.model_copy(update={"columns": {}, "filters": {}, "ignore_columns": ()})
    if table == LOCKS:
        # The sheet's gallons are those that it was written in.
        gallon = settings.gallon if settings.display_units == "metric" else settings.display_units
        sheets = {LOCKS.name: handed_back.STOPS_SHEET} | settings.sheets
        settings = settings.model_copy(update={"sheets": sheets, "gallon": gallon})
    fit = partial(handed_back.fit_of_sheet, table=table, settings=settings)
    try:
        grid = open_grid(snapshot, Wanted(table.name, Limits.of(table), fit), settings)
    except InputRefused as refusal:
        if table.may_be_a_namesake and not _starts_like(snapshot.content, table):
            raise NoSuchTable(*refusal.messages) from None
        raise
    if table == DELIVERIES and (sheet := handed_back.filled_in(grid, settings)):
        read = read_grid(sheet.grid, table, sheet.settings)
        return replace(read, all_rows=sheet.with_dated_times(read.all_rows))
    return read_grid(grid, table, settings, products, depots)


def _starts_like(content: bytes, table: InputTable) -> bool:
    """Whether a file that cannot be opened has a header of trucks, or of terminals."""
    names = rb"vehicle|truck|tanker" if table == SHIFTS else rb"depot|terminal"
    return bool(re.search(rb"(?i)(%b)[\w \"]*[,;\t|]" % names, content[:2000]))


def read_grid(
    grid: Grid,
    table: InputTable,
    settings: FileSettings,
    products: Collection[str] = (),
    depots: Collection[str] = (),
) -> TableRead:
    body = find_body(grid, table, settings)
    is_list = table.scope == "in_force"
    product_indices = {column.at for column in named_products(body, products)}
    if not (table.visit or is_list):
        refuse_marked_rows(body, product_indices)
    marked = dict(marked_rows(body, product_indices)) if table.visit else {}
    if table == SHIFTS:
        volumes = read_roster(body, grid)
    elif is_list:
        volumes = read_terminal_list(body, products, depots)
    else:
        volumes = read_volumes(body, products)
    found = {*body.candidates, *volumes.columns}
    if table.missing_from(found):
        raise missing_columns(grid.name, body.header, table, found)
    parsed, window_at = ({}, []) if table == SHIFTS else read_window_column(body)
    moments, moment_at = ({}, []) if is_list else read_split_timestamp(body)
    parsed |= moments
    used = {*volumes.used, *window_at, *moment_at}
    for column in table.columns:
        if body.has(column.name) and column.name not in {*parsed, *volumes.columns}:
            parsed[column.name] = _read_column(body.cells_of(column.name), column, table)
            used.add(body.candidates[column.name][0].index)
    parsed = working_hours.with_daily_hours_apart(with_dates(parsed))
    rows = _assemble(body, parsed, volumes, marked | overflow_faults(grid, body))
    warnings = (
        *body.warnings,
        *volumes.warnings,
        *header_doubts(body, used, found={*parsed, *volumes.columns}),
        *_unit_doubts(body, parsed),
        *_encoding_doubt(grid, rows, table),
    )
    unused = unused_columns(body, used)
    if table == LOCKS:
        unused = tuple(name for name in unused if name not in handed_back.STOPS_NOT_READ)
    return TableRead(rows, warnings, unused)


def _read_column(cells: Cells, column: Column, table: InputTable) -> Parsed:
    """As the kind of value that it is declared to hold. Some texts have a syntax of their own."""
    cell_readers: dict[str, Callable[[str], object]] = {
        "driver_rules": working_hours.driver_rules_in,
        "available_days": working_hours.working_days_in,
        "opening_hours": partial(working_hours.opening_hours_in, settings=cells.settings),
        "text_list": names_in,
        "boolean": yes_or_no,
    }
    if read_cell := cell_readers.get(column.name) or cell_readers.get(column.kind):
        return parse_distinct(cells, read_cell, ARROW_TYPES[column.kind])
    if column.kind == "clock":
        return read_times(cells, column.name)
    if column.kind == "text":
        return read_texts(cells, column)
    if column.kind in ("number", "volume"):
        return read_numbers([cells], quantity_of(column))[0]
    if column.kind == "timestamp":
        return read_timestamps(cells, may_lack_date=bool(table.visit))
    return read_integers(cells) if column.kind == "integer" else read_dates(cells)


def _assemble(
    body: Body, parsed: Mapping[str, Parsed], volumes: Volumes, set_aside: dict[int, str]
) -> pa.Table:
    """One row for each of `volumes.rows`: a wide table gives several for a row of the file.

    The rows that are `set_aside` lose their volumes, and get that fault.
    """
    source_rows = pa.array(volumes.rows)
    count = len(source_rows)
    values = {name: each.values.take(source_rows) for name, each in parsed.items()}
    values |= {name: each.values for name, each in volumes.columns.items()}
    faults = [_sentences(each.faults, len(body.data)).take(source_rows) for each in parsed.values()]
    faults += [_sentences(each.faults, count) for each in volumes.columns.values()]
    if set_aside:
        causes = _sentences(set_aside, len(body.data)).take(source_rows)
        faults.insert(0, causes)
        for name in volumes.columns.keys() - {"product"}:
            values[name] = pc.if_else(causes.is_valid(), None, values[name])
    arrays = [
        values[column.name] if column.name in values else pa.nulls(count, ARROW_TYPES[column.kind])
        for column in body.table.columns
    ]
    row_numbers = body.data.row_numbers[volumes.rows].astype(np.int64)
    arrays += [pa.repeat(body.name, count), row_numbers, _joined(faults, count)]
    arrays.append(filtered_by(body).take(source_rows))
    return pa.table(arrays, schema=body.table.with_columns(*PROVENANCE, FILTERED_BY).schema)


def _sentences(faults: Mapping[int, str], count: int) -> pa.Array:
    if not faults:
        return pa.nulls(count, pa.string())
    return pa.array(map(faults.get, range(count)), pa.string(), size=count)


def _joined(faults: list[pa.Array], count: int) -> pa.Array:
    joined = pa.nulls(count, pa.string())
    for sentences in faults:
        if sentences.null_count < count:
            both = pc.binary_join_element_wise(joined, sentences, " ")
            joined = pc.coalesce(both, joined, sentences)
    return joined


def _unit_doubts(body: Body, parsed: Collection[str]) -> Iterator[str]:
    rate = "unloading_litres_per_minute"
    if body.has(rate) and key_of((cells := body.cells_of(rate)).header) != key_of(rate):
        yield from cells.unit_doubts("litres a minute")
    for name in parsed if body.table != LOCKS else ():
        if body.table.column(name).kind == "volume":
            yield from body.cells_of(name).unit_doubts("litres")


def _encoding_doubt(grid: Grid, rows: pa.Table, table: Table) -> Iterator[str]:
    """A guessed code page matters only if something that was read depends on it."""
    if grid.guessed_encoding is None:
        return
    texts = [rows[column.name] for column in table.columns if column.kind == "text"]
    texts += [pc.list_flatten(rows[c.name]) for c in table.columns if c.kind == "text_list"]
    for column in texts:
        foreign = column.filter(pc.invert(pc.string_is_ascii(column)))
        if len(foreign):
            yield (
                f"{grid.name} is not UTF-8, and was read as {grid.guessed_encoding}, which gives "
                f'{quoted(foreign[0].as_py())}. Set encoding = "{grid.guessed_encoding}" in '
                "fuelroute.toml if that is right, or the file's real code page if not."
            )
            return
