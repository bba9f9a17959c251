"""Refuses a lock that no duty could keep. `start.py` judges those that depend on the duty."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from models.day import Day, Lock
from models.dispatch.trips import problem_with_trips
from models.errors import InputRefused
from models.messages import worded
from models.names import Names
from models.route import Truck
from models.rules.infeasibility.checks import infeasibility_of, load_infeasibility
from models.rules.infeasibility.shortest_paths import shortest_legs
from models.rules.kinds import kinds_of
from models.rules.problem import Problem
from models.wording import counted


def locked_problem(day: Day, divisible: Collection[str]) -> Problem:
    """Raises InputRefused, with the row and the rule of each lock that cannot be kept."""
    if not day.locks:
        return Problem.of(day)
    day = _with_pinned_shifts(day)
    if faults := [fault for _, fault in shift_faults(day, day.locks)]:
        raise InputRefused(*faults)
    if faults := [*_truck_faults(day), *_clashes(day, divisible)]:
        raise InputRefused(*faults)
    problem = problem_with_trips(day, divisible)
    if faults := list(_pin_faults(problem, divisible)):
        raise InputRefused(*faults)
    return problem


def lock_fault(lock: Lock, cause: str) -> str:
    return worded("{}: {} Change or remove the lock.", lock.where, cause)


def shift_faults(day: Day, rows: Sequence[Lock]) -> Iterator[tuple[Lock, str]]:
    """Each row that names a shift which its truck lacks, or which its trip's number rules out."""
    names = Names.of(day.vehicles)
    latest: dict[Truck, Lock] = {}
    for row in sorted(rows, key=lambda row: row.trip_number or 0):
        if not (number := row.shift_number) or not (vehicle := day.vehicle_named(row.vehicle_id)):
            continue
        truck = row.truck
        rosters = (
            [day.shifts_of(vehicle, truck.number)] if truck else day.rosters_of(vehicle).values()
        )
        count = max(map(len, rosters), default=0)
        if number > max(1, count):
            name, shifts = names.truck(truck) if truck else row.vehicle_id, counted(count, "shift")
            cause = f"{name} has {shifts} on {day.delivery_date}, so no shift {number}"
            yield row, f"{row.where}: {cause}. Correct shift_number, or leave it blank."
        elif truck and row.trip_number:
            other = latest.get(truck, row)
            is_same_trip, before = other.trip_number == row.trip_number, other.shift_number or 1
            if number == before or (number > before and not is_same_trip):
                latest[truck] = row
                continue
            fault = (
                f"{row.where}: trip {row.trip_number} is on shift {number}, but trip "
                f"{other.trip_number} is on shift {before}, at {other.where}. Number a truck's "
                "trips on through the day, from one shift to the next."
            )
            yield row, fault


def _with_pinned_shifts(day: Day) -> Day:
    """A pin's shift holds for a locked trip that has its station, too."""
    pins = {k.station_id: k.shift_number for k in day.locks if k.shift_number and not k.trip_number}
    locks = [replace(k, shift_number=k.shift_number or pins.get(k.station_id)) for k in day.locks]
    return replace(day, locks=locks) if pins else day


def _truck_faults(day: Day) -> Iterator[str]:
    """A pin to a truck that has made its last trip is no fault. It only leaves its order out."""
    kinds, at_dawn = kinds_of(day), kinds_of(replace(day, replan=None))
    for lock in day.locks:
        exists = any(kind.is_named_by(lock) for kind in at_dawn)
        if exists and not lock.trip_number:
            continue
        if not (own := [kind for kind in kinds if kind.is_named_by(lock)]):
            number = f" number {lock.truck.number}" if lock.truck else ""
            on_shift = f" on shift {lock.shift_number}" if day.shifts and lock.shift_number else ""
            left = f"has no trips left{on_shift}" if exists else "is not among the day's trucks"
            yield lock_fault(lock, f"{lock.vehicle_id}{number} {left} (fleet_exhausted).")
            continue
        shifts = (kind for kind in kinds if kind.is_named_by(replace(lock, shift_number=None)))
        most = own[0].earlier_trips + own[0].progress.trip_count
        most += sum(kind.max_trips for kind in shifts if kind.shift_number <= own[-1].shift_number)
        if (lock.trip_number or 0) > most:
            last = own[-1].shift_number
            limit = f"allows {most} by the end of shift {last}" if last > 1 else f"is {most}"
            trip = f"trip {lock.route_id} is beyond max_trips, which {limit}"
            yield lock_fault(lock, f"{trip} (fleet_exhausted).")


def _clashes(day: Day, divisible: Collection[str]) -> Iterator[str]:
    """Two locks may name one station only if they agree, or if its order may be split."""
    earlier: dict[str, list[Lock]] = defaultdict(list)
    for lock in day.locks:
        for other in earlier[lock.station_id]:
            if lock.trip_number and other.trip_number:
                agree = lock.station_id in divisible
            else:
                agree = (
                    lock.vehicle_id == other.vehicle_id
                    and _same_or_blank(lock.truck, other.truck)
                    and _same_or_blank(lock.shift_number, other.shift_number)
                )
            if not agree:
                yield lock_fault(lock, f"{lock.station_id} is already locked, at {other.where}.")
                break
        earlier[lock.station_id].append(lock)


def _same_or_blank(one: object, other: object) -> bool:
    return one == other or None in (one, other)


def _pin_faults(problem: Problem, divisible: Collection[str]) -> Iterator[str]:
    """A pin is not at fault if no truck could take the order, or for a replan's lack of time."""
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
            name = lock.vehicle_id + f" shift {lock.shift_number}" * bool(lock.shift_number)
            cause = worded("{} cannot go on {}. {!s}.", lock.station_id, name, found)
            yield lock_fault(lock, cause)
