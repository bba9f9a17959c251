"""A plan, published or not, nested the way people read it: duties, their trips, their stops."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from operator import attrgetter

from connectors.report.duties import ReportDuty, ReportTrip
from models.day import Day
from models.grouping import group_by
from models.names import Names
from models.plan import Plan, Unserved
from models.route import LeftAboard, Route, Truck
from models.rules.lifted import as_loaded
from models.rules.order_lines import OrderDelivery


@dataclass(frozen=True)
class ReportSite:
    """A depot or station. Positions are (east, north), in degrees or in km."""

    site_id: str
    name: str | None = None
    degrees: tuple[float, float] | None = None
    schematic_km: tuple[float, float] | None = None
    address: str | None = None
    phone: str | None = None
    notes: str | None = None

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
class Dispatch:
    """All that the drawings and the sheets' tables need.

    `roads` are the paths that a router measured, as (longitude, latitude), by route ID. `dedicated`
    and `payloads_kg` are by vehicle ID, and `loading_bays` by the depots that have a limit.
    `roster` has the vehicles and their shifts, if there are any shifts.
    """

    plan: Plan
    names: Names
    places: Mapping[str, ReportSite]
    roads: Mapping[str, list[list[float]]] = field(default_factory=dict)
    deliveries: Sequence[OrderDelivery] = ()
    density_kg_per_litre: Mapping[str, float | None] = field(default_factory=dict)
    dedicated: Mapping[str, dict[int, list[str]]] = field(default_factory=dict)
    payloads_kg: Mapping[str, float | None] = field(default_factory=dict)
    loading_bays: Mapping[str, int] = field(default_factory=dict)
    un_numbers: Mapping[str, str] = field(default_factory=dict)
    roster: Day | None = None

    @cached_property
    def duties(self) -> list[ReportDuty]:
        return self._duties_of(self.plan.routes)

    @property
    def truck_count(self) -> int:
        return len({duty.truck for duty in self.duties})

    def trips(self) -> Iterator[tuple[ReportDuty, ReportTrip]]:
        return ((duty, trip) for duty in self.duties for trip in duty.trips)

    @cached_property
    def loadings(self) -> list[tuple[ReportDuty, ReportTrip]]:
        """The trips as they were loaded: with what is left aboard, even if no stop was made."""
        duties = self._duties_of(as_loaded(self.plan.routes, self.plan.left_aboard))
        return [(duty, trip) for duty in duties for trip in duty.trips]

    @cached_property
    def routes_by_id(self) -> dict[str, Route]:
        """A trip that broke down before its first stop is not among them."""
        return {route.route_id: route for route in self.plan.routes}

    @cached_property
    def left_aboard_by_trip(self) -> dict[str, list[LeftAboard]]:
        return group_by(self.plan.left_aboard, attrgetter("route_id"))

    @cached_property
    def trips_by_depot(self) -> dict[str, list[tuple[ReportDuty, ReportTrip]]]:
        """The trips that load at each depot, in the order that they do."""
        in_turn = sorted(self.loadings, key=lambda pair: pair[1].loads_at)
        return dict(sorted(group_by(in_turn, lambda pair: pair[1].depot_id).items()))

    def place(self, site_id: str) -> ReportSite:
        """An invalid order may name a station that does not exist."""
        return self.places.get(site_id) or ReportSite(site_id)

    @property
    def depot_ids(self) -> list[str]:
        """The depots where a truck loads or is based."""
        return sorted({d for trip in self.plan.routes for d in (trip.depot_id, trip.end_depot_id)})

    @property
    def routed_places(self) -> list[ReportSite]:
        site_ids = dict.fromkeys(site_id for _, trip in self.trips() for site_id in trip.site_ids)
        return [self.place(site_id) for site_id in site_ids]

    @property
    def has_coordinates(self) -> bool:
        places = self.routed_places or self.places.values()
        return bool(places) and all(place.degrees for place in places)

    @property
    def has_breaks(self) -> bool:
        return any(route.breaks for route in self.plan.routes)

    @property
    def has_queues(self) -> bool:
        return any(trip.queue_minutes for _, trip in self.trips())

    @property
    def capacity_litres(self) -> int:
        return sum(trip.capacity_litres for _, trip in self.trips())

    def litres_loaded(self, depot_id: str | None = None) -> dict[str, int]:
        """By product, at one depot or at all."""
        litres = Counter[str]()
        for _, route in self.loadings:
            for load in route.loads:
                if load.product is not None and depot_id in (None, route.depot_id):
                    litres[load.product] += load.litres
        return dict(sorted(litres.items()))

    @property
    def litres_left_out(self) -> int:
        """An invalid line's negative litres do not lessen them."""
        return sum(max(line.litres or 0, 0) for line in self.plan.missed)

    @cached_property
    def missed_by_station(self) -> dict[str | None, list[Unserved]]:
        return group_by(self.plan.missed, attrgetter("station_id"))

    @property
    def skipped(self) -> list[Unserved]:
        return [line for line in self.plan.unserved if line.reason == "skipped"]

    @cached_property
    def _deliveries_by_trip(self) -> dict[str, list[OrderDelivery]]:
        return group_by(self.deliveries, attrgetter("route_id"))

    def _duties_of(self, routes: Sequence[Route]) -> list[ReportDuty]:
        by_truck = group_by(routes, attrgetter("truck"), order=attrgetter("trip_number"))
        duties = (
            duty
            for truck in sorted(by_truck, key=_natural_order)
            for duty in group_by(by_truck[truck], attrgetter("shift_number")).values()
        )
        return [self._duty(index, duty) for index, duty in enumerate(duties)]

    def _duty(self, index: int, duty: Sequence[Route]) -> ReportDuty:
        truck, home_id = duty[0].truck, duty[-1].end_depot_id
        vehicle = self.roster and self.roster.vehicle_on(duty[0])
        # The shift of a trip that made no stop is not known, nor then which trip came before it.
        arrivals = [None] + [
            before.returns_at if route.stops or not self.roster else None
            for before, route in pairwise(duty)
        ]
        trips = [
            ReportTrip(
                **vars(route),
                yard_id=home_id if route is duty[0] and route.depot_id != home_id else None,
                deliveries=self._deliveries_by_trip.get(route.route_id, ()),
                weight_kg=self._weight_kg(route),
                left_aboard=self.left_aboard_by_trip.get(route.route_id, ()),
                queues_from=arrival if route.depot_id in self.loading_bays else None,
            )
            for route, arrival in zip(duty, arrivals, strict=False)
        ]
        return ReportDuty(
            index=index,
            truck=truck,
            shift_number=duty[0].shift_number,
            name=self.names.shift(truck, duty[0].shift_number),
            trips=trips,
            dedicated=self.dedicated.get(truck.vehicle_id, {}),
            max_payload_kg=self.payloads_kg.get(truck.vehicle_id),
            shift_hours=(vehicle.shift_start, vehicle.shift_end) if vehicle else None,
        )

    def _weight_kg(self, route: Route) -> float | None:
        density = self.density_kg_per_litre.get
        weights = [c.litres * (density(c.product) or 0) for c in route.loads if c.product]
        return sum(weights) if all(weights) else None


def _natural_order(truck: Truck) -> tuple[str, Truck]:
    """Puts T2 before T10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), truck.vehicle_id.casefold()), truck
