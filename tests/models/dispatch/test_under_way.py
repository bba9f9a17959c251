"""Replans from where the trucks are: delays, and the day's records so far."""

from dataclasses import replace
from datetime import datetime, time, timedelta

import pytest

import fuelroute as fr
from models.actuals import Delivery, Loading
from models.day import Replan
from models.dispatch.on_the_road.road_warnings import road_warnings
from models.dispatch.on_the_road.under_way import as_it_stands
from models.dispatch.reconciling.matching import match
from models.errors import PlanRejected
from models.route import Break, Truck
from models.verify.plan import verify_plan
from tests.days import MONDAY, TRUCKS, road, road_day
from tests.models.dispatch.days_by_hand import solve, trips_of
from tests.models.hand_made_plans import plan_of

T1, T2 = Truck("T", 1), Truck("T", 2)
S10, S20, S30 = road_day().orders
TWO_TRIPS = replace(TRUCKS, max_trips=2)


def at(clock):
    return datetime.combine(MONDAY, time.fromisoformat(clock))


def clocks(route):
    moments = (route.loads_at, *(stop.unloads_at for stop in route.stops), route.returns_at)
    return [f"{moment:%H:%M}" for moment in moments]


def delivery(station_id, product, litres, truck=T1, **times):
    return Delivery(
        MONDAY, station_id, product, litres, *truck, **{k: at(v) for k, v in times.items()}
    )


def loading(litres, product="diesel", truck=T1, **times):
    return Loading(MONDAY, "D", product, litres, *truck, **{k: at(v) for k, v in times.items()})


class Morning:
    """A day that is replanned again and again, each time from the plan before."""

    def __init__(self, day, *trucks):
        self.day, self.plan, self.delays = day, plan_of(day, *trucks), ()

    def replan(self, clock, *records, late=None, without=()):
        routes, aboard = self.plan.routes, self.plan.left_aboard
        replan = Replan(routes, at(clock), without, 50, aboard, late or {}, self.delays)
        made, loaded = ([r for r in records if isinstance(r, kind)] for kind in (Delivery, Loading))
        actuals = match(MONDAY, routes, made, loaded, left_aboard=aboard)
        self.standing = as_it_stands(replace(self.day, replan=replan), actuals)
        self.warnings = list(road_warnings(self.standing, actuals))
        self.plan = solve(self.standing, allow_partial=True)
        self.delays = self.standing.replan.delays
        return self.plan


def one_trip(**vehicle):
    """T #1 leaves at 06:00, unloads at 06:10, 06:50 and 07:30, and is back at 08:30."""
    return Morning(road_day(vehicles=[replace(TRUCKS, **vehicle)]), (0, [0, 1, 2]))


def two_trips(latest=None, **vehicle):
    """T #1 unloads at S10 at 06:10, reloads at 06:50, and unloads at S30 at 07:20."""
    orders = [
        fr.Order("S10", "diesel", 9000, latest=time(7)),
        fr.Order("S30", "diesel", 9000, latest=latest),
    ]
    return Morning(road_day(orders=orders, vehicles=[replace(TWO_TRIPS, **vehicle)]), (0, [0], [1]))


def test_a_late_truck_keeps_its_load_and_loses_the_trip_that_it_would_miss():
    morning = two_trips(latest=time(8))
    plan = morning.replan("06:20", late={T1: 90})
    assert trips_of(plan) == {"T-1-1": ["S10"], "T-2-1": ["S30"]}
    assert clocks(plan.routes[0]) == ["06:00", "07:40", "08:20"]
    (warning,) = morning.warnings
    assert "Trip T-1-1 misses its window at S10 by 40 minutes: it unloads at 07:40" in warning


def test_the_python_api_takes_a_delay_and_refuses_a_bad_one():
    morning = one_trip()
    replan = Replan(morning.plan.routes, at("07:00"), late={T1: 15})
    (route,) = solve(replace(morning.day, replan=replan)).routes
    assert clocks(route) == ["06:00", "06:10", "07:05", "07:45", "08:45"]
    with pytest.raises(fr.InputRefused, match="Give 0 to 1440 minutes"):
        solve(replace(morning.day, replan=replace(replan, late={T1: -5})))


def test_a_trip_that_a_late_truck_cannot_have_loaded_is_free_to_move():
    plan = two_trips(latest=time(8)).replan("06:55", late={T1: 45})
    assert trips_of(plan) == {"T-1-1": ["S10"], "T-2-1": ["S30"]}


def test_a_wait_takes_in_a_delay():
    day = road_day(orders=[S10, replace(S20, earliest=time(7, 30))])
    morning = Morning(day, (0, [0, 1]))
    (early,) = plan_of(replace(day, orders=[S10, S20]), (0, [0, 1])).routes
    first, second = early.stops
    second = replace(second, earliest_at=at("07:30"), unloads_at=at("07:30"), leaves_at=at("08:00"))
    waiting = replace(early, stops=(first, second), returns_at=at("08:20"))
    morning.plan = replace(morning.plan, routes=(waiting,))
    (route,) = morning.replan("06:30", late={T1: 25}).routes
    assert clocks(route) == ["06:00", "06:35", "07:30", "08:20"]


def test_a_later_replan_neither_loses_nor_doubles_a_delay():
    morning = two_trips()
    first = morning.replan("06:20", late={T1: 30}).routes
    assert morning.replan("06:20", late={T1: 30}).routes == first
    assert morning.replan("06:25").routes == first
    assert morning.replan("06:55", late={T1: 10}).routes[0].returns_at == at("07:30")


def test_a_delay_is_corrected_by_giving_it_again_for_the_same_time():
    morning = one_trip()
    published = morning.plan.routes
    morning.replan("07:00", late={T1: 12})
    assert morning.replan("07:00", late={T1: 20}).routes[0].returns_at == at("08:50")
    assert morning.replan("07:00", late={T1: 0}).routes == published
    assert not morning.delays


def test_a_truck_that_has_not_left_starts_late_in_later_replans_too():
    morning = one_trip(count=1)
    for clock, late in (("05:30", {T1: 60}), ("05:30", {T1: 60}), ("06:10", {})):
        morning.day = replace(morning.day, orders=morning.day.orders[: 3 - (not late)])
        assert morning.replan(clock, late=late).routes[0].starts_at == at("07:00")
    with pytest.raises(PlanRejected, match="but is late until"):
        early = solve(replace(morning.standing, replan=Replan((), at("06:10"))))
        verify_plan(morning.standing, early)


def test_a_truck_that_is_late_between_trips_is_held_and_its_driver_paid():
    orders = [replace(S10, litres=9000), fr.Order("S30", "diesel", 9000, earliest=time(10, 30))]
    day = road_day(orders=orders, vehicles=[replace(TWO_TRIPS, count=1)])
    morning = Morning(day, (0, [0], [1]))
    first = morning.plan.routes[0]
    morning.day = replace(day, vehicles=[replace(TWO_TRIPS, count=1, cost_per_hour=60)])
    plan = morning.replan("09:00", late={T1: 30})
    assert (plan.routes[0], clocks(plan.routes[1])) == (first, ["10:30", "11:00", "12:00"])
    assert plan.routes[1].total_cost == pytest.approx(60 + 310, abs=0.02)


def test_a_shift_that_will_overrun_is_named_and_gets_no_more_work():
    morning = two_trips(max_shift_minutes=150, shift_end=time(8, 30))
    assert trips_of(morning.replan("06:20", late={T1: 110}))["T-2-1"] == ["S30"]
    _, shift, duty = morning.warnings
    assert "T #1 is home at 08:40, and overruns its shift, which ends at 08:30, by 10 min" in shift
    assert "the longest duty allowed by 10 minutes" in duty


def test_a_break_between_trips_is_not_kept_while_a_late_truck_is_still_driving():
    day = road_day(
        stations=[fr.Station("A"), fr.Station("B")],
        orders=[fr.Order("A", "diesel", 9000), fr.Order("B", "diesel", 9000)],
        vehicles=[replace(TWO_TRIPS, driver_rules="eu", count=1)],
        travel=road(D=0, A=110, B=100),
    )
    morning = Morning(day, (0, [0], [1]))
    first, second = morning.plan.routes
    # The published break is the 45 minutes after the first trip.
    later = timedelta(minutes=45)
    rest = Break(first.returns_at, first.returns_at + later)
    second = replace(
        second,
        breaks=(rest,),
        starts_at=rest.ends_at,
        loads_at=rest.ends_at,
        departs_at=rest.ends_at,
        stops=tuple(
            replace(s, arrives_at=at("12:35"), unloads_at=at("12:35"), leaves_at=at("13:05"))
            for s in second.stops
        ),
    )
    morning.plan = replace(morning.plan, routes=(first, second))
    verify_plan(day, morning.plan)
    first, second = morning.replan("10:00", late={T1: 30}).routes
    (rest,) = second.breaks
    assert rest.starts_at >= first.returns_at == at("10:40")


def test_time_lost_on_the_road_counts_as_driving_and_brings_a_break_forward():
    day = road_day(
        stations=[fr.Station("A")],
        orders=[fr.Order("A", "diesel", 9000)],
        vehicles=[replace(TRUCKS, driver_rules="eu")],
        travel=road(D=0, A=120),
    )
    morning = Morning(day, (0, [0]))
    assert clocks(morning.plan.routes[0]) == ["06:00", "08:00", "10:30"]
    # 120 minutes out and 60 lost leave 90 of the 270 for the way back, which takes 120.
    (route,) = morning.replan("10:00", late={T1: 60}).routes
    assert [(pause.starts_at, pause.ends_at) for pause in route.breaks] == [
        (at("11:00"), at("11:45"))
    ]
    assert route.returns_at == at("12:15")


@pytest.mark.parametrize(("left_at", "back"), [("07:00", "08:50"), ("06:25", "08:15")])
def test_real_times_move_what_is_still_to_come(left_at, back):
    (route,) = one_trip().replan("07:05", delivery("S10", "diesel", 4000, left_at=left_at)).routes
    assert (route.stops[0].leaves_at, route.returns_at) == (at(left_at), at(back))


def test_a_trip_has_not_begun_while_its_truck_is_still_at_a_stop():
    record = delivery("S10", "diesel", 9000, unloaded_at="06:10", left_at="08:00")
    assert "T-2-1" in trips_of(two_trips(latest=time(8, 5)).replan("07:30", record))


@pytest.mark.parametrize("times", [{"loaded_at": "05:40"}, {}], ids=["timed", "untimed"])
def test_a_trip_with_a_loading_has_begun_before_its_time(times):
    morning = one_trip()
    morning.day = replace(morning.day, orders=[S10, S20])
    plan = morning.replan("05:45", loading(4000, **times))
    assert trips_of(plan) == {"T-1-1": ["S10", "S20", "S30"]}
    assert plan.routes[0].loads_at == at(times.get("loaded_at", "05:45"))


def test_records_from_after_the_replan_are_passed_over():
    morning = one_trip()
    published = morning.plan.routes
    assert (
        morning.replan("06:30", delivery("S10", "diesel", 0, arrived_at="06:40")).routes
        == published
    )


def test_a_stop_that_was_closed_late_yields_to_the_next_one_s_record():
    first = delivery("S10", "diesel", 4000, unloaded_at="06:10", left_at="07:20")
    (route,) = (
        one_trip()
        .replan("07:25", first, delivery("S20", "petrol", 1500, arrived_at="06:55"))
        .routes
    )
    assert clocks(route) == ["06:00", "06:10", "06:55", "07:35", "08:35"]


def test_a_stop_that_the_driver_took_first_leaves_the_others_to_come():
    plan = one_trip().replan("06:35", delivery("S20", "petrol", 1500, unloaded_at="06:20"))
    assert trips_of(plan) == {"T-1-1": ["S20", "S10", "S30"]}
    assert clocks(plan.routes[0]) == ["06:00", "06:20", "07:00", "07:50", "08:50"]
    assert (plan.distance_km, plan.total_cost) == (80, 180)


@pytest.mark.parametrize("litres", [0, 2500])
def test_what_a_stop_did_not_take_stays_aboard_and_is_sent_again_once(litres):
    morning, record = one_trip(), delivery("S10", "diesel", litres, unloaded_at="06:10")
    for clock in ("06:45", "06:45", "09:00"):
        first, second = morning.replan(clock, record).routes
        assert (first.stops[0].litres, first.stops[0].short_litres) == (litres, 4000 - litres)
        assert [(stop.station_id, stop.litres) for stop in second.stops] == [("S10", 4000 - litres)]
        assert [(row.route_id, row.litres) for row in morning.plan.left_aboard] == [
            ("T-1-1", 4000 - litres)
        ]
        assert f"at S10, with {4000 - litres:,} litres not unloaded" in morning.warnings[0]


def test_a_corrected_record_takes_the_second_visit_back():
    morning = one_trip(count=1, max_trips=2)
    published = morning.plan.routes
    assert len(morning.replan("06:45", delivery("S10", "diesel", 400)).routes) == 2
    plan = morning.replan("06:50", delivery("S10", "diesel", 4000))
    assert (plan.routes, plan.left_aboard) == (published, ())


def test_a_stop_that_lacks_less_than_the_smallest_drop_counts_as_made():
    morning = one_trip()
    published = morning.plan.routes
    assert morning.replan("06:45", delivery("S10", "diesel", 3600)).routes == published


def test_litres_that_were_never_loaded_are_not_left_aboard():
    plan = one_trip().replan("06:45", loading(3000), delivery("S10", "diesel", 3000))
    assert (plan.left_aboard, plan.routes[1].litres) == ((), 1000)


def test_a_delay_wins_over_the_records_then_and_later():
    morning, record = one_trip(), delivery("S10", "diesel", 4000, left_at="06:40")
    for clock, late in (("07:00", {T1: 60}), ("07:10", {})):
        (route,) = morning.replan(clock, record, late=late).routes
        assert clocks(route) == ["06:00", "06:10", "07:50", "08:30", "09:30"]
    newer = delivery("S20", "petrol", 1500, unloaded_at="07:20")
    assert morning.replan("07:30", record, newer).routes[0].returns_at == at("09:00")


def test_a_late_truck_that_breaks_down_has_more_left_aboard():
    plan = one_trip().replan("07:00", late={T1: 30}, without=[T1])
    assert sum(row.litres for row in plan.left_aboard) == 4000
    assert trips_of(plan)["T-1-1"] == ["S10"]


def test_a_delivery_by_another_truck_is_named_and_moves_no_trip():
    morning = one_trip()
    published = morning.plan.routes
    record = delivery("S30", "petrol", 2500, truck=T2, unloaded_at="06:30")
    assert morning.replan("06:45", record).routes == published
    (warning,) = morning.warnings
    assert "S30 got 2,500 litres of petrol that no trip of the plan brought" in warning


def test_a_trip_that_was_passed_over_for_the_next_is_named():
    orders = [replace(S10, litres=9000), replace(S30, litres=9000)]
    morning = Morning(road_day(orders=orders, vehicles=[TWO_TRIPS]), (0, [0], [1]))
    morning.replan("06:05", loading(9000, "petrol", loaded_at="06:00"))
    assert "Trip T-1-1 has no record, and its truck has already loaded" in morning.warnings[0]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda old, new: old, "is 0:30:00 late, but has"),
        (lambda old, new: replace(new, stops=new.stops[:2]), "no longer makes its published stops"),
        (lambda old, new: replace(new, returns_at=new.returns_at - timedelta(1)), "out of order"),
    ],
)
def test_the_checker_catches_trips_that_do_not_follow_from_the_published_ones(spoil, words):
    morning = one_trip()
    (old,) = morning.plan.routes
    plan = morning.replan("07:00", late={T1: 30})
    routes = (spoil(old, plan.routes[0]),)
    day = replace(morning.standing, replan=replace(morning.standing.replan, published=routes))
    with pytest.raises(PlanRejected, match=words):
        verify_plan(day, replace(plan, routes=routes))
