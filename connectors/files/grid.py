"""The one shape that every source takes before its header and values are looked at."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import islice, zip_longest
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.limits import MAX_CELL_CHARACTERS, Limits

# Starts a cell that the source held as a number, date or time, so its spelling is not in doubt.
TYPED = "\x02"
# Ends a cell that is a copy of the one above, with which it is merged.
MERGED = "\x03"

TOP_ROWS = 100
LARGEST_EXACT_NUMBER = 1e15
_PADDING = " \t\r\n\x00\x0c\x1a\xa0\u200b\u202f\u3000\ufeff"
_BATCH_CELLS = 500_000


class Fit(NamedTuple):
    """How well some rows fit a table: whether they hold it, and how many headers are known."""

    holds_table: bool
    known_headers: int


class Wanted(NamedTuple):
    """What a format needs to know of a table to choose its separator or sheet."""

    table_name: str
    limits: Limits
    fit: Callable[[Sequence[Sequence[str]]], Fit]


@dataclass(frozen=True, eq=False)
class Grid:
    """Columns of trimmed text, "" where empty. `widths` counts each line's cells, in CSV."""

    name: str
    columns: Sequence[pa.Array]
    row_numbers: np.ndarray
    widths: np.ndarray | None = None
    implies_decimal_point: bool = False
    guessed_encoding: str | None = None
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.row_numbers)

    @cached_property
    def filled_counts(self) -> np.ndarray:
        counts = np.zeros(len(self), np.int16)
        for column in self.columns:
            counts += is_filled(column)
        return counts

    def rows(self, indices: Sequence[int] | np.ndarray) -> list[list[str]]:
        """The rows as a person sees them, without marks."""
        wanted = pa.array(indices, pa.int64())
        columns = (pc.utf8_trim(column.take(wanted), TYPED + MERGED) for column in self.columns)
        return [list(row) for row in zip(*(column.to_pylist() for column in columns), strict=True)]

    def top_indices(self, count: int = TOP_ROWS) -> np.ndarray:
        return np.flatnonzero(self.filled_counts)[:count]

    def only(self, kept: np.ndarray) -> "Grid":
        """The rows where `kept` is true. An unbroken run of them is not copied."""
        count = int(kept.sum())
        first = int(kept.argmax()) if count else 0
        if kept[first : first + count].all():
            columns = [column.slice(first, count) for column in self.columns]
        else:
            mask = pa.array(kept)
            columns = [column.filter(mask) for column in self.columns]
        widths = None if self.widths is None else self.widths[kept]
        return replace(self, columns=columns, row_numbers=self.row_numbers[kept], widths=widths)


def is_filled(texts: pa.Array) -> np.ndarray:
    return pc.binary_length(texts).to_numpy() > 0


def matches(texts: pa.Array, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)


def trimmed(texts: pa.Array) -> pa.Array:
    """Also cuts an essay short, which no column of ours holds and which would slow every match."""
    texts = pc.utf8_trim(texts, _PADDING)
    if (pc.max(pc.binary_length(texts)).as_py() or 0) > MAX_CELL_CHARACTERS:
        return pc.utf8_slice_codeunits(texts, 0, MAX_CELL_CHARACTERS)
    return texts


def cell_text(value: object) -> str:
    """A value from a workbook, JSON or a database, as a cell of a grid."""
    match value:
        case str():
            return value
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float() if value.is_integer() and abs(value) < LARGEST_EXACT_NUMBER:
            return f"{TYPED}{int(value)}"
        case float() if abs(value) >= LARGEST_EXACT_NUMBER:
            return f"{TYPED}{value:.15e}"
        case Decimal() if value.is_finite() and value == value.to_integral_value():
            return f"{TYPED}{value.to_integral_value():f}"
        case int() | float() | Decimal() | date() | time():
            return f"{TYPED}{value}"
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{TYPED}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        case list():
            return "|".join(map(cell_text, value))
    return str(value)


def columns_of(name: str, rows: Iterable[Sequence[object]], limits: Limits) -> list[pa.Array]:
    """Turns rows of any lengths into columns, a batch at a time to keep memory low."""
    chunks: list[list[pa.Array]] = []
    count, remaining = 0, iter(rows)
    while batch := list(islice(remaining, _BATCH_CELLS // max(len(chunks), 100))):
        width = max(len(chunks), *map(len, batch))
        limits.check(name, count + len(batch), width)
        chunks += [[blanks(count)] for _ in range(width - len(chunks))]
        for column, values in zip_longest(chunks, zip_longest(*batch, fillvalue="")):
            texts = [""] * len(batch) if values is None else list(map(cell_text, values))
            column.append(trimmed(pa.array(texts, pa.string())))
        count += len(batch)
    return [pa.concat_arrays(column) for column in chunks]


def blanks(count: int) -> pa.Array:
    return pa.repeat("", count)
