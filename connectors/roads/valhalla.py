"""Valhalla's matrix and route services, for a truck that carries dangerous goods."""

import json
from typing import Any

import numpy as np

from connectors.roads.geodesic import geodesic_km
from connectors.roads.router import QUANTITIES, TileRefused
from connectors.roads.server import Rejected, Server
from connectors.roads.settings import RoadSettings
from connectors.roads.urls import cache_name

_TOO_MANY_PAIRS, _TOO_FAR_APART = 150, 154
# Unconnected regions, no road near a point, no path found; then the same in OSRM's format.
_NO_WAY = (170, 171, 442, "NoRoute", "NoSegment")


class Valhalla:
    tile_side = 50

    def __init__(self, server: Server, settings: RoadSettings) -> None:
        sizes = {
            "height": settings.truck_height_metres,
            "length": settings.truck_length_metres,
            "weight": settings.truck_weight_tonnes,
        }
        self._truck = {"hazmat": True} | {name: size for name, size in sizes.items() if size}
        self.server = server
        truck = json.dumps(self._truck)
        self.cache_key = f"valhalla {cache_name(server.url)} {truck} {settings.map_version}"

    def snap_metres(self, points: np.ndarray) -> np.ndarray:
        snaps = []
        located = self._ask("locate", locations=_locations(points))
        for point, found in zip(points, located, strict=True):
            roads = [(e["correlated_lat"], e["correlated_lon"]) for e in found["edges"] or ()]
            snaps.append(geodesic_km(point, np.array(roads)).min() * 1000 if roads else np.inf)
        return np.array(snaps)

    def tile(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        try:
            matrix = self._ask(
                "sources_to_targets",
                sources=_locations(origins),
                targets=_locations(destinations),
                verbose=True,
            )
        except Rejected as rejection:
            if rejection.code not in (_TOO_MANY_PAIRS, _TOO_FAR_APART, *_NO_WAY):
                raise
            if len(origins) * len(destinations) > 1:
                raise TileRefused from None
            return self._one_leg(origins[0], destinations[0]).reshape(-1, 1, 1)
        return _tile_of(matrix, origins, destinations)

    def path(self, points: np.ndarray) -> list[list[float]]:
        return self._route(points)["routes"][0]["geometry"]["coordinates"]

    def _one_leg(self, origin: np.ndarray, destination: np.ndarray) -> np.ndarray:
        """The route service reaches much further than the matrix service."""
        try:
            reply = self._route(np.array([origin, destination]))
        except Rejected as rejection:
            if rejection.code in _NO_WAY:
                return np.full(len(QUANTITIES), np.nan)
            raise
        route, snaps = reply["routes"][0], (point["distance"] for point in reply["waypoints"])
        return np.array([route["distance"] / 1000, route["duration"] / 60, *snaps])

    def _route(self, points: np.ndarray) -> Any:
        """OSRM's format is the one that offers GeoJSON."""
        return self._ask(
            "route",
            locations=_locations(points),
            format="osrm",
            shape_format="geojson",
            directions_type="none",
        )

    def _ask(self, service: str, **request: Any) -> Any:
        costing = {"costing": "truck", "costing_options": {"truck": self._truck}}
        return self.server.post(f"/{service}", request | costing | {"units": "kilometers"})


def _locations(points: np.ndarray) -> list[dict[str, float]]:
    return [{"lat": latitude, "lon": longitude} for latitude, longitude in points.tolist()]


def _tile_of(matrix: Any, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """Snaps are taken leg by leg: Valhalla leaves a cut-off road for a far one without a word."""
    cells = np.array(
        [
            [
                (
                    leg["distance"],
                    leg["time"],
                    leg.get("begin_lat", source["lat"]),
                    leg.get("begin_lon", source["lon"]),
                    leg.get("end_lat", target["lat"]),
                    leg.get("end_lon", target["lon"]),
                )
                for leg, target in zip(row, matrix["targets"], strict=True)
            ]
            for row, source in zip(matrix["sources_to_targets"], matrix["sources"], strict=True)
        ],
        dtype=float,
    )
    from_snap_km = geodesic_km(origins[:, None], cells[..., 2:4])
    to_snap_km = geodesic_km(destinations, cells[..., 4:6])
    return np.stack([cells[..., 0], cells[..., 1] / 60, from_snap_km * 1000, to_snap_km * 1000])
