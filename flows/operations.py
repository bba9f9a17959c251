"""What can be done with a day, for every front end: load, evaluate, propose and publish."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from operator import attrgetter
from threading import Event

from connectors.publishing.ordered_days import missed_orders_in
from connectors.publishing.reading import decision_on, standing_run
from connectors.publishing.run import Replaced, Run
from connectors.publishing.stored_day import stored_day
from connectors.warehouse.load import WarehouseLoad
from connectors.workspace import Workspace
from flows import day_run
from flows.drivers import warned_of_hours, with_other_duties
from flows.failures import failure_as_warning
from flows.learning import learn_times, with_published_times
from flows.missed_orders import follow_missed_orders
from flows.outcome import DayOutcome
from flows.replanning import ReplanRequest, StandingPlan
from flows.slow_imports import import_slow
from flows.snapshot import CheckedDay, Proposal, ReadDay, Snapshot
from models.day import Day, Lock
from models.dispatch.close_calls import margin_warnings
from models.dispatch.replanning import beside_published
from models.dispatch.warnings import litres_warnings, long_duty_warnings
from models.missed_orders.giving_way import solve_with_carried
from models.options import SolveOptions
from models.plan import Assessment, BrokenRule, Plan
from models.rules.progress import short_stations
from models.solve import shortage, solve
from models.solvers.budget import stopping_on

Solver = Callable[[Day, SolveOptions], Plan]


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


def load_day(workspace: Workspace, run: Run, request: ReplanRequest | None = None) -> Snapshot:
    """The day as its sources now have it."""
    load = day_run.pull(workspace, run.delivery_date, run.delivery_date)
    return prepare(workspace, load, day_run.read_day(workspace, load, run, request))


def prepare(
    workspace: Workspace,
    load: WarehouseLoad,
    read: ReadDay,
    named: Collection[str] = (),
    *,
    looks_ahead: bool = True,
) -> Snapshot:
    """The `named` stations are on trips made by hand, so their tanks get orders, due or not.

    With `looks_ahead`, drivers' duties on later days count too.
    """
    if load.has_records:
        with failure_as_warning("Deliveries and loadings are not taken into account") as failed:
            read = day_run.reconcile(workspace, load, read)
        read = read.warned(failed)
    if workspace.settings.learn_times:
        read = learn_times(workspace, read, amends_plan=bool(read.request or named))
    ordered = day_run.tanks(workspace, load, read, named) if read.inputs.tanks.num_rows else read
    if read.actuals or workspace.settings.carry_over_orders:
        with failure_as_warning("Earlier days' missed orders are not looked for") as failed:
            ordered = follow_missed_orders(workspace, load, ordered)
        ordered = ordered.warned(failed)
    checked = day_run.check(workspace, load, ordered)
    return with_other_duties(workspace, day_run.distances(workspace, checked), looks_ahead)


def load_published(workspace: Workspace, day: date) -> Snapshot:
    """The day as its standing plan found it, whatever has become of its sources.

    A run keeps the orders that it made from tanks, and here they are ordinary ones.
    """
    import_slow("data_contracts.check")
    from data_contracts.check import check_day

    published = standing_run(workspace, day)
    run, inputs, results, set_aside = stored_day(workspace, day, published)
    standing = StandingPlan.of(workspace, run.based_on)
    at = standing.replanned_at
    request = ReplanRequest.at_moment(at, day) if at else None
    inputs = replace(inputs, visited=standing.visited(request, day))
    read = ReadDay(run=run, inputs=inputs, results=results, standing=standing, request=request)
    read = replace(read, missed_orders=missed_orders_in(published))
    read = with_published_times(workspace, read)
    verdict = check_day(
        inputs, allow_partial=True, split_large_orders=run.settings.split_large_orders
    )
    # The user's own suites are not run again, so the lines that they set aside are taken out here.
    key = attrgetter("station_id", "product", "litres", "order_id")
    rejected = set(map(key, set_aside)) - set(map(key, verdict.set_aside))
    orders = tuple(line for line in verdict.valid.orders if key(line) not in rejected)
    valid = replace(verdict.valid, orders=orders)
    verdict = replace(verdict, valid=valid, results=results, set_aside=set_aside)
    as_it_was = replace(workspace, settings=run.settings)
    snapshot = day_run.distances(as_it_was, CheckedDay(**vars(read), verdict=verdict))
    return with_other_duties(as_it_was, snapshot, looks_ahead=True)


def evaluate(snapshot: Snapshot, stops: Sequence[Lock]) -> Assessment:
    """Costs trips made by hand, and writes nothing. An invalid order line is a broken rule."""
    found = snapshot.assessor.assess(stops)
    invalid = (
        BrokenRule(line.reason, None, line.station_id, line.detail)
        for line in snapshot.verdict.set_aside
    )
    return replace(found, violations=(*found.violations, *invalid))


def propose(
    snapshot: Snapshot, options: SolveOptions, solver: Solver = solve, *, stop: Event | None = None
) -> Proposal:
    """Solves and verifies, and writes nothing.

    Once `stop` is set, it returns the best plan so far, or raises Cancelled if there is none.
    """
    day = snapshot.day
    if options.method == "best" and any(lock.trip_number for lock in day.locks):
        day = beside_published(day, snapshot.standing.routes)
    from_tanks = snapshot.tank_stations
    lenient = partial(solve_leniently, solver, stations=from_tanks)
    with snapshot.kept_if_refused(), stopping_on(stop):
        plan = solve_with_carried(lenient, day, options, snapshot.carried_count, from_tanks)
    plan = replace(plan, unserved=(*plan.unserved, *snapshot.verdict.set_aside))
    return proposal_of(snapshot, options, plan)


def proposal_of(snapshot: Snapshot, options: SolveOptions, plan: Plan) -> Proposal:
    """A verified plan with its warnings, whoever has made it."""
    day = snapshot.day
    warnings = (
        *litres_warnings(day, day.locks, plan.routes),
        *long_duty_warnings(day, plan),
        *margin_warnings(day, plan.routes),
    )
    return Proposal(warned_of_hours(snapshot, plan.routes), options, plan, warnings=warnings)


def publish(workspace: Workspace, proposal: Proposal, *, replacing: Replaced) -> DayOutcome:
    """Raises InputRefused unless `replacing` is "any", or is still the day's last decision."""
    if workspace.settings.roads.url:
        consequence = "The map shows straight lines, as the router gave no road shapes"
        with failure_as_warning(consequence) as warnings:
            proposal = day_run.add_route_shapes(workspace, proposal)
        proposal = replace(proposal, warnings=(*proposal.warnings, *warnings))
    run = replace(proposal.snapshot.run, options=proposal.options, replacing=replacing)
    return day_run.publish_plan(workspace, run, proposal.snapshot, proposal)


def solve_leniently(solver: Solver, day: Day, options: SolveOptions, stations: set[str]) -> Plan:
    """Leaves out orders of these `stations` sooner than refuse the day, and may serve them late.

    What is still owed after a failed or short stop may be left out too, but keeps its window.
    """
    if not (excused := stations | short_stations(day)):
        return solver(day, options)
    in_part = replace(options, allow_partial=True)
    plan = solver(day, in_part)
    missed = {line.station_id for line in plan.missed} & stations
    if any(line.latest for line in day.orders if line.station_id in missed):
        lines = [replace(o, latest=None) if o.station_id in missed else o for o in day.orders]
        later = solver(replace(day, orders=lines), in_part)
        plan = min(plan, later, key=lambda each: sum(o.litres or 0 for o in each.missed))
    # Litres that were ordered after their trip had left refuse no day either.
    ordinary = [
        o for o in plan.missed if o.station_id not in excused and o.reason != "already_loaded"
    ]
    if ordinary and not options.allow_partial:
        raise shortage(ordinary, is_proven=False)
    return plan
