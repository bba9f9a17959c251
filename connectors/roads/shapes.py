"""Each trip's path along the roads, for maps."""

import json
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from connectors.roads.by_road import open_router
from connectors.roads.router import Router
from connectors.roads.sites import is_located, points_of
from connectors.workspace import Workspace
from data_contracts.records import Site
from models.route import Route

# Valhalla takes at most 20 points in a truck's route.
LEGS_PER_REQUEST = 19
# A hundred-thousandth of a degree is about a metre.
DECIMALS = 5


def route_shapes(
    workspace: Workspace, sites: Sequence[Site], routes: Sequence[Route]
) -> dict[str, str]:
    """A GeoJSON LineString for each route_id; none without a router, or without coordinates."""
    settings = workspace.settings.roads
    if settings.provider == "geodesic" or not all(map(is_located, sites)):
        return {}
    by_id = {site.site_id: site for site in sites}
    in_order = sorted(routes, key=lambda route: route.trip_number)
    home_ids = {route.truck: route.end_depot_id for route in in_order}
    shapes = {}
    with open_router(settings) as router:
        for route in routes:
            calls = _site_ids(route, home_ids[route.truck])
            shapes[route.route_id] = _line_through(router, points_of([by_id[c] for c in calls]))
    return shapes


def _site_ids(route: Route, home_id: str) -> list[str]:
    yard = [home_id] if route.trip_number == 1 and route.depot_id != home_id else []
    return [*yard, route.depot_id, *(stop.station_id for stop in route.stops), route.end_depot_id]


def _line_through(router: Router, points: np.ndarray) -> str:
    positions = [
        [round(longitude, DECIMALS), round(latitude, DECIMALS)]
        for start in range(0, len(points) - 1, LEGS_PER_REQUEST)
        for longitude, latitude in router.path(points[start : start + LEGS_PER_REQUEST + 1])
    ]
    line = [position for position, _ in groupby(positions)]
    # A LineString needs two positions, even for a station at the depot's gate.
    line = line * 2 if len(line) == 1 else line
    return json.dumps({"type": "LineString", "coordinates": line}, separators=(",", ":"))
