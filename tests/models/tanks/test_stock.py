from dataclasses import replace
from datetime import datetime, timedelta
from random import Random

import pytest

from models.day import Depot, Station, Vehicle
from models.rules.hours import Window
from models.rules.problem import Leg
from models.tanks.forecast import forecast_of
from models.tanks.ordering import decide
from models.tanks.service import Network
from models.tanks.stock import HIGH_SALES, Stock
from models.tanks.tank import Inflow, Reading, Tank
from tests.days import MONDAY, TRUCKS, road_day

PAST = [MONDAY - timedelta(n) for n in range(1, 57)]
TODAY = MONDAY.toordinal()
SELLING = Window(6 * 60, 22 * 60)


def stock(litres, daily=1600, product="diesel", capacity=10_000, hour=22, **more):
    reading = Reading(datetime(2026, 1, 4, hour), litres)
    tank = Tank("S10", product, capacity, 1000, sales=dict.fromkeys(PAST, daily), **more)
    return Stock(tank, reading, MONDAY, SELLING)


def lines_for(*stocks, truck=TRUCKS, **changes):
    day = road_day(stations=[Station("S10")], vehicles=[truck], **changes)
    fleets = {MONDAY + timedelta(n): [truck] for n in range(14)}
    return decide(Network(day, fleets, {"S10": Leg(10, 10)}), {"S10": stocks})["S10"].lines


def test_the_forecast_finds_the_weekday_pattern_and_its_own_error():
    rng, usual = Random(1), [1000] * 5 + [500, 0]
    forecast = forecast_of({day: usual[day.weekday()] * rng.gauss(1, 0.15) for day in PAST})
    assert [forecast.litres_on(TODAY + n) for n in range(7)] == pytest.approx(usual, rel=0.15)
    assert 100 < forecast.error_litres(forecast.litres_on(TODAY)) < 200


def test_the_forecast_follows_a_new_level_and_doubts_a_short_history():
    forecast = forecast_of({day: 2000 if n < 21 else 1000 for n, day in enumerate(PAST)})
    assert forecast.litres_on(TODAY) > 1800
    assert forecast_of({PAST[0]: 1000}).daily_error >= 0.3


def test_stock_falls_from_the_reading_and_an_empty_tank_sells_nothing():
    assert stock(3000, hour=14).litres_at(0) == 2200
    delivered = stock(100, hour=14, deliveries=[Inflow(datetime(2026, 1, 4, 20), 5000)])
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


TWO_TERMINALS = replace(TRUCKS, depot_id="D", loading_depots=("D", "E"))
DIESEL_ONLY = Depot("D", products=("diesel",))
HVO_FROM_TUESDAY = [DIESEL_ONLY, Depot("E", opening_hours="Tu-Fr 06:00-18:00")]


@pytest.mark.parametrize(
    "obstacle",
    [
        {"truck": TWO_TERMINALS, "depots": HVO_FROM_TUESDAY},
        {"truck": TWO_TERMINALS, "depots": [DIESEL_ONLY, Depot("E", products=("hvo",))]},
        {"truck": Vehicle("T", (9000,))},
        {"not_with": {"hvo": ("diesel",)}},
    ],
)
def test_a_product_that_cannot_come_on_the_same_truck_does_not_hold_up_a_due_one(obstacle):
    (line,) = lines_for(stock(4000, 800, "hvo"), stock(1500), **obstacle)
    assert (line.product, line.max_litres) == ("diesel", 8500)


def test_a_due_product_that_nothing_can_bring_is_still_ordered():
    stocks = stock(1100, 800, "hvo"), stock(6000)
    (line,) = lines_for(*stocks, truck=TWO_TERMINALS, depots=HVO_FROM_TUESDAY)
    assert (line.product, line.litres > 8000) == ("hvo", True)


def test_a_doubted_tank_gets_what_fits_either_way_once_that_is_worth_a_visit():
    (line,) = lines_for(stock(0, most_litres=6000))
    assert (line.litres, line.max_litres) == (4000, 4000)
    assert not lines_for(stock(0, most_litres=9000))


def test_a_doubted_tank_does_not_cut_its_neighbour_s_order_short():
    _, petrol = lines_for(stock(0, 300, most_litres=9300), stock(1200, product="petrol"))
    assert petrol.litres >= 2 * 1600 - 200
