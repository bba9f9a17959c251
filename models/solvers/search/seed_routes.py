"""Starting trips for stations that a truck can reach only by way of others.

Inserting one visit at a time cannot find a trip none of whose stops its truck can serve alone.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation
from models.rules.infeasibility.checks import is_servable_alone
from models.rules.infeasibility.shortest_paths import nodes_between
from models.rules.problem import Problem
from models.solvers.budget import Budget

# Each search for a way costs the square of the day's size, and such stations are rare.
MOST_SEEDED = 10


def seed_routes(
    problem: Problem, given: Sequence[Duty], waiting: Sequence[int], budget: Budget
) -> list[Duty]:
    """Duties to go beside those `given`, for the waiting visits that need a way round."""
    stranded = (visit for visit in waiting if _needs_way_round(problem, visit))
    duties = list(given)
    for visit in islice(stranded, MOST_SEEDED):
        taken = {other for duty in duties for other in duty.visits}
        spare = problem.spare_trucks(duties)
        ways = () if visit in taken or budget.is_spent else _ways_round(problem, visit, taken)
        feasible = (d for d in ways if spare[d.kind] and Evaluation(problem, d).is_feasible)
        allowed = (d for d in feasible if not problem.allowances.excess_litres([*duties, d]))
        duties += islice(allowed, 1)
    return duties[len(given) :]


def _needs_way_round(problem: Problem, visit: int) -> bool:
    """Whether no truck serves it alone, or the direct way is out of some truck's range."""
    duties = (d for kind in range(len(problem.kinds)) for d in problem.duties_alone(kind, visit))
    return not is_servable_alone(problem, visit) or any(
        {"max_km", "no_road"} & {found.rule for found in Evaluation(problem, d).road_violations()}
        for d in duties
    )


def _ways_round(problem: Problem, visit: int, taken: set[int]) -> Iterator[Duty]:
    for table in (problem.km, problem.minutes):
        closed = taken | set(range(len(problem.visits), len(table)))
        kinds_by_ends = defaultdict(list)
        for kind, home in enumerate(problem.home_nodes):
            for depot in problem.loading_nodes[kind]:
                kinds_by_ends[depot, home].append(kind)
        for (depot, home), kinds in kinds_by_ends.items():
            out = nodes_between(table, depot, visit, closed)
            back = nodes_between(table, visit, home, closed | set(out))
            yield from (Duty(kind, (Trip(depot, (*out, visit, *back)),)) for kind in kinds)
