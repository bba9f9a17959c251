"""What each edit, the passing day and another's plan do to a draft."""

from dataclasses import replace
from datetime import datetime

import pytest

import fuelroute as fr
from models.day import Lock, Order, Replan, Vehicle
from models.dispatch.drafts.draft import Draft, DraftStop, DraftTrip, StopAt
from models.dispatch.drafts.edits import MoveStop, MoveTrip, Pin, SetLitres, SwapWork, TripAt
from models.dispatch.drafts.following import following
from models.dispatch.drafts.judging import judged
from models.dispatch.drafts.merging import merged
from models.dispatch.drafts.places import best_places
from models.dispatch.hand_made import Assessor
from models.errors import InputRefused
from models.route import Truck, TruckShift
from tests.days import road_day

ONE, TWO = (TruckShift(Truck("T", number), 1) for number in (1, 2))
NIGHT = TruckShift(ONE.truck, 2)
DAY = road_day(
    vehicles=[Vehicle("T", (5000,), 100, 1, count=2, max_trips=2)],
    orders=[Order(name, "diesel", 2000) for name in ("S10", "S20", "S30")],
)


def draft_of(one="", two=""):
    """ "A B|C" is a trip to A and B, and then one to C."""
    trips = (
        (shift, trip.split()) for shift, own in ((ONE, one), (TWO, two)) for trip in own.split("|")
    )
    return Draft(tuple(DraftTrip(s, tuple(map(DraftStop, names))) for s, names in trips if names))


def text_of(draft):
    trips = (draft.trips_of(shift) for shift in (ONE, TWO))
    return tuple("|".join(" ".join(s.station_id for s in t.stops) for t in own) for own in trips)


@pytest.mark.parametrize(
    ("edit", "one", "two", "pinned"),
    [
        (MoveStop(StopAt("T-1-1", 1), StopAt("T-1-1", 3)), "B A|C", "D", "A"),
        (MoveStop(StopAt("T-1-2", 1), StopAt("T-2-1", 1)), "A B", "C D", "C"),
        (MoveStop(StopAt("T-1-1", 2), TripAt(ONE, "T-1-1")), "B|A|C", "D", "B"),
        (MoveStop(StopAt("T-1-1", 1), None), "B|C", "D", ""),
        (MoveStop("E", TripAt(TWO)), "A B|C", "D|E", "E"),
        (MoveTrip("T-1-1", TripAt(TWO, "T-2-1")), "C", "A B|D", "AB"),
        (MoveTrip("T-1-1", None), "C", "D", ""),
        (SwapWork(ONE, TWO), "D", "A B|C", "DABC"),
        (SetLitres(StopAt("T-1-1", 2), 900), "A B|C", "D", "AB"),
        (Pin(StopAt("T-2-1", 1), is_pinned=True), "A B|C", "D", "D"),
    ],
)
def test_an_edit_moves_and_pins_only_what_it_names(edit, one, two, pinned):
    edited = edit.applied_to(draft_of("A B|C", "D"))
    assert text_of(edited) == (one, two)
    assert "".join(pin.station_id for pin in edited.pins()) == pinned


def test_trips_count_on_through_a_truck_s_shifts():
    night_first = MoveStop("N", TripAt(NIGHT)).applied_to(Draft())
    both = MoveStop("A", TripAt(ONE)).applied_to(night_first)
    assert [(r.station_id, r.trip_number, r.shift_number) for r in both.rows()] == [
        ("A", 1, 1),
        ("N", 2, 2),
    ]


def under_way(draft, **events):
    routes = fr.evaluate(DAY, draft.rows()).routes
    return Assessor(replace(DAY, replan=Replan(routes, datetime(2026, 1, 5, 6, 5), **events)))


def test_a_trip_that_leaves_is_as_published_and_then_cannot_change():
    published = draft_of("S10|S20 S30")
    draft, notes = following(draft_of("S10 S20|S30"), under_way(published))
    assert text_of(draft) == ("S10|S30", "")
    assert notes == ("Trip T-1-1 has lost S20: it has left without that load.",)
    with pytest.raises(InputRefused, match="T-1-1 has left"):
        MoveStop("S20", StopAt("T-1-1", 1)).applied_to(draft)


def test_a_breakdown_takes_the_truck_s_stops_off_the_plan():
    published = draft_of("S10|S20", "S30")
    draft, notes = following(published, under_way(published, without=[ONE.truck]))
    assert text_of(draft) == ("", "S30")
    assert len(notes) == 2


@pytest.mark.parametrize(
    ("mine", "theirs", "both"),
    [
        (("B A", "C D"), ("A B", "D C"), ("B A", "D C")),
        (("A", "C B D"), ("A B", "C D|E"), ("A", "C B D|E")),
        (("A", "C D"), ("B A", "C D"), ("A", "C D")),
        (("B A", "C D"), ("A", "B C D"), ("A", "B C D")),
        (("A B C", "D"), ("A B", "D"), ("A B C", "D")),
    ],
)
def test_my_edits_go_on_top_of_theirs(mine, theirs, both):
    assert text_of(merged(draft_of("A B", "C D"), draft_of(*mine), draft_of(*theirs))) == both


def test_an_order_off_the_plan_has_its_true_reason_and_breaks_no_rule():
    day = replace(DAY, orders=[*DAY.orders[:2], Order("S30", "diesel", 6000)])
    plan, broken = judged(Assessor(day), day, draft_of("S10"))
    assert {line.station_id: line.reason for line in plan.unserved} == {
        "S20": "left_off",
        "S30": "too_large",
    }
    assert broken == ()


def test_a_lock_from_a_file_is_a_rule_that_names_its_row():
    day = replace(DAY, locks=[Lock("T", "S10", 2, source="locks.csv, line 2")])
    (rule,) = judged(Assessor(day), day, draft_of("S10")).broken
    assert (rule.rule, rule.route_id, rule.station_id) == ("locked", "T-1-1", "S10")
    assert "locks.csv, line 2" in rule.detail


def test_places_are_ranked_by_their_extra_cost():
    places = best_places(Assessor(DAY), draft_of("S30"), "S10")
    assert [place.extra_cost for place in places] == [0, 20, 120]
    assert [[stop.station_id for stop in place.delayed] for place in places[::2]] == [["S30"], []]


def test_with_no_sound_place_the_nearest_say_what_they_break():
    day = replace(DAY, vehicles=[replace(DAY.vehicles[0], count=1, max_trips=1)])
    places = best_places(Assessor(day), draft_of("S20 S30"), "S10")
    assert {place.broken[0].rule for place in places} == {"too_large", "fleet_exhausted"}
