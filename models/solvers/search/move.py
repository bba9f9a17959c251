"""One ruin-and-recreate move in progress: the terms it is judged on, and what it has changed."""

from typing import NamedTuple

import numpy as np

from models.jit import inlined
from models.rules.loading.packer import COMPILED_NODE_LIMIT
from models.rules.timing.clock import minutes_before_start
from models.solvers.parameters import (
    INSERTION,
    PENALTIES,
    RUIN,
    InsertionParams,
    PenaltyParams,
    RuinParams,
)
from models.solvers.records import RecordRows, Records, as_record, new_record, new_records
from models.solvers.search.annealing_schedule import RoundTerms
from models.solvers.search.instance import Instance
from models.solvers.search.loads import LoadTester, new_load_tester
from models.solvers.search.schedules import Scheduler, new_scheduler
from models.solvers.search.solution import Solution, Stop, TripRecord

NEW_TRUCK = NO_DEPOT = -1


class Counts:
    """The first `retried` of the `removed` visits were waiting before the move.

    `placement` numbers each search for a place, so that no truck is tried twice in one.
    """

    removed: int
    retried: int
    touched: int
    placement: int
    is_trip_move: bool
    force_insert_probability: float


class Place:
    """A visit goes in before the stop at `position`: on a new trip, if there is a `depot`.

    `cost` leaves out the `least_purchase_cost`, which its litres add wherever they go.
    """

    cost: float
    least_purchase_cost: float
    row: int
    position: int
    kind: int
    depot: int
    duty_minutes: float
    late_minutes: float


class Move(NamedTuple):
    """`removed` visits wait to be placed. `touched` rows differ from the accepted solution.

    The visits of a trip that moves whole follow each other, and `sizes` has their number at the
    first. The last is placed like any other visit, behind the rest, which form the `trip_prefix`.
    For a single visit that is an empty trip.

    `duty_ends` has two stops for each kind: where and when its day starts, and must end.
    `depot_costs` has, by node, how much more the litres being placed cost there than at the best.
    """

    ruin: RuinParams
    insertion: InsertionParams
    penalties: PenaltyParams
    terms: RoundTerms
    counts: Counts
    place: Place
    trip_prefix: TripRecord
    prefix_stops: Records[Stop]
    duty_ends: RecordRows[Stop]
    depot_costs: np.ndarray
    removed: np.ndarray
    sizes: np.ndarray
    sort_keys: np.ndarray
    touched: np.ndarray
    is_touched: np.ndarray
    tried_for_placement: np.ndarray
    tester: LoadTester
    scheduler: Scheduler


def new_move(instance: Instance, row_count: int) -> Move:
    ends, kinds = new_records(Stop, len(instance.kinds), 2), instance.kinds
    ends["node"] = np.column_stack([kinds["start"], kinds["home"]])
    ends["leaves_minute"][:, 0] = kinds["start_minute"]
    ends["busy_until_minutes"][:, 0] = [minutes_before_start(kind) for kind in kinds]
    ends["latest_start_minute"][:, 0] = kinds["began_minute"]
    ends["latest_arrival_minute"][:, 1] = kinds["end_minute"]
    ends["earliest_home_minute"][:, 1] = -np.inf
    return Move(
        ruin=as_record(RUIN),
        insertion=as_record(INSERTION),
        penalties=as_record(PENALTIES),
        terms=as_record(RoundTerms()),
        counts=new_record(Counts),
        place=new_record(Place),
        trip_prefix=new_record(TripRecord),
        prefix_stops=new_records(Stop, len(instance.visits) + 1),
        duty_ends=ends,
        depot_costs=np.zeros(len(instance.jobs)),
        removed=np.zeros(len(instance.visits), np.int64),
        sizes=np.zeros(len(instance.visits), np.int64),
        sort_keys=np.zeros(len(instance.visits)),
        touched=np.zeros(row_count, np.int64),
        is_touched=np.zeros(row_count, np.bool_),
        tried_for_placement=np.zeros(row_count, np.int64),
        tester=new_load_tester(COMPILED_NODE_LIMIT),
        scheduler=new_scheduler(instance),
    )


@inlined
def touch(move: Move, row: int) -> None:
    if not move.is_touched[row]:
        move.is_touched[row] = True
        move.touched[move.counts.touched] = row
        move.counts.touched += 1


@inlined
def queue_for_insertion(move: Move, visit: int) -> None:
    move.removed[move.counts.removed], move.sizes[move.counts.removed] = visit, 1
    move.counts.removed += 1


@inlined
def can_afford(solution: Solution, terms: RoundTerms, extra_fleet_cost: float) -> bool:
    return solution.totals.fleet_cost + extra_fleet_cost <= terms.fleet_cost_ceiling


@inlined
def penalised_cost(solution: Solution, terms: RoundTerms) -> float:
    totals = solution.totals
    cost = terms.fleet_weight * totals.fleet_cost + totals.running_cost
    return cost + totals.penalty + totals.tolls


@inlined
def random_below(count: int) -> int:
    return int(np.random.random() * count)
