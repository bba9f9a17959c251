"""A date and a time in one cell or two, as local time.

Ten million readings may all differ, but their dates, times and zones are few. So the cells are
taken apart, and each part is read as a column of its own.
"""

import re
from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.grid import TYPED, is_filled
from connectors.files.values.cells import NO_VALUE, Cells, Parsed, parse_distinct
from connectors.files.values.dates import read_dates
from connectors.files.values.times import moment_in, seconds_of
from data_contracts.columns import NO_DATE

_PARTS = (
    r"(?i)^(?P<date>.{5,40}?\d\.?),?(?: at | |T)"
    r"(?P<clock>\d\d?[:.h]\d\d(?::\d\d)?(?: ?[ap]m)?)(?:[.,]\d+)?"
    r" ?(?P<zone>Z|UTC|[+-]\d\d(?::?\d\d)?|)$"
)
_NOT_A_MOMENT = "which is not a date with a time. Write it as 2026-01-31 22:00."
_NOT_A_TIME = "which is not a time. Write it as 14:30, or as 2026-01-31 14:30."
_SECONDS = pa.duration("s")


def read_timestamps(cells: Cells, may_lack_date: bool = False) -> Parsed:
    """With `may_lack_date`, a time of day alone is put on NO_DATE."""
    parts = pc.extract_regex(cells.texts, _PARTS)
    dates, clocks, zones = (replace(cells, texts=part.fill_null("")) for part in parts.flatten())
    since_midnight = parse_distinct(clocks, lambda text: seconds_of(text.lower()), _SECONDS)
    days = read_dates(dates).values.cast(pa.timestamp("us"))
    if may_lack_date:  # Excel and databases put a bare time on the first day of their calendar.
        days = pc.max_element_wise(days, NO_DATE, skip_nulls=False)
    moments = pc.add(days, since_midnight.values)
    if cells.settings.timezone != "UTC" and is_filled(zones.texts).any():
        moments = pc.coalesce(_local(moments, zones), moments)
    others = replace(cells, texts=pc.if_else(parts.is_null(), cells.texts, ""))
    numbered = parse_distinct(others, lambda text: _from_number(text, cells), moments.type)
    moments = pc.coalesce(moments, numbered.values)
    if may_lack_date:
        undated = parse_distinct(others, lambda text: _undated(text, cells), moments.type)
        moments = pc.coalesce(moments, undated.values)
    unread = np.flatnonzero(is_filled(cells.texts) & moments.is_null().to_numpy(False))
    has_value = [text.casefold() not in NO_VALUE for text in cells.texts.take(unread).to_pylist()]
    cause = _NOT_A_TIME if may_lack_date else _NOT_A_MOMENT
    return Parsed(moments, cells.faults_at(unread[has_value], cause))


def read_dates_and_times(dates: Cells, times: Cells) -> Parsed:
    days = read_dates(dates)
    clocks = parse_distinct(times, lambda text: _since_midnight(text, times), _SECONDS)
    moments = pc.add(days.values.cast(pa.timestamp("us")), clocks.values)
    return Parsed(moments, clocks.faults | days.faults)


def _since_midnight(text: str, cells: Cells) -> timedelta | None:
    if not (moment := moment_in(text, cells.settings)):
        return None
    days = 1 if re.match(r"2[4-9]|[34]\d:", text) else 0  # 24:00 ends its date.
    return datetime.combine(date.min, moment.clock) - datetime.min + timedelta(days)


def _undated(text: str, cells: Cells) -> datetime | None:
    moment = moment_in(text, cells.settings)
    since_midnight = None if moment and moment.dates else _since_midnight(text, cells)
    return None if since_midnight is None else NO_DATE + since_midnight


def _local(moments: pa.Array, zones: Cells) -> pa.Array:
    """Null where a cell names no zone. pandas finds the zones on Windows too, and Arrow may not."""
    in_utc = pc.subtract(moments, parse_distinct(zones, _offset, _SECONDS).values).to_pandas()
    local = in_utc.dt.tz_localize("UTC").dt.tz_convert(zones.settings.timezone).dt.tz_localize(None)
    return pa.array(local, moments.type)


def _offset(zone: str) -> timedelta:
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return -offset if zone.startswith("-") else offset


def _from_number(text: str, cells: Cells) -> datetime | None:
    """Excel's days since 1900, its bare date for midnight, or pandas' milliseconds since 1970."""
    if re.fullmatch(r"[12]\d{12}", digits := text.removeprefix(TYPED)):
        return datetime(1970, 1, 1) + timedelta(milliseconds=int(digits))
    moment = moment_in(text, cells.settings)
    if moment and len(set(moment.dates.values())) == 1:
        return datetime.combine(next(iter(moment.dates.values())), moment.clock)
    return None
