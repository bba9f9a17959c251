"""Tanks and holidays. The day that is planned is Monday 5 January."""

from dataclasses import replace
from datetime import timedelta
from random import Random
from statistics import mean

import pytest

from models.day import Depot, Station
from models.rules.problem import Leg
from models.tanks.balance import balance
from models.tanks.forecast import HolidayEffect, forecast_of
from models.tanks.holidays import holiday_effects
from models.tanks.ledger import Ledger
from models.tanks.ordering import decide
from models.tanks.service import Network
from models.tanks.stock import LOW_SALES
from models.tanks.tank import Reading
from tests.days import MONDAY, TRUCKS, road_day
from tests.models.tanks.test_balance import CAPACITY, at
from tests.models.tanks.test_stock import PAST, SELLING, stock

CLOSED = "24/7; PH off"


def days(*offsets):
    return frozenset(MONDAY + timedelta(offset) for offset in offsets)


def sales_with(litres_by_offset):
    odd = {MONDAY + timedelta(offset): litres for offset, litres in litres_by_offset.items()}
    return dict.fromkeys(PAST, 1000) | odd


@pytest.mark.parametrize(
    "changes",
    [
        {"stations": [Station("S10", opening_hours=CLOSED)]},
        {"depots": [Depot("D", opening_hours=CLOSED)]},
        {
            "depots": [Depot("D", opening_hours=CLOSED), Depot("E", products=("petrol",))],
            "vehicles": [replace(TRUCKS, depot_id="D", loading_depots=("D", "E"))],
        },
        {"vehicles": [replace(TRUCKS, available_days="PH off")]},
    ],
)
def test_a_tank_is_filled_before_the_holidays_that_it_would_not_last_through(changes):
    def decision(holidays):
        day = road_day(**{"stations": [Station("S10")]} | changes, holidays=holidays)
        fleets = {on: replace(day, delivery_date=on).fleet for on in days(*range(14))}
        return decide(Network(day, fleets, {"S10": Leg(10, 10)}), {"S10": [stock(6500)]})["S10"]

    # At 1,600 litres a day, it is at its safety stock at noon on Thursday.
    assert decision(days(1)).reason == "not_due"
    due = decision(days(1, 2, 3))
    assert due.reason == "due" and 6500 + due.lines[0].litres > 1000 + 4 * 1600


def test_made_up_sales_are_forecast_better_with_the_holidays_than_without():
    rng, weekly = Random(1), [1, 1, 1, 1.1, 1.3, 0.8, 0.5]
    holidays, usual, sales = days(-11, -10, -4, 1), {}, {}
    for key in ((f"S{n}", product) for n in range(15) for product in ("diesel", "petrol")):
        level = rng.uniform(500, 5000)
        effect = {"diesel": 0.3, "petrol": 1.5}[key[1]] * rng.gauss(1, 0.1)
        usual[key] = {
            day: level * weekly[day.weekday()] * (effect if day in holidays else 1)
            for day in (*PAST, *sorted(days(*range(7))))
        }
        sales[key] = {day: usual[key][day] * rng.gauss(1, 0.15) for day in PAST}

    def mean_error(known, on):
        effects = holiday_effects(sales, known)
        forecasts = {key: forecast_of(sales[key], effects[key]) for key in sales}
        return mean(
            abs(forecast.litres_on(day.toordinal()) / usual[key][day] - 1)
            for key, forecast in forecasts.items()
            for day in on
        )

    assert mean_error(holidays, days(1)) < 0.15 and mean_error((), days(1)) > 0.8
    ordinary = days(0, 2, 3, 4, 5, 6)
    assert mean_error(holidays, ordinary) < 0.7 * mean_error((), ordinary)


def test_the_effect_needs_records_and_neither_a_slip_nor_a_shut_station_moves_it():
    holidays = days(-25, -17, -9)

    def factors(*figures):
        sales = {(f"S{n}", "diesel"): sales_with(own) for n, own in enumerate(figures)}
        return [each.factor for each in holiday_effects(sales, days(-9)).values()]

    assert factors({-9: 600}) == [pytest.approx(0.9)]
    assert factors(*[{-9: 600}] * 26, {-9: 60_000}, {-9: 0}) == [pytest.approx(0.64)] * 28
    always_shut = sales_with(dict.fromkeys((-25, -17, -9), 0))
    effects = holiday_effects({("A", "diesel"): always_shut, ("B", "diesel"): {}}, holidays)
    assert [each.factor for each in effects.values()] == [0, 1]


def test_the_stock_falls_by_a_holiday_s_own_sales_and_less_room_is_counted_on():
    tuesday = 24 * 60
    quiet = stock(8000, holidays=HolidayEffect(days(0), factor=0.25))
    assert quiet.litres_at(tuesday) == pytest.approx(8000 - 400)
    unknown = stock(8000, holidays=HolidayEffect(days(0)))
    assert unknown.litres_at(tuesday, LOW_SALES) > stock(8000).litres_at(tuesday, LOW_SALES) + 500


@pytest.mark.parametrize(
    ("levels", "figure"),
    [
        ([15_000, 14_000, 14_000], None),  # Shut, so the till sent nothing.
        ([15_000, 14_000, 10_000], None),  # Busy, and the figure has not come yet.
        ([14_000], 22_000),  # So busy that it was filled again.
    ],
)
def test_a_holiday_s_odd_sales_cast_no_doubt_on_a_sound_tank(levels, figure):
    readings = [Reading(at(len(levels) - n), litres) for n, litres in enumerate(levels)]
    sales = {day: litres for day, litres in sales_with({-1: figure}).items() if litres}
    ledger = Ledger(CAPACITY, readings, sales, (), SELLING)
    unaware, aware = balance(ledger), balance(replace(ledger, holidays=HolidayEffect(days(-1))))
    assert unaware.doubt or unaware.impossible_dates
    assert not (aware.doubt or aware.impossible_dates)
