"""One attempt at one day, as history/ records it."""

from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime
from functools import cached_property
from typing import Literal

from connectors.settings import Settings
from connectors.storage.run_folders import RunFolder, new_run_id
from connectors.warehouse.load import WarehouseLoad
from models.day import Replan
from models.errors import FuelrouteError, InputRefused
from models.options import SolveOptions

# As `keep_decisions_after`, it makes a run replace nothing.
EVER = datetime.min.replace(tzinfo=UTC)

# The plan or withdrawal that a run expects to replace. None is a day that has had neither.
Replaced = RunFolder | Literal["any"] | None


class Superseded(FuelrouteError):
    """Another run has decided the day, and this one may not replace that."""

    def __init__(self, decision: RunFolder) -> None:
        super().__init__(f"Run {decision.run_id} has {decision.outcome} the day, and that stands.")
        self.decision = decision


@dataclass(frozen=True, kw_only=True)
class Run:
    """A real run has no `scenario`, a check no `options`, and a refused pull no `load`.

    It does not replace a plan or a withdrawal that was begun at `keep_decisions_after` or later.
    `based_on` is the decision that stood when it began. A `replan` replaces only that one, since
    it keeps its trips. A copy with any change is another run, with an ID of its own.
    Only a run that publishes from the board has a `draft_id`.
    """

    delivery_date: date
    load: WarehouseLoad | None
    settings: Settings
    options: SolveOptions | None = None
    scenario: str | None = None
    keep_decisions_after: datetime | None = None
    replan: Replan | None = None
    based_on: RunFolder | None = None
    replacing: Replaced = "any"
    started_at: datetime = field(default_factory=lambda: datetime.now(UTC))
    draft_id: str | None = None

    def __post_init__(self) -> None:
        if self.scenario is not None and not (
            self.scenario.strip() and self.scenario.isprintable()
        ):
            raise InputRefused("A scenario needs a name of printable text, such as extra-artic.")
        if self.load and self.load.has_other_fleet and self.scenario is None:
            raise InputRefused("A different fleet can only be tried in a scenario. Add `scenario`.")

    @cached_property
    def run_id(self) -> str:
        return new_run_id(self.started_at)

    def begun_with(self, load: WarehouseLoad) -> "Run":
        """A run counts as begun once it has its orders, however long it waited for them."""
        return replace(self, load=load, started_at=datetime.now(UTC))

    def refuse_unless_it_may_replace(self, decision: RunFolder | None) -> None:
        if decision is None:
            return
        kept_after = self.keep_decisions_after
        if kept_after and decision.started_at >= kept_after.replace(microsecond=0):
            raise Superseded(decision)
        if self.replacing not in ("any", decision) or (self.replan and decision != self.based_on):
            work = "replan was solved" if self.replan else "plan was made"
            raise InputRefused(
                f"Run {decision.run_id} has {decision.outcome} {self.delivery_date} while this "
                f"{work}. Look at what it changed, and run again."
            )
