"""Routes with what a sheet adds to them, and the duties that they make up."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property
from typing import Literal, NamedTuple

from models.route import Break, LeftAboard, Route, Truck
from models.rules.order_lines import OrderDelivery

# Times are published to the second, and each is rounded on its own.
_ROUNDING = timedelta(seconds=1)


class PlacedBreak(NamedTuple):
    """It is on the road to `site_id`, at its gate, or there after the work is done.

    `next_call` is 0 for the loading, then a stop's number, and one more for the trip's end.
    """

    starts_at: datetime
    ends_at: datetime
    where: Literal["road", "gate", "after"]
    site_id: str
    next_call: int


@dataclass(frozen=True, kw_only=True)
class ReportTrip(Route):
    """`yard_id` is the home that a first trip leaves to load elsewhere.

    `weight_kg` is None unless every product on board has a density. `queues_from` is when a
    truck that is to reload reaches a terminal with few loading bays.
    """

    yard_id: str | None
    deliveries: Sequence[OrderDelivery]
    weight_kg: float | None
    left_aboard: Sequence[LeftAboard] = ()
    queues_from: datetime | None = None

    @property
    def queue_minutes(self) -> int:
        """How long the truck stands at such a terminal before it loads, with any break."""
        return round((self.loads_at - (self.queues_from or self.loads_at)) / timedelta(minutes=1))

    @property
    def loaded_litres(self) -> int:
        return self.litres + sum(row.litres for row in self.left_aboard)

    @property
    def capacity_litres(self) -> int:
        return sum(load.capacity_litres for load in self.loads)

    @property
    def empty_km(self) -> float:
        """The last leg, with any from the yard. A route does not part the two."""
        return max(0, self.distance_km - sum(stop.leg_km for stop in self.stops))

    @property
    def calls(self) -> list[str]:
        return [self.depot_id, *(stop.station_id for stop in self.stops), self.end_depot_id]

    @property
    def site_ids(self) -> list[str]:
        return [self.yard_id, *self.calls] if self.yard_id else self.calls

    def order_ids(self, station_id: str | None = None, product: str | None = None) -> list[str]:
        """Of one station and product, or of all."""
        own = (line for line in self.deliveries if station_id in (None, line.station_id))
        own = (line for line in own if product in (None, line.product))
        return list(dict.fromkeys(line.order_id for line in own if line.order_id))

    @cached_property
    def placed_breaks(self) -> list[PlacedBreak]:
        return list(map(self._placed, self.breaks))

    def breaks_before(self, call: int) -> list[PlacedBreak]:
        return [rest for rest in self.placed_breaks if rest.next_call == call]

    def drives_on_at(self, call: int) -> datetime:
        """When the truck leaves the depot (0) or a stop, after any break that it takes there."""
        rests = (rest for rest in self.breaks_before(call + 1) if rest.where == "after")
        return next((rest.ends_at for rest in rests), self._work_ends_at(call))

    def _work_ends_at(self, call: int) -> datetime:
        return self.stops[call - 1].leaves_at if call else self.departs_at

    def _placed(self, rest: Break) -> PlacedBreak:
        """A route tells where a break falls only by its times."""
        begins, ends = rest.starts_at, rest.ends_at
        work_starts = [self.loads_at, *(stop.unloads_at for stop in self.stops), self.returns_at]
        call = sum(start < begins + (ends - begins) / 2 for start in work_starts[:-1])
        if work_starts[call] - ends <= _ROUNDING:
            return PlacedBreak(begins, ends, "gate", self.calls[call], call)
        if call and begins - self._work_ends_at(call - 1) <= _ROUNDING:
            return PlacedBreak(begins, ends, "after", self.calls[call - 1], call)
        return PlacedBreak(begins, ends, "road", self.calls[call], call)


@dataclass(frozen=True, kw_only=True)
class ReportDuty:
    """One driver's day: a shift of a truck. `index` is its place in the report, from 0.

    `dedicated` has the only products that a compartment may hold, by its number. `shift_hours`
    are None on a day without shifts.
    """

    index: int
    truck: Truck
    shift_number: int
    name: str
    trips: Sequence[ReportTrip]
    dedicated: dict[int, list[str]]
    max_payload_kg: float | None
    shift_hours: tuple[time, time | None] | None = None

    @property
    def driver_id(self) -> str | None:
        """After a swap, the trips that had begun keep the driver that they had."""
        return self.trips[-1].driver_id

    @property
    def products(self) -> list[str]:
        return sorted({load.product for trip in self.trips for load in trip.loads if load.product})

    @property
    def stop_count(self) -> int:
        return sum(len(trip.stops) for trip in self.trips)

    @property
    def litres(self) -> int:
        return sum(trip.litres for trip in self.trips)

    @property
    def distance_km(self) -> float:
        return sum(trip.distance_km for trip in self.trips)
