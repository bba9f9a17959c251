import re
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from flows.outcome import DayLine, DayOutcome
from fuelroute.terminal.summary import print_outcome, print_outcomes
from models.names import Names
from models.options import SolveOptions
from models.plan import Unserved
from models.solve import solve
from tests.days import MONDAY, TRUCKS, road_day
from tests.terminal_day import TERMINAL_ROUTES


@pytest.fixture(scope="module")
def plan():
    return solve(road_day(), SolveOptions(method="fja"))


@pytest.fixture
def in_a_terminal(monkeypatch, capsys):
    """Gives what an outcome looks like at 80 columns, less its colours."""

    def shown(outcome):
        monkeypatch.setenv("TTY_COMPATIBLE", "1")
        monkeypatch.setenv("TERM", "xterm")
        monkeypatch.setenv("COLUMNS", "80")
        print_outcome(outcome)
        return re.sub("\x1b.*?m", "", "".join(capsys.readouterr()))

    return shown


def test_a_table_that_is_too_wide_wraps_its_names_and_loses_no_digit(plan, in_a_terminal):
    (route,) = plan.routes
    stops = tuple(replace(stop, station_id=f"{stop.station_id}00") for stop in route.stops)
    wide = replace(route, vehicle_id="Hired artic of 40 tonnes", total_cost=12_345.67, stops=stops)
    said = in_a_terminal(DayOutcome(MONDAY, "complete", replace(plan, routes=(wide,))))
    trips = said.split("\n\n")[1].split()
    assert {f"{route.litres:,}", "12,345.67", *(stop.station_id for stop in stops)} <= set(trips)


def test_a_message_wraps_between_words_in_a_terminal(in_a_terminal):
    fault = "Reduce the order, or set split_large_orders = true. " * 4
    said = in_a_terminal(DayOutcome(MONDAY, "refused", faults=(fault,)))
    assert max(map(len, said.splitlines())) <= 80
    assert said.split().count("split_large_orders") == 4


def test_trucks_are_numbered_only_when_two_of_a_kind_are_out(plan, capsys):
    trucks = [("Rigid", 1), ("Rigid", 2), ("Artic", 1)]
    routes = tuple(replace(plan.routes[0], vehicle_id=v, vehicle_number=n) for v, n in trucks)
    fleet = Names({"Rigid": 2, "Artic": 1})
    print_outcome(DayOutcome(MONDAY, "complete", replace(plan, routes=routes), names=fleet))
    names = re.findall(r"(?m)^(\S.*?) +\d\d:\d\d-", capsys.readouterr().out)
    assert names == ["Rigid #1 trip 1", "Rigid #2 trip 1", "Artic trip 1"]


@pytest.mark.parametrize(
    ("loads_at", "hours"),
    [("2026-01-05 23:20", "23:20-00:40+1"), ("2026-01-06 01:20", "01:20+1-02:40+1")],
)
def test_a_time_after_midnight_has_its_day_marked(plan, capsys, loads_at, hours):
    start = datetime.fromisoformat(loads_at)
    route = replace(plan.routes[0], starts_at=start, returns_at=start + timedelta(minutes=80))
    print_outcome(DayOutcome(MONDAY, "complete", replace(plan, routes=(route,))))
    assert hours in capsys.readouterr().out.split()


def test_a_trip_shows_its_real_start_its_depot_and_its_breaks(plan, in_a_terminal):
    said = in_a_terminal(DayOutcome(MONDAY, "complete", replace(plan, routes=TERMINAL_ROUTES)))
    trips = " ".join(said.split("\n\n")[1].split())
    assert "T #1 trip 1 05:00-09:00 W 4,000 40% 75.0 75.00 S10 break 05:10 break 07:00" in trips
    assert "T #1 trip 2 09:45-13:00 E" in trips
    assert "Depot" not in in_a_terminal(DayOutcome(MONDAY, "complete", plan))


def test_a_check_counts_only_the_trucks_that_work_that_day(in_a_terminal):
    day = road_day(vehicles=[TRUCKS, replace(TRUCKS, vehicle_id="U", available_days="Sa")])
    assert "Fleet: 2 trucks, 20,000" in in_a_terminal(DayOutcome(MONDAY, "checked", checked=day))


def test_a_reason_is_given_once_and_negative_litres_are_not_summed(plan, capsys):
    lines = (
        Unserved("S9", "diesel", 700, "too_far", "S9 is too far."),
        Unserved("S9", "petrol", 300, "too_far", "S9 is too far."),
        Unserved("S8", "diesel", -500, "invalid_order", "Row 4 is negative."),
    )
    warnings = ("Row 4 is negative.", "A file was archived.")
    print_outcome(DayOutcome(MONDAY, "partial", replace(plan, unserved=lines), warnings=warnings))
    said = capsys.readouterr().out
    assert "3 order lines (1,000 litres)" in said
    assert [said.count(text) for text in ("S9 is too far.", "petrol 300", *warnings)] == [1] * 4


def test_a_huge_day_fits_a_few_screens_and_says_what_it_hides(plan, capsys):
    line = Unserved("S\x1b[2J", "diesel", 500, "too_far", "It is too far.")
    huge = replace(plan, routes=plan.routes * 1000, unserved=(line,) * 1000)
    print_outcome(DayOutcome(MONDAY, "partial", huge, warnings=("Odd \x07 litres.",) * 1000))
    said = capsys.readouterr().out
    assert len(said.splitlines()) < 200
    assert f'''975 more: fuelroute sql "from unserved where delivery_date = '{MONDAY}'"''' in said
    assert "and 960 more." in said
    assert "S\\x1b[2J" in said
    assert not {"\x1b", "\x07"} & set(said)


def test_a_long_backfill_sums_stretches_and_keeps_each_bad_day(capsys):
    lines = [DayLine(MONDAY + timedelta(n), "complete", 2, 10.0, 100.0) for n in range(100)]
    lines[50] = DayLine(MONDAY + timedelta(50), "refused", note="S99 is unknown.")
    print_outcomes(lines[::-1])
    rows = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()[2:] if line]
    assert rows == [
        "2026-01-05 to 2026-02-23 complete 100 500.0 5,000.00",
        "2026-02-24 refused S99 is unknown.",
        "2026-02-25 to 2026-04-14 complete 98 490.0 4,900.00",
        "100 days: 99 complete, 1 refused.",
    ]
