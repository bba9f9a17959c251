"""The map's plane and the lines on it. A point is a complex number, x + iy, with y running down."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

WIDTH = 760
_HEIGHTS = (440, 620)
_MARGIN = 56
_KM_PER_DEGREE = 111.2
_SMALLEST_SPAN_KM = 1

# A depot this many cluster radii away would leave the stations no room, so it is drawn nearer.
_FAR_RADII = 2
_DRAWN_RADII = 1.25

Position = Sequence[float]


def flattened_km(positions: Sequence[Position], origin_degrees: Position | None) -> np.ndarray:
    """Degrees projected about `origin_degrees`; without one, the positions are km already."""
    east, north = np.array([position[:2] for position in positions], dtype=float).reshape(-1, 2).T
    if origin_degrees is not None:
        longitude, latitude = origin_degrees
        across_date_line = (east - longitude + 180) % 360 - 180
        east = across_date_line * _KM_PER_DEGREE * math.cos(math.radians(latitude))
        north = (north - latitude) * _KM_PER_DEGREE
    return east - 1j * north


def middle_and_span(points: np.ndarray) -> tuple[complex, complex]:
    low = complex(points.real.min(), points.imag.min())
    high = complex(points.real.max(), points.imag.max())
    return (low + high) / 2, high - low


@dataclass(frozen=True)
class Frame:
    """True to scale around the stations. Beyond them, distances are multiplied by `squeeze`."""

    cluster_centre_km: complex
    cluster_radius_km: float
    squeeze: float
    middle_km: complex = 0
    units_per_km: float = 1
    height: int = 0

    @classmethod
    def around(cls, stations: np.ndarray, depots: np.ndarray, roads: np.ndarray) -> "Frame":
        centre, _ = middle_and_span(stations)
        radius = float(abs(stations - centre).max())
        farthest = float(abs(depots - centre).max())
        is_far = radius > 0 and farthest > _FAR_RADII * radius
        squeeze = (_DRAWN_RADII - 1) * radius / (farthest - radius) if is_far else 1
        unsized = cls(centre, radius, squeeze)
        return unsized._sized_for(np.concatenate([stations, depots, roads]))

    @property
    def size(self) -> complex:
        return complex(WIDTH, self.height)

    def drawn(self, points_km: np.ndarray) -> np.ndarray:
        return (self._squeezed(points_km) - self.middle_km) * self.units_per_km + self.size / 2

    def scale_bar_km(self, unit_km: float) -> float:
        """The longest distance that is round in the unit and fits in a sixth of the width."""
        most = WIDTH / 6 / self.units_per_km / unit_km
        decade = 10 ** math.floor(math.log10(most))
        return unit_km * max(step * decade for step in (1, 2, 5) if step * decade <= most)

    def _squeezed(self, points_km: np.ndarray) -> np.ndarray:
        outward = points_km - self.cluster_centre_km
        beyond_km = np.maximum(abs(outward) - self.cluster_radius_km, 0)
        return points_km - np.exp(1j * np.angle(outward)) * beyond_km * (1 - self.squeeze)

    def _sized_for(self, points_km: np.ndarray) -> "Frame":
        middle, span = middle_and_span(self._squeezed(points_km))
        scale = min(
            (WIDTH - 2 * _MARGIN) / max(span.real, _SMALLEST_SPAN_KM),
            (max(_HEIGHTS) - 2 * _MARGIN) / max(span.imag, _SMALLEST_SPAN_KM),
        )
        height = max(min(_HEIGHTS), round(span.imag * scale) + 2 * _MARGIN)
        return replace(self, middle_km=middle, units_per_km=scale, height=height)


def path_through(points: np.ndarray) -> str:
    """Steps are taken between rounded points, so that rounding errors do not add up."""
    steps = np.diff(np.round(points, 1), prepend=0).round(1)
    return "m" + " ".join(f"{step.real:g},{step.imag:g}" for step in steps.tolist())


def simplified(points: np.ndarray, tolerance: float) -> np.ndarray:
    """Douglas and Peucker's thinning, splitting every stretch at once in each round."""
    kept = np.zeros(len(points), dtype=bool)
    kept[[0, -1]] = True
    while True:
        corners = np.flatnonzero(kept)
        stretch = np.cumsum(kept[:-1]) - 1
        error = _distance_to_segment(
            points[:-1], points[corners[stretch]], points[corners[stretch + 1]]
        )
        worst = np.maximum.reduceat(error, corners[:-1])[stretch]
        splits = (error == worst) & (error > tolerance)
        if not splits.any():
            return points[kept]
        kept[:-1] |= splits


def points_along(line: np.ndarray, spacing: float) -> np.ndarray:
    travelled = np.cumsum(abs(np.diff(line, prepend=line[0])))
    return np.interp(np.arange(0, travelled[-1] + spacing, spacing), travelled, line)


def _distance_to_segment(point: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    along = end - start
    share = ((point - start) * along.conj()).real / np.maximum(abs(along) ** 2, 1e-12)
    return abs(point - start - share.clip(0, 1) * along)
