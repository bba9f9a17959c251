"""What really happened: the records that come back from the road, and how they meet the plan."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from models.route import Route, Truck
from models.rules.order_lines import OrderDelivery

Outcome = Literal["delivered", "short", "over", "missed", "unplanned", "unconfirmed"]


class _Record(ABC):
    """What a delivery and a loading have in common."""

    vehicle_id: str | None
    vehicle_number: int | None
    arrived_at: datetime | None
    left_at: datetime | None

    @property
    @abstractmethod
    def began_at(self) -> datetime | None:
        """The start of unloading or loading."""

    @property
    def at(self) -> datetime | None:
        """The best guess at when the work began."""
        return self.began_at or self.arrived_at or self.left_at

    @property
    def times(self) -> list[datetime]:
        return [moment for moment in (self.arrived_at, self.began_at, self.left_at) if moment]

    def is_known_at(self, moment: datetime) -> bool:
        return min(self.times, default=moment) <= moment

    def may_be_by(self, truck: Truck) -> bool:
        """A blank cell may mean any truck."""
        vehicle_id, number = truck
        return self.vehicle_id in (None, vehicle_id) and self.vehicle_number in (None, number)


@dataclass(frozen=True)
class Delivery(_Record):
    """What a station got of one product. 0 litres is a failed stop. `source` is for messages."""

    delivery_date: date
    station_id: str
    product: str
    litres: int
    vehicle_id: str | None = None
    vehicle_number: int | None = None
    order_id: str | None = None
    arrived_at: datetime | None = None
    unloaded_at: datetime | None = None
    left_at: datetime | None = None
    source: str = ""

    @property
    def site_id(self) -> str:
        return self.station_id

    @property
    def began_at(self) -> datetime | None:
        return self.unloaded_at


@dataclass(frozen=True)
class Loading(_Record):
    """A line of a bill of lading. `loaded_at` is the start of loading."""

    delivery_date: date
    depot_id: str
    product: str
    litres: int
    vehicle_id: str | None = None
    vehicle_number: int | None = None
    document_id: str | None = None
    arrived_at: datetime | None = None
    loaded_at: datetime | None = None
    left_at: datetime | None = None
    source: str = ""

    @property
    def site_id(self) -> str:
        return self.depot_id

    @property
    def began_at(self) -> datetime | None:
        return self.loaded_at


def times_of(records: Sequence[Delivery | Loading]) -> tuple[datetime | None, ...]:
    """The first arrival, the first start of work, and the last leaving."""
    return (
        min((r.arrived_at for r in records if r.arrived_at), default=None),
        min((r.began_at for r in records if r.began_at), default=None),
        max((r.left_at for r in records if r.left_at), default=None),
    )


@dataclass(frozen=True)
class StopActual:
    """A product at a stop that was planned, made, or both. The truck and times are the real ones.

    An `unconfirmed` stop has no `delivered_litres`, and counts as made as it was planned. An
    `unplanned` one has no trip. Where no record names a truck, it is the planned one.
    `minutes_late` is past the window's end, and `slip_minutes` after the planned time.
    `replanned_litres` are those of `planned_litres` that a replan found lacking and took off.
    """

    delivery_date: date
    station_id: str
    product: str
    route_id: str | None
    planned_litres: int
    delivered_litres: int | None
    outcome: Outcome
    minutes_late: float | None = None
    arrived_at: datetime | None = None
    unloaded_at: datetime | None = None
    left_at: datetime | None = None
    stop_number: int | None = None
    vehicle_id: str | None = None
    vehicle_number: int | None = None
    planned_unloads_at: datetime | None = None
    latest_at: datetime | None = None
    slip_minutes: float | None = None
    records: tuple[Delivery, ...] = ()
    replanned_litres: int = 0

    @property
    def litres_beyond_plan(self) -> int:
        """Against the plan as it now stands. Negative if less came."""
        return (self.delivered_litres or 0) - self.planned_litres + self.replanned_litres


@dataclass(frozen=True)
class LoadActual:
    """A product on a trip, planned, loaded, or both. The depot, truck and times are the real ones.

    With no record it is `unconfirmed`, or `missed` if the trip's other products have one.
    """

    delivery_date: date
    depot_id: str
    product: str
    route_id: str | None
    planned_litres: int
    loaded_litres: int | None
    outcome: Outcome
    vehicle_id: str | None = None
    vehicle_number: int | None = None
    document_id: str | None = None
    arrived_at: datetime | None = None
    loaded_at: datetime | None = None
    left_at: datetime | None = None
    planned_loads_at: datetime | None = None
    slip_minutes: float | None = None
    records: tuple[Loading, ...] = ()


@dataclass(frozen=True)
class Discrepancy:
    """Something that does not add up. `subject` is a station, depot, truck or trip."""

    kind: str
    subject: str | None
    product: str | None
    detail: str

    @property
    def identity(self) -> tuple[str, str, str | None]:
        """It stays the same when rows move in their file, or more of them arrive."""
        return self.kind, self.subject or self.detail, self.product


@dataclass(frozen=True)
class DayActuals:
    """A day's standing plan, if it has one, beside what happened. Planned rows come first."""

    delivery_date: date
    routes: tuple[Route, ...] = ()
    stops: tuple[StopActual, ...] = ()
    loads: tuple[LoadActual, ...] = ()
    order_lines: tuple[OrderDelivery, ...] = ()
