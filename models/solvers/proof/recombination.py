"""Recombination: the best plan that can be made of routes from many different plans."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from models.rules.duty import Duty
from models.rules.problem import TOLERANCE, Problem
from models.rules.score import Score, score
from models.solvers.budget import Budget
from models.solvers.parameters import COOLING, PROOF
from models.solvers.proof.columns import Columns
from models.solvers.proof.partition import FleetRange, Goal, Partition, PartitionModel, cost_goals
from models.solvers.search.subproblems import Subproblem, cut, whole_day


def recombine(
    problem: Problem,
    duties: Sequence[Duty],
    ranked: Sequence[Duty],
    budget: Budget,
    rng: np.random.Generator,
) -> tuple[Duty, ...]:
    """A plan that is no worse, and misses no more. A large day is taken a subproblem at a time."""
    subproblem_count = max(1, round(len(problem.visits) / COOLING.subproblem_visits))
    subproblems = cut(problem, whole_day(problem, duties, np.inf), subproblem_count, rng)
    return tuple(
        duty
        for subproblem, part in zip(subproblems, budget.parts(len(subproblems)), strict=True)
        for duty in _improved(problem, subproblem, ranked, part)
    )


def _improved(
    problem: Problem, subproblem: Subproblem, ranked: Sequence[Duty], budget: Budget
) -> Sequence[Duty]:
    """Solve over more and more of the routes, for as long as each model is solved to the end."""
    duties = subproblem.duties
    if budget.is_spent or not duties:
        return duties
    visits = {visit for duty in duties for visit in duty.visits}
    visits |= {visit for visit in subproblem.visits.tolist() if problem.visits[visit].is_optional}
    within = [duty for duty in ranked if visits.issuperset(duty.visits)]
    fleet = FleetRange(np.zeros_like(subproblem.spare), subproblem.truck_counts)
    *earlier_goals, goal = (_goal_within(subproblem, each) for each in cost_goals(problem))
    for size in PROOF.recombination_sizes:
        columns = Columns.of(problem, [*duties, *within[:size]])
        limits = [(other, other.of_plan(problem, duties) + TOLERANCE) for other in earlier_goals]
        partition = Partition(
            columns,
            np.array(sorted(visits)),
            goal,
            limits,
            allowed_litres=subproblem.allowed_litres,
        )
        model = PartitionModel(partition, np.arange(len(columns)), fleet)
        result, found = model.solve(budget, goal.of_plan(problem, duties) - TOLERANCE)
        if found is not None:
            duties = min(duties, found, key=partial(_score_within, problem, subproblem))
        if budget.is_spent or size >= len(within) or result.status not in ("optimal", "infeasible"):
            break
    return duties


def _goal_within(subproblem: Subproblem, goal: Goal) -> Goal:
    is_here = np.isin(np.arange(len(goal.per_left_out)), subproblem.visits)
    rosters = replace(goal.rosters, free_trucks=subproblem.rosters.free_trucks)
    return goal._replace(per_left_out=goal.per_left_out * is_here, rosters=rosters)


def _score_within(problem: Problem, subproblem: Subproblem, duties: Sequence[Duty]) -> Score:
    alone = score(problem, duties)
    paid_elsewhere = problem.rosters.cost(duties) - subproblem.rosters.cost(duties)
    return alone._replace(cost=alone.cost - paid_elsewhere)
