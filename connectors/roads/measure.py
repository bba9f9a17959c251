"""The distances and times among a day's sites."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from connectors.roads.geodesic import geodesic_km
from connectors.roads.tables import between_sites
from connectors.workspace import Workspace
from data_contracts.records import Matrix, Site
from models.day import Travel


@dataclass(frozen=True)
class Measured:
    travel: Travel
    sites: tuple[Site, ...]


def measure_day(
    workspace: Workspace, sites: Sequence[Site], distances: Matrix | None, durations: Matrix | None
) -> Measured:
    settings = workspace.settings
    if distances:
        km = between_sites(distances, sites, "distance")
    else:
        points = np.array([(site.latitude, site.longitude) for site in sites], dtype=float)
        km = geodesic_km(points[:, None], points) * settings.roads.detour_factor
    minutes = between_sites(durations, sites, "duration") if durations else None
    site_ids = tuple(site.site_id for site in sites)
    return Measured(Travel(site_ids, km, minutes, settings.average_speed_kmh), tuple(sites))
