"""The roster's contracts, and the shifts that they give a day."""

from datetime import time, timedelta

import pytest

from data_contracts.rows.shifts import Roster
from data_contracts.rows.sources import rows_of
from tests.data_contracts.day_inputs import day_inputs, line, truck, verdict_on
from tests.days import MONDAY

SUNDAY, TUESDAY, FRIDAY = (MONDAY + timedelta(days) for days in (-1, 1, 4))


def shift(start=6, end=14, number=1, **more):
    hours = {"shift_start": time(start), "shift_end": time(end)}
    return {"vehicle_id": "T", "vehicle_number": number, **hours} | more


def starts_of(verdict, number=1):
    day = verdict.valid
    return [each.shift_start.hour for each in day.shifts_of(day.vehicles[0], number)]


def test_shifts_may_touch_and_a_truck_may_be_named_with_its_number():
    rows = [shift(18, 6, None, vehicle_id="T #2", driver_id="Ann"), shift(6, 18, 2)]
    verdict = verdict_on(shifts=rows, vehicles=[truck(shift_start=time(7))])
    assert (verdict.refusals, verdict.warnings) == ((), ())
    assert (starts_of(verdict, 1), starts_of(verdict, 2)) == ([7], [6, 18])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([shift(vehicle_id="TT")], "row 2: vehicle_id TT is not in the vehicles table. Did you"),
        ([shift(number=3)], "row 2: vehicle_number is 3, but T has a count of 2."),
        ([shift(shift_cost=-1)], "row 2: the shift of T has shift_cost -1"),
        ([shift(shift_end=None, day_off=False)], "row 2: shift_end is blank."),
        ([shift(), shift(13, 20)], "rows 2, 3: the shifts of T #1 overlap: 06:00-14:00 and 13:00"),
        ([shift(), shift(22, 7)], "22:00-07:00 the night before and 06:00-14:00."),
        ([shift(22, 7, delivery_date=SUNDAY), shift()], f"and 06:00-14:00 on {MONDAY}."),
        ([shift(22, 7, available_days="Mo"), shift(available_days="Tu")], "overlap"),
        ([shift(driver_id="Ann"), shift(13, 20, 2, driver_id="Ann")], "Ann is on T #1 and T #2"),
        ([shift(number=None, driver_id="Ann")], "Ann would be on all 2 trucks of T at once."),
    ],
)
def test_a_fault_of_the_day_is_refused_once(rows, message):
    (refusal,) = verdict_on(shifts=rows).refusals
    assert refusal.startswith("shifts.csv, row")
    assert message in refusal


@pytest.mark.parametrize(
    "row",
    [
        shift(13, 20, available_days="Fr"),
        shift(vehicle_id="X", delivery_date=FRIDAY),
        shift(number=3, available_days="Sa"),
    ],
)
def test_a_fault_of_another_day_only_warns(row):
    verdict = verdict_on(shifts=[shift(), row])
    assert not verdict.refusals
    assert len(verdict.warnings) == 1
    assert starts_of(verdict) == [6]


def test_dated_rows_replace_the_usual_ones_even_with_a_day_off():
    off = {"vehicle_id": "T #2", "delivery_date": MONDAY, "day_off": True}
    verdict = verdict_on(shifts=[shift(number=None), shift(9, 17, delivery_date=MONDAY), off])
    assert (verdict.refusals, starts_of(verdict, 1), starts_of(verdict, 2)) == ((), [9], [])


def test_a_shifts_weekdays_come_before_its_vehicles():
    verdict = verdict_on(vehicles=[truck(available_days="Sa")], shifts=[shift(available_days="Mo")])
    assert (verdict.refusals, starts_of(verdict, 1), starts_of(verdict, 2)) == ((), [6], [])


@pytest.mark.parametrize(("last", "has_run_out"), [(SUNDAY, True), (TUESDAY, False)])
def test_a_truck_with_only_other_dates_is_idle(last, has_run_out):
    verdict = verdict_on(shifts=[shift(delivery_date=last)])
    assert (verdict.refusals, starts_of(verdict)) == ((), [])
    assert [f"has run out for T #1 ({last})" in w for w in verdict.warnings] == [True] * has_run_out


def test_old_rows_with_no_number_do_not_end_a_roster_that_numbers_every_truck():
    rows = [shift(number=n, delivery_date=MONDAY if n else SUNDAY) for n in (None, 1, 2)]
    assert not verdict_on(shifts=rows).warnings


def test_each_shift_adds_its_trips_to_the_fleets_capacity():
    day = {"vehicles": [truck(count=1)], "orders": [line(litres=9000), line("S20", litres=9000)]}
    assert not verdict_on(**day, shifts=[shift(), shift(14, 22)]).refusals
    (refusal,) = verdict_on(**day, shifts=[shift()]).refusals
    assert "in vehicles.csv and shifts.csv carry 10,000" in refusal


def test_tanks_count_on_the_usual_hours_after_the_rosters_last_date():
    rows = [shift(9, 17, None, delivery_date=day) for day in (MONDAY, FRIDAY)]
    inputs = day_inputs(shifts=rows)
    roster = Roster(inputs, rows_of(inputs.vehicles))
    fleets = (roster.fleet_ahead(MONDAY + timedelta(days)) for days in range(6))
    assert [[v.shift_start.hour for v in fleet] for fleet in fleets] == [[9], [], [], [], [9], [6]]
