"""The best ways to drive each set of visits, by dynamic programming over its subsets.

A path starts at the depot and ends at a visit. Of the paths through one set, all are kept that no
other beats on every count, so the result is exact with windows, ranges and reloads, and with
distances that break the triangle inequality.
"""

import math
from typing import NamedTuple

import numpy as np

from models.exact.sets import TOO_MANY, Scales, child_with, has_room, weigh, write_members
from models.jit import Record, entry_point, inlined, kernel
from models.problem import TOLERANCE
from models.search.clock import is_in_time, leaves_minute
from models.search.instance import Instance, record_type

# `earlier_set` is what the trips before this one served.
PATH = record_type(
    km="f8", trip_km="f8", leaves_minute="f8", before="i4", earlier_set="i4", visit="i2", trips="i2"
)
TOUR = record_type(km="f8", path="i4", size="i4")


class Atlas(NamedTuple):
    """`members` is working room. `tours` gets each set's shortest tour for each trip count."""

    sets: np.ndarray
    paths: np.ndarray
    members: np.ndarray
    tours: np.ndarray


@entry_point
def list_tours(instance: Instance, index: int, trips: int, scales: Scales, atlas: Atlas) -> int:
    """Fill `atlas.tours` for a kind that makes up to that many trips. Return the count."""
    kind, sets, paths = instance.kinds[index], atlas.sets, atlas.paths
    paths[0].visit, paths[0].trips = kind.depot, 1
    paths[0].leaves_minute = kind.start_minute + kind.loading_minutes
    sets[0].end_path = end = 1
    tour_count = 0
    for whole in range(1, len(sets)):
        sets[whole].first_path = end
        size = write_members(sets, whole, atlas.members)
        prefix = whole
        for position in range(size, 0, -1):
            rest = prefix = sets[prefix].parent
            for later in range(position + 1, size + 1):
                rest = child_with(sets, rest, atlas.members[later].node)
            if end + 2 * (sets[rest].end_path - sets[rest].first_path) >= len(paths):
                return TOO_MANY
            end = _extend(instance, kind, trips, scales, atlas, rest, atlas.members[position].node, end)
        sets[whole].end_path = end
        if tour_count + trips > len(atlas.tours):
            return TOO_MANY
        tour_count = _close(instance, kind, trips, atlas, whole, tour_count)
    return tour_count


@inlined
def _extend(
    instance: Instance, kind: Record, trips: int, scales: Scales, atlas: Atlas, rest: int, visit: int, end: int
) -> int:
    """Add the paths that go through the set `rest` and on to `visit`, directly or by a reload."""
    paths, first = atlas.paths, end
    for index in range(atlas.sets[rest].first_path, atlas.sets[rest].end_path):
        old = paths[index]
        for reloads in range(2 if rest and old.trips < trips else 1):
            new = paths[end]
            new.before, new.visit, new.trips = index, visit, old.trips + reloads
            new.km, new.trip_km, new.earlier_set = old.km, old.trip_km, old.earlier_set
            start, leaves = old.visit, old.leaves_minute
            if reloads:
                new.km, new.trip_km, new.earlier_set = _km_home(instance, kind, old), 0.0, rest
                leaves += instance.minutes[start, kind.depot] + kind.loading_minutes
                start = kind.depot
            new.km += instance.km[start, visit]
            new.trip_km += instance.km[start, visit]
            new.leaves_minute = 0.0
            if instance.facts.is_timed:
                new.leaves_minute = leaves_minute(instance, kind, visit, leaves + instance.minutes[start, visit])
            is_sound = new.km < math.inf and new.trip_km <= kind.max_km
            is_sound &= is_in_time(new.leaves_minute, kind.end_minute + TOLERANCE)
            if is_sound and (trips == 1 or _is_loadable(instance, kind, scales, paths, new)):
                end = _keep_unbeaten(paths, first, end, kind.max_km < math.inf)
    return end


@kernel
def _is_loadable(instance: Instance, kind: Record, scales: Scales, paths: np.ndarray, path: Record) -> bool:
    size, index = 0, path.before
    while index and paths[index].trips == path.trips:
        size += 1
        scales.stops[size].node = paths[index].visit
        index = paths[index].before
    weigh(instance, scales, size)
    return has_room(instance, kind, scales, np.int64(path.visit))


@inlined
def _keep_unbeaten(paths: np.ndarray, first: int, end: int, has_range: bool) -> int:
    """Weigh the path at `end` against those from `first` on. Return the new end."""
    for index in range(first, end):
        if _beats(paths[index], paths[end], has_range):
            return end
    kept = first
    for index in range(first, end + 1):
        if index == end or not _beats(paths[end], paths[index], has_range):
            paths[kept] = paths[index]
            kept += 1
    return kept


@inlined
def _beats(one: Record, other: Record, has_range: bool) -> bool:
    return (
        one.km <= other.km
        and one.leaves_minute <= other.leaves_minute
        and one.earlier_set == other.earlier_set
        and one.trips <= other.trips
        and (one.trip_km <= other.trip_km or not has_range)
    )


@inlined
def _km_home(instance: Instance, kind: Record, path: Record) -> float:
    last_km = instance.km[path.visit, kind.depot]
    return path.km + last_km if path.trip_km + last_km <= kind.max_km else math.inf


@inlined
def _close(instance: Instance, kind: Record, trips: int, atlas: Atlas, whole: int, count: int) -> int:
    """Add the set's shortest tour in one trip, and any that more trips make shorter."""
    best_km = math.inf
    for trip_count in range(1, trips + 1):
        tour, is_found = atlas.tours[count], False
        for index in range(atlas.sets[whole].first_path, atlas.sets[whole].end_path):
            path = atlas.paths[index]
            home = path.leaves_minute + instance.minutes[path.visit, kind.depot]
            km = _km_home(instance, kind, path)
            if path.trips == trip_count and km < best_km and home <= kind.end_minute + TOLERANCE:
                best_km, is_found = km, True
                tour.km, tour.path, tour.size = km, index, atlas.sets[whole].size
        count += is_found
    return count
