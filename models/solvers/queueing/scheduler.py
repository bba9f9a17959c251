"""Gives duties their turns at the bays. The turns depend on the duties, and not on their order.

The compiled simulation proposes a time for each loading. Each truck in turn then takes the best
times that the others leave free, by the evaluator's exact rules.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from models.rules.bays import OVERLAP_MINUTES, SECOND, Racks, copied
from models.rules.cost import rates_of, wages
from models.rules.hours import Window
from models.rules.timing.limits import Limits
from models.solvers.parameters import BAYS
from models.solvers.queueing.reordering import reorder
from models.solvers.queueing.simulation import NO_RACK, Queue, new_queue
from models.solvers.queueing.turns import QueuedDuty, Turns, with_booked
from models.solvers.records import dtype_of

# Two published loadings can each be rounded towards the other.
PUBLISHED_OVERLAP_MINUTES = 1.6 * SECOND

Schedule = dict[QueuedDuty, Turns]


class Estimate(NamedTuple):
    """What the simulation alone makes of the queues. It may overstate both, never understate."""

    late_minutes: float
    wages: float


def schedule(racks: Racks, duties: Sequence[QueuedDuty]) -> list[Turns]:
    """Turns that never fill a rack past its bays. As few as can be found are late."""
    if fit_as_they_are(racks, duties):
        return [duty.alone for duty in duties]
    in_order = sorted(duties, key=lambda duty: duty.outline)
    best = _around_published(racks, in_order)
    if best is None or _merit(best)[0]:
        best = min(filter(None, (best, _cheapest(racks, in_order))), key=_merit)
    return [best[duty] for duty in duties]


def fit_as_they_are(racks: Racks, duties: Sequence[QueuedDuty]) -> bool:
    return len(_fitting(racks, (duty.alone for duty in duties))) == len(duties)


def estimate(racks: Racks, duties: Sequence[QueuedDuty], tries: int) -> Estimate:
    state = _simulated(racks, duties, tries).state
    return Estimate(state.late_minutes, state.wages)


def _fitting(racks: Racks, wanted: Iterator[Turns], overlap: float = OVERLAP_MINUTES) -> Schedule:
    """Those that still find their bays free, first come first served."""
    booked, kept = copied(racks), {}
    for turns in wanted:
        if turns.fits(booked, overlap):
            turns.book(booked)
            kept[turns.of] = turns
    return kept


def _around_published(racks: Racks, duties: Sequence[QueuedDuty]) -> Schedule | None:
    """Trucks whose trips are as published keep their times, and the others fit in."""
    published = (duty.published for duty in duties if duty.published)
    if not (kept := _fitting(racks, published, PUBLISHED_OVERLAP_MINUTES)):
        return None
    others = [duty for duty in duties if duty not in kept]
    return kept | (_cheapest(with_booked(racks, kept.values()), others) if others else {})


def _cheapest(racks: Racks, duties: Sequence[QueuedDuty]) -> Schedule:
    best = _from_simulation(racks, duties)
    for order in permutations(duties) if len(duties) <= BAYS.max_trucks_in_every_order else ():
        if not any(_merit(best)):
            break
        best = min(best, _one_by_one(racks, order), key=_merit)
    return best


def _merit(found: Schedule) -> tuple[int, float]:
    late = sum(turns.is_late for turns in found.values())
    return late, round(sum(turns.extra_wages for turns in found.values()), 6)


def _one_by_one(racks: Racks, duties: Sequence[QueuedDuty]) -> Schedule:
    booked, found = copied(racks), {}
    for duty in duties:
        found[duty] = duty.best_turns(booked)
        found[duty].book(booked)
    return found


def _from_simulation(racks: Racks, duties: Sequence[QueuedDuty]) -> Schedule:
    """A truck that is late or paid to wait chooses again, once the others have moved."""
    queue = _simulated(racks, duties, BAYS.reordering_tries)
    starts = iter(queue.calls["starts_minute"][queue.calls["rack"] != NO_RACK].tolist())
    held = {duty: [(name, next(starts)) for name in duty.racks.values()] for duty in duties}
    booked = copied(racks, (loading for own in held.values() for loading in own))
    found: Schedule = {}
    for is_last_choice in (False, True):
        for duty in duties:
            if (turns := found.get(duty)) and not (turns.is_late or turns.extra_wages):
                continue
            for name, start in held[duty]:
                booked[name].release(start)
            turns = found[duty] = _chosen(duty, booked, [start for _, start in held[duty]])
            if is_last_choice or not turns.is_late:
                held[duty] = turns.loadings
            for name, start in held[duty]:
                booked[name].book(start)
    return found


def _chosen(duty: QueuedDuty, booked: Racks, near: Sequence[float]) -> Turns:
    if duty.published and duty.published.fits(booked):
        return duty.published
    return duty.best_turns(booked, near) if duty.racks else duty.alone


def _simulated(racks: Racks, duties: Sequence[QueuedDuty], tries: int) -> Queue:
    queue = _queue_of(racks, duties)
    reorder(queue, tries, BAYS.delay_share)
    return queue


def _queue_of(racks: Racks, duties: Sequence[QueuedDuty]) -> Queue:
    """Each truck is a kind of its own."""
    calls = [call for duty in duties for call in duty.evaluation.calls]
    limits = np.array([duty.evaluation.limits for duty in duties], dtype_of(Limits))
    windows = np.array([window for call in calls for window in call.windows], dtype_of(Window))
    queue = new_queue(racks, limits, windows, len(duties), len(calls))
    queue.state.truck_count = len(duties)
    queue.calls["driving_minutes"] = [call.driving_minutes for call in calls]
    queue.calls["work_minutes"] = [call.work_minutes for call in calls]
    queue.calls["end_window"] = np.cumsum([len(call.windows) for call in calls])
    queue.calls["first_window"][1:] = queue.calls["end_window"][:-1]
    queue.calls["rack"], first = NO_RACK, 0
    for index, (truck, duty) in enumerate(zip(queue.trucks, duties, strict=True)):
        own = duty.evaluation
        truck.kind, truck.cost_per_minute = index, wages(rates_of(own.vehicle), 1)
        truck.first_call, truck.home_call = first, first + len(own.calls) - 1
        for trip, name in duty.racks.items():
            queue.calls[first + own.loading_calls[trip]].rack = list(racks).index(name)
        first += len(own.calls)
    return queue
