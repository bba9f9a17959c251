"""A duty's violations in a dispatcher's words."""

import math
from collections.abc import Iterator

from models.messages import worded
from models.plan import BrokenRule, Reason
from models.rules.evaluator import Evaluation, Rule
from models.wording import counted

# Each rule's name for users, its unit, and what is said of the trip.
_WORDS: dict[Rule, tuple[Reason, str, str]] = {
    "access": ("access", "", "stops at {station}, which does not admit this truck"),
    "supply": ("supply", "", "has a product that {depot} does not supply"),
    "not_with": ("compartments", "", "has products that not_with keeps from sharing a trip"),
    "volume": ("too_large", "litre", "has {excess} more than the truck's compartments hold"),
    "compartments": ("compartments", "litre", "leaves {excess} with no compartment to go in"),
    "weight": ("weight", "kg", "is {excess} over max_payload_kg"),
    "max_trips": ("fleet_exhausted", "trip", "is {excess} more than max_trips allows"),
    "loading_depots": ("supply", "", "loads at {depot}, where this truck may not"),
    "no_road": ("too_far", "", "has no road to {station}"),
    "max_km": ("too_far", "km", "is {excess} over max_km"),
    "depot_hours": ("time_window", "minute", "starts loading at {depot}, {late}"),
    "work_without_break": ("too_far", "minute", "works at {station}, {excess} past a break"),
    "driving": ("too_far", "minute", "takes the day's driving {excess} over driver_rules"),
    "shift_end": ("too_far", "minute", "is home {excess} after shift_end"),
    "duty_length": ("too_far", "minute", "ends a duty that is {excess} too long"),
    "time_window": ("time_window", "minute", "starts unloading at {station}, {late}"),
}


def broken_rules(duty: Evaluation, route_ids: list[str]) -> Iterator[tuple[BrokenRule, int]]:
    """Each with the visit at which it is broken, or else its trip's first."""
    for rule, excess, trip, stop in duty.violations():
        reason, unit, words = _WORDS[rule]
        depot, visits = duty.duty.trips[trip]
        station_id = None if stop is None else duty.problem.site_id(visits[stop])
        amount = _amount(excess, unit) if math.isfinite(excess) else None
        said = worded(
            words,
            station=station_id or "the depot",
            depot=duty.problem.site_id(depot),
            excess=amount,
            late=f"{amount} too late" if amount else "outside its hours",
        )
        detail = worded("Trip {} {}.", route_ids[trip], said)
        measured = round(excess, 3) if unit and amount else None
        yield BrokenRule(reason, route_ids[trip], station_id, detail, measured), visits[stop or 0]


def _amount(excess: float, unit: str) -> str:
    if unit in ("km", "kg"):
        return worded("{:,.1f " + unit + "}", math.ceil(round(10 * excess, 3)) / 10)
    whole = math.ceil(round(excess, 3))
    return worded("{:, litres}", whole) if unit == "litre" else counted(whole, unit)
