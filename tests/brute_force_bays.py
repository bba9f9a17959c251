"""The best plan of a small day with few bays, found by trying every loading at every tick.

Every time must be a whole number of ticks, every shift must end, and drivers have no breaks.
"""

import math
from collections import defaultdict
from functools import cache

from models.rules.score import Score
from tests.brute_force import (
    _leg,
    _optional,
    _skip_cost,
    _unserved_litres,
    carries,
    shifts_of,
    trucks_of,
)
from tests.brute_force_clocks import TICK, EarliestClock, first_start


def best_score_at_bays(day, allow_partial=False):
    """The optimum, or None if every order must be served and cannot be."""
    everyone = frozenset(line.station_id for line in day.orders)
    trucks = [(v.fixed_cost, shifts_of(day, v, number)) for v, number in trucks_of(day)]
    shifts = [(truck, shift) for truck, (_, own) in enumerate(trucks) for shift in own]
    duties = {shift: _duties(day, shift) for shift in dict.fromkeys(s for _, s in shifts)}
    best = {}

    def add_shifts(at, last_truck, served, cost, km, loadings):
        best[served] = min(best.get(served, (math.inf,)), (round(cost, 6), km))
        for later, (truck, shift) in enumerate(shifts[at:], at):
            if truck > last_truck + 1 and trucks[truck] == trucks[truck - 1]:
                continue
            paid = cost + trucks[truck][0] * (truck != last_truck)
            for more, ways in duties[shift].items():
                for (extra, extra_km), own in () if served & more else ways:
                    is_last = served | more == everyone or later == len(shifts) - 1
                    totals = round(paid + extra, 6), km + extra_km
                    if is_last and totals >= best.get(served | more, (math.inf,)):
                        break
                    if _fit(day, loadings + own):
                        add_shifts(later + 1, truck, served | more, *totals, loadings + own)

    add_shifts(0, -1, frozenset(), 0, 0, ())
    scores = (
        Score(_unserved_litres(day, served), round(cost + _skip_cost(day, served), 6), km)
        for served, (cost, km) in best.items()
        if allow_partial or served >= everyone - _optional(day)
    )
    return min(scores, default=None)


def _fit(day, loadings):
    return all(
        sum(other == name and 0 <= start - at < depot.loading_minutes for other, at in loadings)
        <= depot.loading_bays
        for depot in day.depots
        for name, start in loadings
        if name == depot.depot_id
    )


def _duties(day, vehicle):  # noqa: C901
    """For each set of stations, every set of loadings with its least (cost, km), cheapest first."""
    clock, home = EarliestClock(day, vehicle), day.depot_of(vehicle).depot_id
    can_carry = cache(lambda trip, depot: carries(day, vehicle, trip, depot))
    opens_at = cache(lambda site, minute: first_start(day, vehicle, site, minute))
    found = defaultdict(dict)

    def load(here, now, began, served, loadings, km, trips):
        for depot in day.loading_depots_of(vehicle) if trips < vehicle.max_trips else ():
            leg_km, minutes = _leg(day, here, depot.depot_id)
            for start in range(round(now + minutes), clock.last, TICK):
                if opens_at(depot, start) == start:
                    own = (*loadings, *[(depot.depot_id, start)] * bool(depot.loading_bays))
                    state = began if trips else start - minutes, served, own, km + leg_km, trips + 1
                    leaves = start + depot.loading_minutes
                    drive_on(depot.depot_id, leaves, depot, frozenset(), *state)

    def drive_on(here, now, depot, trip, began, served, loadings, km, trips):
        for station in day.stations:
            name = station.station_id
            leg_km, minutes = _leg(day, here, name)
            if name in served or not can_carry(trip | {name}, depot):
                continue
            if (start := opens_at(station, now + minutes)) is not None and start < clock.last:
                state = began, served | {name}, loadings, km + leg_km, trips
                leaves = start + clock.work_minutes(station)
                drive_on(name, leaves, depot, trip | {name}, *state)
                go_home(name, leaves, *state)
                load(name, leaves, *state)

    def go_home(here, now, began, served, loadings, km, trips):
        leg_km, minutes = _leg(day, here, home)
        if now + minutes <= min(clock.last, began + (vehicle.max_shift_minutes or math.inf)):
            running = vehicle.cost_per_km * (km + leg_km)
            running += vehicle.cost_per_hour * (now + minutes - began) / 60
            totals = vehicle.fixed_cost + trips * vehicle.trip_cost + running, km + leg_km
            found[served][loadings] = min(found[served].get(loadings, totals), totals)

    load(home, clock.first, None, frozenset(), (), 0, 0)
    return {s: sorted((totals, own) for own, totals in ways.items()) for s, ways in found.items()}
