"""Recent days beside what happened on them, as that was known before the day being planned."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from connectors.publishing.read_back import dispatched_in
from connectors.publishing.reading import last_two_planned_days, standing_plans
from connectors.storage.disk import disk_failures_explained
from connectors.storage.run_folders import RunFolder
from connectors.warehouse.known_names import read_known_names
from connectors.warehouse.load import WarehouseLoad
from connectors.workspace import Workspace
from data_contracts.records import ContractResult
from data_contracts.rows.spellings import Spellings
from flows.records import Records, read_records
from flows.snapshot import ReadDay
from models.actuals import DayActuals
from models.dispatch.changes import Dispatched
from models.dispatch.reconciling.across_days import DAYS_BEFORE, match_days
from models.dispatch.reconciling.discrepancies import discrepancies
from models.dispatch.reconciling.pairing import Record
from models.tanks.tank import READING_DAYS

# With `learn_times`, this many days are matched.
LEARNING_DAYS = 60
# Faults in records older than this are not warned of, however long ago the last plan was.
_NAMED_AT_MOST = timedelta(7)

# A run's folder never changes, and each day of a backfill looks at much the same plans.
_dispatched_in = lru_cache(LEARNING_DAYS + DAYS_BEFORE + 2)(dispatched_in)


def with_actuals(workspace: Workspace, load: WarehouseLoad, read: ReadDay) -> ReadDay:
    """Warns only of the days since the last plan, so that no fault is repeated day after day."""
    day, request = read.run.delivery_date, read.request
    planned = last_two_planned_days(workspace, before=day)
    days_back = LEARNING_DAYS if workspace.settings.learn_times else READING_DAYS + 1
    first = min([day - timedelta(days_back), *planned])
    named_from = day if request else max([day - _NAMED_AT_MOST, *planned])
    until = request.moment_on(day) if request else None
    last = until.date() if until else day - timedelta(1)
    start = first - timedelta(DAYS_BEFORE)
    records = read_records(workspace, load, start, last, named_from=named_from, until=until)
    plans = dict(standing_plans(workspace, start, day - timedelta(1)))
    if request and read.standing.dispatched and read.run.based_on:
        plans[day] = read.run.based_on
    now = min(workspace.settings.local_now(), until or datetime.combine(day, time()))
    days = matched(workspace, plans, records, now)
    actuals = {each: found for each, found in days.items() if first <= each <= day}
    adds_up = _adds_up(workspace, load, actuals, named_from)
    return replace(read, actuals=actuals).with_results(*records.results, adds_up)


def matched(
    workspace: Workspace, plans: Mapping[date, RunFolder], records: Records, now: datetime
) -> dict[date, DayActuals]:
    with disk_failures_explained(workspace.root):
        dispatched = {day: _dispatched_in(plan) for day, plan in plans.items()}
    spellings = {day: Spellings(_products(plan)) for day, plan in dispatched.items()}

    def as_planned(record: Record) -> Record:
        """With no products table, only the plan says how a product is spelt."""
        day = record.delivery_date
        spelling = spellings.get(day) or spellings.get(day - timedelta(1))
        product = spelling.of(record.product) if spelling else record.product
        return record if product == record.product else replace(record, product=product)

    deliveries, loadings = map(as_planned, records.deliveries), map(as_planned, records.loadings)
    return match_days(dispatched, deliveries, loadings, now)


def _products(plan: Dispatched) -> list[str]:
    return sorted({drop.product for r in plan.routes for stop in r.stops for drop in stop.drops})


def _adds_up(
    workspace: Workspace, load: WarehouseLoad, actuals: Mapping[date, DayActuals], since: date
) -> ContractResult:
    known = read_known_names(workspace, load)
    days = (found for day, found in actuals.items() if day >= since)
    faults = (each.detail for found in days for each in discrepancies(found, known))
    return ContractResult.of_warnings("actuals", "what happened adds up", faults)
