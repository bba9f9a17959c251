"""A truck's limits as plain numbers, with infinity for none.

The compiled search holds the same fields in a NumPy record, so the `shared` tests serve both.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from models.day import Vehicle
from models.jit import shared
from models.rules.hours import DRIVER_HOURS, is_scheduled, longest_duty_minutes, shift_of
from models.rules.kinds import Kind
from models.rules.problem import NO_ROAD, TOLERANCE
from models.rules.progress import AT_HOME


class Limits(NamedTuple):
    """The last four are the truck's `Progress`, from which its hours go on."""

    capacity_litres: int
    payload_kg: float
    max_km: float
    start_minute: float
    end_minute: float
    last_opening_minute: float
    break_minutes: float
    is_work_a_break: bool
    max_period_driving_minutes: float
    max_period_minutes: float
    max_driving_minutes: float
    max_duty_minutes: float
    is_scheduled: bool
    is_paid_by_the_hour: bool
    began_minute: float
    rested_minute: float
    driven_minutes: float
    period_driven_minutes: float


@lru_cache(maxsize=1024)
def limits_of(vehicle: Vehicle) -> Limits:
    """No trip is allowed the length of a leg that has no road."""
    hours = DRIVER_HOURS[vehicle.driver_rules]
    done = vehicle.progress if isinstance(vehicle, Kind) else AT_HOME
    shift = shift_of(vehicle)
    start_minute = (
        done.ready_minute if done.trip_count else max(done.ready_minute, shift.start_minute)
    )
    return Limits(
        capacity_litres=vehicle.capacity_litres,
        payload_kg=_or_infinity(vehicle.max_payload_kg),
        max_km=min(_or_infinity(vehicle.max_km), NO_ROAD - 1),
        **shift._replace(start_minute=start_minute)._asdict(),
        **hours._replace(max_duty_minutes=longest_duty_minutes(vehicle))._asdict(),
        is_scheduled=is_scheduled(vehicle),
        is_paid_by_the_hour=bool(vehicle.cost_per_hour),
        began_minute=done.began_minute,
        rested_minute=done.rested_minute,
        driven_minutes=float(done.driven_minutes),
        period_driven_minutes=float(done.period_driven_minutes),
    )


@shared
def excess(amount: float, limit: float) -> float:
    return amount - limit if amount > limit + TOLERANCE else 0.0


@shared
def excess_km(limits: Limits, trip_km: float) -> float:
    return excess(trip_km, limits.max_km)


@shared
def excess_kg(limits: Limits, load_kg: float) -> float:
    return excess(load_kg, limits.payload_kg)


def _or_infinity(limit: float | None) -> float:
    return math.inf if limit is None else limit
