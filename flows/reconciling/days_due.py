"""Which days need reconciling. A ledger spares those whose plans and records are as they were."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from connectors.publishing.actuals import LedgerEntry, read_ledger
from connectors.publishing.reading import reconciled_days, standing_plans
from connectors.storage.run_folders import RunFolder
from connectors.warehouse.load import WarehouseLoad
from connectors.warehouse.record_rows import read_record_digests
from connectors.workspace import Workspace
from flows.reconciling.outcome import Dates
from models.dispatch.reconciling.across_days import DAYS_AFTER, DAYS_BEFORE

# The latest days are always matched again, since master data and the hour bear on them too.
LATEST_DAYS = 7
# By then, even a night shift is long over.
_SETTLED_AFTER = timedelta(3)


@dataclass(frozen=True)
class Survey:
    """What there is for some `dates`, and for the days around them that bear on them."""

    dates: Dates
    today: date
    plans: Mapping[date, RunFolder]
    record_digests: Mapping[date, str]
    reconciled: Mapping[date, RunFolder]
    ledger: Mapping[date, LedgerEntry]

    @classmethod
    def of(cls, workspace: Workspace, load: WarehouseLoad, dates: Dates) -> "Survey":
        return cls(
            dates,
            workspace.settings.local_now().date(),
            dict(standing_plans(workspace, *with_neighbours(dates))),
            read_record_digests(workspace, load, *with_neighbours(dates)),
            reconciled_days(workspace),
            read_ledger(workspace),
        )

    def days(self, planned: Iterable[date]) -> list[date]:
        """Those of the `planned` days, and every day with records or a reconciliation."""
        days = {*planned, *self.record_digests, *self.reconciled}
        return sorted(day for day in days if self.dates.first <= day <= self.dates.last)

    def days_due(self, planned: Iterable[date]) -> list[date]:
        """A day that is not over needs nothing until it has a record."""
        days = self.days(day for day in planned if day < self.today)
        return [*filter(self._has_changed, days[:-LATEST_DAYS]), *days[-LATEST_DAYS:]]

    def digest(self, day: date) -> str:
        """Of all that the day's answer follows from, but for master data."""
        near = [day + timedelta(n) for n in range(-DAYS_BEFORE, DAYS_AFTER + 1)]
        run_ids = [plan and plan.run_id for plan in map(self.plans.get, near)]
        digests = [self.record_digests.get(each) for each in near]
        sources = run_ids, digests, min(self.today, day + _SETTLED_AFTER)
        return hashlib.sha256(repr(sources).encode()).hexdigest()[:16]

    def _has_changed(self, day: date) -> bool:
        run = self.reconciled.get(day)
        return self.ledger.get(day) != (self.digest(day), run and run.run_id)


def with_neighbours(dates: Dates) -> Dates:
    return Dates(dates.first - timedelta(DAYS_BEFORE), dates.last + timedelta(DAYS_AFTER))
