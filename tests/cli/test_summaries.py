from dataclasses import replace
from datetime import timedelta

from flows.outcome import DayLine, Outcome
from flows.solving import solve
from fuelroute.terminal.backfill_summary import print_outcomes
from fuelroute.terminal.plan_summary import print_outcome
from models.options import SolveOptions
from models.plan import Unserved
from models.steps import Steps
from tests.days import MONDAY, road_day


def test_a_huge_day_fits_a_few_screens_and_says_what_it_hides(capsys):
    plan = solve(road_day(), SolveOptions(method="fja"), Steps())
    line = Unserved("S\x1b[2J", "diesel", 500, "too_far", "It is too far.")
    huge = replace(plan, routes=plan.routes * 1000, unserved=(line,) * 1000)
    print_outcome(Outcome(MONDAY, "partial", huge, warnings=("Odd \x07 litres.",) * 1000))
    said = capsys.readouterr().out
    assert len(said.splitlines()) < 200
    assert 'and 975 more: fuelroute sql "from unserved"' in said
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
