"""A day's pipeline, and the ways in which it ends."""

from dataclasses import replace
from datetime import date, datetime

from connectors.publishing.publish import record_check
from connectors.publishing.reading import decision_on
from connectors.publishing.run import Run, Superseded
from connectors.workspace import Workspace
from flows import day_run
from flows.day_run import pull, read_day
from flows.failures import failure_as_warning
from flows.mirroring import mirror_faults
from flows.operations import load_day, propose, publish
from flows.outcome import DayOutcome
from flows.replanning import ReplanRequest, StandingPlan, overwrite_warnings
from flows.schedule import wait_for_orders
from flows.snapshot import Findings, Snapshot
from models.errors import InputRefused
from models.options import SolveOptions


def plan_day(
    workspace: Workspace,
    day: date,
    options: SolveOptions,
    orders_due: datetime | None = None,
    *,
    fell_due: datetime | None = None,
    request: ReplanRequest | None = None,
) -> DayOutcome:
    """A run with `orders_due` is unattended: it waits for orders, and leaves a withdrawn day alone.

    A plan or withdrawal begun since the run `fell_due` is never replaced.
    """
    run = new_run(workspace, day, options, keep_decisions_after=fell_due)
    try:
        _wait_for_its_turn(workspace, run, orders_due)
        load = pull(workspace, day, day)
        read = read_day(workspace, load, run, request)
        snapshot = load_day(workspace, load, read)
        proposal = propose(_warned_of_overwriting(workspace, snapshot), options)
        published = publish(workspace, proposal, replacing="any")
        outcome = report(workspace, published)
    except Superseded as newer:
        outcome = DayOutcome.left_alone(day, newer.decision.outcome)
    except InputRefused as refusal:
        outcome = refuse(workspace, run, refusal)
    return replace(outcome, mirror_faults=mirror_faults(workspace))


def check_only(workspace: Workspace, day: date) -> DayOutcome:
    """Everything that can refuse a day, short of solving it."""
    run = new_run(workspace, day)
    try:
        load = pull(workspace, day, day)
        snapshot = load_day(workspace, load, read_day(workspace, load, run))
        with snapshot.kept_if_refused():
            day_run.refuse_impossible_orders(snapshot.day)
    except InputRefused as refusal:
        return refuse(workspace, run, refusal)
    record_check(workspace, snapshot.run, snapshot.inputs, snapshot.results)
    return DayOutcome(day, "checked", warnings=snapshot.warnings, checked=snapshot.day)


def new_run(
    workspace: Workspace,
    day: date,
    options: SolveOptions | None = None,
    scenario: str | None = None,
    keep_decisions_after: datetime | None = None,
) -> Run:
    return Run(
        delivery_date=day,
        load=None,
        settings=workspace.settings,
        options=options,
        scenario=scenario,
        keep_decisions_after=keep_decisions_after,
        based_on=None if scenario else decision_on(workspace, day),
    )


def report(workspace: Workspace, published: DayOutcome) -> DayOutcome:
    remedy = f"fuelroute report --date {published.delivery_date}"
    with failure_as_warning(f"The plan stands, but its report is not written ({remedy})") as failed:
        return day_run.report(workspace, published)
    return replace(published, warnings=(*published.warnings, *failed))


def refuse(
    workspace: Workspace, run: Run, refusal: InputRefused, *, writes_page: bool = True
) -> DayOutcome:
    """The reasons reach the user even if neither the record nor the page can be written."""
    found, faults, page = refusal.found or Findings(run=run), refusal.messages, None
    with failure_as_warning("The refusal is not recorded") as unrecorded:
        day_run.save_refusal(workspace, found, faults)
    with failure_as_warning("The refusal's page is not written") as unwritten:
        page = day_run.refusal_page(workspace, found, faults) if writes_page else None
    warnings = (*found.warnings, *unrecorded, *unwritten)
    return DayOutcome(run.delivery_date, "refused", faults=faults, warnings=warnings, page=page)


def _wait_for_its_turn(workspace: Workspace, run: Run, orders_due: datetime | None) -> None:
    run.refuse_unless_it_may_replace(run.based_on)
    if orders_due:
        if run.based_on and run.based_on.outcome == "withdrawn":
            raise Superseded(run.based_on)
        wait_for_orders(workspace, run.delivery_date, orders_due)


def _warned_of_overwriting(workspace: Workspace, snapshot: Snapshot) -> Snapshot:
    standing = StandingPlan.of(workspace, snapshot.run.based_on)
    return snapshot.warned(overwrite_warnings(snapshot.day, standing, workspace.settings.timezone))
