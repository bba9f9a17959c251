"""A plan under construction, as arrays with a row for each truck.

A row of stops has each trip's depot and then its visits, and ends at the truck's home.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.jit import Record, inlined, kernel
from models.rules.duty import Duty
from models.solvers.search.instance import Instance, record_type

WAITING = -1
ELSEWHERE = -2
SKIPPED = -3
# Being late at all costs this much more, or a few seconds would be too cheap to put right.
LATE_STEP_MINUTES = 5

# Driving, work and duty minutes are kept only for a kind that `is_scheduled`. `open_trips`
# is a bit mask. Each row has its own prices for a litre of overload and a minute of lateness.
TRUCK = record_type(
    kind="i8",
    stop_count="i8",
    trip_count="i8",
    running_cost="f8",
    overload_litres="f8",
    overload_price="f8",
    late_minutes="f8",
    late_price="f8",
    driving_minutes="f8",
    work_minutes="f8",
    duty_minutes="f8",
    fixed_trips="i8",
    open_trips="i8",
    move_cost="f8",
)
TRIP = record_type(
    start="i8",
    end="i8",
    depot="i8",
    litres="i8",
    kg="f8",
    km="f8",
    products="i8",
    barred_products="i8",
    metered_key="u8",
    unmetered_key="u8",
    overload_litres="f8",
)
# The lateness is that of the day up to this stop, and from it on. Both include the stop.
STOP = record_type(
    node="i8",
    next_km="f8",
    leaves_minute="f8",
    late_until_minutes="f8",
    latest_arrival_minute="f8",
    late_from_minutes="f8",
)
TOTALS = record_type(
    fleet_cost="f8",
    running_cost="f8",
    penalty="f8",
    illegal_trucks="i8",
    row_count="i8",
)


class Solution(NamedTuple):
    """`truck_of` a visit is a row, WAITING, or ELSEWHERE if it is not this chain's to make.

    An optional visit waits only during a move. Otherwise it is SKIPPED, and its skip cost is part
    of the `fleet_cost`.

    An idle row has no trips. `spare` counts the idle trucks of each kind.
    """

    totals: Record
    trucks: np.ndarray
    trips: np.ndarray
    stops: np.ndarray
    truck_of: np.ndarray
    spare: np.ndarray


def empty_solution(instance: Instance, truck_count: int) -> Solution:
    rows = min(truck_count, len(instance.visits))
    most_trips = int(instance.kinds["max_trips"].max())
    return Solution(
        totals=np.zeros(1, TOTALS)[0],
        trucks=np.zeros(rows, TRUCK),
        trips=np.zeros((rows, most_trips), TRIP),
        stops=np.zeros((rows, row_width(instance)), STOP),
        truck_of=np.full(len(instance.visits), WAITING, np.int32),
        spare=np.zeros(len(instance.kinds), np.int64),
    )


def row_width(instance: Instance) -> int:
    """Room for the most visits that any truck could make, even when loaded twice over."""
    kinds = instance.kinds
    most_litres = 2 * (kinds["capacity_litres"] * kinds["max_trips"]).max()
    most_visits = np.searchsorted(np.sort(instance.visits["litres"]).cumsum(), most_litres, "right")
    return int(most_visits + kinds["max_trips"].max() + 2)


def write_duties(instance: Instance, solution: Solution, duties: Sequence[Duty]) -> None:
    """Lay out the stops. Everything derived from them is left to `trucks.refresh`."""
    solution.trucks.fill(0)
    solution.totals.row_count = len(duties)
    for row, duty in enumerate(duties):
        nodes, truck = [*duty.nodes, instance.kinds[duty.kind].home], solution.trucks[row]
        solution.stops["node"][row, : len(nodes)] = nodes
        truck.kind, truck.stop_count, truck.fixed_trips = duty.kind, len(nodes), duty.fixed_trips
        truck.open_trips = sum(1 << index for index in duty.open_trips if index < 63)


def read_duties(solution: Solution, written: Sequence[Duty]) -> tuple[Duty, ...]:
    """A row with fixed trips still belongs to the duty that was `written` to it."""
    trucks = solution.trucks[["kind", "stop_count", "fixed_trips"]][: solution.totals.row_count]
    nodes, duties = solution.stops["node"], []
    for row, (kind, count, fixed_trips) in enumerate(trucks.tolist()):
        if count:
            duty = Duty.of_nodes(kind, nodes[row, : count - 1].tolist(), len(solution.truck_of))
            duties.append(written[row]._replace(trips=duty.trips) if fixed_trips else duty)
    return tuple(duties)


@inlined
def trip_start(solution: Solution, row: int, number: int) -> int:
    """The position of that trip's depot, or of home when the row has no such trip."""
    return solution.trips[row, number - 1].end if number else 0


@inlined
def is_illegal(truck: Record) -> bool:
    return truck.overload_litres + truck.late_minutes > 0


@inlined
def late_cost(truck: Record, minutes: float) -> float:
    return truck.late_price * (minutes + LATE_STEP_MINUTES) if minutes else 0.0


@inlined
def penalty(truck: Record) -> float:
    return truck.overload_price * truck.overload_litres + late_cost(truck, truck.late_minutes)


@inlined
def may_change_stops(truck: Record, number: int) -> bool:
    return number >= truck.fixed_trips or truck.open_trips >> min(number, 63) & 1 == 1


@inlined
def copy_truck(source: Solution, target: Solution, row: int) -> None:
    truck = source.trucks[row]
    target.trucks[row] = truck
    for trip in range(truck.trip_count):
        target.trips[row, trip] = source.trips[row, trip]
    for position in range(truck.stop_count):
        target.stops[row, position] = source.stops[row, position]
        node = source.stops[row, position].node
        if node < len(target.truck_of):
            target.truck_of[node] = row


@inlined
def copy_totals(source: Solution, target: Solution) -> None:
    old, new = source.totals, target.totals
    new.fleet_cost, new.running_cost, new.penalty = old.fleet_cost, old.running_cost, old.penalty
    new.illegal_trucks, new.row_count = old.illegal_trucks, old.row_count
    for kind in range(len(source.spare)):
        target.spare[kind] = source.spare[kind]


@kernel
def copy_solution(source: Solution, target: Solution) -> None:
    for row in range(max(source.totals.row_count, target.totals.row_count)):
        copy_truck(source, target, row)
    for visit in range(len(source.truck_of)):
        target.truck_of[visit] = source.truck_of[visit]
    copy_totals(source, target)
