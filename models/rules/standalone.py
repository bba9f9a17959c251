"""What a stop would cost on a trip of its own, which is a fair key for sharing a trip's cost."""

import numpy as np

from models.day import Day
from models.route import Route, Stop
from models.rules.cost import Haul, rates_of, trip_cost
from models.rules.hours import MINUTE


class StandaloneTrips:
    def __init__(self, day: Day) -> None:
        self._day = day
        self._sites = {site_id: index for index, site_id in enumerate(day.travel.site_ids)}

    def cost(self, route: Route, stop: Stop) -> float | None:
        """There and back from the trip's depot, or else the whole trip if no road is as short.

        None if the truck or a site has left the inputs since the trip began.
        """
        vehicle = self._day.vehicle_on(route)
        ends = self._sites.get(route.depot_id), self._sites.get(stop.station_id)
        if vehicle is None or None in ends:
            return None
        travel, legs = self._day.travel, (np.array(ends), np.array(ends[::-1]))
        km = float(travel.distance_km[legs].sum())
        if travel.duration_minutes is None:
            driving = km * 60 / travel.average_speed_kmh
        else:
            driving = float(travel.duration_minutes[legs].sum())
        working = (route.departs_at - route.loads_at + stop.leaves_at - stop.unloads_at) / MINUTE
        minutes = min(driving + working, (route.returns_at - route.starts_at) / MINUTE)
        return trip_cost(rates_of(vehicle), Haul(0, 0, min(km, route.distance_km)), minutes)
