"""The edits that a dispatcher can make. One may break any rule, but not change a trip that left.

What is placed by hand is pinned, so that no later run undoes it unasked.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from models.dispatch.drafts.draft import Draft, DraftStop, DraftTrip, StopAt
from models.route import TruckShift


@dataclass(frozen=True)
class TripAt:
    """Before that trip of the shift, or else after its last."""

    shift: TruckShift
    before_route_id: str | None = None


@dataclass(frozen=True)
class MoveStop:
    """`stop` is a station's ID if its order is off the plan.

    It goes before the stop that `to` names, which may be one past the trip's last, or on a new
    trip, or with None off the plan.
    """

    stop: StopAt | str
    to: StopAt | TripAt | None
    edit: Literal["move_stop"] = "move_stop"

    def applied_to(self, draft: Draft) -> Draft:
        return self.with_stop(draft)[0]

    def with_stop(self, draft: Draft) -> tuple[Draft, DraftStop]:
        """The new draft, and the moved stop as `Draft.place_of` finds it there."""
        old = DraftStop(self.stop) if isinstance(self.stop, str) else draft.stop_at(self.stop)
        trips, moved = dict(draft.by_route_id), replace(old, is_pinned=True)
        if isinstance(self.to, StopAt):
            trip, at = draft.open_trip(self.to.route_id), self.to.stop_number - 1
            stops = (*trip.stops[:at], moved, *trip.stops[at:])
            trips[self.to.route_id] = replace(trip, stops=stops)
        if isinstance(self.stop, StopAt):
            trip = trips[self.stop.route_id]
            kept = tuple(stop for stop in trip.stops if stop is not old)
            trips[self.stop.route_id] = replace(trip, stops=kept)
        if isinstance(self.to, TripAt):
            return _with_trip(draft, trips, DraftTrip(self.to.shift, (moved,)), self.to), moved
        return _draft(trips.values()), moved


@dataclass(frozen=True)
class MoveTrip:
    """With no `to`, all its stops go off the plan."""

    route_id: str
    to: TripAt | None
    edit: Literal["move_trip"] = "move_trip"

    def applied_to(self, draft: Draft) -> Draft:
        trip = draft.open_trip(self.route_id)
        trips = draft.by_route_id | {self.route_id: replace(trip, stops=())}
        if self.to is None:
            return _draft(trips.values())
        return _with_trip(draft, trips, _placed(trip, self.to.shift), self.to)


@dataclass(frozen=True)
class SwapWork:
    """Two shifts exchange the trips that have not left."""

    one: TruckShift
    other: TruckShift
    edit: Literal["swap_work"] = "swap_work"

    def applied_to(self, draft: Draft) -> Draft:
        opposite = {self.one: self.other, self.other: self.one}
        left = [trip for trip in draft.trips if trip.has_left]
        waiting = (
            _placed(trip, opposite[trip.shift]) if trip.shift in opposite else trip
            for trip in draft.trips
            if not trip.has_left
        )
        return _draft([*left, *waiting])


@dataclass(frozen=True)
class ChooseDepot:
    """With no `depot_id`, the trip loads where that is best."""

    route_id: str
    depot_id: str | None
    edit: Literal["choose_depot"] = "choose_depot"

    def applied_to(self, draft: Draft) -> Draft:
        trip = draft.open_trip(self.route_id)
        is_pinned = trip.is_pinned or self.depot_id is not None
        return _with(
            draft, self.route_id, replace(trip, depot_id=self.depot_id, is_pinned=is_pinned)
        )


@dataclass(frozen=True)
class SetLitres:
    """With no `litres`, the stop takes what its order and its trip allow."""

    stop: StopAt
    litres: int | None
    edit: Literal["set_litres"] = "set_litres"

    def applied_to(self, draft: Draft) -> Draft:
        trip = _with_stop(draft, self.stop, replace(draft.stop_at(self.stop), litres=self.litres))
        is_pinned = trip.is_pinned or self.litres is not None
        return _with(draft, self.stop.route_id, replace(trip, is_pinned=is_pinned))


@dataclass(frozen=True)
class Pin:
    """`what` is a stop, or a trip's route ID. Unpinning a trip frees its stops too."""

    what: StopAt | str
    is_pinned: bool
    edit: Literal["pin"] = "pin"

    def applied_to(self, draft: Draft) -> Draft:
        if isinstance(self.what, StopAt):
            stop = replace(draft.stop_at(self.what), is_pinned=self.is_pinned)
            return _with(draft, self.what.route_id, _with_stop(draft, self.what, stop))
        trip = draft.open_trip(self.what)
        stops = tuple(replace(s, is_pinned=s.is_pinned and self.is_pinned) for s in trip.stops)
        return _with(draft, self.what, replace(trip, stops=stops, is_pinned=self.is_pinned))


Edit = MoveStop | MoveTrip | SwapWork | ChooseDepot | SetLitres | Pin


def _placed(trip: DraftTrip, shift: TruckShift) -> DraftTrip:
    stops = tuple(replace(stop, is_pinned=True) for stop in trip.stops)
    return replace(trip, shift=shift, stops=stops)


def _with(draft: Draft, route_id: str, trip: DraftTrip) -> Draft:
    return _draft((draft.by_route_id | {route_id: trip}).values())


def _with_stop(draft: Draft, at: StopAt, stop: DraftStop) -> DraftTrip:
    trip = draft.open_trip(at.route_id)
    stops = (*trip.stops[: at.stop_number - 1], stop, *trip.stops[at.stop_number :])
    return replace(trip, stops=stops)


def _with_trip(draft: Draft, trips: dict[str, DraftTrip], new: DraftTrip, at: TripAt) -> Draft:
    """`trips` are the draft's, by the route IDs that they had before the edit."""
    in_order, place = list(trips.values()), len(trips)
    if at.before_route_id:
        draft.open_trip(at.before_route_id)
        place = list(trips).index(at.before_route_id)
    return _draft([*in_order[:place], new, *in_order[place:]])


def _draft(trips: Iterable[DraftTrip]) -> Draft:
    return Draft(tuple(trip for trip in trips if trip.stops))
