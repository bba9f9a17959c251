"""A published day, nested the way people read it: trucks, their trips, and each trip's stops."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from connectors.display.units import Units
from connectors.report.breaks import ReportBreak
from data_contracts.records import ContractResult
from models.dispatch.changes import ChangedSheet, Changes
from models.names import Names
from models.plan import Phase, Unserved
from models.route import Load, Stop, Truck
from models.tanks.tank_forecast import TankForecast


@dataclass(frozen=True)
class ReportSite:
    """A depot or station. Positions are (east, north), in degrees or in km."""

    site_id: str
    name: str | None = None
    degrees: tuple[float, float] | None = None
    schematic_km: tuple[float, float] | None = None
    address: str | None = None

    @property
    def title(self) -> str:
        return self.name or self.site_id

    @property
    def title_has_id(self) -> bool:
        return bool(re.search(rf"(?<!\w){re.escape(self.site_id)}(?!\w)", self.title, re.I))

    @property
    def location(self) -> str | None:
        """What a driver would type into a map."""
        return self.address or (self.degrees and f"{self.degrees[1]:.5f}, {self.degrees[0]:.5f}")


@dataclass(frozen=True, kw_only=True)
class ReportTrip:
    """`yard_id` is the home that a first trip leaves to load elsewhere.

    `road` is the path driven, as (longitude, latitude), when a router measured it. `order_ids` are
    by station. `weight_kg` is None unless every product on board has a density.
    """

    route_id: str
    trip_number: int
    yard_id: str | None
    depot_id: str
    end_depot_id: str
    starts_at: datetime
    loads_at: datetime
    departs_at: datetime
    returns_at: datetime
    distance_km: float
    total_cost: float
    loads: tuple[Load, ...]
    stops: tuple[Stop, ...]
    breaks: tuple[ReportBreak, ...]
    road: list[list[float]] | None
    order_ids: dict[str, list[str]]
    weight_kg: float | None

    @property
    def litres(self) -> int:
        return sum(stop.litres for stop in self.stops)

    @property
    def capacity_litres(self) -> int:
        return sum(load.capacity_litres for load in self.loads)

    @property
    def empty_km(self) -> float:
        """The last leg, with any from the yard. The published tables do not part the two."""
        return max(0, self.distance_km - sum(stop.leg_km for stop in self.stops))

    @property
    def site_ids(self) -> list[str]:
        yard = [self.yard_id] if self.yard_id else []
        return [*yard, self.depot_id, *(stop.station_id for stop in self.stops), self.end_depot_id]

    @property
    def all_order_ids(self) -> list[str]:
        return list(dict.fromkeys(each for own in self.order_ids.values() for each in own))

    def breaks_before(self, call: int) -> list[ReportBreak]:
        return [rest for rest in self.breaks if rest.next_call == call]

    def drives_on_at(self, call: int) -> datetime:
        """When the truck leaves the depot (0) or a stop, after any break that it takes there."""
        done_at = self.stops[call - 1].leaves_at if call else self.departs_at
        rests = self.breaks_before(call + 1)
        return next((rest.ends_at for rest in rests if rest.where == "after"), done_at)


@dataclass(frozen=True, kw_only=True)
class ReportTruck:
    """One driver's day. `index` is its place in the report, from 0.

    `dedicated` has the only products that a compartment may hold, by its number.
    """

    index: int
    name: str
    vehicle_id: str
    vehicle_number: int
    trips: tuple[ReportTrip, ...]
    dedicated: dict[int, list[str]]
    max_payload_kg: float | None

    @property
    def stop_count(self) -> int:
        return sum(len(trip.stops) for trip in self.trips)

    @property
    def litres(self) -> int:
        return sum(trip.litres for trip in self.trips)

    @property
    def distance_km(self) -> float:
        return sum(trip.distance_km for trip in self.trips)


@dataclass(frozen=True, kw_only=True)
class Dispatch:
    """Everything that a report says about a day. `warnings` repeat nothing else in it.

    `unserved` are the lines that are missed, and `skipped` the optional ones left out.
    Amounts are metric, and `units` writes them. `has_terminals` is whether a truck may load away
    from its home. `published_at` is in the workspace's time zone.
    """

    delivery_date: date
    run_id: str
    version: int
    published_at: datetime
    replanned_at: datetime | None
    trucks_out: list[Truck]
    changes: Changes | None
    method: str
    objective: str
    distance_km: float
    total_cost: float
    lower_bound: float | None
    is_optimal: bool
    solve_seconds: float
    trucks: tuple[ReportTruck, ...]
    places: dict[str, ReportSite]
    unserved: tuple[Unserved, ...]
    skipped: tuple[Unserved, ...]
    tanks: tuple[TankForecast, ...]
    warnings: tuple[ContractResult, ...]
    phases: tuple[Phase, ...]
    units: Units
    names: Names
    has_geocoded_sites: bool
    has_terminals: bool

    @property
    def tank_alerts(self) -> list[TankForecast]:
        return [tank for tank in self.tanks if tank.alert]

    @property
    def tanks_by_urgency(self) -> list[TankForecast]:
        """A station's tanks stay together, and the station that would run out first leads."""
        first: dict[str, datetime] = defaultdict(lambda: datetime.max)
        for tank in self.tanks:
            runs_out = tank.runs_out_at or datetime.max if tank.read_at else datetime.min
            first[tank.station_id] = min(first[tank.station_id], runs_out)
        return sorted(self.tanks, key=lambda tank: (first[tank.station_id], tank.station_id or ""))

    def place(self, site_id: str) -> ReportSite:
        """An invalid order may name a station that does not exist."""
        return self.places.get(site_id) or ReportSite(site_id)

    def trips(self) -> Iterator[tuple[ReportTruck, ReportTrip]]:
        return ((truck, trip) for truck in self.trucks for trip in truck.trips)

    @property
    def depot_ids(self) -> list[str]:
        """The depots where a truck loads or is based."""
        return sorted({d for _, trip in self.trips() for d in (trip.depot_id, trip.end_depot_id)})

    @cached_property
    def trips_by_depot(self) -> dict[str, list[tuple[ReportTruck, ReportTrip]]]:
        """The trips that load at each depot, in the order that they do."""
        loadings = defaultdict(list)
        for truck, trip in sorted(self.trips(), key=lambda pair: pair[1].loads_at):
            loadings[trip.depot_id].append((truck, trip))
        return dict(sorted(loadings.items()))

    def must_print(self, truck: ReportTruck) -> bool:
        sheet = ChangedSheet("print", truck.vehicle_id, truck.vehicle_number)
        return self.changes is not None and sheet in self.changes.sheets

    def must_print_for(self, depot_id: str) -> bool:
        sheet = ChangedSheet("print", depot_id=depot_id)
        return self.changes is not None and sheet in self.changes.sheets

    @cached_property
    def has_dedicated(self) -> bool:
        return any(truck.dedicated for truck in self.trucks)

    @property
    def has_breaks(self) -> bool:
        return any(trip.breaks for _, trip in self.trips())

    @property
    def routed_places(self) -> list[ReportSite]:
        site_ids = dict.fromkeys(site_id for _, trip in self.trips() for site_id in trip.site_ids)
        return [self.place(site_id) for site_id in site_ids]

    @property
    def has_coordinates(self) -> bool:
        places = self.routed_places or self.places.values()
        return bool(places) and all(place.degrees for place in places)

    @property
    def shows_openstreetmap_data(self) -> bool:
        """Every supported router and geocoder is built on it."""
        return self.has_geocoded_sites or any(trip.road for _, trip in self.trips())

    @property
    def litres_delivered(self) -> int:
        return sum(truck.litres for truck in self.trucks)

    @property
    def capacity_litres(self) -> int:
        return sum(trip.capacity_litres for _, trip in self.trips())

    def litres_loaded(self, depot_id: str | None = None) -> dict[str, int]:
        """By product, at one depot or at all."""
        litres: dict[str, int] = defaultdict(int)
        for _, trip in self.trips_by_depot[depot_id] if depot_id else self.trips():
            for load in trip.loads:
                if load.product is not None:
                    litres[load.product] += load.litres
        return dict(sorted(litres.items()))

    @property
    def litres_left_out(self) -> int:
        """An invalid line's negative litres do not lessen them."""
        return sum(max(line.litres or 0, 0) for line in self.unserved)

    @cached_property
    def unserved_by_station(self) -> dict[str | None, list[Unserved]]:
        lines = defaultdict(list)
        for line in self.unserved:
            lines[line.station_id].append(line)
        return dict(lines)
