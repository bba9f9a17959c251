"""Warns of a truck that works implausibly long because it has no `shift_end`."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

from models.day import Day
from models.names import Names
from models.plan import Plan
from models.route import Route, Truck
from models.rules.timing.limits import limits_of

# Neither the EU's drivers' hours nor the US's allow a longer duty.
LONGEST_DUTY_HOURS = 14


def long_duty_warnings(day: Day, plan: Plan) -> Iterator[str]:
    unlimited = {
        vehicle.vehicle_id
        for vehicle in day.vehicles
        if vehicle.shift_end is None and math.isinf(limits_of(vehicle).max_duty_minutes)
    }
    duties: defaultdict[Truck, list[Route]] = defaultdict(list)
    for route in plan.routes:
        duties[route.truck].append(route)
    for truck, trips in duties.items():
        name, vehicle_id = Names.of(day.vehicles).truck(truck), truck.vehicle_id
        hours = (trips[-1].returns_at - trips[0].starts_at) / timedelta(hours=1)
        last_date = trips[-1].stops[-1].unloads_at.date()
        is_late = last_date > day.delivery_date
        if vehicle_id in unlimited and (is_late or hours > LONGEST_DUTY_HOURS):
            lateness = f" and delivers on {last_date}, after the delivery date" if is_late else ""
            yield (
                f"Truck {name} works {hours:.1f} hours{lateness}, as it has no shift_end. "
                f"Give {vehicle_id} a shift_end in the vehicles table, and plan again."
            )
