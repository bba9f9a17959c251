"""The day's trucks in kinds, each of which a solver may treat as interchangeable."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from models.day import ANY_PRODUCT, Day, Lock, Vehicle
from models.route import Truck
from models.rules.hours import minute_on
from models.rules.progress import AT_HOME, Progress, begun_trips, minute_of_replan, progress_of


@dataclass(frozen=True)
class Kind(Vehicle):
    """`count` trucks of the `vehicles`, or with a `number` that one truck of `vehicle_id`.

    A truck that has begun its day has what is left of `max_trips`, and its fixed cost is paid.
    """

    vehicles: tuple[Vehicle, ...] = field(default=(), compare=False)
    number: int | None = None
    progress: Progress = AT_HOME

    @classmethod
    def of(
        cls, vehicles: Sequence[Vehicle], progress: Progress, number: int | None = None
    ) -> "Kind":
        kind = cls(**vars(vehicles[0]), vehicles=tuple(vehicles), number=number, progress=progress)
        return replace(kind, count=1 if number else sum(vehicle.count for vehicle in vehicles))

    def is_named_by(self, lock: Lock) -> bool:
        is_its_truck = lock.truck is None or lock.truck.number == self.number
        return lock.vehicle_id == self.vehicle_id and is_its_truck


def named_trucks(day: Day) -> list[Truck]:
    """Those that a lock or the published plan tells apart from their twins."""
    named = [lock.truck for lock in day.locks if lock.truck]
    if day.replan:
        named += [*(route.truck for route in day.replan.published), *day.replan.without]
        named += [delay.truck for delay in day.replan.delays]
    return list(dict.fromkeys(named))


def kinds_of(day: Day) -> tuple[Kind, ...]:
    waiting = Progress(ready_minute=minute_of_replan(day))
    named, pinned = named_trucks(day), {lock.vehicle_id for lock in day.locks}
    groups: dict[Vehicle, list[Vehicle]] = defaultdict(list)
    singles: list[Kind] = []
    for vehicle in day.fleet:
        own = [t for t in named if t.vehicle_id == vehicle.vehicle_id and t.number <= vehicle.count]
        singles += _singles(day, vehicle, own, waiting)
        if others := vehicle.count - len(own):
            groups[_shape(day, vehicle, vehicle.vehicle_id in pinned)].append(
                replace(vehicle, count=others)
            )
    return (*(Kind.of(group, waiting) for group in groups.values()), *singles)


def _shape(day: Day, vehicle: Vehicle, keeps_name: bool) -> Vehicle:
    """Equal for vehicles that differ only in name, count and the order of their compartments."""
    listed = vehicle.compartment_products or (ANY_PRODUCT,) * len(vehicle.compartments)
    sizes, products = zip(*sorted(zip(vehicle.compartments, listed, strict=True)), strict=True)
    return replace(
        vehicle,
        vehicle_id=vehicle.vehicle_id if keeps_name else "",
        count=1,
        available_days=(),
        compartments=sizes,
        compartment_products=products,
        depot_id=day.depot_of(vehicle).depot_id,
        loading_depots=tuple(depot.depot_id for depot in day.loading_depots_of(vehicle)),
    )


def _singles(day: Day, vehicle: Vehicle, trucks: list[Truck], waiting: Progress) -> Iterator[Kind]:
    """A truck is left out if it has broken down, has no trips left, or is bound for its yard."""
    begun = begun_trips(day) if trucks else {}
    for truck in trucks:
        if day.replan and truck in day.replan.without:
            continue
        kind = Kind.of([vehicle], waiting, truck.number)
        held_until = day.replan.ready_at(truck) if day.replan else datetime.min
        if not (trips := begun.get(truck)):
            held = Progress(ready_minute=minute_on(day.delivery_date, held_until))
            yield replace(kind, progress=max(waiting, held)) if held_until > datetime.min else kind
        elif len(trips) < vehicle.max_trips and any(
            depot.depot_id == trips[-1].end_depot_id for depot in day.loading_depots_of(vehicle)
        ):
            progress = progress_of(day, vehicle, trips, until=max(trips[-1].returns_at, held_until))
            yield replace(
                kind, fixed_cost=0, max_trips=vehicle.max_trips - len(trips), progress=progress
            )
