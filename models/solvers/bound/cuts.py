"""Subset-row cuts, after Jepsen, Petersen, Spoorendonk and Pisinger (2008).

Of any three visits, at most one trip makes two or more. The linear program would otherwise serve
them by half of each of three pairs. A cut is a row of three visits.
"""

from itertools import combinations

import numpy as np
from scipy.sparse import csr_array

from models.solvers.parameters import BOUND

NO_CUTS = np.zeros((0, 3), np.int64)


def uses_of_cuts(serves: csr_array, cuts: np.ndarray) -> csr_array:
    """A row for each trip, with a 1 for each cut of which it makes two visits or more."""
    cells = cuts.ravel(), np.arange(len(cuts)).repeat(3)
    members = csr_array((np.ones(cuts.size), cells), (serves.shape[1], len(cuts)))
    return (serves @ members > 1).astype(float)


def violated_cuts(serves: csr_array, shares: np.ndarray) -> np.ndarray:
    """Those that these `shares` of the trips break most."""
    is_partial = (shares > 1e-6) & (shares < 1 - 1e-6)
    serves, shares = serves[is_partial], shares[is_partial]
    partners = (serves.T @ serves).tolil().rows
    triples = {
        tuple(sorted((visit, *pair)))
        for visit, own in enumerate(partners)
        for pair in combinations(set(own) - {visit}, 2)
    }
    cuts = np.array(sorted(triples), np.int64).reshape(-1, 3)
    excess = shares @ uses_of_cuts(serves, cuts) - 1
    worst = np.argsort(-excess, kind="stable")[: BOUND.cuts_per_round]
    return cuts[worst[excess[worst] > BOUND.min_cut_excess]]
