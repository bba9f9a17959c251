"""A tank of 20,000 litres that sells 1,000 a day, and is read each evening at 22:00."""

from datetime import datetime, time, timedelta
from random import Random

import pytest

from models.tanks.balance import balance
from models.tanks.forecast import forecast_of
from models.tanks.ledger import Ledger
from models.tanks.tank import Inflow, Reading
from tests.days import MONDAY
from tests.models.tanks.test_stock import PAST, SELLING

CAPACITY = 20_000


def at(days_before, hour=22):
    return datetime.combine(MONDAY - timedelta(days_before), time(hour))


def balanced(levels, sales=None, planned=None, daily=1000, more=(), share=1):
    """`levels` end with last evening's. `sales` and `planned` are by the days before Monday."""
    readings = [Reading(at(len(levels) - n), litres) for n, litres in enumerate(levels)]
    figures = {at(n).date(): litres for n, litres in (sales or {}).items()}
    deliveries = [Inflow(at(n, 9), litres) for n, litres in (planned or {}).items()]
    sold = dict.fromkeys(PAST, daily) | figures
    return balance(Ledger(CAPACITY, [*readings, *more], sold, sorted(deliveries), SELLING, share))


@pytest.mark.parametrize(
    ("levels", "figure"),
    [
        ([16_000], 1_000_000),  # More than the tank holds.
        ([18_000, 17_000, 16_000], 10_000),  # Possible, but the gauge fell as usual.
        ([18_000, 16_900, 15_900], 0),
    ],
)
def test_a_day_s_sales_that_cannot_be_are_not_used(levels, figure):
    found = balanced(levels, sales={2: figure}, daily=1100)
    assert (found.impossible_dates, found.doubt) == ([at(2).date()], None)
    assert set(found.sales.values()) == {1100}


def test_unusual_sales_that_the_gauge_bears_out_are_used():
    found = balanced([18_000, 8000, 8000], sales={2: 10_000, 1: 0})
    assert (found.impossible_dates, found.doubt, len(found.sales)) == ([], None, len(PAST))


def test_a_fall_that_sales_do_not_explain_leaves_both_stocks_possible():
    found = balanced([17_000, 16_000], more=[Reading(at(1, 23), 0)])
    assert (found.doubt, found.reading.litres, found.most_litres) == ("fell", 0, 16_000)


def test_a_gauge_that_stays_at_nothing_while_the_tank_sells_gives_way_to_the_book():
    found = balanced([16_000, 0, 0, 0], planned={2: 4000})
    assert (found.doubt, found.reading, found.most_litres) == ("stuck", (at(4), 16_000), None)
    assert balanced([0, 0, 0]).most_litres == CAPACITY


def test_a_gauge_that_turns_to_per_cent_stays_in_doubt_through_deliveries():
    found = balanced([16_000, 75, 70, 85, 80, 75], planned={3: 4000})
    assert (found.doubt, found.most_litres) == ("fell", 15_000)


@pytest.mark.parametrize(
    "levels",
    [
        [16_000, 0, 14_000],  # A dip, and then the book's level.
        [5000, 19_000, 3000],  # A spike.
        [16_000, 6000, 5000, 4000],  # A real loss, after which the gauge follows the sales.
    ],
)
def test_a_gauge_is_believed_again_once_it_balances(levels):
    found = balanced(levels)
    assert (found.doubt, found.reading.litres, found.most_litres) == (None, levels[-1], None)


@pytest.mark.parametrize("litres_per_unit", [200, 1000, 3.785, 4.546])
def test_a_gauge_in_another_unit_is_doubted(litres_per_unit):
    levels = [6000, 5000, 4000, 18_000, 17_000, 16_000]
    found = balanced([litres / litres_per_unit for litres in levels])
    assert (found.doubt, found.most_litres) == ("gauge_scale", pytest.approx(17_600))


@pytest.mark.parametrize("figure", [264, 500, 1800])
def test_sales_that_are_always_out_by_one_factor_are_scaled_to_the_gauge(figure):
    found = balanced(range(19_000, 13_000, -1000), daily=figure)
    assert (found.doubt, found.most_litres) == ("sales_scale", None)
    assert forecast_of(found.sales).level_litres == pytest.approx(1000)


def test_a_planned_delivery_that_does_not_show_is_named_and_the_gauge_believed():
    found = balanced([5000, 4000], planned={1: 12_000})
    assert (found.doubt, found.reading.litres, found.unseen_delivery_litres) == (None, 4000, 12_000)
    # With 500 litres, it could not have sold 4,000 unless the delivery came.
    assert balanced([500, 0], planned={1: 18_000}, daily=4000).doubt == "fell"


def test_a_tank_that_is_filled_to_one_level_each_day_is_not_stuck():
    assert balanced([9000] * 4, planned=dict.fromkeys((1, 2, 3), 1000)).doubt is None


def test_one_of_two_tanks_may_supply_all_of_their_product():
    assert balanced(range(19_000, 0, -4000), daily=2000, share=0.5).doubt is None


@pytest.mark.parametrize("levels", [[200] * 10 + [9000], [9000]])
def test_days_with_a_dry_tank_are_passed_over(levels):
    found = balanced(levels, sales=dict.fromkeys(range(2, 12), 0))
    assert (found.doubt, forecast_of(found.sales).level_litres) == (None, pytest.approx(1000))


def test_days_on_which_a_tank_with_stock_sold_nothing_count():
    assert len(balanced([9000] * 10, sales=dict.fromkeys(range(1, 11), 0)).sales) == len(PAST)


def honest_ledgers(rng):
    """Each evening's records of a noisy tank, some of whose deliveries no plan knows of."""
    usual, hour = CAPACITY / rng.choice([2, 4, 8, 20, 60]), rng.choice([7, 14, 22, 23])
    factors, lag = [1.05, 1, 1, 1.1, 1.25, 0.95, rng.choice([0, 0.65])], rng.choice([0, 1])
    level, readings, sales, planned = CAPACITY / 2, [], {}, []
    for day in reversed(PAST):
        demand, sold = usual * factors[day.weekday()] * max(0.2, rng.gauss(1, 0.2)), 0
        comes = rng.randrange(6, 18) if level < 1.3 * usual + 0.1 * CAPACITY else None
        weights = [rng.uniform(0.3, 1.7) * (6 <= each < 22) for each in range(24)]
        for now, weight in enumerate(weights):
            moment = datetime.combine(day, time(now))
            if now == hour:
                readings.append(Reading(moment, max(0, level + rng.gauss(0, 0.002 * CAPACITY))))
            if now == comes:
                litres = (CAPACITY - level) * rng.uniform(0.6, 1)
                level += litres
                planned += [Inflow(moment, litres)] * (rng.random() < 0.5)
            taken = min(level, demand * weight / sum(weights))
            level, sold = level - taken, sold + taken
        sales[day] = sold * rng.gauss(1, 0.01)
        if len(sales) > 28:
            known = {each: n for each, n in sales.items() if each <= day - timedelta(lag)}
            yield Ledger(CAPACITY, readings[-14:], known, list(planned), SELLING)


@pytest.mark.parametrize("seed", range(20))
def test_honest_figures_raise_no_doubt(seed):
    for ledger in honest_ledgers(Random(seed)):
        found = balance(ledger)
        assert (found.doubt, found.impossible_dates) == (None, [])
        assert (found.reading, found.unseen_delivery_litres) == (ledger.readings[-1], None)
