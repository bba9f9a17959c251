"""Moves litres between a trip's compartments until no load or drop is under the minimum.

The litres flow from each order through compartments to the terminal, and each arc should carry
nothing or at least the minimum. Branch and bound takes an arc that does neither, and tries both.
"""

import math
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

Arc = tuple[int, int]
Flow = dict[Arc, int]
# The least and the most litres on the arcs that have been branched on.
Bounds = Mapping[Arc, tuple[int, float]]

# A path is longer by this many arcs for each hose or sliver that it adds.
DETOUR_ARCS = 10


class Limits(NamedTuple):
    """An arc has a sliver if it carries something, but less than `least_litres`."""

    least_litres: int
    most_litres: int


class Network:
    def __init__(self, limits: Mapping[Arc, Limits]) -> None:
        self.limits = limits
        # For each node: an arc, its other end, and 1 if the arc points there or else -1.
        self.ways: dict[int, list[tuple[Arc, int, int]]] = {}
        for arc in limits:
            self.ways.setdefault(arc[0], []).append((arc, arc[1], 1))
            self.ways.setdefault(arc[1], []).append((arc, arc[0], -1))

    def slivers(self, flow: Flow) -> list[Arc]:
        return [arc for arc, litres in flow.items() if 0 < litres < self.limits[arc].least_litres]

    def rank(self, flow: Flow) -> tuple[int, int]:
        """Fewer slivers come first, and then fewer loads and drops."""
        return len(self.slivers(flow)), sum(map(bool, flow.values()))

    def with_fewest_slivers(self, flow: Flow, steps: Iterator[int]) -> Flow:
        """The best flow found before `steps` run out. Each step is one branching."""
        best, tie = flow, count()
        queue: list[tuple[tuple[int, int], int, Flow, Bounds]] = [(self.rank(flow), 0, flow, {})]
        while queue and self.slivers(best) and next(steps, None) is not None:
            *_, flow, bounds = heappop(queue)
            if (arc := next((a for a in self.slivers(flow) if a not in bounds), None)) is None:
                continue
            least = self.limits[arc].least_litres
            # The last branch accepts this sliver, so that the others are still mended.
            for bound in (0, 0), (least, math.inf), (1, math.inf):
                narrower = {**bounds, arc: bound}
                if moved := self._within(narrower, arc, flow):
                    best = min(best, moved, key=self.rank)
                    heappush(queue, (self.rank(moved), -1 - next(tie), moved, narrower))
        return best

    def _within(self, bounds: Bounds, arc: Arc, flow: Flow) -> Flow | None:
        """The flow with that arc in its bounds too, by sending litres round cycles through it."""
        flow, (least, most) = dict(flow), bounds[arc]
        while change := int(min(max(flow[arc], least), most)) - flow[arc]:
            cycle = (*self._way_back(arc, change, flow, bounds), (arc, 1 if change > 0 else -1))
            litres = min(abs(change), *(self._room(*step, flow, bounds) for step in cycle))
            if len(cycle) == 1 or not litres:
                return None
            for each, sign in cycle:
                flow[each] += sign * litres
        return flow

    def _way_back(
        self, arc: Arc, change: int, flow: Flow, bounds: Bounds
    ) -> tuple[tuple[Arc, int], ...]:
        """The arcs, each with its direction, that best make up for a change on `arc` (Dijkstra)."""
        start, end = arc[::-1] if change > 0 else arc
        queue: list[tuple[int, int, tuple[tuple[Arc, int], ...]]] = [(0, start, ())]
        reached = set()
        while queue:
            length, node, path = heappop(queue)
            if node == end:
                return path
            for step, other, sign in () if node in reached else self.ways[node]:
                room = step != arc and other not in reached and self._room(step, sign, flow, bounds)
                if room:
                    after = flow[step] + sign * min(room, abs(change))
                    faults = (not flow[step]) + (0 < after < self.limits[step].least_litres)
                    longer = length + 1 + DETOUR_ARCS * faults
                    heappush(queue, (longer, other, (*path, (step, sign))))
            reached.add(node)
        return ()

    def _room(self, arc: Arc, sign: int, flow: Flow, bounds: Bounds) -> int:
        least, most = bounds.get(arc, (0, math.inf))
        if sign < 0:
            return flow[arc] - least
        return int(min(most, self.limits[arc].most_litres)) - flow[arc]
