"""The distances and times among a day's sites: the user's own, estimated, or by road."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from connectors.roads.by_road import road_tables
from connectors.roads.cache import keep_legs, known_legs
from connectors.roads.coordinates import coordinate_faults
from connectors.roads.geocoder import address_to_locate, geocoded
from connectors.roads.sites import distinct_points, geodesic_km, is_located, label
from connectors.workspace import Workspace
from data_contracts.records import Matrix, Site
from models.day import Travel
from models.errors import InputRefused
from models.wording import MOST_SUGGESTIONS, closest, some_of


@dataclass(frozen=True)
class Measured:
    """`sites` have the coordinates that the geocoder found. `warnings` are the router's."""

    travel: Travel
    sites: tuple[Site, ...]
    warnings: tuple[str, ...] = ()


def measure_day(
    workspace: Workspace, sites: Sequence[Site], distances: Matrix | None, durations: Matrix | None
) -> Measured:
    """The user's tables win. Raises InputRefused, naming every site at fault."""
    settings = workspace.settings
    sites = tuple(sites) if distances else geocoded(workspace, sites)
    if distances:
        faults = list(_table_faults(distances, sites, "distance"))
    else:
        faults = [_unlocated(site, workspace) for site in sites if not is_located(site)]
    if durations:
        faults += _table_faults(durations, sites, "duration")
    faults += coordinate_faults(sites, settings.roads.max_gap_km)
    if faults:
        raise InputRefused(*faults)

    warnings: tuple[str, ...] = ()
    if distances:
        km, minutes = _between_sites(distances, sites), None
    elif settings.roads.provider == "geodesic":
        km, minutes = _estimated_km(workspace, sites), None
    else:
        km, minutes, warnings = road_tables(workspace, sites)
    if durations:
        minutes = _between_sites(durations, sites)
    site_ids = tuple(site.site_id for site in sites)
    return Measured(Travel(site_ids, km, minutes, settings.average_speed_kmh), sites, warnings)


def _estimated_km(workspace: Workspace, sites: Sequence[Site]) -> np.ndarray:
    """Each pair is cached one way round, and without the detour factor, which may change."""
    points, point_of_site = distinct_points(sites)
    (km,) = known_legs(workspace, "geodesic", points, ["distance_km"])
    is_new = np.triu(np.isnan(km), 1)
    for origin in np.flatnonzero(is_new.any(axis=1)):
        km[origin, is_new[origin]] = geodesic_km(points[origin], points[is_new[origin]])
    keep_legs(workspace, "geodesic", points, {"distance_km": km}, is_new)
    one_way = np.triu(km, 1) * workspace.settings.roads.detour_factor
    return (one_way + one_way.T)[np.ix_(point_of_site, point_of_site)]


def _unlocated(site: Site, workspace: Workspace) -> str:
    subject, address = f"{site.source}: {label(site)}", address_to_locate(site)
    if address and workspace.settings.geocoder.url:
        return (
            f'{subject} has the address "{address}", which the geocoder cannot find. Correct it, '
            "or give the latitude and longitude."
        )
    blank = " and ".join(name for name in ("latitude", "longitude") if getattr(site, name) is None)
    geocoding = "set url under [geocoder] to locate its address, " if address else ""
    return (
        f"{subject} has no {blank}, so its distances cannot be measured. Give its coordinates, "
        f"{geocoding}or supply inputs/distances.csv."
    )


def _between_sites(table: Matrix, sites: Sequence[Site]) -> np.ndarray:
    """From a site to itself is zero, whatever the table says."""
    position = {site_id: index for index, site_id in enumerate(table.site_ids)}
    rows = [position[site.site_id] for site in sites]
    values = np.asarray(table.values[np.ix_(rows, rows)], dtype=float)
    np.fill_diagonal(values, 0)
    return values


def _table_faults(table: Matrix, sites: Sequence[Site], quantity: str) -> Iterator[str]:
    """`quantity` is "distance" or "duration"."""
    file, known = table.source_file, set(table.site_ids)
    unused = known - {site.site_id for site in sites}
    for rank, site in enumerate(site for site in sites if site.site_id not in known):
        guess = rank < MOST_SUGGESTIONS and closest(site.site_id, unused)
        or_else = f", or correct {guess} there if it is meant" if guess else ""
        yield f"{file} has no {quantity} to or from {label(site)}. Add the site to it{or_else}."
    listed = [site for site in sites if site.site_id in known]
    values = _between_sites(table, listed)
    for pairs in _pairs_by_site(np.isnan(values), listed):
        yield (
            f"{file} has no {quantity} {pairs}. Give every pair of sites, in both directions, "
            "with inf where there is no road."
        )
    for pairs in _pairs_by_site(values < 0, listed):
        yield f"{file}: the {quantity} {pairs} is negative. Give it, or inf for no road."


def _pairs_by_site(at_fault: np.ndarray, sites: Sequence[Site]) -> Iterator[str]:
    """Phrases that cover every marked pair. An empty row or column makes only one."""
    ids = np.array([site.site_id for site in sites], dtype=object)
    is_column_fault = at_fault.sum(axis=0) >= max(2, len(sites) - 1)
    for column in np.flatnonzero(is_column_fault):
        yield f"from {some_of(ids[at_fault[:, column]].tolist())} to {ids[column]}"
    at_fault = at_fault & ~is_column_fault
    for row in np.flatnonzero(at_fault.any(axis=1)):
        yield f"from {ids[row]} to {some_of(ids[at_fault[row]].tolist())}"
