"""Which of a file's headers stands for which of our columns."""

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, lru_cache

from connectors.files.layout.header_units import (
    may_be_unit,
    split_remark,
    split_unit,
    unit_in_header,
)
from connectors.files.spelling import key_of
from connectors.files.values.price_units import split_price_unit
from connectors.files.values.units import MONEY, MONEY_RATES, PRICE, Quantity, quantity_of
from data_contracts.columns import Column, Table

_VAGUE_NAMES = frozenset({"id", "code", "name", "day", "value"})
# Beside one of these, a column called "Date" may well be the day on which the order was placed.
_ANOTHER_DELIVERY_DATE = re.compile(
    r"(?=.*(deli?v|due|ship|request|required|plan|dispatch)).*(date|day|dt).*"
    r"|(requested|planned)?delivery|due"
)
LONGEST_HEADER = 200


class Rank(IntEnum):
    """Of two headers that could be the same column, the lower rank is taken."""

    SET_BY_USER = 0
    OUR_NAME = 1
    SYNONYM_WITH_UNIT = 2
    CUSTOMARY_UNIT = 3
    SYNONYM = 4
    LAST_RESORT = 5
    VAGUE = 6
    WRONG_UNIT = 7


@dataclass(frozen=True, order=True)
class Match:
    rank: Rank
    index: int
    unit: str | None = None


def match_headers(
    headers: Sequence[str], table: Table, mapped: Mapping[str, str]
) -> dict[str, list[Match]]:
    """For each column found, the headers that could be it, the likeliest first."""
    by_user = {
        spelling: column
        for column in table.columns
        if column.name in mapped
        for spelling in _spellings(mapped[column.name], quantity_of(column))
    }
    found: dict[str, list[Match]] = {}
    for index, header in enumerate(headers):
        if not header or len(header) > LONGEST_HEADER:
            continue
        if by_user and (column := by_user.get(key_of(header))):
            unit = unit_in_header(mapped[column.name], quantity_of(column))
            found.setdefault(column.name, []).append(Match(Rank.SET_BY_USER, index, unit))
        elif meaning := _meaning(header, table):
            rank, name, unit = meaning
            found.setdefault(name, []).append(Match(rank, index, unit))
    _let_customer_be_the_id(found)
    return {name: sorted(matches) for name, matches in found.items()}


def _let_customer_be_the_id(found: dict[str, list[Match]]) -> None:
    """Many firms call their stations customers, and have no other column for the ID."""
    has_id = any(match.rank <= Rank.SYNONYM for match in found.get("station_id", ()))
    if not has_id and "customer" in found and min(found["customer"]).rank > Rank.SET_BY_USER:
        ids = (Match(Rank.SYNONYM, match.index) for match in found.pop("customer"))
        found.setdefault("station_id", []).extend(ids)


@lru_cache(maxsize=100)
def _spellings(mapped: str, quantity: Quantity) -> list[str]:
    """The setting may add a unit that the header lacks: "Quantity (US gal)" reads "Quantity".

    A multiple of our unit is added only to a header whose own words pass for one. Otherwise
    "Volume (m3)" would turn the litres of a file headed "Volume" into cubic metres.
    """
    stem, unit = split_remark(mapped)
    own_unit = split_remark(stem)[1] or unit_in_header(stem, quantity)
    is_added = unit and (own_unit or quantity.is_customary(unit) or quantity.factor(unit) == 1)
    return [key_of(mapped), key_of(stem)] if is_added or quantity is PRICE else [key_of(mapped)]


@lru_cache(maxsize=10_000)
def _meaning(header: str, table: Table) -> tuple[Rank, str, str | None] | None:
    if not any(map(str.isalpha, key_of(header))):
        return None
    meanings = (
        (_demoted(reading[0], header, column), column.name, reading[1])
        for column in table.columns
        if (reading := _read_as(header, column))
    )
    return min(meanings, default=None)


def _demoted(rank: Rank, header: str, column: Column) -> Rank:
    stems = {key_of(split_unit(header, quantity_of(column))[0]), key_of(split_remark(header)[0])}
    is_last_resort = not stems.isdisjoint(map(key_of, column.last_resorts))
    return max(rank, Rank.LAST_RESORT) if is_last_resort else rank


def _read_as(header: str, column: Column) -> tuple[Rank, str | None] | None:
    """The rank and unit of the header, if it can be this column."""
    quantity, names = quantity_of(column), _names(column)
    if quantity is PRICE:
        return _read_as_price(header, column)
    if quantity in MONEY_RATES:
        rate, currency = split_unit(header, MONEY)
        header = rate if currency and MONEY.factor(currency) else header
    stem, unit = split_unit(header, quantity)
    if key_of(header) == key_of(column.name):
        return Rank.OUR_NAME, None
    if unit and key_of(stem) in names | _stems(column):
        if quantity.is_customary(unit):
            return Rank.CUSTOMARY_UNIT, unit
        if quantity.factor(unit) is None:
            return Rank.WRONG_UNIT, unit
        # A bare "m" or "h" could be anything.
        return (Rank.SYNONYM_WITH_UNIT, unit) if stem or len(unit) > 1 or unit in "L%" else None
    if column.name == "delivery_date" and _ANOTHER_DELIVERY_DATE.fullmatch(key_of(header)):
        return Rank.SYNONYM, None
    if key_of(header) in names:
        return Rank.VAGUE if key_of(header) in _VAGUE_NAMES else Rank.SYNONYM, unit
    stem, remark = split_remark(header)
    reading = _read_as(stem, column) if remark is not None else None
    if reading and remark and may_be_unit(remark, quantity):
        return Rank.WRONG_UNIT, remark
    return reading and (max(reading[0], Rank.SYNONYM), reading[1])


def _read_as_price(header: str, column: Column) -> tuple[Rank, None] | None:
    """A unit alone, such as EUR/m3, will do. The reader of prices works the unit out."""
    if key_of(header) == key_of(column.name):
        return Rank.OUR_NAME, None
    stem, unit = split_price_unit(header)
    if key_of(split_remark(stem)[0]) in _names(column):
        return Rank.SYNONYM, None
    return (Rank.VAGUE, None) if unit.money and unit.volume and not key_of(stem) else None


@cache
def _names(column: Column) -> frozenset[str]:
    return frozenset(map(key_of, (column.name, *column.synonyms)))


@cache
def _stems(column: Column) -> frozenset[str]:
    """The names without their units, which count only when the header gives a unit of its own."""
    names = (column.name, *column.synonyms)
    return frozenset(key_of(split_unit(name, quantity_of(column))[0]) for name in names)


def near_miss(header: str, columns: Iterable[Column]) -> Column | None:
    """The column that an unknown header may have been meant for."""
    key = key_of(header)
    if key == "driver":  # A name, though it is part of driver_rules.
        return None
    likeness = {column: _likeness(key, column) for column in columns if not column.is_only_shown}
    closest = max(likeness, key=lambda column: likeness[column], default=None)
    return closest if closest and likeness[closest] >= 0.8 else None


def _likeness(key: str, column: Column) -> float:
    ours = key_of(column.name)
    ratio = max(difflib.SequenceMatcher(None, key, name).ratio() for name in _names(column))
    stems = (stem for stem in _stems(column) if len(stem) >= 7 or stem == ours)
    is_part = len(key) >= 4 and (key in ours or any(stem in key for stem in stems))
    return max(ratio, 0.8) if is_part else ratio
