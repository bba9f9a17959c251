"""Carried orders never refuse a day, and never cost it an order of its own."""

from dataclasses import replace
from datetime import time
from random import Random

import pytest

from models.day import Order, Station
from models.errors import InputRefused
from models.missed_orders.giving_way import solve_with_carried
from models.options import SolveOptions
from models.solve import solve
from tests.days import TRUCKS, road_day
from tests.random_days import flexible_day, learned_day, mixed_day, split_day
from tests.seeds import seeds

WHOLE = SolveOptions(iterations=50)
ONE_TRUCK = [replace(TRUCKS, count=1)]


def left_out(own, carried, options=WHOLE, **changes):
    day = road_day(orders=[*own, *carried], **{"vehicles": ONE_TRUCK} | changes)
    plan = solve_with_carried(solve, day, options, len(carried))
    return {line.station_id: line.litres for line in plan.missed}


@pytest.mark.parametrize("method", ["best", "fja"])
def test_on_a_short_day_it_waits_whatever_its_priority(method):
    own, carried = [Order("S30", "diesel", 6000)], [Order("S10", "diesel", 9000, priority=5)]
    assert left_out(own, carried, replace(WHOLE, method=method)) == {"S10": 9000}


def test_its_priority_counts_on_a_day_that_may_be_partial():
    own, carried = [Order("S30", "diesel", 9000)], [Order("S10", "diesel", 6000, priority=5)]
    assert left_out(own, carried, replace(WHOLE, allow_partial=True)) == {"S30": 9000}


def test_it_leaves_a_shared_visit_that_it_would_spoil_and_the_others_stay():
    own = [Order("S10", "diesel", 4000), Order("S20", "diesel", 4000)]
    carried = [Order("S10", "diesel", 3000), Order("S30", "diesel", 1000)]
    assert left_out(own, carried) == {"S10": 3000}


def test_alone_and_out_of_reach_it_leaves_an_empty_plan():
    stations = [Station("S30", closes=time(6, 10))]
    assert left_out([], [Order("S30", "diesel", 1000)], stations=stations) == {"S30": 1000}


def test_a_day_that_is_short_by_itself_is_still_refused():
    own = [Order("S10", "diesel", 9000), Order("S20", "diesel", 9000)]
    with pytest.raises(InputRefused, match="No plan exists"):
        left_out(own, [Order("S30", "diesel", 1000)])


@pytest.mark.parametrize("draw", [mixed_day, flexible_day, split_day, learned_day])
@pytest.mark.parametrize("seed", seeds(32))
def test_any_day_that_can_be_planned_can_be_with_any_lines_carried(draw, seed):
    day, rng = draw(seed), Random(seed)
    lines = rng.sample(day.orders, len(day.orders))
    count = rng.randint(1, len(lines))
    day, own = replace(day, orders=lines), lines[:-count]
    try:
        solve(replace(day, orders=own), WHOLE)
    except InputRefused:
        return
    plan = solve_with_carried(solve, day, WHOLE, count)
    for key in {(line.station_id, line.product) for line in lines}:

        def litres(rows, key=key):
            return sum(row.litres for row in rows if (row.station_id, row.product) == key)

        stops = [s for route in plan.routes for s in route.stops if s.station_id == key[0]]
        assert litres(plan.missed) <= litres(lines[-count:])
        assert sum(s.litres_by_product[key[1]] for s in stops) + litres(plan.unserved) >= litres(
            lines
        )
