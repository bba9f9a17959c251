"""Keeps a draft in line with its day, as trips leave, trucks fail and orders are cancelled."""

from dataclasses import replace
from typing import NamedTuple

from models.dispatch.drafts.draft import Draft, DraftTrip
from models.dispatch.hand_made import Assessor
from models.wording import some_of


class Followed(NamedTuple):
    """The `notes` name the stops that the day has taken off the draft."""

    draft: Draft
    notes: tuple[str, ...]


def following(draft: Draft, assessor: Assessor) -> Followed:
    """A trip that has begun is as it was published, whatever the draft had made of it."""
    begun = Draft.of(assessor.begun_routes).by_route_id
    awaited = set(map(assessor.visits.station_of, assessor.orders))
    shared = {*assessor.visits.names, *assessor.divisible}
    trips, notes = [replace(trip, has_left=True) for trip in begun.values()], []
    for route_id, trip in draft.by_route_id.items():
        own = [stop.station_id for stop in trip.stops]
        aboard = {stop.station_id for stop in begun[route_id].stops} if route_id in begun else set()
        has_left, can_go = not aboard.isdisjoint(own), _can_go(assessor, trip)
        if can_go and not has_left:
            stops = tuple(stop for stop in trip.stops if stop.station_id in awaited)
            # A stop's own pin would bind its station's other visits too, so its trip is pinned.
            is_pinned = trip.is_pinned or any(s.is_pinned and s.station_id in shared for s in stops)
            trips += [DraftTrip(trip.shift, stops, trip.depot_id, is_pinned)] if stops else []
            lost = [name for name in own if name not in awaited]
            cause = "the order is cancelled, or is on a trip that has left"
        else:
            lost = [name for name in own if name in awaited and name not in aboard]
            cause = "it has left without that load" if can_go else "its truck or shift is out"
        notes += [f"Trip {route_id} has lost {some_of(lost)}: {cause}."] if lost else []
    return Followed(Draft(tuple(trips)), tuple(notes))


def _can_go(assessor: Assessor, trip: DraftTrip) -> bool:
    (truck, shift_number), day = trip.shift, assessor.day
    vehicle = day.vehicle_named(truck.vehicle_id)
    if not vehicle or truck.number > vehicle.count or truck in assessor.trucks_out:
        return False
    return 1 <= shift_number <= len(day.shifts_of(vehicle, truck.number))
