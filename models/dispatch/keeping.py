"""A replan changes only what must change, or what saves more than `min_saving_per_move`.

The search is charged for a stop that changes truck. To the search, though, a truck's trips are as
good in any order, and times and top-ups are worked out afresh. All that is put back here.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from models.day import Day
from models.dispatch.allocations import exceeded, litres_drawn
from models.dispatch.repricing import at_todays_prices
from models.dispatch.way_home import begun_before
from models.grouping import group_by, linked
from models.route import Route, Stop, Truck
from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation
from models.rules.order_lines import litres_by_station, ordered_litres
from models.rules.problem import Problem
from models.rules.progress import begun_routes, begun_trips, by_shift
from models.rules.score import Score, score, with_charge
from models.verify.bays import crowds
from models.verify.routes import RouteChecker

# Times are published to the second, so wages can differ by about this much and be the same.
_WAGE_ROUNDING = 0.05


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
    """A change that takes litres needs those that free them, and they must pay together."""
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
    """The score charges for stops that change shift or are dropped. Other changes are one move.

    The `plan` has the new duties. Its others may pay for a truck either way.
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
    """The published trips with the found duty's other stops: whole trips late, stops cheaply."""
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


def as_published(day: Day, routes: Sequence[Route], min_saving: float) -> tuple[Route, ...]:
    """Each trip that goes where it did has its published times and litres, if those still hold.

    `day` is what is left to deliver, and `routes` the trips for it, worked out afresh.
    """
    published = by_shift(sorted(day.waiting_routes, key=lambda route: route.trip_number))
    fresh = group_by(routes, lambda route: route.truck)
    checker, begun = RouteChecker(day), begun_trips(day)
    asked = {(lock.route_id, lock.station_id) for lock in day.locks if lock.litres}

    def unchanged(trips: Sequence[Route]) -> list[Route]:
        """Of one shift. Its trips' numbers move when an earlier shift gains or loses one."""
        same = []
        for route, new in zip(published.get(trips[0].truck_shift, ()), trips, strict=False):
            old = _in_place_of(at_todays_prices(day, route), new)
            if _outline(old, asked) != _outline(new, asked):
                break
            same.append(_with_windows(old, new))
        return same

    def kept(truck: Truck, trips: list[Route]) -> list[Route]:
        earlier = begun_before(day, begun.get(truck, ()), trips)
        for same in map(unchanged, by_shift(trips).values()):
            for count in range(len(same), 0, -1):
                by_number = {route.trip_number: route for route in same[:count]}
                mixed = [by_number.get(route.trip_number, route) for route in trips]
                is_cheap = _cost(mixed) <= _cost(trips) + min_saving + _WAGE_ROUNDING
                if is_cheap and not any(checker.faults([*earlier, *mixed])):
                    trips = mixed
                    break
        return trips

    trucks = {truck: kept(truck, trips) for truck, trips in fresh.items()}
    while undone := _no_longer_kept(day, fresh, trucks) or _in_the_way(day, fresh, trucks):
        trucks |= {truck: fresh[truck] for truck in undone}
    return tuple(route for trips in trucks.values() for route in trips)


def _no_longer_kept(
    day: Day, fresh: Mapping[Truck, Sequence[Route]], kept: Mapping[Truck, Sequence[Route]]
) -> list[Truck]:
    """Trucks whose published litres do not suit an order, or else one that overdraws."""
    if astray := _out_of_range(day, [route for own in fresh.values() for route in own], kept):
        return [truck for truck in fresh if astray & litres_by_station(fresh[truck]).keys()]
    return [
        truck
        for allocation in exceeded(day.allocations, [r for own in kept.values() for r in own])
        for truck in fresh
        if litres_drawn(allocation, kept[truck]) > litres_drawn(allocation, fresh[truck])
    ][-1:]


def _in_the_way(
    day: Day, fresh: Mapping[Truck, Sequence[Route]], kept: Mapping[Truck, Sequence[Route]]
) -> list[Truck]:
    """Trucks whose published times take a loading bay that another truck now needs."""
    routes = list(chain(begun_routes(day), *kept.values()))
    crowded = {route.truck for crowd in crowds(day, routes) for route in crowd}
    return [truck for truck in fresh if truck in crowded and kept[truck] != fresh[truck]]


def _outline(route: Route, asked: set[tuple[str, str]]) -> tuple[object, ...]:
    """Where a trip goes, with the litres of the stops whose rows ask for some."""
    stops = [
        (stop.station_id, (route.route_id, stop.station_id) in asked and stop.litres)
        for stop in route.stops
    ]
    return route.depot_id, stops, route.end_depot_id


def _in_place_of(old: Route, new: Route) -> Route:
    """With the new trip's number, driver and share of the fixed costs."""
    return replace(
        old,
        trip_number=new.trip_number,
        driver_id=new.driver_id,
        fixed_cost=new.fixed_cost,
        total_cost=old.total_cost + (new.fixed_cost - old.fixed_cost),
    )


def _with_windows(old: Route, new: Route) -> Route:
    """An order's window can change and still hold the published time."""

    def updated(stop: Stop, now: Stop) -> Stop:
        at = stop.unloads_at
        holds = (now.earliest_at or at) <= at <= (now.latest_at or at)
        return (
            replace(stop, earliest_at=now.earliest_at, latest_at=now.latest_at) if holds else stop
        )

    return replace(old, stops=tuple(map(updated, old.stops, new.stops)))


def _out_of_range(
    day: Day, fresh: Sequence[Route], trucks: Mapping[Truck, Sequence[Route]]
) -> set[str]:
    """Stations whose published litres no longer suit their orders."""
    least, most = ordered_litres(day.orders)
    due = litres_by_station(fresh)
    kept = litres_by_station(route for trips in trucks.values() for route in trips)

    def suits(name: str, litres: Counter[str]) -> bool:
        return least[name] <= litres <= most[name]

    return {n for n in due if kept[n] != due[n] and not (suits(n, kept[n]) and suits(n, due[n]))}


def _cost(routes: Iterable[Route]) -> float:
    return sum(route.total_cost for route in routes)
