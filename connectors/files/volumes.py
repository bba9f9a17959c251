"""A table's litres, whether in one column or spread over several."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.layout.body import Body
from connectors.files.layout.compartments import read_compartments
from connectors.files.layout.product_columns import named_products, product_columns
from connectors.files.layout.totals import dated_totals, disagreeing_totals
from connectors.files.spelling import quoted
from connectors.files.values.cells import Cells, Parsed
from connectors.files.values.numbers import read_numbers
from connectors.files.values.units import PERCENT, quantity_of
from data_contracts.columns import InputTable
from data_contracts.inputs import ORDERS, VEHICLES
from models.errors import InputRefused


@dataclass(frozen=True, eq=False)
class Volumes:
    """`columns` has a value for each of `rows`, which are indices into the body's data.

    `used` are the file's columns that were read.
    """

    rows: np.ndarray
    columns: Mapping[str, Parsed] = field(default_factory=dict)
    used: Collection[int] = ()
    warnings: tuple[str, ...] = ()


def read_volumes(body: Body, products: Collection[str]) -> Volumes:
    """Gives no columns for a table that has no volumes, or a file that lacks them."""
    rows = np.arange(len(body.data))
    if body.table == VEHICLES and (sizes := read_compartments(body)):
        lists, cells = sizes
        return Volumes(rows, {"compartments": lists}, cells.keys(), _unit_doubt(cells.values()))
    if body.table.may_be_wide:
        for figure in filter(None, ("litres", body.table.column("litres").or_else)):
            if not body.has("product") and named_products(body, products, figure):
                return _wide(body, products, figure)
            if body.has(figure) and (body.has("product") or body.table != ORDERS):
                return _long(body, products, figure)
        if not body.has("product"):
            product_columns(body, products, "litres")  # Names any that may be an unknown product.
    return Volumes(rows)


def _long(body: Body, products: Collection[str], figure: str) -> Volumes:
    cells = body.cells_of(figure)
    [parsed] = _read_figures(body, [cells], figure)
    at = body.candidates[figure][0].index
    warnings = (
        *(
            f"{body.name}: the column {quoted(body.header.labels[column.at])} is ignored, because "
            "the file has a product column. Give that product rows of its own, or list the "
            "column in ignore_columns."
            for column in named_products(body, products)
        ),
        *disagreeing_totals(body, {at: (cells, parsed)}),
        *(_unit_doubt([cells]) if figure == "litres" else ()),
    )
    return Volumes(np.arange(len(body.data)), {figure: parsed}, [at], warnings)


def _wide(body: Body, products: Collection[str], figure: str) -> Volumes:
    """An empty cell gives no row, nor does an order of 0. An unreadable one gives a fault."""
    columns = product_columns(body, products, figure)
    for name in filter(body.has, ("max_litres", "skip_cost")):
        raise InputRefused(
            f"{body.name} has a column for each product, so its {name} could be for any of them. "
            "Give each order line a row, with a product column, or list it in ignore_columns."
        )
    quantity = quantity_of(body.table.column(figure))
    cells = [body.cells(column.at, quantity, column.unit) for column in columns]
    parsed = _read_figures(body, cells, figure)
    litres = np.column_stack([each.values.to_numpy(zero_copy_only=False) for each in parsed])
    is_line = _are_lines(litres, body.table)
    for place, each in enumerate(parsed):
        is_line[list(each.faults), place] = True
    totals = dated_totals(body, litres)
    is_line[totals] = False
    rows, places = np.nonzero(is_line)
    figures = litres[rows, places]
    faults = {
        line: parsed[places[line]].faults[rows[line]]
        for line in np.flatnonzero(np.isnan(figures)).tolist()
    }
    used = [column.at for column in columns]
    by_column = dict(zip(used, zip(cells, parsed, strict=True), strict=True))
    read = {
        "product": Parsed(pa.array([column.product for column in columns]).take(places)),
        figure: Parsed(pa.array(figures, from_pandas=True), faults),
    }
    warnings = (*disagreeing_totals(body, by_column, totals), *_unit_doubt(cells))
    return Volumes(rows, read, used, warnings)


def _are_lines(litres: np.ndarray, table: InputTable) -> np.ndarray:
    is_given, is_some = ~np.isnan(litres), np.nan_to_num(litres) != 0
    if table.visit:
        # A 0 beside other litres is a product that was not ordered. A row of 0s is a failed stop.
        return np.where(is_some.any(axis=1, keepdims=True), is_some, is_given)
    return is_some if table == ORDERS else is_given


def _read_figures(body: Body, cells: Sequence[Cells], figure: str) -> list[Parsed]:
    """A spreadsheet holds 85% as 0.85, which would pass for a tank that is all but empty."""
    quantity = quantity_of(body.table.column(figure))
    parsed = read_numbers(cells, quantity)
    if quantity is PERCENT and 0 < max(pc.max(each.values).as_py() or 0 for each in parsed) <= 1:
        raise InputRefused(
            f"{body.name}: no figure under {quoted(cells[0].header)} is above 1, so they may be "
            "fractions and not per cent. Write a full tank as 100, or give litres."
        )
    return parsed


def _unit_doubt(columns: Collection[Cells]) -> tuple[str, ...]:
    return tuple(doubt for cells in columns for doubt in cells.unit_doubts("litres"))[:1]
