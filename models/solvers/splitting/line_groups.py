"""Which of a station's lines go together, when no one trip can bring them all.

A group is delivered within the windows of all its lines. It is an order of its own, and is cut
into parts like any other if no truck can carry it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from heapq import nsmallest
from itertools import chain, combinations
from typing import NamedTuple

from models.day import Day, Order
from models.route import Stop
from models.rules.hours import Window, minutes_outside, overlap, window_around
from models.rules.infeasibility.checks import infeasible_visits, is_hopeless, load_infeasibility
from models.rules.infeasibility.shortest_paths import shortest_legs
from models.rules.order_lines import alike_lines, ordered_litres
from models.rules.problem import Problem, visit_of
from models.solvers.splitting.greedy import insert_in_parts
from models.solvers.splitting.partial_solution import Part, missing_part, parts_of

# How many groupings are kept as each line is added. That is all of them for up to five lines.
BEAM_WIDTH = 15

Lines = tuple[Order, ...]


class LineGroup(NamedTuple):
    lines: Lines
    windows: tuple[Window, ...]


def line_groups(day: Day, settled: Sequence[Stop]) -> dict[str, list[LineGroup]]:
    """By station and in order of time, where there are several. They suit the `settled` stops.

    Locks and the state of the trucks play no part, so a replan finds the groups of its plan.
    """
    alike = alike_lines(day) if day.split_large_orders else {}
    if all(len(own) == 1 for own in alike.values()):
        return {}
    problem = Problem.of(replace(day, locks=(), replan=None))
    shortest, groups = shortest_legs(problem), {}
    for index in infeasible_visits(problem):
        name = problem.site_id(index)
        grouping = _Grouping(problem, index, [s for s in settled if s.station_id == name])
        visits = {lines: grouping.visit(lines) for lines in alike[name]}
        lost = [
            own for own, visit in visits.items() if is_hopeless(problem, index, visit, shortest)
        ]
        # Where nothing can come, the lines are parted only if each has a reason of its own.
        if len(lost) < len(visits) or len({visit.windows for visit in visits.values()}) > 1:
            found = [*grouping.best([own for own in visits if own not in lost]), *lost]
            groups[name] = sorted(map(grouping.group, found), key=_first_window)
    return {name: own for name, own in groups.items() if len(own) > 1}


def groups_served(day: Day, groups: Sequence[LineGroup], stops: Sequence[Stop]) -> list[int]:
    """The group that each of a station's stops is for, though its order may have changed since."""
    rooms = [ordered_litres(lines)[1][lines[0].station_id] for lines, _ in groups]

    def misfit(stop: Stop, at: int) -> tuple[float, ...]:
        (lines, windows), litres = groups[at], stop.litres_by_product
        window = window_around(windows, day.delivery_date, stop.due_at)
        return (
            {line.product for line in lines}.isdisjoint(drop.product for drop in stop.drops),
            minutes_outside(windows, day.delivery_date, stop.due_at),
            window != (stop.earliest_at, stop.latest_at),
            (litres - rooms[at]).total(),
            (rooms[at] - litres).total(),
        )

    served = []
    for stop in stops:
        served.append(min(range(len(groups)), key=lambda at: misfit(stop, at)))
        rooms[served[-1]] -= stop.litres_by_product
    return served


class _Grouping:
    """Of the lines of the problem's visit at `index`."""

    def __init__(self, problem: Problem, index: int, settled: Sequence[Stop]) -> None:
        self.problem, self.day, self.settled = problem, problem.day, settled
        self.visit = cache(lambda lines: visit_of(self.day, problem.visits[index].station, lines))
        self.effort = cache(self._effort)

    def group(self, lines: Lines) -> LineGroup:
        return LineGroup(lines, self.visit(lines).windows)

    def best(self, alike: Sequence[Lines]) -> Sequence[Lines]:
        by_windows: dict[tuple[Window, ...], Lines] = defaultdict(tuple)
        for lines, windows in map(self.group, alike):
            by_windows[windows] += lines
        if not any(overlap(*pair) for pair in combinations(by_windows, 2)):
            return list(by_windows.values())
        beam: list[list[Lines]] = [[]]
        # The lines with the least choice of time come first.
        for lines, _ in sorted(map(self.group, alike), key=_open_minutes):
            longer = chain.from_iterable(self._with(lines, groups) for groups in beam)
            beam = nsmallest(BEAM_WIDTH, longer, key=self._score)
        return beam[0]

    def _with(self, lines: Lines, groups: list[Lines]) -> Iterator[list[Lines]]:
        for at, group in enumerate(groups):
            if self.visit(group + lines).windows:
                yield [*groups[:at], group + lines, *groups[at + 1 :]]
        yield [*groups, lines]

    def _score(self, groups: Sequence[Lines]) -> tuple[int, ...]:
        """Lower is better. Lines with different windows share a group only to save a visit."""
        missing_litres, visit_count = map(sum, zip(*map(self.effort, groups), strict=True))
        mixed = sum(len({self.visit((line,)).windows for line in lines}) for lines in groups)
        return -self._settled_litres(groups), missing_litres, visit_count, mixed, -len(groups)

    def _settled_litres(self, groups: Sequence[Lines]) -> int:
        """What the settled stops bring that their own groups order."""
        if not self.settled:
            return 0
        served = groups_served(self.day, list(map(self.group, groups)), self.settled)
        rooms = [ordered_litres(lines)[1][lines[0].station_id] for lines in groups]
        before = sum(room.total() for room in rooms)
        for stop, at in zip(self.settled, served, strict=True):
            rooms[at] -= stop.litres_by_product
        return before - sum(room.total() for room in rooms)

    def _effort(self, lines: Lines) -> tuple[int, int]:
        """The litres that the whole fleet could not bring, and the visits that bring the rest."""
        visit = self.visit(lines)
        if load_infeasibility(self.day, visit, split=True):
            return visit.total_litres, 0
        alone = self.problem.of_only(visit)
        parts = list(parts_of(insert_in_parts(alone, (), Part(0, visit.litres))))
        return missing_part(alone, parts, 0).total_litres, len(parts)


def _first_window(group: LineGroup) -> Window:
    return next((w for w in group.windows if w.closes > 0), Window(math.inf, math.inf))


def _open_minutes(group: LineGroup) -> float:
    return sum(closes - opens for opens, closes in group.windows)
