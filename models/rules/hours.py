"""Clock times as minutes from the midnight that starts the delivery date.

Hours and windows given as clock times come round every day, and cross midnight when they end before
they start. A truck may use a window only if it opens before the truck's `last_opening_minute`;
otherwise waiting overnight would make any window feasible.
"""

import math
from collections.abc import Collection, Iterable
from datetime import date, datetime, time, timedelta
from functools import lru_cache, reduce
from itertools import chain
from typing import NamedTuple

from models.day import Depot, DriverRules, Order, Station, Vehicle
from models.opening_hours.clauses import clauses_in
from models.units import DAY_MINUTES

MINUTE = timedelta(minutes=1)
OPEN_ENDED_SHIFT_MINUTES = 12 * 60


class Window(NamedTuple):
    """Loading or unloading may start from `opens` to `closes`, both included."""

    opens: float
    closes: float


ALWAYS = (Window(-math.inf, math.inf),)


class ShiftMinutes(NamedTuple):
    """The duty starts at `start_minute` or later, and the truck is home by `end_minute`."""

    start_minute: float
    end_minute: float
    last_opening_minute: float


class DriverHours(NamedTuple):
    """A period runs from the start of the duty, or the end of a break, to the next break."""

    break_minutes: float = 0
    is_work_a_break: bool = False
    max_period_driving_minutes: float = math.inf
    max_period_minutes: float = math.inf
    max_driving_minutes: float = math.inf
    max_duty_minutes: float = math.inf


DRIVER_HOURS: dict[DriverRules, DriverHours] = {
    "none": DriverHours(),
    # Regulation (EC) 561/2006 and Directive 2002/15/EC.
    "eu": DriverHours(45, False, 270, 360, 540, 780),
    # 49 CFR 395.3.
    "us": DriverHours(30, True, 480, math.inf, 660, 840),
}


def minute_of(clock: time) -> float:
    return clock.hour * 60 + clock.minute + clock.second / 60


def shift_of(vehicle: Vehicle) -> ShiftMinutes:
    start = minute_of(vehicle.shift_start)
    if vehicle.shift_end is None:
        return ShiftMinutes(start, math.inf, max(DAY_MINUTES, start + OPEN_ENDED_SHIFT_MINUTES))
    end = minute_of(vehicle.shift_end)
    if end <= start:
        end += DAY_MINUTES
    return ShiftMinutes(start, end, math.inf)


def longest_duty_minutes(vehicle: Vehicle) -> float:
    """By `max_shift_minutes` or by the driver's rules."""
    own = math.inf if vehicle.max_shift_minutes is None else vehicle.max_shift_minutes
    return min(own, DRIVER_HOURS[vehicle.driver_rules].max_duty_minutes)


def is_scheduled(vehicle: Vehicle) -> bool:
    """Whether the earliest start may not be the best one, or breaks must be placed."""
    is_limited = vehicle.driver_rules != "none" or vehicle.max_shift_minutes is not None
    return is_limited or bool(vehicle.cost_per_hour)


def opening_windows(
    site: Station | Depot, day: date, holidays: Collection[date]
) -> tuple[Window, ...]:
    """When the site is open, in order of time. Both kinds of hours hold if it has both."""
    hours = ALWAYS if site.opens == site.closes else _daily(site.opens, site.closes)
    if not site.opening_hours:
        return hours
    return overlap(hours, _weekly(site.opening_hours, day, frozenset(holidays)))


def unloading_windows(
    station: Station, orders: Iterable[Order], day: date, holidays: Collection[date]
) -> tuple[Window, ...]:
    """When the station is open and every line's window is too, in order of time."""
    windows = (order_windows(line, day) for line in orders)
    return reduce(overlap, windows, opening_windows(station, day, holidays))


@lru_cache(maxsize=4096)
def _weekly(opening_hours: str, day: date, holidays: frozenset[date]) -> tuple[Window, ...]:
    """From the day before to the day after, past which no shift runs. Unknown counts as closed."""
    # Hours that run past midnight belong to the day on which they start.
    by_day: dict[int, list[Window]] = {-1: [], 0: [], 1: []}
    for clause in clauses_in(opening_hours):
        for later in by_day:
            is_overruled = clause.joined_by == "||" and by_day[later]
            if is_overruled or not clause.applies_on(day + timedelta(later), holidays):
                continue
            midnight = later * DAY_MINUTES
            spans = [Window(midnight + start, midnight + end) for start, end in clause.spans]
            if clause.replaces:
                by_day[later].clear()
            if clause.is_open:
                by_day[later] += spans
            else:
                for windows in by_day.values():
                    windows[:] = reduce(_without, spans, windows)
    windows = _merged(_without(chain(*by_day.values()), Window(2 * DAY_MINUTES, math.inf)))
    usable = tuple(window for window in windows if window.closes >= 0)
    return (
        ALWAYS
        if usable and usable[0].opens <= 0 and usable[0].closes == 2 * DAY_MINUTES
        else usable
    )


def _without(windows: Iterable[Window], closed: Window) -> list[Window]:
    parts = (
        part
        for opens, closes in windows
        for part in ((opens, min(closes, closed.opens)), (max(opens, closed.closes), closes))
    )
    return [Window(opens, closes) for opens, closes in parts if opens < closes]


def _merged(windows: Iterable[Window]) -> list[Window]:
    merged: list[Window] = []
    for window in sorted(windows):
        if merged and window.opens <= merged[-1].closes:
            merged[-1] = Window(merged[-1].opens, max(merged[-1].closes, window.closes))
        else:
            merged.append(window)
    return merged


def order_windows(line: Order, day: date) -> tuple[Window, ...]:
    """Beside a dated end, a clock time means the nearest such time that makes a window."""
    start, end = line.earliest, line.latest
    if not isinstance(start, datetime) and not isinstance(end, datetime):
        return _daily(start, end)
    opens = minute_on(day, start) if isinstance(start, datetime) else -math.inf
    closes = minute_on(day, end) if isinstance(end, datetime) else math.inf
    if isinstance(start, time):
        opens = closes - (closes - minute_of(start)) % DAY_MINUTES
    if isinstance(end, time):
        closes = opens + (minute_of(end) - opens) % DAY_MINUTES
    return (Window(opens, closes),)


def minutes_between(start: datetime, end: datetime) -> float:
    return (end - start) / MINUTE


def minute_on(day: date, moment: datetime) -> float:
    return (moment - datetime.combine(day, time.min)) / MINUTE


def local_time(day: date, minute: float) -> datetime:
    return datetime.combine(day, time.min) + timedelta(seconds=round(minute * 60))


def window_around(
    windows: tuple[Window, ...], day: date, moment: datetime
) -> tuple[datetime | None, datetime | None]:
    """The ends of the last window to open by `moment`. An end that is no limit is None."""
    minute = minute_on(day, moment + timedelta(seconds=1))
    opens, closes = max((w for w in windows if w.opens <= minute), default=ALWAYS[0])
    return (
        local_time(day, opens) if opens > 0 else None,
        local_time(day, closes) if closes < math.inf else None,
    )


def minutes_outside(windows: tuple[Window, ...], day: date, moment: datetime) -> float:
    """How far the moment is from the nearest window, in whole minutes."""
    minute = minute_on(day, moment)
    gaps = (round(max(0, opens - minute, minute - closes)) for opens, closes in windows)
    return min(gaps, default=math.inf)


def from_minute(windows: tuple[Window, ...], minute: float) -> tuple[Window, ...]:
    return overlap(windows, (Window(minute, math.inf),))


def _daily(start: time | None, end: time | None) -> tuple[Window, ...]:
    opens = minute_of(start or time.min)
    if end is None:
        return (Window(opens, math.inf),) if opens else ALWAYS
    closes = minute_of(end) or DAY_MINUTES
    if closes - opens == DAY_MINUTES:
        return ALWAYS
    if closes < opens:
        closes += DAY_MINUTES
    midnights = (-DAY_MINUTES, 0, DAY_MINUTES)
    return tuple(Window(opens + at, closes + at) for at in midnights if closes + at >= 0)


def overlap(first: tuple[Window, ...], second: tuple[Window, ...]) -> tuple[Window, ...]:
    pairs = (Window(max(a.opens, b.opens), min(a.closes, b.closes)) for a in first for b in second)
    return tuple(sorted(window for window in pairs if window.opens <= window.closes))
