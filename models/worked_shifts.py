"""The shifts that the trucks work on a day."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from models.day import Day, Shift, Vehicle
from models.route import Truck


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


def worked_shifts(day: Day) -> Iterator[WorkedShift]:
    """A truck that has no rows works one, of its vehicle's hours."""
    for vehicle in day.vehicles:
        rosters = day.rosters_of(vehicle)
        for number, shifts in rosters.items():
            count = 1 if number else vehicle.count - len(rosters) + 1
            for shift in shifts:
                yield WorkedShift(shift, day.delivery_date, shift.laid_over(vehicle), number, count)
