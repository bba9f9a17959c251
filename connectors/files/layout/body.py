"""A table's rows of data, with its columns identified, and what is missing or left over."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.grid import Grid, is_filled, matches
from connectors.files.layout.data_rows import sort_rows
from connectors.files.layout.header_row import (
    Header,
    find_header,
    identifying_columns,
    key_columns,
    name_of,
)
from connectors.files.layout.header_units import factor_of, unit_in_title
from connectors.files.layout.headers import Match, Rank, match_headers, near_miss
from connectors.files.settings import FileSettings
from connectors.files.spelling import key_of, listed, quoted
from connectors.files.values.cells import Cells
from connectors.files.values.units import COUNT, VOLUME, Quantity, quantity_of
from data_contracts.columns import Column, InputTable, Table
from data_contracts.inputs import VEHICLES
from models.errors import InputRefused, NoSuchTable

_UNIT_HEADER = re.compile("(volume|quantity|qty|sales|base|distance)?(units?|uom|unitofmeasure)")

_OVERFLOW = (
    "The row has more cells than the header, so its values may be in the wrong columns. Put "
    'quotes round a value that holds the separator, as in "4,000".'
)


@dataclass(frozen=True, eq=False)
class Body:
    """`keys` are the indices of the columns that say what a row is about."""

    table: InputTable
    settings: FileSettings
    header: Header
    candidates: dict[str, list[Match]]
    keys: list[int]
    data: Grid
    totals: Grid
    warnings: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.data.name

    def has(self, column_name: str) -> bool:
        return column_name in self.candidates

    def filters(self) -> dict[int, tuple[str, ...]]:
        """The cells that [filters] keeps, by the column's index."""
        filters = self.settings.filters.get(self.table.name, {})
        kept = {key_of(header): cells for header, cells in filters.items()}
        keys = enumerate(map(key_of, self.header.labels))
        return {at: kept[key] for at, key in keys if key and key in kept}

    def unknown_indices(self) -> list[int]:
        """The columns that are none of ours, labelled or not, or that may hold anything."""
        ours = (name for name in self.candidates if not self.table.column(name).is_only_shown)
        known = {match.index for name in ours for match in self.candidates[name]}
        taken = {*known, *self.header.ignored, *self.filters(), self.unit_index()}
        return [at for at in range(len(self.header.labels)) if at not in taken]

    def only_match(self, column: Column, matches: Sequence[Match]) -> Match:
        best, *others = matches
        for other in () if column.is_only_shown else others:
            is_copy = self.data.columns[other.index].equals(self.data.columns[best.index])
            if other.rank == best.rank and not (is_copy and other.unit == best.unit):
                first, second = (self.header.labels[each.index] for each in (best, other))
                raise InputRefused(
                    f"{self.name}: {quoted(first)} and {quoted(second)} could each be the "
                    f"{column.name} column. Rename one, or choose in fuelroute.toml under "
                    f"[columns.{self.table.name}], as in {column.name} = {quoted(first)}."
                )
        return best

    def cells_of(self, column_name: str) -> Cells:
        column = self.table.column(column_name)
        match = self.only_match(column, self.candidates[column_name])
        remedy = (
            f"If it is in one of those, add that unit in brackets to the end of {column.name} "
            f"under [columns.{self.table.name}]."
        )
        quantity, label = quantity_of(column), self.header.labels[match.index]
        unit = match.unit or (label if quantity.knows(label) else None)
        return self.cells(match.index, quantity, unit, remedy * (match.rank == Rank.SET_BY_USER))

    def cells(
        self, index: int, quantity: Quantity = COUNT, unit: str | None = None, remedy: str = ""
    ) -> Cells:
        """A cell's own unit counts first, then its row's, its header's and the title's."""
        label, texts = self.header.labels[index], self.data.columns[index]
        if unit is None and self._is_main(quantity):
            unit = unit_in_title(self.header.titles, quantity)
        if self._is_main(quantity) and (unit_index := self.unit_index()) is not None:
            texts = _with_units(texts, self.data.columns[unit_index])
        subject = f"{self.name}: the column {quoted(label)}"
        return Cells(
            self.name,
            label,
            texts,
            self.data.row_numbers,
            self.settings,
            self.data.implies_decimal_point,
            factor_of(unit, quantity, self.settings.gallon, subject, remedy),
            names_unit=unit is not None,
            rounds_up=self.table == VEHICLES,
        )

    def _is_main(self, quantity: Quantity) -> bool:
        """Whether a unit given for the whole table is this quantity's."""
        required = (column for column in self.table.columns if column.required)
        return quantity is not COUNT and quantity in map(quantity_of, required)

    def unit_index(self) -> int | None:
        if not any(map(self._is_main, map(quantity_of, self.table.columns))):
            return None
        volumes = self.candidates.get("litres", [])
        if len(volumes) > 1 and Rank.OUR_NAME <= volumes[0].rank <= Rank.CUSTOMARY_UNIT:
            return None  # "Quantity, Unit, Litres": the unit is the quantity's.
        for at, label in enumerate(self.header.labels):
            if _UNIT_HEADER.fullmatch(key_of(label)):
                units = self.data.columns[at].unique().to_pylist()
                if self.table != VEHICLES or any(map(VOLUME.knows, units)):
                    return at
        return None


def find_body(grid: Grid, table: InputTable, settings: FileSettings) -> Body:
    header = find_header(grid, table, settings)
    candidates = match_headers(header.labels, table, settings.columns.get(table.name, {}))
    if not candidates.keys() >= set(key_columns(table, candidates)):
        raise missing_columns(grid.name, header, table, candidates)
    names = identifying_columns(table, candidates)
    keys = [candidates[name][0].index for name in names if name in candidates]
    data, totals, notes = sort_rows(grid, header, keys, table, settings)
    return Body(table, settings, header, candidates, keys, data, totals, (*grid.warnings, *notes))


def missing_columns(name: str, header: Header, table: Table, found: Collection[str]) -> NoSuchTable:
    missing = table.missing_from(found)
    guesses = (label for label in header.labels if near_miss(label, missing[:1]))
    return NoSuchTable(
        f"{name} has no column for {' or '.join(column.name for column in missing)}. Its headers "
        f"are {listed(header.labels)}. Rename them, or name yours in fuelroute.toml under "
        f"[columns.{table.name}], as in {missing[0].name} = {quoted(next(guesses, 'Your header'))}."
    )


def _with_units(texts: pa.Array, units: pa.Array) -> pa.Array:
    is_bare = matches(texts, r"^\PL*\d$") & matches(units, r"\pL|%")
    return pc.if_else(is_bare, pc.binary_join_element_wise(texts, units, " "), texts)


def overflow_faults(whole: Grid, body: Body) -> dict[int, str]:
    """CSV lines with more cells than the header, other than for a separator at the end."""
    data = body.data
    if whole.widths is None or data.widths is None:
        return {}
    width = int(whole.widths[list(body.header.indices)].max())
    is_longer = data.widths > width
    if not is_longer.any():
        return {}
    slipped = np.any([is_filled(column) for column in data.columns[width:]], axis=0)
    if data.implies_decimal_point:
        # In `4,000,` the 000 lands in a column of notes, and the extra cell is empty.
        unknown = set(body.unknown_indices())
        for at in range(1, width):
            if at - 1 not in unknown or at not in unknown:
                ends_thousands = matches(data.columns[at], r"^\d{3}(\.\d+)?$")
                slipped |= ends_thousands & matches(data.columns[at - 1], r"^[1-9]\d?$")
    return dict.fromkeys(np.flatnonzero(is_longer & slipped).tolist(), _OVERFLOW)


def unused_columns(body: Body, used: Collection[int]) -> tuple[str, ...]:
    labels = body.header.labels
    settled = {*used, *body.header.ignored, *body.filters(), body.unit_index()}
    return tuple(
        name_of(labels, at)
        for at, label in enumerate(labels)
        if at not in settled and (label or is_filled(body.data.columns[at]).any())
    )


def header_doubts(body: Body, used: Collection[int], found: Collection[str]) -> Iterator[str]:
    """`used` are the file's columns that were read, and `found` are ours."""
    table, labels = body.table.name, body.header.labels
    missing = [
        column for column in body.table.columns if column.name not in found and not column.required
    ]
    for name, header in body.settings.columns.get(table, {}).items():
        if body.table.column(name) in missing:
            yield (
                f"{body.name} has no column {quoted(header)}, which [columns.{table}] gives for "
                f"{name}. Check its spelling."
            )
    for header in body.settings.filters.get(table, {}):
        if key_of(header) not in {key_of(labels[at]) for at in body.filters()}:
            yield (
                f"{body.name} has no column {quoted(header)}, so [filters.{table}] leaves out none "
                "of its rows by that. Check its spelling."
            )
    for at in body.unknown_indices():
        if at not in used and (column := near_miss(labels[at], missing)):
            yield (
                f"{body.name}: the column {quoted(labels[at])} is ignored. Did you mean "
                f"{column.name}? Rename it or name it under [columns.{table}] in fuelroute.toml, "
                "or else list it in ignore_columns."
            )
