"""How much of a margin a duty can keep, and its times when it does."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial

from models.rules.evaluator import Evaluation
from models.rules.hours import ALWAYS


def with_time_in_hand(duty: Evaluation) -> Evaluation:
    """The duty, timed to keep what it can of the day's margin. That breaks no rule."""
    margin = duty.problem.day.margin_minutes
    if not (margin and duty.problem.is_timed and duty.is_drivable):
        return duty
    return duty.with_margins(margins_kept(duty, margin))


def margins_kept(duty: Evaluation, margin: int) -> list[int]:
    """At each call of a drivable duty, and last at home.

    The smallest is as large as it can be. Then each of the others is, in turn.
    """
    kept = [even_margin([duty], margin)] * len(duty.legs)

    def holds(call: int, minutes: int) -> bool:
        return duty.with_margins([*kept[:call], minutes, *kept[call + 1 :]]).is_drivable

    can_close = [*(duty.problem.jobs[node].windows != ALWAYS for node in duty.duty.nodes), True]
    for call, least in enumerate(kept):
        kept[call] = _most(partial(holds, call), least, margin) if can_close[call] else margin
    return kept


def even_margin(duties: Sequence[Evaluation], margin: int) -> int:
    """The most, up to `margin`, that one of these drivable duties can keep at every call."""
    return _most(lambda minutes: any(keeps(duty, minutes) for duty in duties), 0, margin)


def keeps(duty: Evaluation, minutes: int) -> bool:
    return duty.with_margins([minutes] * len(duty.legs)).is_drivable


def _most(holds: Callable[[int], bool], least: int, most: int) -> int:
    if least == most or holds(most):
        return most
    return least + bisect_left(range(least + 1, most), True, key=lambda minutes: not holds(minutes))
