import random
from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from models.actuals import Delivery, Loading
from models.dispatch.changes import Dispatched
from models.dispatch.reconciling.across_days import match_days
from models.dispatch.reconciling.discrepancies import KnownNames, discrepancies
from models.dispatch.reconciling.matching import match
from models.route import Drop, LeftAboard, Load, Route, Stop
from models.rules.order_lines import OrderDelivery
from tests.models.dispatch.days_by_hand import planned_day
from tests.seeds import seeds

DAY = date(2026, 1, 5)
NEXT = DAY + timedelta(1)


def at(hour):
    return datetime(2026, 1, 5) + timedelta(hours=hour)


def stop(station_id, hour, latest=None, **litres):
    drops = tuple(Drop(n, *line) for n, line in enumerate(litres.items(), 1))
    times = at(hour), at(hour), at(hour + 0.5)
    return Stop(station_id, 10, *times, drops, latest_at=latest and at(latest))


def trip(route_id, *stops, depot_id="D"):
    """It loads an hour before its first stop, and is home half an hour after its last."""
    vehicle_id, number, trip_number = route_id.split("-")
    drops = [drop for each in stops for drop in each.drops]
    loads = tuple(Load(n, 20_000, drop.product, drop.litres) for n, drop in enumerate(drops, 1))
    first, half = stops[0].arrives_at, timedelta(minutes=30)
    times = first - 2 * half, first - half, stops[-1].leaves_at + half
    names = vehicle_id, int(number), int(trip_number), depot_id
    return Route(*names, *times, 50, 0, 50, loads, stops)


def got(station_id, litres, truck=None, hour=None, product="diesel", day=DAY, **more):
    return Delivery(day, station_id, product, litres, truck, unloaded_at=hour and at(hour), **more)


def lifted(litres, truck=None, hour=None, product="diesel", depot_id="D", **more):
    return Loading(DAY, depot_id, product, litres, truck, loaded_at=hour and at(hour), **more)


def outcomes(actuals):
    return [(s.route_id, s.delivered_litres, s.outcome) for s in actuals.stops]


def loaded(actuals):
    return [(x.route_id, x.product, x.loaded_litres, x.outcome) for x in actuals.loads]


ROUND = [trip("A-1-1", stop("S1", 7, latest=8, diesel=4000), stop("S2", 9, diesel=2000))]
SPLIT = [trip("A-1-1", stop("S1", 7, diesel=10_000)), trip("B-1-1", stop("S1", 9, diesel=8000))]
TWICE = [trip("A-1-1", stop("S1", 8, diesel=6000)), trip("A-1-2", stop("S1", 12, diesel=6000))]


@pytest.mark.parametrize(
    ("litres", "outcome"),
    [(0, "missed"), (3919, "short"), (3920, "delivered"), (4080, "delivered"), (4081, "over")],
)
def test_two_per_cent_either_way_is_delivered(litres, outcome):
    assert match(DAY, ROUND, [got("S1", litres)]).stops[0].outcome == outcome


@pytest.mark.parametrize(
    ("record", "hour", "outcome"),
    [
        (got("S1", 4000, "A"), 24, "missed"),
        (got("S1", 4000), 24, "missed"),
        (got("S9", 500, "A"), 24, "missed"),
        (got("S1", 4000, "A"), 23.9, "unconfirmed"),
        (got("S1", 4000, "B"), 24, "unconfirmed"),
        (got("S9", 500), 24, "unconfirmed"),
    ],
)
def test_a_stop_with_no_row_is_missed_once_its_truck_has_reported_a_whole_day(
    record, hour, outcome
):
    second = match(DAY, ROUND, [record], now=at(hour)).stops[1]
    assert (second.outcome, second.delivered_litres) == (
        outcome,
        0 if outcome == "missed" else None,
    )


def test_a_night_truck_misses_nothing_until_it_is_due_home():
    routes = [trip("A-1-1", stop("S1", 23, diesel=4000), stop("S2", 26, diesel=2000))]
    seen = [match(DAY, routes, [got("S1", 4000)], now=at(h)).stops[1].outcome for h in (25, 27)]
    assert seen == ["unconfirmed", "missed"]


def test_lateness_is_against_the_window_and_slip_against_the_plan():
    first, second = match(DAY, ROUND, [got("S1", 4000, hour=8.5), got("S2", 2000, hour=11)]).stops
    assert [(s.minutes_late, s.slip_minutes) for s in (first, second)] == [(30, 90), (0, 120)]


def test_a_failed_call_and_a_second_one_add_up_at_the_time_of_the_second():
    first = match(DAY, ROUND, [got("S1", 0, "A", 7), got("S1", 4000, "B", 10)]).stops[0]
    assert (first.outcome, first.minutes_late, first.vehicle_id) == ("delivered", 120, "B")


@pytest.mark.parametrize(
    ("records", "litres"),
    [
        ([got("S1", 8000, "A"), got("S1", 7000, "B")], [8000, 7000]),
        ([got("S1", 8000), got("S1", 10_000)], [10_000, 8000]),
        ([got("S1", 8000)], [None, 8000]),
        ([got("S1", 8000, hour=7.1)], [8000, None]),
        ([got("S1", 17_950)], [10_000, 7950]),
        ([got("S1", n) for n in (5000, 4000, 5000, 4000)], [10_000, 8000]),
        ([got("S1", 10_000, "A"), got("S1", 0)], [10_000, 0]),
        ([got("S1", 10_000, "A"), got("S1", 500, "A")], [10_500, None]),
        ([got("S1", 10_000, "A", 7), got("S1", 8000, "A", 11)], [10_000, 8000]),
        ([got("S1", 9000, "C", 7), got("S1", 8000, "B", 7)], [9000, 8000]),
    ],
)
def test_a_split_order_is_told_apart_by_truck_time_or_litres(records, litres):
    assert [each.delivered_litres for each in match(DAY, SPLIT, records).stops] == litres


def test_an_order_number_outweighs_the_truck():
    lines = [
        OrderDelivery(n, "S1", "diesel", r.route_id, 1) for n, r in zip("XY", SPLIT, strict=True)
    ]
    stops = match(DAY, SPLIT, [got("S1", 8000, "A", order_id="Y")], order_lines=lines).stops
    assert [(s.outcome, s.vehicle_id) for s in stops] == [("missed", "A"), ("delivered", "A")]


@pytest.mark.parametrize(
    ("records", "litres"),
    [
        ([got("S1", 5000, "A", 11), got("S1", 6000, "A", 15)], [5000, 6000]),
        ([got("S1", 3000, "A", 12), got("S1", 3000, "A", 12.2)], [0, 6000]),
        ([got("S1", 6000, "A"), got("S1", 6000, "A")], [6000, 6000]),
        ([got("S1", 0, "A", 8), got("S1", 6000, "A", 12)], [0, 6000]),
    ],
)
def test_a_truck_makes_its_two_visits_in_order(records, litres):
    assert [each.delivered_litres for each in match(DAY, TWICE, records).stops] == litres


def test_a_stop_that_a_replan_found_failed_keeps_its_row():
    routes = [trip("A-1-1", stop("S1", 7, diesel=0)), trip("A-1-2", stop("S1", 11, diesel=4000))]
    actuals = match(DAY, routes, [got("S1", 0, "A")], now=at(9))
    assert outcomes(actuals) == [("A-1-1", 0, "missed"), ("A-1-2", None, "unconfirmed")]


def test_a_stop_that_a_replan_cut_short_is_still_short_of_that_product():
    cut = replace(stop("S1", 7, diesel=4000, petrol=5000), short_litres=3000)
    aboard = [LeftAboard("A", 1, 1, "D", at(6), 2, 20_000, "petrol", 3000)]
    records = [got("S1", 4000), got("S1", 5000, product="petrol")]
    stops = match(DAY, [trip("A-1-1", cut)], records, left_aboard=aboard).stops
    found = [(s.planned_litres, s.outcome, s.litres_beyond_plan) for s in stops]
    assert found == [(4000, "delivered", 0), (8000, "short", 0)]


def test_another_trucks_extra_delivery_is_unplanned():
    actuals = match(DAY, ROUND, [got("S1", 4000, "A"), got("S1", 3000, "B"), got("S2", 2000)])
    assert outcomes(actuals)[::2] == [("A-1-1", 4000, "delivered"), (None, 3000, "unplanned")]


def test_with_no_plan_everything_is_unplanned():
    actuals = match(DAY, [], [got("S1", 100), got("S1", 200)], [lifted(300)])
    assert outcomes(actuals) == [(None, 300, "unplanned")]
    assert loaded(actuals) == [(None, "diesel", 300, "unplanned")]


MIXED = [
    trip("A-1-1", stop("S1", 7, diesel=4000, petrol=2000)),
    trip("A-2-1", stop("S2", 7, diesel=4000, petrol=5000)),
    trip("A-1-2", stop("S3", 12, diesel=9000)),
]


def test_a_bills_lines_stay_on_one_trip():
    bill = [lifted(4000, document_id="7"), lifted(5000, product="petrol", document_id="7")]
    found = [(x.route_id, x.document_id) for x in match(DAY, MIXED, [], bill).loads if x.records]
    assert found == [("A-2-1", "7")] * 2


def test_a_trip_loaded_elsewhere_with_another_product():
    bill = [lifted(9000, "A", 11.5, "petrol", "E", vehicle_number=1)]
    actuals = match(DAY, MIXED[1:], [], bill)
    assert loaded(actuals)[2:] == [
        ("A-1-2", "diesel", 0, "missed"),
        ("A-1-2", "petrol", 9000, "unplanned"),
    ]
    assert (actuals.loads[3].depot_id, actuals.loads[3].slip_minutes) == ("E", 30)


def test_a_load_beyond_a_trucks_trips_is_unplanned():
    actuals = match(DAY, ROUND, [], [lifted(6000, "A", 6), lifted(6000, "A", 13)])
    assert [row[2:] for row in loaded(actuals)] == [(6000, "delivered"), (6000, "unplanned")]


def test_a_truck_that_changes_terminal_still_loads_its_trips_in_order():
    routes = [TWICE[0], replace(TWICE[1], depot_id="E")]
    bills = [lifted(6000, "A", 7, depot_id="E"), lifted(6000, "A", 11, depot_id="E")]
    assert [load.slip_minutes for load in match(DAY, routes, [], bills).loads] == [0, 0]


def test_an_extra_load_does_not_take_a_trip_that_its_own_truck_made():
    routes = [*TWICE, trip("B-1-1", stop("S2", 7, diesel=6000))]
    bills = [lifted(6000, *who) for who in (("B", 6), ("B", 10), ("A", 7), ("A", 11))]
    found = [(load.route_id, load.vehicle_id) for load in match(DAY, routes, [], bills).loads]
    assert found == [("A-1-1", "A"), ("A-1-2", "A"), ("B-1-1", "B"), (None, "B")]


def test_a_truck_that_broke_down_loaded_keeps_its_bill():
    aboard = [LeftAboard("B", 1, 1, "D", at(6), 1, 20_000, "diesel", 6000)]
    actuals = match(DAY, ROUND, [], [lifted(6000, "B")], left_aboard=aboard)
    assert [row[::3] for row in loaded(actuals)] == [
        ("A-1-1", "unconfirmed"),
        ("B-1-1", "delivered"),
    ]


def two_days(records, first=ROUND, second=(), first_lines=(), second_lines=()):
    plans = {DAY: Dispatched(first, first_lines), NEXT: Dispatched(second, second_lines)}
    return match_days(plans, records, [], datetime.max).values()


def test_a_ticket_dated_after_midnight_is_of_the_night_before():
    nights = [[trip("A-1-1", stop("S1", hour, diesel=4000))] for hour in (25, 49)]
    first, second = two_days([got("S1", 4000, "A", 25.5, day=NEXT)], *nights)
    assert [first.stops[0].outcome, second.stops[0].outcome] == ["delivered", "unconfirmed"]


def test_a_missed_stop_made_the_next_day_is_late_and_not_unplanned():
    first, second = two_days([got("S2", 2000, "A"), got("S1", 4000, day=NEXT)])
    assert (first.stops[0].outcome, first.stops[0].minutes_late) == ("delivered", 16 * 60)
    assert not second.stops


def test_an_order_planned_again_belongs_to_its_new_day():
    again = [trip("B-1-1", stop("S1", 31, diesel=4000))]
    first, second = two_days([got("S1", 0), got("S1", 4000, day=NEXT)], second=again)
    assert [first.stops[0].outcome, second.stops[0].outcome] == ["missed", "delivered"]


@pytest.mark.parametrize(("order_id", "outcome"), [("X", "delivered"), (None, "unconfirmed")])
def test_only_its_number_ties_a_late_row_to_an_unconfirmed_stop(order_id, outcome):
    lines = [OrderDelivery("X", "S1", "diesel", "A-1-1", 4000)]
    first, _ = two_days([got("S1", 4000, "A", day=NEXT, order_id=order_id)], first_lines=lines)
    assert [each.outcome for each in first.stops] == [outcome, "unconfirmed"]


def random_trips(rng):
    for vehicle in ("A-1", "A-2", "B-1"):
        for number in range(1, rng.randint(2, 4)):
            stations = enumerate(rng.sample(["S1", "S2", "S3", "S4"], 2))
            start = 3 + 4 * number + rng.random()
            stops = (stop(s, start + n, diesel=500 * rng.randint(2, 16)) for n, s in stations)
            yield trip(f"{vehicle}-{number}", *stops)


def as_planned(routes):
    return [
        replace(
            got(each.station_id, each.litres, route.vehicle_id),
            vehicle_number=route.vehicle_number,
            unloaded_at=each.unloads_at,
        )
        for route in routes
        for each in route.stops
    ]


@pytest.mark.parametrize("seed", range(30))
def test_a_day_that_runs_late_but_whole_is_all_delivered(seed):
    rng = random.Random(seed)
    routes, delay = list(random_trips(rng)), timedelta(minutes=rng.randint(0, 300))
    records = [replace(r, unloaded_at=r.unloaded_at + delay) for r in as_planned(routes)]
    found = {(s.outcome, s.slip_minutes) for s in match(DAY, routes, records).stops}
    assert found == {("delivered", delay.seconds / 60)}


@pytest.mark.parametrize("seed", range(60))
def test_every_litre_is_counted_once_whatever_the_order_of_rows(seed):
    rng = random.Random(seed)
    routes = list(random_trips(rng))
    records = [
        replace(
            record,
            litres=rng.choice([record.litres, 0, rng.randint(1, 20_000)]),
            vehicle_id=rng.choice([record.vehicle_id, None, "C"]),
            vehicle_number=rng.choice([record.vehicle_number, None]),
            unloaded_at=rng.choice([record.unloaded_at, None]),
            delivery_date=rng.choice([DAY, DAY, NEXT]),
        )
        for record in rng.choices(as_planned(routes), k=14)
    ]
    bills = [lifted(r.litres, r.vehicle_id, rng.choice([None, 6, 10])) for r in records]
    plans = {DAY: Dispatched(routes)}
    days = match_days(plans, records, bills, datetime.max)
    shuffled = rng.sample(records, len(records)), rng.sample(bills, len(bills))
    assert match_days(plans, *shuffled, datetime.max) == days
    total = sum(record.litres for record in records)
    assert sum(s.delivered_litres or 0 for day in days.values() for s in day.stops) == total
    assert sum(x.loaded_litres or 0 for day in days.values() for x in day.loads) == total


@pytest.mark.parametrize("seed", seeds(24))
@pytest.mark.parametrize("names_trucks", [True, False])
def test_any_plan_that_is_carried_out_to_the_letter_adds_up(seed, names_trucks):
    day, plan = planned_day(seed)
    on, deliveries, loadings = day.delivery_date, [], []
    for route in plan.routes:
        truck = route.truck if names_trucks else (None, None)
        loadings += (
            Loading(on, route.depot_id, x.product, x.litres, *truck, route.route_id, route.loads_at)
            for x in route.loads
            if x.product
        )
        deliveries += (
            Delivery(on, s.station_id, drop.product, drop.litres, *truck, unloaded_at=s.unloads_at)
            for s in route.stops
            for drop in s.drops
        )
    actuals = match(on, plan.routes, deliveries, loadings)
    assert {(row.outcome, row.slip_minutes) for row in actuals.loads} == {("delivered", 0)}
    assert {(row.outcome, row.minutes_late) for row in actuals.stops} == {("delivered", 0)}
    assert discrepancies(actuals, KnownNames((), (), {})) == ()


DAY_AND_NIGHT = [
    trip("A-1-1", stop("S1", 7, diesel=4000), stop("S2", 9, diesel=2000)),
    replace(trip("A-1-2", stop("S3", 26, diesel=3000)), shift_number=2),
]


def test_the_day_shifts_stop_is_missed_while_the_night_shift_is_still_out():
    actuals = match(DAY, DAY_AND_NIGHT, [got("S1", 4000, "A")], now=at(24))
    assert [each.outcome for each in actuals.stops] == ["delivered", "missed", "unconfirmed"]


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (got("S1", 4000, "A"), "delivered missed unconfirmed unconfirmed"),
        (got("S3", 3000, "A", 26), "unconfirmed unconfirmed delivered missed"),
        (got("S3", 3000, "A", 8), "missed missed delivered unconfirmed"),
        (got("S9", 500, "A", 8), "missed missed unconfirmed unconfirmed unplanned"),
        (got("S9", 500, "A", 27), "unconfirmed unconfirmed missed missed unplanned"),
        (got("S9", 500, "A"), "unconfirmed unconfirmed unconfirmed unconfirmed unplanned"),
    ],
)
def test_a_stop_with_no_row_is_missed_only_if_its_own_shift_has_one(record, expected):
    night = trip("A-1-2", stop("S3", 26, diesel=3000), stop("S4", 27, diesel=3000))
    routes = [DAY_AND_NIGHT[0], replace(night, shift_number=2, starts_at=at(20))]
    assert [each.outcome for each in match(DAY, routes, [record]).stops] == expected.split()


@pytest.mark.parametrize("hour", [26.5, None])
@pytest.mark.parametrize("day", [DAY, NEXT])
def test_a_night_shifts_ticket_may_bear_either_date(day, hour):
    record = got("S3", 3000, "A", hour, day=day)
    days = match_days({DAY: Dispatched(DAY_AND_NIGHT[1:])}, [record], [], at(48))
    assert [row for each in days.values() for row in outcomes(each)] == [
        ("A-1-2", 3000, "delivered")
    ]
