"""Which days a file of orders may be for, judged without reading it as a table.

The clues are the dates in its text, the date in its name and, failing that, its age. Whatever
they leave open counts as possible.
"""

import calendar
import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

# Orders are taken to be placed no further ahead than this.
LONGEST_NOTICE_DAYS = 62
_SEARCHED_BYTES = 20_000_000

_DAY = r"(?<!\d)(20\d\d)([-_./ ]?)(\d\d)\2(\d\d)"
_DAY_BEFORE_YEAR = re.compile(r"(?<!\d)(\d\d?)[-_./](\d\d?)[-_./](20\d\d)(?!\d)")
_MONTH = re.compile(r"(?<![0-9A-Za-z])(20\d\d)[-_./](0[1-9]|1[0-2])(?!\d)")
_YEAR = re.compile(r"(?<!\d)(20\d\d)(?!\d)")


@dataclass(frozen=True)
class Habit:
    """How many days after the date in a file's name its orders fall, at least and at most."""

    least_days: int = -7
    most_days: int = 31

    @classmethod
    def of(cls, dates_by_file: Mapping[str, Collection[date]]) -> "Habit":
        """What the readable files show: 0 and 0 where each is named for the one day it holds."""
        gaps = [
            (day - named).days
            for name, dates in dates_by_file.items()
            for named in _days_in(name)[:1]
            for day in dates
        ]
        return cls(min(0, *gaps), max(0, *gaps)) if gaps else cls()


def possible_days(path: Path, name: str, days: Iterable[date], habit: Habit) -> set[date]:
    """Those of `days` that the file may hold orders for."""
    written = set(_days_in(_text_of(path)))
    last_by_age = _last_day_by_age(path)
    first, last = _named_span(name, habit) or (0, last_by_age)
    if first > last_by_age:  # Such a name holds a serial number, as in "batch 2047".
        first = 0
    return {day for day in days if day in written or first <= day.toordinal() <= last}


def _named_span(name: str, habit: Habit) -> tuple[int, int] | None:
    if named := _days_in(name):
        # Several dates are the ends of a range, or the two ways to read 05-01-2026.
        first, last = min(named), max(named)
    elif months := sorted((int(year), int(month)) for year, month in _MONTH.findall(name)):
        first = date(*months[0], 1)
        last = date(*months[-1], calendar.monthrange(*months[-1])[1])
    elif years := sorted(map(int, _YEAR.findall(name))):
        first, last = date(years[0], 1, 1), date(years[-1], 12, 31)
    else:
        return None
    return first.toordinal() + habit.least_days, last.toordinal() + habit.most_days


def _days_in(text: str) -> list[date]:
    readings = [(year, month, day) for year, _, month, day in re.findall(_DAY, text)]
    for one, other, year in _DAY_BEFORE_YEAR.findall(text):
        readings += [(year, one, other), (year, other, one)]
    days = []
    for year, month, day in dict.fromkeys(readings):
        with suppress(ValueError):
            days.append(date(int(year), int(month), int(day)))
    return days


def _text_of(path: Path) -> str:
    """Digits come through in any encoding, once the zero bytes of UTF-16 are gone."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(_SEARCHED_BYTES).replace(b"\0", b"").decode("latin-1")
    return ""


def _last_day_by_age(path: Path) -> int:
    try:
        return date.fromtimestamp(path.stat().st_mtime).toordinal() + LONGEST_NOTICE_DAYS
    except OSError:
        return date.max.toordinal()
