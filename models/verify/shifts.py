"""Verification of which shifts a truck has on the day, and that it works them one after another."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time
from itertools import pairwise
from typing import NamedTuple

from opening_hours import OpeningHours

from models.day import Day, Shift, Vehicle
from models.route import Route


class Duty(NamedTuple):
    """One shift of one truck. `vehicle` has the shift's hours, rules and pay."""

    vehicle: Vehicle
    driver_id: str | None = None
    shift_cost: float = 0


def duties_of(day: Day, vehicle: Vehicle, number: int) -> list[Duty]:
    """In the order in which they start."""
    rows = [
        row
        for row in day.shifts
        if row.vehicle_id == vehicle.vehicle_id and row.vehicle_number in (None, number)
    ]
    if not rows:
        return [Duty(vehicle)] if _includes(vehicle.available_days, day) else []
    today = [row for row in rows if row.delivery_date == day.delivery_date] or [
        row
        for row in rows
        if not row.delivery_date and _includes(row.available_days or vehicle.available_days, day)
    ]
    today.sort(key=lambda row: row.shift_start)
    return [_duty(vehicle, row) for row in today if not row.day_off]


def works_that_day(day: Day, vehicle: Vehicle) -> bool:
    """Whether any of its trucks does. Those that no row numbers are alike, so one will do."""
    named = {row.vehicle_number or 1 for row in day.shifts if row.vehicle_id == vehicle.vehicle_id}
    numbers = named.union(range(1, len(named) + 2))
    return any(duties_of(day, vehicle, number) for number in numbers if number <= vehicle.count)


def handover_faults(trips: Sequence[Route]) -> Iterator[str]:
    for earlier, later in pairwise(trips):
        if later.shift_number < earlier.shift_number:
            yield f"works shift {later.shift_number} after shift {earlier.shift_number}"
        elif later.shift_number > earlier.shift_number and later.starts_at < earlier.returns_at:
            yield (
                f"starts shift {later.shift_number} at {later.starts_at}, but is not home until "
                f"{earlier.returns_at}"
            )


def _duty(vehicle: Vehicle, row: Shift) -> Duty:
    on_shift = replace(
        vehicle,
        shift_start=row.shift_start,
        shift_end=row.shift_end or vehicle.shift_end,
        driver_rules=row.driver_rules or vehicle.driver_rules,
        max_shift_minutes=row.max_shift_minutes or vehicle.max_shift_minutes,
        cost_per_hour=vehicle.cost_per_hour if row.cost_per_hour is None else row.cost_per_hour,
    )
    return Duty(on_shift, row.driver_id, row.shift_cost)


def _includes(days: str | Sequence[str], day: Day) -> bool:
    listed = (days if isinstance(days, str) else ",".join(days)).replace("|", ",").replace(" ", "")
    listed, holidays_off, _ = listed.title().replace("Ph", "PH").partition("PHoff")
    if day.delivery_date in day.holidays and (holidays_off or "PH" in listed):
        return not holidays_off
    noon = datetime.combine(day.delivery_date, time(12))
    weekdays = [each for each in listed.rstrip(";").split(",") if each != "PH"]
    return any(OpeningHours(each or "Mo-Su").is_open(noon) for each in weekdays)
