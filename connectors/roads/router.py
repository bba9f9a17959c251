"""What fuelroute asks of a road router, and how it asks in tiles that the router will accept.

Points are rows of (latitude, longitude).
"""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from connectors.roads.server import Server
from models.grouping import group_by

# A snap is the gap between a point and the place on a road that the router uses for it.
QUANTITIES = ("distance_km", "duration_minutes", "from_snap_metres", "to_snap_metres")

Tile = tuple[np.ndarray, np.ndarray]


class TileRefused(Exception):
    """The server will not measure these pairs in one request, but may do so in smaller ones."""


class Router(Protocol):
    server: Server
    cache_key: str
    tile_side: int

    def snap_metres(self, points: np.ndarray) -> np.ndarray:
        """For up to `tile_side` points; infinite where no road is in reach."""

    def tile(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        """Indexed by quantity, origin and destination, with NaN where there is no way."""

    def restrictions_between(self, origin: np.ndarray, destination: np.ndarray) -> list[str]:
        """For a pair with no way: what about the truck closes the roads, if anything does."""

    def path(self, points: np.ndarray) -> list[list[float]]:
        """The [longitude, latitude] positions of a drive through the points."""


def fill_legs(router: Router, points: np.ndarray, is_wanted: np.ndarray, legs: np.ndarray) -> None:
    """Writes into `legs` tile by tile, so that what was measured outlives a failure."""
    waiting = list(tiles_covering(is_wanted, router.tile_side))
    while waiting:
        origins, destinations = waiting.pop()
        try:
            tile = router.tile(points[origins], points[destinations])
        except TileRefused:
            waiting += _halves(origins, destinations)
        else:
            shape = (len(legs), len(origins), len(destinations))
            # Routers give slightly under zero between two points on one spot of road.
            legs[:, origins[:, None], destinations] = tile.reshape(shape).clip(min=0)


def tiles_covering(is_wanted: np.ndarray, side: int) -> Iterator[Tile]:
    """Each wanted pair once, and no other. Origins that want the same destinations share tiles."""
    origins_wanting = np.flatnonzero(is_wanted.any(axis=1))
    alike = group_by(origins_wanting, lambda origin: is_wanted[origin].tobytes())
    for origins in alike.values():
        for some_origins in pieces(np.array(origins), side):
            for some_destinations in pieces(np.flatnonzero(is_wanted[origins[0]]), side):
                yield some_origins, some_destinations


def pieces(places: np.ndarray, size: int) -> Iterator[np.ndarray]:
    return (places[start : start + size] for start in range(0, len(places), size))


def _halves(origins: np.ndarray, destinations: np.ndarray) -> list[Tile]:
    if len(origins) > len(destinations):
        return [(half, destinations) for half in np.array_split(origins, 2)]
    return [(origins, half) for half in np.array_split(destinations, 2)]
