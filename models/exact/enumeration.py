"""All the routes that a day allows, if they are few enough to list."""

import numpy as np

from models.budget import Budget
from models.exact.columns import Columns
from models.exact.paths import PATH, TOUR, Atlas, list_tours
from models.exact.sets import SET, TOO_MANY, list_sets, new_scales
from models.problem import Problem
from models.search.instance import Instance

# Listing stops at a size that suits the time allowed, so a day that is too large loses little.
SETS_PER_SECOND = 100_000
FEWEST_SETS, MOST_SETS = 10_000, 2_000_000
PATHS_PER_SET = 8
MOST_PATHS = 8_000_000


def all_routes(problem: Problem, instance: Instance, budget: Budget) -> Columns | None:
    """For each kind of truck and set of visits, the shortest way to serve just those."""
    room = int(np.clip(budget.seconds_left * SETS_PER_SECOND, FEWEST_SETS, MOST_SETS))
    path_room = min(MOST_PATHS, room * PATHS_PER_SET)
    scales = new_scales(instance)
    trips = [int(kind.max_trips) if problem.is_timed else 1 for kind in instance.kinds]
    trees = []
    for kind, trip_count in enumerate(trips):
        sets = np.zeros(room + 1, SET)
        count = list_sets(instance, kind, trip_count, scales, sets)
        if count == TOO_MANY:
            return None
        trees.append(sets[:count])
        room -= count - 1
    if any(sets["size"].sum() > path_room for sets in trees) and not problem.is_timed:
        return None

    parts = []
    for kind, (trip_count, sets) in enumerate(zip(trips, trees, strict=True)):
        tours = np.zeros(len(sets) * trip_count, TOUR)
        atlas = Atlas(sets, np.zeros(path_room, PATH), scales.stops.copy(), tours)
        count = list_tours(instance, kind, trip_count, scales, atlas)
        if count == TOO_MANY:
            return None
        parts.append(_columns(problem, kind, atlas.paths, tours[:count]))
    return Columns.joined(parts)


def _columns(problem: Problem, kind: int, paths: np.ndarray, tours: np.ndarray) -> Columns:
    """Trace all the tours back from their last visits at once."""
    starts = np.concatenate([[0], tours["size"].cumsum()])
    order = np.zeros(starts[-1], np.int16)
    opens_trip = np.zeros(starts[-1], bool)
    path, position = tours["path"], starts[1:] - 1
    while len(path):
        steps = paths[path]
        before = steps["before"]
        order[position] = steps["visit"]
        opens_trip[position] = (before == 0) | (paths["trips"][before] != steps["trips"])
        path, position = before[before > 0], position[before > 0] - 1
    return Columns(problem, np.full(len(tours), kind), tours["km"].copy(), starts, order, opens_trip)
