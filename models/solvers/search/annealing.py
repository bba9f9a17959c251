"""The compiled loop: ruin, recreate, swap depots and vehicles, then keep or undo the result.

Solutions compare first by the litres left waiting at each priority, and then by cost.
"""

import math
from typing import NamedTuple

import numpy as np

from models.jit import entry_point, inlined, kernel
from models.rules.problem import TOLERANCE
from models.solvers.parameters import PenaltyParams
from models.solvers.queueing.simulation import Queue
from models.solvers.search.instance import Instance
from models.solvers.search.move import Move, penalised_cost, queue_for_insertion, random_below
from models.solvers.search.queue import set_queue_totals
from models.solvers.search.recreate import recreate
from models.solvers.search.ruin import ruin
from models.solvers.search.solution import (
    ELSEWHERE,
    WAITING,
    Solution,
    copy_solution,
    copy_totals,
    copy_truck,
    is_illegal,
    penalty,
)
from models.solvers.search.swaps import swap_depots, swap_vehicles
from models.solvers.search.trucks import UNKNOWN, refresh

TRIAL, ACCEPTED, BEST = 0, 1, 2


class WalkState:
    """A minute that the queues make a truck late costs `queue_late_factor` mean minutes."""

    visit_count: int
    waiting_count: int
    has_best: bool
    is_fresh: bool
    moves: int
    queue_late_factor: float
    target_queue_late_share: float


class Walk(NamedTuple):
    """One chain's solutions. `waiting_litres` is by TRIAL, ACCEPTED or BEST, and by rank."""

    state: WalkState
    trial: Solution
    accepted: Solution
    best: Solution
    visits: np.ndarray
    waiting: np.ndarray
    waiting_litres: np.ndarray
    queue: Queue


@entry_point
def anneal(instance: Instance, walk: Walk, move: Move, iterations: int, seed: int) -> None:
    np.random.seed(seed)
    if walk.state.is_fresh:
        _begin(instance, walk, move)
    trips = stops = 0
    for truck in walk.trial.trucks[: walk.trial.totals.row_count]:
        trips += truck.trip_count
        stops += max(0, truck.stop_count - truck.trip_count - 1)
    trip_length = max(1.0, stops / max(1, trips))
    for _ in range(iterations):
        _step(instance, walk, move, trip_length)
        walk.state.moves += 1
        if walk.state.moves % move.penalties.moves_between_updates == 0:
            _update_penalties(move, walk.trial, walk.accepted)
            _update_queue_penalty(walk, move)


@inlined
def _step(instance: Instance, walk: Walk, move: Move, trip_length: float) -> None:
    trial, terms = walk.trial, move.terms
    threshold = penalised_cost(trial, terms) - terms.temperature * math.log(1 - np.random.random())
    threshold += _queue_cost(walk, move)
    _retry_waiting(walk, move)
    is_legal = ruin(instance, trial, move, _seed_visit(walk, move), trip_length)
    litres_threshold = -terms.litres_temperature * math.log(1 - np.random.random())
    # Serving a visit that waited may be worth any cost, and leaving out any other.
    cutoff, spare_litres = threshold, litres_threshold
    if move.counts.retried:
        cutoff = spare_litres = math.inf
    if instance.facts.has_rate_choice:
        mean_trip_cost = penalised_cost(walk.accepted, terms) * trip_length / walk.state.visit_count
        cutoff += move.insertion.vehicle_swap_margin * mean_trip_cost
    if not (is_legal and recreate(instance, trial, move, cutoff, spare_litres)):
        _end_move(walk.accepted, trial, move)
        return
    if instance.facts.has_depot_choice:
        swap_depots(instance, trial, move)
    if instance.facts.has_vehicle_choice:
        swap_vehicles(instance, trial, move)

    _count_waiting(instance, walk, move)
    lost_litres = _first_difference(walk.waiting_litres, TRIAL, ACCEPTED)
    if lost_litres == 0:
        is_kept = penalised_cost(trial, terms) < threshold
    else:
        is_kept = lost_litres < litres_threshold
    if is_kept and len(walk.queue.racks):
        # The queues are slow to play through, so only a move that passes without them is tried.
        room = math.inf if lost_litres else threshold - penalised_cost(trial, terms)
        set_queue_totals(instance, trial, walk.queue, room / _queue_penalty(walk, move))
        is_kept = _queue_cost(walk, move) < room
    if is_kept and trial.totals.fleet_cost <= terms.fleet_cost_ceiling:
        _keep(instance, walk, move)
    else:
        _end_move(walk.accepted, trial, move)


@kernel
def _update_penalties(move: Move, trial: Solution, accepted: Solution) -> None:
    """Raise a truck's penalty while it breaks the rule, and lower it while it does not.

    A violation that cannot be mended on one truck is thus pushed to others, until one of them can.
    This runs between moves, when the two solutions are the same.
    """
    terms, total = move.terms, 0.0
    for row in range(trial.totals.row_count):
        truck, same = trial.trucks[row], accepted.trucks[row]
        if truck.trip_count:
            surplus = (truck.overload_litres > 0) - terms.target_overloaded_share
            truck.overload_penalty = same.overload_penalty = _updated(
                move.penalties, truck.overload_penalty, surplus, terms.mean_litre_cost
            )
            surplus = (truck.late_minutes > 0) - terms.target_late_share
            truck.late_penalty = same.late_penalty = _updated(
                move.penalties, truck.late_penalty, surplus, terms.mean_minute_cost
            )
            total += penalty(truck)
    trial.totals.penalty = accepted.totals.penalty = total


@inlined
def _queue_penalty(walk: Walk, move: Move) -> float:
    return walk.state.queue_late_factor * move.terms.mean_minute_cost


@inlined
def _queue_cost(walk: Walk, move: Move) -> float:
    totals = walk.trial.totals
    return _queue_penalty(walk, move) * totals.queue_late_minutes + totals.queue_wages


@inlined
def _update_queue_penalty(walk: Walk, move: Move) -> None:
    state = walk.state
    surplus = (walk.accepted.totals.queue_late_minutes > 0) - state.target_queue_late_share
    state.queue_late_factor = _updated(move.penalties, state.queue_late_factor, surplus, 1.0)


@inlined
def _updated(params: PenaltyParams, old: float, surplus: float, mean_cost: float) -> float:
    new = old * (1 + params.update_step * surplus)
    return min(max(new, params.min_factor * mean_cost), params.max_factor * mean_cost)


@kernel
def _begin(instance: Instance, walk: Walk, move: Move) -> None:
    """Work out the rows that Python laid out, and place every visit that can be placed."""
    state, trial, totals = walk.state, walk.trial, walk.trial.totals
    totals.fleet_cost = totals.running_cost = totals.penalty = totals.tolls = 0.0
    totals.illegal_trucks = 0
    move.counts.is_trip_move, move.counts.force_insert_probability = False, 0.0
    for row in range(totals.row_count):
        refresh(instance, trial, move, row, UNKNOWN)
    state.is_fresh = state.has_best = False
    state.visit_count = state.waiting_count = 0
    for rank in range(instance.facts.rank_count):
        walk.waiting_litres[ACCEPTED, rank] = 0
    for visit in range(len(instance.visits)):
        if trial.truck_of[visit] != ELSEWHERE:
            walk.visits[state.visit_count] = visit
            state.visit_count += 1
        if trial.truck_of[visit] == WAITING:
            queue_for_insertion(move, visit)
    recreate(instance, trial, move, math.inf, math.inf)
    if len(walk.queue.racks):
        set_queue_totals(instance, trial, walk.queue, math.inf)
    copy_solution(trial, walk.accepted)
    _count_waiting(instance, walk, move)
    _keep(instance, walk, move)


@inlined
def _seed_visit(walk: Walk, move: Move) -> int:
    """Where to ruin: anywhere, but more often by a waiting visit or an illegal truck."""
    anywhere = walk.visits[random_below(walk.state.visit_count)]
    if move.counts.retried and np.random.random() < move.ruin.waiting_seed_probability:
        return move.removed[0]
    if walk.trial.totals.illegal_trucks and np.random.random() < move.ruin.illegal_seed_probability:
        return _illegal_visit(walk.trial, anywhere)
    return anywhere


@inlined
def _illegal_visit(solution: Solution, fallback: int) -> int:
    """A random visit on a truck that is overloaded or late."""
    skipped = random_below(solution.totals.illegal_trucks)
    for row in range(solution.totals.row_count):
        truck = solution.trucks[row]
        if is_illegal(truck) and (skipped := skipped - 1) < 0:
            node = solution.stops[row, 1 + random_below(truck.stop_count - 2)].node
            return node if node < len(solution.truck_of) else fallback
    return fallback


@inlined
def _retry_waiting(walk: Walk, move: Move) -> None:
    """Queue a few waiting visits at random, and move them to the end of the waiting list."""
    waiting, count = walk.waiting, walk.state.waiting_count
    for last in range(count - 1, max(0, count - move.ruin.max_waiting_retried) - 1, -1):
        drawn = random_below(last + 1)
        waiting[drawn], waiting[last] = waiting[last], waiting[drawn]
        queue_for_insertion(move, waiting[last])
    move.counts.retried = move.counts.removed


@inlined
def _count_waiting(instance: Instance, walk: Walk, move: Move) -> None:
    litres = walk.waiting_litres
    _copy_waiting(litres, ACCEPTED, TRIAL)
    for index in range(walk.state.waiting_count - move.counts.retried, walk.state.waiting_count):
        visit = instance.visits[walk.waiting[index]]
        litres[TRIAL, visit.rank] -= visit.litres
    for index in range(move.counts.removed):
        if walk.trial.truck_of[move.removed[index]] == WAITING:
            visit = instance.visits[move.removed[index]]
            litres[TRIAL, visit.rank] += visit.litres


@inlined
def _first_difference(litres: np.ndarray, one: int, other: int) -> int:
    for rank in range(litres.shape[1]):
        if litres[one, rank] != litres[other, rank]:
            return litres[one, rank] - litres[other, rank]
    return 0


@inlined
def _copy_waiting(litres: np.ndarray, source: int, target: int) -> None:
    for rank in range(litres.shape[1]):
        litres[target, rank] = litres[source, rank]


@kernel
def _keep(instance: Instance, walk: Walk, move: Move) -> None:
    state, trial = walk.state, walk.trial
    state.waiting_count -= move.counts.retried
    for index in range(move.counts.removed):
        visit = move.removed[index]
        if trial.truck_of[visit] == WAITING:
            walk.waiting[state.waiting_count] = visit
            state.waiting_count += 1
    _copy_waiting(walk.waiting_litres, TRIAL, ACCEPTED)
    _end_move(trial, walk.accepted, move)
    is_legal = trial.totals.illegal_trucks == 0 and trial.totals.queue_late_minutes == 0
    if is_legal and _improves_on_best(instance, walk):
        copy_solution(trial, walk.best)
        _copy_waiting(walk.waiting_litres, TRIAL, BEST)
        state.has_best = True


@kernel
def _end_move(source: Solution, target: Solution, move: Move) -> None:
    """Make the target the same as the source, which keeps the move or undoes it."""
    for visit in move.removed[: move.counts.removed]:
        target.truck_of[visit] = source.truck_of[visit]
    for index in range(move.counts.touched):
        copy_truck(source, target, move.touched[index])
        move.is_touched[move.touched[index]] = False
    copy_totals(source, target)
    move.counts.touched = move.counts.removed = move.counts.retried = 0


@inlined
def _improves_on_best(instance: Instance, walk: Walk) -> bool:
    lost_litres = _first_difference(walk.waiting_litres, TRIAL, BEST)
    if not walk.state.has_best or lost_litres:
        return not walk.state.has_best or lost_litres < 0
    new, old = walk.trial.totals, walk.best.totals
    extra_fleet_cost, extra_running_cost = (
        new.fleet_cost - old.fleet_cost,
        new.running_cost + new.queue_wages - old.running_cost - old.queue_wages,
    )
    if instance.facts.fleet_comes_first and abs(extra_fleet_cost) > TOLERANCE:
        return extra_fleet_cost < 0
    return extra_fleet_cost + extra_running_cost < -TOLERANCE
