"""Refuses a lock that no duty could keep. `start.py` judges those that depend on the duty."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from models.day import Day, Lock
from models.dispatch.trips import problem_with_trips
from models.errors import InputRefused
from models.messages import worded
from models.rules.infeasibility.checks import infeasibility_of, load_infeasibility
from models.rules.infeasibility.shortest_paths import shortest_legs
from models.rules.kinds import kinds_of
from models.rules.problem import Problem


def locked_problem(day: Day, divisible: Collection[str]) -> Problem:
    """Raises InputRefused, with the row and the rule of each lock that cannot be kept."""
    if not day.locks:
        return Problem.of(day)
    if faults := [*_truck_faults(day), *_clashes(day, divisible)]:
        raise InputRefused(*faults)
    problem = problem_with_trips(day, divisible)
    if faults := list(_pin_faults(problem, divisible)):
        raise InputRefused(*faults)
    return problem


def lock_fault(lock: Lock, cause: str) -> str:
    return worded("{}: {} Change or remove the lock.", lock.where, cause)


def _truck_faults(day: Day) -> Iterator[str]:
    """A pin to a truck that has made its last trip is no fault. It only leaves its order out."""
    kinds, at_dawn = kinds_of(day), kinds_of(replace(day, replan=None))
    for lock in day.locks:
        exists = any(kind.is_named_by(lock) for kind in at_dawn)
        if exists and not lock.trip_number:
            continue
        if not (own := [kind for kind in kinds if kind.is_named_by(lock)]):
            number = f" number {lock.truck.number}" if lock.truck else ""
            left = "has no trips left" if exists else "is not among the day's trucks"
            yield lock_fault(lock, f"{lock.vehicle_id}{number} {left} (fleet_exhausted).")
        elif (lock.trip_number or 0) > (most := own[0].max_trips + own[0].progress.trip_count):
            trip = f"trip {lock.route_id} is beyond max_trips, which is {most}"
            yield lock_fault(lock, f"{trip} (fleet_exhausted).")


def _clashes(day: Day, divisible: Collection[str]) -> Iterator[str]:
    """A station may be named twice only to say the same, or to split a large order."""
    earlier: dict[str, list[Lock]] = defaultdict(list)
    for lock in day.locks:
        for other in earlier[lock.station_id]:
            if lock.trip_number and other.trip_number:
                agree = lock.station_id in divisible
            else:
                is_same_truck = None in (lock.truck, other.truck) or lock.truck == other.truck
                agree = lock.vehicle_id == other.vehicle_id and is_same_truck
            if not agree:
                yield lock_fault(lock, f"{lock.station_id} is already locked, at {other.where}.")
                break
        earlier[lock.station_id].append(lock)


def _pin_faults(problem: Problem, divisible: Collection[str]) -> Iterator[str]:
    """It is not the pin's fault if no truck at all could take the order, or the day is too old."""
    day, shortest = problem.day, shortest_legs(problem)
    vehicles = {vehicle.vehicle_id: vehicle for vehicle in day.vehicles}
    for index, visit in enumerate(problem.visits):
        if not (lock := visit.lock) or lock.trip_number:
            continue
        if load_infeasibility(day, replace(visit, lock=None), day.split_large_orders):
            continue
        if not visit.station.admits(vehicles[lock.vehicle_id]):
            yield lock_fault(lock, f"{lock.station_id} does not admit {lock.vehicle_id} (access).")
            continue
        found = load_infeasibility(day, visit, lock.station_id in divisible)
        if not found and not day.is_under_way:
            found = infeasibility_of(problem, index, shortest)
        if found and found.reason != "fleet_exhausted":
            cause = worded("{} cannot go on {}. {!s}.", lock.station_id, lock.vehicle_id, found)
            yield lock_fault(lock, cause)
