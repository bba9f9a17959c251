"""The parts of the timeline: a lane for each shift, its trips, and their stops."""

from functools import lru_cache
from typing import NamedTuple

from connectors.report.dispatch import ReportSite
from connectors.report.duties import ReportDuty, ReportTrip
from models.actuals import StopActual
from models.day import Day, Shift, Vehicle
from models.dispatch.drafts.draft import DraftTrip
from models.plan import BrokenRule
from models.route import Stop, Truck, TruckShift
from models.worked_shifts import WorkedShift


class Call(NamedTuple):
    """A stop. `slip_minutes` are against the published plan, and `records` say what came."""

    key: str
    number: int
    stop: Stop
    place: ReportSite
    is_pinned: bool
    broken: list[BrokenRule]
    slip_minutes: int
    records: list[StopActual]

    @property
    def outcome(self) -> str | None:
        if not self.records:
            return None
        if not any(record.delivered_litres for record in self.records):
            return "missed"
        return (
            "short" if any(r.outcome in ("short", "missed") for r in self.records) else "delivered"
        )

    @property
    def planned_litres(self) -> dict[str, int]:
        recorded = {record.product: record.planned_litres for record in self.records}
        return dict(self.stop.litres_by_product) | recorded


class Run(NamedTuple):
    """A trip. `broken` has the rules that are at none of its stops."""

    key: str
    trip: ReportTrip
    draft: DraftTrip
    calls: list[Call]
    broken: list[BrokenRule]


class Lane(NamedTuple):
    """A shift of a truck. Its `duty.index` gives it a colour that no edit changes."""

    key: str
    duty: ReportDuty
    worked: WorkedShift
    runs: list[Run]
    is_out: bool
    late_minutes: int


class Selection(NamedTuple):
    """A lane, a run in it, or a call of that run; or else a station that is off the plan."""

    key: str | None = None
    lane: Lane | None = None
    run: Run | None = None
    call: Call | None = None


@lru_cache(8)
def shifts_on(day: Day) -> dict[TruckShift, WorkedShift]:
    return {
        TruckShift(Truck(vehicle.vehicle_id, number), at): _worked(day, vehicle, number, shift)
        for vehicle in day.vehicles
        for number in range(1, vehicle.count + 1)
        for at, shift in enumerate(day.shifts_of(vehicle, number), 1)
    }


def stand_in_shift(day: Day, truck: Truck) -> WorkedShift:
    """For trips on a shift that the day does not have, which need a lane to be seen."""
    named = (vehicle for vehicle in day.vehicles if vehicle.vehicle_id == truck.vehicle_id)
    vehicle = next(named, Vehicle(truck.vehicle_id, ()))
    shift = Shift(vehicle.vehicle_id, vehicle.shift_start, vehicle.shift_end)
    return _worked(day, vehicle, truck.number, shift)


def _worked(day: Day, vehicle: Vehicle, number: int, shift: Shift) -> WorkedShift:
    return WorkedShift(shift, day.delivery_date, shift.laid_over(vehicle), number, 1)
