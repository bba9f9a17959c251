"""The phase `bays`, which follows routing on a day whose terminals have few loading bays."""

from collections.abc import Callable, Sequence

from models.errors import InputRefused
from models.options import SolveOptions
from models.rules.assembly import as_driven
from models.rules.bays import racks_of
from models.rules.duty import Duty
from models.rules.infeasibility.bay_reasons import locked_out_of_bays
from models.rules.problem import TOLERANCE, Problem
from models.rules.score import Score, score
from models.rules.time_in_hand import with_time_in_hand
from models.solvers.bays.booking import Booking, with_turns, without_turns
from models.solvers.bays.search import BaySearch
from models.solvers.budget import Budget
from models.solvers.parameters import BAYS, PHASES
from models.solvers.queueing.scheduler import estimate, fit_as_they_are, schedule
from models.solvers.queueing.turns import QueuedDuty
from models.solvers.result import PhaseLog, SolverResult
from models.solvers.search.cooling import is_cut_in_subproblems
from models.steps import task
from models.wording import counted

Finish = Callable[[SolverResult], SolverResult]


def before_bays(problem: Problem, budget: Budget) -> Budget:
    """Routing's budget. It gets all `iterations`, so that bays that never bind change no plan."""
    is_shared = budget.iterations is None and racks_of(problem.day)
    return budget.share(1 - BAYS.kept_back_share) if is_shared else budget


def needs_the_time(problem: Problem, duties: Sequence[Duty], budget: Budget) -> bool:
    """Whether routing should leave its time to this phase, as simple turns would hold trucks up."""
    booking = Booking(problem)
    if budget.iterations is not None or not (booking.racks and duties):
        return False
    return any(estimate(booking.racks, booking.queued(duties), tries=0))


@task()
def bays(
    routed: SolverResult, given: Sequence[Duty], options: SolveOptions, budget: Budget
) -> SolverResult:
    """The `routed` plan ignores the bays, so its claims stand only if they cost it nothing.

    Raises InputRefused if the locked trips among those `given` cannot all have a turn.
    """
    log, problem, booking = PhaseLog(routed.phases), routed.problem, Booking(routed.problem)
    unqueued = score(problem, routed.duties)
    search = BaySearch(booking, options, _first_plan(booking, routed.duties, given))
    detail = "the turns cost nothing"
    if not _is_as_good(problem, search.score, unqueued):
        search.offer(booking.whole(given))
        _improve(search, problem, budget)
        detail = f"{counted(search.moves, 'move')} tried with the queues"
    is_free = _is_as_good(problem, search.score, unqueued)
    is_short = search.score.unserved_litres_by_priority > unqueued.unserved_litres_by_priority
    value = search.score.distance_km if problem.fleet_comes_first else search.score.cost
    return routed._replace(
        duties=search.best,
        phases=log.after("bays", "feasible", value, detail, (problem, search.best)).phases,
        cost_bound=None if is_short else routed.cost_bound,
        is_optimal=routed.is_optimal and is_free,
        is_short_of_bays=is_short,
    )


def keeping_turns(result: SolverResult, finish: Finish) -> SolverResult:
    """`finish` changes litres, and with them times. It keeps to the turns only if it must.

    Where they are as cheap, the plan gets the turns that `evaluate` would give its trips.
    """
    if not racks_of(result.problem.day):
        return finish(result)
    most_wages = _wages(result)
    free = finish(result._replace(duties=without_turns(result.duties)))
    if booked := _with_new_turns(free, most_wages):
        return booked
    if free.problem.visits == result.problem.visits and free.duties == without_turns(result.duties):
        return free._replace(duties=result.duties)
    held = finish(result._replace(duties=Booking(result.problem).with_leeway(result.duties)))
    return _with_new_turns(held, most_wages) or held


def _with_new_turns(result: SolverResult, most_wages: float) -> SolverResult | None:
    """Trucks that never meet at a bay are timed as on any other day."""
    problem, duties, racks = (
        result.problem,
        without_turns(result.duties),
        racks_of(result.problem.day),
    )
    queued = [QueuedDuty(with_time_in_hand(as_driven(problem, duty))) for duty in duties]
    if fit_as_they_are(racks, queued):
        return result._replace(duties=duties)
    found = schedule(racks, queued)
    booked = result._replace(duties=tuple(map(with_turns, duties, found)))
    is_late = any(turns.is_late for turns in found)
    return None if is_late or _wages(booked) > most_wages + TOLERANCE else booked


def _wages(result: SolverResult) -> float:
    return sum(as_driven(result.problem, duty).wages for duty in result.duties)


def _first_plan(
    booking: Booking, routed: Sequence[Duty], given: Sequence[Duty]
) -> tuple[Duty, ...]:
    """What fits of the routed plan, or else just the locked trips."""
    locked = [d._replace(trips=d.trips[: d.fixed_trips]) for d in given if d.fixed_trips]
    for duties in (routed, locked):
        if (booked := booking.most_of(duties)) is not None:
            return booked
    late = (
        turns.evaluation
        for turns in schedule(booking.racks, booking.queued(locked))
        if turns.is_late
    )
    raise InputRefused(*map(locked_out_of_bays, late))


def _improve(search: BaySearch, problem: Problem, budget: Budget) -> None:
    """Annealing does most on a day that can be served in full, and refitting on any other."""
    search.add_trucks()
    size, is_large = len(problem.visits), is_cut_in_subproblems(problem)
    is_small = size <= BAYS.small_day_visits
    if not (is_small or problem.missed(search.best)):
        search.anneal(_enough_for(size, budget), explores=not is_large)
        return
    search.anneal(_enough_for(size, budget.share(1 - BAYS.refitting_share)), explores=not is_large)
    rest = budget.after(1 - BAYS.refitting_share)
    search.refit(rest, until_complete=not is_small)
    search.add_trucks()
    if not (is_small or problem.missed(search.best) or rest.is_spent):
        search.anneal(_enough_for(size, rest), explores=False)


def _enough_for(visit_count: int, budget: Budget) -> Budget:
    enough = BAYS.moves_per_pair * visit_count**2
    has_more = enough < (budget.iterations or budget.seconds_left * PHASES.min_moves_per_second)
    return Budget(budget.deadline, enough) if has_more else budget


def _is_as_good(problem: Problem, one: Score, other: Score) -> bool:
    """Under `total_cost`, km only break ties, and no proof covers them."""
    return one <= other if problem.fleet_comes_first else one[:2] <= other[:2]
