"""From a day to its plan, by either method."""

import math
import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from models.day import Day
from models.dispatch.hand_made import day_by_visit
from models.dispatch.keeping import as_published
from models.dispatch.locks import locked_problem
from models.dispatch.needless_changes import with_needless_changes_undone
from models.dispatch.on_the_road.under_way import as_it_stands
from models.dispatch.replanning import rest_of, with_begun_trips
from models.dispatch.second_visits import SecondVisits
from models.dispatch.start import starting_duties, with_trip_limits
from models.dispatch.trips import with_published_stops
from models.errors import PARTIAL_PLAN_HINT, InputRefused, NoPlanExists, NoPlanFound
from models.options import SolveOptions
from models.plan import Phase, Plan, Unserved
from models.rules.assembly import routes_of, unserved_of
from models.rules.bays import racks_of
from models.rules.duty import Duty
from models.rules.in_force import why_not
from models.rules.infeasibility.bay_reasons import blamed_on_bays
from models.rules.infeasibility.checks import divisible_stations, infeasible_visits
from models.rules.infeasibility.reasons import Infeasibility
from models.rules.problem import Problem
from models.rules.score import score
from models.solvers.bays.booking import Booking, without_turns
from models.solvers.bays.phase import bays, before_bays, keeping_turns
from models.solvers.best import plan_by_search
from models.solvers.budget import NO_DEADLINE, Budget
from models.solvers.compilation import compile_kernels, compile_queues
from models.solvers.filling.duties import has_ranges, without_small_parts
from models.solvers.filling.phase import filling, filling_seconds
from models.solvers.fja.method import FJA_RULES, FjaSolution, plan_by_fja
from models.solvers.parameters import BAYS, BOUND
from models.solvers.result import PhaseLog, SolverResult
from models.solvers.splitting.large_visits import split_large_visits
from models.solvers.supply import cut_to_allocations, is_short_of_supply
from models.steps import task
from models.verify.plan import verify_plan
from models.yielding import route_with_margin, without_margins

SPLITTING_SHARE = 0.1
# Under `best`, the paper's method only supplies a start.
FJA_SHARE = 0.04
# Once it is proven that some order must wait, a short search is enough to name one.
PROVEN_SHORT_SHARE = 0.1
# Kept back from the solvers for load plans and timetables, per station and compartment squared.
ASSEMBLY_SECONDS = 0.00001
# Kept back on a replan, per published stop, for putting back what need not change.
KEEPING_SECONDS = 0.0005
# Load plans get this share of the time limit even if the solvers have overrun it.
MIN_LOADING_SHARE = 0.05
# On a day with ranges, the rest is for choosing among plans of equal cost.
ROUTING_SHARE = 0.95

_MAY_YIELD_TO_ANOTHER_CUT = ("fleet_exhausted", "too_far", "time_window")
_NONE_FOUND = "No plan that serves every order was found in time, though one may exist."
_PLAN_THE_REST = f"{PARTIAL_PLAN_HINT} the other orders and lists these as unserved."


class _Remainder(NamedTuple):
    """What is left to plan. `servable` lacks the `infeasible` visits, and has the `start`."""

    problem: Problem
    infeasible: Mapping[int, Infeasibility]
    servable: Problem
    start: Sequence[Duty]
    can_prove: bool

    @property
    def obstacles(self) -> list[Infeasibility]:
        """An optional visit that no truck can make is only skipped."""
        visits = self.problem.visits
        return [found for at, found in self.infeasible.items() if not visits[at].is_optional]


def prepare_solver(options: SolveOptions) -> None:
    """Do the one-off work that the time limit does not pay for."""
    if options.method == "best":
        compile_kernels()


def solve(day: Day, options: SolveOptions) -> Plan:
    """Each of the solver's phases is a task. Only a plan that passes verification is returned."""
    day = as_it_stands(day)
    return verify(day, solve_day(day, options))


@task()
def verify(day: Day, plan: Plan) -> Plan:
    verify_plan(day, plan)
    return plan


def refuse_impossible(day: Day, budget: Budget) -> None:
    """Raises InputRefused for what no search could mend: a lock, or an order out of all reach."""
    day = day_by_visit(day, SecondVisits(day))
    if causes := _remainder(day, divisible_stations(day), budget).obstacles:
        raise InputRefused(*dict.fromkeys(map(str, causes)))


def solve_day(day: Day, options: SolveOptions) -> Plan:
    prepare_solver(options)
    if racks_of(day):
        compile_queues()
    started, budget, visits = time.monotonic(), _budget(options, day), SecondVisits(day)
    day = day_by_visit(day, visits)
    divisible = divisible_stations(day)
    rest = _remainder(day, divisible, budget.share(SPLITTING_SHARE))
    if (causes := rest.obstacles) and not options.allow_partial:
        raise _refusal_for(causes, rest.can_prove)

    # Only one way to group a station's lines is tried.
    problem, can_prove = rest.problem, rest.can_prove and not visits.names
    result = _solved(rest._replace(can_prove=can_prove), options, budget)
    loading = _loading_budget(options, started)
    plan = Plan(
        method=options.method,
        objective=day.effective_objective,
        routes=routes_of(result.problem, result.duties, lambda: loading.is_spent),
        unserved=unserved_of(result.problem, result.duties, rest.infeasible),
        phases=result.phases,
        is_optimal=can_prove and result.is_optimal and not _has_open_product(day),
    )
    if result.is_short_of_bays:
        plan = replace(plan, unserved=blamed_on_bays(day, plan.unserved))
    if plan.missed and not options.allow_partial:
        raise shortage(plan.missed, is_proven=can_prove and result.is_short_for_certain)
    # With optional orders the solvers bound the cost and the skip costs together.
    has_bound = can_prove and not problem.skip_costs.any()
    lower_bound = result.cost_bound if has_bound else None
    if lower_bound is not None and math.isclose(lower_bound, plan.total_cost):
        lower_bound = plan.total_cost
    plan = replace(plan, lower_bound=lower_bound)
    if day.replan and day.is_under_way:
        routes = as_published(problem.day, plan.routes, day.replan.min_saving_per_move)
        plan = with_begun_trips(day, replace(plan, routes=routes), divisible)
    routes, unserved = visits.routes_by_station(plan.routes), visits.with_station_ids(plan.unserved)
    return replace(plan, routes=routes, unserved=unserved, solve_seconds=time.monotonic() - started)


def _remainder(day: Day, divisible: Collection[str], budget: Budget) -> _Remainder:
    whole = locked_problem(rest_of(day, divisible), divisible)
    whole = with_published_stops(whole, divisible) if day.replan else whole
    problem = cut_to_allocations(split_large_visits(whole, budget), divisible)
    infeasible = infeasible_visits(problem)
    visits = tuple(visit for index, visit in enumerate(problem.visits) if index not in infeasible)
    servable = Problem(problem.day, visits) if infeasible else problem
    # Only a few cuts are tried, so what holds for them need not hold for the day.
    can_prove = problem is whole and not problem.has_split_orders
    start = starting_duties(servable)
    return _Remainder(problem, infeasible, with_trip_limits(servable, start), start, can_prove)


def _has_open_product(day: Day) -> bool:
    """Whether a station that needs nothing has several products, of which only one is tried."""
    needing = {line.station_id for line in day.orders if line.litres}
    others = {(o.station_id, o.product) for o in day.orders if o.station_id not in needing}
    return len(others) > len(dict(others))


def _budget(options: SolveOptions, day: Day) -> Budget:
    if options.iterations is not None:
        return Budget(iterations=options.iterations)
    compartments = max((len(vehicle.compartments) for vehicle in day.fleet), default=0)
    kept_back = ASSEMBLY_SECONDS * len({line.station_id for line in day.orders}) * compartments**2
    kept_back += KEEPING_SECONDS * sum(len(route.stops) for route in day.waiting_routes)
    kept_back += BAYS.seconds_per_order_line * len(day.orders) * bool(racks_of(day))
    return Budget.of_seconds(options.time_limit_seconds).less(kept_back)


def _loading_budget(options: SolveOptions, started: float) -> Budget:
    if options.iterations is not None:
        return NO_DEADLINE
    left = options.time_limit_seconds - (time.monotonic() - started)
    return Budget.of_seconds(max(left, MIN_LOADING_SHARE * options.time_limit_seconds))


def _solved(rest: _Remainder, options: SolveOptions, budget: Budget) -> SolverResult:
    """Solve for the servable visits. The result's problem has the others too."""
    problem, infeasible, servable, start, can_prove = rest
    if not servable.visits:
        return SolverResult(problem, (), (), cost_bound=0, is_optimal=True)
    before_filling = budget.less(filling_seconds(problem.day))
    routing = before_filling.share(ROUTING_SHARE) if has_ranges(problem.day) else budget
    if options.method == "fja":
        result = _by_fja(servable, routing, can_prove)
    else:
        result = route_with_margin(_by_best, servable, start, options, routing)
    if problem.day.is_under_way:
        result = _changed_little(result, result.problem.renumbered(start, servable))
    result = keeping_turns(result, lambda routed: _finished(routed, before_filling, budget))
    if not infeasible and not servable.trip_limits:
        return result
    kept = [index for index in range(len(problem.visits)) if index not in infeasible]
    solved = dict(zip(kept, result.problem.visits, strict=False))
    given = (solved.get(index, visit) for index, visit in enumerate(problem.visits))
    whole = Problem(problem.day, (*given, *result.problem.visits[len(kept) :]))
    return result._replace(problem=whole, duties=whole.renumbered(result.duties, result.problem))


def _changed_little(result: SolverResult, published: Sequence[Duty]) -> SolverResult:
    """Undoes needless changes, unless some truck would then get no turn at the bays."""
    duties = with_needless_changes_undone(result.problem, published, without_turns(result.duties))
    if racks_of(result.problem.day):
        duties = Booking(result.problem).whole(duties) or result.duties
    return result._replace(duties=duties)


def _finished(result: SolverResult, before_filling: Budget, budget: Budget) -> SolverResult:
    """With the litres that each stop gets, and the day's own hours."""
    if result.problem.has_split_orders:
        parts = without_small_parts(result.problem, result.duties)
        result = result._replace(problem=replace(result.problem, visits=parts))
    if has_ranges(result.problem.day):
        result = filling(result, before_filling, budget)
    return without_margins(result)


def _by_fja(problem: Problem, budget: Budget, can_prove: bool) -> SolverResult:
    remedy = "`method` best with `allow_partial` plans all that the fleet can carry."
    try:
        solution = plan_by_fja(problem, budget)
    except NoPlanExists as refusal:
        if can_prove:
            raise NoPlanExists(*refusal.messages, remedy) from None
        solution = FjaSolution(None)
    if solution.duties is None:
        raise NoPlanFound(_NONE_FOUND, f"Raise `time_limit_seconds`, or add a truck. {remedy}")
    return SolverResult(problem, solution.duties, solution.phases, solution.fleet_cost_bound)


def _by_best(
    problem: Problem, given: Sequence[Duty], options: SolveOptions, budget: Budget
) -> SolverResult:
    log, is_short = PhaseLog(), is_short_of_supply(problem, budget.share(FJA_SHARE))
    if cause := why_not(FJA_RULES, problem):
        start = FjaSolution(None, (Phase("fja", "skipped", None, 0, detail=cause),))
    else:
        try:
            start = plan_by_fja(problem, budget.share(FJA_SHARE))
        except NoPlanExists:
            is_short = True
            start = FjaSolution(None, log.after("fleet_selection", "infeasible").phases)
    if is_short and not options.allow_partial:
        options, budget = replace(options, allow_partial=True), budget.share(PROVEN_SHORT_SHARE)
    given = without_turns(given)
    result = plan_by_search(problem, start, given, options, before_bays(problem, budget))
    # The fleet's bound is for plans that serve everything.
    fleet_bound = None if result.problem.left_out(result.duties) else start.fleet_cost_bound
    bounds = [bound for bound in (result.cost_bound, fleet_bound) if bound is not None]
    # A gap of over a third would say more about the bound than about the plan.
    least_useful = BOUND.useful_share * score(result.problem, result.duties).cost
    result = result._replace(
        cost_bound=max((bound for bound in bounds if bound >= least_useful), default=None),
        is_short_for_certain=is_short or result.is_short_for_certain,
    )
    if not racks_of(problem.day):
        return result
    return bays(result, result.problem.renumbered(given, problem), options, budget)


def _refusal_for(
    infeasible: Collection[Infeasibility], can_prove: bool
) -> NoPlanExists | NoPlanFound:
    lines = dict.fromkeys(map(str, infeasible))
    if not can_prove and all(o.reason in _MAY_YIELD_TO_ANOTHER_CUT for o in infeasible):
        return NoPlanFound(_NONE_FOUND, *lines, _PLAN_THE_REST)
    return NoPlanExists("No plan exists that serves every order.", *lines, _PLAN_THE_REST)


def shortage(unserved: Sequence[Unserved], is_proven: bool) -> NoPlanExists | NoPlanFound:
    lines = dict.fromkeys(str(Infeasibility(line.reason, line.detail)) for line in unserved)
    fullest = "The fullest plan found leaves these out."
    if is_proven:
        return NoPlanExists(
            f"No plan exists that serves every order. {fullest}", *lines, _PLAN_THE_REST
        )
    remedy = f"Raise `time_limit_seconds` to look further. {_PLAN_THE_REST}"
    return NoPlanFound(f"{_NONE_FOUND} {fullest}", *lines, remedy)
