"""Tells the rows of data from the totals, notes and repeated headers among them."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
import pyarrow.compute as pc

from connectors.files.grid import Grid, matches
from connectors.files.layout.header_row import Header, fit_of_row
from connectors.files.settings import FileSettings
from connectors.files.spelling import key_of, quoted
from data_contracts.columns import Table
from data_contracts.inputs import ALLOCATIONS, PRICES, STATIONS, TANKS
from models.errors import InputRefused
from models.wording import some_of

_TOTAL = (
    "totals?|totale|totaal|totaux|sum|summe|somme|suma|gesamt|gesamtsumme|gesamtergebnis|razem"
    "|итого|รวม|รวมทั้งหมด|รวมทั้งสิ้น|ยอดรวม"
)
TOTAL_LABEL = re.compile(rf"\W*+(?:grand|sub|daily|day)?\W*+(?:{_TOTAL})\W*", re.I)
_ENDS_IN_TOTAL = re.compile(rf".* (?:sub-?)?(?:{_TOTAL})\W*", re.I)
_STARTS_WITH_TOTAL = re.compile(rf"\W*+(?:grand|sub)?\W*+(?:{_TOTAL})(?:\W.*)?", re.I)
_COUNT = re.compile(r"\d+(?: \D+)?")
_RULE = re.compile(r"[-=_*+:~ ]*|```\w*")
_FOOTER = re.compile(
    r"#+ .*|\W*+(?:\d+ (?:rows?|records?)\b|end of |page \d|printed|generated|exported|source:).*",
    re.I,
)
_MOST_NOTES_QUOTED = 5

_Sort = Literal["data", "total", "note", "rule", "header"]


def sort_rows(
    grid: Grid, header: Header, keys: Sequence[int], table: Table, settings: FileSettings
) -> tuple[Grid, Grid, list[str]]:
    """The data, the totals, and warnings of notes. A row of data fills the columns of `keys`."""
    is_data = grid.filled_counts > 0
    is_data[: header.indices[-1] + 1] = False
    is_total = np.zeros(len(grid), bool)
    last = len(grid) - 1 - int(is_data[::-1].argmax())
    header_rows = [list(map(key_of, row)) for row in grid.rows(header.indices)]
    header_words = {*header_rows[0], *map(key_of, table.column_names)} - {""}
    suspects = np.flatnonzero(is_data & _might_not_be_data(grid, keys, header_words))
    notes: list[tuple[str, str]] = []
    for index, row in zip(suspects.tolist(), grid.rows(suspects), strict=True):
        sort = _sort_of(row, keys, is_last=index == last)
        if sort == "total" and table == STATIONS and _is_a_station(row, keys[0]):
            sort = "data"
        if sort == "total" and table == TANKS and all(row[at] for at in keys):
            sort = "data"
        if sort == "total" and table in (PRICES, ALLOCATIONS) and row[keys[0]]:
            sort = "data"  # A terminal may be called Total. Their reader knows which are.
        if sort == "data" and key_of(row[keys[0]]) in header_words:
            if list(map(key_of, row)) in header_rows:
                sort = "header"
            elif fit_of_row(row, table, settings) >= (True, 2):
                raise InputRefused(
                    f"{grid.name}, row {grid.row_numbers[index]}: a second table starts here, with "
                    "other columns. Save it as a file of its own."
                )
        is_data[index], is_total[index] = sort == "data", sort == "total"
        if sort == "note":
            notes.append((str(grid.row_numbers[index]), " ".join(row)))
    return grid.only(is_data), grid.only(is_total), list(_skipped(grid.name, notes))


def _skipped(file: str, notes: Sequence[tuple[str, str]]) -> Iterator[str]:
    for number, text in notes[:_MOST_NOTES_QUOTED]:
        yield f"{file}, row {number}: {quoted(text)} was taken for a note and skipped."
    if others := [number for number, _ in notes[_MOST_NOTES_QUOTED:]]:
        yield f"{file}: more notes were skipped, in rows {some_of(others)}."


def _might_not_be_data(grid: Grid, keys: Sequence[int], header_words: set[str]) -> np.ndarray:
    """A quick filter, so that only a few of a million rows are looked at one by one."""
    suspect = grid.filled_counts <= 2
    for at in keys:
        distinct = grid.columns[at].unique()
        odd = matches(distinct, rf"(?i){_TOTAL}|^[[:punct:] ]*$")
        if at == keys[0]:
            odd |= [key_of(text) in header_words for text in distinct.to_pylist()]
        if odd.any():
            found = pc.is_in(grid.columns[at], distinct.filter(odd))
            suspect |= found.to_numpy(zero_copy_only=False)
    return suspect


def _sort_of(row: Sequence[str], keys: Sequence[int], is_last: bool) -> _Sort:
    cells = [cell for cell in row if cell]
    if all(_RULE.fullmatch(cell) for cell in cells):
        return "rule"
    key_cells = [row[at] for at in keys]
    if _is_total(key_cells, cells, is_last):
        return "total"
    is_phrase = len(cells) == 1 and " " in cells[0] and not cells[0][0].isdigit()
    is_detail = len(cells) <= 2 and (cells[0].endswith(":") or _FOOTER.fullmatch(cells[0]))
    return "note" if is_detail or (is_phrase and len(keys) > 1) else "data"


def _is_total(keys: Sequence[str], cells: Sequence[str], is_last: bool) -> bool:
    """Stations are called Total too, so the word alone never removes a complete order."""
    labelled = [bool(TOTAL_LABEL.fullmatch(key)) for key in keys]
    if not any(keys):
        is_bare_sum = is_last and len(keys) > 1 and all(cell[0].isdigit() for cell in cells)
        return is_bare_sum or any(map(_mentions_total, cells))
    if len(keys) == 1:
        return labelled[0] and is_last
    first, second, *rest = keys
    if _mentions_total(first) and not second:
        return True
    if _ENDS_IN_TOTAL.fullmatch(second) and not first and not any(rest):
        return True
    return labelled[0] or any(labelled[2:]) or (labelled[1] and not all(keys))


def _is_a_station(row: Sequence[str], id_at: int) -> bool:
    """Stations can only be counted, so a row that says anything else of "Total" describes one."""
    others = [cell for at, cell in enumerate(row) if cell and at != id_at]
    return bool(row[id_at]) and not (others and all(map(_COUNT.fullmatch, others)))


def _mentions_total(cell: str) -> bool:
    return bool(_STARTS_WITH_TOTAL.fullmatch(cell) or _ENDS_IN_TOTAL.fullmatch(cell))
