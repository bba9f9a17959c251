"""Finds the header among the titles above it and the units below it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from connectors.files.grid import Fit, Grid
from connectors.files.layout.header_units import split_unit
from connectors.files.layout.headers import LONGEST_HEADER, Rank, match_headers
from connectors.files.settings import FileSettings
from connectors.files.spelling import key_of, visible
from connectors.files.values.units import VOLUME, quantity_of
from data_contracts.columns import Table
from data_contracts.inputs import ALLOCATIONS, PRICES
from models.errors import InputRefused, NoSuchTable

_DATE_LIKE = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}")


@dataclass(frozen=True)
class Header:
    """`indices` are the grid's rows that it takes; `labels` has "" for an ignored column."""

    indices: tuple[int, ...]
    labels: tuple[str, ...]
    ignored: frozenset[int]
    titles: str


def name_of(labels: Sequence[str], at: int) -> str:
    """What messages and ignore_columns call a column, even one with no header."""
    return labels[at] or f"column {at + 1}"


def identifying_columns(table: Table, found: Collection[str]) -> list[str]:
    """The dates and names that say what a row is about, for a file with the columns `found`."""
    return [
        (each.or_else in found and each.name not in found and each.or_else) or each.name
        for each in table.columns
        if (each.required or each.name == "product") and each.kind in ("text", "date", "timestamp")
    ]


def key_columns(table: Table, found: Collection[str]) -> list[str]:
    """Those that every layout of the table has: a wide one has no product column."""
    names = identifying_columns(table, found)[:2]
    if table in (PRICES, ALLOCATIONS):  # Either their products or their depots may run across.
        return [name for name in names if name in found] or names[:1]
    return names


def fit_of(rows: Sequence[Sequence[str]], table: Table, settings: FileSettings) -> Fit:
    at, fit = _best_row(rows, table, settings)
    return Fit(fit.holds_table and at < len(rows) - 1, fit.known_headers)


def find_header(grid: Grid, table: Table, settings: FileSettings) -> Header:
    indices = grid.top_indices().tolist()
    if not indices:
        raise NoSuchTable(f"{grid.name} is empty. Export it again, or move it out of inputs/.")
    rows = grid.rows(indices)
    at, fit = _best_row(rows, table, settings)
    if not fit.known_headers:  # The fullest row is the one to quote in the refusal.
        at = max(range(len(rows)), key=lambda at: sum(map(bool, rows[at])))
    labels = [visible(cell).strip('"')[:LONGEST_HEADER] for cell in rows[at]]
    matches = match_headers(labels, table, settings.columns.get(table.name, {}))
    keys = [matches[name][0].index for name in key_columns(table, matches) if name in matches]
    for index, row in zip(indices[:at], rows, strict=False):
        if fit.holds_table and _is_data(row, labels, keys):
            raise InputRefused(
                f"{grid.name}, row {grid.row_numbers[index]}: this looks like data, but the header "
                f"is below it, in row {grid.row_numbers[indices[at]]}. Move the header to the top."
            )
    height = 2 if keys and at + 1 < len(rows) and _continues(rows[at], rows[at + 1], keys) else 1
    if height == 2:
        labels = _join(labels, rows[at + 1], table)
    filtered = map(key_of, settings.filters.get(table.name, ()))
    unwanted = set(map(key_of, settings.ignore_columns)).difference(filtered)
    ignored = frozenset(at for at in range(len(labels)) if key_of(name_of(labels, at)) in unwanted)
    return Header(
        tuple(indices[at : at + height]),
        tuple("" if at in ignored else label for at, label in enumerate(labels)),
        ignored,
        " ".join(cell for row in rows[:at] for cell in row),
    )


def fit_of_row(row: Sequence[str], table: Table, settings: FileSettings) -> Fit:
    matches = match_headers(row, table, settings.columns.get(table.name, {}))
    matches = {name: own for name, own in matches.items() if not table.column(name).is_only_shown}
    # "Date:" labels the cell beside it, in the details above a table.
    ranks = [best.rank for best, *_ in matches.values() if not row[best.index].endswith(":")]
    has_keys = all(name in matches for name in key_columns(table, matches))
    return Fit(
        has_keys and (len(ranks) > 1 or min(ranks, default=Rank.VAGUE) < Rank.VAGUE), len(ranks)
    )


def _best_row(
    rows: Sequence[Sequence[str]], table: Table, settings: FileSettings
) -> tuple[int, Fit]:
    best_at, best = 0, Fit(False, 0)
    for at, row in enumerate(rows):
        fit = fit_of_row(row, table, settings)
        # Of a title "Depot" and the header "depot_id" below it, our own name is the header.
        has_our_name = table.column_names[0] in row
        if fit > best or (fit == best and has_our_name and fit.known_headers == 1):
            best_at, best = at, fit
        if best >= Fit(True, 3):
            break
    return best_at, best


def _is_data(row: Sequence[str], labels: Sequence[str], keys: Sequence[int]) -> bool:
    cells = [cell for cell in row if cell]
    has_keys = all(row[at] for at in keys) and not any(cell.endswith(":") for cell in cells)
    has_number = any(re.fullmatch(r"\d[\d.,| ]*", cell) for cell in cells)
    is_dated = len(keys) > 1 and len(cells) > 2 and bool(_DATE_LIKE.match(row[keys[0]]))
    is_full = len(cells) > 2 and list(map(bool, row)) == list(map(bool, labels))
    return has_keys and has_number and (is_dated or (is_full and len(keys) == 1))


def _continues(upper: Sequence[str], lower: Sequence[str], keys: Sequence[int]) -> bool:
    """Whether the row under the header holds units, or the names under a heading."""
    has_no_keys = all(not key_of(lower[at]) or lower[at] == upper[at] for at in keys)
    is_units = all(not key_of(cell) or cell[0] + cell[-1] in ("()", "[]") for cell in lower)
    figures = [cell for cell in lower if re.match(r"[-+]?\d", cell)]
    is_numbering = figures == [str(number + 1) for number in range(len(figures))]
    has_words = any(key_of(cell) or "$" in cell for cell in lower)
    return (has_no_keys or is_units) and is_numbering and has_words


def _join(upper: Sequence[str], lower: Sequence[str], table: Table) -> list[str]:
    quantities = {quantity_of(column) for column in table.columns}
    labels, heading = [], ""
    for above, below in zip(upper, map(visible, lower), strict=True):
        heading = above or heading
        is_unit = below[:1] in ("(", "[") or any(each.knows(below) for each in quantities)
        if not key_of(below) or below == above:
            labels.append(above)
        elif above and (is_unit or _is_single_column(above, table)):
            labels.append(f"{above} ({below.strip('()[]')})")
        else:
            unit = split_unit(heading, VOLUME)[1]
            labels.append(f"{below} ({unit})" if unit else below)
    return labels


def _is_single_column(above: str, table: Table) -> bool:
    """Whether what stands below can only be a remark, as "hh:mm" is under "Opens"."""
    known = match_headers([above], table, {})
    return bool(known) and not known.keys() & {"litres", "product", "compartments"}
