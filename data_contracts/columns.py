"""What it takes to declare a table. Schemas, readers, checks and docs all come from these."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

import pyarrow as pa

from models.ranges import Range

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

# A visit's time that has no date is held on this one, until its truck's shift gives it a day.
NO_DATE = datetime(1970, 1, 1)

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
    `last_resorts` are those of the synonyms that yield to any other header.
    A column that `is_only_shown` takes any text, and has no say in whether its file can be read.
    """

    name: str
    kind: Kind
    meaning: str
    required: bool = False
    synonyms: tuple[str, ...] = ()
    or_else: str | None = None
    last_resorts: tuple[str, ...] = ()
    is_only_shown: bool = False


# Every published table starts with these.
DELIVERY_DATE = Column("delivery_date", "date", "The day of delivery.")
RUN_ID = Column("run_id", "text", "The run that wrote the row.")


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


class Window(NamedTuple):
    """Two times that a file may give in one cell, as 14:00-18:00, under one of `headers`."""

    start: str
    end: str
    headers: str

    def mapped_header(self, mapped: Mapping[str, str]) -> str | None:
        """The user's own header, if [columns] gives the same one for both times."""
        return mapped.get(self.start) if mapped.get(self.start) == mapped.get(self.end) else None


class Visit(NamedTuple):
    """The columns by which a table of records tells of a truck's visit to a site."""

    site: str
    reference: str
    started: str
    # A bill of lading belongs to one visit, where an order may be split between trucks.
    reference_is_unique: bool = False

    @property
    def times(self) -> tuple[str, str, str]:
        return "arrived_at", self.started, "left_at"


@dataclass(frozen=True, eq=False, kw_only=True)
class InputTable(Table):
    """A table that users supply, with all that the readers, warehouse and checks need to know."""

    # Which rows a day gets: all, those of its delivery_date, those of the days before it, those
    # with the latest valid_from that has begun, those undated or dated near it, or a matrix of its
    # sites.
    scope: Literal["master", "day", "recent", "in_force", "roster", "pairs"] = "master"
    is_required: bool = False
    # It is read only if this one is there too.
    needs: "InputTable | None" = None

    in_folder: bool = False
    max_rows: int = 5_000_000
    # Whether a file may have a column of litres for each product.
    may_be_wide: bool = False
    window: Window | None = None
    # A file that cannot be read refuses the run, or else ends a warning with this sentence.
    if_unreadable: str | None = None

    # A recent table is dated by its first column. Rows of one date that agree in `series_by` are
    # replaced together when a later file has them.
    days_used: int = 0
    series_by: tuple[str, ...] = ()
    # In its place, for a table whose rows are replaced visit by visit.
    visit: Visit | None = None

    # How a message names a row, as in "vehicle {vehicle_id}".
    subject: str = "the row"
    ranges: Mapping[str, Range] = field(default_factory=dict)
    # By column, the table in which its values must be.
    refers_to: Mapping[str, str] = field(default_factory=dict)

    @property
    def may_be_a_namesake(self) -> bool:
        """Whether a file of this name may hold something else, such as shop prices in prices.csv.

        Such a file is passed over with a warning. One that is this table must be readable.
        """
        return self.scope in ("in_force", "roster")
