"""How a day's run ended, and who is told of it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Literal

from connectors.display.messages import with_names
from connectors.display.units import METRIC, Units
from models.day import Day
from models.dispatch.changes import Changes
from models.dispatch.purchases import Purchase
from models.errors import PARTIAL_PLAN_HINT, FuelrouteError
from models.learning.times import LearnedTimes
from models.messages import joined, worded
from models.names import Names
from models.plan import Plan
from models.steps import Runner, current_runner
from models.tanks.tank import TankForecast

Status = Literal[
    "complete",
    "partial",
    "checked",
    "refused",
    "failed",
    "no orders",
    "already published",
    "withdrawn",
]


@dataclass(frozen=True)
class DayOutcome:
    """`faults` say why nothing was published. `page` is the report, or the refusal's page.

    `checked` is the day as it was read, when the run was only a check. `stale_files` are the
    warnings of files that another program has open, and that still show a replaced plan.
    `changes` are against that plan, if there was one. `replanned` is the day, after a replan.
    `mirror_faults` say why the mirror is behind, whatever became of the day.
    `times` are there if the settings ask for them to be learned.
    """

    delivery_date: date
    status: Status
    plan: Plan | None = None
    faults: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    page: Path | None = None
    checked: Day | None = None
    stale_files: tuple[str, ...] = ()
    replanned: Day | None = None
    changes: Changes | None = None
    tanks: tuple[TankForecast, ...] = ()
    run_id: str | None = None
    mirror_faults: tuple[str, ...] = ()
    names: Names = field(default_factory=Names)
    units: Units = METRIC
    is_dry_run: bool = False
    purchases: tuple[Purchase, ...] = ()
    times: LearnedTimes | None = None
    margin_minutes: int = 0

    @cached_property
    def tank_alerts(self) -> tuple[str, ...]:
        return tuple(tank.alert for tank in self.tanks if tank.alert)

    @property
    def hints(self) -> tuple[str, ...]:
        """Those of the `faults` that only offer a partial plan as the way out of the others."""
        return tuple(text for text in self.faults if text.startswith(PARTIAL_PLAN_HINT))

    @property
    def errors(self) -> tuple[str, ...]:
        hints = self.hints
        return tuple(text for text in self.faults if text not in hints)

    def warned(self, warnings: Iterable[str]) -> "DayOutcome":
        """A warning that it already has is left out."""
        new = (text for text in warnings if text not in self.warnings)
        return replace(self, warnings=(*self.warnings, *new))

    def with_stale_files(self, files: tuple[str, ...]) -> "DayOutcome":
        """They lead the warnings."""
        stale, others = self.stale_files + files, self.warnings[len(self.stale_files) :]
        return replace(self, stale_files=stale, warnings=stale + others)

    @classmethod
    def left_alone(cls, day: date, decision: str) -> "DayOutcome":
        """Of a day that an earlier run has published or withdrawn."""
        return cls(day, "withdrawn" if decision == "withdrawn" else "already published")


class Unsuccessful(FuelrouteError):
    """Fails a flow run that went through its steps, and still hands its caller the outcome."""

    outcome: DayOutcome
    mirror_faults: tuple[str, ...] = ()


@dataclass(frozen=True)
class DayLine:
    """What a backfill keeps of an outcome, so that its memory does not grow with the plans."""

    delivery_date: date
    status: Status
    vehicles_used: int | None = None
    distance_km: float | None = None
    total_cost: float | None = None
    note: str = ""
    stale_files: tuple[str, ...] = ()
    run_id: str | None = None
    product_cost: float | None = None
    price_premium: float | None = None

    @classmethod
    def of(cls, outcome: DayOutcome) -> "DayLine":
        plan = outcome.plan
        if plan is None:
            note = _first_of(outcome.errors, outcome.names)
            return cls(outcome.delivery_date, outcome.status, note=note)
        left_out = tuple(dict.fromkeys(line.detail for line in plan.missed))
        others = tuple(text for text in outcome.warnings if text not in outcome.stale_files)
        concerns = outcome.tank_alerts or left_out or others
        return cls(
            outcome.delivery_date,
            outcome.status,
            plan.vehicles_used,
            plan.distance_km,
            plan.total_cost,
            # Every stale file is named, since a truck could be loaded from it.
            joined(filter(None, [*outcome.stale_files, _first_of(concerns, outcome.names)])),
            outcome.stale_files,
            outcome.run_id,
            plan.product_cost,
            plan.price_premium,
        )


def _first_of(messages: tuple[str, ...], names: Names) -> str:
    more = f" (and {len(messages) - 1:,} more)" if len(messages) > 1 else ""
    return worded("{}{}", with_names(messages[0], names), more) if messages else ""


class Watcher(Runner):
    """The runner of whoever follows a run as it goes."""

    def day_finished(self, line: DayLine) -> None:
        """One day of a backfill has its outcome."""

    def record(self, sentence: str) -> None:
        """For the run's log. The terminal has a summary of its own."""


def current_watcher() -> Watcher:
    """A flow's parameters must be plain data, so the terminal reaches a flow this way."""
    runner = current_runner()
    return runner if isinstance(runner, Watcher) else Watcher()
