"""What a replan changed, in the words of the terminal, the report and Prefect's UI alike."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import get_args

from connectors.display.units import Unit, clock, minutes_between
from models.dispatch.changes import Action, Change, ChangedSheet, ChangedStop, Changes
from models.names import Names
from models.route import Truck
from models.wording import counted

_IN_ORDER = get_args(Change)


def summary(changes: Changes) -> str:
    counts = Counter(stop.change for stop in changes.stops)
    parts = [f"{counted(counts[kind], 'stop')} {kind}" for kind in _IN_ORDER if counts[kind]]
    if parts:
        return f"Against the plan before: {', '.join(parts)}."
    return f"No {'stop' if changes.sheets else 'sheet'} differs from the plan before."


def in_order(stops: Iterable[ChangedStop]) -> list[ChangedStop]:
    """What needs a phone call comes first, and of the new times the largest slip."""
    return sorted(stops, key=lambda s: (_IN_ORDER.index(s.change), -abs(s.slip_minutes or 0)))


def cells(
    stop: ChangedStop, delivery_date: date, volume: Unit, names: Names
) -> tuple[str, str, str]:
    """Where the stop was, where it is, and by how much its time slipped."""

    def side(route_id: str | None, moment: datetime | None, litres: int | None) -> str:
        if route_id is None or moment is None or litres is None:
            return ""
        return f"{names.trip(route_id)} at {clock(moment, delivery_date)}, {volume.short(litres)}"

    was, now = stop.old_unloads_at, stop.unloads_at
    slip = was and now and minutes_between(was, now)
    before = after = ""
    if stop.change == "moved" and stop.old_route_id == stop.route_id:
        before = f", {stop.old_driver_id or f'shift {stop.old_shift_number}'}"
        after = f", {stop.driver_id or f'shift {stop.shift_number}'}"
    return (
        side(stop.old_route_id, stop.old_unloads_at, stop.old_litres) + before,
        side(stop.route_id, stop.unloads_at, stop.litres) + after,
        f"{slip:+,} min" if slip else "",
    )


def sheet_sentences(changes: Changes, names: Names) -> Iterator[str]:
    def name_of(sheet: ChangedSheet) -> str:
        if sheet.depot_id:
            return f"loading at {names.depot(sheet.depot_id)}"
        truck = Truck(sheet.vehicle_id or "", sheet.vehicle_number or 1)
        return names.shift(truck, sheet.shift_number or 1)

    def listed(words: str, sheets: Iterable[ChangedSheet], action: Action) -> list[str]:
        own = [name_of(sheet) for sheet in sheets if sheet.action == action]
        return [f"{words}: {', '.join(own)}."] if own else []

    yield from listed("Sheets to print again", changes.sheets, "print")
    yield from listed("Sheets to discard", changes.sheets, "discard")
    for version in dict.fromkeys(changes.earlier.values()):
        sheets = [sheet for sheet, changed_in in changes.earlier.items() if changed_in == version]
        yield from listed(f"Print again if older than version {version}", sheets, "print")
        yield from listed(f"No longer needed since version {version}", sheets, "discard")
    if changes.first_version > 1:
        yield f"Print any other sheet again if it is older than version {changes.first_version}."
