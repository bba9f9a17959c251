"""A proof that the allocations cannot supply the orders, however the trucks are routed."""

from collections import Counter

from pulp import LpProblem, lpSum

from models.rules.problem import Problem
from models.solvers.budget import Budget
from models.solvers.mip.highs import minimise


def is_short_of_supply(problem: Problem, budget: Budget) -> bool:
    """Maximise the litres lifted, as if any order could be shared out among its depots at will."""
    if not problem.allowances.allocations:
        return False
    lp, needs = LpProblem("supply"), _needs(problem)
    lifted = []
    for at, ((product, depots), litres) in enumerate(needs.items()):
        shares = [(d, product, lp.add_variable(f"L_{at}_{d}", 0, litres)) for d in depots]
        lp += lpSum(share for *_, share in shares) <= litres
        lifted += shares
    for allocation, node in zip(*problem.allowances[:2], strict=True):
        drawn = (share for d, product, share in lifted if d == node and allocation.covers(product))
        lp += lpSum(drawn) <= allocation.litres
    result = minimise(lp, -lpSum(share for *_, share in lifted), budget)
    return result.status == "optimal" and -(result.objective or 0) < needs.total() - 0.5


def _needs(problem: Problem) -> Counter[tuple[str, tuple[int, ...]]]:
    """The litres that must be delivered, by product and by the depots that could load them."""
    needs: Counter[tuple[str, tuple[int, ...]]] = Counter()
    for visit in (visit for visit in problem.visits if not visit.is_optional):
        kinds = zip(problem.kinds, problem.loading_nodes, strict=True)
        nodes = {node for kind, own in kinds if visit.admits(kind) for node in own}
        depots = tuple(sorted(n for n in nodes if problem.depot_at(n).supplies(visit.litres)))
        needs.update({(product, depots): litres for product, litres in visit.litres.items()})
    return needs
