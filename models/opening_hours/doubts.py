"""Opening hours that are refused, and those that may not say what their writer meant."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import lru_cache
from itertools import combinations

from opening_hours import OpeningHours, State

from models.opening_hours.clauses import Clause, clauses_in, overlap, respelled
from models.units import DAY_MINUTES

_SPAN = re.compile(r"(\d\d?):(\d\d)-(\d\d?):(\d\d)")
_WEEKLY = re.compile(r"(?i)(?:mo|tu|we|th|fr|sa|su|[ps]h|[-,])*")
_NOT_READ = {
    r"(?i)\bunknown\b": "Hours that are unknown count as closed. Say open or off in place of that.",
    r"\bSH\b": "School holidays are not known, so SH is never a day. Give the dates in its place.",
    '"': "A comment is not read, and one with no times counts as open all day. Give times alone.",
    r":\d\d ?\+": "An open end is not a time that a driver can count on. Give the closing time.",
}


def fault_in(text: str) -> str | None:
    """Why the hours cannot be used, worded to follow them in a sentence."""
    try:
        clauses_in(text)
    except ValueError:
        return (
            "which is not in OpenStreetMap's syntax. Write it as Mo-Fr 06:00-12:00,15:00-19:00; "
            "Sa 08:00-12:00."
        )
    if is_on_twelve_hour_clock(text):
        return (
            "which may mean the afternoon or the night. Use the 24-hour clock, with two digits "
            "for the hour, as in 08:00-17:00 or 22:00-05:00."
        )
    return None


def is_on_twelve_hour_clock(text: str) -> bool:
    """As in 8:00-5:00, or 8:00-12:00,1:00-5:00: the clock goes back, to an hour of one digit."""
    lists = re.findall(rf"(?i)((?:{_SPAN.pattern}(?! ?[ap]m?\b)(?: ?, ?)?)+)", respelled(text))
    return any(len(hour) == 1 for times, *_ in lists for hour in _afternoon_hours(times))


@lru_cache(maxsize=4096)
def doubts_in(text: str) -> tuple[str, ...]:
    """What is assumed of hours that have no fault, each with its remedy."""
    clauses = clauses_in(text)
    return tuple(
        dict.fromkeys(
            (
                *(doubt for pattern, doubt in _NOT_READ.items() if re.search(pattern, text)),
                *_doubts_of_times(clauses),
                *filter(None, (_clash(*pair) for pair in combinations(clauses, 2))),
            )
        )
    )


def names_holidays(text: str) -> bool:
    return bool(re.search(r"(?i)\bPH\b", text))


def _afternoon_hours(times: str) -> Iterator[str]:
    """The hours in a list of times that would follow the time before them if they were pm."""
    before = 0
    for place, (hour, minute) in enumerate(re.findall(r"(\d+):(\d+)", times)):
        now = int(hour) * 60 + int(minute)
        # A span may start as the last one ends, but one that ends as it starts is a whole day.
        goes_back = now <= before if place % 2 else now < before
        if goes_back and 1 <= int(hour) < 12 and before < 13 * 60:
            yield hour
        before = now


def _doubts_of_times(clauses: Sequence[Clause]) -> Iterator[str]:
    if all(clause.state in ("off", "closed") for clause in clauses):
        yield (
            "That names no open hours, so the site counts as always closed. Put 24/7; before it if "
            "it is open at all other times."
        )
    timed = {clause.times for clause in clauses if clause.times}
    for clause in clauses:
        if clause.days and timed and not clause.times and not clause.state:
            yield (
                f"{clause} has no times of its own, so it counts as open all day. Put its times "
                "after it, and only commas between days that share them."
            )
        if re.fullmatch("0?0:00-0?0:00", clause.times) and clause.is_open and len(timed) > 1:
            yield f"{clause} counts as open all day. Write 00:00-24:00 for that, or off if closed."
        for span in _SPAN.finditer(clause.times):
            opens, closes = int(span[1]), int(span[3])
            # To open before 07:00, or close before 04:00, is too usual a long day to doubt.
            if opens >= 7 and closes >= 4 and any(_afternoon_hours(span[0])):
                yield (
                    f"{span[0]} counts as open until the next morning. End it at {closes + 12}:"
                    f"{span[4]} for the same day, or {closes + 24}:{span[4]} if that is meant."
                )
        if re.search(r"\b(?:0[5-9]|1[0-2]):\d\d,0[1-4]:", clause.times):
            yield f"{clause} counts its later hours as night. Use the 24-hour clock, in order."


def _clash(first: Clause, later: Clause) -> str | None:
    """A later clause may be an exception to an earlier one. Anything else may be a slip."""
    if later.joined_by == "||" or (first.is_open, first.spans) == (later.is_open, later.spans):
        return None
    days, later_days = _days_of(first), _days_of(later)
    is_weekly = _WEEKLY.fullmatch("".join((*first.days, *later.days)))
    is_undone = names_holidays(str(first)) and not names_holidays(str(later))
    if is_weekly and is_undone and later.replaces and later.is_open:
        return f"{later} replaces {first} on a holiday that falls on its days. Put PH last."
    if later.replaces and days & later_days:
        is_exception = len(later_days) < len(days) if later.is_open else not days <= later_days
        is_second_opening = is_weekly and first.is_open and not overlap(first, later)
        if not is_exception or is_second_opening:
            return (
                f"{later} replaces {first} on the days that they share. Join one day's times with "
                "a comma, as in Mo-Fr 07:00-11:30,14:00-17:30, and put exceptions last."
            )
    elif first.is_open and later.is_open and days & later_days and _covers(first, later):
        return (
            f"After a comma, {later} adds to {first} and does not shorten it. Put a semicolon "
            "before it to replace that day's hours."
        )
    runs_late = first.is_open and any(end > DAY_MINUTES for _, end in first.spans)
    is_day_off = later.replaces and not later.is_open
    if (
        is_weekly
        and runs_late
        and is_day_off
        and any(d + 1 in later_days for d in days - later_days)
    ):
        return (
            f"{later} also ends the night before at midnight. If the site stays open that night, "
            "list only the days on which it opens."
        )
    return None


def _covers(first: Clause, later: Clause) -> bool:
    return all(any(a <= c and d <= b for a, b in first.spans) for c, d in later.spans)


def _days_of(clause: Clause) -> frozenset[int]:
    return frozenset().union(*map(_days_selected, clause.days or ["Mo-Su"]))


@lru_cache(maxsize=256)
def _days_selected(days: str) -> frozenset[int]:
    """As ordinals, over enough years for a date to fall on every weekday."""
    intervals = OpeningHours(days).intervals(datetime(2024, 1, 1), datetime(2036, 1, 1))
    return frozenset(
        day
        for start, end, state, _ in intervals
        if state == State.OPEN and end
        for day in range(start.toordinal(), end.toordinal())
    )
