"""Distances and times along real roads, from the cache and the router."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import compress

import numpy as np

from connectors.roads.cache import keep_legs, known_legs
from connectors.roads.osrm import Osrm
from connectors.roads.router import QUANTITIES, Router, fill_legs, pieces
from connectors.roads.server import Server
from connectors.roads.sites import distinct_points, label, points_of
from connectors.roads.valhalla import Valhalla
from connectors.settings import RoadSettings
from connectors.workspace import Workspace
from data_contracts.records import Site
from models.errors import InputRefused
from models.wording import some_of


@contextmanager
def open_router(settings: RoadSettings) -> Iterator[Router]:
    assert settings.url, "only a router has a url"
    server = Server(settings.url, "router", "roads")
    with server.talking():
        yield Osrm(server, settings) if settings.provider == "osrm" else Valhalla(server, settings)


def road_tables(
    workspace: Workspace, sites: Sequence[Site]
) -> tuple[np.ndarray, np.ndarray, tuple[str, ...]]:
    """Km, minutes and the router's warnings. A site off the roads, or cut off, is refused."""
    settings = workspace.settings.roads
    points, point_of_site = distinct_points(sites)
    with open_router(settings) as router:
        legs, snaps = _measure(workspace, router, points)
        km, minutes = (table[np.ix_(point_of_site, point_of_site)] for table in legs[:2])
        snaps = snaps[point_of_site]
        on_road = snaps <= settings.max_snap_metres
        faults = [
            _off_road(site, snap, settings.max_snap_metres)
            for site, snap in zip(sites, snaps, strict=True)
            if snap > settings.max_snap_metres
        ]
        faults += _cut_off(router, sites, np.isnan(km + minutes) & on_road & on_road[:, None])
    if faults:
        raise InputRefused(*faults)
    return km, minutes, tuple(router.server.warnings)


def _measure(
    workspace: Workspace, router: Router, points: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The legs, and each point's worst snap. Faulty legs are not kept: a better map may come."""
    limit = workspace.settings.roads.max_snap_metres
    legs = known_legs(workspace, router.cache_key, points, QUANTITIES)
    km, minutes, from_snap, to_snap = legs
    is_new = np.isnan(km)
    snaps = np.zeros(len(points))
    for some in pieces(np.flatnonzero(is_new.diagonal()), router.tile_side):
        snaps[some] = router.snap_metres(points[some])
    is_new &= (snaps <= limit) & (snaps <= limit)[:, None]
    try:
        fill_legs(router, points, is_new, legs)
    finally:
        # A router may drive round the block to get from a point to itself.
        own = np.flatnonzero(is_new.diagonal())
        legs[:, own, own] = 0
        is_sound = np.isfinite(km + minutes) & (np.maximum(from_snap, to_snap) <= limit)
        tables = dict(zip(QUANTITIES, legs, strict=True))
        keep_legs(workspace, router.cache_key, points, tables, is_new & is_sound)
    worst = np.fmax(np.fmax.reduce(from_snap, axis=1), np.fmax.reduce(to_snap, axis=0))
    return legs, np.fmax(snaps, worst)


def _off_road(site: Site, snap_metres: float, limit_metres: float) -> str:
    gap = f"{snap_metres:,.0f} m" if np.isfinite(snap_metres) else "far"
    return (
        f"{site.source}: {label(site)} is {gap} from any road that the router can use, and the "
        f"limit is {limit_metres:,.0f} m. Check its latitude and longitude, and that the router's "
        "map has a road to it that is open to trucks, or raise max_snap_metres under [roads]."
    )


def _cut_off(router: Router, sites: Sequence[Site], no_way: np.ndarray) -> Iterator[str]:
    """Blames the fewest sites: first the one in most failed pairs, and a station before a depot."""
    points, failed = points_of(sites), no_way | no_way.T
    failures = failed.sum(axis=1)
    while failures.any():
        worst = int(np.flatnonzero(failures == failures.max())[-1])
        others = some_of([site.site_id for site in compress(sites, failed[worst])])
        other = int(failed[worst].argmax())
        leg = [other, worst] if no_way[other, worst] else [worst, other]
        yield (
            f"{sites[worst].source}: {label(sites[worst])} cannot be reached by road to or from "
            f"{others}. {_remedy(router.restrictions_between(*points[leg]))}"
        )
        failures -= failed[worst]
        failures[worst] = 0
        failed[worst] = failed[:, worst] = False


def _remedy(restrictions: Sequence[str]) -> str:
    if not restrictions:
        return "Check its latitude and longitude and the router's map, or supply a distances table."
    return (
        f"Truck restrictions close every way to a tanker with {' and '.join(restrictions)}. "
        "If yours may pass, correct the truck under [roads] or the router's map, move the site to "
        "where the restricted road begins, or supply a distances table."
    )
