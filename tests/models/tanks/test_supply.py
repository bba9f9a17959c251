"""Orders from tanks heed what can be lifted, and what it costs."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from models.day import Allocation, Depot, Order, Replan
from models.rules.problem import Leg
from models.tanks.ordering import decide
from models.tanks.service import DAYS_AHEAD, Network
from tests.days import MONDAY, TRUCKS, road_day
from tests.models.hand_made_plans import plan_of
from tests.models.tanks.test_stock import stock

# Each holds 10,000 litres and sells 1,600 a day. The first two are due, and the third can wait.
STOCKS = {"S10": [stock(2000)], "S20": [stock(2000)], "S30": [stock(4500)]}
PRICES = {"D": {"diesel": 1.01}, "E": {"diesel": 1.0}}


def lines_with(ordinary=(), loads_at=("D",), km_from_e=10, **changes):
    truck = replace(TRUCKS, depot_id="D", loading_depots=loads_at)
    day = road_day(depots=[Depot("D"), Depot("E")], vehicles=[truck], orders=[], **changes)
    fleets = {MONDAY + timedelta(n): [truck] for n in range(DAYS_AHEAD)}
    legs, from_e = (dict.fromkeys(STOCKS, Leg(km, km)) for km in (10, km_from_e))
    decisions = decide(Network(day, fleets, legs, {"E": from_e}, ordinary), STOCKS)
    return {name: each.lines[0] for name, each in decisions.items() if each.lines}


@pytest.mark.parametrize("product", [None, "diesel"])
def test_due_tanks_share_a_short_allocation_and_optional_ones_wait(product):
    usual, short = lines_with(), lines_with(allocations=[Allocation("D", 8000, product)])
    assert usual["S10"].litres > 7000 and usual["S30"].skip_cost
    assert list(short) == ["S10", "S20"]
    assert 3400 <= short["S10"].litres == short["S20"].litres <= 4000
    assert short["S10"].max_litres == usual["S10"].max_litres


def test_what_is_too_little_for_an_order_at_another_terminal_is_not_counted_on():
    limits = [Allocation("D", 8000), Allocation("E", 3000)]
    assert lines_with(allocations=limits, loads_at=("D", "E")) == lines_with(allocations=limits)


def test_an_allocation_that_is_cut_during_the_day_is_shared_among_the_stops_still_to_come():
    day = road_day(orders=[Order("S10", "diesel", 9000), Order("S20", "diesel", 7500)])
    gone, waiting = plan_of(day, (0, [0]), (0, [1])).routes
    waiting = replace(waiting, starts_at=datetime(2026, 1, 5, 12))
    replan = Replan([gone, waiting], datetime(2026, 1, 5, 7))
    lines = lines_with(allocations=[Allocation("D", 13_000)], replan=replan)
    assert lines["S10"].litres == 9000 and 2000 < lines["S20"].litres <= 4000


def test_ordinary_orders_go_first_but_a_due_tank_still_asks_for_what_it_must_have():
    lines = lines_with([Order("S40", "diesel", 8000)], allocations=[Allocation("D", 8000)])
    assert 600 <= lines["S10"].litres < 2000


@pytest.mark.parametrize(
    "changes",
    [
        {"allocations": [Allocation("D", 0)], "loads_at": ("D", "E")},
        {"allocations": [Allocation("D", 0, "petrol"), Allocation("D", 30_000)]},
    ],
)
def test_an_allocation_that_leaves_enough_changes_nothing(changes):
    assert lines_with(**changes) == lines_with()


@pytest.mark.parametrize(
    ("changes", "per_litre"),
    [
        ({}, 0.01),
        ({"loads_at": ("D", "E")}, 0),
        # 20 km more each way, shared over a truck of 10,000 litres.
        ({"loads_at": ("D", "E"), "km_from_e": 30}, 0.004),
        ({"loads_at": ("D", "E"), "km_from_e": 200}, 0.01),
        ({"loads_at": ("D", "E"), "allocations": [Allocation("E", 9000)]}, 0.01),
    ],
)
def test_a_premium_that_would_be_paid_later_is_no_reason_to_skip(changes, per_litre):
    usual, priced = lines_with()["S30"], lines_with(prices=PRICES, **changes)["S30"]
    assert priced.skip_cost - usual.skip_cost == pytest.approx(per_litre * usual.litres, abs=0.02)
