"""Cuts a large day into regions of a few neighbouring trips, each small enough to solve."""

from collections.abc import Sequence

import numpy as np

from models.fja.haulage import Haulage, Trip

MOST_VISITS_SOLVED_WHOLE = 30
REGION_VISITS = 24
REGION_TRIPS = 6


def regions_of(haulage: Haulage, trips: Sequence[Trip]) -> list[list[Trip]]:
    """Each region grows around the emptiest trip left, so the first have the most to gain."""
    if len(haulage.litres) <= MOST_VISITS_SOLVED_WHOLE:
        return [list(trips)]
    trips = sorted(trips, key=lambda trip: -haulage.spare_litres(trip))
    middles = np.array([trip.visits[len(trip.visits) // 2] for trip in trips])
    left = np.arange(len(trips))
    regions = []
    while len(left):
        km = haulage.problem.km[middles[left[0]], middles[left]]
        nearest = np.argsort(km, kind="stable")[:REGION_TRIPS]
        visit_counts = np.cumsum([len(trips[index].visits) for index in left[nearest]])
        taken = nearest[: max(2, np.count_nonzero(visit_counts <= REGION_VISITS))]
        regions.append([trips[index] for index in left[taken]])
        left = np.delete(left, taken)
    return regions
