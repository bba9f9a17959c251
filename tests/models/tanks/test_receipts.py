"""A tank of 20,000 litres that sells 1,000 a day. On Sunday 5,000 litres are planned for 09:00."""

import pytest

from models.actuals import Delivery, StopActual
from models.tanks.ledger import Ledger
from models.tanks.receipts import Receipt, actual_receipts, joint_readings, timed_by_gauge
from models.tanks.tank import Reading
from tests.models.tanks.test_balance import CAPACITY, at
from tests.models.tanks.test_stock import PAST, SELLING

SUNDAY, MONDAY, PLANNED_AT = at(1).date(), at(0).date(), at(1, 9)


def received(outcome, *records, planned_at=PLANNED_AT):
    rows = tuple(Delivery(day, "S", "diesel", litres, **times) for day, litres, times in records)
    stop = StopActual(
        *(SUNDAY, "S", "diesel", "T-1-1", 5000, None, outcome),
        planned_unloads_at=planned_at,
        records=rows,
    )
    return [receipt[2:] for receipt in actual_receipts([stop])]


def test_a_stop_counts_as_planned_only_until_it_has_a_record():
    assert received("unconfirmed") == [(at(1, 9), 5000, "planned")]
    assert received("missed") == received("missed", (SUNDAY, 0, {})) == []
    times = {"arrived_at": at(1, 14), "unloaded_at": at(1, 15), "left_at": at(1, 20)}
    assert received("short", (SUNDAY, 3000, times)) == [(at(1, 15), 3000, "recorded")]


def test_a_row_with_no_start_is_guessed_from_its_end_its_plan_or_its_date():
    assert received("short", (SUNDAY, 1, {"left_at": at(1, 20)})) == [(at(1, 20), 1, "guessed")]
    twice = received("delivered", (SUNDAY, 2000, {}), (MONDAY, 3000, {}))
    assert twice == [(at(1, 9), 2000, "guessed"), (at(0, 12), 3000, "guessed")]
    assert received("unplanned", (SUNDAY, 1, {}), planned_at=None) == [(at(1, 12), 1, "guessed")]


@pytest.mark.parametrize(
    ("timing", "hour", "level", "is_before"),
    [
        ("guessed", 9, 7500, False),
        ("guessed", 9, 12_500, True),
        ("guessed", 18, 12_500, True),
        ("guessed", 18, 7500, False),
        ("recorded", 18, 12_500, True),
        ("recorded", 9, 7500, True),
        ("planned", 9, 7500, True),
        ("planned", 18, 12_500, False),
    ],
)
def test_the_gauge_tells_on_which_side_of_a_reading_a_delivery_came(timing, hour, level, is_before):
    """The tank had 8,000 litres on Saturday evening, and is read again on Sunday at 14:00."""
    readings = [Reading(at(2), 8000), Reading(at(1, 14), level)]
    ledger = Ledger(CAPACITY, readings, dict.fromkeys(PAST, 1000), (), SELLING)
    (delivery,) = timed_by_gauge([Receipt("S", "diesel", at(1, hour), 5000, timing)], ledger)
    assert (delivery.unloads_at < at(1, 14), delivery.litres) == (is_before, 5000)


def test_one_reading_is_no_evidence():
    ledger = Ledger(CAPACITY, [Reading(at(1, 14), 100)], dict.fromkeys(PAST, 1000), (), SELLING)
    guess = Receipt("S", "diesel", at(1, 9), 5000, "guessed")
    assert timed_by_gauge([guess], ledger) == [(at(1, 9), 5000)]


def test_tanks_that_share_a_product_are_judged_by_their_total():
    one, other = [Reading(at(2), 10), Reading(at(1), 20)], [Reading(at(1), 300)]
    assert joint_readings([one, other]) == [Reading(at(1), 320)]
