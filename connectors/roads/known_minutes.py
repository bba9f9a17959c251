"""The stated driving time of legs between any sites, as far as it is known without a server."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from connectors.roads.by_road import open_router
from connectors.roads.cache import known_legs
from connectors.roads.geocoder import as_geocoded_before
from connectors.roads.sites import distinct_points, geodesic_km, is_located, points_of
from connectors.workspace import Workspace
from data_contracts.records import Matrix, Site
from models.day import NO_ROAD_FROM

Leg = tuple[str, str]


def known_minutes(
    workspace: Workspace,
    sites: Sequence[Site],
    distances: Matrix | None,
    durations: Matrix | None,
    legs: Collection[Leg],
) -> dict[Leg, float]:
    """From the source that `measure_day` would use. A router's legs come from the cache."""
    if durations:
        found = _from_table(durations, legs, 1)
    elif distances:
        found = _from_table(distances, legs, 60 / workspace.settings.average_speed_kmh)
    else:
        named = {site_id for leg in legs for site_id in leg}
        wanted = as_geocoded_before(workspace, [site for site in sites if site.site_id in named])
        found = _from_places(workspace, list(filter(is_located, wanted)), legs)
    return dict(found)


def _from_table(
    table: Matrix, legs: Collection[Leg], minutes_per_unit: float
) -> Iterator[tuple[Leg, float]]:
    places = {site_id: place for place, site_id in enumerate(table.site_ids)}
    for origin, target in legs:
        if origin in places and target in places:
            value = table.values.item(places[origin], places[target])
            if 0 <= value < NO_ROAD_FROM:
                yield (origin, target), value * minutes_per_unit


def _from_places(
    workspace: Workspace, sites: Sequence[Site], legs: Collection[Leg]
) -> Iterator[tuple[Leg, float]]:
    settings, by_id = workspace.settings, {site.site_id: site for site in sites}
    if not (legs := [leg for leg in legs if by_id.keys() >= set(leg)]):
        return
    if settings.roads.provider == "geodesic":
        origins, targets = (points_of([by_id[leg[end]] for leg in legs]) for end in (0, 1))
        km = geodesic_km(origins, targets) * settings.roads.detour_factor
        yield from zip(legs, (km * 60 / settings.average_speed_kmh).tolist(), strict=True)
        return
    points, point_of_site = distinct_points(sites)
    with open_router(settings.roads) as router:
        (minutes,) = known_legs(workspace, router.cache_key, points, ["duration_minutes"])
    table = Matrix("", tuple(by_id), minutes[np.ix_(point_of_site, point_of_site)])
    yield from _from_table(table, legs, 1)
