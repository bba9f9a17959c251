import math
from datetime import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.day import Order, Station, Vehicle
from models.rules.hours import ALWAYS, shift_of, unloading_windows
from models.rules.timing.clock import earliest_start
from tests.brute_force_clocks import first_start
from tests.days import MONDAY, road_day

clocks = st.builds(time, st.sampled_from([0, 2, 6, 12, 13, 18, 22]))
hours = st.tuples(st.none() | clocks, st.none() | clocks)


@settings(derandomize=True, deadline=None, database=None, max_examples=400)
@given(hours, st.lists(hours, min_size=1, max_size=3), clocks, st.none() | clocks)
def test_windows_give_the_first_minute_that_every_clock_allows(opening, lines, start, end):
    station = Station("S10", *opening)
    orders = [Order("S10", "diesel", 1, *line) for line in lines]
    truck = Vehicle("T", (1,), shift_start=start, shift_end=end)
    day, shift, windows = (
        road_day(orders=orders),
        shift_of(truck),
        unloading_windows(station, orders, MONDAY, ()),
    )

    def in_shift(minute):
        return minute if minute not in (None, math.inf) and minute <= shift.end_minute else None

    for arrives in range(int(shift.start_minute), 3 * 1440, 60):
        expected = first_start(day, truck, station, arrives)
        assert in_shift(earliest_start(shift, windows, 0, len(windows), arrives)) == in_shift(
            expected
        )


@pytest.mark.parametrize("clock", [None, time(0), time(6)])
def test_a_station_that_closes_as_it_opens_never_closes(clock):
    assert unloading_windows(Station("S", clock, clock), [], MONDAY, ()) == ALWAYS


@pytest.mark.parametrize(
    ("start", "end", "minutes"),
    [
        (time(6), time(18), (360, 1080)),
        (time(22), time(6), (1320, 1800)),
        (time(6), time(6), (360, 1800)),
        (time(6), None, (360, math.inf)),
    ],
)
def test_a_shift_ends_after_it_starts(start, end, minutes):
    assert shift_of(Vehicle("T", (1,), shift_start=start, shift_end=end))[:2] == minutes
