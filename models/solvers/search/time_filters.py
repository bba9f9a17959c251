"""The earliest and latest times along a truck's day, which make an insertion quick to test.

A truck that misses a window is set back to the window's end, and the minutes count as lateness,
after Nagata, Bräysy and Dullaert (2010). Breaks are left out, so a duty is at least this late.
"""

import math

from models.jit import inlined, kernel
from models.rules.timing.clock import earliest_start, latest_start
from models.rules.timing.limits import excess
from models.solvers.records import Records
from models.solvers.search.instance import Instance, KindRecord
from models.solvers.search.solution import Stop


@inlined
def work_at(
    instance: Instance, kind: KindRecord, start: int, leaves: float, node: int
) -> tuple[float, float]:
    """When a truck that leaves `start` then is done at `node`, and how late it is there."""
    job, arrival = instance.jobs[node], leaves + instance.minutes[start, node]
    starts = earliest_start(kind, instance.windows, job.first_window, job.end_window, arrival)
    if starts < math.inf:
        return starts + job.minutes, 0.0
    closes = latest_start(kind, instance.windows, job.first_window, job.end_window, math.inf)
    return closes + job.minutes, arrival - closes if closes > -math.inf else math.inf


@kernel
def set_times(instance: Instance, kind: KindRecord, stops: Records[Stop], count: int) -> float:
    """Fill in every stop's times, and return the minutes by which the truck is late in all."""
    node, leaves, late = kind.start, kind.start_minute, 0.0
    for position in range(count - 1):
        stop = stops[position]
        leaves, added = work_at(instance, kind, node, leaves, stop.node)
        node, late = stop.node, late + added
        stop.leaves_minute, stop.late_until_minutes = leaves, late

    home = stops[count - 1]
    home.latest_arrival_minute, home.late_from_minutes = kind.end_minute, 0.0
    for position in range(count - 2, -1, -1):
        stop, after = stops[position], stops[position + 1]
        job = instance.jobs[stop.node]
        due = after.latest_arrival_minute - instance.minutes[stop.node, after.node] - job.minutes
        latest = latest_start(kind, instance.windows, job.first_window, job.end_window, due)
        stop.late_from_minutes = after.late_from_minutes
        if latest == -math.inf:
            latest = earliest_start(kind, instance.windows, job.first_window, job.end_window, due)
            stop.late_from_minutes += latest - due
        stop.latest_arrival_minute = latest
    return late + late_from(instance, node, leaves, home)


@inlined
def late_from(instance: Instance, start: int, leaves: float, stop: Stop) -> float:
    """How late a truck that leaves `start` then is in the rest of its day, from `stop` on."""
    arrival = leaves + instance.minutes[start, stop.node]
    return excess(arrival, stop.latest_arrival_minute) + stop.late_from_minutes
