"""Puts one dispatcher's edits on top of a plan that another has published meanwhile."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from models.dispatch.drafts.draft import Draft, DraftTrip
from models.route import TruckShift


def merged(base: Draft, mine: Draft, theirs: Draft) -> Draft:
    """Both began from `base`. A station goes where I put it if I moved it, else where they did.

    A shift that I changed keeps my order of stops, and any other takes theirs.
    """
    before, own, other = map(_shifts_by_station, (base, mine, theirs))
    pinned = _pinned(mine) - _pinned(base)

    def belongs(station_id: str, shift: TruckShift) -> bool:
        is_mine = own[station_id] != before[station_id] or station_id in pinned
        return shift in (own if is_mine else other)[station_id]

    trips: list[DraftTrip] = []
    for shift in dict.fromkeys(trip.shift for trip in (*theirs.trips, *mine.trips)):
        was, my, their = (_as_waiting(draft.trips_of(shift)) for draft in (base, mine, theirs))
        kept, source = (their, my) if my == was else (my, their)
        trips += _joined(kept, source, belongs)
    return Draft(tuple(trips))


def _joined(
    kept: Sequence[DraftTrip],
    source: Sequence[DraftTrip],
    belongs: Callable[[str, TruckShift], bool],
) -> list[DraftTrip]:
    """The `kept` trips' stops that belong, and any others at their places in the `source`."""
    trips = [
        replace(trip, stops=tuple(s for s in trip.stops if belongs(s.station_id, trip.shift)))
        for trip in kept
    ]
    placed = {stop.station_id for trip in trips for stop in trip.stops}
    for index, trip in enumerate(source):
        if index == len(trips):
            trips.append(replace(trip, stops=()))
        stops = list(trips[index].stops)
        for at, stop in enumerate(trip.stops):
            if stop.station_id not in placed and belongs(stop.station_id, trip.shift):
                stops.insert(at, stop)
        trips[index] = replace(trips[index], stops=tuple(stops))
    return [trip for trip in trips if trip.stops]


def _shifts_by_station(draft: Draft) -> dict[str, set[TruckShift]]:
    shifts = defaultdict(set)
    for trip in draft.trips:
        for stop in trip.stops:
            shifts[stop.station_id].add(trip.shift)
    return shifts


def _pinned(draft: Draft) -> set[str]:
    return {
        s.station_id for trip in draft.trips for s in trip.stops if s.is_pinned or trip.is_pinned
    }


def _as_waiting(trips: Sequence[DraftTrip]) -> list[DraftTrip]:
    """Clears `has_left`, so that a trip that has left meanwhile does not compare as edited."""
    return [replace(trip, has_left=False) for trip in trips]
