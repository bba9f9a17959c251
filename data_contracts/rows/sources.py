"""Where rows came from, in the words that messages use."""

import re
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any

import pyarrow as pa

from data_contracts.contract import Row
from models.grouping import group_by
from models.wording import some_of

Key = tuple[str, str]

ROWS_NAMED = 10


def rows_of(table: pa.Table) -> list[Row]:
    """Each row with its `source`. An empty list counts as a blank cell."""
    return [
        {name: None if cell == [] else cell for name, cell in row.items()}
        | {"source": source_of([row])}
        for row in table.to_pylist()
    ]


def is_board_file(name: str) -> bool:
    """`name` is relative to inputs/. Two queries of sql/staging/ have this pattern too."""
    return bool(re.fullmatch(r"(?i)[a-z]+/board-[0-9-]{10}\.csv", name))


def file_of(rows: Sequence[Row]) -> str | None:
    return rows[0]["source_file"] if rows else None


def source_of(rows: Iterable[Row]) -> str:
    """Reads "a.csv, row 2", or "a.csv, rows 2, 5 and b.csv, row 3"."""
    places = []
    for file, in_file in grouped(rows, "source_file").items():
        # An order with a column for each product makes several lines of one row.
        numbers = list(dict.fromkeys(str(row["source_row"]) for row in in_file))
        listed = some_of(numbers, ROWS_NAMED)
        places.append(f"{file}, {'rows' if numbers[1:] else 'row'} {listed}")
    return " and ".join(places)


def grouped(rows: Iterable[Row], column: str) -> dict[Any, list[Row]]:
    """The rows for each value of a column, blanks left out."""
    return dict(group_by((row for row in rows if row[column] is not None), itemgetter(column)))


def by_product(rows: Iterable[Row]) -> dict[Key, list[Row]]:
    """The rows for each station and product. Any other pair has an empty list."""
    return group_by(rows, itemgetter("station_id", "product"))


def sources_by(rows: Iterable[Row], column: str) -> dict[Any, str]:
    return {value: source_of(group) for value, group in grouped(rows, column).items()}
