"""The public Python names. Everything else in the project may change."""

from collections.abc import Sequence

from models.day import Allocation, Day, Depot, Lock, Order, Shift, Station, Travel, Vehicle
from models.dispatch.hand_made import assess
from models.errors import FuelrouteError, InputRefused, NoPlanExists, NoPlanFound
from models.field_checks import field_faults
from models.options import SolveOptions
from models.plan import Assessment, BrokenRule, Method, Phase, Plan, Unserved
from models.route import Break, Drop, Load, Route, Stop
from models.solve import solve as solve_and_verify
from models.validation import validate_day

__all__ = [
    "Allocation",
    "Assessment",
    "Break",
    "BrokenRule",
    "Day",
    "Depot",
    "Drop",
    "FuelrouteError",
    "InputRefused",
    "Load",
    "Lock",
    "NoPlanExists",
    "NoPlanFound",
    "Order",
    "Phase",
    "Plan",
    "Route",
    "Shift",
    "Station",
    "Stop",
    "Travel",
    "Unserved",
    "Vehicle",
    "evaluate",
    "solve",
]


def solve(
    day: Day,
    *,
    method: Method = SolveOptions.method,
    time_limit_seconds: float = SolveOptions.time_limit_seconds,
    iterations: int | None = None,
    seed: int = SolveOptions.seed,
    allow_partial: bool = False,
    cores: int | None = None,
) -> Plan:
    """Plan one day in memory, and verify the plan.

    `iterations` replaces the time limit, and makes the plan depend only on the day and `seed`.
    Raises `InputRefused` for a malformed day, and its subclasses `NoPlanExists` and `NoPlanFound`
    when some order is not served and `allow_partial` is off.
    """
    options = SolveOptions(
        method=method,
        time_limit_seconds=time_limit_seconds,
        iterations=iterations,
        seed=seed,
        allow_partial=allow_partial,
        cores=cores,
    )
    validate_day(day)
    return solve_and_verify(day, options)


def evaluate(day: Day, stops: Sequence[Lock]) -> Assessment:
    """Cost, time and load trips made by hand, and list every rule that they break.

    Raises `InputRefused` only for a malformed day or stop. The day's own locks play no part.
    """
    validate_day(day)
    if faults := [f for at, stop in enumerate(stops) for f in field_faults(f"stops[{at}]", stop)]:
        raise InputRefused(*faults)
    return assess(day, stops)
