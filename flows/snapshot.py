"""The values that a day's steps hand on. Each adds to the one before, and none ever changes."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Self

from connectors.display.totals import units_for_inputs
from connectors.display.units import Units
from connectors.publishing.run import Run
from data_contracts.contract import Row
from data_contracts.records import ContractResult, DayInputs, Site
from data_contracts.verdict import Verdict
from flows.outcome import DayOutcome, Status
from flows.replanning import ReplanRequest, StandingPlan
from flows.tanks import TankOrders
from models.actuals import DayActuals
from models.day import Day
from models.dispatch.changes import Changes, Dispatched, changes_between
from models.dispatch.hand_made import Assessor
from models.dispatch.purchases import purchases_of
from models.dispatch.replanning import beside_published
from models.dispatch.second_visits import deliveries_of
from models.drivers.duties import DriverDuty
from models.errors import InputRefused
from models.learning.times import LearnedTimes
from models.missed_orders.lines import MissedOrder
from models.names import Names
from models.options import SolveOptions
from models.plan import Plan


@dataclass(frozen=True, kw_only=True)
class Findings:
    """A run and what it has found so far, which is recorded however it ends."""

    run: Run
    inputs: DayInputs | None = None
    results: tuple[ContractResult, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def units(self) -> Units:
        tables = self.inputs.tables if self.inputs else {}
        return units_for_inputs(self.run.settings.display_units, tables)

    @property
    def names(self) -> Names:
        """None are known until the inputs have been checked."""
        return Names()

    def outcome(self, status: Status, **more: Any) -> DayOutcome:
        day, names = self.run.delivery_date, self.names
        return DayOutcome(
            day, status, warnings=self.warnings, names=names, units=self.units, **more
        )

    def warned(self, warnings: Iterable[str]) -> Self:
        return replace(self, warnings=(*self.warnings, *warnings))

    def with_results(self, *results: ContractResult) -> Self:
        """Their faults become warnings."""
        faults = dict.fromkeys(fault for result in results for fault in result.faults)
        return replace(self, results=(*self.results, *results)).warned(faults)

    @contextmanager
    def kept_if_refused(self) -> Iterator[None]:
        try:
            yield
        except InputRefused as refusal:
            refusal.found = self
            raise


@dataclass(frozen=True, kw_only=True)
class ReadDay(Findings):
    """The check adds the `made_orders` to the `inputs`: those from tanks, then carried ones.

    `actuals` are the recent days as known before this one, and on a replan this one so far. A
    workspace with no deliveries or loadings has none.
    """

    inputs: DayInputs
    standing: StandingPlan
    request: ReplanRequest | None = None
    tank_orders: TankOrders | None = None
    made_orders: tuple[Row, ...] = ()
    missed_orders: tuple[MissedOrder, ...] = ()
    actuals: Mapping[date, DayActuals] = field(default_factory=dict)
    times: LearnedTimes = field(default_factory=LearnedTimes)


@dataclass(frozen=True, kw_only=True)
class CheckedDay(ReadDay):
    verdict: Verdict

    @property
    def names(self) -> Names:
        return Names.of(self.verdict.valid.vehicles)


@dataclass(frozen=True, kw_only=True)
class Snapshot(CheckedDay):
    """A day that is ready to plan. `day` is for the solver, and the rest is published with it.

    `other_duties` are named drivers' on the days around it, if it names any itself.
    """

    day: Day
    sites: tuple[Site, ...]
    other_duties: tuple[DriverDuty, ...] = ()

    @cached_property
    def assessor(self) -> Assessor:
        """It remembers each truck that it has worked out."""
        return Assessor(beside_published(self.day, self.standing.routes))

    @cached_property
    def tank_stations(self) -> set[str]:
        """Those whose orders are made from their tanks."""
        decisions = self.tank_orders.decisions if self.tank_orders else {}
        return {name for name, decision in decisions.items() if decision.lines}

    @property
    def names_drivers(self) -> bool:
        return any(shift.driver_id for shift in self.day.shifts)

    @property
    def carried_count(self) -> int:
        """The last so many of the day's orders are carried over."""
        return sum(row.action == "added" for row in self.missed_orders)

    @property
    def names(self) -> Names:
        return Names.of_day(self.day, self.sites)


@dataclass(frozen=True)
class Proposal:
    """A verified plan that is not published. `shapes` are its trips' roads, for the map."""

    snapshot: Snapshot
    options: SolveOptions
    plan: Plan
    shapes: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def changes(self) -> Changes | None:
        """Against the plan that stood when the day was loaded, if there was one."""
        standing, routes = self.snapshot.standing.dispatched, self.plan.routes
        deliveries = deliveries_of(self.snapshot.day, routes)
        proposed = Dispatched(routes, deliveries, self.plan.missed, self.plan.left_aboard)
        return changes_between(standing, proposed) if standing else None

    def outcome(self) -> DayOutcome:
        """A tank's alert is not repeated among the warnings."""
        day, made = self.snapshot.day, self.snapshot.tank_orders
        tanks = tuple(made.forecasts(self.plan)) if made else ()
        alerts = [tank.alert for tank in tanks if tank.alert]
        warnings = (*self.snapshot.warnings, *self.warnings)
        others = tuple(text for text in warnings if not any(text in a for a in alerts))
        return replace(self.snapshot, warnings=others).outcome(
            self.plan.status,
            plan=self.plan,
            replanned=day if day.replan else None,
            tanks=tanks,
            purchases=purchases_of(day, self.plan),
            times=self.snapshot.times if self.snapshot.run.settings.learn_times else None,
            margin_minutes=day.margin_minutes,
        )
