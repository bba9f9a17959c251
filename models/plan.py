"""A day's plan: the trips, what each compartment holds, and what was left out."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from models.day import Objective
from models.route import LeftAboard, Route

Method = Literal["fja", "best"]
Reason = Literal[
    "too_large",
    "compartments",
    "weight",
    "access",
    "time_window",
    "too_far",
    "fleet_exhausted",
    "invalid_order",
    "supply",
    "already_loaded",
    "skipped",
    "left_off",
]
PhaseStatus = Literal["optimal", "feasible", "time_limit", "infeasible", "no_solution", "skipped"]


@dataclass(frozen=True)
class Unserved:
    """An order line left out. An invalid line may lack a station, a product or litres."""

    station_id: str | None
    product: str | None
    litres: int | None
    reason: Reason
    detail: str
    order_id: str | None = None


@dataclass(frozen=True)
class Phase:
    """How one solver phase ended.

    `objective_value` is in the phase's own terms. `total_cost` and `distance_km` describe the
    best plan known after the phase, once there is one.
    """

    phase: str
    status: PhaseStatus
    objective_value: float | None
    seconds: float
    total_cost: float | None = None
    distance_km: float | None = None
    detail: str | None = None


class _RouteTotals:
    routes: tuple[Route, ...]

    @property
    def distance_km(self) -> float:
        return sum(route.distance_km for route in self.routes)

    @property
    def total_cost(self) -> float:
        return sum(route.total_cost for route in self.routes)

    @property
    def product_cost(self) -> float | None:
        return _sum_if_priced(route.product_cost for route in self.routes)

    @property
    def price_premium(self) -> float | None:
        return _sum_if_priced(route.price_premium for route in self.routes)


@dataclass(frozen=True, kw_only=True)
class Plan(_RouteTotals):
    """The answer for a day. `lower_bound` is a proven bound on `total_cost`, or None.

    `unserved` has the optional lines that were skipped too. They leave the plan complete.
    """

    method: Method | Literal["by_hand"]
    objective: Objective
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...] = ()
    phases: tuple[Phase, ...] = ()
    lower_bound: float | None = None
    is_optimal: bool = False
    solve_seconds: float = 0
    left_aboard: tuple[LeftAboard, ...] = ()

    @property
    def status(self) -> Literal["complete", "partial"]:
        return "partial" if self.missed else "complete"

    @property
    def missed(self) -> tuple[Unserved, ...]:
        """The unserved lines that were not optional."""
        return tuple(line for line in self.unserved if line.reason != "skipped")

    @property
    def vehicles_used(self) -> int:
        return len({route.truck for route in self.routes})

    @property
    def litres_delivered(self) -> int:
        return sum(route.litres for route in self.routes)

    @property
    def fixed_cost(self) -> float:
        return sum(route.fixed_cost for route in self.routes)


@dataclass(frozen=True)
class BrokenRule:
    """`rule` is a `Reason` where one fits, or else not_delivered, split or locked.

    `excess` is by how much, in the litres, kg, km, minutes or trips that `detail` gives.
    """

    rule: str
    route_id: str | None
    station_id: str | None
    detail: str
    excess: float | None = None


@dataclass(frozen=True)
class Assessment(_RouteTotals):
    """Trips made by hand, timed, loaded and costed. A trip that cannot be loaded has no loads."""

    routes: tuple[Route, ...]
    violations: tuple[BrokenRule, ...]


def _sum_if_priced(amounts: Iterable[float | None]) -> float | None:
    priced = [amount for amount in amounts if amount is not None]
    return sum(priced) if priced else None
