"""A table's rows of data, with its columns identified."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.grid import Grid, matches
from connectors.files.layout.data_rows import sort_rows
from connectors.files.layout.header_row import Header, find_header, key_columns
from connectors.files.layout.headers import Match, Rank, match_headers, near_miss
from connectors.files.settings import FileSettings
from connectors.files.spelling import key_of, listed, quoted
from connectors.files.values.cells import Cells
from connectors.files.values.units import COUNT, VOLUME, Quantity, quantity_of, unit_in_title
from data_contracts.columns import Column, Table
from models.errors import InputRefused

_UNIT_HEADER = re.compile("(volume|quantity|qty|sales|base|distance)?(units?|uom|unitofmeasure)")


@dataclass(frozen=True, eq=False)
class Body:
    table: Table
    settings: FileSettings
    header: Header
    candidates: dict[str, list[Match]]
    data: Grid
    totals: Grid
    warnings: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.data.name

    def has(self, column_name: str) -> bool:
        return column_name in self.candidates

    def unknown_indices(self) -> list[int]:
        """The columns that are none of ours, labelled or not."""
        known = {match.index for found in self.candidates.values() for match in found}
        taken = {*known, *self.header.ignored, self._unit_index()}
        return [at for at in range(len(self.header.labels)) if at not in taken]

    def _only_match(self, column: Column) -> Match:
        best, *others = self.candidates[column.name]
        for other in others:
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
        column = self.table.columns[self.table.column_names.index(column_name)]
        match = self._only_match(column)
        quantity = quantity_of(column)
        if match.rank == Rank.SET_BY_USER and match.unit and not quantity.knows(match.unit):
            label = self.header.labels[match.index]
            raise InputRefused(
                f"{self.name}: the column {quoted(label)} may be in {quoted(match.unit)}, which is "
                f"not an accepted unit. Give it in {quantity.accepted}. If it already is, add its "
                f"unit in brackets to the end of {column.name} under [columns.{self.table.name}]."
            )
        return self.cells(match.index, quantity, match.unit)

    def cells(self, index: int, quantity: Quantity = COUNT, unit: str | None = None) -> Cells:
        """A cell's own unit counts first, then its row's, its header's and the title's."""
        label, texts = self.header.labels[index], self.data.columns[index]
        if unit is None and not quantity.knows(label) and self._is_main(quantity):
            unit = unit_in_title(self.header.titles, quantity)
        if self._is_main(quantity) and (unit_index := self._unit_index()) is not None:
            texts = _with_units(texts, self.data.columns[unit_index])
        return Cells(
            self.name,
            label,
            texts,
            self.data.row_numbers,
            self.settings,
            self.data.implies_decimal_point,
            factor_of(unit, quantity, f"{self.name}: the column {quoted(label)}"),
        )

    def _is_main(self, quantity: Quantity) -> bool:
        """Whether a unit given for the whole table is this quantity's."""
        required = (column for column in self.table.columns if column.required)
        return bool(quantity.accepted) and quantity in map(quantity_of, required)

    def _unit_index(self) -> int | None:
        volumes = self.candidates.get("litres", [])
        if len(volumes) > 1 and volumes[0].rank in (Rank.OUR_NAME, Rank.SYNONYM_WITH_UNIT):
            return None  # "Quantity, Unit, Litres": the unit is the quantity's.
        for at, label in enumerate(self.header.labels):
            if _UNIT_HEADER.fullmatch(key_of(label)):
                units = self.data.columns[at].unique().to_pylist()
                if self.table.name != "vehicles" or any(map(VOLUME.knows, units)):
                    return at
        return None

    def near_misses(self, used: Collection[int]) -> Iterator[str]:
        missing = [
            each for each in self.table.columns if not (each.required or self.has(each.name))
        ]
        for name, header in self.settings.columns.get(self.table.name, {}).items():
            if any(column.name == name for column in missing):
                yield (
                    f"{self.name} has no column {quoted(header)}, which "
                    f"[columns.{self.table.name}] gives for {name}. Check its spelling."
                )
        for at in self.unknown_indices():
            label = self.header.labels[at]
            if at not in used and (column := near_miss(label, missing)):
                yield (
                    f"{self.name}: the column {quoted(label)} is ignored. Did you mean "
                    f"{column.name}? Rename it or name it under [columns.{self.table.name}] in "
                    "fuelroute.toml, or else list it in ignore_columns."
                )


def find_body(grid: Grid, table: Table, settings: FileSettings) -> Body:
    header = find_header(grid, table, settings)
    candidates = match_headers(header.labels, table, settings.columns.get(table.name, {}))
    if not candidates.keys() >= set(key_columns(table)):
        raise missing_columns(grid.name, header, table, candidates)
    required = (each for each in table.columns if each.required and each.kind in ("text", "date"))
    keys = [candidates[each.name][0].index for each in required if each.name in candidates]
    rows = sort_rows(grid, header, keys, table, settings)
    warnings = (*grid.warnings, *rows.warnings)
    return Body(table, settings, header, candidates, rows.data, rows.totals, warnings)


def missing_columns(
    name: str, header: Header, table: Table, found: Collection[str]
) -> InputRefused:
    missing = [each for each in table.columns if each.required and each.name not in found]
    guesses = (label for label in header.labels if near_miss(label, missing[:1]))
    return InputRefused(
        f"{name} has no column for {' or '.join(column.name for column in missing)}. Its headers "
        f"are {listed(header.labels)}. Rename them, or name yours in fuelroute.toml under "
        f"[columns.{table.name}], as in {missing[0].name} = {quoted(next(guesses, 'Your header'))}."
    )


def factor_of(unit: str | None, quantity: Quantity, subject: str) -> float:
    factor = 1 if unit is None else quantity.factor(unit)
    if factor is None:
        raise InputRefused(
            f"{subject} is in {quoted(unit or '')}, which is not an accepted unit. Give it in "
            f"{quantity.accepted}, and say which in the header."
        )
    return factor


def _with_units(texts: pa.Array, units: pa.Array) -> pa.Array:
    is_bare = matches(texts, r"^\PL*\d$") & matches(units, r"\pL")
    return pc.if_else(is_bare, pc.binary_join_element_wise(texts, units, " "), texts)
