from dataclasses import replace
from datetime import datetime, timedelta

import pytest

import fuelroute as fr
from models.dispatch.changes import ChangedSheet, Dispatched, changes_between
from models.plan import Unserved
from models.route import Truck
from models.rules.order_lines import order_deliveries
from tests.days import road_day
from tests.models.dispatch.days_by_hand import planned_day
from tests.seeds import seeds


def by_hand(day=None, **stations_by_truck):
    stops = [
        fr.Lock("T", name, int(truck[1:]))
        for truck, names in stations_by_truck.items()
        for name in names.split()
    ]
    day = day or road_day()
    routes = fr.evaluate(day, stops).routes
    return Dispatched(routes, order_deliveries(day.orders, routes))


def stops_of(changes):
    return [(stop.change, stop.station_id, stop.slip_minutes) for stop in changes.stops]


def trucks_of(changes):
    return [(s.action, s.vehicle_number) for s in changes.sheets if s.vehicle_id]


def test_a_stop_that_leaves_a_trip_brings_the_later_ones_forward():
    changes = changes_between(by_hand(t1="S10 S20 S30"), by_hand(t1="S20 S30", t2="S10"))
    assert stops_of(changes) == [
        ("retimed", "S20", -30),
        ("retimed", "S30", -30),
        ("moved", "S10", 0),
    ]
    assert trucks_of(changes) == [("print", 1), ("print", 2)]


def test_a_truck_with_nothing_left_loses_its_sheet():
    changes = changes_between(by_hand(t1="S10", t2="S20"), by_hand(t1="S10"))
    assert stops_of(changes) == [("removed", "S20", None)]
    assert changes.sheets == (ChangedSheet("discard", "T", 2), ChangedSheet("print", depot_id="D"))


def test_another_product_in_the_same_amount_is_a_change():
    before, after = (road_day(orders=[fr.Order("S10", name, 900)]) for name in "ab")
    changes = changes_between(by_hand(before, t1="S10"), by_hand(after, t1="S10"))
    assert stops_of(changes) == [("resized", "S10", 0)]


def test_a_new_order_number_alone_needs_new_sheets():
    before, after = (road_day(orders=[fr.Order("S10", "a", 900, order_id=n)]) for n in "12")
    changes = changes_between(by_hand(before, t1="S10"), by_hand(after, t1="S10"))
    assert changes.stops == ()
    assert changes.sheets == (ChangedSheet("print", "T", 1), ChangedSheet("print", depot_id="D"))


@pytest.mark.parametrize(("seconds", "sheets"), [(1, 0), (-29, 0), (60, 2)])
def test_only_sheets_that_read_differently_are_printed(seconds, sheets):
    (route,) = by_hand(t1="S10").routes

    def shifted(record):
        times = {k: v for k, v in vars(record).items() if isinstance(v, datetime)}
        return replace(record, **{k: v + timedelta(seconds=seconds) for k, v in times.items()})

    new = replace(
        shifted(route),
        stops=tuple(map(shifted, route.stops)),
        distance_km=route.distance_km + 1e-6,
        total_cost=route.total_cost + 5,
    )
    changes = changes_between(Dispatched([route]), Dispatched([new]))
    assert (len(changes.sheets), bool(changes.stops)) == (sheets, bool(sheets))


def test_a_line_left_out_changes_the_sheet_that_shows_it():
    before = by_hand(t1="S10", t2="S20")
    after = before._replace(missed=[Unserved("S20", "petrol", 500, "already_loaded", "")])
    assert changes_between(before, after).sheets == (ChangedSheet("print", "T", 2),)


@pytest.mark.parametrize("seed", range(20))
def test_only_the_sheet_of_a_trip_that_differs_is_printed(seed):
    routes = planned_day(seed)[1].routes
    assert changes_between(Dispatched(routes), Dispatched(routes[::-1])).sheets == ()
    for at, route in enumerate(routes):
        later = replace(route, returns_at=route.returns_at + timedelta(minutes=5))
        new = Dispatched((*routes[:at], later, *routes[at + 1 :]))
        (sheet,) = changes_between(Dispatched(routes), new).sheets
        assert Truck(sheet.vehicle_id, sheet.vehicle_number) == route.truck


@pytest.mark.parametrize("seed", seeds(40))
def test_every_line_is_delivered_or_left_out_litre_for_litre(seed):
    day, _ = planned_day(seed)
    day = replace(day, orders=[replace(o, order_id=str(n)) for n, o in enumerate(day.orders)])
    plan = fr.solve(day, iterations=20, allow_partial=True)
    rows = [*order_deliveries(day.orders, plan.routes), *plan.unserved]
    for line in day.orders:
        litres = sum(row.litres for row in rows if row.order_id == line.order_id)
        assert line.litres <= litres <= (line.max_litres or line.litres)
