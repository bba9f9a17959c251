"""A replan is a smaller day: what is left to deliver, on the trucks as they now stand."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from models.day import Day, Lock, Order
from models.dispatch.locks import locked_duties
from models.dispatch.way_home import with_way_home
from models.plan import Plan, Unserved
from models.route import Route, Truck
from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation
from models.rules.infeasibility.checks import may_be_split
from models.rules.order_lines import short_lines
from models.rules.problem import Problem, visits_of
from models.rules.progress import begun_trips
from models.wording import some_of


def rest_of(day: Day) -> Day:
    """The day without what has left, and without the locks that can no longer apply."""
    if not day.replan and not day.locks:
        return day
    left = _delivered(day)
    to_finish = {name: litres for name, litres in _missing(day).items() if _is_split(day, name)}
    short = {id(line): litres for line, litres in short_lines(day.orders, to_finish)}
    # A split order's lines stay even with no litres left, since their windows still hold.
    orders = [
        replace(line, litres=short.get(id(line), 0), max_litres=None)
        if line.station_id in left
        else line
        for line in day.orders
        if line.station_id not in left or line.station_id in to_finish
    ]
    return replace(day, orders=orders, locks=_live_locks(day, orders))


def starting_duties(problem: Problem) -> list[Duty]:
    """The locked trips, and then what still works of the published trips that have not left."""
    duties = {duty.kind: duty for duty in locked_duties(problem)}
    taken = {visit for duty in duties.values() for visit in duty.visits}
    free: dict[str, list[int]] = defaultdict(list)
    for index, visit in enumerate(problem.visits):
        if index not in taken:
            free[visit.station_id].append(index)
    depots = {problem.site_id(node): node for node in range(len(problem.visits), len(problem.jobs))}
    for route in problem.day.replan.waiting if problem.day.replan else ():
        kind = problem.named_kinds.get(route.truck)
        if kind is not None and route.depot_id in depots:
            stops = [free[stop.station_id] for stop in route.stops]
            duty = duties.get(kind, Duty(kind, ()))
            duties[kind] = _with_trip(problem, duty, depots[route.depot_id], stops)
    return [duty for duty in duties.values() if duty.trips]


def with_begun_trips(day: Day, rest: Plan) -> Plan:
    """The whole day's plan: the trips that have left, and then the plan for the rest."""
    if not day.replan:
        return rest
    going_on = {route.truck for route in rest.routes}
    begun = [
        route
        for truck, trips in begun_trips(day).items()
        for route in (trips if truck in going_on else with_way_home(day, trips))
    ]
    cost, km = sum(r.total_cost for r in begun), sum(r.distance_km for r in begun)
    phases = (
        replace(p, total_cost=p.total_cost + cost, distance_km=(p.distance_km or 0) + km)
        if p.total_cost is not None
        else p
        for p in rest.phases
    )
    order = {
        route.truck: at for at, route in enumerate([*day.replan.published, *rest.routes][::-1])
    }
    routes = sorted([*begun, *rest.routes], key=lambda r: (-order[r.truck], r.trip_number))
    unserved = (*rest.unserved, *_added_too_late(day))
    rest = replace(rest, is_optimal=False, lower_bound=None)
    return replace(rest, routes=tuple(routes), unserved=unserved, phases=tuple(phases))


def dispatch_warnings(day: Day) -> Iterator[str]:
    """Orders cut or cancelled after their trip left, and locks that are passed over."""
    ordered = _ordered(day)
    for line in day.orders:
        ordered[line.station_id][line.product] += line.spare_litres
    for station_id, litres in _delivered(day).items():
        if surplus := litres - ordered[station_id]:
            amounts = " and ".join(f"{n:,} litres of {product}" for product, n in surplus.items())
            yield (
                f"{_trips_to(day, station_id)} has left with {amounts} that {station_id} no longer "
                "orders. The trip is kept as published: tell the driver what to do with it."
            )
    live, begun = rest_of(day).locks, [r for trips in begun_trips(day).values() for r in trips]
    for lock in day.locks:
        if lock not in live and not any(_keeps(route, lock) for route in begun):
            why = "its truck or its stop has left, or the truck is out of service"
            if lock.station_id not in ordered or not ordered[lock.station_id]:
                why = f"{lock.station_id} has no order to plan"
            yield f"{lock.where}: the lock is passed over, as {why}. Remove it."


def _with_trip(problem: Problem, duty: Duty, depot: int, stops: Sequence[list[int]]) -> Duty:
    """Takes a free visit of each stop's station, and leaves out the stops that no longer fit."""

    def longer(visits: Iterable[int]) -> Duty:
        return duty._replace(trips=(*duty.trips, Trip(depot, tuple(visits))))

    kept = list(dict.fromkeys(parts[0] for parts in stops if parts))
    if kept and not Evaluation(problem, longer(kept)).is_feasible:
        wanted, kept = kept, []
        for visit in wanted:
            kept += [visit] * Evaluation(problem, longer([*kept, visit])).is_feasible
    for parts in stops:
        parts[:] = (visit for visit in parts if visit not in kept)
    return longer(kept) if kept else duty


def _live_locks(day: Day, orders: Sequence[Order]) -> list[Lock]:
    ordering, begun = {line.station_id for line in orders}, begun_trips(day)
    without = set(day.replan.without if day.replan else ())
    counts = {vehicle.vehicle_id: vehicle.count for vehicle in day.vehicles}

    def is_live(lock: Lock) -> bool:
        if lock.truck is None:
            numbers = range(1, min(counts.get(lock.vehicle_id) or 1, len(without) + 1) + 1)
            return any(Truck(lock.vehicle_id, number) not in without for number in numbers)
        has_left = lock.trip_number and lock.trip_number <= len(begun.get(lock.truck, ()))
        return lock.truck not in without and not has_left

    return [lock for lock in day.locks if lock.station_id in ordering and is_live(lock)]


def _keeps(route: Route, lock: Lock) -> bool:
    is_its_truck = route.vehicle_id == lock.vehicle_id and lock.truck in (None, route.truck)
    is_its_trip = is_its_truck and lock.trip_number in (None, route.trip_number)
    return is_its_trip and any(stop.station_id == lock.station_id for stop in route.stops)


def _added_too_late(day: Day) -> Iterator[Unserved]:
    missing = {name: litres for name, litres in _missing(day).items() if not _is_split(day, name)}
    for line, litres in short_lines(day.orders, missing):
        detail = (
            f"{line.station_id}'s order grew after {_trips_to(day, line.station_id)} had begun "
            "loading, and a station is visited only once. Move the extra litres to another day."
        )
        yield Unserved(
            line.station_id, line.product, litres, "already_loaded", detail, line.order_id
        )


def _is_split(day: Day, station_id: str) -> bool:
    lines = [line for line in day.orders if line.station_id == station_id]
    return may_be_split(day, *visits_of(replace(day, orders=lines)))


def _missing(day: Day) -> dict[str, Counter[str]]:
    """What the stations on trips that have left order beyond what those bring."""
    ordered = _ordered(day)
    missing = {name: ordered[name] - litres for name, litres in _delivered(day).items()}
    return {name: litres for name, litres in missing.items() if litres}


def _ordered(day: Day) -> dict[str, Counter[str]]:
    ordered: dict[str, Counter[str]] = defaultdict(Counter)
    for line in day.orders:
        ordered[line.station_id][line.product] += line.litres
    return ordered


def litres_by_station(routes: Iterable[Route]) -> dict[str, Counter[str]]:
    """Of each product."""
    litres: dict[str, Counter[str]] = defaultdict(Counter)
    for stop in (stop for route in routes for stop in route.stops):
        for drop in stop.drops:
            litres[stop.station_id][drop.product] += drop.litres
    return dict(litres)


def _delivered(day: Day) -> dict[str, Counter[str]]:
    return litres_by_station(route for trips in begun_trips(day).values() for route in trips)


def _trips_to(day: Day, station_id: str) -> str:
    routes = (route for trips in begun_trips(day).values() for route in trips)
    return some_of([r.route_id for r in routes if any(s.station_id == station_id for s in r.stops)])
