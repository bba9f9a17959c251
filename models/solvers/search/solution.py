"""A plan under construction, as arrays with a row for each truck.

A row of stops has each trip's depot and then its visits, and ends at the truck's home.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.jit import inlined, kernel
from models.rules.duty import Duty
from models.solvers.records import RecordRows, Records, new_record, new_records
from models.solvers.search.instance import Instance, Load

WAITING = -1
ELSEWHERE = -2
SKIPPED = -3
# Being late at all costs this much more, or a few seconds would be too cheap to put right.
LATE_STEP_MINUTES = 5


class TruckRecord:
    """Each row has its own penalties for a litre of overload and for a minute of lateness.

    Duty minutes are kept only for a kind that `is_scheduled`, and driving and work minutes for one
    that `needs_clock`. `open_trips` is a bit mask.
    """

    kind: int
    stop_count: int
    trip_count: int
    running_cost: float
    overload_litres: float
    overload_penalty: float
    late_minutes: float
    late_penalty: float
    driving_minutes: float
    work_minutes: float
    duty_minutes: float
    fixed_trips: int
    open_trips: int
    change_charges: float


class TripRecord(Load):
    """`start` is the position of its depot in the row's stops, and `end` that of the next depot."""

    start: int
    end: int
    depot: int
    km: float
    overload_litres: float


class Stop:
    """The day up to this stop, and from it on. Both include the stop.

    Busy minutes are those of driving and work. They, the latest start of the duty and the earliest
    time home are kept only for a kind that `is_scheduled`.
    """

    node: int
    next_km: float
    leaves_minute: float
    late_until_minutes: float
    busy_until_minutes: float
    latest_start_minute: float
    latest_arrival_minute: float
    late_from_minutes: float
    busy_from_minutes: float
    earliest_home_minute: float


class Totals:
    """`fleet_cost` has the premiums too. `tolls` steer the search, and are no part of any cost."""

    fleet_cost: float
    running_cost: float
    penalty: float
    tolls: float
    queue_late_minutes: float
    queue_wages: float
    illegal_trucks: int
    row_count: int


class Solution(NamedTuple):
    """`truck_of` a visit is a row, WAITING, or ELSEWHERE if it is not this chain's to make.

    An optional visit waits only during a move. Otherwise it is SKIPPED, and its skip cost is part
    of the `fleet_cost`.

    An idle row has no trips. `spare` counts the idle trucks of each kind, and `litres_left` what
    is free of each allocation. `trucks_needed` is by the shifts of `Problem.rosters`.
    """

    totals: Totals
    trucks: Records[TruckRecord]
    trips: RecordRows[TripRecord]
    stops: RecordRows[Stop]
    truck_of: np.ndarray
    spare: np.ndarray
    litres_left: np.ndarray
    trucks_needed: np.ndarray


def empty_solution(instance: Instance, truck_count: int) -> Solution:
    rows = min(truck_count, len(instance.visits))
    most_trips = int(instance.kinds["max_trips"].max())
    return Solution(
        totals=new_record(Totals),
        trucks=new_records(TruckRecord, rows),
        trips=new_records(TripRecord, rows, most_trips),
        stops=new_records(Stop, rows, row_width(instance)),
        truck_of=np.full(len(instance.visits), WAITING, np.int32),
        spare=np.zeros(len(instance.kinds), np.int64),
        litres_left=np.zeros(len(instance.allocations), np.int64),
        trucks_needed=np.zeros(instance.kinds["end_shift"].max(), np.int64),
    )


def row_width(instance: Instance) -> int:
    """Room for the most visits that any truck could make, even when loaded twice over."""
    kinds = instance.kinds
    most_litres = 2 * (kinds["capacity_litres"] * kinds["max_trips"]).max()
    most_visits = np.searchsorted(np.sort(instance.visits["litres"]).cumsum(), most_litres, "right")
    return int(most_visits + kinds["max_trips"].max() + 2)


def write_duties(instance: Instance, solution: Solution, duties: Sequence[Duty]) -> None:
    """Lay out the stops. Everything derived from them is left to `trucks.refresh`."""
    solution.trucks[:] = 0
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
def is_illegal(truck: TruckRecord) -> bool:
    return truck.overload_litres + truck.late_minutes > 0


@inlined
def late_cost(truck: TruckRecord, minutes: float) -> float:
    return truck.late_penalty * (minutes + LATE_STEP_MINUTES) if minutes else 0.0


@inlined
def penalty(truck: TruckRecord) -> float:
    return truck.overload_penalty * truck.overload_litres + late_cost(truck, truck.late_minutes)


@inlined
def may_change_stops(truck: TruckRecord, number: int) -> bool:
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
    new.tolls, new.illegal_trucks, new.row_count = old.tolls, old.illegal_trucks, old.row_count
    new.queue_late_minutes, new.queue_wages = old.queue_late_minutes, old.queue_wages
    for kind in range(len(source.spare)):
        target.spare[kind] = source.spare[kind]
    for allocation in range(len(source.litres_left)):
        target.litres_left[allocation] = source.litres_left[allocation]
    for shift in range(len(source.trucks_needed)):
        target.trucks_needed[shift] = source.trucks_needed[shift]


@kernel
def copy_solution(source: Solution, target: Solution) -> None:
    for row in range(max(source.totals.row_count, target.totals.row_count)):
        copy_truck(source, target, row)
    for visit in range(len(source.truck_of)):
        target.truck_of[visit] = source.truck_of[visit]
    copy_totals(source, target)
