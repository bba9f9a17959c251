"""Finds the published trips' shifts in the roster as it now stands, which may have been edited."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time

from models.day import Day, Shift, Vehicle
from models.route import Route, Truck
from models.rules.hours import minute_on, shift_of
from models.rules.progress import by_shift

# The number of a published shift that has left the roster. Its stops are planned afresh.
LOST_SHIFT = 0


def on_todays_shifts(day: Day, recorded: Collection[str] = ()) -> Day:
    """The published trips have their shifts' present numbers. The `recorded` ones have begun.

    A shift that has begun stays in the day even if the roster has lost it, and gets no more trips.
    """
    if not (replan := day.replan):
        return day
    duties = by_shift(sorted(replan.published, key=lambda route: route.trip_number))
    numbers = {}
    for truck in dict.fromkeys(duty.truck for duty in duties):
        own = {duty: trips for duty, trips in duties.items() if duty.truck == truck}
        vehicle = day.vehicle_named(truck.vehicle_id)
        if not (vehicle and (roster := day.shifts_of(vehicle, truck.number))):
            continue
        # Records and delays can put trips outside their shift's hours with no edit at all.
        is_retimed = any(delay.truck == truck for delay in replan.delays)
        is_retimed |= any(r.route_id in recorded for trips in own.values() for r in trips)
        may_be_unedited = is_retimed and max(own).number <= len(roster)
        found: list[Shift | None] = []
        for trips in own.values():
            shifts = list(_likely_shifts(day, vehicle, roster, trips, may_be_unedited))
            if begun := [r for r in trips if r.starts_at <= replan.at or r.route_id in recorded]:
                untaken = [shift for shift in shifts if shift not in found]
                shifts = [*untaken, _as_worked(day, begun)]
            found.append(next(iter(shifts), None))
        lost = [shift for shift in found if shift and shift not in roster]
        day = _with_shifts(day, truck, roster, lost) if lost else day
        roster = sorted([*roster, *lost], key=lambda shift: shift.shift_start)
        for duty, shift in zip(own, found, strict=True):
            numbers[duty] = roster.index(shift) + 1 if shift else LOST_SHIFT
    if all(duty.number == number for duty, number in numbers.items()):
        return day
    routes = (
        replace(route, shift_number=numbers.get(route.truck_shift, route.shift_number))
        for route in replan.published
    )
    return replace(day, replan=replace(replan, published=tuple(routes)))


def _likely_shifts(
    day: Day,
    vehicle: Vehicle,
    roster: Sequence[Shift],
    trips: Sequence[Route],
    may_be_unedited: bool,
) -> Iterator[Shift]:
    """The one of their number, if it has their driver or their hours. Then any with their hours."""
    first, last = trips[0], trips[-1]
    start, end = (minute_on(day.delivery_date, at) for at in (first.starts_at, last.returns_at))

    def shifts_at(minute: float) -> list[Shift]:
        hours = ((shift, shift_of(shift.laid_over(vehicle))) for shift in roster)
        return [shift for shift, own in hours if own.start_minute <= minute < own.end_minute]

    in_hours = shifts_at((start + end) / 2) + shifts_at(start)
    numbered = roster[first.shift_number - 1 : first.shift_number]
    for own in numbered:
        has_their_driver = own.driver_id and own.driver_id == last.driver_id
        # A truck with no rows has one shift, whatever becomes of its hours.
        if has_their_driver or own in in_hours or own not in day.shifts:
            yield own
    yield from in_hours
    yield from (own for own in numbered if may_be_unedited and own.driver_id == last.driver_id)


def _as_worked(day: Day, trips: Sequence[Route]) -> Shift:
    """A shift starts on the delivery date, even if its first trip is after midnight."""
    first = trips[0]
    start = min(first.starts_at, datetime.combine(day.delivery_date, time(23, 59)))
    hours = start.time(), trips[-1].returns_at.time()
    return Shift(
        *(first.vehicle_id, *hours, first.vehicle_number, first.driver_id),
        delivery_date=day.delivery_date,
    )


def _with_shifts(day: Day, truck: Truck, roster: Sequence[Shift], more: Sequence[Shift]) -> Day:
    """Dated rows replace a truck's undated ones, so those are given the date too."""
    undated = (shift for shift in roster if not shift.delivery_date)
    dated = (
        replace(s, vehicle_number=truck.number, delivery_date=day.delivery_date) for s in undated
    )
    return replace(day, shifts=(*day.shifts, *dated, *more))
