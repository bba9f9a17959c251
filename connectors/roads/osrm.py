"""OSRM's table and route services. They take longitude first, and give metres and seconds."""

from typing import Any

import numpy as np

from connectors.roads.router import TileRefused
from connectors.roads.server import Rejected, Server, cache_name
from connectors.settings import RoadSettings

# 414 comes from a proxy that finds the URL too long.
_TOO_BIG = ("TooBig", 414)


class Osrm:
    tile_side = 100

    def __init__(self, server: Server, settings: RoadSettings) -> None:
        self.server = server
        self.cache_key = f"osrm {cache_name(server.url)} {settings.map_version}"

    def snap_metres(self, points: np.ndarray) -> np.ndarray:
        nearest = (self._ask("nearest", point[None], {})["waypoints"][0] for point in points)
        return np.array([waypoint["distance"] for waypoint in nearest], dtype=float)

    def tile(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        points = np.concatenate([origins, destinations])
        places = list(map(str, range(len(points))))
        query = {
            "annotations": "distance,duration",
            "sources": ";".join(places[: len(origins)]),
            "destinations": ";".join(places[len(origins) :]),
        }
        try:
            table = self._ask("table", points, query)
        except Rejected as rejection:
            if rejection.code in _TOO_BIG and len(points) > 2:
                raise TileRefused from None
            raise
        return np.stack(
            np.broadcast_arrays(
                np.array(table["distances"], dtype=float) / 1000,
                np.array(table["durations"], dtype=float) / 60,
                np.array([[source["distance"]] for source in table["sources"]], dtype=float),
                np.array([[end["distance"] for end in table["destinations"]]], dtype=float),
            )
        )

    def restrictions_between(self, origin: np.ndarray, destination: np.ndarray) -> list[str]:
        """A server's profile is fixed when it is built, so no other vehicle can be tried."""
        return []

    def path(self, points: np.ndarray) -> list[list[float]]:
        # The table lets a truck turn round at a stop, so the drawn path must too.
        query = {"geometries": "geojson", "overview": "full", "continue_straight": "false"}
        return self._ask("route", points, query)["routes"][0]["geometry"]["coordinates"]

    def _ask(self, service: str, points: np.ndarray, query: dict[str, str]) -> Any:
        places = ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in points)
        path = f"/{service}/v1/driving/{places}"
        return self.server.get(path, query | {"generate_hints": "false"})
