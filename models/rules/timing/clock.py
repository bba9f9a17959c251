"""How a truck's clock advances from stop to stop: driving, breaks, waiting and work.

These functions run as plain Python in the evaluator, and compiled in the search and the proof.
There `limits`, each window and each stored clock are NumPy records with the same fields.

A duty has choices: which window to use, and at which gates to take a break. Each set of choices
has its own `Clock`, and a caller keeps those that no other `dominates`. A break on the road needs
no choice, since it is best taken as late as the rules allow.
"""

import math
from typing import Any, NamedTuple, Protocol

from models.day import NO_ROAD_FROM
from models.jit import shared
from models.rules.hours import Window
from models.rules.problem import TOLERANCE
from models.rules.timing.limits import Limits, excess


class Windows(Protocol):
    def __getitem__(self, index: int, /) -> Window: ...


class Clock(NamedTuple):
    """`minute` is the earliest that the truck can be ready to go on.

    The duty's start is left open: `busy_minutes` is its length with no waiting, and `latest_start`
    the last start that keeps its windows. The `period_` fields say the same of the time since the
    last break, which may be lengthened. A truck that misses a window is set back to the window's
    end, and the minutes go into `late_minutes`, so that lateness can be penalised.
    """

    minute: float
    busy_minutes: float
    latest_start: float
    driving_minutes: float
    period_busy_minutes: float
    period_latest_start: float
    period_driving_minutes: float
    late_minutes: float


@shared
def start_of_duty(limits: Limits) -> Clock:
    return Clock(
        limits.start_minute,
        minutes_before_start(limits),
        limits.began_minute,
        limits.driven_minutes,
        max(0.0, limits.start_minute - limits.rested_minute),
        limits.rested_minute,
        limits.period_driven_minutes,
        0.0,
    )


@shared
def minutes_before_start(limits: Limits) -> float:
    """Of a duty that is under way. They count towards its limits, and are already paid for."""
    return max(0.0, limits.start_minute - limits.began_minute)


@shared
def duty_minutes(clock: Clock) -> float:
    """The shortest that the duty so far can be."""
    return max(clock.busy_minutes, clock.minute - clock.latest_start)


@shared
def period_minutes(clock: Clock) -> float:
    return max(clock.period_busy_minutes, clock.minute - clock.period_latest_start)


@shared
def overrun_minutes(limits: Limits, clock: Clock) -> float:
    """By how much the duty so far breaks the rules of time. Zero means that it keeps them."""
    return (
        clock.late_minutes
        + excess(clock.minute, limits.end_minute)
        + excess(duty_minutes(clock), limits.max_duty_minutes)
        + period_overrun_minutes(limits, clock)
        + excess(clock.driving_minutes, limits.max_driving_minutes)
    )


@shared
def least_overrun_minutes(limits: Limits, driving_minutes: float, work_minutes: float) -> float:
    """Of any duty with these totals: it takes the fewest breaks, and never waits."""
    minutes = driving_minutes + work_minutes
    if not limits.is_work_a_break:
        periods = max(
            driving_minutes / limits.max_period_driving_minutes, minutes / limits.max_period_minutes
        )
        minutes += limits.break_minutes * int(periods - TOLERANCE)
    longest = min(limits.max_duty_minutes, limits.end_minute - limits.start_minute)
    return excess(minutes, longest) + excess(driving_minutes, limits.max_driving_minutes)


@shared
def dominates(limits: Limits, one: Clock, other: Clock) -> bool:
    """Whether `one` can do whatever `other` can, in a duty that is no longer."""
    if one.minute > other.minute or one.late_minutes > other.late_minutes:
        return False
    return not limits.is_scheduled or (
        one.busy_minutes <= other.busy_minutes
        and one.period_driving_minutes <= other.period_driving_minutes
        and one.period_busy_minutes <= other.period_busy_minutes
        and one.period_latest_start >= other.period_latest_start
        and one.latest_start >= other.latest_start
        and one.driving_minutes <= other.driving_minutes
    )


@shared
def drive(limits: Limits, clock: Clock, minutes: float) -> Clock:
    """After a leg, with the breaks that fall due on it."""
    stretch = driving_before_break(limits, clock, minutes)
    driven = drive_stretch(clock, stretch)
    while stretch < minutes:
        minutes, driven = minutes - stretch, take_break(limits, driven)
        stretch = driving_before_break(limits, driven, minutes)
        driven = drive_stretch(driven, stretch)
    return driven


@shared
def driving_before_break(limits: Limits, clock: Clock, minutes: float) -> float:
    """How many of a leg's `minutes` may be driven before a break."""
    allowed = min(
        limits.max_period_driving_minutes - clock.period_driving_minutes,
        limits.max_period_minutes - period_minutes(clock),
    )
    return max(0.0, allowed) if excess(minutes, allowed) and minutes < NO_ROAD_FROM else minutes


@shared
def drive_stretch(clock: Clock, minutes: float) -> Clock:
    return Clock(
        clock.minute + minutes,
        clock.busy_minutes + minutes,
        clock.latest_start,
        clock.driving_minutes + minutes,
        clock.period_busy_minutes + minutes,
        clock.period_latest_start,
        clock.period_driving_minutes + minutes,
        clock.late_minutes,
    )


@shared
def take_break(limits: Limits, clock: Clock) -> Clock:
    minute, busy = clock.minute + limits.break_minutes, clock.busy_minutes + limits.break_minutes
    driving = clock.driving_minutes
    return Clock(minute, busy, clock.latest_start, driving, 0.0, math.inf, 0.0, clock.late_minutes)


@shared
def gate_break_minutes(limits: Limits, clock: Clock, work_minutes: float) -> float:
    """What a break at this gate would add. Zero means that there is nothing to choose."""
    if limits.is_work_a_break:
        return (
            max(0.0, limits.break_minutes - work_minutes) if clock.period_driving_minutes else 0.0
        )
    return limits.break_minutes if clock.busy_minutes else 0.0


@shared
def work(limits: Limits, clock: Clock, window: Window, minutes: float, pause: float) -> Clock:
    """After loading or unloading in that window, with a `pause` of `gate_break_minutes` or zero.

    Where work counts as a break, the pause may fall on either side of it.
    """
    opens, closes = window.opens, window.closes
    if pause and limits.is_work_a_break:
        opens, minutes = opens - pause, limits.break_minutes
    elif pause:
        clock = take_break(limits, clock)
    starts = max(clock.minute, opens)
    late = excess(starts, closes)
    is_rested = limits.is_work_a_break and minutes >= limits.break_minutes
    return Clock(
        starts - late + minutes,
        clock.busy_minutes + minutes,
        min(clock.latest_start, closes + late - clock.busy_minutes),
        clock.driving_minutes,
        clock.period_busy_minutes + minutes,
        min(clock.period_latest_start, closes + late - clock.period_busy_minutes),
        0.0 if is_rested else clock.period_driving_minutes,
        clock.late_minutes + late,
    )


@shared
def may_use(limits: Limits, window: Window) -> bool:
    return window.opens < limits.last_opening_minute and window.opens <= limits.end_minute


@shared
def first_window(limits: Limits, windows: Windows, first: int, end: int, ready: float) -> int:
    """The first of the windows `first` to `end` that a truck `ready` then can use; else `end`."""
    for index in range(first, end):
        if not excess(ready, windows[index].closes) and may_use(limits, windows[index]):
            return index
    return end


@shared
def earliest_start(limits: Limits, windows: Windows, first: int, end: int, ready: float) -> float:
    """Infinity if there is none."""
    index = first_window(limits, windows, first, end, ready)
    return max(ready, windows[index].opens) if index < end else math.inf


@shared
def latest_start(limits: Limits, windows: Windows, first: int, end: int, due: float) -> float:
    """The last start that is no later than `due`; minus infinity if there is none."""
    for index in range(end - 1, first - 1, -1):
        window = windows[index]
        if not excess(window.opens, due) and may_use(limits, window):
            return min(due, window.closes)
    return -math.inf


@shared
def window_to_aim_at(limits: Limits, windows: Windows, first: int, end: int, ready: float) -> int:
    """The first that the truck can make, or else the last that it may use, or else `first - 1`."""
    index = first_window(limits, windows, first, end, ready)
    while index == end or (index >= first and not may_use(limits, windows[index])):
        index -= 1
    return index


@shared
def work_greedily(limits: Limits, clock: Clock, window: Window, minutes: float) -> Clock:
    """With a break at the gate only if it is free or due."""
    pause, done = (
        gate_break_minutes(limits, clock, minutes),
        work(limits, clock, window, minutes, 0.0),
    )
    if window.opens >= clock.minute + pause or period_overrun_minutes(limits, done):
        return work(limits, clock, window, minutes, pause)
    return done


@shared
def period_overrun_minutes(limits: Limits, clock: Clock) -> float:
    return excess(period_minutes(clock), limits.max_period_minutes)


@shared
def store(record: Any, clock: Clock) -> None:
    """Numba cannot assign a named tuple to a record whole."""
    (
        record.minute,
        record.busy_minutes,
        record.latest_start,
        record.driving_minutes,
        record.period_busy_minutes,
        record.period_latest_start,
        record.period_driving_minutes,
        record.late_minutes,
    ) = clock
