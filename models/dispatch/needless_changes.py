"""Undoes each change to the published duties that saves no more than `min_saving_per_move`.

The search pays that only for a stop that changes truck, so it reorders a truck's trips for free.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from models.grouping import linked
from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation
from models.rules.problem import Problem
from models.rules.score import Score, score, with_charge


def with_needless_changes_undone(
    problem: Problem, start: Sequence[Duty], found: Sequence[Duty]
) -> tuple[Duty, ...]:
    """`start` has the published duties, as far as they still work."""
    published = {duty.kind: duty for duty in start}
    found = list(found)
    for at, duty in enumerate(found):
        if duty.kind in published:
            # The published order comes with the published depots.
            other = _in_published_order(problem, published[duty.kind], duty)
            if not problem.allowances.excess_litres([*found[:at], other, *found[at + 1 :]]):
                found[at] = other

    def ties(each: tuple[Duty, bool]) -> set[str | int]:
        duty, _ = each
        return {*map(problem.site_id, duty.visits), *{duty.kind} & published.keys()}

    groups = linked([*((d, False) for d in start), *((d, True) for d in found)], ties)
    changes = [
        _Change(*(tuple(d for d, is_new in group if is_new == side) for side in (False, True)))
        for group in groups
    ]
    made = {c for c in changes if c.old != c.new and _is_worth_it(problem, c.old, c.new, found)}
    return _duties(changes, _within_allocations(problem, changes, made))


class _Change(NamedTuple):
    """The published and the found duties of trucks that exchanged stops."""

    old: tuple[Duty, ...]
    new: tuple[Duty, ...]


def _duties(changes: Iterable[_Change], made: Collection[_Change]) -> tuple[Duty, ...]:
    return tuple(d for change in changes for d in (change.new if change in made else change.old))


def _within_allocations(
    problem: Problem, changes: Sequence[_Change], made: set[_Change]
) -> set[_Change]:
    """A change that draws more on an allocation may need other changes to free those litres.

    Such changes are made only if they are worth it together.
    """
    allowances = problem.allowances
    if not allowances.excess_litres(_duties(changes, made)):
        return made
    extra_litres = {c: allowances.used(c.new) - allowances.used(c.old) for c in changes}
    needed = set(made)
    while (is_over := allowances.left(_duties(changes, needed)) < 0).any():
        others = (change for change in changes if change not in needed)
        needed.add(min(others, key=lambda change: extra_litres[change][is_over].sum()))
    tied = [c for c in changes if c in needed and (c not in made or (extra_litres[c] > 0).any())]
    is_worth_it = _is_worth_it(
        problem, _duties(tied, ()), _duties(tied, tied), _duties(changes, needed)
    )
    return needed if is_worth_it else made.difference(tied)


def _is_worth_it(
    problem: Problem, old: Sequence[Duty], new: Sequence[Duty], plan: Sequence[Duty]
) -> bool:
    """Whether `new` scores better than `old`, with each move charged.

    The score charges for stops that change shift or are dropped. Any other change counts as one
    move. `plan` has `new` among its duties, and a truck that its others use is already paid for.
    """
    kinds = {visit: duty.kind for duty in new for visit in duty.visits}
    is_charged = any(
        kinds.get(visit, None if problem.visits[visit].is_optional else duty.kind) != duty.kind
        for duty in old
        for visit in duty.visits
    )
    beside = problem.rosters.beside(duty for duty in plan if duty not in new)

    def scored(duties: Sequence[Duty]) -> Score:
        alone = score(problem, duties)
        paid = problem.rosters.cost(duties) - beside.cost(duties)
        return alone._replace(cost=round(alone.cost - paid, 6))

    return with_charge(problem, scored(new), moves=not is_charged) < scored(old)


def _in_published_order(problem: Problem, published: Duty, found: Duty) -> Duty:
    """The truck's new work, with the stops that it already had in their old order if that pays."""
    if found == published:
        return found
    most = with_charge(problem, score(problem, [found]), moves=1)
    for other in (_with_additions(problem, published, found), _sorted_trips(published, found)):
        if other and Evaluation(problem, other).is_feasible and score(problem, [other]) <= most:
            return other
    return found


def _sorted_trips(published: Duty, found: Duty) -> Duty:
    places = {visit: at for at, visit in enumerate(published.visits)}
    fixed, free = found.trips[: found.fixed_trips], found.trips[found.fixed_trips :]
    in_order = sorted(free, key=lambda trip: min(places.get(v, len(places)) for v in trip.visits))
    return found._replace(trips=(*fixed, *in_order))


def _with_additions(problem: Problem, published: Duty, found: Duty) -> Duty | None:
    """The published trips, with each new trip as late as fits and each new stop where cheapest."""
    fixed, free = found.trips[: found.fixed_trips], found.trips[found.fixed_trips :]
    visits = {visit for trip in free for visit in trip.visits}
    kept = (
        Trip(d, tuple(v for v in own if v in visits)) for d, own in published.trips[len(fixed) :]
    )
    duty = found._replace(trips=(*fixed, *(trip for trip in kept if trip.visits)))
    had = set(duty.visits)

    def feasible(choices: Iterable[Sequence[Trip]]) -> Iterator[Duty]:
        duties = (found._replace(trips=tuple(trips)) for trips in choices)
        return (each for each in duties if Evaluation(problem, each).is_feasible)

    def cost(each: Duty) -> Score:
        return score(problem, [each])

    for trip in free:
        added = [visit for visit in trip.visits if visit not in had]
        is_new = len(added) == len(trip.visits)
        for addition in [trip] if is_new else added:
            if isinstance(addition, Trip):
                longer = next(feasible(_with_trip(duty, addition)), None)
            else:
                longer = min(feasible(_with_stop(duty, addition)), key=cost, default=None)
            if longer is None:
                return None
            duty = longer
    return duty


def _with_trip(duty: Duty, trip: Trip) -> Iterator[Sequence[Trip]]:
    for at in reversed(range(duty.fixed_trips, len(duty.trips) + 1)):
        yield (*duty.trips[:at], trip, *duty.trips[at:])


def _with_stop(duty: Duty, visit: int) -> Iterator[Sequence[Trip]]:
    for index, (depot, visits) in list(enumerate(duty.trips))[duty.fixed_trips :]:
        for at in range(len(visits) + 1):
            trip = Trip(depot, (*visits[:at], visit, *visits[at:]))
            yield (*duty.trips[:index], trip, *duty.trips[index + 1 :])
