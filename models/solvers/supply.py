"""What the allocations can supply, however the trucks are routed."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from pulp import LpProblem, lpSum

from models.day import Allocation
from models.rules.buying import allocations_left
from models.rules.problem import Problem, Visit
from models.solvers.budget import Budget
from models.solvers.mip.highs import minimise


def is_short_of_supply(problem: Problem, budget: Budget) -> bool:
    """A proof that some order must wait, even if each could be shared among its depots at will."""
    if not (allowances := problem.allowances).allocations:
        return False
    lp, needs = LpProblem("supply"), _needs(problem)
    lifted = []
    for at, ((product, depots), litres) in enumerate(needs.items()):
        shares = [(d, product, lp.add_variable(f"L_{at}_{d}", 0, litres)) for d in depots]
        lp += lpSum(share for *_, share in shares) <= litres
        lifted += shares
    for allocation, node in zip(allowances.allocations, allowances.depots, strict=True):
        drawn = (share for d, product, share in lifted if d == node and allocation.covers(product))
        lp += lpSum(drawn) <= allocation.litres
    result = minimise(lp, -lpSum(share for *_, share in lifted), budget)
    return result.status == "optimal" and -(result.objective or 0) < needs.total() - 0.5


def cut_to_allocations(problem: Problem, divisible: Collection[str]) -> Problem:
    """The same problem, unless a part of a large order fits in no depot's allocations.

    The visits take their litres in turn, the most urgent first. Such a part is cut again, into
    what each depot then has left.
    """
    if not (divisible and problem.allowances.allocations):
        return problem

    def may_be_cut(visit: Visit) -> bool:
        return visit.station_id in divisible and not visit.is_on_locked_trip

    def turn(visit: Visit) -> tuple[int, ...]:
        choice = len(_depots_for(problem, visit))
        is_free = not visit.is_on_locked_trip
        return is_free, -visit.priority, may_be_cut(visit), choice, -visit.total_litres

    supply, pieces = _Supply(problem), {}
    for visit in sorted((v for v in problem.visits if not v.is_optional), key=turn):
        if not supply.takes_whole(visit) and may_be_cut(visit):
            pieces[id(visit)] = list(supply.take_in_pieces(visit))
    visits = tuple(piece for visit in problem.visits for piece in pieces.get(id(visit), [visit]))
    return problem if len(visits) == len(problem.visits) else replace(problem, visits=visits)


class _Supply:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._left: Sequence[Allocation] = problem.allowances.allocations

    def takes_whole(self, visit: Visit) -> bool:
        """At the depot that has most to spare for it."""
        for depot_id in self._depots(visit):
            if self._most_of(visit.litres, depot_id) == Counter(visit.litres):
                self._left = allocations_left(self._left, {depot_id: visit.litres})
                return True
        return False

    def take_in_pieces(self, visit: Visit) -> Iterator[Visit]:
        """The last piece is whatever no depot has. Only the first keeps its published place."""
        rest, min_drop = Counter(visit.litres), self._problem.day.min_drop_litres
        for depot_id in self._depots(visit):
            piece = self._most_of(rest, depot_id)
            if piece and (piece == rest or piece.total() >= min_drop):
                self._left, rest = allocations_left(self._left, {depot_id: piece}), rest - piece
                yield replace(visit, litres=dict(piece))
                visit = replace(visit, published=None)
        if rest:
            yield replace(visit, litres=dict(rest))

    def _depots(self, visit: Visit) -> list[str]:
        def least_left(depot_id: str) -> float:
            own = (a for a in self._left if a.depot_id == depot_id)
            return min(
                (a.litres for a in own if any(map(a.covers, visit.litres))), default=math.inf
            )

        depot_ids = map(self._problem.site_id, _depots_for(self._problem, visit))
        return sorted(depot_ids, key=least_left, reverse=True)

    def _most_of(self, litres: Mapping[str, int], depot_id: str) -> Counter[str]:
        left, most = [a for a in self._left if a.depot_id == depot_id], Counter[str]()
        for product, wanted in litres.items():
            most[product] = min([wanted, *(a.litres for a in left if a.covers(product))])
            left = allocations_left(left, {depot_id: {product: most[product]}})
        return +most


def _needs(problem: Problem) -> Counter[tuple[str, tuple[int, ...]]]:
    """The litres that must be delivered, by product and by the depots that could load them."""
    needs: Counter[tuple[str, tuple[int, ...]]] = Counter()
    for visit in (visit for visit in problem.visits if not visit.is_optional):
        depots = _depots_for(problem, visit)
        needs.update({(product, depots): litres for product, litres in visit.litres.items()})
    return needs


def _depots_for(problem: Problem, visit: Visit) -> tuple[int, ...]:
    """Those that have its products, and where a truck that it admits may load."""
    kinds = zip(problem.kinds, problem.loading_nodes, strict=True)
    nodes = {node for kind, own in kinds if visit.admits(kind) for node in own}
    return tuple(sorted(n for n in nodes if problem.depot_at(n).supplies(visit.litres)))
