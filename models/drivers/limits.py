"""Warnings of a named driver's rest, week and night work. No solver keeps to these limits."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import pairwise
from typing import Literal, NamedTuple

from models.actuals import DayActuals
from models.day import Day, DriverRules
from models.drivers.duties import DriverDuty, driver_duties
from models.names import Names
from models.route import Route
from models.wording import to_minute


class WeekLimit(NamedTuple):
    """The most in so many days. A rest of `restart_hours` begins the count again."""

    kind: Literal["driving", "work"]
    hours: int
    days: int
    is_from_monday: bool = True
    restart_hours: float = float("inf")


# Regulation (EC) 561/2006, Directive 2002/15/EC and 49 CFR 395.3. A driver under neither gets the
# EU's reduced rest, which is the shortest that either allows.
REST_HOURS: dict[DriverRules, int] = {"eu": 11, "us": 10, "none": 9}
WEEK_LIMITS: dict[DriverRules, tuple[WeekLimit, ...]] = {
    "eu": (WeekLimit("driving", 56, 7), WeekLimit("driving", 90, 14), WeekLimit("work", 60, 7)),
    "us": (WeekLimit("work", 60, 7, is_from_monday=False, restart_hours=34),),
    "none": (),
}
NIGHT_WORK_HOURS = 10
# The night starts at midnight. The Directive leaves its hours to each country.
NIGHT_ENDS = time(5)
# No duty further than this from a day shares a limit with it.
DAYS_AROUND = max(limit.days for limits in WEEK_LIMITS.values() for limit in limits) - 1


def hours_warnings(
    day: Day, routes: Sequence[Route], other_days: Iterable[DriverDuty], zone: tzinfo
) -> Iterator[str]:
    """Of the drivers of these trips. `other_days` has the duties before and after the day."""
    today, names = day.delivery_date, Names.of(day.vehicles)
    own = driver_duties(DayActuals(today, tuple(routes)), zone)
    every = sorted((*other_days, *own), key=lambda duty: duty.starts_at)
    rules_of: dict[str, set[DriverRules]] = {duty.driver_id: set() for duty in own}
    for route in routes:
        if route.driver_id and (vehicle := day.vehicle_on(route)):
            rules_of[route.driver_id].add(vehicle.driver_rules)
    for driver_id, rules in sorted(rules_of.items()):
        duties = [duty for duty in every if duty.driver_id == driver_id]
        least_rest = max((REST_HOURS[each] for each in rules), default=REST_HOURS["none"])
        limits = [limit for each in sorted(rules) for limit in WEEK_LIMITS[each]]
        faults = (
            *_short_rests(today, duties, least_rest, zone, names),
            *(fault for limit in limits for fault in _long_week(today, duties, limit, zone)),
            *_long_nights(today, duties, names),
        )
        yield from (f"Driver {driver_id} {fault}" for fault in faults)


def _short_rests(
    today: date, duties: Sequence[DriverDuty], least_hours: int, zone: tzinfo, names: Names
) -> Iterator[str]:
    for before, after in pairwise(duties):
        hours = before.rest_hours_until(after, zone)
        if today in (before.delivery_date, after.delivery_date) and _exceeds(least_hours, hours):
            yield (
                f"has {_span(hours) if hours > 0 else 'no'} rest, and needs {least_hours} hours: "
                f"off {names.truck(before.truck)} at {_when(before.ends_at)}, and on "
                f"{names.truck(after.truck)} at {_when(after.starts_at)}. Move one of the shifts "
                "or give it to another driver, and plan again."
            )


def _long_week(
    today: date, duties: Sequence[DriverDuty], limit: WeekLimit, zone: tzinfo
) -> Iterator[str]:
    """Of the period that has the day in it and the most hours."""
    stints = [[duties[0]]]
    for before, after in pairwise(duties):
        if not _exceeds(limit.restart_hours, before.rest_hours_until(after, zone)):
            stints.append([])
        stints[-1].append(after)
    counted = [d for stint in stints if any(d.delivery_date == today for d in stint) for d in stint]

    def hours_from(first: date) -> float:
        within = (d for d in counted if 0 <= (d.delivery_date - first).days < limit.days)
        return sum(d.driving_hours if limit.kind == "driving" else d.work_hours for d in within)

    firsts = (today - timedelta(back) for back in reversed(range(limit.days)))
    first = max((d for d in firsts if not (limit.is_from_monday and d.weekday())), key=hours_from)
    if _exceeds(hours_from(first), limit.hours):
        period = {7: "week", 14: "two weeks"}[limit.days] if limit.is_from_monday else "7 days"
        yield (
            f"has {_span(hours_from(first))} of {limit.kind} in the {period} from {first}, over "
            f"the {'weekly ' * (limit.days == 7)}limit of {limit.hours} hours. Give a shift to "
            "another driver, and plan again."
        )


def _long_nights(today: date, duties: Iterable[DriverDuty], names: Names) -> Iterator[str]:
    for duty in duties:
        midnight = datetime.combine(duty.starts_at.date() + timedelta(1), time())
        is_at_night = duty.starts_at.time() < NIGHT_ENDS or duty.ends_at > midnight
        is_long = _exceeds(duty.work_hours, NIGHT_WORK_HOURS)
        if duty.delivery_date == today and is_at_night and is_long:
            yield (
                f"works {_span(duty.work_hours)} on {names.truck(duty.truck)} from "
                f"{_when(duty.starts_at)}, over the {NIGHT_WORK_HOURS} hours for a duty that "
                "touches the night. Give the shift a lower max_shift_minutes, and plan again."
            )


def _exceeds(hours: float, limit_hours: float) -> bool:
    """By what shows as a minute or more."""
    return 60 * (hours - limit_hours) > 0.5


def _span(hours: float) -> str:
    whole, minutes = divmod(round(60 * hours), 60)
    return f"{whole} h {minutes:02} min"


def _when(moment: datetime) -> str:
    return f"{to_minute(moment):%H:%M on %Y-%m-%d}"
