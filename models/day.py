"""One day to plan: who orders what, which trucks there are, and how far apart the sites lie."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from typing import Any, Literal

import numpy as np

from models.route import Delay, LeftAboard, Route, Truck
from models.weekdays import is_working_day

Objective = Literal["total_cost", "fleet_then_distance"]
DriverRules = Literal["eu", "us", "none"]

ANY_PRODUCT = "any"
MAX_COMPARTMENTS = 20
MAX_PRODUCTS = 50
MAX_STATIONS = 5_000
# A leg of this many km or minutes is no real road: it would go half way round the earth.
NO_ROAD_FROM = 20_000


class _PlainValues:
    """Turns NumPy's numbers into Python's, which cannot overflow, and lists into tuples."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            vars(self)[name] = _plain(value)


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    return tuple(map(_plain, value)) if type(value) in (list, tuple) else value


@dataclass(frozen=True)
class Depot(_PlainValues):
    """Where trucks load. Loading takes `loading_minutes` before every trip.

    Its hours bound the start of loading. With no `products`, it supplies them all. No more
    trucks load there at once than `loading_bays`.
    """

    depot_id: str
    loading_minutes: float = 30
    opens: time | None = None
    closes: time | None = None
    opening_hours: str | None = None
    products: tuple[str, ...] = ()
    loading_bays: int | None = None

    def supplies(self, products: Iterable[str]) -> bool:
        return not self.products or all(product in self.products for product in products)


@dataclass(frozen=True)
class Allocation(_PlainValues):
    """The most that may be lifted at a depot in the day: of `product`, or else of all together."""

    depot_id: str
    litres: int
    product: str | None = None

    def covers(self, product: str) -> bool:
        return self.product in (None, product)


@dataclass(frozen=True)
class Station(_PlainValues):
    """Where fuel is unloaded. With no `allowed_classes`, it admits every truck."""

    station_id: str
    opens: time | None = None
    closes: time | None = None
    service_minutes: float = 30
    allowed_classes: tuple[str, ...] = ()
    unloading_litres_per_minute: float | None = None
    opening_hours: str | None = None

    def admits(self, vehicle: "Vehicle") -> bool:
        return not self.allowed_classes or vehicle.vehicle_class in self.allowed_classes


@dataclass(frozen=True)
class Vehicle(_PlainValues):
    """`count` identical trucks. `depot_id` may be left out when the day has one depot.

    `compartment_products` has, for each compartment, "any", or its products joined by "+".
    """

    vehicle_id: str
    compartments: tuple[int, ...]
    fixed_cost: float = 0
    cost_per_km: float | None = None
    trip_cost: float = 0
    count: int = 1
    depot_id: str | None = None
    max_km: float | None = None
    max_trips: int = 1
    shift_start: time = time(6)
    shift_end: time | None = None
    max_payload_kg: float | None = None
    metered: bool = True
    vehicle_class: str | None = None
    driver_rules: DriverRules = "none"
    max_shift_minutes: float | None = None
    cost_per_hour: float = 0
    available_days: str | tuple[str, ...] = ()
    loading_depots: tuple[str, ...] = ()
    compartment_products: tuple[str, ...] = ()

    @property
    def capacity_litres(self) -> int:
        return sum(self.compartments)

    def works_on(self, day: date, holidays: Collection[date] = ()) -> bool:
        return is_working_day(self.available_days, day, holidays)

    def may_hold(self, compartment: int, product: str) -> bool:
        """`compartment` counts from 0."""
        if not self.compartment_products:
            return True
        listed = self.compartment_products[compartment]
        return listed in (ANY_PRODUCT, product) or product in listed.split("+")


@dataclass(frozen=True)
class Shift(_PlainValues):
    """A driver's turn on one of a vehicle's trucks, or with no `vehicle_number` on each of them.

    It is a duty of its own, from home to home, and `shift_cost` is paid if it is worked. Hours,
    days and pay that are left out are the vehicle's. A shift with a `delivery_date` is for that
    day alone, and replaces the truck's undated ones then. A `day_off` is such a row with no duty.
    """

    vehicle_id: str
    shift_start: time
    shift_end: time | None
    vehicle_number: int | None = None
    driver_id: str | None = None
    shift_cost: float = 0
    available_days: str | tuple[str, ...] = ()
    delivery_date: date | None = None
    driver_rules: DriverRules | None = None
    max_shift_minutes: float | None = None
    cost_per_hour: float | None = None
    day_off: bool = False

    def laid_over(self, vehicle: Vehicle) -> Vehicle:
        """The vehicle with this shift's hours, days and pay."""
        names = ("shift_start", "shift_end", "available_days", "driver_rules")
        own = {name: vars(self)[name] for name in (*names, "max_shift_minutes", "cost_per_hour")}
        return replace(vehicle, **{k: value for k, value in own.items() if value not in (None, ())})


@dataclass(frozen=True)
class Order(_PlainValues):
    """One order line. One truck brings a station all its lines, unless the order is split.

    A window of clock times comes round every day. One with a date in it does not. With
    `max_litres`, any amount from `litres` to that will do. A station whose lines all have a
    `skip_cost` is optional: leaving it out counts as their sum.
    """

    station_id: str
    product: str
    litres: int
    earliest: time | datetime | None = None
    latest: time | datetime | None = None
    priority: int = 0
    order_id: str | None = None
    max_litres: int | None = None
    skip_cost: float | None = None

    @property
    def spare_litres(self) -> int:
        """What the line would take beyond its `litres`."""
        return max(0, (self.max_litres or 0) - self.litres)


@dataclass(frozen=True)
class Lock(_PlainValues):
    """A stop chosen by hand.

    With a `trip_number`, that trip is exactly its locks, in order unless they have stop numbers.
    Without, the station goes on that vehicle. `depot_id` says where a trip loads, and `litres` how
    much the stop takes. Both yield to the rules and to the order. `source` is for messages.
    `shift_number` names one of the truck's shifts that day, from 1.
    """

    vehicle_id: str
    station_id: str
    vehicle_number: int | None = None
    trip_number: int | None = None
    stop_number: float | None = None
    depot_id: str | None = None
    litres: int | None = None
    source: str = ""
    shift_number: int | None = None

    @property
    def truck(self) -> Truck | None:
        """None if any of the vehicle's trucks will do. A trip is on the first by default."""
        number = self.vehicle_number or (1 if self.trip_number else None)
        return Truck(self.vehicle_id, number) if number else None

    @property
    def route_id(self) -> str:
        return Truck(self.vehicle_id, self.vehicle_number or 1).route_id(self.trip_number or 1)

    @property
    def where(self) -> str:
        return self.source or f"The lock of {self.station_id} to {self.vehicle_id}"


@dataclass(frozen=True, eq=False)
class Replan:
    """The `published` plan is under way `at` this local time, and the trucks `without` are out.

    A stop moves to another truck only to save more than `min_saving_per_move`, which is in km when
    the fleet's cost comes first. With no time, no truck has left, and the plan is only a start.

    `late` has the minutes by which trucks run behind the published times. `left_aboard` and
    `delays` are the published plan's own. Once `late` and the records of the `reporting` trucks are
    worked into `published`, `as_asked` is the replan as it was before. `off_plan_litres` has, by
    depot and product, how much more or less than those trips' loads has really been lifted.
    `home_at` has when each truck on the road would be back, if it got no further trip.
    """

    published: Sequence[Route]
    at: datetime = datetime.min
    without: Sequence[Truck] = ()
    min_saving_per_move: float = 0
    left_aboard: Sequence[LeftAboard] = ()
    late: Mapping[Truck, float] = field(default_factory=dict)
    delays: Sequence[Delay] = ()
    reporting: Sequence[Truck] = ()
    as_asked: "Replan | None" = None
    off_plan_litres: Mapping[tuple[str, str], int] = field(default_factory=dict)
    home_at: Mapping[Truck, datetime] = field(default_factory=dict)

    def ready_at(self, truck: Truck) -> datetime:
        """Until when a delay keeps the truck from starting a trip."""
        own = (delay.ready_at for delay in self.delays if delay.truck == truck and delay.ready_at)
        return max(own, default=datetime.min)


@dataclass(frozen=True, eq=False)
class Travel:
    """Square tables over `site_ids`, row = from. Neither need be symmetric or metric.

    Without `duration_minutes`, time is distance over `average_speed_kmh`. Infinity, or anything
    from `NO_ROAD_FROM` up, in either table marks a leg that is never driven.
    """

    site_ids: Sequence[str]
    distance_km: np.ndarray
    duration_minutes: np.ndarray | None = None
    average_speed_kmh: float = 50


@dataclass(frozen=True, eq=False, kw_only=True)
class Day:
    """Everything a solver needs. `objective` overrides the one that the fleet's costs imply.

    `not_with` has, by product, those that may not share a trip with it, either way round.
    No load or drop is under `min_drop_litres`, where that can be avoided at no cost.
    `prices` has, by depot and then by product, the price of a litre.
    Windows and shifts have `margin_minutes` in hand, unless that alone leaves an order out.
    A truck that has any of the `shifts` works only those.
    `holidays` are the dates that PH stands for, in `opening_hours` and `available_days`.
    """

    delivery_date: date
    depots: Sequence[Depot]
    stations: Sequence[Station]
    vehicles: Sequence[Vehicle]
    orders: Sequence[Order]
    travel: Travel
    density_kg_per_litre: Mapping[str, float] = field(default_factory=dict)
    objective: Objective | None = None
    split_large_orders: bool = False
    not_with: Mapping[str, Sequence[str]] = field(default_factory=dict)
    locks: Sequence[Lock] = ()
    replan: Replan | None = None
    min_drop_litres: int = 500
    prices: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    allocations: Sequence[Allocation] = ()
    margin_minutes: int = 0
    shifts: Sequence[Shift] = ()
    holidays: Collection[date] = frozenset()

    def __post_init__(self) -> None:
        if isinstance(self.delivery_date, datetime):
            vars(self)["delivery_date"] = self.delivery_date.date()
        if isinstance(self.holidays, Iterable) and not isinstance(self.holidays, str | frozenset):
            dates = (each.date() if isinstance(each, datetime) else each for each in self.holidays)
            vars(self)["holidays"] = frozenset(dates)

    @property
    def effective_objective(self) -> Objective:
        is_priced = any(vehicle.cost_per_km or vehicle.cost_per_hour for vehicle in self.vehicles)
        is_priced |= any(shift.cost_per_hour for shift in self.shifts)
        return self.objective or ("total_cost" if is_priced else "fleet_then_distance")

    @property
    def fleet_comes_first(self) -> bool:
        """Whether km only break ties, as they also do under `total_cost` when none has a price."""
        is_priced = any(
            vehicle.cost_per_km or shift.laid_over(vehicle).cost_per_hour
            for vehicle in self.fleet
            for shifts in self.rosters_of(vehicle).values()
            for shift in shifts
        )
        return self.effective_objective == "fleet_then_distance" or not is_priced

    @property
    def fleet(self) -> list[Vehicle]:
        """The vehicles that can go out on the day."""
        if not self.shifts:
            working = (v for v in self.vehicles if v.works_on(self.delivery_date, self.holidays))
            return [vehicle for vehicle in working if vehicle.count]
        return [vehicle for vehicle in self.vehicles if any(self.rosters_of(vehicle).values())]

    @property
    def is_under_way(self) -> bool:
        return bool(self.replan and self.replan.at > datetime.min)

    @property
    def waiting_routes(self) -> list[Route]:
        """The published trips that have not started."""
        replan = self.replan
        return [r for r in replan.published if r.starts_at > replan.at] if replan else []

    def shifts_of(self, vehicle: Vehicle, number: int | None) -> list[Shift]:
        """That truck's shifts on the day, in order. With no number, those that name no truck.

        A truck that has no rows at all works one shift, of its vehicle's hours.
        """
        own = (shift for shift in self.shifts if shift.vehicle_id == vehicle.vehicle_id)
        rows = [shift for shift in own if shift.vehicle_number in (None, number)]
        rows = rows or [Shift(vehicle.vehicle_id, vehicle.shift_start, vehicle.shift_end)]
        dated = [shift for shift in rows if shift.delivery_date == self.delivery_date]
        undated = (shift for shift in rows if shift.delivery_date is None)
        days = ((shift, shift.available_days or vehicle.available_days) for shift in undated)
        usual = (s for s, own in days if is_working_day(own, self.delivery_date, self.holidays))
        worked = (shift for shift in dated or usual if not shift.day_off)
        return sorted(worked, key=lambda shift: shift.shift_start)

    def rosters_of(self, vehicle: Vehicle) -> dict[int | None, list[Shift]]:
        """The day's shifts of each truck that some row numbers, and under None of the others."""
        own = (s.vehicle_number for s in self.shifts if s.vehicle_id == vehicle.vehicle_id)
        numbers = sorted({number for number in own if number and number <= vehicle.count})
        others = [None] * (len(numbers) < vehicle.count)
        return {number: self.shifts_of(vehicle, number) for number in (*others, *numbers)}

    def vehicle_on(self, route: Route) -> Vehicle | None:
        """The trip's vehicle, with the hours and pay of its shift if the day still has that."""
        if not (vehicle := self.vehicle_named(route.vehicle_id)):
            return None
        shifts = self.shifts_of(vehicle, route.vehicle_number)[route.shift_number - 1 :]
        return shifts[0].laid_over(vehicle) if shifts else vehicle

    def vehicle_named(self, vehicle_id: str) -> Vehicle | None:
        return next((each for each in self.vehicles if each.vehicle_id == vehicle_id), None)

    def depot_of(self, vehicle: Vehicle) -> Depot:
        return next(depot for depot in self.depots if vehicle.depot_id in (None, depot.depot_id))

    def loading_depots_of(self, vehicle: Vehicle) -> list[Depot]:
        listed = vehicle.loading_depots or (vehicle.depot_id,)
        return [depot for depot in self.depots if depot.depot_id in listed or None in listed]

    def may_mix(self, product: str, other: str) -> bool:
        listed = self.not_with.get
        return product == other or not (
            other in listed(product, ()) or product in listed(other, ())
        )
