"""The times along a truck's day, kept so that an insertion is tested in constant time.

Each stop sums up the day before it and the day after it, and a test joins the two, after Vidal,
Crainic, Gendreau and Prins (2013). A truck that misses a window is set back to the window's end,
and the minutes count as lateness, as do those over its longest duty.

The answers are exact unless the kind `needs_clock`. Then a duty is at least this late and long.
"""

import math
from typing import NamedTuple

from models.jit import inlined, kernel
from models.rules.timing.clock import earliest_start, latest_start, minutes_before_start
from models.rules.timing.limits import excess
from models.solvers.records import Records
from models.solvers.search.instance import Instance, KindRecord
from models.solvers.search.solution import Stop


class Head(NamedTuple):
    """A truck's day until it leaves `node`. The other fields are those of a `Stop`."""

    node: int
    leaves_minute: float
    late_until_minutes: float
    busy_until_minutes: float
    latest_start_minute: float


@inlined
def head_at(stop: Stop) -> Head:
    return Head(
        stop.node,
        stop.leaves_minute,
        stop.late_until_minutes,
        stop.busy_until_minutes,
        stop.latest_start_minute,
    )


@inlined
def extended(instance: Instance, kind: KindRecord, head: Head, node: int) -> Head:
    """After driving on to `node` and working there."""
    job, driving = instance.jobs[node], instance.minutes[head.node, node]
    arrival, busy = head.leaves_minute + driving, head.busy_until_minutes + driving
    starts = earliest_start(kind, instance.windows, job.first_window, job.end_window, arrival)
    late, latest = head.late_until_minutes, head.latest_start_minute
    if starts == math.inf or kind.is_scheduled:
        closes = latest_start(kind, instance.windows, job.first_window, job.end_window, math.inf)
        latest = min(latest, closes - busy)
        if starts == math.inf:
            starts, late = closes, late + arrival - closes if closes > -math.inf else math.inf
    return Head(node, starts + job.minutes, late, busy + job.minutes, latest)


@inlined
def joined(instance: Instance, kind: KindRecord, head: Head, rest: Stop) -> tuple[float, float]:
    """The lateness of a day that goes on at that stop, and its length if the kind is scheduled."""
    driving = instance.minutes[head.node, rest.node]
    arrival, due = head.leaves_minute + driving, rest.latest_arrival_minute
    late = head.late_until_minutes + excess(arrival, due) + rest.late_from_minutes
    if not kind.is_scheduled or late == math.inf:
        return late, 0.0
    busy, already = head.busy_until_minutes + driving, minutes_before_start(kind)
    starts = max(min(head.latest_start_minute, due - busy), kind.start_minute - already)
    ends = max(min(arrival, due) + rest.busy_from_minutes, rest.earliest_home_minute)
    minutes = max(busy + rest.busy_from_minutes, ends - starts)
    return late + excess(minutes, kind.max_duty_minutes), minutes - already


@kernel
def set_times(
    instance: Instance, kind: KindRecord, stops: Records[Stop], count: int
) -> tuple[float, float]:
    """Fill in every stop's times, and return the whole day's as `joined` does."""
    head = Head(kind.start, kind.start_minute, 0.0, minutes_before_start(kind), kind.began_minute)
    for position in range(count - 1):
        stop = stops[position]
        head = extended(instance, kind, head, stop.node)
        stop.leaves_minute, stop.late_until_minutes = head.leaves_minute, head.late_until_minutes
        stop.busy_until_minutes = head.busy_until_minutes
        stop.latest_start_minute = head.latest_start_minute

    home = stops[count - 1]
    home.latest_arrival_minute, home.late_from_minutes = kind.end_minute, 0.0
    home.busy_from_minutes, home.earliest_home_minute = 0.0, -math.inf
    for position in range(count - 2, -1, -1):
        _sum_rest(instance, kind, stops[position], stops[position + 1])
    return joined(instance, kind, head, home)


@inlined
def _sum_rest(instance: Instance, kind: KindRecord, stop: Stop, after: Stop) -> None:
    job, windows = instance.jobs[stop.node], instance.windows
    busy = job.minutes + instance.minutes[stop.node, after.node]
    due = after.latest_arrival_minute - busy
    latest = latest_start(kind, windows, job.first_window, job.end_window, due)
    stop.late_from_minutes = after.late_from_minutes
    if latest == -math.inf:
        latest = earliest_start(kind, windows, job.first_window, job.end_window, due)
        stop.late_from_minutes += latest - due
    stop.latest_arrival_minute = latest
    if kind.is_scheduled:
        opens = earliest_start(kind, windows, job.first_window, job.end_window, -math.inf)
        stop.busy_from_minutes = busy + after.busy_from_minutes
        stop.earliest_home_minute = max(after.earliest_home_minute, opens + stop.busy_from_minutes)
