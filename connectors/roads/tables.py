"""The part of a user's distance or duration table that a day needs."""

from collections.abc import Iterator, Sequence

import numpy as np

from connectors.roads.naming import label, some_of
from data_contracts.records import Matrix, Site
from models.errors import InputRefused


def between_sites(table: Matrix, sites: Sequence[Site], quantity: str) -> np.ndarray:
    """The table's values among `sites`. `quantity` is "distance" or "duration", for messages."""
    position = {site_id: index for index, site_id in enumerate(table.site_ids)}
    listed = [site for site in sites if site.site_id in position]
    rows = [position[site.site_id] for site in listed]
    values = np.asarray(table.values[np.ix_(rows, rows)], dtype=float)
    np.fill_diagonal(values, 0)
    faults = [
        f"{table.source_file} has no {quantity} to or from {label(site)}. Add the site to it."
        for site in sites
        if site.site_id not in position
    ]
    for from_site, to_sites in _pairs_by_site(np.isnan(values), listed):
        faults.append(
            f"{table.source_file} has no {quantity} from {from_site} to {to_sites}. "
            f"Fill in every pair of the day's sites, in both directions."
        )
    for from_site, to_sites in _pairs_by_site(np.isinf(values) | (values < 0), listed):
        faults.append(
            f"{table.source_file}: the {quantity} from {from_site} to {to_sites} is negative or "
            "infinite. Give the real figure."
        )
    if faults:
        raise InputRefused(*faults)
    return values


def _pairs_by_site(at_fault: np.ndarray, sites: Sequence[Site]) -> Iterator[tuple[str, str]]:
    """(from, to) phrases that cover every marked pair. An empty row or column makes only one."""
    at_fault = at_fault.copy()
    ids = np.array([site.site_id for site in sites], dtype=object)
    is_column_fault = at_fault.sum(axis=0) >= max(2, len(sites) - 1)
    for column in np.flatnonzero(is_column_fault):
        yield some_of(ids[at_fault[:, column]].tolist()), ids[column]
    at_fault[:, is_column_fault] = False
    for row in np.flatnonzero(at_fault.any(axis=1)):
        yield ids[row], some_of(ids[at_fault[row]].tolist())
