"""Numbers with a decimal point or a decimal comma, decided for a whole column.

Every cell is read both ways. One that can be read only one way, such as 1,5 or 4,000.00, is
evidence; one that gives two values, such as 4,000, needs that evidence or a setting.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.grid import LARGEST_EXACT_NUMBER, MERGED, TYPED, is_filled, matches
from connectors.files.spelling import plain, quoted
from connectors.files.values.cells import NO_VALUE, Cells, Parsed, Unreadable, parse_distinct
from connectors.files.values.texts import refuse_spreadsheet_error
from connectors.files.values.units import (
    COUNT,
    DEGREES,
    DENSITY,
    DURATION,
    MONEY,
    MONEY_RATES,
    PRICE,
    VOLUME,
    Quantity,
)
from models.errors import InputRefused
from models.units import Gallon

_OTHER = {".": ",", ",": "."}
_UNDRESSED = pa.struct([("digits", pa.string()), ("factor", pa.float64())])
_SETTING = 'Set decimal_separator = "." or "," at the top of fuelroute.toml.'

_NOT_A_NUMBER = "which is not a number. Write digits only, as in 4000 or 12.5."

_NUMBER = re.compile(
    r"(?P<before>[^\d.,+-]*?) ?(?P<digits>[+-]?(?:\d{1,3}(?:[ '\u2019]\d{3})+(?!\d)(?:[.,]\d+)?"
    r"|[.,]?\d[\d.,]*(?:[eE][+-]?\d+)?)) ?(?P<unit>[^\d+-].*)?"
)
_HOURS_AND_MINUTES = re.compile(r"(\d\d?)(?::| ?h ?)([0-5]\d)(?::([0-5]\d)| ?min)?")
_ANGLE = re.compile(
    r"(?P<before>[NSEW-]?) ?(?P<degrees>\d{1,3}(?:[.,]\d+)?) ?[°o]? ?"
    r"(?:(?<=[°o ])(?P<minutes>[0-5]?\d(?:[.,]\d+)?) ?['\u2019\u2032] ?"
    r"(?:(?P<seconds>[0-5]?\d(?:[.,]\d+)?) ?[\"'\u201d\u2032]* ?)?)?(?P<after>[NSEW]?)"
)


@dataclass(frozen=True, eq=False)
class Readings:
    """Each cell's value under each decimal separator, and NaN where it has none."""

    cells: Cells
    under: dict[str, np.ndarray]
    faults: dict[int, str]

    def evidence_for(self, separator: str) -> np.ndarray:
        return ~np.isnan(self.under[separator]) & np.isnan(self.under[_OTHER[separator]])

    def in_doubt(self) -> np.ndarray:
        return (self.under["."] < self.under[","]) | (self.under["."] > self.under[","])


def read_numbers(columns: Sequence[Cells], quantity: Quantity) -> list[Parsed]:
    """Columns that hold the same thing, such as one for each product, are decided together."""
    readings = [readings_of(cells, quantity) for cells in columns]
    if quantity in (DEGREES, DENSITY) or (quantity is PRICE and _nothing_settles(readings)):
        return [_without_thousands(each) for each in readings]
    separator = _decimal_separator(readings, quantity)
    return [_under(separator, each) for each in readings]


def _nothing_settles(readings: Sequence[Readings]) -> bool:
    has_evidence = any(each.evidence_for(mark).any() for each in readings for mark in _OTHER)
    return not has_evidence and not readings[0].cells.settings.decimal_separator


def read_integers(cells: Cells) -> Parsed:
    [parsed] = read_numbers([cells], COUNT)
    numbers = parsed.values.to_numpy(zero_copy_only=False)
    fractions = np.flatnonzero(numbers % 1 > 0)
    faults = cells.faults_at(fractions, "which is not a whole number. Round it.")
    whole = pa.array(numbers, mask=numbers % 1 != 0).cast(pa.int64())
    return Parsed(whole, parsed.faults | faults)


def readings_of(cells: Cells, quantity: Quantity) -> Readings:
    under = _converted(_read_both_ways(cells.texts), cells.factor, cells, quantity)
    dressed = np.flatnonzero(np.isnan(under["."]) & np.isnan(under[","]) & is_filled(cells.texts))
    if not len(dressed):
        return Readings(cells, under, {})
    these, gallon = replace(cells, texts=cells.texts.take(dressed)), cells.settings.gallon
    bare = parse_distinct(these, lambda text: _undress(text, quantity, gallon), _UNDRESSED)
    digits, factors = bare.values.flatten()
    factors = factors.fill_null(cells.factor).to_numpy()
    again = _converted(_read_both_ways(digits.fill_null("")), factors, cells, quantity)
    malformed = np.isnan(again["."]) & np.isnan(again[","]) & is_filled(digits.fill_null(""))
    faults = bare.faults | these.faults_at(np.flatnonzero(malformed), _NOT_A_NUMBER)
    for separator, values in under.items():
        values[dressed] = again[separator]
    return Readings(cells, under, {int(dressed[index]): fault for index, fault in faults.items()})


def _read_both_ways(texts: pa.Array) -> dict[str, np.ndarray]:
    typed = pc.starts_with(texts, TYPED).to_numpy(zero_copy_only=False)
    by_point = _read(pc.ascii_ltrim(texts, TYPED) if typed.any() else texts, ".")
    by_comma = by_point.copy() if typed.all() else np.where(typed, by_point, _read(texts, ","))
    return {".": by_point, ",": by_comma}


def _converted(
    under: dict[str, np.ndarray], factor: float | np.ndarray, cells: Cells, quantity: Quantity
) -> dict[str, np.ndarray]:
    def convert(figures: np.ndarray) -> np.ndarray:
        values = in_our_unit(figures, factor)
        if quantity is not VOLUME:
            return values
        is_gallons = (factor % 1 != 0) & (values >= 1)
        return np.where(is_gallons, np.ceil(values) if cells.rounds_up else values // 1, values)

    return {mark: convert(each) for mark, each in under.items()} if np.any(factor != 1) else under


def in_our_unit(figures: np.ndarray, factor: float | np.ndarray) -> np.ndarray:
    """Rounded, or 1.1 m3 would be 1100.0000000000002 litres."""
    return np.round(figures * factor, 9)


def _read(texts: pa.Array, separator: str) -> np.ndarray:
    point, group = re.escape(separator), re.escape(_OTHER[separator])
    ungrouped = rf"(?:\d+(?:{point}\d*)?|{point}\d+)(?:[eE][+-]?\d{{1,3}})?"
    # Groups of two before the last are how lakhs are written: 1,25,000.
    grouped = (
        rf"[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})*|(?:{group}\d\d)+){group}\d{{3}}(?:{point}\d*)?"
    )
    valid = matches(texts, f"^[+-]?(?:{ungrouped}|{grouped})$")
    digits = texts if valid.all() else texts.filter(valid)
    for old, new in ((_OTHER[separator], ""), (separator, ".")):
        if old != new and _may_hold(digits, old):
            digits = pc.replace_substring(digits, old, new)
    values = np.full(len(texts), np.nan)
    values[valid] = digits.cast(pa.float64()).to_numpy()
    values[np.abs(values) >= LARGEST_EXACT_NUMBER] = np.nan
    return values


def _may_hold(texts: pa.Array, character: str) -> bool:
    """One pass over the bytes, which is many times quicker than one search for each cell."""
    return bool((np.frombuffer(texts.buffers()[2] or b"", np.uint8) == ord(character)).any())


def _decimal_separator(readings: Sequence[Readings], quantity: Quantity) -> str:
    doubts = _tally(readings, [each.in_doubt() for each in readings])
    evidence = {
        separator: _tally(readings, [each.evidence_for(separator) for each in readings])
        for separator in _OTHER
    }
    shown = [separator for separator, tally in evidence.items() if tally.total]
    declared = readings[0].cells.settings.decimal_separator
    if declared and (doubts.total or len(shown) != 1):
        return declared
    if len(shown) == 2:
        point, comma = evidence["."], evidence[","]
        raise InputRefused(
            f"{point.cells.cite(point.text)}, with a decimal point, but row "
            f"{comma.cells.first_row_with(comma.text)} has {quoted(comma.text)}, with a decimal "
            f"comma. Write them alike. {_SETTING}"
        )
    separator = shown[0] if shown else "."
    if not doubts.total:
        return separator
    is_settled = bool(shown) or doubts.cells.implies_decimal_point
    # Nobody orders 4.000 litres meaning four, so one slip such as 2.50 must not decide that.
    _, own_factor = _undress(doubts.text, quantity, doubts.cells.settings.gallon) or ("", None)
    is_small_unit = quantity is VOLUME and (own_factor or doubts.cells.factor) < 1000
    if is_small_unit and separator in doubts.text and evidence[separator].total < doubts.total:
        is_settled = False
    if not is_settled:
        raise InputRefused(
            f"{doubts.cells.cite(doubts.text)}, and the column does not show whether that mark "
            f"separates decimals or thousands. {_SETTING}"
        )
    return separator


class _Tally(NamedTuple):
    """How many cells are of some sort, with the column and the text of the first."""

    total: int
    cells: Cells
    text: str


def _tally(readings: Sequence[Readings], masks: Sequence[np.ndarray]) -> _Tally:
    for each, mask in zip(readings, masks, strict=True):
        if mask.any():
            first = each.cells.texts[int(mask.argmax())].as_py()
            return _Tally(sum(map(np.count_nonzero, masks)), each.cells, first)
    return _Tally(0, readings[0].cells, "")


def _under(separator: str, readings: Readings) -> Parsed:
    cause = f'but decimal_separator is "{separator}". Write it that way, or change the setting.'
    against = np.flatnonzero(readings.evidence_for(_OTHER[separator]))
    faults = readings.cells.faults_at(against, cause)
    return Parsed(pa.array(readings.under[separator], from_pandas=True), readings.faults | faults)


def _without_thousands(readings: Readings) -> Parsed:
    """A latitude of 45,123 can only be 45.123."""
    by_point, by_comma = readings.under["."], readings.under[","]
    values = np.where(
        np.isnan(by_point) | (np.abs(by_comma) < np.abs(by_point)), by_comma, by_point
    )
    return Parsed(pa.array(values, from_pandas=True), readings.faults)


def _undress(
    text: str, quantity: Quantity, gallon: Gallon | None
) -> tuple[str, float | None] | None:
    """The digits without unit, currency or spaces, and the unit's worth. None for "no value"."""
    value = plain(text)
    if value.casefold() in NO_VALUE:
        return None
    refuse_spreadsheet_error(value)
    if quantity is VOLUME and MERGED in text:
        raise Unreadable("in a cell merged with the one above. Give each row its own volume.")
    if quantity is DURATION and (clock := _HOURS_AND_MINUTES.fullmatch(value)):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return f"{TYPED}{hours * 60 + minutes + seconds / 60}", 1
    if quantity is DEGREES and (angle := _ANGLE.fullmatch(value)):
        return f"{TYPED}{_degrees(angle)}", 1
    found = _NUMBER.fullmatch(value)
    if not found or (found["before"] and not _is_currency(found["before"], quantity)):
        raise Unreadable(_NOT_A_NUMBER)
    digits = re.sub("[ '\u2019]", "", found["digits"])
    mark = TYPED if text.startswith(TYPED) else ""
    return mark + digits, _factor(found["unit"], quantity, gallon)


def _factor(unit: str | None, quantity: Quantity, gallon: Gallon | None) -> float | None:
    if unit is None or _is_currency(unit, quantity):
        return None
    if unit[0].isalpha() or unit == "%" or quantity in MONEY_RATES:
        if factor := quantity.factor(unit, gallon):
            return factor
        if quantity.accepted:
            raise Unreadable(f"and {quoted(unit)} {quantity.objection(unit)}")
    raise Unreadable(_NOT_A_NUMBER)


def _is_currency(text: str, quantity: Quantity) -> bool:
    return quantity in (MONEY, *MONEY_RATES) and (text.strip() == "$" or bool(MONEY.factor(text)))


def _degrees(angle: re.Match[str]) -> float:
    parts = (angle[part] or "0" for part in ("degrees", "minutes", "seconds"))
    degrees = sum(float(part.replace(",", ".")) / 60**place for place, part in enumerate(parts))
    return -degrees if {angle["before"], angle["after"]} & {"S", "W", "-"} else degrees
