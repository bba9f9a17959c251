"""Names for what is on the screen. They outlast other edits, which a trip's number does not."""

from collections import Counter
from typing import Literal

from models.dispatch.drafts.draft import Draft, StopAt
from models.dispatch.drafts.edits import Edit, MoveStop, MoveTrip, Pin, SwapWork, TripAt
from models.errors import InputRefused
from models.route import Truck, TruckShift

Side = Literal["before", "after"]
_GONE = "That is no longer in the plan, so nothing was changed."


def shift_key(shift: TruckShift) -> str:
    return f"shift/{shift.number}/{shift.truck.number}/{shift.truck.vehicle_id}"


def order_key(station_id: str | None) -> str:
    return f"order/1/{station_id or ''}"


def kind_of(key: str | None) -> str:
    return (key or "").partition("/")[0]


def station_in(key: str) -> str:
    return key.split("/", 2)[-1]


def shift_in(key: str | None) -> TruckShift:
    match (key or "").split("/", 3):
        case ["shift", shift, truck, vehicle_id] if shift.isdecimal() and truck.isdecimal():
            return TruckShift(Truck(vehicle_id, int(truck)), int(shift))
    raise InputRefused("Choose a truck.")


class Keys:
    """A station's second stop is "stop/2/S10", and a trip that starts with it is "trip/2/S10"."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.of_stop: dict[StopAt, str] = {}
        calls: Counter[str] = Counter()
        for route_id, trip in draft.by_route_id.items():
            for number, stop in enumerate(trip.stops, 1):
                calls[name := stop.station_id] += 1
                self.of_stop[StopAt(route_id, number)] = f"stop/{calls[name]}/{name}"
        self._places = {key: at for at, key in self.of_stop.items()}

    def of_trip(self, route_id: str) -> str:
        return self.of_stop.get(StopAt(route_id, 1), "").replace("stop", "trip", 1)

    def find(self, key: str) -> StopAt | None:
        """A stop, or the one that a trip is named for."""
        return self._places.get(f"stop/{key.partition('/')[2]}")

    def place(self, key: str) -> StopAt:
        if at := self.find(key):
            return at
        raise InputRefused(_GONE)

    def stop_or_order(self, key: str) -> StopAt | str:
        return station_in(key) if kind_of(key) == "order" else self.place(key)

    def move(self, what: str, to: str | None, side: Side) -> Edit:
        """Beside a stop, before a trip, at the end of a shift, or with no `to` off the plan."""
        if kind_of(what) == "shift":
            return SwapWork(shift_in(what), shift_in(to))
        if kind_of(what) == "trip":
            return MoveTrip(self.place(what).route_id, self._trip_at(to) if to else None)
        if to and kind_of(to) == "stop":
            at = self.place(to)
            beside = StopAt(at.route_id, at.stop_number + (side == "after"))
            return MoveStop(self.stop_or_order(what), beside)
        return MoveStop(self.stop_or_order(what), self._trip_at(to) if to else None)

    def after_move(self, move: MoveStop, what: str) -> str:
        """The moved stop's key. A station's first stop may have become its second."""
        if move.to is None:
            return order_key(station_in(what))
        draft, moved = move.with_stop(self.draft)
        return Keys(draft).of_stop[draft.place_of(moved)]

    def pin_or_unpin(self, what: str) -> Pin:
        at = self.place(what)
        if kind_of(what) == "trip":
            return Pin(at.route_id, not self.draft.open_trip(at.route_id).is_pinned)
        return Pin(at, not self.draft.stop_at(at).is_pinned)

    def target(self, to: StopAt | TripAt) -> dict[str, str]:
        """The `to` and `side` with which `move` puts a stop there."""
        if isinstance(to, TripAt):
            before = to.before_route_id
            return {"to": self.of_trip(before) if before else shift_key(to.shift)}
        if to in self.of_stop:
            return {"to": self.of_stop[to], "side": "before"}
        return {"to": self.of_stop[StopAt(to.route_id, to.stop_number - 1)], "side": "after"}

    def _trip_at(self, key: str) -> TripAt:
        if kind_of(key) == "shift":
            return TripAt(shift_in(key))
        route_id = self.place(key).route_id
        return TripAt(self.draft.by_route_id[route_id].shift, route_id)
