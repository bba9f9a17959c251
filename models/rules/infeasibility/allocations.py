"""Whether it is the allocations that keep a visit out of a plan."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from models.rules.buying import allocations_left, litres_used
from models.rules.duty import Duty
from models.rules.evaluator import Evaluation, load_violations
from models.rules.infeasibility import reasons
from models.rules.infeasibility.reasons import Infeasibility, Shortfall
from models.rules.order_lines import ordered_litres
from models.rules.problem import Problem, Visit


def beyond_every_allocation(problem: Problem, index: int) -> Infeasibility | None:
    """A proof that the visit cannot be loaded even if no other is. A part may be cut otherwise."""
    visit, allowances = problem.visits[index], problem.allowances
    is_whole = len(problem.parts_by_station[visit.station_id]) == 1
    if not (is_whole and (allowances.draws[index] > allowances.litres).any()):
        return None
    return _short_at(problem, visit, _loading_depots(problem, index), {})


def beyond_what_is_left(
    problem: Problem, index: int, liftings: dict[str, Counter[str]]
) -> Infeasibility | None:
    """Whether each depot from which a truck could serve the visit has too little left for it."""
    if not problem.day.allocations:
        return None
    depots = depots_that_serve(problem, index) or _loading_depots(problem, index)
    return _short_at(problem, problem.visits[index], depots, liftings)


def needed_liftings(problem: Problem, duties: Sequence[Duty]) -> dict[str, Counter[str]]:
    """What the duties lift but for their top-ups, which take only what no order could use."""
    least, _ = ordered_litres(problem.day.orders)
    visits = list(problem.visits)
    for at in sorted(problem.due(duties), key=lambda at: not visits[at].is_exact):
        litres, name = Counter(visits[at].litres), visits[at].station_id
        if not visits[at].is_exact:
            visits[at] = replace(visits[at], litres=litres & least[name])
        least[name] -= litres
    return replace(problem, visits=tuple(visits)).liftings(duties)


def depots_that_serve(problem: Problem, index: int) -> list[int]:
    duties = (d for kind in range(len(problem.kinds)) for d in problem.duties_alone(kind, index))
    return sorted({d.trips[0].depot for d in duties if Evaluation(problem, d).is_feasible})


def _loading_depots(problem: Problem, index: int) -> list[int]:
    """Where some truck can load the visit, whether or not it can then drive there."""
    visits, day = [problem.visits[index]], problem.day
    return sorted(
        {
            node
            for kind, nodes in zip(problem.kinds, problem.loading_nodes, strict=True)
            for node in nodes
            if not any(load_violations(day, kind, visits, depot=problem.depot_at(node)))
        }
    )


def _short_at(
    problem: Problem, visit: Visit, depots: Collection[int], liftings: dict[str, Counter[str]]
) -> Infeasibility | None:
    shortfalls: dict[str, Shortfall] = {}
    wanted = {problem.site_id(node): visit.litres for node in depots}
    for left in allocations_left(problem.day.allocations, liftings):
        if (litres := litres_used(left, wanted)) > left.litres:
            shortfalls.setdefault(left.depot_id, Shortfall(left, litres))
    is_short = wanted and shortfalls.keys() == wanted.keys()
    return reasons.over_allocations(visit, list(shortfalls.values())) if is_short else None
