"""What really happened: the records that come back from the road, and how they meet the plan."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

Outcome = Literal["delivered", "short", "over", "missed", "unplanned", "unconfirmed"]


@dataclass(frozen=True)
class Delivery:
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


@dataclass(frozen=True)
class Loading:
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


@dataclass(frozen=True)
class StopActual:
    """A product at a stop that was planned, made, or both. The times are the real ones.

    An `unconfirmed` stop has no `delivered_litres`, and counts as made as it was planned.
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
