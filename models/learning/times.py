"""Learned times beside the stated ones, and the day that has them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from models.day import NO_ROAD_FROM, Day, Depot, Station, Travel

Activity = Literal["unloading", "loading", "driving", "margin"]

# Driving is given as the minutes that a stated hour takes.
HOUR_MINUTES = 60


@dataclass(frozen=True)
class LearnedTime:
    """`records` are the calls, legs or duties that it rests on. Only unloading has a pump rate."""

    activity: Activity
    site_id: str | None
    stated_minutes: float
    learned_minutes: float
    records: int
    stated_litres_per_minute: float | None = None
    learned_litres_per_minute: float | None = None


@dataclass(frozen=True)
class LearnedTimes:
    """A site keeps its stated times if it has no row, or if they have changed since its row."""

    rows: Sequence[LearnedTime] = ()

    @cached_property
    def _by_key(self) -> dict[tuple[Activity, str | None], LearnedTime]:
        return {(row.activity, row.site_id): row for row in self.rows}

    @property
    def road_pace(self) -> float:
        """Real driving time over stated."""
        row = self._by_key.get(("driving", None))
        return row.learned_minutes / row.stated_minutes if row else 1

    @property
    def margin_minutes(self) -> int:
        row = self._by_key.get(("margin", None))
        return round(row.learned_minutes) if row else 0

    def applied_to(self, day: Day) -> Day:
        if not self.rows:
            return day
        return replace(
            day,
            depots=tuple(map(self._depot, day.depots)),
            stations=tuple(map(self._station, day.stations)),
            travel=self._travel(day.travel),
            margin_minutes=self.margin_minutes,
        )

    def _depot(self, depot: Depot) -> Depot:
        row = self._by_key.get(("loading", depot.depot_id))
        if not row or row.stated_minutes != depot.loading_minutes:
            return depot
        return replace(depot, loading_minutes=row.learned_minutes)

    def _station(self, station: Station) -> Station:
        row = self._by_key.get(("unloading", station.station_id))
        stated = station.service_minutes, station.unloading_litres_per_minute
        if not row or (row.stated_minutes, row.stated_litres_per_minute) != stated:
            return station
        return replace(
            station,
            service_minutes=row.learned_minutes,
            unloading_litres_per_minute=row.learned_litres_per_minute,
        )

    def _travel(self, travel: Travel) -> Travel:
        if (minutes := travel.duration_minutes) is None:
            return replace(travel, average_speed_kmh=travel.average_speed_kmh / self.road_pace)
        paced = np.where(minutes < NO_ROAD_FROM, minutes * self.road_pace, minutes)
        return replace(travel, duration_minutes=paced)
