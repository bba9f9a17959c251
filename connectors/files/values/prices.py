"""Converts suppliers' prices, such as cents a gallon, to dollars or euros a litre."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import pyarrow as pa

from connectors.files.grid import TYPED
from connectors.files.spelling import key_of, plain, quoted
from connectors.files.values.cells import Cells, Parsed, Unreadable
from connectors.files.values.numbers import read_numbers
from connectors.files.values.price_units import PriceUnit, split_price_unit
from connectors.files.values.units import MONEY, PRICE
from models.errors import InputRefused

_PRICE = re.compile(r"(?P<before>[^\d-]*?)(?P<digits>-?[.,]?\d(?:[\d.,' ]*\d)?)(?P<after>.*)")


def read_prices(columns: Sequence[Cells], units: Sequence[Sequence[PriceUnit]]) -> list[Parsed]:
    """`units` has what each cell's row, header and title say. The cell's own unit comes first."""
    bare, sizes, worths = zip(*map(_undressed, columns, units), strict=True)
    # 1,459 for a litre is about one and a half, but for a cubic metre it may well be thousands.
    is_small = all((litres < 1000).all() for litres in sizes)
    parsed = read_numbers(bare, PRICE if is_small else MONEY)
    prices = (
        each.values.to_numpy(zero_copy_only=False) * money / litres
        for each, money, litres in zip(parsed, worths, sizes, strict=True)
    )
    return [
        Parsed(pa.array(np.round(own, 9), from_pandas=True), each.faults)
        for own, each in zip(prices, parsed, strict=True)
    ]


def _undressed(cells: Cells, units: Sequence[PriceUnit]) -> tuple[Cells, np.ndarray, np.ndarray]:
    """The cells without their units, and the litres and the money that each is in."""
    split_once, texts, litres, money = cache(_split), [], [], []
    for at, (text, given) in enumerate(zip(cells.texts.to_pylist(), units, strict=True)):
        digits, own = split_once(text)
        unit = own.or_else(given)
        try:
            litres.append(unit.litres(cells.settings.gallon) if text else 1)
        except Unreadable as cause:
            row = cells.row_number(at)
            raise InputRefused(
                f"{cells.source}, row {row}: {cells.header} is {quoted(text)}, {cause}"
            ) from None
        texts.append(digits)
        money.append(unit.money or 1)
    return replace(cells, texts=pa.array(texts, pa.string())), np.array(litres), np.array(money)


def _split(text: str) -> tuple[str, PriceUnit]:
    """A cell that is not a number with a unit is left whole, to be named as it was written."""
    found = None if text.startswith(TYPED) else _PRICE.fullmatch(plain(text))
    if found and (found["before"] or found["after"]):
        rest, unit = split_price_unit(f"{found['before']} {found['after']}")
        if not key_of(rest) and unit != PriceUnit():
            return found["digits"], unit
    return text, PriceUnit()
