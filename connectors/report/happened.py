"""What happened on a published day, for its report."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from statistics import median

from connectors.display.actuals import Visit, confirmed_planned_litres, visits_of
from connectors.publishing.actuals import StoredActuals
from models.actuals import LoadActual, StopActual
from models.grouping import group_by
from models.names import Names
from models.route import Truck


@dataclass(frozen=True)
class Happened:
    """`findings` are the discrepancies, in the report's names and units."""

    actuals: StoredActuals
    findings: list[str]
    names: Names

    def other_truck(self, stop: StopActual) -> str | None:
        """The one that came, unless it is the one that was planned."""
        if not stop.vehicle_id:
            return None
        truck = Truck(stop.vehicle_id, stop.vehicle_number or 1)
        if stop.route_id and stop.route_id == truck.route_id(int(stop.route_id.split("-")[-1])):
            return None
        return self.names.truck(truck) if stop.vehicle_number else stop.vehicle_id

    def troubled_first(self, route_ids: Iterable[str]) -> list[str]:
        """The list scrolls, so trips with a stop that was late, short or missed lead it."""
        troubled = {v.route_id for v in self.visits if False in (v.is_in_full, v.is_on_time)}
        return sorted(route_ids, key=lambda route_id: route_id not in troubled)

    @cached_property
    def visits(self) -> list[Visit]:
        return visits_of(self.actuals.stops)

    @cached_property
    def visits_by_trip(self) -> dict[str | None, list[Visit]]:
        """Those that no plan had are under None."""
        return group_by(self.visits, attrgetter("route_id"))

    @cached_property
    def loads_by_trip(self) -> dict[str | None, list[LoadActual]]:
        confirmed = (load for load in self.actuals.loads if load.outcome != "unconfirmed")
        return group_by(confirmed, attrgetter("route_id"))

    @property
    def in_full(self) -> list[bool]:
        return [visit.is_in_full for visit in self.visits if visit.is_in_full is not None]

    @property
    def on_time(self) -> list[bool]:
        return [visit.is_on_time for visit in self.visits if visit.is_on_time is not None]

    @property
    def unconfirmed_count(self) -> int:
        return sum(bool(visit.route_id) and visit.is_in_full is None for visit in self.visits)

    @property
    def planned_litres(self) -> int:
        return confirmed_planned_litres(self.actuals.stops)

    @property
    def delivered_litres(self) -> int:
        return sum(stop.delivered_litres or 0 for stop in self.actuals.stops)

    @property
    def usual_slip_minutes(self) -> float | None:
        slips = [visit.slip_minutes for visit in self.visits if visit.slip_minutes is not None]
        return median(slips) if slips else None

    @property
    def has_records(self) -> bool:
        return bool(self.delivered_litres or self.in_full or self.loads_by_trip or self.findings)
