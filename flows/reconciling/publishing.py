"""Matches a stretch of days, and publishes those whose answer has changed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby

from connectors.publishing.actuals import (
    LedgerEntry,
    StoredActuals,
    actuals_in,
    add_to_ledger,
    load_id_since,
    publish_actuals,
)
from connectors.publishing.reading import reconciled_days, standing_plans
from connectors.publishing.run import Run
from connectors.report.writing import has_report, write_report
from connectors.storage.disk import disk_failures_explained
from connectors.storage.locks import locked
from connectors.storage.run_folders import current_actuals, current_plan
from connectors.warehouse.known_names import read_known_names
from connectors.warehouse.load import WarehouseLoad
from connectors.warehouse.loading import first_loaded_at_utc
from connectors.workspace import Workspace
from flows.actuals import matched
from flows.failures import failure_as_warning
from flows.reconciling.days_due import Survey, with_neighbours
from flows.reconciling.outcome import Dates, ReconciledDay, Reconciliation, Tally
from flows.records import read_records
from models.actuals import DayActuals, Discrepancy
from models.dispatch.reconciling.discrepancies import discrepancies
from models.steps import task

# Days are matched this many at a time, which bounds the memory used and another run's wait.
STRETCH_DAYS = 28


def publish_days(
    workspace: Workspace, load: WarehouseLoad, survey: Survey, days: Sequence[date]
) -> Reconciliation:
    """`days` are in order."""
    stretches = groupby(days, lambda day: (day - days[0]).days // STRETCH_DAYS)
    parts = [publish_stretch(workspace, load, survey, list(own)) for _, own in stretches]
    return Reconciliation(
        tuple(day for part in parts for day in part.days),
        tuple(dict.fromkeys(text for part in parts for text in part.warnings)),
    )


@task("publish actuals")
def publish_stretch(
    workspace: Workspace, load: WarehouseLoad, survey: Survey, days: Sequence[date]
) -> Reconciliation:
    """Plans are read under the lock, so the last to publish a day has seen its latest plan."""
    with locked(workspace.root, "actuals"), disk_failures_explained(workspace.root):
        runs = {day: run for day, run in reconciled_days(workspace).items() if day in days}
        since = first_loaded_at_utc(workspace)
        load_ids = {day: load_id_since(run, since) for day, run in runs.items()}
        # Another run may have published from a later pull than ours, and that is never undone.
        load = replace(load, load_id=max([load.load_id, *filter(None, load_ids.values())]))
        answers, warnings = _answers(workspace, load, days)
        lines = []
        for day in days:
            old = actuals_in(runs[day]) if day in runs else StoredActuals()
            # A new warehouse lacks the rows of archived files, so what was published is kept.
            is_lost = day in runs and not load_ids[day] and day not in survey.record_digests
            lines.append(_published(workspace, load, day, old, old if is_lost else answers[day]))
        return Reconciliation(_reported(workspace, survey, lines), warnings)


def _answers(
    workspace: Workspace, load: WarehouseLoad, days: Sequence[date]
) -> tuple[Mapping[date, StoredActuals], tuple[str, ...]]:
    """With the warnings that are of no one day."""
    dates = with_neighbours(Dates(days[0], days[-1]))
    plans = dict(standing_plans(workspace, *dates))
    records = read_records(workspace, load, *dates, named_from=days[0])
    actuals = matched(workspace, plans, records, workspace.settings.local_now())
    known = read_known_names(workspace, load)

    def answer(day: date) -> StoredActuals:
        found, faults = actuals.get(day, DayActuals(day)), records.faults_by_day.get(day, ())
        bad_rows = (Discrepancy("bad_row", None, None, fault) for fault in faults)
        doubts = (*bad_rows, *discrepancies(found, known))
        return StoredActuals.of(found, doubts, plans.get(day), workspace.settings.zone)

    return {day: answer(day) for day in days}, tuple(records.faults_by_day.get(None, ()))


def _published(
    workspace: Workspace, load: WarehouseLoad, day: date, old: StoredActuals, new: StoredActuals
) -> ReconciledDay:
    run = Run(delivery_date=day, load=load, settings=workspace.settings)
    said = {each.identity for each in old.discrepancies}
    return ReconciledDay(
        delivery_date=day,
        is_published=new != old,
        tally=Tally.of(new.stops),
        findings=tuple(each.detail for each in new.discrepancies),
        news=tuple(each.detail for each in new.discrepancies if each.identity not in said),
        warnings=publish_actuals(workspace, run, new) if new != old else (),
    )


def _reported(
    workspace: Workspace, survey: Survey, lines: Sequence[ReconciledDay]
) -> tuple[ReconciledDay, ...]:
    """A day enters the ledger once its report is up to date, so a killed run's is not forgotten."""
    ledger, reported = {}, []
    for line in lines:
        day, warnings = line.delivery_date, list(line.warnings)
        run, entered = current_actuals(workspace.root, day), survey.ledger.get(day)
        entry = LedgerEntry(survey.digest(day), run.run_id if run else None)
        is_outdated = entry.run_id != (entered.run_id if entered else None)
        with failure_as_warning(f"The report of {day} lacks its latest actuals") as failed:
            if is_outdated and current_plan(workspace.root, day) and has_report(workspace, day):
                warnings += write_report(workspace, day).warnings
            ledger[day] = entry
        reported.append(replace(line, warnings=(*warnings, *failed)))
    add_to_ledger(workspace, ledger)
    return tuple(reported)
