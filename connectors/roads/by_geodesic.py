"""Distances estimated from straight lines, for a workspace with no table and no router."""

from collections.abc import Sequence

import numpy as np

from connectors.roads.cache import keep_legs, known_legs
from connectors.roads.geodesic import geodesic_km
from connectors.roads.points import distinct_points
from connectors.workspace import Workspace
from data_contracts.records import Site

PROVIDER = "geodesic"


def estimated_km(workspace: Workspace, sites: Sequence[Site]) -> np.ndarray:
    """Each pair is cached one way round, and without the detour factor, which may change."""
    points, point_of_site = distinct_points(sites)
    (km,) = known_legs(workspace, PROVIDER, points, ["distance_km"])
    is_new = np.triu(np.isnan(km), 1)
    for origin in np.flatnonzero(is_new.any(axis=1)):
        km[origin, is_new[origin]] = geodesic_km(points[origin], points[is_new[origin]])
    keep_legs(workspace, PROVIDER, points, {"distance_km": km}, is_new)
    one_way = np.triu(km, 1) * workspace.settings.roads.detour_factor
    return (one_way + one_way.T)[np.ix_(point_of_site, point_of_site)]
