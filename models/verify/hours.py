"""Verification that a site is open at a moment, on the calendar and not in the solvers' minutes."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from models.day import Day, Depot, Order, Station, Vehicle
from models.opening_hours.clauses import clauses_in

MINUTES_A_DAY = 24 * 60
ONE_DAY = timedelta(days=1)
# A plan's times are rounded to the second.
ROUNDING = timedelta(seconds=1, milliseconds=10)


class HoursChecker:
    """A shift with no end may not use hours that begin tomorrow, unless within 12 hours."""

    def __init__(self, day: Day, vehicle: Vehicle) -> None:
        self.midnight = datetime.combine(day.delivery_date, time.min)
        self.holidays = frozenset(day.holidays)
        starts = datetime.combine(day.delivery_date, vehicle.shift_start)
        self.too_late_to_wait_for = datetime.max
        if vehicle.shift_end is None:
            self.too_late_to_wait_for = max(self.midnight + ONE_DAY, starts + timedelta(hours=12))

    def is_open(self, site: Depot | Station, moment: datetime) -> bool:
        if site.opens != site.closes and not self._is_in_daily(site.opens, site.closes, moment):
            return False
        if not site.opening_hours:
            return True
        is_open = _open_minutes(site.opening_hours, self.midnight.date(), self.holidays)
        if "0" not in is_open[MINUTES_A_DAY:]:
            return True  # Open until the end of the next day counts as open from then on.
        first, minute = self.midnight - ONE_DAY, timedelta(minutes=1)
        return any(
            self._is_within(first + run.start() * minute, first + run.end() * minute, moment)
            for run in re.finditer("1+", is_open)
        )

    def is_wanted(self, line: Order, moment: datetime) -> bool:
        start, end = line.earliest, line.latest
        if isinstance(start, datetime):
            if not isinstance(end, datetime):
                end = _next(end, start) if end else datetime.max - ONE_DAY
            return self._is_within(start, end, moment)
        if isinstance(end, datetime):
            return self._is_within(_last(start, end) if start else self.midnight, end, moment)
        return self._is_in_daily(start, end, moment)

    def _is_in_daily(self, start: time | None, end: time | None, moment: datetime) -> bool:
        start = start or time.min
        if end is None or start == end == time.min:
            return moment >= _next(start, self.midnight) - ROUNDING
        opened = _last(start, moment + ROUNDING)
        return self._is_within(opened, _next(end, opened), moment)

    def _is_within(self, opened: datetime, closes: datetime, moment: datetime) -> bool:
        is_open = opened <= moment + ROUNDING and moment - ROUNDING <= closes
        return is_open and opened < self.too_late_to_wait_for


@lru_cache(maxsize=4096)
def _open_minutes(opening_hours: str, day: date, holidays: frozenset[date]) -> str:
    """A 1 or a 0 for each minute from the start of the day before to the end of the day after."""
    # The minutes that each day's clauses open, which may run into the day after it.
    opened: list[set[int]] = [set(), set(), set()]
    for clause in clauses_in(opening_hours):
        for index, own in enumerate(opened):
            if clause.applies_on(day + (index - 1) * ONE_DAY, holidays) and not (
                own and clause.joined_by == "||"
            ):
                minutes = {index * MINUTES_A_DAY + m for s in clause.spans for m in range(*s)}
                if clause.replaces:
                    own.clear()
                if clause.is_open:
                    own |= minutes
                else:
                    for each in opened:
                        each -= minutes
    is_open = set().union(*opened)
    return "".join("1" if minute in is_open else "0" for minute in range(3 * MINUTES_A_DAY))


def _next(clock: time, since: datetime) -> datetime:
    moment = datetime.combine(since.date(), clock)
    return moment if moment >= since else moment + ONE_DAY


def _last(clock: time, until: datetime) -> datetime:
    moment = datetime.combine(until.date(), clock)
    return moment if moment <= until else moment - ONE_DAY
