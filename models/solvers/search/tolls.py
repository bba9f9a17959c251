"""What a litre of each allocation is worth: a Lagrangian multiplier, adjusted round by round.

A toll rises while its allocation is all but used up, and falls while much is free. Trips that gain
less than the toll thus give their litres up, and a little is always free for those that gain more.
As a cooling ends the tolls fade, and that little is taken too.
"""

from collections.abc import Sequence

import numpy as np

from models.rules.duty import Duty
from models.rules.problem import Problem
from models.solvers.parameters import COOLING, TOLLS
from models.solvers.search.annealing_schedule import RoundTerms


class Tolls:
    def __init__(self, problem: Problem) -> None:
        self._allowances = allowances = problem.allowances
        mean_draws = allowances.draws.sum(axis=0) / np.count_nonzero(allowances.draws, axis=0)
        # Each subproblem of a large day is left with litres that are too few for it to use.
        room = mean_draws * max(1, len(problem.visits) / COOLING.subproblem_visits)
        self._visit_litres = np.minimum(room, TOLLS.max_visit_share * allowances.litres)
        self._dearest_premium = max(
            (premium for own in problem.premiums_per_litre.values() for premium in own.values()),
            default=0,
        )
        self.per_litre = np.zeros(len(allowances.litres))
        self._steps = np.full(len(allowances.litres), TOLLS.max_step)

    def at(self, progress: float) -> np.ndarray:
        """The tolls to charge at that point of a cooling."""
        faded = max(0, progress - TOLLS.fade_start) / (1 - TOLLS.fade_start)
        return self.per_litre * (1 - faded**TOLLS.fade_power)

    def update(self, plans: Sequence[Sequence[Duty]], terms: RoundTerms, progress: float) -> None:
        """A step grows while it keeps its direction, and shrinks when it turns.

        A cool plan hardly answers to its tolls, so they would only swing. They are left alone then.
        """
        if not len(self.per_litre) or not terms.fleet_weight or progress > TOLLS.updates_end:
            return
        left = np.mean([self._allowances.left(duties) for duties in plans], axis=0)
        least, most = np.outer(TOLLS.free_visits_range, self._visit_litres)
        directions = (left <= least).astype(int) - (left > most)
        factors = np.where(directions * self._steps > 0, TOLLS.step_growth, TOLLS.step_shrinkage)
        sizes = np.clip(abs(self._steps) * factors, TOLLS.min_step, TOLLS.max_step)
        self._steps = np.where(directions, directions * sizes, self._steps)
        scale = terms.mean_litre_cost / terms.fleet_weight + self._dearest_premium
        self.per_litre = np.clip(
            self.per_litre + scale * directions * sizes, 0, TOLLS.max_toll * scale
        )
