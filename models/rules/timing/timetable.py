"""When a truck leaves, loads, unloads, rests and returns, in minutes from midnight."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import Literal, NamedTuple

from models.rules.hours import ALWAYS, Window
from models.rules.timing.breaks import Call, best_schedule
from models.rules.timing.clock import (
    drive_stretch,
    driving_before_break,
    earliest_start,
    latest_start,
    may_use,
    minutes_before_start,
    start_of_duty,
    take_break,
)
from models.rules.timing.limits import Limits, excess


class CallTimes(NamedTuple):
    """A call that misses its windows, by `late_minutes`, starts as soon as it can."""

    arrives: float
    starts: float
    leaves: float
    late_minutes: float


class BreakTimes(NamedTuple):
    starts: float
    ends: float


class Timetable(NamedTuple):
    starts: float
    calls: list[CallTimes]
    breaks: list[BreakTimes]

    @property
    def ends(self) -> float:
        return self.calls[-1].arrives


class _Activity(NamedTuple):
    """`pause_minutes` of a job's `minutes` are a break, on either side of the work."""

    kind: Literal["drive", "break", "depot", "stop"]
    minutes: float
    windows: tuple[Window, ...] = ALWAYS
    pause_minutes: float = 0


def timetable_of(limits: Limits, calls: Sequence[Call]) -> Timetable:
    """The duty is as short as its choices allow, and each trip waits at the depot if it can."""
    activities = list(_scheduled(limits, calls) if limits.is_scheduled else _plain(calls))
    starts = _earliest(limits, activities, [limits.start_minute] * len(activities))
    breaks = [at for at, activity in enumerate(activities) if activity.kind == "break"]
    depots = [at for at, activity in enumerate(activities) if activity.kind == "depot"]
    start = [] if minutes_before_start(limits) else [0]
    if limits.is_scheduled:
        periods = {*start, *(at + 1 for at in breaks)}
        starts = _postponed(limits, activities, starts, periods, kept={len(activities) - 1})
    returns = {at - 1 for at in depots[1:]}
    starts = _postponed(limits, activities, starts, {*start, *depots}, kept={*returns, *breaks})
    return _read(limits, calls, activities, starts)


def _plain(calls: Sequence[Call]) -> Iterator[_Activity]:
    for call in calls:
        yield _Activity("drive", call.driving_minutes)
        yield _Activity("depot" if call.is_at_depot else "stop", call.work_minutes, call.windows)


def _scheduled(limits: Limits, calls: Sequence[Call]) -> Iterator[_Activity]:
    clock = start_of_duty(limits)
    for call, (window, pause, after) in zip(
        calls, best_schedule(limits, tuple(calls)), strict=True
    ):
        minutes = call.driving_minutes
        while (stretch := driving_before_break(limits, clock, minutes)) < minutes:
            yield from (_Activity("drive", stretch), _Activity("break", limits.break_minutes))
            minutes, clock = minutes - stretch, take_break(limits, drive_stretch(clock, stretch))
        yield _Activity("drive", minutes)
        if pause and not limits.is_work_a_break:
            yield _Activity("break", pause)
            pause = 0
        windows = (window._replace(opens=window.opens - pause),) if window else ()
        yield _Activity(
            "depot" if call.is_at_depot else "stop", call.work_minutes + pause, windows, pause
        )
        clock = after


def _earliest(
    limits: Limits, activities: Sequence[_Activity], bounds: Sequence[float]
) -> list[float]:
    """Each activity's start, as early as the one before it and its bound allow."""
    starts, ready = [], -math.inf
    for (_, minutes, windows, _), bound in zip(activities, bounds, strict=True):
        ready = max(ready, bound)
        start = earliest_start(limits, windows, 0, len(windows), ready)
        starts.append(ready if start == math.inf else start)
        ready = starts[-1] + minutes
    return starts


def _postponed(
    limits: Limits,
    activities: Sequence[_Activity],
    starts: Sequence[float],
    moved: Collection[int],
    kept: Collection[int],
) -> list[float]:
    """Starts the `moved` activities as late as they can without delaying the `kept` or the last."""
    bounds, due = list(starts), starts[-1]
    for at in reversed(range(len(activities) - 1)):
        _, minutes, windows, _ = activities[at]
        latest = latest_start(limits, windows, 0, len(windows), due - minutes)
        due = starts[at] if at in kept else max(latest, starts[at])
        if at in moved and excess(due, starts[at]):
            bounds[at] = due
    return _earliest(limits, activities, bounds) if bounds != starts else bounds


def _read(
    limits: Limits, calls: Sequence[Call], activities: Sequence[_Activity], starts: Sequence[float]
) -> Timetable:
    """A break lasts until the next activity starts."""
    times: list[CallTimes] = []
    breaks, arrives = [], starts[0]
    for at, ((kind, minutes, windows, pause), start) in enumerate(
        zip(activities, starts, strict=True)
    ):
        if kind == "drive":
            arrives = start + minutes
        elif kind == "break":
            breaks.append(BreakTimes(start, starts[at + 1]))
        else:
            begins = max(start, windows[0].opens + pause) if pause and windows else start
            leaves = begins + minutes - pause
            if pause:
                around = BreakTimes(arrives, begins), BreakTimes(leaves, start + minutes)
                breaks += (part for part in around if excess(part.ends, part.starts))
            late_minutes = minutes_late(limits, calls[len(times)].windows, begins)
            times.append(CallTimes(arrives, begins, leaves, late_minutes))
    return Timetable(starts[0], times, breaks)


def minutes_late(limits: Limits, windows: Sequence[Window], start: float) -> float:
    """Since the last window closed. Infinity if the truck has no window at all."""
    opened = (w for w in windows if may_use(limits, w) and not excess(w.opens, start))
    return excess(start, max((window.closes for window in opened), default=-math.inf))
