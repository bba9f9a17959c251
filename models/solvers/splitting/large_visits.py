"""Cuts each order that no single truck can carry into as few parts as the fleet allows.

This first cut is made before the search, which treats each part as a visit. What the fleet has no
trips for becomes one last part, so that a refusal or the unserved lines can name it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from models.rules.infeasibility.checks import infeasible_visits, load_infeasibility
from models.rules.problem import Problem, Visit
from models.solvers.budget import Budget
from models.solvers.splitting.exact import MOST_CALLS, exact_cut
from models.solvers.splitting.greedy import topped_up, with_cut, with_whole
from models.solvers.splitting.partial_solution import (
    Part,
    PartialSolution,
    fewest_parts,
    idle_counts,
    less,
    missing_part,
    parts_of,
)

NO_DEADLINE = Budget()


def split_large_visits(problem: Problem, budget: Budget = NO_DEADLINE) -> Problem:
    """The same problem if nothing is cut. Past the budget, the rest is cut in a hurry."""
    large = _large_visits(problem) if problem.day.split_large_orders else []
    if not large:
        return problem
    cutter = _Cutter(problem, large, budget)
    parts: dict[int, list[Part]] = defaultdict(list)
    for part in parts_of(cutter.beside_the_other_orders(cutter.large_orders_alone())):
        parts[part.visit].append(part)
    visits = (_pieces(visit, parts[index]) for index, visit in enumerate(problem.visits))
    return Problem(problem.day, tuple(piece for pieces in visits for piece in pieces))


def _large_visits(problem: Problem) -> list[int]:
    """In the order of cutting: by priority, then those that admit the fewest kinds of truck."""
    ranks = {}
    for index, visit in enumerate(problem.visits):
        whole = load_infeasibility(problem.day, visit, split=False)
        if whole and not load_infeasibility(problem.day, visit, split=True):
            choice = sum(map(visit.admits, problem.kinds))
            ranks[index] = _urgency(visit), choice, -visit.total_litres
    return sorted(ranks, key=ranks.__getitem__)


def _urgency(visit: Visit) -> tuple[bool, int]:
    """Lower goes first."""
    return visit.is_optional, -visit.priority


def _pieces(visit: Visit, parts: Sequence[Part]) -> Iterator[Visit]:
    rest = visit.litres
    for part in sorted(parts, key=lambda part: -part.total_litres):
        if part.litres:
            yield replace(visit, litres=dict(sorted(part.litres.items())))
            rest = less(rest, part.litres)
    if rest:
        yield replace(visit, litres=rest)


class _Cutter:
    def __init__(self, problem: Problem, large: Sequence[int], budget: Budget) -> None:
        self.problem, self.large, self.budget = problem, large, budget
        self.fleet_trips = sum(kind.count * kind.max_trips for kind in problem.kinds)

    def large_orders_alone(self) -> PartialSolution:
        """One order after the other, and then all at once in case they competed for trucks."""
        solution: PartialSolution = ()
        for visit in self.large:
            solution = self._fewest(solution, self._filled(solution, [visit]), [visit])
        return self._fewest((), solution, self.large) if len(self.large) > 1 else solution

    def beside_the_other_orders(self, solution: PartialSolution) -> PartialSolution:
        """On a small, tight day, another cut may be needed for the other orders to fit too."""
        visits = self.problem.visits
        if len(visits) * min(self.fleet_trips, len(visits)) > MOST_CALLS:
            return solution
        required = {index for index, visit in enumerate(visits) if not visit.is_optional}
        others = sorted(
            required.difference(self.large, infeasible_visits(self.problem)),
            key=lambda index: (_urgency(visits[index]), -visits[index].total_litres),
        )
        solution = self._filled(solution, others)
        if not any(self._score(solution, others)[0]):
            return solution
        everything = sorted([*others, *self.large], key=lambda index: _urgency(visits[index]))
        if complete := self._exact((), everything, self.fleet_trips):
            return complete
        in_the_gaps = self._filled((), everything)
        if self._score(in_the_gaps, everything) >= self._score(solution, everything):
            return solution
        # The search may pack better and free a truck, so the rest is offered in truckloads too.
        rests = (missing_part(self.problem, in_the_gaps, visit) for visit in self.large)
        spare = (with_cut(self.problem, (), rest) for rest in rests if rest.litres)
        return sum(spare, in_the_gaps)

    def _filled(self, solution: PartialSolution, visits: Iterable[int]) -> PartialSolution:
        for visit in visits:
            place = with_cut if visit in self.large else with_whole
            order = Part(visit, self.problem.visits[visit].litres)
            solution = place(self.problem, solution, order, self.budget.is_spent) or solution
        return solution

    def _fewest(
        self, before: PartialSolution, after: PartialSolution, visits: Sequence[int]
    ) -> PartialSolution:
        """`after`, unless the trucks that were idle `before` can take these visits better."""
        if self.budget.is_spent:
            return after
        score = missing_litres, part_count = self._score(after, visits)
        is_short = any(missing_litres)
        if not is_short and part_count <= sum(fewest_parts(self.problem, v) for v in visits):
            return after
        trucks = self._exact(before, visits, self.fleet_trips if is_short else part_count - 1)
        return before + trucks if trucks and self._score(trucks, visits) < score else after

    def _exact(
        self, before: PartialSolution, visits: Sequence[int], most_trips: int
    ) -> PartialSolution:
        idle = idle_counts(self.problem, before)
        trucks = exact_cut(self.problem, visits, self.large, idle, most_trips, self.budget) or ()
        for visit in visits:
            trucks = topped_up(self.problem, trucks, visit)
        return trucks

    def _score(self, solution: PartialSolution, visits: Sequence[int]) -> tuple[list[int], int]:
        """These visits' missing litres by priority, and their number of parts. Lower is better."""
        orders = self.problem.visits
        missing = dict.fromkeys(sorted(set(map(_urgency, orders))), 0)
        for index in visits:
            missing[_urgency(orders[index])] += orders[index].total_litres
        parts = [part for part in parts_of(solution) if part.visit in visits]
        for part in parts:
            missing[_urgency(orders[part.visit])] -= part.total_litres
        return list(missing.values()), len(parts)
