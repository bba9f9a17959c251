"""One station's diesel. Days are numbered, and each is given as its lines and what it received."""

from collections import Counter
from dataclasses import replace
from datetime import datetime, time, timedelta
from random import Random

import pytest

from models.day import Order
from models.missed_orders.lines import Finding, Line, OrderedDay
from models.missed_orders.notices import missed_orders, warnings_of
from models.missed_orders.review import DAYS_LOOKED_AT, carried_to, review
from tests.days import MONDAY
from tests.seeds import seeds

KEY = "S", "diesel"


def on(number):
    return MONDAY + timedelta(number)


def line(litres, order_id=None, carried_from=None, is_from_tank=False, **more):
    return Order(*KEY, litres, order_id=order_id, **more), carried_from, is_from_tank


def day(number, *lines, got=None, planned=None, noted=()):
    own = [
        Line(order, on(number), on(number if first is None else first), "orders.csv", 2, of_tank)
        for order, first, of_tank in lines
    ]
    planned = sum(each.litres for each in own) if planned is None else planned
    received = planned if got is None else got
    return OrderedDay(on(number), own, Counter({KEY: planned}), Counter({KEY: received}), noted)


def reviewed(number, *others, lines=(), got=0, left_out=()):
    return review(day(number, *lines, got=got), others, on(number - DAYS_LOOKED_AT), 500, left_out)


def outcome(*args, **kwargs):
    owed, findings = reviewed(*args, **kwargs)
    return [each.litres for each in owed], [(f.action, f.line.litres) for f in findings]


MISSED = day(0, line(4000, "A"), got=0)


@pytest.mark.parametrize(
    ("monday", "expected"),
    [
        (day(0, line(4000)), ([], [])),
        (MISSED, ([4000], [])),
        (day(0, line(4000), got=2500), ([1500], [])),
        (day(0, line(4000), planned=0), ([4000], [])),
        (day(0, line(4000), got=3700), ([], [("too_small", 300)])),
        (day(0, line(300), got=0), ([300], [])),
        (day(0, line(4000, max_litres=9000), planned=9000, got=4000), ([], [])),
        (day(0, line(0, max_litres=9000), planned=9000, got=0), ([], [])),
        (day(0, line(4000, is_from_tank=True), got=0), ([], [])),
    ],
)
def test_what_is_owed_is_what_the_order_s_least_litres_lack(monday, expected):
    assert outcome(3, monday) == expected


def test_the_least_urgent_line_goes_short_and_keeps_its_terms():
    terms = {"max_litres": 5000, "skip_cost": 80, "priority": 1}
    monday = day(0, line(2000, "A", priority=2), line(4000, "B", **terms), got=3000)
    (owed,) = reviewed(1, monday).owed
    assert owed.order == Order(*KEY, 3000, order_id="B", **terms | {"max_litres": 4000})


def test_a_record_s_order_id_tells_which_line_was_missed():
    monday = day(0, line(2000, "A"), line(4000, "B"), got=2000)
    (owed,) = reviewed(1, replace(monday, signed_for=Counter({(KEY, "A"): 2000}))).owed
    assert (owed.order.order_id, owed.litres) == ("B", 4000)


@pytest.mark.parametrize(
    ("new", "owed", "replaced"),
    [
        (line(1000, "A"), [], 4000),
        (line(4000, "B"), [], 4000),
        (line(3000, "B"), [4000], None),
        (line(6000), [], 4000),
        (line(3000), [1000], 3000),
        (line(3800), [], 4000),
        (line(1000, max_litres=5000), [], 4000),
        (line(1000, is_from_tank=True), [], 4000),
    ],
)
def test_a_new_order_stands_in_on_the_day_or_on_one_between(new, owed, replaced):
    expected = owed, [("reissued", replaced)] if replaced else []
    assert outcome(1, MISSED, lines=[new]) == outcome(2, MISSED, day(1, new)) == expected


def test_one_new_line_stands_in_only_once():
    twice = day(0, line(2000, "A"), line(2000, "B"), got=0)
    assert outcome(1, twice, lines=[line(2000, "B")]) == ([2000], [("reissued", 2000)])
    assert reviewed(1, twice, lines=[line(2000, "B")]).owed[0].order.order_id == "A"
    assert outcome(1, twice, lines=[line(3000)])[0] == [1000]


def test_a_carried_order_is_owed_again_only_if_it_is_missed_again():
    carried = line(4000, "A", carried_from=0)
    assert outcome(3, MISSED, day(1, carried)) == ([], [])
    (owed,) = reviewed(3, MISSED, day(1, carried, got=1000)).owed
    assert (owed.litres, owed.ordered_for) == (3000, on(0))


def test_a_later_plan_keeps_what_it_carries_unless_today_orders_it():
    later = day(2, line(4000, "A", carried_from=0))
    assert outcome(1, MISSED, later) == ([], [("on_later_plan", 4000)])
    found = outcome(1, MISSED, later, lines=[line(4000, "A")])
    assert found == ([], [("reissued", 4000), ("made_good", 4000)])
    assert outcome(1, MISSED, day(2, line(4000)))[0] == [4000]
    assert outcome(1, MISSED, day(2, line(4000, "A")))[0] == []


def test_an_unplanned_delivery_or_a_correction_makes_it_good():
    assert outcome(2, MISSED, day(1, got=4000)) == outcome(1, MISSED, got=4000) == ([], [])
    assert outcome(2, MISSED, day(1, got=1000))[0] == [3000]
    corrected, needless = day(0, line(4000, "A")), day(1, line(4000, "A", carried_from=0), got=0)
    assert outcome(2, corrected, needless) == ([], [("made_good", 4000)])


def test_an_order_issued_again_after_it_was_carried_is_a_repeat_unless_it_is_a_standing_one():
    days, again = (MISSED, day(1, line(4000, "A", carried_from=0))), [line(4000, "A")]
    assert outcome(2, *days, lines=again) == ([], [("repeated", 4000)])
    assert outcome(7, *days, lines=again) == ([], [])
    assert outcome(3, day(-4, *again), *days, lines=again) == ([], [])


def test_an_order_that_a_filter_now_leaves_out_stays_cancelled():
    found = reviewed(1, MISSED, left_out=[Order(*KEY, 1, order_id="A")]).findings
    assert [each.action for each in found] == ["cancelled"]
    assert outcome(2, MISSED, day(1, noted=missed_orders(found, on(1), [])))[0] == []


def test_an_old_order_is_named_once_more_and_then_let_go():
    assert outcome(10, MISSED) == ([4000], [])
    told = missed_orders(reviewed(11, MISSED).findings, on(11), [MISSED])
    assert [row.action for row in told] == ["expired"]
    days = MISSED, day(11, noted=told)
    assert missed_orders(reviewed(12, *days).findings, on(12), days) == []
    assert outcome(17, day(9, line(4000, carried_from=0), got=0)) == ([], [("expired", 4000)])


def test_orders_that_were_named_before_share_a_line():
    rows = missed_orders([Finding(*reviewed(1, MISSED).owed, "named")], on(1), [])
    (first,) = warnings_of(rows, [], day(1))
    (again,) = warnings_of(rows, [day(1, noted=rows)], day(2))
    assert "S's order A for 2026-01-05" in first
    assert again.startswith("Still owed from earlier days: 4,000 litres in 1 missed order, for S.")


def test_a_window_moves_with_its_order_and_yields_to_a_newer_one():
    night = {"earliest": time(22), "latest": datetime.combine(on(1), time(2))}
    owed = reviewed(3, day(0, line(4000, **night), got=0)).owed
    (alone,), (beside,) = carried_to(day(3), owed), carried_to(day(3, line(1)), owed)
    assert (alone.earliest, alone.latest) == (time(22), datetime.combine(on(4), time(2)))
    assert (beside.earliest, beside.latest) == (None, None)


@pytest.mark.parametrize("seed", seeds(400))
def test_each_litre_comes_once_however_the_days_are_planned_and_reported(seed):
    """Six days have orders and mishaps. Rows come late, and days are planned again or withdrawn."""
    rng, plans, got = Random(seed), {}, {}

    def plan(number, lines, known_until):
        others = [
            replace(each, received=Counter({KEY: got[n]})) if n <= known_until else each
            for n, each in sorted(plans.items())
            if n != number
        ]
        owed = reviewed(number, *others, lines=lines).owed
        carried = [(each.order, (each.ordered_for - on(0)).days, False) for each in owed]
        plans[number] = day(number, *lines, *carried)

    ordered = 0
    for number in range(9):
        # No two orders or shortfalls are alike, so none passes for another's back order.
        lines = [line(8000 + 7 * 2**number, f"N{number}")] * (number < 6 and rng.random() < 0.7)
        for lag in sorted(rng.sample([1, 2, 3], rng.randint(1, 2)), reverse=True):
            plan(number, lines, number - (lag if number < 8 else 1))
        if number < 6 and rng.random() < 0.2:
            del plans[number]
            continue
        ordered += sum(order.litres for order, *_ in lines)
        planned = plans[number].planned[KEY]
        shortfall = rng.choice([0, 0, planned, 1000]) if number < 6 else 0
        got[number] = max(0, planned - shortfall)
    final = [replace(each, received=Counter({KEY: got[n]})) for n, each in sorted(plans.items())]
    owed, findings = reviewed(9, *final)
    settled = sum(f.line.litres for f in findings if f.action in ("too_small", "reissued"))
    assert (owed, sum(got.values()) + settled) == ([], ordered)
