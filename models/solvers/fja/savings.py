"""Tours built by the savings method of Clarke and Wright, for a mixed fleet without limits."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from models.solvers.budget import Budget
from models.solvers.fja.tour_evaluator import Tour, TourEvaluator

NEIGHBOURS = 20


class _Chain(NamedTuple):
    """A partial tour. `km` and `backward_km` run from end to end, without the depot."""

    visits: tuple[int, ...]
    litres: int
    km: float = 0
    backward_km: float = 0
    kind: int = -1
    price: float = np.inf

    def turned(self) -> "_Chain":
        return self._replace(visits=self.visits[::-1], km=self.backward_km, backward_km=self.km)


def join_by_savings(
    evaluator: TourEvaluator, visits: Sequence[int], kinds: Sequence[int], budget: Budget
) -> list[Tour]:
    """Start with a tour for each visit, and join tours end to end while that costs less.

    Visits that none of `kinds` can carry are left out.
    """
    chains = _Chains(evaluator, visits, kinds)
    has_joined = True
    while has_joined and not budget.is_spent:
        has_joined = False
        for first, second in _pairs_by_saving(evaluator, list(chains.by_end), kinds):
            if budget.is_spent:
                break
            has_joined |= chains.join(first, second)
    return sorted({Tour(chain.kind, chain.visits) for chain in chains.by_end.values()})


def _pairs_by_saving(
    evaluator: TourEvaluator, ends: list[int], kinds: Sequence[int]
) -> Iterator[tuple[int, int]]:
    """Each end with its nearest ends, ordered by the km that driving between them saves."""
    if len(ends) < 2:
        return iter(())
    km, nodes = evaluator.problem.km, np.array(sorted(ends))
    depots = sorted({evaluator.problem.home_nodes[kind] for kind in kinds})
    home_km, out_km = km[:, depots].min(axis=1), km[depots].min(axis=0)
    count = min(NEIGHBOURS, len(nodes) - 1)
    nearest = [np.argpartition(km[end, nodes], count)[: count + 1].copy() for end in nodes]
    firsts, seconds = np.repeat(nodes, count + 1), nodes[np.concatenate(nearest)]
    order = np.argsort(km[firsts, seconds] - home_km[firsts] - out_km[seconds], kind="stable")
    return zip(firsts[order].tolist(), seconds[order].tolist(), strict=True)


class _Chains:
    """The tours so far, each found by its first and by its last visit."""

    def __init__(
        self, evaluator: TourEvaluator, visits: Sequence[int], kinds: Sequence[int]
    ) -> None:
        self.evaluator = evaluator
        self.kinds = kinds
        self.most_litres = max(evaluator.capacity_litres[kind] for kind in kinds)
        singles = {j: self._on_cheapest_truck(_Chain((j,), evaluator.litres[j])) for j in visits}
        self.by_end = {visit: chain for visit, chain in singles.items() if chain}

    def join(self, first: int, second: int) -> bool:
        """Drive from `first` to `second` if they end two tours that cost less as one."""
        head, tail = self.by_end.get(first), self.by_end.get(second)
        if not head or not tail or head is tail or head.litres + tail.litres > self.most_litres:
            return False
        head = head if head.visits[-1] == first else head.turned()
        tail = tail if tail.visits[0] == second else tail.turned()
        km = self.evaluator.problem.km
        joined = self._on_cheapest_truck(
            _Chain(
                head.visits + tail.visits,
                head.litres + tail.litres,
                head.km + km.item(first, second) + tail.km,
                head.backward_km + km.item(second, first) + tail.backward_km,
                price=head.price + tail.price,
            )
        )
        if not joined:
            return False
        del self.by_end[first], self.by_end[second]
        self.by_end[joined.visits[0]] = self.by_end[joined.visits[-1]] = joined
        return True

    def _on_cheapest_truck(self, chain: _Chain) -> _Chain | None:
        """The chain on the cheapest kind that can carry it for no more than its present price."""
        evaluator = self.evaluator
        offers = [
            (evaluator.price(kind, chain.visits, chain.km), kind)
            for kind in self.kinds
            if chain.litres <= evaluator.capacity_litres[kind]
        ]
        for price, kind in sorted(offers):
            if price <= chain.price and evaluator.can_carry(kind, chain.visits):
                return chain._replace(kind=kind, price=price)
        return None
