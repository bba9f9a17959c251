"""A trip, with its truck, terminal, stops, litres and times."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

# Published times are rounded to the second.
ROUNDING_MINUTES = 1.01 / 60


class Truck(NamedTuple):
    """One of a vehicle's `count` trucks, numbered from 1."""

    vehicle_id: str
    number: int

    def __str__(self) -> str:
        return f"{self.vehicle_id} #{self.number}"

    def route_id(self, trip_number: int) -> str:
        return f"{self.vehicle_id}-{self.number}-{trip_number}"


class TruckShift(NamedTuple):
    """One of a truck's shifts on a day, numbered from 1. A truck with no roster has one."""

    truck: Truck
    number: int


@dataclass(frozen=True)
class Load:
    """What one compartment holds as the truck leaves. `product` is None when it is empty."""

    compartment_number: int
    capacity_litres: int
    product: str | None
    litres: int


@dataclass(frozen=True)
class Drop:
    """What one compartment delivers at a stop."""

    compartment_number: int
    product: str
    litres: int


@dataclass(frozen=True)
class Stop:
    """A visit to a station. Times are on the local clock.

    Unloading may start from `earliest_at` to `latest_at`. None means that there is no limit.
    A replan that finds the stop failed or short cuts its drops by `short_litres`, even to 0.
    """

    station_id: str
    leg_km: float
    arrives_at: datetime
    unloads_at: datetime
    leaves_at: datetime
    drops: tuple[Drop, ...]
    earliest_at: datetime | None = None
    latest_at: datetime | None = None
    short_litres: int | None = None

    @property
    def due_at(self) -> datetime:
        """When it unloads, or the end of its window if it runs later than that."""
        return min(self.unloads_at, self.latest_at or datetime.max)

    @property
    def litres(self) -> int:
        return sum(drop.litres for drop in self.drops)

    @property
    def litres_by_product(self) -> Counter[str]:
        return sum((Counter({drop.product: drop.litres}) for drop in self.drops), Counter())


@dataclass(frozen=True)
class Break:
    """A driver's break, on the road or at a gate. One on the road lengthens its leg."""

    starts_at: datetime
    ends_at: datetime


def break_time(breaks: Iterable[Break]) -> timedelta:
    return sum((each.ends_at - each.starts_at for each in breaks), timedelta())


@dataclass(frozen=True)
class Route:
    """One trip, from loading at `depot_id` to `end_depot_id`: where the next one loads, or home.

    A shift's first trip that loads away from home leaves home at `starts_at`, and counts those km.
    Any other starts as it loads. `fixed_cost` has the truck's on its first trip, and the shift's
    cost on the first of each shift. `trip_number` counts on from one shift to the next.

    `product_cost` is the load at its depot's prices. `price_premium` is what that exceeds each
    product's lowest price by, and is part of `total_cost`. Both are None on a day without prices.
    """

    vehicle_id: str
    vehicle_number: int
    trip_number: int
    depot_id: str
    loads_at: datetime
    departs_at: datetime
    returns_at: datetime
    distance_km: float
    fixed_cost: float
    total_cost: float
    loads: tuple[Load, ...]
    stops: tuple[Stop, ...]
    end_depot_id: str = ""
    starts_at: datetime = datetime.min
    breaks: tuple[Break, ...] = ()
    product_cost: float | None = None
    price_premium: float | None = None
    shift_number: int = 1
    driver_id: str | None = None

    def __post_init__(self) -> None:
        vars(self)["end_depot_id"] = self.end_depot_id or self.depot_id
        if self.starts_at == datetime.min:
            vars(self)["starts_at"] = self.loads_at

    @property
    def truck(self) -> Truck:
        return Truck(self.vehicle_id, self.vehicle_number)

    @property
    def truck_shift(self) -> TruckShift:
        return TruckShift(self.truck, self.shift_number)

    @property
    def route_id(self) -> str:
        return self.truck.route_id(self.trip_number)

    @property
    def litres(self) -> int:
        return sum(stop.litres for stop in self.stops)

    @property
    def litres_by_product(self) -> Counter[str]:
        return sum((stop.litres_by_product for stop in self.stops), Counter())


@dataclass(frozen=True)
class LeftAboard:
    """Fuel in one compartment that a trip loaded and does not deliver. Its `loads` omit it.

    A truck that broke down before the trip's first stop has no such route in the plan.
    """

    vehicle_id: str
    vehicle_number: int
    trip_number: int
    depot_id: str
    loads_at: datetime
    compartment_number: int
    capacity_litres: int
    product: str
    litres: int

    @property
    def truck(self) -> Truck:
        return Truck(self.vehicle_id, self.vehicle_number)

    @property
    def route_id(self) -> str:
        return self.truck.route_id(self.trip_number)


@dataclass(frozen=True)
class Delay:
    """A replan at `said_at` was told that a truck ran `minutes` late. Its trips' times have that.

    A truck that was not on a trip then starts none before `ready_at`.
    """

    vehicle_id: str
    vehicle_number: int
    said_at: datetime
    minutes: float
    ready_at: datetime | None = None

    @property
    def truck(self) -> Truck:
        return Truck(self.vehicle_id, self.vehicle_number)
