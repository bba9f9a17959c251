"""Shifts that cannot both be worked: a truck in two at once, or a driver on two trucks."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from models.day import Day, Shift
from models.worked_shifts import WorkedShift, worked_shifts

# Undated shifts come round every week, so this many days show all their clashes.
WEEK_DAYS = 7


class Clash(NamedTuple):
    """`later` cannot be worked beside `earlier`. They are the same if it clashes with itself."""

    earlier: WorkedShift
    later: WorkedShift
    message: str


def clashes_near(
    day: date, fleet_on: Callable[[date], Day], source_of: Callable[[list[Shift]], str]
) -> dict[str, bool]:
    """A message for each clash of the coming week, and whether it has a shift of the day in it.

    Last night's shifts may run into the day. `source_of` says where some shifts were given.
    """
    days = [fleet_on(day + timedelta(offset)) for offset in range(-1, WEEK_DAYS)]
    found: dict[str, bool] = defaultdict(bool)
    for earlier, later, message in _clashes(days):
        if later.day >= day:
            shifts = {id(each.shift): each.shift for each in (earlier, later)}
            where = source_of(list(shifts.values()))
            found[f"{where}: {message}"] |= day in (earlier.day, later.day)
    return found


def _clashes(days: Iterable[Day]) -> Iterator[Clash]:
    by_truck, by_driver = defaultdict(list), defaultdict(list)
    for day in days:
        given = set(map(id, day.shifts))  # A vehicle's own hours are no row, and cannot clash.
        for each in (each for each in worked_shifts(day) if id(each.shift) in given):
            by_truck[each.vehicle.vehicle_id, each.number].append(each)
            if each.shift.driver_id:
                by_driver[each.shift.driver_id].append(each)
    for own in by_truck.values():
        for earlier, later in _overlapping(own):
            message = (
                f"the shifts of {later.truck_name} overlap: {_both_hours(earlier, later)}. "
                "End one by the time that the other starts."
            )
            yield Clash(earlier, later, message)
    for own in by_driver.values():
        yield from _driver_clashes(own)


def _driver_clashes(own: list[WorkedShift]) -> Iterator[Clash]:
    for each in own:
        if each.shift.vehicle_number is None and each.vehicle.count > 1:
            message = (
                f"driver {each.shift.driver_id} would be on all {each.vehicle.count} trucks of "
                f"{each.vehicle.vehicle_id} at once. Say which in vehicle_number."
            )
            yield Clash(each, each, message)
    for earlier, later in _overlapping(own):
        if earlier.truck_name != later.truck_name and earlier.shift is not later.shift:
            message = (
                f"driver {later.shift.driver_id} is on {earlier.truck_name} and "
                f"{later.truck_name} at once: {_both_hours(earlier, later)}. Change a driver, or "
                "the hours."
            )
            yield Clash(earlier, later, message)


def _overlapping(shifts: list[WorkedShift]) -> Iterator[tuple[WorkedShift, WorkedShift]]:
    """Each shift that starts during others, after the one of those that ends last."""
    last, *others = sorted(shifts, key=lambda each: each.starts_at)
    for each in others:
        if each.starts_at < last.ends_at:
            yield last, each
        last = max(last, each, key=lambda one: one.ends_at)


def _both_hours(earlier: WorkedShift, later: WorkedShift) -> str:
    """Undated shifts are given no date, so that a clash on every day makes a single message."""
    first, second = (f"{s.starts_at:%H:%M}-{s.ends_at:%H:%M}" for s in (earlier, later))
    night_before = " the night before" if earlier.day < later.day else ""
    on_date = f" on {later.day}" if earlier.shift.delivery_date or later.shift.delivery_date else ""
    return f"{first}{night_before} and {second}{on_date}"
