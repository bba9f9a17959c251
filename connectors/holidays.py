"""The `holidays` setting, and the dates that it stands for."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from holidays import HolidayBase

_REMEDY = 'Give a code such as "DE" or "US-TX", a date such as 2026-12-24, or a list of those'


def holiday_entries(given: Any) -> tuple[str, ...]:
    """Each as a code or an ISO date. Raises ValueError for one that is neither."""
    return tuple(map(_entry, given if isinstance(given, list | tuple) else [given]))


def holidays_around(day: date, entries: Iterable[str]) -> frozenset[date]:
    """Every date that is listed, and the codes' holidays from the year before to the year after."""
    years = range(day.year - 1, day.year + 2)
    dates = (_calendar(e, years) if e[0].isalpha() else [date.fromisoformat(e)] for e in entries)
    return frozenset().union(*dates)


def _entry(given: Any) -> str:
    text = str(given).strip()
    if re.fullmatch(r"[A-Za-z]{2}([-_].+)?", text):
        return _known_code(text[:2].upper(), text[3:])
    with suppress(ValueError):
        return date.fromisoformat(text).isoformat()
    raise ValueError(f"{text!r} is neither a country's code nor a date. {_REMEDY}")


def _known_code(country: str, region: str) -> str:
    try:
        regions = _calendar(country).subdivisions
    except NotImplementedError:
        raise ValueError(f"no holidays are known for the country {country}. {_REMEDY}") from None
    for known in regions:
        if known.casefold() == region.casefold():
            return f"{country}-{known}"
    if region:
        others = f", or after it one of {', '.join(regions)}" if regions else ""
        raise ValueError(f'{country} has no region {region!r}. Give "{country}" alone{others}')
    return country


def _calendar(code: str, years: Iterable[int] = ()) -> "HolidayBase":
    # Imported here, since most commands have no use for it.
    from holidays import country_holidays

    country, _, region = code.partition("-")
    return country_holidays(country, subdiv=region or None, years=years)
