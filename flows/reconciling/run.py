"""The occasions for reconciling: on request, and once a plan is made, replaced or withdrawn."""

from dataclasses import replace
from datetime import date, timedelta
from itertools import islice

from connectors.publishing.reading import standing_plans
from connectors.storage.run_folders import current_actuals
from connectors.warehouse.known_names import read_known_names
from connectors.warehouse.load import WarehouseLoad
from connectors.warehouse.pull import pull as pull_sources
from connectors.workspace import Workspace
from flows.failures import failure_as_warning
from flows.reconciling.days_due import LATEST_DAYS, Survey
from flows.reconciling.outcome import Dates, Reconciliation
from flows.reconciling.publishing import publish_days
from models.names import Names
from models.steps import task

# A plan looks back over this many planned days for records that came late or were corrected.
LOOK_BACK_PLANS = 60

_ALL_DATES = Dates(date(1900, 1, 1), date(2999, 12, 31))
_CONSEQUENCE = "What happened is not published against the plans (fuelroute reconcile)"


def reconcile_days(workspace: Workspace, dates: Dates | None) -> Reconciliation:
    """Every day of the `dates`, or with none, every day that needs it."""
    load = pull_records(workspace)
    survey = Survey.of(workspace, load, dates or _ALL_DATES)
    days = survey.days(survey.plans) if dates else survey.days_due(survey.plans)
    found = publish_days(workspace, load, survey, days if dates or load.has_records else [])
    return replace(found, names=truck_names(workspace, load)) if found.days else found


def truck_names(workspace: Workspace, load: WarehouseLoad) -> Names:
    return Names(read_known_names(workspace, load).truck_counts)


def reconcile_after_planning(
    workspace: Workspace, load: WarehouseLoad, planned: Dates
) -> tuple[str, ...]:
    """Earlier days, and any of the `planned` that has records. Returns what is new, as warnings."""
    if not load.has_records and not current_actuals(workspace.root, planned.last):
        return ()
    with failure_as_warning(_CONSEQUENCE) as failed:
        recent = planned.first - timedelta(LATEST_DAYS)
        earlier = islice(standing_plans(workspace, date.min, planned.first), LOOK_BACK_PLANS)
        first = min([recent, *(day for day, _ in earlier)])
        survey = Survey.of(workspace, load, Dates(first, planned.last))
        # Days before the first record are passed over, as all their stops would be unconfirmed.
        first = min(recent, *survey.record_digests) if survey.record_digests else planned.last
        days = survey.days_due(day for day in survey.plans if first <= day < planned.last)
        return publish_days(workspace, load, survey, days).news
    return tuple(failed)


def reconcile_after_withdrawing(workspace: Workspace, day: date) -> tuple[str, ...]:
    """What was delivered is then unplanned. Returns warnings."""
    if not current_actuals(workspace.root, day):
        return ()
    with failure_as_warning(_CONSEQUENCE) as failed:
        return reconcile_days(workspace, Dates(day, day)).news
    return tuple(failed)


@task("pull")
def pull_records(workspace: Workspace) -> WarehouseLoad:
    """A pull for no dates, since asking for a day's orders makes the warehouse remember them."""
    today = workspace.settings.local_now().date()
    return pull_sources(workspace, today, today - timedelta(1))
