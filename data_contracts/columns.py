"""What it takes to declare a table. Schemas, readers, checks and docs all come from these."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import pyarrow as pa

Kind = Literal[
    "text",
    "text_list",
    "integer",
    "number",
    "volume",
    "volume_list",
    "boolean",
    "date",
    "clock",
    "timestamp",
]

ARROW_TYPES: dict[Kind, pa.DataType] = {
    "text": pa.string(),
    "text_list": pa.list_(pa.string()),
    "integer": pa.int64(),
    "number": pa.float64(),
    "volume": pa.float64(),
    "volume_list": pa.list_(pa.float64()),
    "boolean": pa.bool_(),
    "date": pa.date32(),
    "clock": pa.time64("us"),
    "timestamp": pa.timestamp("us"),
}


@dataclass(frozen=True)
class Column:
    """`synonyms` are other headers that an input file may use. Volumes are held in litres.

    A required column may be left out where the one named by `or_else` is given.
    """

    name: str
    kind: Kind
    meaning: str
    required: bool = False
    synonyms: tuple[str, ...] = ()
    or_else: str | None = None


@dataclass(frozen=True)
class Table:
    name: str
    one_row_is: str
    columns: tuple[Column, ...]

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def schema(self) -> pa.Schema:
        return pa.schema([(column.name, ARROW_TYPES[column.kind]) for column in self.columns])

    def column(self, name: str) -> Column:
        return self.columns[self.column_names.index(name)]

    def missing_from(self, found: Collection[str]) -> list[Column]:
        required = (column for column in self.columns if column.required)
        return [each for each in required if each.name not in found and each.or_else not in found]

    def with_columns(self, *extra: Column) -> "Table":
        return Table(self.name, self.one_row_is, (*self.columns, *extra))
