"""The exact test of a duty whose start time and breaks must be chosen, in compiled form."""

import math
from typing import NamedTuple

import numpy as np

from models.jit import inlined, kernel
from models.rules.timing.clock import (
    Clock,
    dominates,
    drive,
    duty_minutes,
    gate_break_minutes,
    may_use,
    minutes_before_start,
    overrun_minutes,
    period_overrun_minutes,
    start_of_duty,
    store,
    window_to_aim_at,
    work,
    work_greedily,
)
from models.solvers.records import RecordRows, Records, new_records
from models.solvers.search.instance import Instance, KindRecord

Clocks = Records[Clock]


class Scheduler(NamedTuple):
    """Room for a duty's nodes, and for its undominated clocks before and after each of them."""

    nodes: np.ndarray
    clocks: RecordRows[Clock]


def new_scheduler(instance: Instance) -> Scheduler:
    """There is room for all that one clock can become over a depot and a visit."""
    choices = 2 * int((instance.jobs["end_window"] - instance.jobs["first_window"]).max())
    nodes = np.zeros(2 * len(instance.visits) + 3, np.int64)
    return Scheduler(nodes, new_records(Clock, 2, max(64, choices**2)))


@kernel
def schedule(
    instance: Instance, kind: KindRecord, scheduler: Scheduler, count: int, may_be_legal: bool
) -> tuple[float, float]:
    """The length of a duty through the first `count` nodes, the last being home, and its lateness.

    That is zero exactly if some schedule is legal. Where time costs nothing, any will do.
    """
    minutes, late = _greedy_schedule(instance, kind, scheduler, count)
    if may_be_legal and (late or kind.rates.per_hour):
        shortest = _shortest_duty_minutes(instance, kind, scheduler, count)
        if shortest < math.inf:
            return shortest, 0.0
    return minutes, late


@inlined
def _shortest_duty_minutes(
    instance: Instance, kind: KindRecord, scheduler: Scheduler, count: int
) -> float:
    before, after = scheduler.clocks[0], scheduler.clocks[1]
    store(before[0], start_of_duty(kind))
    node, clock_count = kind.start, 1
    for position in range(count - 1):
        start, node = node, scheduler.nodes[position]
        clock_count = advance(instance, kind, start, node, before[:clock_count], after)
        if clock_count == 0:
            return math.inf
        before, after = after, before
    shortest = math.inf
    for index in range(clock_count):
        shortest = min(shortest, duty_minutes_at_home(instance, kind, node, before[index]))
    return shortest


@inlined
def _greedy_schedule(
    instance: Instance, kind: KindRecord, scheduler: Scheduler, count: int
) -> tuple[float, float]:
    """Takes the first window, and a break at a gate only if it is free or due. Usually enough."""
    node, clock, windows, overrun = kind.start, start_of_duty(kind), instance.windows, 0.0
    for position in range(count - 1):
        start, node = node, scheduler.nodes[position]
        job, arrived = instance.jobs[node], drive(kind, clock, instance.minutes[start, node])
        index = window_to_aim_at(kind, windows, job.first_window, job.end_window, arrived.minute)
        if index < job.first_window:
            return 0.0, math.inf
        clock = work_greedily(kind, arrived, windows[index], job.minutes)
        overrun += period_overrun_minutes(kind, clock)
    home = drive(kind, clock, instance.minutes[node, kind.home])
    return duty_minutes(home) - minutes_before_start(kind), overrun + overrun_minutes(kind, home)


@inlined
def duty_minutes_at_home(instance: Instance, kind: KindRecord, node: int, clock: Clock) -> float:
    home = drive(kind, clock, instance.minutes[node, kind.home])
    return (
        math.inf if overrun_minutes(kind, home) else duty_minutes(home) - minutes_before_start(kind)
    )


@kernel
def advance(
    instance: Instance, kind: KindRecord, start: int, node: int, before: Clocks, after: Clocks
) -> int:
    """Put in `after` each legal, undominated way to drive to `node` and work there. Count them."""
    job, count = instance.jobs[node], 0
    for clock in before:
        arrived = drive(kind, clock, instance.minutes[start, node])
        pause = gate_break_minutes(kind, arrived, job.minutes)
        for index in range(job.first_window, job.end_window):
            window = instance.windows[index]
            for pauses in range((2 if pause else 1) if may_use(kind, window) else 0):
                done = work(kind, arrived, window, job.minutes, pause * pauses)
                if not overrun_minutes(kind, done):
                    count = _keep_undominated(kind, after, count, done)
    return count


@inlined
def _keep_undominated(kind: KindRecord, clocks: Clocks, count: int, new: Clock) -> int:
    for index in range(count):
        if dominates(kind, clocks[index], new):
            return count
    kept = 0
    for index in range(count):
        if not dominates(kind, new, clocks[index]):
            clocks[kept] = clocks[index]
            kept += 1
    kept = min(kept, len(clocks) - 1)
    store(clocks[kept], new)
    return kept + 1
