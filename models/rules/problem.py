"""A day as the solvers see it: numbered visits, and kinds of interchangeable trucks."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from models.day import NO_ROAD_FROM, Day, Depot, Lock, Order, Station, Travel, Vehicle
from models.grouping import group_by, litres_by_product
from models.route import Truck, TruckShift
from models.rules.allowances import Allowances
from models.rules.bays import Racks
from models.rules.buying import premiums_per_litre
from models.rules.duty import Duty, Trip
from models.rules.hours import (
    ALWAYS,
    Window,
    from_minute,
    is_scheduled,
    opening_windows,
    overlap,
    unloading_windows,
)
from models.rules.kinds import Kind, kinds_of
from models.rules.margins import Margins, closing_sooner
from models.rules.progress import minute_of_replan
from models.rules.rosters import Rosters

# Sums of km, minutes and kg may pass a limit by this much, since they are floating point.
TOLERANCE = 1e-6
# The km and minutes of a leg that has no road. Infinity would spoil sums and differences.
NO_ROAD = 1e7


class Leg(NamedTuple):
    km: float
    minutes: float


def leg_between(travel: Travel, origin: str, target: str) -> Leg | None:
    """For sites that need not be a problem's nodes. None with no road, or for an unknown site."""
    sites = list(travel.site_ids)
    if origin not in sites or target not in sites:
        return None
    cell = sites.index(origin), sites.index(target)
    km, durations = float(travel.distance_km[cell]), travel.duration_minutes
    minutes = km * (60 / travel.average_speed_kmh) if durations is None else float(durations[cell])
    return Leg(km, minutes) if max(km, minutes) < NO_ROAD_FROM else None


class Job(NamedTuple):
    """Loading or unloading: when it may start, and how long it takes."""

    windows: tuple[Window, ...]
    minutes: float


class PublishedPlace(NamedTuple):
    """Where the published plan has a stop that is still to be made."""

    shift: TruckShift
    trip_number: int
    stop_index: int
    depot_id: str


@dataclass(frozen=True)
class Visit:
    """What one truck unloads at one stop: a station's order, or a part of a split one.

    An order may be cut in several ways, numbered from 0. A plan makes the visits of one `cut`.
    `litres` are the least that will do. A visit that `is_exact` is never topped up. A skip cost is
    by the litre, so each part has its share.
    """

    station: Station
    litres: Mapping[str, int]
    windows: tuple[Window, ...] = ALWAYS
    priority: int = 0
    lock: Lock | None = None
    cut: int = 0
    skip_cost_per_litre: float | None = None
    is_exact: bool = False
    published: PublishedPlace | None = None

    @property
    def station_id(self) -> str:
        return self.station.station_id

    @property
    def is_on_locked_trip(self) -> bool:
        return bool(self.lock and self.lock.trip_number)

    @property
    def is_optional(self) -> bool:
        return self.skip_cost_per_litre is not None and self.lock is None

    @property
    def total_litres(self) -> int:
        return sum(self.litres.values())

    @property
    def job(self) -> Job:
        pumping_minutes = self.total_litres / (self.station.unloading_litres_per_minute or math.inf)
        return Job(self.windows, self.station.service_minutes + pumping_minutes)

    def admits(self, vehicle: Vehicle) -> bool:
        """Whether the station lets it in, and any lock names it."""
        if self.lock and not (
            vehicle.is_named_by(self.lock)
            if isinstance(vehicle, Kind)
            else vehicle.vehicle_id == self.lock.vehicle_id
        ):
            return False
        return self.station.admits(vehicle)

    def weight_kg(self, density_kg_per_litre: Mapping[str, float]) -> float:
        """Densities may be missing only when no truck has a payload limit."""
        return sum(
            litres * density_kg_per_litre.get(product, 0) for product, litres in self.litres.items()
        )


def litres_of(visits: Iterable[Visit]) -> Counter[str]:
    litres: Counter[str] = Counter()
    for visit in visits:
        litres.update(visit.litres)
    return litres


def visits_of(day: Day) -> tuple[Visit, ...]:
    """One visit for each station that orders, in the order of the stations."""
    lines = group_by(day.orders, lambda order: order.station_id)
    ordering = (station for station in day.stations if station.station_id in lines)
    return tuple(visit_of(day, station, lines[station.station_id]) for station in ordering)


def visit_of(day: Day, station: Station, lines: Sequence[Order]) -> Visit:
    litres = litres_by_product(lines)
    skip_costs = [line.skip_cost for line in lines if line.skip_cost is not None]
    is_optional = len(skip_costs) == len(lines) or not litres.total()
    if not litres.total():
        # A stop must deliver something.
        litres[max(lines, key=lambda line: line.spare_litres).product] = 1
    return Visit(
        station,
        dict(sorted((+litres).items())),
        unloading_windows(station, lines, day.delivery_date, day.holidays),
        max(line.priority for line in lines),
        skip_cost_per_litre=sum(skip_costs) / litres.total() if is_optional else None,
    )


@dataclass(frozen=True, eq=False)
class Problem:
    """Nodes are numbered with the visits first, ending with any later cuts, and then the depots.

    With `margins`, the `jobs` close and the `kinds` are home that much sooner than the day says.
    With `racks`, trucks load only where those have a bay free, and the search makes them queue.
    `trip_limits` has, by kind, the most trips that leave a later shift's locked trip its number.
    """

    day: Day
    visits: tuple[Visit, ...]
    margins: Margins | None = None
    racks: Racks = field(default_factory=dict)
    trip_limits: Mapping[int, int] = field(default_factory=dict)

    @classmethod
    def of(cls, day: Day) -> "Problem":
        return cls(day, visits_of(day))

    def of_only(self, visit: Visit) -> "Problem":
        """With the same trucks, which take far longer to work out than one visit does."""
        alone = replace(self, visits=(visit,))
        vars(alone).update(kinds=self.kinds, rosters=self.rosters)
        return alone

    @cached_property
    def kinds(self) -> tuple[Kind, ...]:
        own = list(kinds_of(self.day))
        for kind, trips in self.trip_limits.items():
            own[kind] = replace(own[kind], max_trips=trips, count=min(trips, 1))
        return self.margins.kinds(own) if self.margins else tuple(own)

    @cached_property
    def rosters(self) -> Rosters:
        return Rosters.of(self.kinds)

    @cached_property
    def named_kinds(self) -> dict[TruckShift, int]:
        return {
            TruckShift(Truck(kind.vehicle_id, kind.number), kind.shift_number): at
            for at, kind in enumerate(self.kinds)
            if kind.number
        }

    @cached_property
    def published_kinds(self) -> tuple[int | None, ...]:
        """On a replan, the shift that each visit was to go on, if that is one that still can."""
        return tuple(v.published and self.named_kinds.get(v.published.shift) for v in self.visits)

    @cached_property
    def skip_costs(self) -> np.ndarray:
        """What it counts to leave out each optional visit, and 0 for the others.

        On a replan, dropping a published stop must save as much as moving it would.
        """
        costs, replan = np.zeros(len(self.visits)), self.day.replan
        for at, visit in enumerate(self.visits):
            if visit.is_optional:
                costs[at] = (visit.skip_cost_per_litre or 0) * visit.total_litres
                if replan and self.published_kinds[at] is not None and not self.fleet_comes_first:
                    costs[at] += replan.min_saving_per_move
        return costs

    @cached_property
    def start_nodes(self) -> tuple[int, ...]:
        """Where each kind sets out from: home, or the depot that it is bound for."""
        nodes: dict[str | None, int] = {d.depot_id: self._node_of(d) for d in self.day.depots}
        homes = zip(self.kinds, self.home_nodes, strict=True)
        return tuple(nodes.get(kind.progress.depot_id, home) for kind, home in homes)

    @cached_property
    def home_nodes(self) -> tuple[int, ...]:
        """The node of each kind's own depot."""
        return tuple(self._node_of(self.day.depot_of(kind)) for kind in self.kinds)

    @cached_property
    def loading_nodes(self) -> tuple[tuple[int, ...], ...]:
        """The depots where each kind may load."""
        return tuple(tuple(map(self._node_of, self.day.loading_depots_of(k))) for k in self.kinds)

    @cached_property
    def jobs(self) -> tuple[Job, ...]:
        """The work at each node."""
        day, now = self.day.delivery_date, minute_of_replan(self.day)
        loadings = (
            Job(
                from_minute(opening_windows(depot, day, self.day.holidays), now),
                depot.loading_minutes,
            )
            for depot in self.day.depots
        )
        jobs = (*(visit.job for visit in self.visits), *loadings)
        return tuple(self.job_at(self.site_id(node), job) for node, job in enumerate(jobs))

    def job_at(self, site_id: str, job: Job) -> Job:
        """The job, less that site's margin, and less the times when its bays are all booked."""
        if self.margins:
            job = job._replace(windows=closing_sooner(job.windows, self.margins.at(site_id)))
        if rack := self.racks.get(site_id):
            job = job._replace(windows=overlap(job.windows, rack.free_windows()))
        return job

    @cached_property
    def parts_by_station(self) -> dict[str, list[int]]:
        return dict(group_by(range(len(self.visits)), lambda at: self.visits[at].station_id))

    @property
    def has_split_orders(self) -> bool:
        return len(self.parts_by_station) < len(self.visits)

    @cached_property
    def products(self) -> tuple[str, ...]:
        return tuple(sorted({product for visit in self.visits for product in visit.litres}))

    @cached_property
    def premiums_per_litre(self) -> dict[str, dict[str, float]]:
        return premiums_per_litre(self.day)

    @cached_property
    def allowances(self) -> Allowances:
        depots = {node: self.depot_at(node) for node in set().union(*self.loading_nodes)}
        return Allowances.of(self.day.allocations, depots, [v.litres for v in self.visits])

    @cached_property
    def priorities(self) -> tuple[int, ...]:
        """Those of the visits that must be made, highest first."""
        return tuple(sorted({v.priority for v in self.visits if not v.is_optional}, reverse=True))

    @cached_property
    def km(self) -> np.ndarray:
        return self._between_nodes(self.day.travel.distance_km)

    @cached_property
    def minutes(self) -> np.ndarray:
        travel = self.day.travel
        if travel.duration_minutes is None:
            return self.km * (60 / travel.average_speed_kmh)
        return self._between_nodes(travel.duration_minutes)

    @cached_property
    def is_timed(self) -> bool:
        """Whether the clock can rule a plan out, or change its cost."""
        nodes = set(range(len(self.visits))).union(*self.loading_nodes)
        return any(self.jobs[node].windows != ALWAYS for node in nodes) or any(
            kind.shift_end is not None or is_scheduled(kind) for kind in self.kinds
        )

    @cached_property
    def are_trips_independent(self) -> bool:
        """Whether no trip affects another of its truck's, by the clock or by where it loads."""
        at_home = tuple((home,) for home in self.home_nodes)
        return not self.is_timed and self.loading_nodes == at_home

    @cached_property
    def fleet_comes_first(self) -> bool:
        return self.day.fleet_comes_first

    @cached_property
    def truck_counts(self) -> np.ndarray:
        """The trucks of each kind that a plan could use."""
        return np.array([min(kind.count, len(self.visits)) for kind in self.kinds], dtype=int)

    def spare_trucks(self, duties: Iterable[Duty]) -> np.ndarray:
        in_use = np.bincount([duty.kind for duty in duties], minlength=len(self.kinds))
        return self.truck_counts - in_use

    def trucks(self, kind: int) -> list[tuple[Vehicle, int]]:
        """A kind's vehicles, with their trucks' numbers, as far as a plan could use them."""
        trucks = ((vehicle, n) for vehicle, numbers in self.kinds[kind].trucks for n in numbers)
        return list(islice(trucks, len(self.visits)))

    def site_id(self, node: int) -> str:
        is_visit = node < len(self.visits)
        return self.visits[node].station_id if is_visit else self.depot_at(node).depot_id

    def depot_at(self, node: int) -> Depot:
        return self.day.depots[node - len(self.visits)]

    def leg(self, start: int, end: int) -> Leg:
        return Leg(self.km.item(start, end), self.minutes.item(start, end))

    def duty(self, kind: int, *trips: Sequence[int]) -> Duty:
        """A duty that loads at home for each of these lists of visits."""
        return Duty(kind, tuple(Trip(self.home_nodes[kind], tuple(visits)) for visits in trips))

    def duties_alone(self, kind: int, visit: int) -> list[Duty]:
        """The ways for a truck to make just this visit."""
        return [Duty(kind, (Trip(depot, (visit,)),)) for depot in self.loading_nodes[kind]]

    def path(self, duty: Duty) -> list[int]:
        return [self.start_nodes[duty.kind], *duty.nodes, self.home_nodes[duty.kind]]

    def distance_km(self, duties: Iterable[Duty]) -> float:
        return sum(sum(map(self.km.item, pairwise(self.path(duty)))) for duty in duties)

    def liftings(self, duties: Iterable[Duty]) -> dict[str, Counter[str]]:
        """The litres of each product that the duties load, by depot."""
        liftings: dict[str, Counter[str]] = defaultdict(Counter)
        for depot, visits in (trip for duty in duties for trip in duty.trips):
            liftings[self.site_id(depot)].update(litres_of(self.visits[at] for at in visits))
        return dict(liftings)

    def due(self, duties: Iterable[Duty]) -> Sequence[int]:
        """The visits to make. A split order has the cut that these duties use, or else cut 0."""
        if not self.visits or not self.visits[-1].cut:
            return range(len(self.visits))
        served = (self.visits[visit] for duty in duties for visit in duty.visits)
        cuts = {visit.station_id: visit.cut for visit in served}
        return [at for at, v in enumerate(self.visits) if v.cut == cuts.get(v.station_id, 0)]

    def left_out(self, duties: Collection[Duty]) -> list[int]:
        served = {visit for duty in duties for visit in duty.visits}
        return [visit for visit in self.due(duties) if visit not in served]

    def missed(self, duties: Collection[Duty]) -> list[int]:
        """The visits left out that are not optional."""
        return [visit for visit in self.left_out(duties) if not self.visits[visit].is_optional]

    def renumbered(self, duties: Iterable[Duty], source: "Problem") -> tuple[Duty, ...]:
        """The duties of a problem that has some of this one's visits, in this one's nodes."""
        places = {id(visit): node for node, visit in enumerate(self.visits)}
        nodes = [*(places[id(v)] for v in source.visits), *map(self._node_of, self.day.depots)]
        return tuple(duty.renumbered(nodes) for duty in duties)

    def _node_of(self, depot: Depot) -> int:
        return len(self.visits) + self.day.depots.index(depot)

    def _between_nodes(self, table: np.ndarray) -> np.ndarray:
        travel, first_depot = self.day.travel, len(self.visits)
        position = {site_id: index for index, site_id in enumerate(travel.site_ids)}
        sites = [position[self.site_id(node)] for node in range(first_depot + len(self.day.depots))]
        cells = np.ix_(sites, sites)
        between = np.asarray(table, dtype=np.float64)[cells]
        for either in (travel.distance_km, travel.duration_minutes):
            if either is not None:
                between[either[cells] >= NO_ROAD_FROM] = NO_ROAD
        np.fill_diagonal(between[first_depot:, first_depot:], 0)
        return between
