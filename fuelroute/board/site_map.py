"""Where the sites are drawn. The frame is around them all, so that no edit moves the map."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from connectors.report.drawings.frame import Frame, flattened_km
from connectors.roads.schematic import schematic_km
from data_contracts.records import Site
from models.day import Travel


class SiteMap(NamedTuple):
    """`points` are written "x y", by site ID."""

    points: dict[str, str]
    frame: Frame
    is_schematic: bool

    def path(self, *site_ids: str) -> str:
        points = [self.points[site_id] for site_id in site_ids if site_id in self.points]
        return f"M{'L'.join(points)}" if points else ""


@lru_cache(8)
def site_map_of(sites: tuple[Site, ...], travel: Travel) -> SiteMap | None:
    """None on a day with no station to draw."""
    depots = {site.site_id for site in sites if site.kind == "depot"}
    degrees = {
        site.site_id: (site.longitude, site.latitude)
        for site in sites
        if site.longitude is not None and site.latitude is not None
    }
    is_schematic = len(degrees) < len(sites)
    site_ids = list(travel.site_ids if is_schematic else degrees)
    is_depot = np.array([site_id in depots for site_id in site_ids])
    if is_depot.all() or not is_depot.any():
        return None
    if is_schematic:
        km = flattened_km(schematic_km(travel).tolist(), None)
    else:
        km = flattened_km(list(degrees.values()), degrees[site_ids[0]])
    frame = Frame.around(stations=km[~is_depot], depots=km[is_depot], roads=np.array([]))
    points = (f"{point.real:.2f} {point.imag:.2f}" for point in frame.drawn(km))
    return SiteMap(dict(zip(site_ids, points, strict=True)), frame, is_schematic)
