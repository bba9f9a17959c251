"""The tasks of a day that read or write the workspace. `flows.daily` has their order."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from pathlib import Path

from connectors.own_suites import misnamed_suites, read_own_suites
from connectors.publishing.plan_rows import tank_rows
from connectors.publishing.publish import publish, record_refusal
from connectors.publishing.reading import decision_on, read_changes
from connectors.publishing.run import Run
from connectors.report.writing import has_report, write_refusal, write_report
from connectors.roads.measure import measure_day
from connectors.roads.shapes import route_shapes
from connectors.warehouse.day_inputs import read_day_inputs
from connectors.warehouse.load import WarehouseLoad
from connectors.warehouse.pull import pull as pull_sources
from connectors.workspace import Workspace
from data_contracts.records import ContractResult, DayInputs, Site
from data_contracts.verdict import Verdict
from flows.failures import messages_of
from flows.outcome import DayOutcome, current_watcher
from flows.replanning import ReplanRequest, StandingPlan, replan_of
from flows.slow_imports import import_slow
from flows.tanks import Solver, TankOrders, order_for_tanks
from flows.wording import what_was_checked, what_was_read
from models.day import Day
from models.dispatch.locks import locked_duties, locked_problem
from models.dispatch.replanning import rest_of
from models.errors import InputRefused
from models.options import SolveOptions
from models.plan import Plan
from models.route import Route
from models.rules.infeasibility.checks import causes_of_refusal, infeasible_visits
from models.solvers.budget import Budget
from models.solvers.splitting.large_visits import split_large_visits
from models.steps import task

SPLITTING_SECONDS = 3


class DayRun:
    """One attempt at a day. It keeps what has been found, for the record of a refusal."""

    def __init__(
        self,
        workspace: Workspace,
        day: date,
        options: SolveOptions | None = None,
        scenario: str | None = None,
        writes_pages: bool = True,
        *,
        yields_since: datetime | None = None,
        request: ReplanRequest | None = None,
    ) -> None:
        self.workspace, self.delivery_date, self.writes_pages = workspace, day, writes_pages
        self.request = request
        self.record = Run(
            delivery_date=day,
            load=None,
            settings=workspace.settings,
            options=options,
            scenario=scenario,
            yields_since=yields_since,
            based_on=None if scenario else decision_on(workspace, day),
        )
        self.inputs: DayInputs | None = None
        self.results: tuple[ContractResult, ...] = ()
        self.warnings: list[str] = []

    def read(self, load: WarehouseLoad) -> DayInputs:
        if self.inputs is None:
            self.record = replace(self.record, load=load)
            visited = frozenset(stop.station_id for route in self.begun for stop in route.stops)
            self.inputs = read_day_inputs(self.workspace, load, self.delivery_date, visited)
        return self.inputs

    @property
    def begun(self) -> list[Route]:
        """The published trips that a replan finds under way or done."""
        if not self.request:
            return []
        moment = self.request.moment_on(self.delivery_date)
        return [route for route in self.standing.routes if route.starts_at <= moment]

    @cached_property
    def standing(self) -> StandingPlan:
        return StandingPlan.of(self.workspace, self.record.based_on)

    def warn(self, expectation: str, messages: Iterable[str]) -> None:
        """Of something that only the whole day shows. It is kept with the contracts' results."""
        if faults := tuple(messages):
            self.results += (
                ContractResult("dispatch", expectation, "warning", faults, len(faults)),
            )
            self.warnings += faults

    @property
    def needs_report(self) -> bool:
        """A report that is already there would go on showing the plan that was replaced."""
        is_real = self.record.scenario is None
        return self.writes_pages or (is_real and has_report(self.workspace, self.delivery_date))

    @contextmanager
    def failure_as_warning(self, consequence: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.warnings.append(f"{consequence}: {' '.join(messages_of(error))}")


@dataclass(frozen=True)
class CheckedDay:
    inputs: DayInputs
    verdict: Verdict
    tank_orders: TankOrders | None


@dataclass(frozen=True)
class MeasuredDay:
    """`day` is for the solver. The rest is published with its plan."""

    day: Day
    checked: CheckedDay
    sites: tuple[Site, ...]
    shapes: Mapping[str, str] = field(default_factory=dict)

    def solve(self, solver: Solver, options: SolveOptions) -> Plan:
        made = self.checked.tank_orders
        return made.solve(solver, self.day, options) if made else solver(self.day, options)


@task()
def pull(
    workspace: Workspace, first: date, last: date, vehicles: Path | None = None
) -> WarehouseLoad:
    secret = None
    if block := workspace.settings.order_database.secret_block:
        from flows.orchestration.secrets import secret_in

        secret = secret_in(block)
    return pull_sources(workspace, first, last, database_url=secret, vehicles_file=vehicles)


@task()
def tanks(run: DayRun, load: WarehouseLoad, named: Collection[str] = ()) -> TankOrders:
    made = order_for_tanks(run.workspace, load, run.read(load), run.begun, named)
    run.results = made.results
    run.warnings += dict.fromkeys(fault for result in made.results for fault in result.faults)
    return made


@task()
def check(run: DayRun, load: WarehouseLoad, made: TankOrders | None) -> CheckedDay:
    # Great Expectations takes seconds to import, which a refused pull need not wait for.
    import_slow("data_contracts.check")
    from data_contracts.check import check_day

    current_watcher().record(what_was_read(run.read(load)))
    own_suites = read_own_suites(run.workspace, load, run.read(load))
    inputs = made.inputs if made else run.read(load)
    run.inputs = replace(inputs, notices=(*inputs.notices, *misnamed_suites(run.workspace)))
    verdict = check_day(
        run.inputs,
        allow_partial=bool(run.record.options and run.record.options.allow_partial),
        split_large_orders=run.workspace.settings.split_large_orders,
        own_suites=own_suites,
    )
    run.results = (*verdict.results, *run.results)
    run.warnings += verdict.warnings
    current_watcher().record(what_was_checked(run.results))
    verdict.raise_if_refused()
    return CheckedDay(run.inputs, verdict, made)


@task()
def distances(run: DayRun, checked: CheckedDay) -> MeasuredDay:
    inputs, verdict = checked.inputs, checked.verdict
    measured = measure_day(run.workspace, verdict.sites, inputs.distances, inputs.durations)
    run.warnings += measured.warnings
    settings = run.workspace.settings
    day = verdict.day(measured.travel, settings.objective)
    day = replace(day, min_drop_litres=settings.min_drop_litres)
    if run.request:
        replan = replan_of(day, run.request, run.standing, settings.min_saving_per_move)
        day, run.record = replace(day, replan=replan), replace(run.record, replan=replan)
    return MeasuredDay(day, checked, measured.sites)


@task("impossible orders")
def refuse_impossible_orders(day: Day) -> None:
    whole = locked_problem(rest_of(day))
    locked_duties(whole)
    problem = split_large_visits(whole, Budget.of_seconds(SPLITTING_SECONDS))
    if causes := causes_of_refusal(problem, infeasible_visits(problem)):
        raise InputRefused(*dict.fromkeys(map(str, causes)))


@task("route shapes")
def add_route_shapes(run: DayRun, measured: MeasuredDay, plan: Plan) -> MeasuredDay:
    return replace(measured, shapes=route_shapes(run.workspace, measured.sites, plan.routes))


@task("publish")
def publish_plan(run: DayRun, measured: MeasuredDay, plan: Plan) -> DayOutcome:
    plan = replace(plan, unserved=(*plan.unserved, *measured.checked.verdict.set_aside))
    made = measured.checked.tank_orders
    forecasts = made.forecasts(plan) if made else []
    stale_files = publish(
        run.workspace,
        run.record,
        measured.checked.inputs,
        plan,
        results=run.results,
        sites=measured.sites,
        day=measured.day,
        shapes=measured.shapes,
        tanks=tank_rows(forecasts, made.tanks, run.delivery_date) if made else None,
    )
    return DayOutcome(
        run.delivery_date,
        plan.status,
        plan,
        stale_files=stale_files,
        replanned=measured.day if run.request else None,
        changes=read_changes(run.workspace, run.record),
        tanks=tuple(forecasts),
        run_id=run.record.run_id,
    )


@task()
def report(run: DayRun, published: DayOutcome) -> DayOutcome:
    page, stale_files = write_report(run.workspace, published.delivery_date)
    return replace(published, page=page, stale_files=published.stale_files + stale_files)


@task("record refusal")
def save_refusal(run: DayRun, faults: tuple[str, ...]) -> None:
    record_refusal(run.workspace, run.record, run.inputs, run.results, faults)


@task("refusal page")
def refusal_page(run: DayRun, faults: tuple[str, ...]) -> Path:
    return write_refusal(run.workspace, run.delivery_date, run.results, faults)
