"""Weekdays as people write them, and lists such as `Mo|We`, `Sa,Su,PH` or `Mo-Fr; PH off`."""

import re
from collections.abc import Collection, Sequence
from datetime import date

WEEKDAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
_DAY_NAMES = (
    "monday mon montag",
    "tuesday tue tues dienstag di",
    "wednesday wed weds mittwoch mi",
    "thursday thu thur thurs donnerstag do",
    "friday fri freitag",
    "saturday sat samstag",
    "sunday sun sonntag so",
)
_DAYS = {
    name: day for day, names in zip(WEEKDAYS, _DAY_NAMES, strict=True) for name in names.split()
} | {"weekdays": "Mo-Fr", "weekend": "Sa-Su", "weekends": "Sa-Su", "daily": "Mo-Su"}
_DAYS |= dict.fromkeys(("ph", "holiday", "holidays", "feiertag", "feiertage"), "PH")
# Not after a comma, since in opening hours "Su,PH off" closes both.
_HOLIDAYS_OFF = re.compile(r"(?i)(?:^|;) *PH +off *;? *$")


def is_working_day(days: str | Sequence[str], day: date, holidays: Collection[date]) -> bool:
    """A holiday counts as its weekday unless `days` has PH. Raises ValueError for a bad list."""
    if not days:
        return True
    listed, is_off = without_holidays_off(days if isinstance(days, str) else ",".join(days))
    spans = [span.strip() for span in re.split("[|,]", listed or "Mo-Su")]
    weekly = [span for span in spans if span.upper() != "PH"]
    is_listed = day.weekday() in _weekdays_in(weekly)
    return not is_off if (is_off or weekly != spans) and day in holidays else is_listed


def without_holidays_off(days: str) -> tuple[str, bool]:
    """ "Mo-Fr; PH off" gives "Mo-Fr", and True for what was taken off."""
    listed, count = _HOLIDAYS_OFF.subn("", days)
    return listed, bool(count)


def _weekdays_in(spans: Sequence[str]) -> set[int]:
    """Monday is 0, and a range may pass Sunday."""
    weekdays = set()
    for span in spans:
        first, *others = (WEEKDAYS.index(name.strip().title()) for name in span.split("-", 1))
        length = (others[0] - first) % 7 if others else 0
        weekdays |= {(first + step) % 7 for step in range(length + 1)}
    return weekdays


def with_short_days(text: str) -> str:
    """ "Monday to Friday" gives "Mo-Fr". An offset, as in "easter -2 days", keeps its space."""
    text = re.sub(r"\.? ?[-\u2013\u2014](?! ?\d+ day) ?| (?:to|thru|through|bis) ", "-", text)
    return re.sub(r"[^\W\d]+", lambda word: _DAYS.get(word[0].casefold(), word[0]), text)
