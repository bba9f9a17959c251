"""How large an input may be. Past these, it is refused before it can use up the memory."""

from typing import NamedTuple

from data_contracts.columns import InputTable
from models.day import MAX_STATIONS
from models.errors import InputRefused

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 1_000 * MEGABYTE
MAX_UNPACKED_BYTES = 1_000 * MEGABYTE
MAX_COLUMNS = 1_024
MAX_CELLS = 100_000_000
MAX_CELL_CHARACTERS = 4_000
MAX_SITES = MAX_STATIONS + 100
_TITLE_ROWS = 100


class Limits(NamedTuple):
    rows: int
    columns: int

    @classmethod
    def of(cls, table: InputTable) -> "Limits":
        return cls(table.max_rows, MAX_COLUMNS)

    def check(self, name: str, rows: int, columns: int) -> None:
        """`rows` may count a header and the titles above it."""
        if rows > self.rows + _TITLE_ROWS:
            raise InputRefused(
                f"{name} has more than {self.rows:,} rows, which is the limit. Split it, or "
                "leave out what is not needed."
            )
        if columns > self.columns:
            raise InputRefused(
                f"{name} has {columns:,} columns, and the limit is {self.columns:,}. Delete the "
                "columns that are not needed, empty ones too."
            )
        if rows * columns > MAX_CELLS:
            raise InputRefused(
                f"{name} spans {rows:,} rows by {columns:,} columns, and the limit is "
                f"{MAX_CELLS:,} cells. Split it, or delete the columns that are not needed."
            )


MATRIX_LIMITS = Limits(rows=MAX_SITES**2, columns=MAX_SITES + 10)


def check_unpacked_size(name: str, size_bytes: int) -> None:
    if size_bytes > MAX_UNPACKED_BYTES:
        raise InputRefused(
            f"{name} unpacks to {size_bytes // MEGABYTE:,} MB, and the limit is "
            f"{MAX_UNPACKED_BYTES // MEGABYTE:,} MB. Split it into smaller files."
        )
