"""Checks on single values of a record that a program built, by their declared types."""

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import fields
from datetime import datetime, time
from functools import cache
from numbers import Integral, Real
from typing import Any, NamedTuple, cast, get_args

from models.day import (
    DriverRules,
)
from models.ranges import RANGES, Range


def field_faults(where: str, record: Any) -> Iterator[str]:
    """What is wrong with single fields, by their declared types and their RANGES."""
    ranges = next((each for kind, each in RANGES.items() if isinstance(record, kind)), {})
    for field in fields(record):
        value = getattr(record, field.name)
        check = _check_of(cast(Hashable, field.type), ranges.get(field.name))
        if check and not (value is None and field.default is None) and not check.passes(value):
            yield f"{where}: {field.name} is {value!r}. {check.remedy}"


class _Check(NamedTuple):
    passes: Callable[[Any], bool]
    remedy: str


@cache
def _check_of(declared: Any, bounds: Range | None) -> _Check | None:
    kinds = (declared, *get_args(declared))
    if bounds and int in kinds:
        least = int(bounds.least)
        return _Check(lambda n: is_whole(n, least), f"Give a whole number, {least} or more.")
    if bounds and bounds.is_rate:
        return _Check(is_rate, "Give a number above 0.")
    if bounds:
        return _Check(is_amount, "Give a finite number, 0 or more.")
    if time in kinds:
        clocks = (time, datetime) if datetime in kinds else time
        return _Check(
            lambda value: value is None or (isinstance(value, clocks) and not value.tzinfo),
            "Give a datetime.time with no time zone.",
        )
    return {
        tuple[str, ...]: _Check(is_names, "Give a tuple of names."),
        bool: _Check((True, False).__contains__, "Give True or False."),
        DriverRules: _Check(get_args(DriverRules).__contains__, "Choose eu, us or none."),
    }.get(declared)


def is_amount(value: Any) -> bool:
    return isinstance(value, Real) and 0 <= float(value) < math.inf


def is_rate(value: Any) -> bool:
    return is_amount(value) and value > 0


def is_names(value: Any) -> bool:
    return isinstance(value, tuple) and all(isinstance(each, str) and each for each in value)


def is_whole(value: Any, least: int) -> bool:
    return isinstance(value, Integral) and int(value) >= least
