"""Lists of prices and allocations: a row for each figure, or a column for each product or depot."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from connectors.files.layout.body import Body
from connectors.files.layout.data_rows import TOTAL_LABEL
from connectors.files.layout.filters import refuse_marked_rows
from connectors.files.layout.header_units import split_remark, split_unit
from connectors.files.layout.headers import Rank
from connectors.files.layout.moments import date_and_time_indices
from connectors.files.layout.product_columns import is_fuel
from connectors.files.spelling import key_of
from connectors.files.values.cells import Parsed, taken
from connectors.files.values.numbers import read_numbers
from connectors.files.values.price_units import PriceUnit, split_price_unit
from connectors.files.values.prices import read_prices
from connectors.files.values.units import VOLUME
from connectors.files.values.valid_from import read_starts, with_date_of_file
from connectors.files.volumes import Volumes
from data_contracts.columns import ARROW_TYPES
from data_contracts.inputs import PRICES

_FIGURE_WORD = re.compile(r"\b(?:prices?|preis|prix|allocations?|limit|quota|max)\b", re.I)
_UNIT_HEADER = re.compile("(?:price)?(?:units?|uom|unitofmeasure|per)|currency")


class _Figures(NamedTuple):
    """A column of the file. In a wide one, `name` is the product or depot that it is for."""

    at: int
    name: str | None = None


def read_terminal_list(body: Body, products: Collection[str], depots: Collection[str]) -> Volumes:
    """`products` and `depots` are their known names. Gives no columns if there are no figures."""
    figure = "price_per_litre" if body.table == PRICES else "litres"
    across = "product" if body.has("depot_id") else "depot_id"
    columns = [] if body.has(across) else _named_columns(body, across, products, depots)
    is_wide = bool(columns)
    # Beside a column for each product, a plain one of litres is the limit on all together.
    if body.has(figure) and not (is_wide and (body.table == PRICES or across == "depot_id")):
        columns.append(
            _Figures(body.only_match(body.table.column(figure), body.candidates[figure]).index)
        )
    if not columns or body.table.missing_from({*body.candidates, figure, *[across] * is_wide}):
        return Volumes(np.arange(len(body.data)))
    refuse_marked_rows(body, {column.at for column in columns})
    parsed, unit_at, doubts = (_prices if body.table == PRICES else _litres)(body, columns)
    # A blank is no quote. In a row of its own it is a missing limit, which the check refuses.
    is_row = np.column_stack([each.values.is_valid().to_numpy(False) for each in parsed])
    is_row |= not is_wide and body.table != PRICES
    for place, each in enumerate(parsed):
        is_row[list(each.faults), place] = True
    is_row[_total_rows(body, depots)] = False
    rows, places = np.nonzero(is_row)
    starts, start_at = _starts(body)
    read = {figure: taken(parsed, rows, places), "valid_from": taken([starts], rows)}
    if is_wide:
        read[across] = Parsed(pa.array([column.name for column in columns]).take(places))
    return Volumes(rows, read, [*(column.at for column in columns), *unit_at, *start_at], doubts)


def _named_columns(
    body: Body, across: str, products: Collection[str], depots: Collection[str]
) -> list[_Figures]:
    known = {key_of(name): name for name in (products if across == "product" else depots)}
    found = []
    for at in body.unknown_indices():
        for name in _names_in(body, body.header.labels[at]):
            if key_of(name) in known or (across == "product" and is_fuel(name)):
                found.append(_Figures(at, known.get(key_of(name), name)))
                break
    return found


def _names_in(body: Body, label: str) -> Iterator[str]:
    """What "Diesel price (c/l)" may be about, from the whole header down to "Diesel"."""
    stem = split_price_unit(label)[0] if body.table == PRICES else split_unit(label, VOLUME)[0]
    short = _FIGURE_WORD.sub("", stem.replace("_", " ")).strip()
    remarked = [split_remark(label)[0], split_remark(short)[0]] if body.table == PRICES else []
    return filter(None, (label, stem, short, *remarked))


def _prices(
    body: Body, columns: Sequence[_Figures]
) -> tuple[list[Parsed], list[int], tuple[str, ...]]:
    """The prices, the columns that give their units, and any doubt about those."""
    labels = body.header.labels
    unit_at = [at for at, label in enumerate(labels) if _UNIT_HEADER.fullmatch(key_of(label))]
    unit_in = cache(lambda text: split_price_unit(text)[1])
    of_rows = [PriceUnit()] * len(body.data)
    for at in unit_at:
        texts = body.data.columns[at].to_pylist()
        of_rows = [unit.or_else(unit_in(text)) for unit, text in zip(of_rows, texts, strict=True)]
    title = split_price_unit(body.header.titles, is_prose=True)[1]
    cells, units = [], []
    for at, name in columns:
        header = PriceUnit() if key_of(labels[at]) == key_of(name or "") else unit_in(labels[at])
        if name is None and body.candidates["price_per_litre"][0].rank == Rank.SET_BY_USER:
            header = unit_in(body.settings.columns[PRICES.name]["price_per_litre"])
        units.append([unit.or_else(header).or_else(title) for unit in of_rows])
        cells.append(replace(body.cells(at), names_unit=all(unit.volume for unit in units[-1])))
    doubts = tuple(doubt for each in cells for doubt in each.unit_doubts("the price of a litre"))
    return read_prices(cells, units), unit_at, doubts[:1]


def _litres(
    body: Body, columns: Sequence[_Figures]
) -> tuple[list[Parsed], list[int], tuple[str, ...]]:
    cells = [
        body.cells(at, VOLUME, split_unit(body.header.labels[at], VOLUME)[1])
        if name
        else body.cells_of("litres")
        for at, name in columns
    ]
    doubts = tuple(doubt for each in cells for doubt in each.unit_doubts("litres"))
    return read_numbers(cells, VOLUME), [], doubts[:1]


def _starts(body: Body) -> tuple[Parsed, Sequence[int]]:
    """Each row's valid_from, and the columns that give it."""
    column, used = body.table.column("valid_from"), []
    starts = Parsed(pa.nulls(len(body.data), ARROW_TYPES["timestamp"]))
    if body.has(column.name):
        used = date_and_time_indices(body, column) or [
            body.only_match(column, body.candidates[column.name]).index
        ]
        starts = read_starts(*map(body.cells, used))
    starts = with_date_of_file(starts, body.name, body.header.titles, body.settings)
    return replace(starts, values=starts.values.cast(ARROW_TYPES[column.kind])), used


def _total_rows(body: Body, depots: Collection[str]) -> list[int]:
    """A terminal may be called Total."""
    known = set(map(key_of, depots))
    names = body.data.columns[body.keys[0]].to_pylist() if body.has("depot_id") else []
    totals = {n for n in set(names) if TOTAL_LABEL.fullmatch(n) and key_of(n) not in known}
    return [row for row, name in enumerate(names) if name in totals]
