"""What a holiday has to do with an order that is left out."""

from dataclasses import replace

from models.day import Day, Depot, Station
from models.messages import joined
from models.rules.hours import Window, opening_windows, overlap, shift_of
from models.rules.infeasibility.reasons import Infeasibility
from models.rules.problem import Visit
from models.wording import some_of
from models.worked_shifts import worked_shifts


def with_holiday(found: Infeasibility, day: Day, visit: Visit) -> Infeasibility:
    """Names the holiday, if it has taken trucks away, or has changed the hours."""
    today, note = day.delivery_date, None
    if found.reason in ("fleet_exhausted", "access", "too_large") and _has_lost_shifts(day):
        note = f"{today} is a holiday, on which no truck or shift with PH off works."
    elif found.reason == "time_window" and day.holidays:
        sites: dict[str, Station | Depot] = {visit.station_id: visit.station}
        sites |= {depot.depot_id: depot for depot in day.depots}
        if changed := [name for name, site in sites.items() if _is_changed(site, day)]:
            # Hours pass midnight, so the holiday may be the day before or after.
            holiday = min(sorted(day.holidays), key=lambda each: abs(each - today))
            note = f"{holiday} is a holiday, which changes the hours of {some_of(changed)}."
    return replace(found, detail=joined([found.detail, note])) if note else found


def _has_lost_shifts(day: Day) -> bool:
    if day.delivery_date not in day.holidays:
        return False
    usual = replace(day, holidays=())
    return any(
        shift not in day.shifts_of(vehicle, number)
        for vehicle in usual.fleet
        for number, shifts in usual.rosters_of(vehicle).items()
        for shift in shifts
    )


def _is_changed(site: Station | Depot, day: Day) -> bool:
    """Within the hours that the trucks can use, so tomorrow's matter only to a night shift."""
    ends = (shift_of(each.vehicle) for each in worked_shifts(day))
    last = max((min(end.end_minute, end.last_opening_minute) for end in ends), default=0)
    usable = (Window(0, last - 1),)
    now, usual = (opening_windows(site, day.delivery_date, each) for each in (day.holidays, ()))
    return overlap(now, usable) != overlap(usual, usable)
