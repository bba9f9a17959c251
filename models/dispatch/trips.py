"""Trips that are already decided, as a problem's visits.

Locks, trips made by hand and the published plan all come this way, so they mean the same in each.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice

from models.day import Day, Lock
from models.dispatch.allocations import with_top_ups_allowed
from models.dispatch.placing import at_best_depots, depot_ids, locked_trips
from models.dispatch.sharing import NamedTrip, Sharing
from models.route import Truck
from models.rules.evaluator import Evaluation
from models.rules.order_lines import ordered_litres
from models.rules.problem import Problem, PublishedPlace, Visit, visits_of


def problem_with_trips(day: Day, divisible: Collection[str]) -> Problem:
    """The stops of the day's locked trips come first, in order, each with its lock.

    What they leave of an order is one more visit, which has the station's pin if there is one.
    """
    orders = {visit.station_id: visit for visit in visits_of(day)}
    locked = _locked_visits(day, orders, divisible)
    locked = _with_top_ups_in_time(Problem(day, tuple(locked)), orders)
    if day.allocations:
        locked = with_top_ups_allowed(day.allocations, locked, _settled_depots(day, locked), orders)
    rests, _ = ordered_litres(day.orders)
    for visit in locked:
        name = visit.station_id
        rests[name] -= Counter(visit.litres)
        orders[name] = replace(orders[name], litres=_by_name(rests[name]))
    pins = {lock.station_id: lock for lock in day.locks if not lock.trip_number}
    free = (replace(v, lock=pins.get(name)) for name, v in orders.items() if v.litres)
    return Problem(day, (*locked, *free))


def with_published_stops(problem: Problem, divisible: Collection[str]) -> Problem:
    """Each visit that is not locked knows its published place. A split order is cut as it was."""
    locked = {v.lock.route_id for v in problem.visits if v.lock and v.is_on_locked_trip}
    places: dict[str, list[tuple[PublishedPlace, Counter[str]]]] = defaultdict(list)
    for route in problem.day.waiting_routes:
        for number, stop in enumerate(route.stops):
            place = PublishedPlace(route.truck_shift, route.trip_number, number, route.depot_id)
            is_lost = route.truck_shift not in problem.named_kinds or route.route_id in locked
            if not (is_lost and stop.station_id in divisible):
                places[stop.station_id].append((place, stop.litres_by_product))
    visits: list[Visit] = []
    for visit in problem.visits:
        own = [] if visit.is_on_locked_trip else places[visit.station_id]
        if own and visit.station_id in divisible:
            visits += _as_cut(visit, own)
        else:
            visits.append(replace(visit, published=own[0][0]) if own else visit)
    return Problem(problem.day, tuple(visits))


def _settled_depots(day: Day, locked: Sequence[Visit]) -> list[str | None]:
    """Where each stop's trip loads, if its rows and its truck leave no choice."""
    allowed = {v.vehicle_id: [d.depot_id for d in day.loading_depots_of(v)] for v in day.vehicles}
    settled = {}
    for stops in _by_trip(lock for lock in day.locks if lock.trip_number):
        first, *others = depot_ids(stops, allowed[stops[0].vehicle_id])
        settled[stops[0].route_id] = None if others else first
    return [settled[visit.lock.route_id] for visit in locked if visit.lock]


def _locked_visits(
    day: Day, orders: Mapping[str, Visit], divisible: Collection[str]
) -> list[Visit]:
    by_trip = _by_trip(lock for lock in day.locks if lock.trip_number)
    rows = [row for stops in by_trip for row in stops]
    vehicles = {vehicle.vehicle_id: vehicle for vehicle in day.vehicles}
    trips, places = [], count()
    for stops in by_trip:
        vehicle = vehicles[stops[0].vehicle_id]
        depots = {depot.depot_id: depot for depot in day.loading_depots_of(vehicle)}
        own = [depots[name] for name in depot_ids(stops, depots)]
        trips.append(NamedTrip(vehicle, own, list(islice(places, len(stops)))))
    calls = Counter(row.station_id for row in rows)
    shared = {name for name in calls if calls[name] > 1 or name in divisible}
    return Sharing(day, rows, orders, shared).shared_out(trips)


def _with_top_ups_in_time(locked: Problem, orders: Mapping[str, Visit]) -> list[Visit]:
    """A truck's stops lose the litres beyond their orders' least, if pumping those is too slow."""

    def without_top_up(visit: Visit) -> Visit:
        order = orders[visit.station_id]
        is_only_stop = len(locked.parts_by_station[visit.station_id]) == 1
        is_topped_up = is_only_stop and visit.total_litres > order.total_litres
        takes_longer = is_topped_up and visit.station.unloading_litres_per_minute
        return replace(order, lock=visit.lock) if takes_longer else visit

    least = [without_top_up(visit) for visit in locked.visits]
    visits = list(locked.visits)
    for kind, trips in locked_trips(locked).items():
        if topped_up := [at for own in trips.values() for at in own if least[at] is not visits[at]]:
            full = at_best_depots(locked, kind, trips.values())
            plain = Evaluation(locked, full.duty, [[least[at] for at in t] for t in trips.values()])
            if len(list(plain.road_violations())) < len(list(full.road_violations())):
                visits = [least[at] if at in topped_up else v for at, v in enumerate(visits)]
    return visits


def _as_cut(order: Visit, parts: Sequence[tuple[PublishedPlace, Counter[str]]]) -> Iterator[Visit]:
    """The published parts less their top-ups, and then whatever they leave of the order."""
    rest, later = Counter(order.litres), sum((litres for _, litres in parts), Counter[str]())
    for place, litres in parts:
        # Each part keeps its share of a product, so that none is left with nothing.
        kept = {p: min(n, -(-rest[p] * n // later[p])) for p, n in litres.items() if rest[p]}
        rest, later = rest - Counter(kept), later - litres
        if kept:
            yield replace(order, litres=_by_name(kept), published=place)
    if rest:
        yield replace(order, litres=_by_name(rest))


def _by_name(litres: Mapping[str, int]) -> dict[str, int]:
    return dict(sorted(litres.items()))


def _by_trip(rows: Iterable[Lock]) -> list[list[Lock]]:
    """A row with no stop number stays after the one above it."""
    trips: dict[tuple[Truck | None, int | None], list[tuple[float, Lock]]] = defaultdict(list)
    for row in rows:
        stops = trips[row.truck, row.trip_number]
        above = stops[-1][0] if stops else 0
        stops.append((above if row.stop_number is None else row.stop_number, row))
    return [[row for _, row in sorted(stops, key=lambda s: s[0])] for stops in trips.values()]
