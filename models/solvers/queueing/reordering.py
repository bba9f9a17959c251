"""A local search over the order in which trucks take their turns, and when they set out."""

import math

import numpy as np

from models.jit import entry_point, inlined
from models.solvers.queueing.simulation import NO_RACK, Queue, QueuedTruck, prepare, simulate


@entry_point
def reorder(queue: Queue, tries: int, delay_share: float) -> None:
    """Leaves the queue with the turns that are least late, and then cheapest.

    Each try gives a loading another head start, or in `delay_share` of them its truck another
    delay. The random numbers are always the same, so the turns depend on the duties alone.
    """
    np.random.seed(0)
    state = queue.state
    for truck in queue.trucks:
        prepare(queue, truck)
    simulate(queue, math.inf)
    late, wages = state.late_minutes, state.wages
    for _ in range(tries):
        if late == 0 and wages == 0:
            break
        truck = _drawn_truck(queue)
        call = queue.calls[_drawn_loading(queue, truck)]
        head_start, delay = call.head_start_minutes, truck.delay_minutes
        minutes = round(2 * np.random.normal()) * call.work_minutes / 2
        if np.random.random() < delay_share:
            truck.delay_minutes = minutes
        else:
            call.head_start_minutes = 2 * minutes
        simulate(queue, late)
        if (state.late_minutes, state.wages) <= (late, wages):
            late, wages = state.late_minutes, state.wages
        else:
            call.head_start_minutes, truck.delay_minutes = head_start, delay
    simulate(queue, math.inf)


@inlined
def _drawn_truck(queue: Queue) -> QueuedTruck:
    """Half of the time, one that was late in the last try."""
    count = len(queue.trucks)
    first = int(count * np.random.random())
    for step in range(count if np.random.random() < 0.5 else 0):
        if queue.trucks[(first + step) % count].late_minutes:
            return queue.trucks[(first + step) % count]
    return queue.trucks[first]


@inlined
def _drawn_loading(queue: Queue, truck: QueuedTruck) -> int:
    drawn, seen = truck.first_call, 0
    for index in range(truck.first_call, truck.home_call):
        if queue.calls[index].rack != NO_RACK:
            seen += 1
            drawn = index if seen * np.random.random() < 1 else drawn
    return drawn
