"""The brute force's clocks. Like it, they use none of the solvers' rules."""

import math
import re
from datetime import datetime, timedelta
from functools import cache

from models.day import Depot

DAY = 24 * 60
# On a day whose every time is a multiple of this, some best schedule's are too.
TICK = 15
WEEKDAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
# A break; driving and duty between breaks; driving and duty in all.
RULES = {
    "eu": (45, 270, 360, 540, 780),
    "us": (30, 480, math.inf, 660, 840),
    "none": (math.inf,) * 5,
}


def clock_of(day, vehicle):
    has_choices = (
        vehicle.driver_rules != "none" or vehicle.max_shift_minutes or vehicle.cost_per_hour
    )
    return (EveryTickClock if has_choices else EarliestClock)(day, vehicle)


class EarliestClock:
    """Does everything as early as it can. Its state is a list with the one minute, or empty."""

    def __init__(self, day, vehicle):
        self.day, self.vehicle = day, vehicle
        self.first, self.last = _minute(vehicle.shift_start), math.inf
        if vehicle.shift_end is not None:
            self.last = self.first + ((_minute(vehicle.shift_end) - self.first) % DAY or DAY)
        self.start = [self.first]

    def call(self, state, driving, site):
        starts = first_start(self.day, self.vehicle, site, round(state[0] + driving, 6))
        return [] if starts is None else [starts + self.work_minutes(site)]

    def duty_minutes(self, state, driving):
        return 0 if round(state[0] + driving, 6) <= self.last else None

    def work_minutes(self, site):
        if isinstance(site, Depot):
            return site.loading_minutes
        litres = sum(line.litres for line in self.day.orders if line.station_id == site.station_id)
        return site.service_minutes + litres / (site.unloading_litres_per_minute or math.inf)


class EveryTickClock(EarliestClock):
    """Tries every start, and at every tick both going on and standing still.

    A state is the minute, the duty's start, the driving in all, the driving and the duty since the
    last break, and how long the truck has been resting.
    """

    def __init__(self, day, vehicle):
        super().__init__(day, vehicle)
        self.rules = RULES[vehicle.driver_rules]
        self.longest = min(self.rules[4], vehicle.max_shift_minutes or math.inf)
        self.start = {(now, now, 0, 0, 0, 0) for now in range(self.first, self.last + 1, TICK)}
        self.is_open = cache(lambda site, now: first_start(day, vehicle, site, now) == now)

    def call(self, states, driving, site):
        states = {s for s in self._driven(states, driving) if self.is_open(site, s[0])}
        # Even work that takes no time ends a rest, except where work is rest.
        if self.vehicle.driver_rules != "us":
            states = {(*state[:5], 0) for state in states}
        for _ in range(_ticks(self.work_minutes(site))):
            states = {after for state in states if (after := self._tick(state, "work"))}
        return states

    def duty_minutes(self, states, driving):
        return min((now - began for now, began, *_ in self._driven(states, driving)), default=None)

    def _driven(self, states, minutes):
        states = self._with_waits(states)
        for _ in range(_ticks(minutes)):
            states = self._with_waits(filter(None, (self._tick(s, "drive") for s in states)))
        return states

    def _with_waits(self, states):
        by_minute, kept = {}, []
        for state in states:
            by_minute.setdefault(state[0], set()).add(state)
        for now in range(self.first, self.last + 1, TICK):
            present = by_minute.get(now, ())
            for state in present:
                if not any(other != state and _is_as_good(other, state) for other in present):
                    kept.append(state)
                    if waited := self._tick(state, "wait"):
                        by_minute.setdefault(now + TICK, set()).add(waited)
        return kept

    def _tick(self, state, doing):
        now, began, driven, period_driven, period, resting = state
        rest, most_period_driven, longest_period, most_driven, _ = self.rules
        step = TICK * (doing == "drive" and rest < math.inf)
        is_rest = doing == "wait" or (doing == "work" and self.vehicle.driver_rules == "us")
        resting = min(resting + TICK, rest) if is_rest and rest < math.inf else 0
        driven, period_driven = driven + step, period_driven + step
        period += TICK * (longest_period < math.inf)
        if resting >= rest:
            period_driven = period = 0
        # A rest that is under way may yet become a break, and then is no part of the period.
        is_legal = (
            now + TICK <= min(self.last, began + self.longest)
            and driven <= most_driven
            and period_driven <= most_period_driven
            and period - resting <= longest_period
        )
        return (now + TICK, began, driven, period_driven, period, resting) if is_legal else None


def _is_as_good(one, other):
    return one[1] >= other[1] and one[3] <= other[3] and one[4] <= other[4] and one[5] >= other[5]


def _ticks(minutes):
    ticks = round(minutes / TICK)
    assert math.isclose(ticks * TICK, minutes), "drivers' hours and wages need whole ticks"
    return ticks


def first_start(day, vehicle, site, arrives):
    """Work starts on arrival or as something opens, so those are the minutes to try."""
    lines = (
        []
        if isinstance(site, Depot)
        else [o for o in day.orders if o.station_id == site.station_id]
    )
    hours = [(line.earliest, line.latest) for line in lines]
    if site.opens != site.closes:
        hours.append((site.opens, site.closes))
    spans = [_spans(day, *each) for each in hours]
    if site.opening_hours:
        spans.append(_weekly_spans(day, site.opening_hours))
    too_late = math.inf if vehicle.shift_end else max(DAY, _minute(vehicle.shift_start) + 720)
    spans = [[span for span in each if span[0] < too_late] for each in spans]
    openings = (opens for each in spans for opens, _ in each if opens > arrives)
    for minute in sorted({arrives, *openings}):
        if all(any(opens <= minute <= closes for opens, closes in each) for each in spans):
            return minute
    return None


def _spans(day, opens, closes):
    if isinstance(opens, datetime):
        midnight = datetime.combine(day.delivery_date, datetime.min.time())
        return [tuple((moment - midnight) / timedelta(minutes=1) for moment in (opens, closes))]
    if closes is None or _minute(opens) == _minute(closes) == 0:
        return [(_minute(opens), math.inf)]
    length = (_minute(closes) - _minute(opens)) % DAY
    return [(at + _minute(opens), at + _minute(opens) + length) for at in (-DAY, 0, DAY)]


def _weekly_spans(day, opening_hours):
    """Reads only rules like `Mo,We 06:00-12:00,15:00-19:00`, parted by semicolons, and PH last."""
    spans = []
    for later in (-1, 0, 1):
        weekday = WEEKDAYS[(day.delivery_date.weekday() + later) % 7]
        if "PH" in opening_hours and day.delivery_date + timedelta(later) in day.holidays:
            weekday = "PH"
        for rule in (rule for rule in opening_hours.split(";") if weekday in rule):
            if "off" in rule:
                spans = [(opens, min(closes, later * DAY)) for opens, closes in spans]
            minutes = [
                later * DAY + int(h) * 60 + int(m) for h, m in re.findall(r"(\d+):(\d+)", rule)
            ]
            pairs = zip(minutes[::2], minutes[1::2], strict=True)
            spans += [(opens, closes + DAY * (closes < opens)) for opens, closes in pairs]
    return spans


def _minute(clock):
    return 0 if clock is None else clock.hour * 60 + clock.minute
