"""What can be done with a day, for every front end: load, evaluate, propose and publish."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from connectors.publishing.run import Replaced
from connectors.warehouse.load import WarehouseLoad
from connectors.workspace import Workspace
from flows import day_run
from flows.failures import failure_as_warning
from flows.outcome import DayOutcome
from flows.snapshot import Proposal, ReadDay, Snapshot
from models.day import Day, Lock
from models.dispatch.hand_made import assess
from models.options import SolveOptions
from models.plan import Assessment, BrokenRule, Plan
from models.rules.timing.long_duties import long_duty_warnings
from models.solve import shortage, solve

Solver = Callable[[Day, SolveOptions], Plan]


def load_day(
    workspace: Workspace, load: WarehouseLoad, read: ReadDay, named: Collection[str] = ()
) -> Snapshot:
    """The `named` stations are on trips made by hand, so their tanks get orders."""
    if read.inputs.tanks.num_rows:
        read = day_run.tanks(workspace, load, read, named)
    checked = day_run.check(workspace, load, read)
    return day_run.distances(workspace, checked)


def evaluate(snapshot: Snapshot, stops: Sequence[Lock]) -> Assessment:
    """Costs trips made by hand, and writes nothing. An invalid order line is a broken rule."""
    found = assess(snapshot.day, stops)
    invalid = (
        BrokenRule(line.reason, None, line.station_id, line.detail)
        for line in snapshot.verdict.set_aside
    )
    return replace(found, violations=(*found.violations, *invalid))


def propose(snapshot: Snapshot, options: SolveOptions, solver: Solver = solve) -> Proposal:
    """Solves and verifies, and writes nothing."""
    decisions = snapshot.tank_orders.decisions if snapshot.tank_orders else {}
    from_tanks = {name for name, decision in decisions.items() if decision.lines}
    with snapshot.kept_if_refused():
        plan = _solve_leniently(solver, snapshot.day, options, from_tanks)
    plan = replace(plan, unserved=(*plan.unserved, *snapshot.verdict.set_aside))
    return Proposal(snapshot, options, plan, warnings=(*long_duty_warnings(snapshot.day, plan),))


def publish(workspace: Workspace, proposal: Proposal, *, replacing: Replaced) -> DayOutcome:
    """Raises InputRefused unless `replacing` is "any", or is still the day's last decision."""
    if workspace.settings.roads.url:
        consequence = "The map shows straight lines, as the router gave no road shapes"
        with failure_as_warning(consequence) as warnings:
            proposal = day_run.add_route_shapes(workspace, proposal)
        proposal = replace(proposal, warnings=(*proposal.warnings, *warnings))
    run = replace(proposal.snapshot.run, options=proposal.options, replacing=replacing)
    return day_run.publish_plan(workspace, run, proposal.snapshot, proposal)


def _solve_leniently(solver: Solver, day: Day, options: SolveOptions, stations: set[str]) -> Plan:
    """These stations' orders never refuse a day, and one that cannot be in time goes late."""
    if not stations:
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
        o for o in plan.missed if o.station_id not in stations and o.reason != "already_loaded"
    ]
    if ordinary and not options.allow_partial:
        raise shortage(ordinary, is_proven=False)
    return plan
