"""The search for a day whose bays hold trucks up. Its best plan always has its turns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models.options import SolveOptions
from models.rules.duty import Duty
from models.rules.score import Score, score
from models.solvers.bays.booking import Booking, without_turns
from models.solvers.bays.refitting import refitted
from models.solvers.budget import Budget
from models.solvers.parameters import BAYS
from models.solvers.queueing.scheduler import estimate
from models.solvers.search.driver import Search
from models.solvers.search.instance import instance_of


class _QueuedAnnealing(Search):
    """Its chains simulate the queues, and it keeps only plans in which those make no truck late."""

    def __init__(self, booking: Booking, options: SolveOptions, start: Sequence[Duty]) -> None:
        problem = replace(booking.problem, racks=booking.racks)
        super().__init__(problem, instance_of(problem), options)
        self._booking = booking
        self.best, self._score = without_turns(start), score(booking.problem, start)

    def offer(self, duties: Sequence[Duty]) -> None:
        unqueued = score(self._booking.problem, duties)
        queued = self._with_queues(duties, unqueued) if unqueued < self._score else None
        if queued and queued < self._score:
            self.best, self._score = tuple(duties), queued

    def _with_queues(self, duties: Sequence[Duty], unqueued: Score) -> Score | None:
        """Booking many trucks exactly is too slow to do in every round."""
        booking = self._booking
        if len(duties) <= BAYS.max_trucks_in_every_order:
            booked = booking.whole(duties)
            return None if booked is None else score(booking.problem, booked)
        late_minutes, wages = estimate(booking.racks, booking.queued(duties), BAYS.quick_tries)
        wages *= not booking.problem.fleet_comes_first
        return None if late_minutes else unqueued._replace(cost=unqueued.cost + wages)


class BaySearch:
    def __init__(self, booking: Booking, options: SolveOptions, start: tuple[Duty, ...]) -> None:
        """`start` has its turns, and all the locked trips."""
        self._booking, self._problem, self._options = booking, booking.problem, options
        self._rng = np.random.default_rng(options.seed)
        self.best, self.score = start, score(self._problem, start)
        self.moves = 0

    def offer(self, booked: tuple[Duty, ...] | None) -> bool:
        if booked is None or (offered := score(self._problem, booked)) >= self.score:
            return False
        self.best, self.score = booked, offered
        return True

    def add_trucks(self) -> None:
        """Give what waits to idle trucks. Each round books at least one, if any can be."""
        while waiting := self._problem.left_out(self.best):
            spare = self._problem.spare_trucks(self.best)
            added = refitted(self._booking, self.best, (), waiting, spare, self._rng)
            if not self.offer(self._booking.most_of(added, beside=self.best)):
                return

    def anneal(self, budget: Budget, explores: bool) -> None:
        annealing = _QueuedAnnealing(self._booking, self._options, self.best)
        if explores:
            annealing.explore(budget.share(BAYS.exploring_share))
            budget = budget.after(BAYS.exploring_share)
        annealing.refine(budget)
        self.moves += annealing.iterations_done
        if annealing.best != without_turns(self.best):
            self.offer(self._booking.most_of(annealing.best))

    def refit(self, budget: Budget, until_complete: bool) -> None:
        """Annealing never leaves an order out to shorten a queue. This can choose which."""
        most = budget.iterations and max(BAYS.min_refits, budget.iterations // BAYS.refit_moves)
        done = idle = 0
        while idle < BAYS.idle_refits_per_visit * len(self._problem.visits):
            is_complete = not any(self.score.unserved_litres_by_priority)
            if budget.is_spent or done == most or (until_complete and is_complete):
                break
            done, idle = done + 1, 0 if self._refit_some() else idle + 1
        self.moves += done * BAYS.refit_moves

    def _refit_some(self) -> bool:
        problem, rng = self._problem, self._rng
        duties = [self.best[at] for at in rng.permutation(len(self.best))]
        count = rng.integers(BAYS.max_freed_trucks + 1)
        kept, freed = duties[count:], duties[:count]
        waiting = rng.permutation(problem.left_out(duties))[: BAYS.max_offered_visits].tolist()
        if freed and not freed[0].fixed_trips and rng.random() < BAYS.emptying_probability:
            waiting += freed.pop(0).visits
        if rng.random() < BAYS.required_only_probability:
            waiting = [visit for visit in waiting if not problem.visits[visit].is_optional]
        spare = problem.spare_trucks([*kept, *freed])
        spare = np.minimum(spare, rng.integers(BAYS.max_freed_trucks, size=len(spare)))
        new = refitted(self._booking, kept, freed, waiting, spare, rng)
        is_better = self.offer(self._booking.most_of(new, beside=kept))
        if kept and len(kept) + len(new) <= BAYS.max_trucks_in_every_order:
            is_better |= self.offer(self._booking.most_of([*kept, *new]))
        return is_better
