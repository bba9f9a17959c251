"""A replan is a smaller day: what is left to deliver, on the trucks as they now stand."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from models.day import Day, Lock, Order, Replan
from models.dispatch.rostering import on_todays_shifts
from models.dispatch.way_home import begun_before, home_times
from models.plan import Plan, Unserved
from models.route import Route, Truck
from models.rules.buying import allocations_left
from models.rules.lifted import left_aboard, lifted_litres
from models.rules.order_lines import litres_by_station, ordered_litres, short_lines
from models.rules.progress import begun_routes, begun_trips, short_stations
from models.wording import some_of


def beside_published(day: Day, published: Sequence[Route]) -> Day:
    """The day with a `Replan` that has no time, for locks or trips by hand taken from that plan.

    The plan supplies what such a row lacks: its litres by product, and its truck's other trips.
    """
    if day.replan or not published:
        return day
    return on_todays_shifts(replace(day, replan=Replan(published)))


def rest_of(day: Day, divisible: Collection[str]) -> Day:
    """The day without what has left, and without the locks that can no longer apply."""
    if not day.replan and not day.locks:
        return day
    delivered, missing = delivered_litres(day), _missing(day)
    awaited = {stop.station_id for route in day.waiting_routes for stop in route.stops}
    orders = [line for line in day.orders if line.station_id not in delivered]
    may_get_more = {*divisible, *short_stations(day)}
    for name in delivered:
        if name in may_get_more and (name in missing or name in awaited):
            lines = [line for line in day.orders if line.station_id == name]
            orders += _less(lines, delivered[name])
    left = allocations_left(day.allocations, lifted_litres(day)) if day.allocations else ()
    replan = day.replan and replace(day.replan, home_at=home_times(day))
    locks = _live_locks(day, orders)
    return replace(day, orders=orders, locks=locks, allocations=left, replan=replan)


def with_begun_routes(day: Day, rest: Sequence[Route]) -> tuple[Route, ...]:
    """The whole day's trips, with the trucks in their published order."""
    begun = [r for trips in begun_trips(day).values() for r in begun_before(day, trips, rest)]
    published = day.replan.published if day.replan and day.is_under_way else ()
    trucks = dict.fromkeys(route.truck for route in (*published, *rest))
    places = {truck: at for at, truck in enumerate(trucks)}
    return tuple(
        sorted([*begun, *rest], key=lambda route: (places[route.truck], route.trip_number))
    )


def with_begun_trips(day: Day, rest: Plan, divisible: Collection[str]) -> Plan:
    """The whole day's plan: the trips that have left, and then the plan for the rest."""
    whole = replace(rest, routes=with_begun_routes(day, rest.routes))
    cost, km = whole.total_cost - rest.total_cost, whole.distance_km - rest.distance_km
    phases = (
        replace(p, total_cost=p.total_cost + cost, distance_km=(p.distance_km or 0) + km)
        if p.total_cost is not None
        else p
        for p in rest.phases
    )
    unserved = (*rest.unserved, *added_too_late(day, divisible))
    whole = replace(whole, is_optimal=False, lower_bound=None, left_aboard=left_aboard(day))
    return replace(whole, unserved=unserved, phases=tuple(phases))


def delivered_litres(day: Day) -> dict[str, Counter[str]]:
    """By station, on the trips that have left. One that they have only failed is not listed."""
    litres = litres_by_station(begun_routes(day))
    return {name: own for name, own in litres.items() if own}


def begun_trips_to(day: Day, station_id: str) -> str:
    routes = begun_routes(day)
    return some_of([r.route_id for r in routes if any(s.station_id == station_id for s in r.stops)])


def _less(lines: Sequence[Order], delivered: Counter[str]) -> list[Order]:
    """What is left of one station's lines. All of them stay, since their windows still hold."""
    name = lines[0].station_id
    least, most = (litres[name] for litres in ordered_litres(lines))
    missing, spare = least - delivered, most - (least | delivered)
    short = Counter({id(line): litres for line, litres in short_lines(lines, {name: missing})})
    share = missing.total() / (least.total() or 1)
    return [
        replace(
            line,
            litres=short[id(line)],
            max_litres=short[id(line)] + spare.pop(line.product, 0),
            skip_cost=None if line.skip_cost is None or not missing else share * line.skip_cost,
        )
        for line in lines
    ]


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


def added_too_late(day: Day, divisible: Collection[str]) -> Iterator[Unserved]:
    may_get_more = {*divisible, *short_stations(day)}
    missing = {name: litres for name, litres in _missing(day).items() if name not in may_get_more}
    for line, litres in short_lines(day.orders, missing):
        detail = (
            f"{line.station_id}'s order grew after {begun_trips_to(day, line.station_id)} had "
            "begun loading, and a station is visited only once. Move the extra litres to another "
            "day."
        )
        yield Unserved(
            line.station_id, line.product, litres, "already_loaded", detail, line.order_id
        )


def _missing(day: Day) -> dict[str, Counter[str]]:
    """What the stations on trips that have left order beyond what those bring."""
    ordered, _ = ordered_litres(day.orders)
    missing = {name: ordered[name] - litres for name, litres in delivered_litres(day).items()}
    return {name: litres for name, litres in missing.items() if litres}
