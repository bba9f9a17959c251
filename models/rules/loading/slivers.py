"""Moves one lot's litres between its compartments until no load or drop is under the minimum.

The litres flow from each stop through compartments to the terminal, and each arc should carry
nothing or at least the minimum. Branch and bound takes an arc that does neither, and tries both.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count

from models.rules.loading.hoses import Fill, Pour

Arc = tuple[int, int]
Flow = dict[Arc, int]
# Arcs, each with 1 to add litres or -1 to take them off.
Path = tuple[tuple[Arc, int], ...]
# The least and the most litres on the arcs that have been branched on.
Bounds = Mapping[Arc, tuple[int, float]]

# A path is longer by this many arcs for each hose or sliver that it adds.
DETOUR_ARCS = 10


def with_fewest_slivers(
    fills: Sequence[Fill], sizes: Sequence[int], min_drop_litres: int, steps: Iterator[int]
) -> tuple[int, list[Fill]]:
    """How many slivers remain, and a fill for each size. Each branching uses one of the `steps`.

    An order under the minimum is no sliver, so long as it is dropped whole.
    """
    network = _Network(fills, sizes, min_drop_litres)
    flow = network.best_flow(steps)
    mended = [
        [Pour(stop, litres) for stop, node in network.nodes.items() if (litres := flow[node, at])]
        for at in range(len(sizes))
    ]
    return len(network.slivers(flow)), mended


class _Network:
    """The nodes are the compartments, then the terminal, and then the stops."""

    def __init__(self, fills: Sequence[Fill], sizes: Sequence[int], min_drop_litres: int) -> None:
        ordered: dict[int, int] = defaultdict(int)
        for stop, litres in (pour for fill in fills for pour in fill):
            ordered[stop] += litres
        terminal = len(sizes)
        self.nodes = {stop: terminal + 1 + stop for stop in ordered}
        self.most = {(at, terminal): size for at, size in enumerate(sizes)}
        self.least = dict.fromkeys(self.most, min(min_drop_litres, sum(ordered.values())))
        for stop, litres in ordered.items():
            for at in range(len(sizes)):
                self.most[self.nodes[stop], at] = litres
                self.least[self.nodes[stop], at] = min(min_drop_litres, litres)
        self.first_flow = dict.fromkeys(self.most, 0)
        for at, fill in enumerate(fills):
            for stop, litres in fill:
                self.first_flow[self.nodes[stop], at] += litres
                self.first_flow[at, terminal] += litres
        self.neighbours: dict[int, list[tuple[int, Arc, int]]] = defaultdict(list)
        for arc in self.most:
            self.neighbours[arc[0]].append((arc[1], arc, 1))
            self.neighbours[arc[1]].append((arc[0], arc, -1))

    def slivers(self, flow: Flow) -> list[Arc]:
        return [arc for arc, litres in flow.items() if 0 < litres < self.least[arc]]

    def best_flow(self, steps: Iterator[int]) -> Flow:
        """Best first: by the number of slivers, then of loads and drops, and then the newest."""
        age = count(0, -1)

        def ranked(flow: Flow, bounds: Bounds) -> tuple[int, int, int, Flow, Bounds]:
            return len(self.slivers(flow)), sum(map(bool, flow.values())), next(age), flow, bounds

        best = ranked(self.first_flow, {})
        queue = [best]
        while queue and best[0] and next(steps, None) is not None:
            *_, flow, bounds = heappop(queue)
            for arc in [arc for arc in self.slivers(flow) if arc not in bounds][:1]:
                # The last branch accepts this sliver, so that the others are still mended.
                for bound in (0, 0), (self.least[arc], math.inf), (1, math.inf):
                    narrower = {**bounds, arc: bound}
                    if moved := self._within(narrower, arc, flow):
                        heappush(queue, branch := ranked(moved, narrower))
                        best = branch if branch[:2] < best[:2] else best
        return best[3]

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

    def _way_back(self, arc: Arc, change: int, flow: Flow, bounds: Bounds) -> Path:
        """The shortest path that makes up for a change on `arc`, by Dijkstra's method."""
        start, end = arc[::-1] if change > 0 else arc
        queue: list[tuple[int, int, Path]] = [(0, start, ())]
        reached = set()
        while queue:
            length, node, path = heappop(queue)
            if node == end:
                return path
            for other, step, sign in () if node in reached else self.neighbours[node]:
                room = step != arc and other not in reached and self._room(step, sign, flow, bounds)
                if room:
                    after = flow[step] + sign * min(room, abs(change))
                    faults = (not flow[step]) + (0 < after < self.least[step])
                    longer = length + 1 + DETOUR_ARCS * faults
                    heappush(queue, (longer, other, (*path, (step, sign))))
            reached.add(node)
        return ()

    def _room(self, arc: Arc, sign: int, flow: Flow, bounds: Bounds) -> int:
        least, most = bounds.get(arc, (0, math.inf))
        return flow[arc] - least if sign < 0 else int(min(most, self.most[arc])) - flow[arc]
