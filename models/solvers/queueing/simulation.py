"""Plays a day through, with the trucks taking turns at the loading bays.

Loadings are booked one at a time, each at the first moment that a bay is free. A truck's place in
that order is the minute when it is ready, plus a patience that grows with its slack. Breaks are
placed greedily, so turns that work here keep every rule, though others may too.
"""

import math
from typing import NamedTuple

import numpy as np

from models.jit import inlined, kernel
from models.rules.bays import OVERLAP_MINUTES, Racks
from models.rules.hours import Window
from models.rules.problem import NO_ROAD
from models.rules.timing.clock import (
    Clock,
    drive,
    drive_stretch,
    duty_minutes,
    earliest_start,
    gate_break_minutes,
    latest_start,
    overrun_minutes,
    period_overrun_minutes,
    start_of_duty,
    store,
    window_to_aim_at,
    work,
    work_greedily,
)
from models.rules.timing.limits import Limits, excess
from models.solvers.parameters import BAYS
from models.solvers.records import Records, new_record, new_records

NO_RACK = -1


class CallRecord:
    """A drive, and the work at its end. `head_start_minutes` moves a loading up the order."""

    driving_minutes: float
    work_minutes: float
    first_window: int
    end_window: int
    rack: int
    latest_minute: float
    head_start_minutes: float
    starts_minute: float


class QueuedTruck:
    """Its calls run from `first_call` to `home_call`. Its `clock` stands at the gate of the next.

    It sets out `delay_minutes` after `start_minute`. With the bays to itself, its duty would last
    `least_duty_minutes`.
    """

    kind: int
    cost_per_minute: float
    first_call: int
    home_call: int
    start_minute: float
    least_duty_minutes: float
    delay_minutes: float
    next_call: int
    clock: Clock
    place: float
    late_minutes: float


class RackRecord:
    bays: int
    minutes: float
    held_count: int
    count: int


class QueueState:
    """The last two are the outcome: how late the trucks are in all, and what their waits cost."""

    truck_count: int
    most_patience: float
    half_patience_slack: float
    late_step_minutes: float
    late_minutes: float
    wages: float


class Queue(NamedTuple):
    """`held` and `starts` have a row for each rack: what was booked before, and what is now."""

    state: QueueState
    kinds: Records[Limits]
    windows: Records[Window]
    trucks: Records[QueuedTruck]
    calls: Records[CallRecord]
    racks: Records[RackRecord]
    held: np.ndarray
    starts: np.ndarray


def new_queue(
    racks: Racks,
    kinds: Records[Limits],
    windows: Records[Window],
    truck_count: int,
    call_count: int,
) -> Queue:
    most_held = max((len(rack.starts) for rack in racks.values()), default=0)
    queue = Queue(
        state=new_record(QueueState),
        kinds=kinds,
        windows=windows,
        trucks=new_records(QueuedTruck, truck_count),
        calls=new_records(CallRecord, call_count),
        racks=new_records(RackRecord, len(racks)),
        held=np.zeros((len(racks), most_held)),
        starts=np.zeros((len(racks), most_held + call_count)),
    )
    for name in ("most_patience", "half_patience_slack", "late_step_minutes"):
        setattr(queue.state, name, getattr(BAYS, name))
    for index, rack in enumerate(racks.values()):
        queue.racks[index] = rack.bays, rack.minutes, len(rack.starts), 0
        queue.held[index, : len(rack.starts)] = rack.starts
    return queue


@kernel
def prepare(queue: Queue, truck: QueuedTruck) -> None:
    """Work out a truck's slack, and when it would set out with the bays to itself."""
    limits = queue.kinds[truck.kind]
    due = limits.end_minute
    for index in range(truck.home_call - 1, truck.first_call - 1, -1):
        call = queue.calls[index]
        due -= queue.calls[index + 1].driving_minutes + call.work_minutes
        due = call.latest_minute = latest_start(
            limits, queue.windows, call.first_window, call.end_window, due
        )
    truck.start_minute = limits.start_minute
    if truck.cost_per_minute or limits.max_duty_minutes < limits.end_minute - limits.start_minute:
        truck.next_call = truck.first_call
        home = _go_on(queue, limits, truck, start_of_duty(limits), False)
        truck.least_duty_minutes = duty_minutes(home)
        truck.start_minute = max(limits.start_minute, home.minute - truck.least_duty_minutes)


@kernel
def simulate(queue: Queue, most_late: float) -> None:
    """Gives up as soon as the trucks are more than `most_late` minutes late in all."""
    state, trucks = queue.state, queue.trucks[: queue.state.truck_count]
    state.late_minutes = state.wages = 0.0
    for index in range(len(queue.racks)):
        queue.racks[index].count = queue.racks[index].held_count
        for at in range(queue.racks[index].count):
            queue.starts[index, at] = queue.held[index, at]
    for truck in trucks:
        limits = queue.kinds[truck.kind]
        store(truck.clock, start_of_duty(limits))
        start = max(limits.start_minute, truck.start_minute + truck.delay_minutes)
        truck.clock.minute = start  # type: ignore[misc]  # A record's copy of a Clock is writable.
        truck.next_call, truck.late_minutes = truck.first_call, 0.0
        _join_queue(queue, limits, truck, drive_stretch(truck.clock, 0.0))
    while len(trucks) and state.late_minutes <= most_late:
        first, place = 0, math.inf
        for index in range(len(trucks)):
            if trucks[index].place < place:
                first, place = index, trucks[index].place
        if place == math.inf:
            return
        truck = trucks[first]
        limits = queue.kinds[truck.kind]
        _join_queue(queue, limits, truck, _loaded(queue, limits, truck))


@kernel
def _join_queue(queue: Queue, limits: Limits, truck: QueuedTruck, clock: Clock) -> None:
    """Take a truck on to its place in the next queue, or home."""
    state, clock = queue.state, _go_on(queue, limits, truck, clock, True)
    if truck.next_call == truck.home_call:
        late = min(truck.late_minutes + overrun_minutes(limits, clock), NO_ROAD)
        truck.place, truck.late_minutes = math.inf, late
        state.late_minutes += late + state.late_step_minutes * (late > 0)
        state.wages += truck.cost_per_minute * excess(duty_minutes(clock), truck.least_duty_minutes)
        return
    call = queue.calls[truck.next_call]
    store(truck.clock, clock)
    slack = max(0.0, call.latest_minute - clock.minute) / call.work_minutes
    share = 1 - state.half_patience_slack / (slack + state.half_patience_slack)
    patience = share * state.most_patience * call.work_minutes
    truck.place = clock.minute + patience - call.head_start_minutes


@inlined
def _go_on(
    queue: Queue,
    limits: Limits,
    truck: QueuedTruck,
    clock: Clock,
    stops_at_racks: bool,
) -> Clock:
    while True:
        call = queue.calls[truck.next_call]
        clock = drive(limits, clock, call.driving_minutes)
        if truck.next_call == truck.home_call or (stops_at_racks and call.rack != NO_RACK):
            return clock
        index = window_to_aim_at(
            limits, queue.windows, call.first_window, call.end_window, clock.minute
        )
        if index < call.first_window:
            truck.late_minutes = NO_ROAD
        else:
            clock = work_greedily(limits, clock, queue.windows[index], call.work_minutes)
            truck.late_minutes += period_overrun_minutes(limits, clock)
        truck.next_call += 1


@inlined
def _loaded(queue: Queue, limits: Limits, truck: QueuedTruck) -> Clock:
    """Book the truck's next loading, after its driver's break if that falls due."""
    call, arrived = queue.calls[truck.next_call], drive_stretch(truck.clock, 0.0)
    minutes = call.work_minutes
    start, late = _first_turn(queue, limits, call, arrived.minute)
    if period_overrun_minutes(limits, work(limits, arrived, Window(start, start), minutes, 0.0)):
        rested = arrived.minute + gate_break_minutes(limits, arrived, minutes)
        start, late = _first_turn(queue, limits, call, rested)
    _book(queue.racks[call.rack], queue.starts[call.rack], start)
    clock = work_greedily(limits, arrived, Window(start, start), minutes)
    call.starts_minute = start
    truck.late_minutes += late + period_overrun_minutes(limits, clock)
    truck.next_call += 1
    return clock


@kernel
def _first_turn(
    queue: Queue, limits: Limits, call: CallRecord, ready: float
) -> tuple[float, float]:
    """When the terminal is open and a bay is free. Or else when one is, and how late that is."""
    first, end = call.first_window, call.end_window
    while True:
        ready = _first_free(queue.racks[call.rack], queue.starts[call.rack], ready)
        start = earliest_start(limits, queue.windows, first, end, ready)
        if start == ready:
            return start, 0.0
        if start == math.inf:
            return ready, ready - latest_start(limits, queue.windows, first, end, ready)
        ready = start


@inlined
def _first_free(rack: RackRecord, starts: np.ndarray, ready: float) -> float:
    """The first moment from `ready` on that is in one of `Rack.free_windows`."""
    index, minutes = rack.count, rack.minutes - OVERLAP_MINUTES
    while index and starts[index - 1] + minutes > ready:
        index -= 1
    for first in range(index, rack.count - rack.bays + 1):
        last = starts[first + rack.bays - 1]
        if last - minutes >= ready:
            break
        if last - starts[first] < minutes:
            ready = max(ready, starts[first] + rack.minutes)
    return ready


@inlined
def _book(rack: RackRecord, starts: np.ndarray, start: float) -> None:
    index = rack.count
    while index and starts[index - 1] > start:
        starts[index] = starts[index - 1]
        index -= 1
    starts[index] = start
    rack.count += 1
