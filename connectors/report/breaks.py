"""Where on its trip each break falls, which the published tables tell only by its times."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from models.route import Break

# Times are published to the second, and each is rounded on its own.
_ROUNDING = timedelta(seconds=1)


class Call(NamedTuple):
    """The loading, a stop, or the end of a trip, with when its work starts and ends."""

    site_id: str
    starts_at: datetime
    ends_at: datetime


@dataclass(frozen=True)
class ReportBreak(Break):
    """It is on the road to `site_id`, at its gate, or there after the work is done.

    `next_call` is 0 for the loading, then a stop's number, and one more for the trip's end.
    """

    where: Literal["road", "gate", "after"]
    site_id: str
    next_call: int


def placed_break(rest: Break, calls: Sequence[Call]) -> ReportBreak:
    middle = rest.starts_at + (rest.ends_at - rest.starts_at) / 2
    number = sum(call.starts_at < middle for call in calls[:-1])
    times = rest.starts_at, rest.ends_at
    if calls[number].starts_at - rest.ends_at <= _ROUNDING:
        return ReportBreak(*times, "gate", calls[number].site_id, number)
    if number and rest.starts_at - calls[number - 1].ends_at <= _ROUNDING:
        return ReportBreak(*times, "after", calls[number - 1].site_id, number)
    return ReportBreak(*times, "road", calls[number].site_id, number)
