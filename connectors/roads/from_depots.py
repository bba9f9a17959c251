"""How far each station is from its nearest depot, roughly, and without asking a router."""

from collections.abc import Sequence

import numpy as np

from connectors.roads.sites import geodesic_km, points_of
from connectors.settings import Settings
from data_contracts.records import Matrix, Site
from models.day import NO_ROAD_FROM
from models.rules.problem import Leg

# When no station's distance is known.
USUAL_KM = 50


def legs_from_depots(
    settings: Settings,
    sites: Sequence[Site],
    distances: Matrix | None,
    durations: Matrix | None,
    depot_id: str | None = None,
) -> dict[str, Leg]:
    """From the nearest, or from that one. A station with no distance is as far out as most."""
    depots, stations = ([s for s in sites if s.kind == kind] for kind in ("depot", "station"))
    depots = [depot for depot in depots if depot_id in (None, depot.site_id)]
    if distances:
        km = _nearest(_from_table(distances, depots, stations))
    else:
        straight = geodesic_km(points_of(depots)[:, None], points_of(stations))
        km = _nearest(straight * settings.roads.detour_factor)
    km[np.isnan(km)] = USUAL_KM if np.isnan(km).all() else np.nanmedian(km)
    minutes = km * 60 / settings.average_speed_kmh
    if durations:
        given = _nearest(_from_table(durations, depots, stations))
        minutes = np.where(np.isnan(given), minutes, given)
    legs = map(Leg, km.tolist(), minutes.tolist())
    return dict(zip((station.site_id for station in stations), legs, strict=True))


def _from_table(table: Matrix, depots: Sequence[Site], stations: Sequence[Site]) -> np.ndarray:
    places = {site_id: place for place, site_id in enumerate(table.site_ids)}
    rows = table.values[[places[depot.site_id] for depot in depots if depot.site_id in places]]
    columns = [places.get(station.site_id, -1) for station in stations]
    return np.pad(rows.astype(float), ((0, 0), (0, 1)), constant_values=np.nan)[:, columns]


def _nearest(by_depot: np.ndarray) -> np.ndarray:
    usable = np.where((by_depot >= 0) & (by_depot < NO_ROAD_FROM), by_depot, np.nan)
    return np.fmin.reduce(usable, axis=0, initial=np.nan)
