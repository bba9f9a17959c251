"""The allocations that a plan could exceed, as arrays."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from models.day import Allocation, Depot
from models.rules.buying import litres_covered
from models.rules.duty import Duty


class Allowances(NamedTuple):
    """Allocation a allows `litres[a]` at the node `depots[a]`.

    Visit v takes `draws[v, a]` of that if its trip loads there.
    """

    allocations: tuple[Allocation, ...]
    depots: np.ndarray
    litres: np.ndarray
    draws: np.ndarray

    @classmethod
    def of(
        cls,
        allocations: Sequence[Allocation],
        depots: Mapping[int, Depot],
        orders: Sequence[Mapping[str, int]],
    ) -> "Allowances":
        """`depots` are those where trucks may load, by node, and `orders` each visit's litres."""
        nodes = {depot.depot_id: node for node, depot in depots.items()}
        draws = {
            allocation: [_draw(allocation, depots[node], order) for order in orders]
            for allocation in allocations
            if (node := nodes.get(allocation.depot_id)) is not None
        }
        binding = tuple(each for each, litres in draws.items() if sum(litres) > each.litres)
        table = np.array([draws[each] for each in binding], np.int64)
        return cls(
            binding,
            np.array([nodes[each.depot_id] for each in binding], np.int64),
            np.array([each.litres for each in binding], np.int64),
            table.reshape(len(binding), len(orders)).T.copy(),
        )

    def drawn(self, depot: int, visits: Sequence[int]) -> np.ndarray:
        """What one trip takes of each."""
        return self.draws[list(visits)].sum(axis=0) * (self.depots == depot)

    def used(self, duties: Iterable[Duty]) -> np.ndarray:
        if not self.allocations:
            return self.litres
        depots = np.full(len(self.draws), -1)
        for depot, visits in (trip for duty in duties for trip in duty.trips):
            depots[list(visits)] = depot
        return (self.draws * (depots[:, None] == self.depots)).sum(axis=0)

    def left(self, duties: Iterable[Duty]) -> np.ndarray:
        return self.litres - self.used(duties)

    def excess_litres(self, duties: Iterable[Duty]) -> int:
        return int(np.maximum(-self.left(duties), 0).sum()) if self.allocations else 0


def _draw(allocation: Allocation, depot: Depot, order: Mapping[str, int]) -> int:
    return litres_covered(allocation, order) if depot.supplies(order) else 0
