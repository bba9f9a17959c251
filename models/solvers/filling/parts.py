"""Moves litres between the parts of a split order, so that none has a sliver of a product.

It is done once the routes are chosen, since only then is it known to cost nothing.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations

from models.rules.duty import Duty
from models.rules.evaluator import Evaluation, can_carry
from models.rules.problem import Problem, Visit
from models.solvers.filling.duties import is_in_time
from models.solvers.filling.loads import with_extras


def without_small_parts(problem: Problem, duties: Sequence[Duty]) -> tuple[Visit, ...]:
    """The problem's visits. Those whose litres are exact, as published or locked, keep them."""
    visits, min_drop = list(problem.visits), problem.day.min_drop_litres
    duty_of = {at: duty for duty in duties for at in duty.visits}

    def is_free(duty: Duty, changed: dict[int, Visit]) -> bool:
        planned = Evaluation(problem, duty)
        stops = [[changed.get(at, visits[at]) for at in trip.visits] for trip in duty.trips]
        loads = (can_carry(problem.day, planned.vehicle, own) for own in stops)
        return all(loads) and is_in_time(planned, stops)

    for parts in problem.parts_by_station.values():
        served = [at for at in parts if at in duty_of and not visits[at].is_exact]
        for small, other in permutations(served, 2):
            for product in sorted(visits[small].litres.keys() & visits[other].litres.keys()):
                for pair in _moves(visits[small], visits[other], product, min_drop):
                    changed = dict(zip((small, other), pair, strict=True))
                    if all(is_free(duty_of[at], changed) for at in changed):
                        visits[small], visits[other] = pair
                        break
    return tuple(visits)


def _moves(small: Visit, other: Visit, product: str, min_drop: int) -> Iterator[list[Visit]]:
    """Both parts, after one takes all of the product or the small one is made up to the minimum."""
    own, total = small.litres[product], small.litres[product] + other.litres[product]
    for litres in (0, total, min_drop) if own < min_drop else ():
        pair = with_extras([small, other], {(0, product): litres - own, (1, product): own - litres})
        if all(part.litres for part in pair) and (litres != min_drop or total >= 2 * min_drop):
            yield pair
