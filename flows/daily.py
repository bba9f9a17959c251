"""The order of a day's tasks: pull, tanks, check, distances, solve, verify, publish, report.

A backfill calls `prepare` and `publish_and_report` too. Between them, a worker calls `solve`.
"""

from dataclasses import replace
from datetime import date, datetime

from connectors.publishing.publish import record_check
from connectors.publishing.run import Superseded
from connectors.warehouse.load import WarehouseLoad
from connectors.workspace import Workspace
from flows import day_run
from flows.day_run import DayRun, MeasuredDay
from flows.mirroring import mirror_faults
from flows.outcome import DayOutcome
from flows.replanning import ReplanRequest, overwrite_warnings
from flows.schedule import wait_for_orders
from models.dispatch.replanning import dispatch_warnings
from models.errors import InputRefused
from models.options import SolveOptions
from models.plan import Plan
from models.rules.timing.long_duties import long_duty_warnings
from models.solve import solve


def plan_day(
    workspace: Workspace,
    delivery_date: date,
    options: SolveOptions,
    orders_due: datetime | None = None,
    *,
    fell_due: datetime | None = None,
    request: ReplanRequest | None = None,
) -> DayOutcome:
    """A run with `orders_due` is unattended: it waits for orders, and leaves a withdrawn day alone.

    A plan or withdrawal begun since the run `fell_due` is never replaced.
    """
    run = DayRun(workspace, delivery_date, options, yields_since=fell_due, request=request)
    outcome = _planned(run, options, orders_due)
    return replace(outcome, mirror_faults=mirror_faults(workspace))


def _planned(run: DayRun, options: SolveOptions, orders_due: datetime | None) -> DayOutcome:
    workspace, delivery_date = run.workspace, run.delivery_date
    try:
        run.record.refuse_unless_it_may_replace(decision := run.record.based_on)
        if orders_due and decision and decision.outcome == "withdrawn":
            raise Superseded(decision)
        if orders_due:
            wait_for_orders(workspace, delivery_date, orders_due)
        load = day_run.pull(workspace, delivery_date, delivery_date)
        measured = prepare(run, load)
        run.warnings += overwrite_warnings(measured.day, run.standing, workspace.settings.timezone)
        plan = measured.solve(solve, options)
        return publish_and_report(run, measured, plan)
    except Superseded as newer:
        return DayOutcome.left_alone(delivery_date, newer.decision.outcome)
    except InputRefused as refusal:
        return refuse(run, refusal)


def check_only(workspace: Workspace, delivery_date: date) -> DayOutcome:
    """Everything that can refuse a day, short of solving it."""
    run = DayRun(workspace, delivery_date)
    try:
        measured = prepare(run, day_run.pull(workspace, delivery_date, delivery_date))
        day_run.refuse_impossible_orders(measured.day)
    except InputRefused as refusal:
        return refuse(run, refusal)
    record_check(workspace, run.record, measured.checked.inputs, run.results)
    return DayOutcome(delivery_date, "checked", warnings=tuple(run.warnings), checked=measured.day)


def prepare(run: DayRun, load: WarehouseLoad) -> MeasuredDay:
    made = day_run.tanks(run, load) if run.read(load).tanks.num_rows else None
    checked = day_run.check(run, load, made)
    measured = day_run.distances(run, checked)
    run.warn("every lock applies, and no loaded order has shrunk", dispatch_warnings(measured.day))
    return measured


def publish_and_report(run: DayRun, measured: MeasuredDay, plan: Plan) -> DayOutcome:
    run.warnings += long_duty_warnings(measured.day, plan)
    if run.workspace.settings.roads.url:
        with run.failure_as_warning(
            "The map shows straight lines, as the router gave no road shapes"
        ):
            measured = day_run.add_route_shapes(run, measured, plan)
    outcome = day_run.publish_plan(run, measured, plan)
    if run.needs_report:
        remedy = f"fuelroute report --date {run.delivery_date}"
        with run.failure_as_warning(f"The plan stands, but its report is not written ({remedy})"):
            outcome = day_run.report(run, outcome)
    others = (text for text in run.warnings if not any(text in a for a in outcome.tank_alerts))
    return replace(outcome, warnings=(*outcome.stale_files, *others))


def refuse(run: DayRun, refusal: InputRefused) -> DayOutcome:
    """The reasons reach the user even if neither the record nor the page can be written."""
    faults, page = refusal.messages, None
    with run.failure_as_warning("The refusal is not recorded"):
        day_run.save_refusal(run, faults)
    if run.writes_pages:
        with run.failure_as_warning("The refusal's page is not written"):
            page = day_run.refusal_page(run, faults)
    warnings = tuple(run.warnings)
    return DayOutcome(run.delivery_date, "refused", faults=faults, warnings=warnings, page=page)
