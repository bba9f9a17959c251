"""Rows that name trips, as visits and duties. Locks and plans made by hand both come this way."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice, product

from models.day import Day, Lock
from models.dispatch.sharing import shared_out
from models.route import Truck
from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation
from models.rules.infeasibility.checks import may_be_split
from models.rules.problem import Problem, visits_of

MOST_DEPOT_CHOICES = 256


def problem_with_trips(day: Day) -> Problem:
    """The stops of the day's locked trips come first, in order, each with its lock.

    What they leave of an order is one more visit, which has the station's pin if there is one.
    """
    orders = {visit.station_id: visit for visit in visits_of(day)}
    vehicles = {vehicle.vehicle_id: vehicle for vehicle in day.vehicles}
    rows = [lock for lock in day.locks if lock.trip_number]
    trips = [
        (vehicles[stops[0].vehicle_id], [replace(orders[s.station_id], lock=s) for s in stops])
        for stops in _by_trip(rows)
    ]
    calls = Counter(lock.station_id for lock in rows)
    divisible = {name for name in calls if calls[name] > 1 or may_be_split(day, orders[name])}
    locked = [visit for visits in shared_out(day, trips, divisible) for visit in visits]
    for visit in locked:
        rest = Counter(orders[visit.station_id].litres) - Counter(visit.litres)
        orders[visit.station_id] = replace(orders[visit.station_id], litres=dict(rest))
    pins = {lock.station_id: lock for lock in day.locks if not lock.trip_number}
    free = (replace(v, lock=pins.get(name)) for name, v in orders.items() if v.litres)
    return Problem(day, (*locked, *free))


def locked_trips(problem: Problem) -> dict[int, dict[int, list[int]]]:
    """The visits of each locked trip, by kind and by trip number."""
    trips: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, visit in enumerate(problem.visits):
        if (lock := visit.lock) and lock.truck and lock.trip_number:
            trips[problem.named_kinds[lock.truck]][lock.trip_number].append(index)
    return trips


def at_best_depots(problem: Problem, kind: int, trips: Iterable[Sequence[int]]) -> Evaluation:
    """These trips, loaded where they break the fewest rules and then cost the least."""
    choices = [
        [Trip(depot, tuple(visits)) for depot in _depots_for(problem, kind, visits)]
        for visits in trips
    ]
    duties = islice(product(*choices), MOST_DEPOT_CHOICES)
    evaluations = [Evaluation(problem, Duty(kind, duty)) for duty in duties]
    return min(evaluations, key=lambda e: (len(list(e.violations())), e.total_cost, sum(e.trip_km)))


def _depots_for(problem: Problem, kind: int, visits: Sequence[int]) -> list[int]:
    """The depot that the rows agree on, if the truck may load there. Else all, nearest first."""
    locks = (problem.visits[visit].lock for visit in visits)
    named = {lock.depot_id for lock in locks if lock and lock.trip_number and lock.depot_id}
    depots = sorted(problem.loading_nodes[kind], key=lambda depot: problem.km[depot, visits[0]])
    return [depot for depot in depots if named == {problem.site_id(depot)}] or depots


def _by_trip(rows: Iterable[Lock]) -> list[list[Lock]]:
    """A row with no stop number stays after the one above it."""
    trips: dict[tuple[Truck | None, int | None], list[tuple[float, Lock]]] = defaultdict(list)
    for row in rows:
        stops = trips[row.truck, row.trip_number]
        above = stops[-1][0] if stops else 0
        stops.append((above if row.stop_number is None else row.stop_number, row))
    return [[row for _, row in sorted(stops, key=lambda s: s[0])] for stops in trips.values()]
