"""Keeps a draft in line with its day, as trips leave, trucks fail and orders are cancelled."""

from collections import Counter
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
    trips, notes = [replace(trip, has_left=True) for trip in begun.values()], []
    awaited = set(map(assessor.visits.station_of, assessor.orders))
    for route_id, trip in draft.by_route_id.items():
        aboard = (
            Counter(stop.station_id for stop in begun[route_id].stops)
            if route_id in begun
            else Counter()
        )
        own = Counter(stop.station_id for stop in trip.stops)
        if own & aboard:
            cause, lost = (
                "has left without them",
                [name for name in own - aboard if name in awaited],
            )
        elif not _can_go(assessor, trip):
            cause, lost = "has lost its truck or its shift", list(own)
        else:
            cause, lost = (
                "has no order left for them",
                [name for name in own if name not in awaited],
            )
            stops = tuple(stop for stop in trip.stops if stop.station_id in awaited)
            trips += [replace(trip, stops=stops, has_left=False)] if stops else []
        if lost:
            is_out = trip.shift.truck in assessor.trucks_out
            cause = "has broken down" if is_out and own & aboard else cause
            notes.append(f"Off the plan: {some_of(lost)}. Trip {route_id} {cause}.")
    return Followed(Draft(tuple(trips)), tuple(notes))


def _can_go(assessor: Assessor, trip: DraftTrip) -> bool:
    (truck, shift_number), day = trip.shift, assessor.day
    own = (v for v in day.vehicles if v.vehicle_id == truck.vehicle_id and truck.number <= v.count)
    shift_count = sum(len(day.shifts_of(vehicle, truck.number)) for vehicle in own)
    return 1 <= shift_number <= shift_count and truck not in assessor.trucks_out
