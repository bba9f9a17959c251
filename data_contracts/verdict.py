"""What a day's check found, and the day that may be planned. Importing this is cheap."""

from dataclasses import dataclass, replace

from data_contracts.records import ContractResult, Severity, Site
from models.day import Day, Objective, Travel
from models.errors import InputRefused
from models.plan import Unserved

_PLAN_THE_REST = "Plan with `allow_partial` to set those orders aside and serve the rest."


@dataclass(frozen=True)
class Verdict:
    """`valid` is the day as far as it is valid, with no distances yet.

    `sites` are the depots, then the stations with sound orders.
    `set_aside` has the invalid order lines of a day that may be planned in part.
    `can_be_planned_in_part` says that no fault would block if that were allowed.
    """

    valid: Day
    sites: tuple[Site, ...]
    results: tuple[ContractResult, ...] = ()
    set_aside: tuple[Unserved, ...] = ()
    can_be_planned_in_part: bool = False

    @property
    def refusals(self) -> tuple[str, ...]:
        """Empty when the day may go on."""
        return self._faults("blocking")

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._faults("warning")

    def raise_if_refused(self) -> None:
        if self.refusals:
            way_out = [_PLAN_THE_REST] if self.can_be_planned_in_part else []
            raise InputRefused(*self.refusals, *way_out)

    def day(self, travel: Travel, objective: Objective | None) -> Day:
        self.raise_if_refused()
        return replace(self.valid, travel=travel, objective=objective)

    def unmeasured(self, objective: Objective | None) -> Day:
        """Enough to tell what a truck can carry."""
        return self.day(self.valid.travel, objective)

    def _faults(self, severity: Severity) -> tuple[str, ...]:
        results = (result for result in self.results if result.severity == severity)
        return tuple(dict.fromkeys(fault for result in results for fault in result.faults))
