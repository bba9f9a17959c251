"""The one name of each truck, shift, trip and depot, wherever a person reads it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from models.day import Day, Vehicle
from models.route import Truck


@dataclass(frozen=True)
class Names:
    """They follow from the inputs and not from the plan, so a replan renames nothing.

    `shift_counts` are by vehicle ID and then by truck, with None for the vehicle's other trucks.
    """

    truck_counts: Mapping[str, int] = field(default_factory=dict)
    site_names: Mapping[str, str | None] = field(default_factory=dict)
    shift_counts: Mapping[str, Mapping[int | None, int]] = field(default_factory=dict)

    @classmethod
    def of(cls, vehicles: Iterable[Vehicle], sites: Iterable[Any] = ()) -> "Names":
        """`sites` are records with a `site_id` and a `name`."""
        counts = {vehicle.vehicle_id: vehicle.count for vehicle in vehicles}
        return cls(counts, {site.site_id: site.name for site in sites})

    @classmethod
    def of_day(cls, day: Day, sites: Iterable[Any] = ()) -> "Names":
        """These can name shifts too."""
        counts = {
            vehicle.vehicle_id: {n: len(shifts) for n, shifts in day.rosters_of(vehicle).items()}
            for vehicle in day.vehicles
        }
        return replace(cls.of(day.vehicles, sites), shift_counts=counts)

    def truck(self, truck: Truck) -> str:
        """Reads "Rigid #2", or "Artic" if that vehicle is a single truck."""
        is_single = truck.number == 1 and self.truck_counts.get(truck.vehicle_id) in (0, 1)
        return truck.vehicle_id if is_single else str(truck)

    def shift(self, truck: Truck, number: int) -> str:
        """Reads "Rigid #2 shift 1", or just "Rigid #2" if that is the truck's only shift."""
        counts = self.shift_counts.get(truck.vehicle_id, {})
        is_only = number == 1 and counts.get(truck.number, counts.get(None, 1)) <= 1
        return self.truck(truck) if is_only else f"{self.truck(truck)} shift {number}"

    def trip(self, route_id: str) -> str:
        """Reads "Rigid #2 trip 1". A truck's trips are numbered on through its shifts."""
        vehicle_id, number, trip_number = route_id.rsplit("-", 2)
        return f"{self.truck(Truck(vehicle_id, int(number)))} trip {trip_number}"

    def depot(self, depot_id: str) -> str:
        return self.site_names.get(depot_id) or depot_id

    def in_message(self, message: str) -> str:
        """A stored message says "Trip Rigid-2-1", so that it can be joined to the tables."""
        vehicle_ids = "|".join(map(re.escape, self.truck_counts))
        trip = rf"(?<![\w-])(?:[Tt]rip )?(({vehicle_ids})-([1-9]\d*)-[1-9]\d*)(?![\w-])"

        def named(match: re.Match[str]) -> str:
            is_a_truck = int(match[3]) <= self.truck_counts.get(match[2], 0)
            return self.trip(match[1]) if is_a_truck else match[0]

        return re.sub(trip, named, message)
