"""How the report writes numbers, times and codes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime

from connectors.display.units import Unit, minutes_between
from connectors.report.duties import PlacedBreak
from connectors.report.published import PublishedDay
from models.plan import Phase
from models.route import Stop
from models.tanks.tank import TankForecast
from models.wording import proven_gap

OPENSTREETMAP_CREDIT = "© OpenStreetMap contributors"
OPENSTREETMAP_LICENCE_URL = "https://www.openstreetmap.org/copyright"

REASONS = {
    "too_large": "Too large for any truck",
    "compartments": "Does not fit the compartments",
    "weight": "Too heavy",
    "access": "No truck may enter",
    "time_window": "Cannot be reached in time",
    "too_far": "Too far",
    "fleet_exhausted": "No truck left",
    "supply": "No depot can supply it",
    "already_loaded": "Ordered after its trip left",
    "left_off": "Left off by hand",
    "invalid_order": "Invalid order",
    "skipped": "Optional, and skipped",
}
# Why a station has an order, and what is said if no truck brings it.
TANK_ORDERS = {
    "due": "Due, left out",
    "optional": "Optional, skipped",
    "locked": "Locked, left out",
}
TANK_REASONS = {
    "due": "Due, served",
    "optional": "Optional, served",
    "locked": "Locked, served",
    "on_its_way": "On its way",
    "ordered": "Own order",
    "not_due": "Not due",
    "no_service": "Cannot be served",
    "no_forecast": "No forecast",
}
TIGHT_MINUTES = 15
BREAK_PLACES = {"road": "on the road to", "gate": "at the gate of", "after": "before leaving"}


def money(amount: float) -> str:
    """The inputs name no currency, so neither does the report."""
    return f"{amount:,.2f}".removesuffix(".00")


def percent(part: float, total: float) -> str:
    """Rounded down, so that only a full tank reads 100%."""
    return f"{math.floor(round(100 * part / total, 9))}%" if total else "0%"


def long_date(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"


def short_date(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def break_minutes(rest: PlacedBreak) -> int:
    """A few seconds that top up a stop still read as a minute."""
    return max(1, minutes_between(rest.starts_at, rest.ends_at))


def slack_minutes(stop: Stop) -> int | None:
    """How much later unloading could start, as far as the stop's own window goes."""
    return minutes_between(stop.unloads_at, stop.latest_at) if stop.latest_at else None


def duration(minutes: int) -> str:
    return f"{minutes // 60} h {minutes % 60:02} min" if minutes >= 60 else f"{minutes} min"


def edition(dispatch: PublishedDay) -> str:
    moment = dispatch.published_at
    return f"Version {dispatch.version}, published {short_date(moment)} {moment:%Y, %H:%M %Z}"


def only(products: Iterable[str]) -> str:
    return f"{' or '.join(products)} only"


def tank_status(tank: TankForecast, station: Sequence[TankForecast]) -> tuple[str, str]:
    """What the day does for a tank, and the tone to say it in.

    The stored reason is the whole station's. The tank that makes a station due is the first to
    reach its safety stock, and the others are topped up while the truck is there.
    """
    if tank.reason not in TANK_ORDERS:
        return TANK_REASONS[tank.reason], "plain"
    first = min(other.reaches_safety_at or datetime.max for other in station)
    is_low = (tank.litres_before or 0) <= tank.safety_litres
    if tank.reason == "due" and not is_low and (tank.reaches_safety_at or datetime.max) > first:
        return ("Topped up", "good") if tank.litres_delivered else ("No delivery", "plain")
    if tank.litres_delivered:
        return TANK_REASONS[tank.reason], "caution" if tank.reason == "due" else "good"
    if any(other.litres_delivered for other in station):
        return "No delivery", "bad" if tank.reason == "due" else "plain"
    return TANK_ORDERS[tank.reason], "plain" if tank.reason == "optional" else "bad"


def proof(dispatch: PublishedDay) -> str:
    """What is known about better plans."""
    if dispatch.plan.is_optimal:
        return "No better plan exists"
    if not dispatch.plan.lower_bound or not dispatch.plan.total_cost:
        return "A better plan may exist"
    return proven_gap(dispatch.plan.total_cost, dispatch.plan.lower_bound).capitalize()


def gains(phases: Iterable[Phase], distance: Unit) -> Iterator[tuple[Phase, str]]:
    """Each phase, with how it changed the best plan known."""
    best = None
    for phase in phases:
        if phase.total_cost is None:
            yield phase, ""
        else:
            yield phase, _change(best, phase, distance) if best else "First plan"
            best = phase


def _change(before: Phase, after: Phase, distance: Unit) -> str:
    cost = round((after.total_cost or 0) - (before.total_cost or 0), 2)
    km = (after.distance_km or 0) - (before.distance_km or 0)
    changes = []
    if cost:
        changes.append(f"{money(abs(cost))} {'cheaper' if cost < 0 else 'dearer'}")
    if round(distance.amount(km), 1):
        changes.append(f"{distance.short(abs(km))} {'shorter' if km < 0 else 'longer'}")
    return ", ".join(changes) or "No change"
