"""A day's pipeline, and the ways in which it ends."""

from dataclasses import replace
from datetime import date, datetime

from connectors.publishing.publish import record_check
from connectors.publishing.run import Run, Superseded
from connectors.warehouse.connection import scratch_warehouse
from connectors.warehouse.load import WarehouseLoad
from connectors.workspace import Workspace
from flows import day_run
from flows.day_run import pull, read_day
from flows.failures import failure_as_warning
from flows.operations import load_day, new_run, prepare, propose, publish
from flows.outcome import DayOutcome
from flows.reconciling.outcome import Dates
from flows.reconciling.run import reconcile_after_planning
from flows.replanning import ReplanRequest, overwrite_warnings
from flows.schedule import wait_for_orders
from flows.snapshot import Findings, Snapshot
from flows.upkeep import mirror_faults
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
    load = None
    try:
        _refuse_out_of_turn(run, is_unattended=bool(orders_due))
        if orders_due and not wait_for_orders(workspace, day, orders_due):
            return finished(workspace, None, DayOutcome(day, "no orders"))
        load = pull(workspace, day, day)
        read = read_day(workspace, load, run, request)
        snapshot = prepare(workspace, load, read)
        proposal = propose(warned_of_overwriting(snapshot), options)
        published = publish(workspace, proposal, replacing="any")
        outcome = report(workspace, published)
    except Superseded as newer:
        outcome = DayOutcome.left_alone(day, newer.decision.outcome)
    except InputRefused as refusal:
        outcome = refuse(workspace, run, refusal)
    return finished(workspace, load, outcome)


def finished(workspace: Workspace, load: WarehouseLoad | None, outcome: DayOutcome) -> DayOutcome:
    """Reconciles and mirrors, however the run has ended."""
    if load:
        day = outcome.delivery_date
        outcome = outcome.warned(reconcile_after_planning(workspace, load, Dates(day, day)))
    return replace(outcome, mirror_faults=mirror_faults(workspace))


def dry_run(
    workspace: Workspace, day: date, options: SolveOptions, request: ReplanRequest | None
) -> DayOutcome:
    """What `plan_day` would publish and change. Nothing is kept."""
    run = new_run(workspace, day, options)
    try:
        with scratch_warehouse(workspace) as scratch:
            snapshot = load_day(scratch, run, request)
        proposal = propose(warned_of_overwriting(snapshot), options)
    except InputRefused as refusal:
        return (refusal.found or Findings(run=run)).outcome("refused", faults=refusal.messages)
    return replace(proposal.outcome(), changes=proposal.changes(), is_dry_run=True)


def check_only(workspace: Workspace, day: date) -> DayOutcome:
    """Everything that can refuse a day, short of solving it."""
    run = new_run(workspace, day)
    try:
        snapshot = load_day(workspace, run)
        own = snapshot.day.orders[: len(snapshot.day.orders) - snapshot.carried_count]
        with snapshot.kept_if_refused():
            day_run.refuse_impossible_orders(replace(snapshot.day, orders=own))
    except InputRefused as refusal:
        return refuse(workspace, run, refusal)
    record_check(workspace, snapshot.run, snapshot.inputs, snapshot.results)
    return snapshot.outcome("checked", checked=snapshot.day)


def report(workspace: Workspace, published: DayOutcome) -> DayOutcome:
    remedy = f"fuelroute report --date {published.delivery_date}"
    with failure_as_warning(f"The plan stands, but its report is not written ({remedy})") as failed:
        return day_run.report(workspace, published)
    return published.warned(failed)


def refuse(
    workspace: Workspace, run: Run, refusal: InputRefused, *, writes_page: bool = True
) -> DayOutcome:
    """The reasons reach the user even if neither the record nor the page can be written."""
    found, faults, page = refusal.found or Findings(run=run), refusal.messages, None
    with failure_as_warning("The refusal is not recorded") as unrecorded:
        day_run.save_refusal(workspace, found, faults)
    with failure_as_warning("The refusal's page is not written") as unwritten:
        page = day_run.refusal_page(workspace, found, faults) if writes_page else None
    return found.warned([*unrecorded, *unwritten]).outcome("refused", faults=faults, page=page)


def _refuse_out_of_turn(run: Run, *, is_unattended: bool) -> None:
    run.refuse_unless_it_may_replace(run.based_on)
    if is_unattended and run.based_on and run.based_on.outcome == "withdrawn":
        raise Superseded(run.based_on)


def warned_of_overwriting(snapshot: Snapshot) -> Snapshot:
    now = snapshot.run.settings.local_now()
    return snapshot.warned(overwrite_warnings(snapshot.day, snapshot.standing, now))
