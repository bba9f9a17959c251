"""What a dispatcher asked for, or may take for granted, that the plan does not do."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta

from models.day import Day, Lock
from models.dispatch.hand_made import day_by_visit
from models.dispatch.replanning import begun_trips_to, delivered_litres, rest_of
from models.dispatch.second_visits import SecondVisits
from models.dispatch.sharing import ROUNDING_LITRES
from models.messages import joined, worded
from models.names import Names
from models.plan import Plan
from models.route import Route
from models.rules.infeasibility.checks import divisible_stations
from models.rules.order_lines import ordered_litres
from models.rules.progress import begun_routes, begun_trips, by_shift, last_shift
from models.rules.timing.limits import limits_of

# Neither the EU's drivers' hours nor the US's allow a longer duty.
LONGEST_DUTY_HOURS = 14


def dispatch_warnings(day: Day) -> Iterator[str]:
    """Those that can be told before the day is solved."""
    if day.replan or day.locks:
        day = day_by_visit(day, SecondVisits(day))
        yield from (*_cut_orders(day), *_later_shifts(day), *_idle_locks(day))


def litres_warnings(day: Day, rows: Iterable[Lock], routes: Sequence[Route]) -> Iterator[str]:
    """Of each row whose litres its stop does not have."""
    least, most = ordered_litres(day.orders)
    trips = {route.route_id: route for route in routes if route.loads}
    for row in rows:
        name, route = row.station_id, trips.get(row.route_id) if row.trip_number else None
        made = [stop.litres for stop in route.stops if stop.station_id == name] if route else []
        if not (row.litres and made) or min(abs(n - row.litres) for n in made) <= ROUNDING_LITRES:
            continue
        low, high = least[name].total(), most[name].total()
        if row.litres > high or row.litres < low <= made[0]:
            span = "{:, litres}" if low == high else "from {:, litres} to {:, litres}"
            why = worded("{} orders " + span + ". Change the order, or the row", name, low, high)
        else:
            why = "the trip and the order allow nothing nearer. Change the row, or move a stop"
        words = "{}: the stop has {:, litres}, not {:, litres}, as {}."
        yield worded(words, row.where, made[0], row.litres, why)


def long_duty_warnings(day: Day, plan: Plan) -> Iterator[str]:
    """Of a truck that works implausibly long because it has no `shift_end`."""
    for (truck, _), trips in by_shift(plan.routes).items():
        vehicle = day.vehicle_on(trips[0])
        if not vehicle or vehicle.shift_end or math.isfinite(limits_of(vehicle).max_duty_minutes):
            continue
        name, vehicle_id = Names.of(day.vehicles).truck(truck), truck.vehicle_id
        hours = (trips[-1].returns_at - trips[0].starts_at) / timedelta(hours=1)
        last_date = trips[-1].stops[-1].unloads_at.date()
        is_late = last_date > day.delivery_date
        if is_late or hours > LONGEST_DUTY_HOURS:
            lateness = f" and delivers on {last_date}, after the delivery date" if is_late else ""
            yield (
                f"Truck {name} works {hours:.1f} hours{lateness}, as it has no shift_end. "
                f"Give {vehicle_id} a shift_end in the vehicles table, and plan again."
            )


def _cut_orders(day: Day) -> Iterator[str]:
    _, most = ordered_litres(day.orders)
    for station_id, litres in delivered_litres(day).items():
        if surplus := litres - most[station_id]:
            amounts = (worded("{:, litres} of {}", n, product) for product, n in surplus.items())
            yield worded(
                "{} has left with {} that {} no longer orders. The trip is kept as published: "
                "tell the driver what to do with it.",
                begun_trips_to(day, station_id),
                joined(amounts, " and "),
                station_id,
            )


def _later_shifts(day: Day) -> Iterator[str]:
    fleet = {vehicle.vehicle_id for vehicle in day.fleet}
    reporting = day.replan.reporting if day.replan else ()
    for truck, trips in begun_trips(day).items():
        first = last_shift(trips)[0]
        if not (truck.vehicle_id in fleet and (vehicle := day.vehicle_on(first))):
            continue
        start = datetime.combine(day.delivery_date, vehicle.shift_start)
        if first.starts_at < start and truck not in reporting:
            yield (
                f"{truck} set out at {first.starts_at:%H:%M} by the published plan, so its later "
                f"trips do not wait for its shift_start of {start:%H:%M}. If it has not left, "
                f"replan from a time before {first.starts_at:%H:%M}."
            )


def _idle_locks(day: Day) -> Iterator[str]:
    ordering = {line.station_id for line in day.orders}
    live = set(rest_of(day, divisible_stations(day)).locks)
    begun = begun_routes(day)
    for lock in day.locks:
        if lock not in live and not any(_keeps(route, lock) for route in begun):
            why = "its truck or its stop has left, or the truck is out of service"
            if lock.station_id not in ordering:
                why = f"{lock.station_id} has no order to plan"
            yield f"{lock.where}: the lock is passed over, as {why}. Remove it."


def _keeps(route: Route, lock: Lock) -> bool:
    is_its_truck = route.vehicle_id == lock.vehicle_id and lock.truck in (None, route.truck)
    is_its_trip = is_its_truck and lock.trip_number in (None, route.trip_number)
    is_its_trip &= lock.shift_number in (None, route.shift_number)
    return is_its_trip and any(stop.station_id == lock.station_id for stop in route.stops)
