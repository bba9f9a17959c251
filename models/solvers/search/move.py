"""One ruin-and-recreate move in progress: the terms it is judged on, and what it has changed."""

from typing import NamedTuple

import numpy as np

from models.jit import Record, inlined
from models.rules.loading.packer import COMPILED_NODE_LIMIT
from models.solvers.search.instance import Instance, record_type
from models.solvers.search.loads import LoadTester, new_load_tester
from models.solvers.search.schedules import Scheduler, new_scheduler
from models.solvers.search.solution import STOP, TRIP, Solution

# A trip may be overloaded by `overload_share` of its truck, and a truck late by so many minutes.
# The two `_time` terms are the shares of the time for which each truck should be so.
TERMS = record_type(
    fleet_weight="f8",
    fleet_cost_ceiling="f8",
    overload_share="f8",
    most_late_minutes="f8",
    mean_removed="f8",
    trade_chance="f8",
    overloaded_time="f8",
    late_time="f8",
    price_per_litre="f8",
    price_per_minute="f8",
    temperature="f8",
    litres_temperature="f8",
)
# The first `retried` of the removed visits were waiting before the move. An optional visit is
# placed whatever it costs with the chance `boldness`.
COUNTS = record_type(
    removed="i8", retried="i8", touched="i8", placement="i8", is_trade="?", boldness="f8"
)
# A visit goes in before the stop at `position`: on a new trip from `depot`, unless that is NOBODY.
PLACE = record_type(
    cost="f8", row="i8", position="i8", kind="i8", depot="i8", duty_minutes="f8", late_minutes="f8"
)


class Move(NamedTuple):
    """`removed` visits wait to be placed. `touched` rows differ from the accepted solution.

    Those of a trip that moves whole follow each other, and the first has their number in `sizes`.
    Its last visit is placed like any other, behind the `lead`, which is otherwise an empty trip.

    `duty_ends` has two stops for each kind: where and when its day starts, and must end.
    """

    terms: Record
    counts: Record
    place: Record
    lead: Record
    lead_stops: np.ndarray
    duty_ends: np.ndarray
    removed: np.ndarray
    sizes: np.ndarray
    sort_keys: np.ndarray
    touched: np.ndarray
    is_touched: np.ndarray
    tried_for_placement: np.ndarray
    tester: LoadTester
    scheduler: Scheduler


def new_move(instance: Instance, row_count: int) -> Move:
    ends, kinds = np.zeros((len(instance.kinds), 2), STOP), instance.kinds
    ends["node"] = np.column_stack([kinds["start"], kinds["home"]])
    ends["leaves_minute"][:, 0] = kinds["start_minute"]
    ends["latest_arrival_minute"][:, 1] = kinds["end_minute"]
    return Move(
        terms=np.zeros(1, TERMS)[0],
        counts=np.zeros(1, COUNTS)[0],
        place=np.zeros(1, PLACE)[0],
        lead=np.zeros(1, TRIP)[0],
        lead_stops=np.zeros(len(instance.visits) + 1, STOP),
        duty_ends=ends,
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
def most_overload_litres(terms: Record, kind: Record) -> float:
    return terms.overload_share * kind.capacity_litres


@inlined
def can_afford(solution: Solution, terms: Record, extra_fleet_cost: float) -> bool:
    return solution.totals.fleet_cost + extra_fleet_cost <= terms.fleet_cost_ceiling


@inlined
def priced_cost(solution: Solution, terms: Record) -> float:
    totals = solution.totals
    return terms.fleet_weight * totals.fleet_cost + totals.running_cost + totals.penalty


@inlined
def random_below(count: int) -> int:
    return int(np.random.random() * count)
