from datetime import datetime, timedelta
from random import Random

import pytest

from models.day import Station, Vehicle
from models.rules.hours import Window
from models.rules.problem import Leg
from models.tanks.forecast import forecast_of
from models.tanks.ordering import decide
from models.tanks.service import Network
from models.tanks.stock import HIGH_SALES, Stock
from models.tanks.tank import Delivery, Reading, Tank
from tests.days import MONDAY, TRUCKS, road_day

PAST = [MONDAY - timedelta(n) for n in range(1, 57)]
SELLING = Window(6 * 60, 22 * 60)


def stock(litres, daily=1600, product="diesel", capacity=10_000, hour=22, **more):
    reading = Reading(datetime(2026, 1, 4, hour), litres)
    tank = Tank("S10", product, capacity, 1000, sales=dict.fromkeys(PAST, daily), **more)
    return Stock(tank, reading, MONDAY, SELLING)


def lines_for(*stocks, truck=TRUCKS):
    day = road_day(stations=[Station("S10")], vehicles=[truck])
    fleets = {MONDAY + timedelta(n): [truck] for n in range(14)}
    return decide(Network(day, fleets, {"S10": Leg(10, 10)}), {"S10": stocks})["S10"].lines


def test_the_forecast_finds_the_weekday_pattern_and_its_own_error():
    rng, usual = Random(1), [1000] * 5 + [500, 0]
    forecast = forecast_of({day: usual[day.weekday()] * rng.gauss(1, 0.15) for day in PAST})
    assert [forecast.litres_on(n) for n in range(7)] == pytest.approx(usual, rel=0.15)
    assert 100 < forecast.error_litres(forecast.litres_on(0)) < 200


def test_the_forecast_follows_a_new_level_and_doubts_a_short_history():
    forecast = forecast_of({day: 2000 if n < 21 else 1000 for n, day in enumerate(PAST)})
    assert forecast.litres_on(0) > 1800
    assert forecast_of({PAST[0]: 1000}).daily_error >= 0.3


def test_stock_falls_from_the_reading_and_an_empty_tank_sells_nothing():
    assert stock(3000, hour=14).litres_at(0) == 2200
    delivered = stock(100, hour=14, deliveries=[Delivery(datetime(2026, 1, 4, 20), 5000)])
    assert delivered.litres_at(0) == 4800
    assert delivered.falls_to(0, HIGH_SALES) < delivered.falls_to(0)


def test_a_station_s_products_are_ordered_to_run_out_together_and_to_fit_a_truck():
    diesel, petrol = lines_for(stock(1500), stock(1250, 800, "petrol"))
    assert (diesel.max_litres, petrol.max_litres) == (8500, 8700)
    assert 4000 < diesel.litres <= 5000
    assert diesel.litres == pytest.approx(2 * petrol.litres, abs=100)


def test_a_tank_that_holds_less_than_a_day_s_sales_is_served_later_in_the_day():
    (line,) = lines_for(stock(9000, daily=12_000), truck=Vehicle("T", (20_000,)))
    assert line.earliest.hour >= 11
    assert line.litres > 4000
