"""The figures that each field of a day may have, for the input files and the Python API alike."""

from typing import NamedTuple

from models.day import MAX_STATIONS, Allocation, Depot, Lock, Order, Shift, Station, Vehicle

COSTS = ("fixed_cost", "cost_per_km", "trip_cost", "cost_per_hour")
MAX_LINE_LITRES = 1_000_000_000
MAX_MINUTES_LATE = 24 * 60


class Range(NamedTuple):
    """A file is held to both ends, which catch a wrong unit, and `hint` ends its message.

    A program is refused only what cannot be planned: a count under `least`, an amount under 0,
    and a rate of 0.
    """

    least: float
    most: float
    hint: str = ""
    is_rate: bool = False


_OR_BLANK = ", or leave it blank"
_OR_NO_LIMIT = ", or leave it blank for no limit"
_WITHIN_A_DAY = Range(0, 24 * 60)

DENSITY = Range(0.05, 2.5, " (840 kg per cubic metre is 0.84)", is_rate=True)
PRICE = Range(0.0001, 1_000_000, ", or leave it blank if there is no price", is_rate=True)

RANGES: dict[type, dict[str, Range]] = {
    Depot: {"loading_minutes": _WITHIN_A_DAY, "loading_bays": Range(1, 1000, _OR_NO_LIMIT)},
    Station: {
        "service_minutes": _WITHIN_A_DAY,
        "unloading_litres_per_minute": Range(1, 100_000, _OR_BLANK, is_rate=True),
    },
    Vehicle: {
        **dict.fromkeys(COSTS, Range(0, 10**12)),
        "count": Range(0, 100_000),
        "max_trips": Range(1, 100),
        "max_km": Range(0.001, 10**9, _OR_NO_LIMIT),
        "max_payload_kg": Range(1, 10**9, _OR_NO_LIMIT),
        "max_shift_minutes": Range(1, 10**6, _OR_NO_LIMIT),
    },
    Shift: {
        "vehicle_number": Range(1, 100_000),
        **dict.fromkeys(("shift_cost", "cost_per_hour"), Range(0, 10**12)),
        "max_shift_minutes": Range(1, 10**6, _OR_BLANK),
    },
    Order: {"skip_cost": Range(0, 10**9, ", or leave it blank if the order must be served")},
    Allocation: {"litres": Range(0, MAX_LINE_LITRES)},
    Lock: {
        "vehicle_number": Range(1, MAX_STATIONS),
        "trip_number": Range(1, MAX_STATIONS),
        "stop_number": Range(0, 1_000_000),
        "litres": Range(1, MAX_LINE_LITRES, _OR_BLANK),
        "shift_number": Range(1, 100, _OR_BLANK),
    },
}
