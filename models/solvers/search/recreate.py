"""Recreate: put the removed visits back one by one, each in its cheapest place."""

import math

import numpy as np

from models.jit import inlined, kernel
from models.solvers.search.insertion import find_place, try_new_truck
from models.solvers.search.instance import Instance
from models.solvers.search.loads import sum_load
from models.solvers.search.move import Move, penalised_cost, random_below
from models.solvers.search.purchases import least_purchases, quote_depots
from models.solvers.search.solution import ELSEWHERE, SKIPPED, Solution
from models.solvers.search.trucks import put_in_place


@kernel
def recreate(
    instance: Instance, solution: Solution, move: Move, cutoff: float, spare_litres: float
) -> bool:
    """Place what can be placed.

    Give up, and say so, once the cost passes `cutoff` or a visit of `spare_litres` finds no place.
    """
    if not move.counts.is_trip_move:
        _sort_removed(instance, move)
    index, has_purchases = 0, instance.facts.has_purchases
    if has_purchases:
        cutoff -= least_purchases(instance, solution, move, 0, move.counts.removed)
    while index < move.counts.removed:
        if solution.truck_of[move.removed[index]] == ELSEWHERE:
            index += 1
            continue
        size = move.sizes[index]
        visit = _set_trip_prefix(instance, move, index, size)
        own = instance.visits[visit]
        is_needed = size == 1 and own.litres >= spare_litres and not own.is_optional
        most_cost = cutoff - penalised_cost(solution, move.terms) if is_needed else math.inf
        is_placed = (not has_purchases or quote_depots(instance, solution, move, visit)) and (
            (index == 0 and _starts_new_truck(instance, solution, move, visit))
            or find_place(instance, solution, move, visit, most_cost)
        )
        if is_placed and (size > 1 or _is_worth_its_place(instance, move, visit)):
            put_in_place(instance, solution, move, visit)
        elif is_needed:
            return False
        elif size > 1:
            # No truck takes the trip whole, so its visits go one by one.
            move.sizes[index], size = 1, 0
        else:
            _leave_out(instance, solution, visit)
        if has_purchases:
            cutoff += least_purchases(instance, solution, move, index, index + size)
        if penalised_cost(solution, move.terms) > cutoff:
            return False
        index += size
    return True


@inlined
def _leave_out(instance: Instance, solution: Solution, visit: int) -> None:
    """An optional visit is skipped, at its cost. Any other goes on waiting."""
    if instance.visits[visit].is_optional:
        solution.truck_of[visit] = SKIPPED
        solution.totals.fleet_cost += instance.visits[visit].skip_cost


@inlined
def _set_trip_prefix(instance: Instance, move: Move, first: int, size: int) -> int:
    """Make the trip prefix of all but the last of these removed visits, and return that one."""
    prefix, visits = move.trip_prefix, move.removed
    prefix.end, prefix.km = size, 0.0
    for at in range(1, size):
        move.prefix_stops[at].node = visits[first + at - 1]
        prefix.km += instance.km[visits[first + at - 1], visits[first + at]]
    sum_load(instance, move.prefix_stops, prefix)
    return visits[first + size - 1]


@inlined
def _starts_new_truck(instance: Instance, solution: Solution, move: Move, visit: int) -> bool:
    """One visit seldom pays for a truck, least of all a large one, so one is opened at random."""
    probability = move.insertion.new_truck_probability
    if move.counts.is_trip_move:
        probability = move.insertion.new_truck_probability_for_trips
    if np.random.random() > probability:
        return False
    move.place.cost = math.inf
    try_new_truck(instance, solution, move, visit, random_below(len(instance.kinds)))
    return move.place.cost < math.inf


@inlined
def _sort_removed(instance: Instance, move: Move) -> None:
    """By priority, then at random, largest first, farthest first or nearest first (4:4:2:1).

    A visit that waited may stay in front, or more urgent ones would always take its only place.
    """
    draw, first = random_below(11), 0
    if move.counts.retried and np.random.random() < move.insertion.waiting_first_probability:
        first = 1
    removed, keys = move.removed, move.sort_keys
    for index in range(first, move.counts.removed):
        node = removed[index]
        visit = instance.visits[node]
        if draw < 4:
            key = np.random.random()
        elif draw < 8:
            key = -visit.litres
        else:
            key = -visit.depot_km if draw < 10 else visit.depot_km
        order = visit.rank, key
        while index > first and (instance.visits[removed[index - 1]].rank, keys[index - 1]) > order:
            removed[index], keys[index] = removed[index - 1], keys[index - 1]
            index -= 1
        removed[index], keys[index] = node, key


@inlined
def _is_worth_its_place(instance: Instance, move: Move, visit: int) -> bool:
    """While only km are annealed, any skip cost outweighs them."""
    own, weight = instance.visits[visit], move.terms.fleet_weight
    cost = move.place.cost + move.place.least_purchase_cost
    if not own.is_optional or cost < weight * own.skip_cost:
        return True
    return (
        weight == 0 and own.skip_cost > 0
    ) or np.random.random() < move.counts.force_insert_probability
