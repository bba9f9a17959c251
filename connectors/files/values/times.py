"""Times of day, alone or two to a cell, and the dates that may stand before them.

Only an order's times may have dates, which go in columns of their own.
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.grid import TYPED
from connectors.files.settings import FileSettings
from connectors.files.spelling import plain
from connectors.files.values.cells import NO_VALUE, Cells, Parsed, Unreadable, parse_distinct
from connectors.files.values.dates import (
    ORDERS_OF_PARTS,
    declared_order,
    local_moment,
    possible_dates,
)
from connectors.files.values.texts import refuse_spreadsheet_error
from data_contracts.columns import Window
from data_contracts.inputs import DATE_COLUMNS

_DAY_SECONDS = 24 * 60 * 60
_WORDS = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:(?:[:.]| ?h ?)?(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:\.\d+)?)?)?"
    r" ?(?:(?P<half>[ap])\.? ?m?\.?|h|hrs?|uhr|น\.?)?"
)
_DATE_FIRST = re.compile(r"(.{5,40}\d\.?),?(?: at | |t)(\d\d?:.*|\d\d? ?[ap]m)")
_NO_DATE = re.compile(r"\b(?:1899|1900|000[01])\b|^[\d/.-]+\D(?:70|99)$")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?! \d\d:\d\d-)")
_SIX_DIGITS = re.compile(r"^([01]\d|2[0-4])(\d\d)(\d\d)$")
_TO = re.compile(r" ?(?:[-\u2013\u2014~]|to|until|bis|/(?=\d{4}-)) ?")
_ALL_DAY = NO_VALUE | {"any", "anytime", "any time", "all day", "24/7", "24h", "24 hours"}
_NOT_A_WINDOW = "which is not two times of day. Write it as 14:00-18:00."
_NOT_A_TIME = "which is not a time of day. Write it as 06:30 or 18:00."

_MOMENT = pa.struct({"clock": pa.time64("us")} | dict.fromkeys(ORDERS_OF_PARTS, pa.date32()))
_WINDOW = pa.struct({"start": _MOMENT, "end": _MOMENT})


class Moment(NamedTuple):
    """`dates` has its date under each order of day, month and year, and is empty if it has none."""

    clock: time
    dates: dict[str, date]


def window_in(text: str, settings: FileSettings) -> tuple[Moment, Moment] | None:
    value = plain(text).casefold().removeprefix("from ")
    if value in _ALL_DAY:
        return None
    # A date has dashes too, so each is tried as the one between the two times.
    for found in _TO.finditer(value):
        first, last = value[: found.start()], value[found.end() :]
        start = end = None
        with suppress(Unreadable):
            start, end = moment_in(first, settings), moment_in(last, settings)
        if start and end:
            return start._replace(clock=_window_start(first, last, start.clock, end.clock)), end
    raise Unreadable(_NOT_A_WINDOW)


def _window_start(first: str, last: str, start: time, end: time) -> time:
    if re.fullmatch(r"(?:.* )?[1-9][\d:.]*", first) and start.hour < 12:
        afternoon = start.replace(hour=start.hour + 12)
        if re.fullmatch(r"[\d:. ]+p.*", last) and afternoon < end:
            return afternoon  # In "2-6 pm" the pm is meant for both.
    if end < start < time(13) and re.fullmatch(r"[1-9]([:.]\d\d)?", last):
        raise Unreadable("which may end in the afternoon or the next morning. Write 09:00-17:00.")
    return start


def moment_in(text: str, settings: FileSettings) -> Moment | None:
    value, is_typed = plain(text).casefold(), text.startswith(TYPED)
    if value in NO_VALUE:
        return None
    refuse_spreadsheet_error(plain(text))
    if _ISO.match(value) and (moment := local_moment(value, settings.timezone)):
        # Excel's midnight comes as a bare date, and its 24:00 as the first day of its calendar.
        if ":" not in value and moment.year > 1904 and not is_typed:
            raise Unreadable(_NOT_A_TIME)
        return _from_iso(moment, settings)
    if serial := re.fullmatch(r"([3-7]\d{4})([.,]\d+)", value):
        seconds = _fraction_seconds(serial[2])
        return _dated(possible_dates(serial[1], settings), seconds)
    if re.fullmatch(r"0?[.,]\d+", value):
        if not is_typed and re.fullmatch(r"0\.(?!00)[0-5]\d", value):
            raise Unreadable("which may be minutes past midnight or part of a day. Write 06:30.")
        return _dated({}, _fraction_seconds(value))
    if is_typed and re.fullmatch(r"\d+\.\d+", value):
        raise Unreadable(_NOT_A_TIME)  # 6.3 may be 06:30 or 06:18.
    if parts := _DATE_FIRST.fullmatch(value):
        seconds = seconds_of(parts[2])
        dates = {} if _NO_DATE.search(parts[1]) else possible_dates(parts[1], settings)
        return _dated(dates, seconds)
    return _dated({}, seconds_of(_SIX_DIGITS.sub(r"\1:\2:\3", _WORDS.get(value, value))))


def _from_iso(moment: datetime, settings: FileSettings) -> Moment:
    """UTC is also the zone of a workspace that names none, so there an offset is local time."""
    dates = {}
    if _is_real(moment.date()):
        if moment.tzinfo and settings.timezone != "UTC":
            moment = moment.astimezone(ZoneInfo(settings.timezone))
        dates = possible_dates(TYPED + moment.date().isoformat(), settings)
    seconds = moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6
    return _dated(dates, round(seconds))


def _dated(dates: dict[str, date], seconds: int) -> Moment:
    days_later, seconds = divmod(seconds, _DAY_SECONDS)
    minutes, second = divmod(seconds, 60)
    real = {order: day + timedelta(days_later) for order, day in dates.items() if _is_real(day)}
    return Moment(time(*divmod(minutes, 60), second), real)


def _is_real(day: date) -> bool:
    """Excel and databases put a bare time on the first day of their calendar, or the last."""
    return 1970 < day.year < 9999 and day != date(2000, 1, 1)


def _fraction_seconds(fraction: str) -> int:
    """Excel holds a time as a fraction of a day."""
    return 60 * round(float(fraction.replace(",", ".")) * _DAY_SECONDS / 60)


def seconds_of(value: str) -> int:
    found = _CLOCK.fullmatch(value)
    if not found:
        raise Unreadable(_NOT_A_TIME)
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    # Rosters write 02:00 on the next day as 26:00.
    last_hour = 12 if found["half"] else 47 if ":" in value else 24
    if hour > last_hour:
        raise Unreadable(_NOT_A_TIME)
    if found["half"]:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    return hour * 3600 + minute * 60 + second


@dataclass(frozen=True, eq=False, kw_only=True)
class Times(Parsed):
    """`dates` has the cells' dates under each order of day, month and year."""

    dates: list[pa.Array]

    @classmethod
    def of(cls, moments: pa.StructArray, faults: dict[int, str]) -> "Times":
        clocks, *dates = moments.flatten()
        return cls(clocks, faults, dates=dates)

    def dates_nearest(self, days: pa.Array) -> pa.Array:
        """The two readings of 05/01 lie months apart, so the delivery date tells which is meant."""
        if all(each.null_count == len(each) for each in self.dates):
            return self.dates[0]
        gaps = [pc.abs(pc.days_between(days, each)).fill_null(10**9) for each in self.dates]
        return pc.choose(np.argmin(gaps, axis=0), *self.dates)


def read_times(cells: Cells, name: str) -> Times:
    def parse(text: str) -> dict | None:
        moment = moment_in(text, cells.settings)
        return moment and _fields(moment, cells, name)

    parsed = parse_distinct(cells, parse, _MOMENT)
    return Times.of(parsed.values, parsed.faults)


def has_window(cells: Cells) -> bool:
    for text in cells.texts.unique().to_pylist():
        with suppress(Unreadable):
            if window_in(text, cells.settings):
                return True
    return False


def read_windows(cells: Cells, window: Window) -> tuple[Times, Times]:
    """The starts and the ends. The starts have the faults."""

    def parse(text: str) -> tuple[dict, ...] | None:
        moments = window_in(text, cells.settings)
        return moments and tuple(_fields(moment, cells, window.start) for moment in moments)

    both = parse_distinct(cells, parse, _WINDOW)
    starts, ends = both.values.flatten()
    return Times.of(starts, both.faults), Times.of(ends, {})


def with_dates(parsed: dict[str, Parsed]) -> dict[str, Parsed]:
    """Adds the dates written in an order's times. They win over a column of dates."""
    dated = {}
    for name, date_name in DATE_COLUMNS.items():
        if isinstance(times := parsed.get(name), Times):
            dates = times.dates_nearest(parsed["delivery_date"].values)
            apart = parsed.get(date_name, Parsed(dates))
            dated[date_name] = Parsed(pc.coalesce(dates, apart.values), apart.faults)
    return parsed | dated


def _fields(moment: Moment, cells: Cells, name: str) -> dict:
    if moment.dates and name not in DATE_COLUMNS:
        raise Unreadable(
            f"which has a date, though {name} holds on every day. Give the time alone, as "
            f"{moment.clock:%H:%M}."
        )
    order = declared_order(cells) if moment.dates else ""
    dates = {order: moment.dates[order]} if order in moment.dates else moment.dates
    return {"clock": moment.clock} | dates
