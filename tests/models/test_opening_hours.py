"""Opening hours mean what people mean, to the solvers and to the checker alike."""

import random
from dataclasses import replace
from datetime import datetime, time, timedelta

import pytest
from opening_hours import OpeningHours

import fuelroute as fr
from models.opening_hours.doubts import doubts_in, fault_in
from models.rules.hours import opening_windows
from models.verify.hours import HoursChecker
from models.weekdays import WEEKDAYS
from tests.days import MONDAY, road_day

ANY_DAY = road_day()
NIGHT_AND_DAY = fr.Vehicle("T", (1000,), shift_end=time(6))


def is_open(hours, moment, holidays=()):
    """`moment` is like "Tu 09:30", in the week of 5 January. It is asked on its day and the eve."""
    weekday, clock = moment.split()
    at = datetime.combine(MONDAY + timedelta(WEEKDAYS.index(weekday)), time.fromisoformat(clock))
    answers = set()
    for site in (fr.Station("S", opening_hours=hours), fr.Depot("D", opening_hours=hours)):
        for day in (at.date(), at.date() - timedelta(1)):
            minute = (at - datetime.combine(day, time.min)) / timedelta(minutes=1)
            answers.add(
                any(w.opens <= minute <= w.closes for w in opening_windows(site, day, holidays))
            )
            answers.add(
                HoursChecker(
                    replace(ANY_DAY, delivery_date=day, holidays=holidays), NIGHT_AND_DAY
                ).is_open(site, at)
            )
    (answer,) = answers
    return answer


@pytest.mark.parametrize(
    ("hours", "open_at", "closed_at"),
    [
        ("Mo-Fr 08:00-18:00; Sa, Su off", "Fr 09:00", "Sa 09:00"),
        ("24/7; Jan 06, Jan 07 off", "Th 09:00", "Tu 09:00"),
        ("24/7; Su, Jan 06, Jan 07 off", "Sa 09:00", "Su 09:00"),
        ("Mon, Wed, Fri 08:00-12:00", "Mo 08:00", "Mo 07:00"),
        ("Monday and Wednesday: 8am - 1.30 pm", "Mo 13:30", "Mo 13:31"),
        ("Mo/We 08:00-12:00 14:00-16:00", "Mo 15:00", "We 13:00"),
        ("Jan, Feb Mo-Fr 08:00-12:00", "Mo 09:00", "Sa 09:00"),
        ("Mo[1,2], We[1] 08:00-12:00", "Mo 09:00", "Mo 13:00"),
        ("Mo-Fr, 08:00-18:00", "Mo 09:00", "Sa 09:00"),
        ("Mo-Fr 08:00-12:00 , 14:00-18:00", "Fr 15:00", "Sa 15:00"),
        ("Mo-Fr 08:00-18:00, 12:00-13:00 off", "Mo 09:00", "Mo 12:30"),
        ("Mo-Fr 24h, Sa 00:00-23:59", "Sa 23:59:30", "Su 09:00"),
        ("Su-Th 06:00-22:00; Fr-Sa 06:00-02:00", "Su 01:00", "Fr 01:00"),
        ("Fr-Sa 06:00-02:00; Su-Th 06:00-22:00", "Su 01:00", "Mo 01:00"),
        ("06:00-02:00; Sa 08:00-12:00", "Sa 01:00", "Su 01:00"),
        ("06:00-02:00; Jan 07 off", "Tu 23:00", "Th 01:00"),
        ("24/7; Fr 22:00-02:00 off", "Sa 03:00", "Sa 01:00"),
        ("Mo 20:00-03:00 || 09:00-10:00", "Tu 01:00", "Mo 09:30"),
        ("Mo 09:00-29:00", "Tu 04:00", "Tu 06:00"),
        ("Mo (sunrise+01:00)-sunset; easter -2 days off", "Mo 08:00", "Mo 07:30"),
    ],
)
def test_the_plain_reading_is_taken(hours, open_at, closed_at):
    assert (fault_in(hours), doubts_in(hours)) == (None, ())
    assert is_open(hours, open_at)
    assert not is_open(hours, closed_at)


@pytest.mark.parametrize("seed", range(20))
def test_hours_with_one_reading_are_read_as_the_library_reads_them(seed):
    rng = random.Random(seed)
    hours = "08:00-18:00"
    for _ in range(3):
        days = rng.choice(["Mo-We", "Tu,Sa", "Fr-Mo", "Jan 06-Jan 08", "Th[2]", "week 02 Su"])
        times = "{:02}:00-{:02}:00".format(*sorted(rng.sample(range(25), 2)))
        what = rng.choice([times, times, "off", f"{times} off"])
        hours += f"{rng.choice(';;,')} {days} {what}"
    for later, weekday in enumerate(WEEKDAYS):
        for clock in (time(hour, 30) for hour in range(0, 24, 3)):
            expected = OpeningHours(hours).is_open(
                datetime.combine(MONDAY + timedelta(later), clock)
            )
            assert is_open(hours, f"{weekday} {clock}") == expected, hours


@pytest.mark.parametrize(
    ("hours", "said"),
    [
        ("Tu-Sa 07:00-11:30; 14:00-17:30", "14:00-17:30 replaces Tu-Sa 07:00-11:30"),
        ("Mo-Fr 07:00-11:30; We 14:00-17:30", "We 14:00-17:30 replaces Mo-Fr"),
        ("Su off; 08:00-18:00", "replaces Su off"),
        ("Dec 25 off; Mo-Fr 08:00-18:00", "replaces Dec 25 off"),
        ("Mo-Fr 08:00-18:00, We 08:00-12:00", "does not shorten it"),
        ("Mo-Sa 06:00-02:00; Su off", "Su off also ends the night before"),
        ("Mo; We 08:00-12:00", "Mo has no times of its own"),
        ("08:00-18:00, Mo-Fr", "Mo-Fr has no times of its own"),
        ("Mo-Sa 08:00-18:00; Su 00:00-00:00", "or off if closed"),
        ("Mo-Fr 09:00-05:00", "End it at 17:00 for the same day, or 29:00"),
        ("Mo-Fr 08:00-12:00,01:00-05:00", "its later hours as night"),
        ("Mo-Sa, Su off", "always closed"),
    ],
)
def test_a_reading_that_may_not_be_meant_is_named(hours, said):
    (doubt,) = doubts_in(hours)
    assert said in doubt


@pytest.mark.parametrize(
    "hours",
    [
        "06:00-22:00; Su 08:00-20:00; Dec 24 06:00-14:00; Dec 25 off",
        "Sa 08:00-12:00; Jul-Aug off",
        "Dec 24 08:00-12:00; Su off",
        "Mo-Fr 08:00-12:00, We 14:00-18:00",
        "Mo-Fr 22:00-6:00",
        "Mo-Su 06:00-06:00",
        "Mo 08:00-18:00 / 30",
    ],
)
def test_usual_hours_leave_no_doubt(hours):
    assert (fault_in(hours), doubts_in(hours)) == (None, ())


def day_with(hours):
    return road_day(
        stations=[fr.Station("S10", opening_hours=hours)], orders=[fr.Order("S10", "diesel", 1000)]
    )


@pytest.mark.parametrize(
    ("hours", "said"),
    [
        ("Mon-Fri 8:00-5:00", "24-hour clock"),
        ("Mo 9:00-9:00", "24-hour clock"),
        ("Mo 8:00-12:00, 1:00-5:00", "24-hour clock"),
        ("Mo-Fr 08:00-18:00 Sa 09:00-12:00", "OpenStreetMap's syntax"),
        ("Su off Mo 09:00-12:00", "OpenStreetMap's syntax"),
        ("Mo 2:00-6:00 pm", "OpenStreetMap's syntax"),
        (8, "OpenStreetMap's syntax"),
    ],
)
def test_python_refuses_what_a_file_may_not_say(hours, said):
    with pytest.raises(fr.InputRefused, match=f"Station S10: opening_hours is .*{said}"):
        fr.evaluate(day_with(hours), [])


def test_python_warns_of_what_a_file_is_warned_of():
    day = day_with("Mo 07:00-11:30; 14:00-17:30; PH off")
    with pytest.warns(UserWarning, match="Station S10: opening_hours") as caught:
        plan = fr.evaluate(day, [fr.Lock(day.vehicles[0].vehicle_id, "S10", trip_number=1)])
    replaced, holidays = (str(warning.message) for warning in caught)
    assert "replaces" in replaced and "holiday" in holidays
    assert plan.routes[0].stops[0].unloads_at.time() == time(14)


@pytest.mark.parametrize(
    ("hours", "open_at", "closed_at"),
    [
        ("Mo-Sa 06:00-20:00; PH off", "Tu 09:00", "We 09:00"),
        ("Mo-Sa 06:00-20:00", "We 09:00", "We 21:00"),
        ("Mo-Sa 06:00-20:00; Su,PH 08:00-12:00", "We 11:00", "We 13:00"),
        ("Mo-Sa 06:00-20:00; Sunday & holidays 08:00-12:00", "Su 11:00", "We 13:00"),
        ("Sa 08:00-12:00; Su PH 14:00-16:00", "We 15:00", "Th 15:00"),
        ("24/7; Dec 24, PH off", "Th 00:01", "We 23:59"),
        ("24/7; Dec PH off; Jan Su,PH 08:00-12:00", "We 09:00", "We 13:00"),
        ("24/7; PH -1 day 06:00-14:00", "We 15:00", "Tu 15:00"),
        ("24/7; PH off; PH +1 day 10:00-24:00", "Th 10:00", "Th 09:00"),
        ("22:00-04:00; PH off", "Tu 23:59", "We 01:00"),
        ("22:00-04:00; PH off", "Th 23:00", "Th 01:00"),
        ("06:00-18:00; PH 22:00-04:00", "Th 03:00", "We 03:00"),
    ],
)
def test_wednesday_is_a_holiday(hours, open_at, closed_at):
    wednesday = [MONDAY + timedelta(2)]
    assert is_open(hours, open_at, wednesday) and not is_open(hours, closed_at, wednesday)
    assert doubts_in(hours) == ()


def test_holidays_that_a_later_rule_undoes_and_school_holidays_are_doubted():
    assert "Put PH last" in doubts_in("PH off; Mo-Fr 06:00-18:00")[0]
    assert "SH is never a day" in doubts_in("24/7; SH off")[0]
