"""Coordinates that cannot be right: out of range, (0, 0), swapped, or far from all the others."""

from collections.abc import Iterator, Sequence
from statistics import median_low

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial import KDTree

from connectors.roads.sites import is_located, label, points_of
from data_contracts.records import Site
from models.messages import joined, worded

EARTH_RADIUS_KM = 6371
# A terminal is often a long haul from the region that it serves.
DEPOT_GAPS = 3
# In thinly settled country the gap allowed grows to this many times the usual one.
USUAL_GAPS = 5
# A swap is believed when it brings a site this many times nearer to the others.
SWAP_GAIN = 8
# A station is tried for a swap once it is this share of the gap from its nearest neighbour.
ISOLATED_GAPS = 0.25


def coordinate_faults(sites: Sequence[Site], max_gap_km: float) -> Iterator[str]:
    """Sites with no coordinates are passed over."""
    possible = []
    for site in filter(is_located, sites):
        if cause := _impossibility(*points_of([site])[0]):
            yield _fault(site, cause)
        else:
            possible.append(site)
    if len(possible) > 1:
        yield from _outliers(possible, max_gap_km)


def _impossibility(latitude: float, longitude: float) -> str | None:
    if latitude == longitude == 0:
        return "which is what exports write for an unknown place. Give its real position."
    if abs(latitude) <= 90 and abs(longitude) <= 180:
        return None
    if abs(longitude) <= 90 and abs(latitude) <= 180:
        return "but no latitude is beyond 90. The two look swapped: exchange them."
    return "which is out of range. Give decimal degrees, within 90 and 180 of zero."


def _outliers(sites: Sequence[Site], max_gap_km: float) -> Iterator[str]:
    """Sites form regions, parted by wide gaps. Those outside the largest region are in doubt."""
    points = points_of(sites)
    positions = _in_space(points)
    is_depot = np.array([site.kind == "depot" for site in sites])
    gap_km = _widest_gap_km(positions, max_gap_km)
    regions = fcluster(linkage(positions, "single"), gap_km, "distance")
    main = np.argmax(np.bincount(regions, weights=1 + is_depot / len(sites)))
    in_main = regions == main
    away_km = _km_to_others(positions, positions, in_main)
    swapped_km = _km_to_others(_in_space(points[:, ::-1]), positions, in_main)
    looks_swapped = swapped_km < np.minimum(gap_km * DEPOT_GAPS, away_km / SWAP_GAIN)
    # Where latitude and longitude are alike, as in Egypt, a swap does not leave the region.
    is_isolated = ~is_depot & (away_km > gap_km * ISOLATED_GAPS)
    for place in np.flatnonzero(~in_main | (is_isolated & looks_swapped)).tolist():
        depots = is_depot[regions == regions[place]]
        is_haul = depots.all() or is_depot[in_main].all()
        is_served_apart = depots.any() and not depots.all()
        km = _along_the_ground(away_km[place])
        away = worded("which is {:,.0f km} from the day's other sites.", km)
        if looks_swapped[place]:
            yield _fault(sites[place], away, "The two look swapped: exchange them.")
        elif not is_served_apart and not (is_haul and away_km[place] <= gap_km * DEPOT_GAPS):
            remedy = "Correct them, or raise max_gap_km under [roads] if they are right."
            yield _fault(sites[place], away, remedy)


def _km_to_others(starts: np.ndarray, positions: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """From each site's start to the nearest position that counts, other than the site's own."""
    km, nearest = KDTree(positions[counts]).query(starts, k=2)
    is_own = np.flatnonzero(counts)[nearest[:, 0]] == np.arange(len(starts))
    return np.where(is_own, km[:, 1], km[:, 0])


def _widest_gap_km(positions: np.ndarray, max_gap_km: float) -> float:
    """Fewer than four sites say nothing of what is usual."""
    if len(positions) < 4:
        return max_gap_km
    neighbour_km = _km_to_others(positions, positions, np.full(len(positions), True))
    return max(max_gap_km, USUAL_GAPS * median_low(neighbour_km))


def _in_space(points: np.ndarray) -> np.ndarray:
    """Km from the Earth's centre, where the poles and the date line need no special care."""
    north, east = np.radians(points).T
    axes = (np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north))
    return EARTH_RADIUS_KM * np.column_stack(axes)


def _along_the_ground(chord_km: float) -> float:
    return 2 * EARTH_RADIUS_KM * np.arcsin(min(1, chord_km / (2 * EARTH_RADIUS_KM)))


def _fault(site: Site, *cause: str) -> str:
    place = f"latitude {site.latitude:.10g} and longitude {site.longitude:.10g}"
    return joined([f"{site.source}: {label(site)} has {place},", *cause])
