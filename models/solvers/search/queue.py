"""What the queues at the loading bays cost a solution. Only a problem with `racks` has any."""

from models.jit import inlined, kernel
from models.rules.bays import Racks
from models.rules.cost import wages
from models.rules.timing.limits import Limits
from models.solvers.queueing.simulation import Queue, new_queue, prepare, simulate
from models.solvers.records import dtype_of
from models.solvers.search.instance import Instance
from models.solvers.search.solution import Solution


def queue_for(instance: Instance, racks: Racks) -> Queue:
    """With room for a truck, a loading and a way home for each visit."""
    count, limits = len(instance.visits), instance.kinds[list(Limits._fields)]
    return new_queue(racks, limits.astype(dtype_of(Limits)), instance.windows, count, 3 * count)


@kernel
def set_queue_totals(
    instance: Instance, solution: Solution, queue: Queue, most_late: float
) -> None:
    """Lateness that a truck has by itself is not the queue's. Over `most_late` is only a bound."""
    state, calls, own_late = queue.state, 0, 0.0
    state.truck_count = 0
    for row in range(solution.totals.row_count):
        if solution.trucks[row].trip_count:
            calls = _add_truck(instance, solution, queue, row, calls)
            late = solution.trucks[row].late_minutes
            own_late += late + state.late_step_minutes * (late > 0)
    simulate(queue, own_late + most_late)
    solution.totals.queue_late_minutes = max(0.0, state.late_minutes - own_late)
    solution.totals.queue_wages = state.wages


@inlined
def _add_truck(instance: Instance, solution: Solution, queue: Queue, row: int, first: int) -> int:
    """Write a row's calls from that place on, and return the place after them."""
    own, truck = solution.trucks[row], queue.trucks[queue.state.truck_count]
    kind = instance.kinds[own.kind]
    node = kind.start
    for position in range(own.stop_count):
        start, node = node, solution.stops[row, position].node
        call, job = queue.calls[first + position], instance.jobs[node]
        call.driving_minutes, call.work_minutes = instance.minutes[start, node], job.minutes
        call.first_window, call.end_window, call.rack = job.first_window, job.end_window, job.rack
    truck.kind, truck.cost_per_minute = own.kind, wages(kind.rates, 1)
    truck.first_call, truck.home_call = first, first + own.stop_count - 1
    prepare(queue, truck)
    queue.state.truck_count += 1
    return first + own.stop_count
