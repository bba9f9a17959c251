"""The time that some work is for."""

from datetime import datetime
from types import SimpleNamespace

import pytest

from flows.board.work import Work
from flows.replanning import StandingPlan
from models.dispatch.changes import Dispatched
from models.errors import InputRefused
from tests.days import MONDAY
from tests.flows.board.desks import FIRST, SECOND

NIGHT_SHIFT = Dispatched([SimpleNamespace(returns_at=datetime(2026, 1, 6, 3))])


@pytest.mark.parametrize(
    ("at", "now", "replanned_at", "expected"),
    [
        (None, "04 23:59", None, None),
        ("now", "04 23:59", None, None),
        (None, "05 09:10", None, "09:10"),
        (None, "06 01:30", None, "01:30+1"),
        (None, "06 05:00", None, None),
        ("now", "09 12:00", None, "23:59+1"),
        ("08:00", "05 09:10", None, "08:00"),
        (None, "09 12:00", "06 00:15", "00:15+1"),
        (None, "05 09:10", "05 10:00", "10:00"),
        ("08:00", "04 12:00", "05 10:00", "10:00"),
    ],
)
def test_work_follows_the_clock_during_its_day_and_never_precedes_a_replan(
    at, now, replanned_at, expected
):
    now, last = (text and datetime.fromisoformat(f"2026-01-{text}") for text in (now, replanned_at))
    request = Work(MONDAY, at=at).request(StandingPlan(NIGHT_SHIFT, last), now)
    assert (request and request.at) == expected


def test_a_truck_that_is_out_is_no_longer_late():
    work = Work(MONDAY, at="09:00", late=((FIRST, 5), (SECOND, 40)))
    assert work.request(StandingPlan(trucks_out=[FIRST]), datetime.min).late == ("T #2=40",)


def test_a_time_must_be_one():
    with pytest.raises(InputRefused, match="not a time"):
        Work(MONDAY, at="9 am").request(StandingPlan(), datetime.min)
