"""Solves with the day's margin, which yields where it alone would leave an order out.

The solver is run on problems whose windows and shifts end sooner by the margin. Where a duty cannot
keep all of it, the margin at its sites and on its truck is lowered to what it can keep. Such a duty
is a locked or published one, a single visit, or one from a trial with a smaller margin.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from models.errors import InputRefused
from models.options import SolveOptions
from models.plan import Phase
from models.rules.bays import racks_of
from models.rules.duty import Duty
from models.rules.evaluator import Evaluation
from models.rules.margins import Margins
from models.rules.problem import Problem
from models.rules.score import Score, score
from models.rules.time_in_hand import even_margin, keeps, margins_kept
from models.solvers.bays.booking import Booking
from models.solvers.budget import Budget
from models.solvers.parameters import PHASES
from models.solvers.result import SolverResult
from models.solvers.search.driver import Search
from models.solvers.search.instance import instance_of
from models.wording import counted

Router = Callable[[Problem, Sequence[Duty], SolveOptions, Budget], SolverResult]

# Shares of the time that is left.
TRIAL_SHARE = 0.3
LAST_TRIAL_SHARE = 0.9


def route_with_margin(
    route: Router, problem: Problem, start: Sequence[Duty], options: SolveOptions, budget: Budget
) -> SolverResult:
    """The result's problem has the margins, until `without_margins` takes them off.

    A bound or proof with a margin does not hold for the day. Only a shortage that was proven with
    no margin is passed on.
    """
    if not (problem.day.margin_minutes and problem.is_timed):
        return route(problem, start, options, budget)
    trials, began = _Trials(route, problem, start, options, budget), time.monotonic()
    fullest = trials.fullest()
    detail = f"{problem.day.margin_minutes} minutes in hand; {counted(trials.count, 'trial')}"
    phase = Phase("margin", "feasible", None, time.monotonic() - began, detail=detail)
    last = trials.improved(fullest)
    best = min(last, fullest, key=_score)
    return best._replace(
        phases=(phase, *(last.phases or fullest.phases)),
        cost_bound=None,
        is_optimal=False,
        is_short_for_certain=trials.is_short_for_certain,
    )


def without_margins(result: SolverResult) -> SolverResult:
    if not (margins := result.problem.margins):
        return result
    duties = tuple(duty._replace(kind=margins.fleet[duty.kind].kind) for duty in result.duties)
    return result._replace(problem=replace(result.problem, margins=None), duties=duties)


class _Trials:
    """Runs of the solver, which share one budget."""

    def __init__(
        self,
        route: Router,
        problem: Problem,
        start: Sequence[Duty],
        options: SolveOptions,
        budget: Budget,
    ) -> None:
        self.route, self.problem, self.start, self.budget = route, problem, start, budget
        self.options = replace(options, allow_partial=True)
        self.margin = problem.day.margin_minutes
        self.count, self.is_short_for_certain = 0, False

    def fullest(self) -> SolverResult:
        """The first trial that leaves out as little as any."""
        results = []
        for result in self._from_most_in_hand():
            results.append(result)
            self.count += 1
            if not any(_shortfall(result)):
                break
        return min(results, key=_shortfall)

    def improved(self, result: SolverResult) -> SolverResult:
        """With the rest of the time, and the margin yielding no more than in that result."""
        began = time.monotonic()
        tight, duties = self._yielding_to(self.margin, result)
        # Assembling the plan works out the same margins again, so as much time is kept back for it.
        return self._routed(tight, duties, self.budget.less(time.monotonic() - began))

    def _from_most_in_hand(self) -> Iterator[SolverResult]:
        """On most days the first plan that is built serves every order, and is the only trial."""
        tight, start = _tightened(self.problem, self.margin, _binding(self.problem, self.start))
        # Insertion takes no turns at the bays.
        if not racks_of(tight.day):
            search = Search(tight, instance_of(tight), self.options)
            search.construct(self.budget.share(PHASES.construction_share), start)
            start = list(search.best)
            yield SolverResult(tight, search.best, ())
        yield (full := self._trial(tight, start, TRIAL_SHARE))
        # Insertion leaves the other trucks alone, while a search uses up every truck's margin.
        inserted = full
        for quarters in (3, 2, 1, 0):
            yield (inserted := self._inserted(inserted, self.margin * quarters // 4))
        plain = self._with_no_margin(inserted, TRIAL_SHARE)
        if any(_shortfall(plain)) and not plain.is_optimal:
            # Orders come before the margin, and a longer search may find room for more.
            yield plain
            yield self._with_no_margin(plain, LAST_TRIAL_SHARE)
        else:
            yield self._trial(*self._yielding_to(self.margin // 2, full), TRIAL_SHARE)
            yield plain

    def _with_no_margin(self, result: SolverResult, share: float) -> SolverResult:
        starts = self._duties_of(result) or self.start, self.start
        plain = self._trial(self.problem, min(starts, key=partial(score, self.problem)), share)
        self.is_short_for_certain |= plain.is_short_for_certain
        return plain

    def _trial(self, tight: Problem, start: Sequence[Duty], share: float) -> SolverResult:
        own, self.budget = self.budget.share(share), self.budget.after(share)
        return self._routed(tight, start, own)

    def _routed(self, problem: Problem, start: Sequence[Duty], budget: Budget) -> SolverResult:
        """Locked trips may have no turns at the bays, but only the true rules refuse them."""
        try:
            return self.route(problem, start, self.options, budget)
        except InputRefused:
            if not problem.margins:
                raise
            return SolverResult(problem, (), ())

    def _inserted(self, result: SolverResult, minutes: int) -> SolverResult:
        """Insertion takes no turns at the bays, so a day that has few is left to the trials."""
        if self.budget.is_spent or racks_of(self.problem.day):
            return result
        plain = without_margins(result)
        tight, duties = _tightened(plain.problem, minutes, plain.duties)
        search = Search(tight, instance_of(tight), self.options)
        search.offer(duties)
        search.top_up()
        return SolverResult(tight, search.best, ())

    def _yielding_to(self, minutes: int, result: SolverResult) -> tuple[Problem, Sequence[Duty]]:
        """The solver cuts split orders anew, so it cannot start from a plan that has other cuts."""
        plain = without_margins(result)
        if duties := self._duties_of(result):
            return _tightened(self.problem, minutes, duties)
        margins = _tightened(plain.problem, minutes, plain.duties)[0].margins
        return _tightened(self.problem, minutes, _binding(self.problem, self.start), margins)

    def _duties_of(self, result: SolverResult) -> Sequence[Duty] | None:
        """In the nodes and kinds of the day's own problem, if that has all their visits."""
        plain, count = without_margins(result), len(self.problem.visits)
        if any(visit >= count for duty in plain.duties for visit in duty.visits):
            return None
        nodes = [*range(len(plain.problem.visits)), *range(count, len(self.problem.jobs))]
        return [duty.renumbered(nodes) for duty in plain.duties]


def _binding(problem: Problem, start: Sequence[Duty]) -> list[Duty]:
    """Before the day is under way, a published trip that is not locked is only a suggestion."""

    def binding(duty: Duty) -> Duty:
        if problem.day.is_under_way or keeps(Evaluation(problem, duty), problem.day.margin_minutes):
            return duty
        return duty._replace(trips=duty.trips[: duty.fixed_trips])

    duties = [duty for duty in map(binding, start) if duty.trips]
    # A wait for a bay uses up time in hand too.
    booked = Booking(problem).whole(duties) if duties and racks_of(problem.day) else None
    return list(booked or duties)


def _tightened(
    problem: Problem, minutes: int, duties: Sequence[Duty], margins: Margins | None = None
) -> tuple[Problem, list[Duty]]:
    """With `minutes` in hand, but where these duties or a visit made alone cannot have as many."""
    margins, renumbered = margins or Margins.everywhere(minutes, problem.kinds), []
    for duty in duties:
        margins, kind = _yielded(margins, Evaluation(problem, duty))
        renumbered.append(duty._replace(kind=kind))
    for visit in problem.left_out(duties):
        if not (alone := _best_alone(problem, visit, minutes)):
            continue
        if problem.visits[visit].is_optional:
            # A truck with a longer shift might be used for any work, and the visit still skipped.
            _, at_station, _ = margins_kept(alone, minutes)
            margins = margins.yielding_at(problem.site_id(visit), at_station)
        else:
            margins, _ = _yielded(margins, alone)
    return replace(problem, margins=margins), renumbered


def _best_alone(problem: Problem, visit: int, minutes: int) -> Evaluation | None:
    """None if the visit needs no yielding, or if that would not be enough."""
    feasible = []
    for kind in range(len(problem.kinds)):
        for alone in map(partial(Evaluation, problem), problem.duties_alone(kind, visit)):
            if alone.is_feasible:
                if keeps(alone, minutes):
                    return None
                feasible.append(alone)
    most = even_margin(feasible, minutes)
    best = (alone for alone in feasible if keeps(alone, most))
    return min(best, key=lambda alone: alone.total_cost, default=None)


def _yielded(margins: Margins, duty: Evaluation) -> tuple[Margins, int]:
    """Margins that the duty keeps, and its truck's kind among them."""
    *at_sites, at_home = margins_kept(duty, margins.minutes)
    for node, minutes in zip(duty.duty.nodes, at_sites, strict=True):
        margins = margins.yielding_at(duty.problem.site_id(node), minutes)
    return margins.yielding_for_a_truck(duty.duty.kind, at_home)


def _score(result: SolverResult) -> Score:
    return score(result.problem, result.duties)


def _shortfall(result: SolverResult) -> tuple[float, ...]:
    return _score(result).unserved_litres_by_priority
