"""Divides opening hours into clauses, each with its days and its times.

The library reads one clause's days, and its times. It is never given the whole text, since its
grammar takes `Sa, Su off` for two clauses, and lets Sunday's hours cut Saturday night's short.
"""

import re
from collections.abc import Collection
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from opening_hours import OpeningHours, State, validate

from models.units import DAY_MINUTES
from models.weekdays import with_short_days

# A comment may hold anything, and a comma in brackets is part of a day, as in Mo[1,3].
_COMMENT = re.compile(r'("[^"]*")')
_SEPARATOR = re.compile(r" ?(;|\|\||,(?![^\[]*\])) ?")
_CLAUSE = re.compile(
    r'(?i)(?:"": ?)?(?P<days>[^"]*?)[ :]*'
    r"(?P<times>24/7|(?:\d\d?:\d\d|\(?(?:sunrise|sunset|dawn|dusk))[^ ]*(?: ?/ ?[\d:]+)?)?"
    r' ?(?P<state>open|off|closed|unknown)? ?(?:"")?'
)
_NO_DAY = re.compile(r"(?i)\d:\d|24/7|sunrise|sunset|dawn|dusk|open|off|closed|unknown")
_HOLIDAY = re.compile(r"\bPH\b(?: ([+-]\d+) days?)?")
# What follows any years, months and weeks, as in "Dec Su[1],PH -1 day".
_WEEKDAY_LIST = re.compile(
    r"(?:(?:Mo|Tu|We|Th|Fr|Sa|Su|PH|SH)(?:\[.*?\])?(?: [+-]\d+ days?)?[-, ]?)+$"
)
_TWELVE_HOUR = r"(1[0-2]|0?[1-9])(?:[:.]([0-5]\d))? ?([ap])\.?m\b\.?"


class Clause(NamedTuple):
    """`joined_by` is what stands before it: ";", "," or "||". No `days` is every day."""

    joined_by: str
    days: tuple[str, ...]
    times: str
    state: str

    @property
    def is_open(self) -> bool:
        return self.state in ("", "open")

    @property
    def replaces(self) -> bool:
        """Whether it takes the place of its days' earlier hours, as opposed to amending them."""
        if self.state in ("off", "closed"):
            return not self.times
        return self.joined_by == ";"

    @property
    def spans(self) -> tuple[tuple[int, int], ...]:
        """In minutes from its day's midnight, and past DAY_MINUTES if it runs into the next."""
        return _spans(self.times) if self.times not in ("", "24/7") else ((0, DAY_MINUTES),)

    def applies_on(self, day: date, holidays: Collection[date]) -> bool:
        noon = datetime.combine(day, time(12))
        selectors = (_as_on(day, days, holidays) for days in self.days)
        return not self.days or any(OpeningHours(days).is_open(noon) for days in selectors)

    def __str__(self) -> str:
        return " ".join(filter(None, (",".join(self.days), self.times, self.state)))


@lru_cache(maxsize=4096)
def clauses_in(text: str) -> tuple[Clause, ...]:
    """Raises ValueError if the text is not opening hours."""
    parts = _SEPARATOR.split(_COMMENT.sub('""', respelled(text)))
    clauses: list[Clause] = []
    for separator, part in zip([";", *parts[1::2]], parts[::2], strict=True):
        found = _CLAUSE.fullmatch(part)
        if not part or not found or _NO_DAY.search(found["days"]):
            raise ValueError(text)
        days = (found["days"],) if found["days"] else ()
        clause = Clause(separator, days, found["times"] or "", (found["state"] or "").lower())
        clauses += _after_comma(clauses.pop(), clause) if separator == "," else [clause]
    if not all(validate(part) for c in clauses for part in (*c.days, c.times or "24/7")):
        raise ValueError(text)
    return tuple(clauses)


def respelled(text: str) -> str:
    """ "Monday to Friday 8am - 6pm;" gives "Mo-Fr 08:00-18:00". Comments are left as they are."""
    parts = _COMMENT.split(" ".join(text.split()))
    parts[::2] = map(_respelled_part, parts[::2])
    return "".join(parts).rstrip("; ")


def _as_on(day: date, days: str, holidays: Collection[date]) -> str:
    """The library is given no holidays, so where PH holds, its list becomes every weekday."""
    offsets = {int(offset or 0) for offset in _HOLIDAY.findall(days)}
    holds = offsets and any((day - holiday).days in offsets for holiday in holidays)
    return _WEEKDAY_LIST.sub("Mo-Su", days) if holds else days


def _respelled_part(text: str) -> str:
    text = re.sub(r"(?i) ?& ?| and |(?<=[a-z])/(?=[a-z])", ", ", with_short_days(text))
    text = re.sub(r"(?i)\b24 ?h(?:ours|rs)?\b|\b0?0:00-23:59", "00:00-24:00", text)
    text = re.sub(r"(-\d\d?:\d\d) (?=\d\d?:\d\d-)", r"\1,", text)
    return re.sub(rf"(?i)(?<![\d:.]){_TWELVE_HOUR}-{_TWELVE_HOUR}", _on_24_hour_clock, text)


def _on_24_hour_clock(span: re.Match[str]) -> str:
    return "-".join(
        f"{int(hour) % 12 + 12 * (half in 'pP'):02}:{minute or '00'}"
        for hour, minute, half in (span.groups()[:3], span.groups()[3:])
    )


def _after_comma(first: Clause, second: Clause) -> list[Clause]:
    """The two sides of a comma are one clause if they make a list of days, or of times."""
    if not first.times and not first.state:
        # "Jan,Feb Mo-Fr" is one list to the library, but "Su" and "Dec 25" must stay two.
        listed = ",".join((*first.days[-1:], *second.days))
        days = (*first.days[:-1], listed) if validate(listed) else (*first.days, *second.days)
        return [second._replace(joined_by=first.joined_by, days=days)]
    if first.state or second.days or not second.times or "24/7" in (first.times, second.times):
        return [first, second]
    if not second.is_open and overlap(first, second):  # "Mo 08:00-18:00, 12:00-13:00 off"
        return [first, second._replace(days=first.days)]
    return [first._replace(times=f"{first.times},{second.times}", state=second.state)]


def overlap(first: Clause, second: Clause) -> bool:
    """Whether they have a time of day in common."""
    return any(a < d and c < b for a, b in first.spans for c, d in second.spans)


@lru_cache(maxsize=4096)
def _spans(times: str) -> tuple[tuple[int, int], ...]:
    if not validate(times):
        raise ValueError(times)
    monday, minute = datetime(2024, 1, 1), timedelta(minutes=1)
    intervals = OpeningHours(f"Mo {times}").intervals(monday, monday + timedelta(days=3))
    return tuple(
        ((start - monday) // minute, (end - monday) // minute)
        for start, end, state, _ in intervals
        if state == State.OPEN and end
    )
