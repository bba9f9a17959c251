"""A made-up world that is slower than its inputs say, in which plans are driven."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from random import Random

from models.actuals import Delivery, Loading
from models.day import Day
from models.route import Route, Truck

ROAD_FACTOR = 1.12
LOADING_FACTORS = {"West": 1.3, "East": 1.0}
# The mean and the standard deviation of the logarithm of a station's pace.
STATION_PACE = (0.05, 0.3)
NOISE = 0.15
# The shares of records with no end, and with one that is entered three hours late.
NEVER_CLOSED, CLOSED_LATE = 0.04, 0.03


@dataclass
class DrivenDay:
    tally: Counter[str] = field(default_factory=Counter)
    deliveries: list[Delivery] = field(default_factory=list)
    loadings: list[Loading] = field(default_factory=list)


class World:
    """`stated` is the network as the inputs have it, and `true` the same with its mean times."""

    def __init__(self, stated: Day, seed: int) -> None:
        self.stated, self.rng = stated, Random(f"world {seed}")
        speed = stated.travel.average_speed_kmh / ROAD_FACTOR
        self.true = replace(
            stated,
            stations=[
                replace(s, service_minutes=s.service_minutes * pace)
                for s in stated.stations
                for pace in [self.rng.lognormvariate(*STATION_PACE)]
            ],
            depots=[
                replace(d, loading_minutes=d.loading_minutes * LOADING_FACTORS[d.depot_id])
                for d in stated.depots
            ],
            travel=replace(stated.travel, average_speed_kmh=speed),
        )
        self._places = {site_id: at for at, site_id in enumerate(stated.travel.site_ids)}
        self._stations = {station.station_id: station for station in self.true.stations}
        self._depots = {depot.depot_id: depot for depot in self.true.depots}
        self._vehicles = {vehicle.vehicle_id: vehicle for vehicle in stated.vehicles}

    def stated_minutes(self, origin: str, target: str) -> float:
        travel = self.stated.travel
        km = travel.distance_km.item(self._places[origin], self._places[target])
        return 60 * km / travel.average_speed_kmh

    def drive(self, day: date, routes: Sequence[Route]) -> DrivenDay:
        duties: dict[Truck, list[Route]] = defaultdict(list)
        for route in routes:
            duties[route.truck].append(route)
        driven = DrivenDay()
        for truck, trips in duties.items():
            # A truck starts when it is told to, and then goes on as soon as it can.
            now = trips[0].starts_at
            for route in trips:
                now = self._trip(day, route, now, driven)
            shift_end = datetime.combine(
                day, self._vehicles[truck.vehicle_id].shift_end or time.max
            )
            driven.tally.update(shifts=1, shifts_kept=now <= shift_end)
        return driven

    def _trip(self, day: date, route: Route, now: datetime, driven: DrivenDay) -> datetime:
        site, truck = route.depot_id, route.truck
        arrived, now = now, now + self._varied(self._depots[site].loading_minutes)
        for product, litres, times in self._rows(route.litres_by_product, arrived, arrived, now):
            driven.loadings.append(Loading(day, site, product, litres, *truck, None, *times))
        for stop in route.stops:
            arrived, site = now + self._leg(site, stop.station_id), stop.station_id
            began = max(arrived, stop.earliest_at or arrived)
            now = began + self._varied(self._stations[site].service_minutes)
            driven.tally.update(stops=1, seconds_off=abs(began - stop.unloads_at).seconds)
            if stop.latest_at:
                driven.tally.update(windows=1, windows_kept=began <= stop.latest_at)
            for product, litres, times in self._rows(stop.litres_by_product, arrived, began, now):
                driven.deliveries.append(Delivery(day, site, product, litres, *truck, None, *times))
        return now + self._leg(site, route.end_depot_id)

    def _rows(
        self, litres: Mapping[str, int], arrived: datetime, began: datetime, left: datetime
    ) -> Iterator[tuple[str, int, list[datetime | None]]]:
        """A row for each product, with its times to the minute."""
        chance = self.rng.random()
        closed = left + timedelta(hours=3) if chance < NEVER_CLOSED + CLOSED_LATE else left
        moments = arrived, began, None if chance < NEVER_CLOSED else closed
        times = [at and at.replace(second=0, microsecond=0) for at in moments]
        return ((product, amount, times) for product, amount in litres.items())

    def _leg(self, origin: str, target: str) -> timedelta:
        return self._varied(ROAD_FACTOR * self.stated_minutes(origin, target))

    def _varied(self, minutes: float) -> timedelta:
        return timedelta(minutes=minutes * self.rng.lognormvariate(-(NOISE**2) / 2, NOISE))
