"""The best plan of a small day, found by trying everything. It uses none of the solvers' rules."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import product
from operator import add, le

from models.rules.score import Score
from tests.brute_force_clocks import WEEKDAYS, clock_of


def best_score(day, allow_partial=False):
    """The optimum, or None if every order must be served and cannot be. Orders stay whole."""
    everyone = frozenset(line.station_id for line in day.orders)
    best = idle = {(frozenset(), (0,) * len(day.allocations)): (0, 0)}
    duties_of = cache(lambda shift: cheapest_duties(day, shift))
    for vehicle, number in trucks_of(day):
        own = idle
        for shift in shifts_of(day, vehicle, number):
            own = _with_any_of(day, own, duties_of(shift))
        paid = {work: (cost + vehicle.fixed_cost, km) for work, (cost, km) in own.items()}
        best = _with_any_of(day, best, paid)
    scores = (
        Score(_unserved_litres(day, served), round(cost + _skip_cost(day, served), 6), km)
        for (served, _), (cost, km) in best.items()
        if allow_partial or served >= everyone - _optional(day)
    )
    return min(scores, default=None)


def _with_any_of(day, plans, duties):
    """The cheapest way to each piece of work, from one of the plans and at most one duty."""
    best = dict(plans)
    for (work, (cost, km)), (more, extra) in product(plans.items(), duties.items()):
        lifted = tuple(map(add, work[1], more[1]))
        is_allowed = all(map(le, lifted, (each.litres for each in day.allocations)))
        if is_allowed and not work[0] & more[0]:
            _keep(best, (work[0] | more[0], lifted), cost + extra[0], km + extra[1])
    return best


def trucks_of(day):
    """Each as its vehicle and number. A plan has no use for more alike trucks than stations."""
    enough = len(day.stations) + max((row.vehicle_number or 0 for row in day.shifts), default=0)
    return [(v, number + 1) for v in day.vehicles for number in range(min(v.count, enough))]


def shifts_of(day, vehicle, number):
    """The truck's shifts in order, each as a vehicle whose fixed cost is the shift's cost."""
    rows = [
        row
        for row in day.shifts
        if (row.vehicle_id, row.vehicle_number or number) == (vehicle.vehicle_id, number)
    ]
    if not rows:
        return [replace(vehicle, fixed_cost=0)] * _works(day, vehicle.available_days)
    today = [row for row in rows if row.delivery_date == day.delivery_date] or [
        row
        for row in rows
        if not row.delivery_date and _works(day, row.available_days or vehicle.available_days)
    ]
    terms = ("shift_start", "shift_end", "driver_rules", "max_shift_minutes", "cost_per_hour")
    return [
        replace(vehicle, fixed_cost=row.shift_cost, available_days=(), **own)
        for row in sorted(today, key=lambda row: row.shift_start)
        if not row.day_off
        for own in [{name: vars(row)[name] for name in terms if vars(row)[name] is not None}]
    ]


def _works(day, available_days):
    if day.delivery_date in day.holidays and "PH" in available_days:
        return "PH off" not in available_days
    return not available_days or WEEKDAYS[day.delivery_date.weekday()] in available_days


def score_of(day, plan):
    served = {stop.station_id for route in plan.routes for stop in route.stops}
    trip_cost = {vehicle.vehicle_id: vehicle.trip_cost for vehicle in day.vehicles}
    cost = plan.total_cost - (plan.price_premium or 0)
    if day.effective_objective == "fleet_then_distance":
        cost = plan.fixed_cost + sum(trip_cost[route.vehicle_id] for route in plan.routes)
    # Routes are chosen for the least litres, so the premium on top-ups does not count.
    cost += _skip_cost(day, served) + _premium(day, loaded_at(plan))
    return Score(_unserved_litres(day, served), round(cost, 6), round(plan.distance_km, 6))


def loaded_at(plan):
    return {(stop.station_id, route.depot_id) for route in plan.routes for stop in route.stops}


def lifted_litres(day, sources):
    """Of each allocation, by pairs of a station and the depot where its order is loaded."""
    return tuple(
        sum(
            line.litres
            for line in day.orders
            if (line.station_id, each.depot_id) in sources and each.product in (None, line.product)
        )
        for each in day.allocations
    )


def _premium(day, sources):
    return sum(
        line.litres * (offers[depot_id] - min(offers.values()))
        for station_id, depot_id in (sources if day.prices else ())
        for line in day.orders
        if line.station_id == station_id and line.litres
        for offers in [
            {d: own[line.product] for d, own in day.prices.items() if line.product in own}
        ]
    )


def cheapest_duties(day, vehicle):  # noqa: C901
    """The least (cost, km) of one such truck's duty, by its stations and its `lifted_litres`."""
    if not _works(day, vehicle.available_days):
        return {}
    home = next(d.depot_id for d in day.depots if vehicle.depot_id in (None, d.depot_id))
    depots = [d for d in day.depots if d.depot_id in (vehicle.loading_depots or [home])]
    ordering = {line.station_id for line in day.orders}
    stations = [
        station
        for station in day.stations
        if station.station_id in ordering
        and (not station.allowed_classes or vehicle.vehicle_class in station.allowed_classes)
    ]
    is_priced = day.effective_objective == "total_cost"
    clock = clock_of(day, vehicle)
    can_carry = cache(lambda trip, depot: carries(day, vehicle, trip, depot))
    duties = {}

    @cache
    def purchase(sources):
        return (frozenset(dict(sources)), lifted_litres(day, sources)), _premium(day, sources)

    def is_in_range(km):
        return vehicle.max_km is None or round(km, 6) <= vehicle.max_km

    def drive_on(here, now, served, trip, depot, trip_km, earlier_km, trips):
        for station in stations:
            name = station.station_id
            if name not in dict(served) and can_carry(trip | {name}, depot):
                km, minutes = _leg(day, here, name)
                if leaves := clock.call(now, minutes, station):
                    sources = served | {(name, depot.depot_id)}
                    state = sources, trip | {name}, depot, trip_km + km, earlier_km, trips
                    drive_on(name, leaves, *state)
        if trip:
            go_home(here, now, served, trip_km, earlier_km, trips)
            load(here, now, served, trip_km, earlier_km, trips)

    def go_home(here, now, served, trip_km, earlier_km, trips):
        km, minutes = _leg(day, here, home)
        if is_in_range(trip_km + km) and (paid := clock.duty_minutes(now, minutes)) is not None:
            total_km = earlier_km + trip_km + km
            running = (vehicle.cost_per_km or 0) * total_km + vehicle.cost_per_hour * paid / 60
            cost = vehicle.fixed_cost + trips * vehicle.trip_cost + is_priced * running
            work, premium = purchase(served)
            _keep(duties, work, cost + premium, total_km)

    def load(here, now, served, trip_km, earlier_km, trips):
        for depot in depots if trips < vehicle.max_trips else ():
            km, minutes = _leg(day, here, depot.depot_id)
            if is_in_range(trip_km + km) and (loaded := clock.call(now, minutes, depot)):
                km_so_far = (0, earlier_km + trip_km + km) if trips else (km, 0)
                drive_on(depot.depot_id, loaded, served, frozenset(), depot, *km_so_far, trips + 1)

    load(home, clock.start, frozenset(), 0, 0, 0)
    return duties


def carries(day, vehicle, station_ids, depot=None):
    lines = [line for line in day.orders if line.station_id in station_ids and line.litres]
    products = {line.product for line in lines}
    if depot and depot.products and products - set(depot.products):
        return False
    if any(products & set(day.not_with.get(name, ())) for name in products):
        return False
    if vehicle.max_payload_kg is not None:
        weight_kg = sum(line.litres * day.density_kg_per_litre[line.product] for line in lines)
        if round(weight_kg, 6) > vehicle.max_payload_kg:
            return False
    lots = Counter()
    for line in lines:
        lots[line.product, vehicle.metered or line.station_id] += line.litres
    if len(lots) > len(vehicle.compartments):
        return False
    listed = vehicle.compartment_products or ["any"] * len(vehicle.compartments)
    names = [name for name, _ in lots]

    def may_hold(lot, compartment):
        return listed[compartment] == "any" or names[lot] in listed[compartment].split("+")

    return least_shortfall(list(lots.values()), vehicle.compartments, may_hold) == 0


def least_shortfall(lots, compartments, may_hold=lambda lot, compartment: True):
    """The fewest litres left behind, over every way of giving each compartment to a lot."""
    shortfalls = []
    for owners in product(range(len(lots)), repeat=len(compartments)):
        short = list(lots)
        for compartment, owner in enumerate(owners):
            short[owner] -= compartments[compartment] * may_hold(owner, compartment)
        shortfalls.append(sum(litres for litres in short if litres > 0))
    return min(shortfalls, default=0)


def _leg(day, start, end):
    travel = day.travel
    cell = travel.site_ids.index(start), travel.site_ids.index(end)
    km = travel.distance_km.item(cell)
    if travel.duration_minutes is None:
        return km, km * 60 / travel.average_speed_kmh
    return km, travel.duration_minutes.item(cell)


def _keep(best, served, cost, km):
    totals = round(cost, 6), round(km, 6)
    best[served] = min(best.get(served, totals), totals)


def _optional(day):
    required = {line.station_id for line in day.orders if line.skip_cost is None}
    return {line.station_id for line in day.orders} - required


def _skip_cost(day, served):
    return sum(line.skip_cost for line in day.orders if line.station_id in _optional(day) - served)


def _unserved_litres(day, served):
    priority, lines = {}, [line for line in day.orders if line.station_id not in _optional(day)]
    for line in lines:
        priority[line.station_id] = max(line.priority, priority.get(line.station_id, -math.inf))
    litres = dict.fromkeys(sorted(set(priority.values()), reverse=True), 0)
    for line in lines:
        if line.station_id not in served:
            litres[priority[line.station_id]] += line.litres
    return tuple(litres.values())
