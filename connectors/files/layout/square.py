"""The layout of a table with a row and a column for each site."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from connectors.files.grid import Fit, Grid, is_filled
from connectors.files.layout.data_rows import TOTAL_LABEL
from connectors.files.spelling import key_of, visible
from models.errors import InputRefused

_ROWS_COMPARED = 30
_NOT_SITES = frozenset({"name", "sitename", "stationname", "unit"})


@dataclass(frozen=True, eq=False)
class Square:
    """`data` has the rows below the header, with their sites in the column `ids_at`."""

    data: Grid
    header_row_number: int
    ids_at: int
    site_columns: dict[int, str]
    titles: str
    corner: str


def fit_of_square(rows: Sequence[Sequence[str]]) -> Fit:
    count = _best_header(rows)[0]
    return Fit(count > 1, count)


def find_square(grid: Grid) -> Square | None:
    indices = grid.top_indices(_ROWS_COMPARED)
    rows = grid.rows(indices)
    count, at, ids_at = _best_header(rows)
    if not count:
        return None
    header = rows[at]
    data = _rows_of_sites(grid, indices[at], ids_at)
    row_ids = set(data.columns[ids_at].to_pylist())
    site_columns = {}
    for column, label in list(enumerate(header))[ids_at + 1 :]:
        if not label and is_filled(data.columns[column]).any():
            row_number = data.row_numbers[is_filled(data.columns[column]).argmax()]
            raise InputRefused(
                f"{grid.name}, row {row_number}: column {column + 1} has a value but no site in "
                "the header. Start the header with site_id, then give each column its site, and "
                "put quotes round a value that holds the separator."
            )
        is_extra = key_of(label) in _NOT_SITES or TOTAL_LABEL.fullmatch(label)
        if label and (label in row_ids or not is_extra):
            site_columns[column] = label
    titles = " ".join(cell for row in rows[:at] for cell in row)
    return Square(data, grid.row_numbers[indices[at]], ids_at, site_columns, titles, header[ids_at])


def _rows_of_sites(grid: Grid, header_index: int, ids_at: int) -> Grid:
    is_site = grid.filled_counts > is_filled(grid.columns[ids_at])
    is_site[: header_index + 1] = False
    [header] = grid.rows([header_index])
    for index in np.flatnonzero(is_site)[-1:]:
        [last] = grid.rows([index])
        is_site[index] = last[ids_at] in header[ids_at + 1 :] or not TOTAL_LABEL.fullmatch(
            last[ids_at]
        )
    return grid.only(is_site)


def _best_header(rows: Sequence[Sequence[str]]) -> tuple[int, int, int]:
    """How many sites head both a column and a row, the header's row, and the IDs' column."""
    best = (0, 0, 0)
    rows = [row for row in rows[:_ROWS_COMPARED] if any(row)]
    for at, header in enumerate(rows):
        below = rows[at + 1 :]
        starts = [next(place for place, cell in enumerate(row) if cell) for row in below]
        for ids_at in {min(starts), min(starts) + 1} if below else ():
            labels = {_bare(cell) for cell in header[ids_at + 1 :] if cell}
            count = len(labels & {_bare(row[ids_at]) for row in below if len(row) > ids_at})
            best = max(best, (count, at, ids_at), key=lambda choice: choice[0])
        if best[0] > 1:
            break
    return best


def _bare(cell: str) -> str:
    return visible(cell).strip('"')
