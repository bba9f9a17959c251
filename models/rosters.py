"""The shifts that the trucks work on a day, and those that cannot both be worked."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from models.day import Day, Shift, Vehicle
from models.route import Truck

# Undated shifts come round every week, so this many days show all their clashes.
WEEK_DAYS = 7


class WorkedShift(NamedTuple):
    """A shift on one day, of truck `number`, or with None of `truck_count` trucks alike.

    `vehicle` has the shift's hours and pay.
    """

    shift: Shift
    day: date
    vehicle: Vehicle
    number: int | None
    truck_count: int

    @property
    def starts_at(self) -> datetime:
        return datetime.combine(self.day, self.vehicle.shift_start)

    @property
    def ends_at(self) -> datetime:
        """A shift with no end is taken to fill the rest of its day."""
        end = datetime.combine(self.day, self.vehicle.shift_end or time.min)
        return end if end > self.starts_at else end + timedelta(1)

    @property
    def truck_name(self) -> str:
        name = self.vehicle.vehicle_id
        return str(Truck(name, self.number)) if self.number and self.vehicle.count > 1 else name


class Clash(NamedTuple):
    """`later` cannot be worked beside `earlier`. They are the same if it clashes with itself."""

    earlier: WorkedShift
    later: WorkedShift
    message: str


def worked_shifts(day: Day) -> Iterator[WorkedShift]:
    """A truck that has no rows works one, of its vehicle's hours."""
    for vehicle in day.vehicles:
        rosters = day.rosters_of(vehicle)
        for number, shifts in rosters.items():
            count = 1 if number else vehicle.count - len(rosters) + 1
            for shift in shifts:
                yield WorkedShift(shift, day.delivery_date, shift.laid_over(vehicle), number, count)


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
            found[f"{source_of(list(shifts.values()))}: {message}"] |= day in (
                earlier.day,
                later.day,
            )
    return found


def _clashes(days: Iterable[Day]) -> Iterator[Clash]:
    """A truck that is in two shifts at once, and a driver who is on two trucks at once."""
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
    """Two shifts that clash every day make one message, since it names no day."""
    first, second = (f"{s.starts_at:%H:%M}-{s.ends_at:%H:%M}" for s in (earlier, later))
    dates = filter(None, (later.shift.delivery_date, earlier.shift.delivery_date))
    night_before = " the night before" * (earlier.day < later.day)
    return f"{first}{night_before} and {second}" + f" on {later.day}" * any(dates)
