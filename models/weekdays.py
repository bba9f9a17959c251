"""Weekdays as people write them, and lists such as `Mo-Fr` or `Mo|We`."""

import re
from collections.abc import Sequence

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


def weekdays_in(days: str | Sequence[str]) -> set[int]:
    """Monday is 0, and a range may pass Sunday. Raises ValueError for anything else."""
    weekdays = set()
    for span in re.split("[|,]", days if isinstance(days, str) else ",".join(days)):
        first, *others = (WEEKDAYS.index(name.strip().title()) for name in span.split("-", 1))
        length = (others[0] - first) % 7 if others else 0
        weekdays |= {(first + step) % 7 for step in range(length + 1)}
    return weekdays


def with_short_days(text: str) -> str:
    """ "Monday to Friday" gives "Mo-Fr". An offset, as in "easter -2 days", keeps its space."""
    text = re.sub(r"\.? ?[-\u2013\u2014](?! ?\d+ day) ?| (?:to|thru|through|bis) ", "-", text)
    return re.sub(r"[^\W\d]+", lambda word: _DAYS.get(word[0].casefold(), word[0]), text)
