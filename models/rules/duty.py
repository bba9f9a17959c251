"""What a solver decides: for each truck, where it loads and whom it visits, in order."""

from collections.abc import Sequence
from typing import NamedTuple

from models.rules.hours import Window


class Trip(NamedTuple):
    """The node of the depot where it loads, and those of its visits."""

    depot: int
    visits: tuple[int, ...]


class Duty(NamedTuple):
    """One truck's day. `kind` is an index into `Problem.kinds`.

    A named truck is a kind of its own. No trip may be added or dropped among the first
    `fixed_trips`, and of those only the `open_trips`, by index, may change their stops. Once
    the truck has its turns at the bays, `loading_windows` say when each trip may start loading.
    """

    kind: int
    trips: tuple[Trip, ...]
    fixed_trips: int = 0
    open_trips: frozenset[int] = frozenset()
    loading_windows: tuple[tuple[Window, ...], ...] = ()

    @classmethod
    def of_nodes(cls, kind: int, nodes: Sequence[int], visit_count: int) -> "Duty":
        """The inverse of `nodes`."""
        starts = [at for at, node in enumerate(nodes) if node >= visit_count]
        spans = zip(starts, [*starts[1:], len(nodes)], strict=True)
        return cls(kind, tuple(Trip(nodes[at], tuple(nodes[at + 1 : end])) for at, end in spans))

    @property
    def nodes(self) -> list[int]:
        """Each trip's depot, and then its visits."""
        return [node for depot, visits in self.trips for node in (depot, *visits)]

    @property
    def visits(self) -> list[int]:
        return [visit for trip in self.trips for visit in trip.visits]

    def renumbered(self, nodes: Sequence[int]) -> "Duty":
        """The same duty in another problem, where each node has the number given for it."""
        trips = (
            Trip(nodes[depot], tuple(nodes[v] for v in visits)) for depot, visits in self.trips
        )
        return self._replace(trips=tuple(trips))
