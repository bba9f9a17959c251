"""Cuts each order that no single truck can carry into as few parts as the fleet allows.

This first cut is made before the search, which treats each part as a visit. What the fleet has no
trips for becomes one last part, so that a refusal or the unserved lines can name it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from models.grouping import group_by
from models.rules.infeasibility.checks import infeasible_visits, load_infeasibility
from models.rules.problem import Problem, Visit
from models.solvers.budget import NO_DEADLINE, Budget
from models.solvers.splitting.exact import MAX_MODEL_SIZE, exact_cut
from models.solvers.splitting.greedy import insert_in_parts, insert_whole, with_fuller_parts
from models.solvers.splitting.partial_solution import (
    Part,
    PartialSolution,
    fewest_parts,
    idle_counts,
    missing_part,
    parts_of,
)


def split_large_visits(problem: Problem, budget: Budget = NO_DEADLINE) -> Problem:
    """The same problem if nothing is cut. Past the budget, the rest is cut more roughly."""
    large = _large_visits(problem) if problem.day.split_large_orders else []
    if not large:
        return problem
    cutter = _Cutter(problem, large, budget)
    solution = cutter.beside_the_other_orders(cutter.large_orders_alone())
    parts = group_by(parts_of(solution), lambda part: part.visit)
    visits: list[Visit] = []
    for index, visit in enumerate(problem.visits):
        cut = sorted(parts[index], key=lambda part: -part.total_litres)
        cut.append(missing_part(problem, cut, index))
        visits += (replace(visit, litres=dict(sorted(own.items()))) for _, own in cut if own)
    return Problem(problem.day, tuple(visits))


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


class _Cutter:
    def __init__(self, problem: Problem, large: Sequence[int], budget: Budget) -> None:
        self.problem, self.large, self.budget = problem, large, budget
        self.fleet_trips = sum(kind.count * kind.max_trips for kind in problem.kinds)

    def large_orders_alone(self) -> PartialSolution:
        """One order after the other, and then all at once in case they competed for trucks."""
        solution: PartialSolution = ()
        for visit in self.large:
            solution = self._improved(solution, self._inserted(solution, [visit]), [visit])
        return self._improved((), solution, self.large) if len(self.large) > 1 else solution

    def beside_the_other_orders(self, solution: PartialSolution) -> PartialSolution:
        """On a small, tight day, another cut may be needed for the other orders to fit too."""
        visits = self.problem.visits
        if len(visits) * min(self.fleet_trips, len(visits)) > MAX_MODEL_SIZE:
            return solution
        required = {index for index, visit in enumerate(visits) if not visit.is_optional}
        others = sorted(
            required.difference(self.large, infeasible_visits(self.problem)),
            key=lambda index: (_urgency(visits[index]), -visits[index].total_litres),
        )
        solution = self._inserted(solution, others)
        if not any(self._score(solution, others)[0]):
            return solution
        everything = sorted([*others, *self.large], key=lambda index: _urgency(visits[index]))
        if complete := self._by_model((), everything, self.fleet_trips):
            return complete
        by_urgency = self._inserted((), everything)
        if self._score(by_urgency, everything) >= self._score(solution, everything):
            return solution
        # The search may pack better and free a truck, so the rest is offered in truckloads too.
        rests = (missing_part(self.problem, parts_of(by_urgency), visit) for visit in self.large)
        spare = (insert_in_parts(self.problem, (), rest) for rest in rests if rest.litres)
        return sum(spare, by_urgency)

    def _inserted(self, solution: PartialSolution, visits: Iterable[int]) -> PartialSolution:
        for visit in visits:
            place = insert_in_parts if visit in self.large else insert_whole
            order = Part(visit, self.problem.visits[visit].litres)
            solution = place(self.problem, solution, order, self.budget.is_spent) or solution
        return solution

    def _improved(
        self, before: PartialSolution, after: PartialSolution, visits: Sequence[int]
    ) -> PartialSolution:
        """`after`, unless the trucks that were idle `before` can take these visits better."""
        if self.budget.is_spent:
            return after
        score = missing_litres, part_count = self._score(after, visits)
        is_short = any(missing_litres)
        if not is_short and part_count <= sum(fewest_parts(self.problem, v) for v in visits):
            return after
        trucks = self._by_model(before, visits, self.fleet_trips if is_short else part_count - 1)
        return before + trucks if trucks and self._score(trucks, visits) < score else after

    def _by_model(
        self, before: PartialSolution, visits: Sequence[int], most_trips: int
    ) -> PartialSolution:
        idle = idle_counts(self.problem, before)
        trucks = exact_cut(self.problem, visits, self.large, idle, most_trips, self.budget) or ()
        for visit in visits:
            trucks = with_fuller_parts(self.problem, trucks, visit)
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
