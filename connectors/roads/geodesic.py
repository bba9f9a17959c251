"""Shortest distances over the WGS 84 ellipsoid: geopy's figures, for many pairs at once."""

import numpy as np
from pyproj import Geod

_WGS84 = Geod(ellps="WGS84")


def geodesic_km(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """Km between (latitude, longitude) points, which broadcast against each other."""
    start, end = np.broadcast_arrays(origins, destinations)
    *_, metres = _WGS84.inv(start[..., 1], start[..., 0], end[..., 1], end[..., 0])
    return np.asarray(metres) / 1000
