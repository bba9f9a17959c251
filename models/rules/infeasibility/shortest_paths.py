"""The shortest ways between a depot and a visit. Distances may break the triangle inequality."""

from collections.abc import Collection
from functools import cache

import numpy as np

from models.rules.problem import NO_ROAD, TOLERANCE, Leg, Problem


class ShortestLegs:
    """Lower bounds for one kind of truck: by way of other stations, unloading at each, if less.

    Nothing is measured until it is asked for.
    """

    def __init__(self, problem: Problem, kind: int) -> None:
        self._problem, self._vehicle = problem, problem.kinds[kind]
        self._depots = {problem.home_nodes[kind], *problem.loading_nodes[kind]}
        self._reloads_away = self._vehicle.max_trips > 1 and len(self._depots) > 1
        self._tables = cache(self._measure)

    def __call__(self, start: int, end: int) -> Leg:
        is_outward = start >= len(self._problem.visits)
        depot, other = (start, end) if is_outward else (end, start)
        leg = Leg(*(table.item(other) for table in self._tables(depot, is_outward)))
        if self._reloads_away and end in self._depots and leg.km < NO_ROAD:
            # The trip may be a later one, or be followed by another, and so miss out home.
            ends = (self._tables(depot, False)[0].item(start) for depot in self._depots)
            return leg._replace(km=min(ends))
        return leg

    def _measure(self, depot: int, is_outward: bool) -> list[np.ndarray]:
        problem = self._problem
        barred = np.full(len(problem.km), np.inf)
        barred[[i for i, v in enumerate(problem.visits) if v.admits(self._vehicle)]] = 0
        if self._reloads_away:
            barred[list(self._depots)] = 0
        # Under drivers' hours, work on the way must not count as driving.
        is_work_counted = self._vehicle.driver_rules == "none"
        passing = barred, barred + [job.minutes * is_work_counted for job in problem.jobs]
        return [
            _dijkstra(table if is_outward else table.T, depot, extra)[0]
            for table, extra in zip((problem.km, problem.minutes), passing, strict=True)
        ]


def shortest_legs(problem: Problem) -> dict[int, ShortestLegs]:
    return {kind: ShortestLegs(problem, kind) for kind in range(len(problem.kinds))}


def nodes_between(table: np.ndarray, start: int, end: int, closed: Collection[int]) -> list[int]:
    """Those on the shortest way that passes none of the `closed`."""
    # Each hop costs a little, so that a station that merely lies on the way is not called at.
    passing = np.full(len(table), TOLERANCE)
    passing[list(closed)] = np.inf
    _, before = _dijkstra(table, start, passing)
    nodes: list[int] = []
    while (end := int(before[end])) != start:
        nodes.insert(0, end)
    return nodes


def _dijkstra(table: np.ndarray, start: int, passing: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each node's distance and the node before it, when passing a node costs extra.

    SciPy's would first copy the dense table into a sparse graph.
    """
    shortest, before = table[start].copy(), np.full(len(table), start)
    passing = passing.copy()
    passing[start] = np.inf
    while (onward := shortest + passing)[nearest := int(onward.argmin())] < np.inf:
        passing[nearest] = np.inf
        by_way = onward[nearest] + table[nearest]
        before[by_way < shortest] = nearest
        np.minimum(shortest, by_way, out=shortest)
    return shortest, before
