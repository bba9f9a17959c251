"""Lines as short SVG paths."""

import numpy as np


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
