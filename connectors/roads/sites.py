"""Sites as messages name them, and as (latitude, longitude) points on the WGS 84 ellipsoid."""

from collections.abc import Sequence

import numpy as np
from pyproj import Geod

from data_contracts.records import Site

_WGS84 = Geod(ellps="WGS84")


def label(site: Site) -> str:
    """Reads "station C2 (Somdet)"."""
    return f"{site.kind} {site.site_id}" + (f" ({site.name})" if site.name else "")


def is_located(site: Site) -> bool:
    return site.latitude is not None and site.longitude is not None


def points_of(sites: Sequence[Site]) -> np.ndarray:
    """Rounded to a millionth of a degree, about 10 cm, which is what the cache tells apart."""
    points = np.array([(site.latitude, site.longitude) for site in sites], dtype=float)
    return points.reshape(-1, 2).round(6)


def distinct_points(sites: Sequence[Site]) -> tuple[np.ndarray, np.ndarray]:
    """The points from south to north, and each site's place among them."""
    points, places = np.unique(points_of(sites), axis=0, return_inverse=True)
    return points, places.ravel()


def geodesic_km(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """geopy's km between (latitude, longitude) points, which broadcast against each other."""
    start, end = np.broadcast_arrays(origins, destinations)
    *_, metres = _WGS84.inv(start[..., 1], start[..., 0], end[..., 1], end[..., 0])
    return np.asarray(metres) / 1000
