"""Holidays, through the Python API."""

from dataclasses import replace
from datetime import datetime, time, timedelta

import pytest

import fuelroute as fr
from models.errors import PlanRejected
from models.verify.plan import verify_plan
from tests.days import MONDAY, TRUCKS, road_day

TUESDAY = MONDAY + timedelta(1)
CLOSED = "24/7; PH off"


def solve(day):
    return fr.solve(day, iterations=20, cores=1, allow_partial=True)


def first_station(**fields):
    return {"stations": [fr.Station("S10", **fields), fr.Station("S20"), fr.Station("S30")]}


@pytest.mark.parametrize(
    ("days", "usually", "on_holiday"),
    [
        ("Mo-Fr", True, True),
        ("Mo-Fr; PH off", True, False),
        ("ph off", True, False),
        ("Sa,Su,PH", False, True),
        (("Sa", "PH"), False, True),
        ("Sa-Su; PH off", False, False),
    ],
)
def test_a_holiday_counts_as_its_weekday_unless_ph_is_named(days, usually, on_holiday):
    truck = replace(TRUCKS, available_days=days)
    assert (truck.works_on(MONDAY), truck.works_on(MONDAY, [MONDAY])) == (usually, on_holiday)


@pytest.mark.parametrize(
    ("changes", "reason", "said"),
    [
        (first_station(opening_hours=CLOSED), "time_window", "changes the hours of S10"),
        ({"depots": [fr.Depot("D", opening_hours=CLOSED)]}, "time_window", "the hours of D"),
        ({"vehicles": [replace(TRUCKS, available_days="PH off")]}, "fleet_exhausted", "PH off"),
        (
            {"shifts": [fr.Shift("T", time(6), time(18), available_days="Mo; PH off")]},
            "fleet_exhausted",
            "PH off",
        ),
    ],
)
def test_the_reason_names_the_holiday_and_the_checker_knows_it(changes, reason, said):
    holiday = road_day(**changes, holidays=[datetime.combine(MONDAY, time())])
    line = solve(holiday).unserved[0]
    assert (line.station_id, line.reason) == ("S10", reason)
    assert f"{MONDAY} is a holiday" in line.detail and said in line.detail
    usual = solve(replace(holiday, holidays=[TUESDAY]))
    assert not usual.unserved
    with pytest.raises(PlanRejected, match=r"outside its hours|does not work"):
        verify_plan(holiday, usual)


def test_a_holiday_that_takes_no_truck_away_is_not_blamed():
    (line,) = solve(
        road_day(orders=[fr.Order("S10", "diesel", 90_000)], holidays=[MONDAY])
    ).unserved
    assert line.reason == "too_large" and "holiday" not in line.detail


def test_tomorrow_s_holiday_is_blamed_only_by_a_night_shift():
    day = road_day(**first_station(opening_hours="Tu 01:00-05:00; PH off"), holidays=[TUESDAY])
    night = replace(TRUCKS, shift_start=time(20), shift_end=time(6))
    assert f"{TUESDAY} is a holiday" in solve(replace(day, vehicles=[night])).unserved[0].detail
    assert "holiday" not in solve(day).unserved[0].detail


def test_holidays_must_be_dates_and_ph_needs_some():
    with pytest.raises(fr.InputRefused, match="Give a list of datetime"):
        solve(road_day(holidays="DE"))
    with pytest.warns(UserWarning, match="Vehicle T: available_days has PH"):
        solve(road_day(vehicles=[replace(TRUCKS, available_days="PH off")]))
