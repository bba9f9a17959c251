"""Asks a router for just the pairs that are wanted, in requests that it will accept."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from connectors.roads.router import Router, TileRefused

Tile = tuple[np.ndarray, np.ndarray]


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
            # Routers give a hair under zero between two points on one spot of road.
            legs[:, origins[:, None], destinations] = tile.reshape(shape).clip(min=0)


def tiles_covering(is_wanted: np.ndarray, side: int) -> Iterator[Tile]:
    """Each wanted pair once, and no other. Origins that want the same destinations share tiles."""
    alike = defaultdict(list)
    for origin in np.flatnonzero(is_wanted.any(axis=1)):
        alike[is_wanted[origin].tobytes()].append(origin)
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
