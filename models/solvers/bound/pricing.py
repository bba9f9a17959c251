"""Finds the trips of one kind of truck that are cheapest at given duals, depth first.

A trip's first `exact_stops` keep the compartments, weight, range and windows, and visit nobody
twice. Any later ones only keep to the truck's room and never turn straight back, so they may make
a trip that no truck could. The cheapest such completion is a bound that prunes the exact stops.
"""

import math
from typing import NamedTuple

import numpy as np

from models.jit import entry_point, inlined, kernel
from models.rules.timing.clock import earliest_start
from models.rules.timing.limits import excess, excess_km
from models.solvers.proof.sets import TruckLoader, has_room, sum_stops
from models.solvers.records import RecordRows, Records
from models.solvers.search.instance import Instance

# Work is counted in steps: one to look at a visit, and this many to test it against the rules.
STEPS_TO_EXTEND = 20


class Completion:
    """The cheapest way home from a visit with so much room, and the best by another next node."""

    cost: float
    next: int
    other_cost: float
    other_next: int


class Step:
    """A trip up to one of its stops. `tried` is the last visit that was tried after it."""

    cost: float
    km: float
    minute: float
    room: int
    tried: int


class CutCharge:
    """What a visit costs more on a trip that has made just one of these two."""

    one: int
    other: int
    cost: float


class Found:
    reduced_cost: float
    length: int


class PricingTerms:
    exact_stops: int
    below: float
    lists_all: bool
    steps_left: int
    found: int
    is_cut_short: bool


class Pricing(NamedTuple):
    """Tables are over the visits and then one depot, which stands for the best of the kind's.

    `costs` has each leg's, less the dual of the visit that it leads to. `minutes` from the depot
    include loading. `sizes` and the rows of `completions` count room in whole units, rounded down.
    A visit's `cut_charges` run from its own place in `first_charges` to the next visit's.
    `least` gets, for each first visit, a reduced cost that no trip is under.
    """

    terms: PricingTerms
    loader: TruckLoader
    km: np.ndarray
    minutes: np.ndarray
    costs: np.ndarray
    sizes: np.ndarray
    completions: RecordRows[Completion]
    steps: Records[Step]
    cut_charges: Records[CutCharge]
    first_charges: np.ndarray
    least: np.ndarray
    found: Records[Found]
    found_visits: np.ndarray


@entry_point
def price_trips(instance: Instance, pricing: Pricing) -> None:
    """Find the trips under `terms.below`: all of them, or the cheapest for each first visit."""
    terms, depot, room = pricing.terms, len(pricing.sizes), len(pricing.completions) - 1
    _fill_completions(pricing)
    terms.found, terms.is_cut_short = 0, False
    steps_each = terms.steps_left // (1 if terms.lists_all else depot)
    for first in range(depot):
        pricing.least[first] = math.inf
        if pricing.sizes[first] <= room:
            if not terms.lists_all:
                terms.steps_left = steps_each
            pricing.least[first] = _search_from(instance, pricing, first)


@kernel
def _fill_completions(pricing: Pricing) -> None:
    costs, sizes, completions, depot = (
        pricing.costs,
        pricing.sizes,
        pricing.completions,
        len(pricing.sizes),
    )
    for room in range(len(completions)):
        for visit in range(depot):
            best, best_next, other, other_next = costs[visit, depot], depot, math.inf, depot
            for node in range(depot):
                if sizes[node] <= room and node != visit:
                    cost = costs[visit, node] + _completion_bound(
                        completions[room - sizes[node], node], visit
                    )
                    if cost < best:
                        best, best_next, other, other_next = cost, node, best, best_next
                    elif cost < other:
                        other, other_next = cost, node
            completion = completions[room, visit]
            completion.cost, completion.next = best, best_next
            completion.other_cost, completion.other_next = other, other_next


@inlined
def _completion_bound(completion: Completion, came_from: int) -> float:
    return completion.other_cost if completion.next == came_from else completion.cost


@kernel
def _search_from(instance: Instance, pricing: Pricing, first: int) -> float:
    """Return a reduced cost that no trip with this first visit is under."""
    terms, steps, stops = pricing.terms, pricing.steps, pricing.loader.stops
    kind, depot = instance.kinds[pricing.loader.kind], len(pricing.sizes)
    start, below, slot = steps[0], terms.below, terms.found
    start.cost = start.km = 0.0
    start.minute, start.tried = kind.start_minute, first - 1
    start.room = len(pricing.completions) - 1
    stops[0].node, size = depot, 0
    while size or start.tried < first:
        step, last = steps[size], stops[size].node
        visit = _next_visit(pricing, step, last, depot if size else first + 1, below)
        if visit < 0:
            size = max(size - 1, 0)
        elif _extends(instance, pricing, size, visit):
            size += 1
            cost = _closing_cost(instance, pricing, size)
            if cost < below:
                slot = terms.found if terms.lists_all else slot
                _write_trip(pricing, size, slot, cost)
                terms.found, below = slot + 1, below if terms.lists_all else cost
            size -= size == terms.exact_stops
        if terms.steps_left < 0 or terms.found == len(pricing.found):
            terms.is_cut_short, terms.found = True, min(terms.found, len(pricing.found) - 1)
            completion = pricing.completions[start.room - pricing.sizes[first], first]
            return min(below, pricing.costs[depot, first] + completion.cost)
    return below


@inlined
def _next_visit(pricing: Pricing, step: Step, last: int, end: int, below: float) -> int:
    """The next to try after this step by which a trip might come under `below`, or else -1."""
    costs, sizes = pricing.costs[last], pricing.sizes
    for visit in range(step.tried + 1, end):
        pricing.terms.steps_left -= 1
        if sizes[visit] <= step.room:
            completion = pricing.completions[step.room - sizes[visit], visit]
            came_from = last if last < len(sizes) else -1
            if step.cost + costs[visit] + _completion_bound(completion, came_from) < below:
                step.tried = visit
                return visit
    step.tried = end
    return -1


@inlined
def _extends(instance: Instance, pricing: Pricing, size: int, visit: int) -> bool:
    """Add the visit to the first `size` stops, if the rules allow."""
    stops, kind = pricing.loader.stops, instance.kinds[pricing.loader.kind]
    step, longer, last = pricing.steps[size], pricing.steps[size + 1], stops[size].node
    pricing.terms.steps_left -= STEPS_TO_EXTEND
    if _has_made(pricing, size, visit):
        return False
    longer.km, longer.minute = step.km + pricing.km[last, visit], 0.0
    if instance.facts.is_timed:
        job, arrival = instance.jobs[visit], step.minute + pricing.minutes[last, visit]
        starts = earliest_start(kind, instance.windows, job.first_window, job.end_window, arrival)
        longer.minute = starts + job.minutes
    elif _has_shorter_order(pricing, size, visit):
        return False
    if excess_km(kind, longer.km) or longer.minute == math.inf:
        return False
    sum_stops(instance, pricing.loader, size)
    if not has_room(instance, pricing.loader, visit):
        return False
    stops[size + 1].node, longer.tried = visit, -1
    longer.cost = step.cost + pricing.costs[last, visit]
    for index in range(pricing.first_charges[visit], pricing.first_charges[visit + 1]):
        charge = pricing.cut_charges[index]
        if _has_made(pricing, size, charge.one) != _has_made(pricing, size, charge.other):
            longer.cost += charge.cost
    longer.room = step.room - pricing.sizes[visit]
    return True


@inlined
def _has_made(pricing: Pricing, size: int, visit: int) -> bool:
    is_made = False
    for position in range(1, size + 1):
        is_made |= pricing.loader.stops[position].node == visit
    return is_made


@inlined
def _has_shorter_order(pricing: Pricing, size: int, visit: int) -> bool:
    """Whether the last stop would be better made earlier, on the way to this visit."""
    km, stops = pricing.km, pricing.loader.stops
    last, before = stops[size].node, stops[max(size - 1, 0)].node
    saved = km[before, last] + km[last, visit] - km[before, visit]
    for position in range(size - 1):
        one, other = stops[position].node, stops[position + 1].node
        if excess(saved, km[one, last] + km[last, other] - km[one, other]):
            return True
    return False


@inlined
def _closing_cost(instance: Instance, pricing: Pricing, size: int) -> float:
    """Of the trip that goes home from here, or after the last exact stop by its completion."""
    step, stops, depot = pricing.steps[size], pricing.loader.stops, len(pricing.sizes)
    kind, last = instance.kinds[pricing.loader.kind], stops[size].node
    if size == pricing.terms.exact_stops:
        return step.cost + _completion_bound(
            pricing.completions[step.room, last], stops[size - 1].node
        )
    is_late = excess(step.minute + pricing.minutes[last, depot], kind.end_minute)
    is_too_far = excess_km(kind, step.km + pricing.km[last, depot])
    return math.inf if is_late or is_too_far else step.cost + pricing.costs[last, depot]


@inlined
def _write_trip(pricing: Pricing, size: int, slot: int, cost: float) -> None:
    stops, visits, room = pricing.loader.stops, pricing.found_visits[slot], pricing.steps[size].room
    for position in range(size):
        visits[position] = stops[position + 1].node
    if size == pricing.terms.exact_stops:
        while True:
            completion = pricing.completions[room, visits[size - 1]]
            node = completion.other_next if completion.next == visits[size - 2] else completion.next
            if node == len(pricing.sizes):
                break
            visits[size], size, room = node, size + 1, room - pricing.sizes[node]
    pricing.found[slot].reduced_cost, pricing.found[slot].length = cost, size
