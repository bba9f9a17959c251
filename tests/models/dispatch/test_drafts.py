"""Drafts of the seeded days that mix every feature: edited at random, followed, and judged."""

from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from models.day import Replan
from models.dispatch.drafts.draft import Draft, StopAt
from models.dispatch.drafts.edits import (
    ChooseDepot,
    MoveStop,
    MoveTrip,
    Pin,
    SetLitres,
    SwapWork,
    TripAt,
)
from models.dispatch.drafts.following import following
from models.dispatch.drafts.judging import judged
from models.dispatch.drafts.places import best_places
from models.dispatch.hand_made import Assessor
from models.dispatch.on_the_road.under_way import as_it_stands
from models.dispatch.replanning import beside_published
from models.route import Truck, TruckShift
from models.verify.plan import verify_plan
from tests.models.dispatch.days_by_hand import planned_day, solve
from tests.models.dispatch.test_handing_back import SEEDS, any_moment

EDITS = 6


def opened(seed):
    """Half of the days are under way, and some of those have lost a truck or have a late one."""
    (day, plan), rng = planned_day(seed), Random(f"draft {seed}")
    if rng.random() < 0.5:
        truck, event = rng.choice(plan.routes).truck, rng.random()
        at = any_moment(rng, plan) - timedelta(minutes=rng.choice([0, 60]))
        events = {"without": [truck] * (event < 0.3), "late": {truck: 40} if event > 0.7 else {}}
        day = as_it_stands(replace(day, replan=Replan(plan.routes, at, **events)))
    assessor = Assessor(beside_published(day, plan.routes))
    return rng, day, assessor, following(Draft.of(plan.routes), assessor).draft


def shifts_of(day):
    return [
        TruckShift(Truck(vehicle.vehicle_id, number), at + 1)
        for vehicle in day.fleet
        for number in range(1, min(vehicle.count, 3) + 1)
        for at in range(len(day.shifts_of(vehicle, number)))
    ]


def open_stops(draft, extra=0):
    return [
        StopAt(route_id, at + 1)
        for route_id, trip in draft.by_route_id.items()
        for at in range(0 if trip.has_left else len(trip.stops) + extra)
    ]


def new_trips(day, draft):
    before = [TripAt(t.shift, name) for name, t in draft.by_route_id.items() if not t.has_left]
    return [*before, *map(TripAt, shifts_of(day))]


def any_edit(rng, day, draft, plan):
    places = [*open_stops(draft, extra=1), *new_trips(day, draft)]
    edits = [MoveStop(line.station_id, rng.choice(places)) for line in plan.unserved[:3]]
    edits.append(SwapWork(*rng.choices(shifts_of(day), k=2)))
    for stop in rng.sample(open_stops(draft), 1) if open_stops(draft) else ():
        edits += [
            *(MoveStop(stop, to) for to in (None, *rng.choices(places, k=3))),
            MoveTrip(stop.route_id, rng.choice([None, *new_trips(day, draft)])),
            ChooseDepot(stop.route_id, rng.choice([None, *(d.depot_id for d in day.depots)])),
            SetLitres(stop, rng.choice([None, 900, 2_500, 6_000])),
            Pin(rng.choice([stop, stop.route_id]), is_pinned=rng.random() < 0.7),
        ]
    return rng.choice(edits)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_published_plan_as_a_draft_is_that_plan(seed):
    day, plan = planned_day(seed)
    assessor = Assessor(beside_published(day, plan.routes))
    draft, notes = following(Draft.of(plan.routes), assessor)
    found, broken = judged(assessor, day, draft, plan.unserved)
    assert (broken, notes) == ((), ())
    assert (set(found.routes), set(found.unserved)) == (set(plan.routes), set(plan.unserved))


@pytest.mark.parametrize("seed", SEEDS)
def test_edits_that_break_no_rule_pass_the_checker_and_a_solver_keeps_their_pins(seed):
    rng, day, assessor, draft = opened(seed)
    draft = next(d for d in (draft, _left_only(draft)) if not judged(assessor, day, d).broken)
    for _ in range(EDITS):
        edit = any_edit(rng, day, draft, judged(assessor, day, draft).plan)
        edited = following(edit.applied_to(draft), assessor).draft
        plan, broken = judged(assessor, day, edited)
        if not broken:
            verify_plan(replace(day, locks=edited.pins()), plan)
            draft = edited
    pinned = beside_published(
        replace(day, locks=draft.pins()), judged(assessor, day, draft).plan.routes
    )
    rest = solve(pinned, allow_partial=True, iterations=20)
    again = following(Draft.of(rest.routes, draft.pins()), assessor).draft
    assert not judged(assessor, pinned, again).broken


@pytest.mark.parametrize("seed", SEEDS)
def test_the_first_place_offered_is_the_cheapest_of_all_that_break_no_rule(seed):
    rng, day, assessor, draft = opened(seed)
    if judged(assessor, day, draft).broken or not open_stops(draft):
        draft = _left_only(draft)
    if open_stops(draft):
        shorter = MoveStop(rng.choice(open_stops(draft)), None).applied_to(draft)
        draft = _left_only(draft) if judged(assessor, day, shorter).broken else shorter
    before = judged(assessor, day, draft).plan
    name = rng.choice(before.unserved or day.orders).station_id
    costs = []
    for to in [*open_stops(draft, extra=1), *new_trips(day, draft)]:
        plan, broken = judged(assessor, day, MoveStop(name, to).applied_to(draft))
        costs += [] if broken else [plan.total_cost - before.total_cost]
    offered = [place for place in best_places(assessor, draft, name) if not place.broken]
    assert [place.extra_cost for place in offered[:1]] == pytest.approx(sorted(costs)[:1], abs=0.01)


def _left_only(draft):
    return Draft(tuple(trip for trip in draft.trips if trip.has_left))
