"""The day's trucks and shifts in kinds, each of which a solver may treat as interchangeable."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from models.day import ANY_PRODUCT, Day, Lock, Vehicle
from models.route import Route, Truck
from models.rules.hours import minute_on
from models.rules.progress import AT_HOME, Progress, begun_trips, minute_of_replan, progress_of


class TruckRun(NamedTuple):
    """Some of a vehicle's trucks."""

    vehicle: Vehicle
    numbers: range


@dataclass(frozen=True)
class Kind(Vehicle):
    """One shift of `count` like `trucks`, or with a `number` of that one truck of `vehicle_id`.

    Each duty pays the `fixed_cost`. Where the trucks have several shifts, that is the shift's own
    cost, and their kinds share the `truck_cost`. A shift that has begun has what is left of
    `max_trips`, and is paid for. The truck has begun `earlier_trips` on the shifts before.
    """

    trucks: tuple[TruckRun, ...] = field(default=(), compare=False)
    number: int | None = None
    progress: Progress = AT_HOME
    shift_number: int = 1
    truck_cost: float = 0
    earlier_trips: int = 0

    @classmethod
    def of(cls, vehicle: Vehicle, progress: Progress) -> "Kind":
        return cls(**vars(vehicle), progress=progress)

    def is_named_by(self, lock: Lock) -> bool:
        is_its_truck = lock.truck is None or lock.truck.number == self.number
        is_its_shift = lock.shift_number in (None, self.shift_number)
        return lock.vehicle_id == self.vehicle_id and is_its_truck and is_its_shift


def kinds_of(day: Day) -> tuple[Kind, ...]:
    named, pinned = _named_trucks(day), {lock.vehicle_id for lock in day.locks}
    begun = begun_trips(day)
    groups: dict[object, list[TruckRun]] = defaultdict(list)
    singles: list[Kind] = []
    for vehicle in day.fleet:
        own = [t for t in named if t.vehicle_id == vehicle.vehicle_id and t.number <= vehicle.count]
        for truck in own:
            singles += _singles(day, vehicle, truck, begun.get(truck, []))
        for run in _runs(day, vehicle, without={truck.number for truck in own}):
            roster = tuple(
                (_shape(day, s.laid_over(vehicle), vehicle.vehicle_id in pinned), s.shift_cost)
                for s in day.shifts_of(vehicle, run.numbers.start)
            )
            groups[roster].append(run)
    return (*(kind for runs in groups.values() for kind in _shifts(day, runs)), *singles)


def _named_trucks(day: Day) -> list[Truck]:
    """Those that a lock or the published plan tells apart from their twins."""
    named = [lock.truck for lock in day.locks if lock.truck]
    if day.replan:
        named += [*(route.truck for route in day.replan.published), *day.replan.without]
        named += [delay.truck for delay in day.replan.delays]
    return list(dict.fromkeys(named))


def _runs(day: Day, vehicle: Vehicle, without: set[int]) -> list[TruckRun]:
    """Ranges of truck numbers, less those `without`. A truck with its own shifts stands alone."""
    apart = {*without, *filter(None, day.rosters_of(vehicle))}
    edges = sorted({1, *apart, *(number + 1 for number in apart), vehicle.count + 1})
    return [TruckRun(vehicle, range(*ends)) for ends in pairwise(edges) if ends[0] not in without]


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


def _shifts(day: Day, runs: Sequence[TruckRun], is_paid_for: bool = False) -> list[Kind]:
    """A kind for each shift of these like trucks."""
    (vehicle, numbers), waiting = runs[0], Progress(ready_minute=minute_of_replan(day))
    shifts, cost = day.shifts_of(vehicle, numbers.start), 0 if is_paid_for else vehicle.fixed_cost
    own, shared = (cost, 0) if len(shifts) == 1 else (0, cost)
    return [
        replace(
            Kind.of(shift.laid_over(vehicle), waiting),
            count=sum(run.numbers.stop - run.numbers.start for run in runs),
            trucks=tuple(runs),
            shift_number=shift_number,
            fixed_cost=own + shift.shift_cost,
            truck_cost=shared,
        )
        for shift_number, shift in enumerate(shifts, 1)
    ]


def _singles(day: Day, vehicle: Vehicle, truck: Truck, begun: Sequence[Route]) -> Iterator[Kind]:
    """A shift is left out if the truck has broken down or gone on to a later one, or if it has no
    trips left, or is bound for its yard. A later one waits for the truck to come home.
    """
    if day.replan and truck in day.replan.without:
        return
    held_until = day.replan.ready_at(truck) if day.replan else datetime.min
    free_at = max([held_until, *(route.returns_at for route in begun)])
    home_at = max(held_until, day.replan.home_at.get(truck, free_at)) if day.replan else free_at
    run = TruckRun(vehicle, range(truck.number, truck.number + 1))
    for kind in _shifts(day, [run], is_paid_for=bool(begun)):
        if begun and kind.shift_number < begun[-1].shift_number:
            continue
        trips = [route for route in begun if route.shift_number == kind.shift_number]
        kind = replace(kind, number=truck.number, earlier_trips=len(begun) - len(trips))
        if not trips:
            held = Progress(ready_minute=minute_on(day.delivery_date, home_at))
            is_held = home_at > datetime.min
            yield replace(kind, progress=max(kind.progress, held)) if is_held else kind
        elif len(trips) < kind.max_trips and any(
            depot.depot_id == trips[-1].end_depot_id for depot in day.loading_depots_of(vehicle)
        ):
            progress = progress_of(day, kind, trips, until=free_at)
            yield replace(
                kind, fixed_cost=0, max_trips=kind.max_trips - len(trips), progress=progress
            )
