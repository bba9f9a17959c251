"""A day's tasks. Each takes values and returns one, and `flows.daily` has their order."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from pathlib import Path

from connectors.display.messages import with_names
from connectors.own_suites import misnamed_suites, read_own_suites
from connectors.publishing.plan_rows import tank_rows
from connectors.publishing.publish import publish, record_refusal
from connectors.publishing.reading import read_changes
from connectors.publishing.run import Run
from connectors.report.writing import write_refusal, write_report
from connectors.roads.measure import measure_day
from connectors.roads.shapes import route_shapes
from connectors.warehouse.day_inputs import read_day_inputs
from connectors.warehouse.load import WarehouseLoad
from connectors.warehouse.pull import pull as pull_sources
from connectors.workspace import Workspace
from data_contracts.records import ContractResult
from data_contracts.verdict import Verdict
from flows.actuals import with_actuals
from flows.made_orders import with_order_rows
from flows.outcome import DayOutcome, current_watcher
from flows.replanning import ReplanRequest, StandingPlan, under_way
from flows.slow_imports import import_slow
from flows.snapshot import CheckedDay, Findings, Proposal, ReadDay, Snapshot
from flows.tanks import order_for_tanks
from flows.wording import what_was_checked, what_was_read
from models.day import Day
from models.dispatch.on_the_road.road_warnings import road_warnings
from models.dispatch.warnings import dispatch_warnings
from models.plan import Unserved
from models.solve import refuse_impossible
from models.solvers.budget import Budget
from models.steps import task

SPLITTING_SECONDS = 3


@task()
def pull(
    workspace: Workspace, first: date, last: date, vehicles: Path | None = None
) -> WarehouseLoad:
    secret = None
    if block := workspace.settings.order_database.secret_block:
        from flows.orchestration.secrets import secret_in

        secret = secret_in(block)
    return pull_sources(workspace, first, last, database_url=secret, vehicles_file=vehicles)


def read_day(
    workspace: Workspace, load: WarehouseLoad, run: Run, request: ReplanRequest | None = None
) -> ReadDay:
    run, day = run.begun_with(load), run.delivery_date
    standing = StandingPlan.of(workspace, run.based_on)
    with Findings(run=run).kept_if_refused():
        inputs = read_day_inputs(workspace, load, day, standing.visited(request, day))
    return ReadDay(run=run, inputs=inputs, standing=standing, request=request)


@task()
def reconcile(workspace: Workspace, load: WarehouseLoad, read: ReadDay) -> ReadDay:
    """Records can show that a trip has begun before its time. The day then needs its stations."""
    read, day = with_actuals(workspace, load, read), read.run.delivery_date
    visited = read.standing.visited(read.request, day, read.actuals.get(day))
    if visited == read.inputs.visited:
        return read
    return replace(read, inputs=read_day_inputs(workspace, load, day, visited))


@task()
def tanks(
    workspace: Workspace, load: WarehouseLoad, read: ReadDay, named: Collection[str] = ()
) -> ReadDay:
    with read.kept_if_refused():
        made = order_for_tanks(
            workspace,
            load,
            read.inputs,
            read.standing,
            read.request,
            named,
            read.actuals,
            read.times,
        )
    return replace(read, tank_orders=made, made_orders=made.rows).with_results(*made.results)


@task()
def check(workspace: Workspace, load: WarehouseLoad, read: ReadDay) -> CheckedDay:
    # Great Expectations takes seconds to import, which a refused pull need not wait for.
    import_slow("data_contracts.check")
    from data_contracts.check import check_day

    current_watcher().record(what_was_read(read.inputs))
    inputs = with_order_rows(read.inputs, read.made_orders)
    inputs = replace(inputs, notices=(*inputs.notices, *misnamed_suites(workspace)))
    with read.kept_if_refused():
        verdict = check_day(
            inputs,
            allow_partial=bool(read.run.options and read.run.options.allow_partial),
            split_large_orders=workspace.settings.split_large_orders,
            own_suites=read_own_suites(workspace, load, read.inputs),
        )
    if read.tank_orders and not read.tank_orders.decisions:
        verdict = _with_no_tank_judged(verdict, read)
    read = replace(read, inputs=inputs, results=(*verdict.results, *read.results))
    checked = CheckedDay(**vars(read), verdict=verdict).warned(verdict.warnings)
    current_watcher().record(what_was_checked(checked.results))
    with checked.kept_if_refused():
        verdict.raise_if_refused()
    return checked


def _with_no_tank_judged(verdict: Verdict, read: ReadDay) -> Verdict:
    """Other work is still planned, in part. Without any, or in a mere check, the day is refused."""
    fault = (
        "No tank could be judged, so none is ordered for and any may run dry. The warnings say "
        "why. Add readings that can be read, or take the tanks table out of inputs/."
    )
    if read.run.options and (read.inputs.orders.num_rows or read.inputs.visited):
        tanks = read.tank_orders.tanks if read.tank_orders else ()
        served = {*read.inputs.orders["station_id"].to_pylist(), *read.inputs.visited}
        lines = dict.fromkeys(
            (t.station_id, t.product) for t in tanks if t.station_id not in served
        )
        unjudged = [Unserved(*line, None, "invalid_order", fault) for line in lines]
        unjudged = unjudged or [Unserved(None, None, None, "invalid_order", fault)]
        return replace(verdict, set_aside=(*verdict.set_aside, *unjudged))
    refusal = ContractResult("tank_levels", "some tank can be judged", "blocking", (fault,), 1)
    return replace(verdict, results=(*verdict.results, refusal), can_be_planned_in_part=False)


@task()
def distances(workspace: Workspace, checked: CheckedDay) -> Snapshot:
    inputs, verdict, settings = checked.inputs, checked.verdict, workspace.settings
    with checked.kept_if_refused():
        measured = measure_day(workspace, verdict.sites, inputs.distances, inputs.durations)
    checked = checked.warned(measured.warnings)
    day = checked.times.applied_to(verdict.day(measured.travel, settings.objective))
    margin = day.margin_minutes if settings.margin_minutes is None else settings.margin_minutes
    day = replace(day, min_drop_litres=settings.min_drop_litres, margin_minutes=margin)
    so_far = checked.actuals.get(day.delivery_date)
    if checked.request:
        with checked.kept_if_refused():
            saving = settings.min_saving_per_move
            day = under_way(day, checked.request, checked.standing, so_far, saving)
        checked = replace(checked, run=replace(checked.run, replan=day.replan))
    for expectation, faults in (
        ("trips that have begun go to plan", tuple(road_warnings(day, so_far))),
        ("every lock applies, and no loaded order has shrunk", tuple(dispatch_warnings(day))),
    ):
        if faults:
            result = ContractResult.of_warnings("dispatch", expectation, faults)
            checked = checked.with_results(result)
    return Snapshot(**vars(checked), day=day, sites=measured.sites)


@task("impossible orders")
def refuse_impossible_orders(day: Day) -> None:
    refuse_impossible(day, Budget.of_seconds(SPLITTING_SECONDS))


@task("route shapes")
def add_route_shapes(workspace: Workspace, proposal: Proposal) -> Proposal:
    shapes = route_shapes(workspace, proposal.snapshot.sites, proposal.plan.routes)
    return replace(proposal, shapes=shapes)


@task("publish")
def publish_plan(
    workspace: Workspace, run: Run, snapshot: Snapshot, proposal: Proposal
) -> DayOutcome:
    outcome, made = proposal.outcome(), snapshot.tank_orders
    with snapshot.warned(proposal.warnings).kept_if_refused():
        stale_files = publish(
            workspace,
            run,
            snapshot.inputs,
            proposal.plan,
            results=snapshot.results,
            sites=snapshot.sites,
            day=snapshot.day,
            shapes=proposal.shapes,
            times=snapshot.times,
            tanks=tank_rows(outcome.tanks, made.tanks, run.delivery_date) if made else None,
            missed_orders=snapshot.missed_orders,
        )
    outcome = replace(outcome, changes=read_changes(workspace, run), run_id=run.run_id)
    return outcome.with_stale_files(stale_files)


@task()
def report(workspace: Workspace, published: DayOutcome) -> DayOutcome:
    page, stale_files = write_report(workspace, published.delivery_date)
    return replace(published, page=page).with_stale_files(stale_files)


@task("record refusal")
def save_refusal(workspace: Workspace, found: Findings, faults: tuple[str, ...]) -> None:
    record_refusal(workspace, found.run, found.inputs, found.results, faults)


@task("refusal page")
def refusal_page(workspace: Workspace, found: Findings, faults: tuple[str, ...]) -> Path:
    named = [with_names(fault, found.names) for fault in faults]
    return write_refusal(workspace, found.run.delivery_date, found.results, named, found.units)
