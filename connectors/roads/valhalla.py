"""Valhalla's matrix and route services, for a truck that carries dangerous goods."""

import json
from typing import Any, NamedTuple

import numpy as np

from connectors.roads.router import QUANTITIES, TileRefused
from connectors.roads.server import Rejected, Server, cache_name
from connectors.roads.sites import geodesic_km
from connectors.settings import RoadSettings
from models.errors import OutsideFailure

_TOO_MANY_PAIRS, _TOO_FAR_APART = 150, 154
# Unconnected regions, no road near a point, no path found; then the same in OSRM's format.
_NO_WAY = (170, 171, 442, "NoRoute", "NoSegment")
_VALUE_REPLACED = 500

TOP_SPEED_KMH = 80
# Valhalla makes a road dearer by this for each km/h that its traffic is faster than the truck.
# Its own 0.05 more than trebles a motorway's cost, and sends the tanker through the villages.
_SPEED_PENALTY_FACTOR = 0.003


class _Size(NamedTuple):
    setting: str
    default: float


# By Valhalla's names. The defaults are a laden five-axle articulated tanker's.
_SIZES = {
    "weight": _Size("truck_weight_tonnes", 40),
    "axle_load": _Size("truck_axle_load_tonnes", 11.5),
    "height": _Size("truck_height_metres", 4),
    "width": _Size("truck_width_metres", 2.55),
    "length": _Size("truck_length_metres", 16.5),
}
_UNRESTRICTED = {"hazmat": False} | dict.fromkeys(_SIZES, 0.1)


class Valhalla:
    tile_side = 50

    def __init__(self, server: Server, settings: RoadSettings) -> None:
        self._truck: dict[str, float] = {
            "hazmat": True,
            **{name: getattr(settings, key) or default for name, (key, default) in _SIZES.items()},
            "top_speed": round(settings.truck_top_speed_kmh or TOP_SPEED_KMH),
            "speed_penalty_factor": _SPEED_PENALTY_FACTOR,
        }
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
            tile = np.full((len(QUANTITIES), 1, 1), np.nan)
        else:
            tile = _tile_of(matrix, origins, destinations)
        # A null cell may only be far: the matrix gives up at half of its max_matrix_distance.
        for row, column in np.argwhere(np.isnan(tile[0])):
            tile[:, row, column] = self._one_leg(origins[row], destinations[column])
        return tile

    def restrictions_between(self, origin: np.ndarray, destination: np.ndarray) -> list[str]:
        """Puts the truck's properties back one by one, and names those that close the last way."""

        def has_way(truck: dict[str, float]) -> bool:
            return not np.isnan(self._one_leg(origin, destination, truck)[0])

        passing, closing = self._truck | _UNRESTRICTED, []
        if not has_way(passing):
            return []
        for name in _UNRESTRICTED:
            value = self._truck[name]
            if has_way(passing | {name: value}):
                passing[name] = value
            else:
                size = _SIZES.get(name)
                closing.append(f"{size.setting} = {value:g}" if size else "dangerous goods")
        return closing

    def path(self, points: np.ndarray) -> list[list[float]]:
        return self._route(points)["routes"][0]["geometry"]["coordinates"]

    def _one_leg(
        self, origin: np.ndarray, destination: np.ndarray, truck: dict[str, float] | None = None
    ) -> np.ndarray:
        """The route service reaches much further than the matrix service."""
        try:
            reply = self._route(np.array([origin, destination]), truck)
        except Rejected as rejection:
            if rejection.code in _NO_WAY:
                return np.full(len(QUANTITIES), np.nan)
            raise
        route, snaps = reply["routes"][0], (point["distance"] for point in reply["waypoints"])
        return np.array([route["distance"] / 1000, route["duration"] / 60, *snaps])

    def _route(self, points: np.ndarray, truck: dict[str, float] | None = None) -> Any:
        """OSRM's format is the one that offers GeoJSON."""
        return self._ask(
            "route",
            truck,
            locations=_locations(points),
            format="osrm",
            shape_format="geojson",
            directions_type="none",
        )

    def _ask(self, service: str, truck: dict[str, float] | None = None, **request: Any) -> Any:
        costing = {"costing": "truck", "costing_options": {"truck": truck or self._truck}}
        reply = self.server.post(f"/{service}", request | costing | {"units": "kilometers"})
        for warning in reply.get("warnings", ()) if isinstance(reply, dict) else ():
            shown = self.server.note_warning(warning["text"])
            if warning["code"] == _VALUE_REPLACED:
                raise OutsideFailure(
                    f"{shown} Its routes would be another truck's. Check the truck_ keys under "
                    "[roads] in fuelroute.toml."
                )
        return reply


def _locations(points: np.ndarray) -> list[dict[str, float]]:
    return [{"lat": latitude, "lon": longitude} for latitude, longitude in points.tolist()]


def _tile_of(matrix: Any, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """Snaps are taken leg by leg: Valhalla leaves a cut-off road for a far one with no warning."""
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
