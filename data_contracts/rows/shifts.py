"""The roster: its rows beside the fleet and each other, and the shifts that they give a day."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, time, timedelta
from functools import cached_property
from operator import itemgetter

from data_contracts.contract import Row
from data_contracts.records import DayInputs
from data_contracts.rows.master_data import is_in_service
from data_contracts.rows.orders import lock_rows
from data_contracts.rows.sources import file_of, grouped, rows_of, source_of
from data_contracts.verdict import shift_of, verdict_of
from models.day import Day, Shift, Vehicle
from models.route import Truck
from models.shift_clashes import clashes_near
from models.tanks.tank import DAYS_AHEAD
from models.weekdays import is_working_day
from models.wording import some_of
from models.worked_shifts import worked_shifts


class Roster:
    """The `rows` of the shifts table that are near the day, with each truck's last one."""

    def __init__(self, inputs: DayInputs, vehicles: Sequence[Row]) -> None:
        self._vehicles, self._day, self._holidays = vehicles, inputs.delivery_date, inputs.holidays
        self._listed = {row["vehicle_id"]: row for row in vehicles}
        self.rows = lock_rows(rows_of(inputs.shifts), self._listed)
        self._shifts = [(shift_of(row), row) for row in self.rows if _is_whole(row)]
        # Whatever its rows say, a truck that has any works only by them.
        trucks = dict.fromkeys((row["vehicle_id"], row["vehicle_number"]) for row in self.rows)
        self._rostered = [Shift(name, time.min, None, n, day_off=True) for name, n in trucks]

    def shifts_on(self, day: date, vehicle_ids: Collection[str]) -> tuple[Shift, ...]:
        """As a Day takes them. A truck whose rows are all for other dates has a day off."""
        shifts = [shift for shift, _ in self._shifts if shift.delivery_date in (None, day)]
        trucks = {(shift.vehicle_id, shift.vehicle_number) for shift in shifts}
        shifts += (s for s in self._rostered if (s.vehicle_id, s.vehicle_number) not in trucks)
        return tuple(shift for shift in shifts if shift.vehicle_id in vehicle_ids)

    def fleet_ahead(self, day: date) -> list[Vehicle]:
        """A vehicle for each shift. Where the roster is not written yet, the usual hours hold."""
        later = self.fleet_on(day)
        if self._last_dates and day > max(self._day, *self._last_dates.values()):
            usual = (shift for shift, _ in self._shifts if shift.delivery_date is None)
            later = replace(later, shifts=tuple(usual))
        return list(dict.fromkeys(each.vehicle for each in worked_shifts(later)))

    def vehicle_rows(self) -> list[Row]:
        """The day needs one that has shifts whatever its own weekdays, as theirs come first."""
        named = grouped(self.rows, "vehicle_id")
        return [
            row | {"is_needed": is_in_service(row, self._day)}
            if row["vehicle_id"] in named
            else row
            for row in self._vehicles
        ]

    def checked_rows(self) -> list[Row]:
        """Those of the day, which are needed, and of the days ahead."""
        near = {None, *(self._day + timedelta(days) for days in range(DAYS_AHEAD))}
        return [row | self._fleet_columns(row) for row in self.rows if row["delivery_date"] in near]

    def clash_rows(self) -> list[Row]:
        """One is needed if either of its shifts belongs to the day."""
        rows = {id(shift): row for shift, row in self._shifts}

        def where(shifts: list[Shift]) -> str:
            return source_of(sorted((rows[id(s)] for s in shifts), key=itemgetter("source_row")))

        found = clashes_near(self._day, self.fleet_on, where) if rows else {}
        return [{"clash": message, "is_needed": is_due} for message, is_due in found.items()]

    def end_row(self) -> Row:
        """The trucks that are idle because their dated shifts have run out, and have no others."""
        ended = [f"{name} ({last})" for name, last in self._last_dates.items() if last < self._day]
        return {"shifts_file": file_of(self.rows), "ended": some_of(ended) or None}

    @cached_property
    def _last_dates(self) -> dict[str, date]:
        """Of the trucks in service that have only dated rows."""
        found = {}
        for name, own in grouped(self.rows, "vehicle_id").items():
            if name in self._listed and is_in_service(self._listed[name], self._day):
                count = _count(self._listed[name])
                numbers = sorted(n for n in grouped(own, "vehicle_number") if 0 < n <= count)
                for number in (*numbers, *[None] * (len(numbers) < count)):
                    dates = [
                        r["delivery_date"] for r in own if r["vehicle_number"] in (number, None)
                    ]
                    if dates and all(dates):
                        found[str(Truck(name, number)) if number else name] = max(dates)
        return found

    def fleet_on(self, day: date) -> Day:
        """A day that has only its vehicles and their shifts."""
        vehicles = [row for row in self._vehicles if is_in_service(row, day)]
        shifts = self.shifts_on(day, self._listed)
        return verdict_of(
            (),
            (),
            vehicles,
            (),
            delivery_date=day,
            orders=(),
            shifts=shifts,
            holidays=self._holidays,
        ).valid

    def _fleet_columns(self, row: Row) -> Row:
        vehicle = self._listed.get(row["vehicle_id"], {})
        days = row["available_days"] or vehicle.get("available_days") or "Mo-Su"
        is_usual = row["delivery_date"] is None and is_working_day(days, self._day, self._holidays)
        is_due = is_usual or row["delivery_date"] == self._day
        return {
            "is_needed": is_due and (not vehicle or is_in_service(vehicle, self._day)),
            "count": (vehicle and _count(vehicle)) or None,
            "day_off": row["day_off"] or None,
        }


def _is_whole(row: Row) -> bool:
    has_hours = row["day_off"] or None not in (row["shift_start"], row["shift_end"])
    return bool(row["vehicle_id"] and has_hours and not row["fault"])


def _count(vehicle: Row) -> int:
    return 1 if vehicle["count"] is None else vehicle["count"]
