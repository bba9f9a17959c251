"""Chooses a duty's windows and breaks, by carrying every undominated clock from call to call."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from models.rules.hours import ALWAYS, Window
from models.rules.timing.clock import (
    Clock,
    dominates,
    drive,
    duty_minutes,
    gate_break_minutes,
    may_use,
    overrun_minutes,
    period_minutes,
    start_of_duty,
    work,
)
from models.rules.timing.limits import Limits, excess


class Call(NamedTuple):
    """A drive, and the loading or unloading at its end. A duty's last call is at home."""

    driving_minutes: float
    windows: tuple[Window, ...] = ALWAYS
    work_minutes: float = 0
    is_at_depot: bool = True


class Choice(NamedTuple):
    """What is done at one call, and the clock after it. `window` is None if all are missed."""

    window: Window | None
    pause_minutes: float
    clock: Clock


Schedule = tuple[Choice, ...]


@lru_cache(maxsize=1 << 12)
def best_schedule(limits: Limits, calls: tuple[Call, ...]) -> Schedule:
    """A legal one if there is any: the cheapest, then home the earliest, then the shortest."""
    schedules: list[Schedule] = [()]
    for call in calls:
        longer = [(*s, choice) for s in schedules for choice in _choices(limits, s, call)]
        fewest = min(_faults(limits, schedule[-1]) for schedule in longer)
        schedules = []
        # In this order, a clock comes before any that it dominates.
        for schedule in sorted(longer, key=lambda s: _rank(s[-1].clock)):
            if _faults(limits, last := schedule[-1]) == fewest and not any(
                dominates(limits, kept[-1].clock, last.clock) for kept in schedules
            ):
                schedules.append(schedule)
    return min(schedules, key=lambda schedule: _merit(limits, schedule[-1].clock))


def _choices(limits: Limits, schedule: Schedule, call: Call) -> Iterator[Choice]:
    """A truck that misses every window starts on arrival, as it would in fact."""
    clock = drive(
        limits, schedule[-1].clock if schedule else start_of_duty(limits), call.driving_minutes
    )
    for pause in {0.0, gate_break_minutes(limits, clock, call.work_minutes)}:
        usable = (window for window in call.windows if may_use(limits, window))
        choices = [
            Choice(w, pause, work(limits, clock, w, call.work_minutes, pause)) for w in usable
        ]
        yield from [choice for choice in choices if not choice.clock.late_minutes] or [
            Choice(None, pause, work(limits, clock, ALWAYS[0], call.work_minutes, pause))
        ]


def _faults(limits: Limits, choice: Choice) -> tuple[bool, bool]:
    """The breaks are kept even if that misses a window."""
    is_overdue = bool(excess(period_minutes(choice.clock), limits.max_period_minutes))
    return is_overdue, choice.window is None


def _rank(clock: Clock) -> tuple[float, ...]:
    return clock.minute, clock.busy_minutes, clock.period_driving_minutes, -clock.latest_start


def _merit(limits: Limits, clock: Clock) -> tuple[float, ...]:
    minutes = duty_minutes(clock)
    paid_minutes = minutes if limits.is_paid_by_the_hour else 0
    figures = (
        overrun_minutes(limits, clock),
        paid_minutes,
        clock.minute,
        minutes,
        clock.busy_minutes,
    )
    return tuple(round(figure, 6) for figure in figures)
