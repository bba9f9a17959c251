"""Charges a share of each truck's fixed cost by the minute, as if its time could be rented.

The minutes are priced through the km and the trips, so that the search needs no other costs.
"""

from typing import NamedTuple

import numpy as np

# Of a shift, what good plans manage to fill.
USABLE_SHARE = 0.93


class TimeRent(NamedTuple):
    """`share` of each fixed cost becomes a rent. Every kind also pays `surcharge` times the least.

    The minutes are means, of a km and of a trip.
    """

    share: float = 0
    surcharge: float = 0
    driving_minutes: float = 0
    loading_minutes: float = 0
    unloading_minutes: float = 0


def rents_per_minute(kinds: np.ndarray) -> np.ndarray:
    """Zero for a kind that makes one trip, or has no end to its day."""
    shift = np.minimum(kinds["end_minute"] - kinds["start_minute"], kinds["max_duty_minutes"])
    return kinds["per_truck"] / (USABLE_SHARE * np.maximum(shift, 1)) * (kinds["max_trips"] > 1)


def with_time_rented(kinds: np.ndarray, rent: TimeRent, fleet_weight: float) -> np.ndarray:
    """Unloading takes as long on any truck, so only a rent above the least is charged for it."""
    rented, rents = kinds.copy(), rent.share * rents_per_minute(kinds)
    rented["per_truck"] *= 1 - rent.share * (rents > 0)
    rents += rent.surcharge * rents_per_minute(kinds).min()
    rented["per_km"] += fleet_weight * rents * rent.driving_minutes
    rented["per_trip"] += rents * rent.loading_minutes
    rented["per_trip"] += (rents - rents.min()) * rent.unloading_minutes
    return rented
