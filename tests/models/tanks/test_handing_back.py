"""Orders are made from the tanks again whenever a plan is evaluated, locked or replanned."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from functools import cache
from random import Random

import pytest

from flows.operations import solve_leniently
from models.day import Allocation, Depot, Replan, Station, Vehicle
from models.dispatch.hand_made import assess
from models.options import SolveOptions
from models.rules.problem import Leg
from models.solve import solve
from models.tanks.ordering import decide
from models.tanks.service import DAYS_AHEAD, Network
from models.worked_shifts import worked_shifts
from tests.days import MONDAY, road, road_day
from tests.models.dispatch.days_by_hand import litres_of, trips_of
from tests.models.dispatch.rows import stops_of
from tests.models.tanks.test_stock import stock
from tests.random_days import with_few_bays, with_shifts
from tests.seeds import seeds

SEEDS = seeds(48)
NEVER_WORTH_IT = 1e6


class TankDay:
    """Stations along a road, with a fleet that is often too small to serve them all in time."""

    def __init__(self, seed):
        rng = Random(seed)
        self.km = {f"S{n}": rng.randrange(5, 90) for n in range(rng.randint(4, 8))}
        self.stocks = {
            name: [
                stock(rng.randrange(200, 6000), rng.choice([500, 1600, 4000]), product)
                for product in rng.sample(["diesel", "petrol"], rng.randint(1, 2))
            ]
            for name in self.km
        }
        terms = {"fixed_cost": 100, "cost_per_km": 1, "max_trips": 3, "shift_end": time(18)}
        self.day = road_day(
            depots=[Depot("D")],
            stations=[
                Station(n, unloading_litres_per_minute=rng.choice([None, 400])) for n in self.km
            ],
            vehicles=[
                Vehicle("Artic", (9000, 6000, 6000), metered=rng.random() < 0.7, **terms),
                Vehicle("Rigid", (4000, 3000), count=rng.randint(1, 2), **terms),
            ],
            orders=[],
            travel=road(D=0, **self.km),
        )
        if seed % 3 == 0:
            self.day = self._with_a_cheaper_terminal(rng)
        if seed % 4 == 1:
            self.day = with_few_bays(rng, self.day)
        # After a breakdown, some truck must be left.
        if seed % 5 < 2 and len((rostered := with_shifts(self.day, seed)).fleet) > 1:
            self.day = rostered

    def _with_a_cheaper_terminal(self, rng):
        """Its allocation is soon used up, and often there is too little fuel in all."""
        fleet = [replace(v, depot_id="D", loading_depots=("D", "E")) for v in self.day.vehicles]
        limits = [Allocation("E", rng.randrange(12_000), rng.choice([None, "diesel"]))]
        limits += [Allocation("D", rng.randrange(8000, 30_000))] * (rng.random() < 0.7)
        return replace(
            self.day,
            depots=[Depot("D"), Depot("E")],
            vehicles=fleet,
            travel=road(D=0, E=rng.randrange(40) + 0.5, **self.km),
            prices={"D": {"diesel": 1.01, "petrol": 1.52}, "E": {"diesel": 1, "petrol": 1.5}},
            allocations=limits,
        )

    def decisions(self, replan=None, locks=()):
        fleet = [each.vehicle for each in worked_shifts(self.day)]
        fleets = {MONDAY + timedelta(n): fleet for n in range(DAYS_AHEAD)}
        legs = {name: Leg(km, km) for name, km in self.km.items()}
        network = Network(replace(self.day, replan=replan), fleets, legs)
        return decide(network, self.stocks, locked={lock.station_id for lock in locks})

    def with_orders(self, replan=None, locks=()):
        lines = [line for each in self.decisions(replan, locks).values() for line in each.lines]
        return replace(self.day, orders=lines, replan=replan, locks=locks)

    def plan(self, replan=None, locks=()):
        options = SolveOptions(iterations=150)
        return solve_leniently(solve, self.with_orders(replan, locks), options, set(self.km))


@cache
def planned(seed):
    day = TankDay(seed)
    return day, day.plan()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plan_evaluates_to_its_own_cost_and_litres(seed):
    day, plan = planned(seed)
    rows = stops_of(plan.routes)
    found = assess(day.with_orders(Replan(plan.routes), rows), rows)
    assert (litres_of(found), found.total_cost) == (litres_of(plan), plan.total_cost)
    assert [rule.station_id for rule in found.violations] == [
        *dict.fromkeys(line.station_id for line in plan.missed)
    ]


@pytest.mark.parametrize("seed", SEEDS)
def test_any_trip_can_be_locked(seed):
    day, plan = planned(seed)
    locked = replace(plan, routes=[Random(seed).choice(plan.routes)])
    again = day.plan(Replan(plan.routes), stops_of(locked.routes))
    assert trips_of(locked).items() <= trips_of(again).items()
    assert litres_of(locked).items() <= litres_of(again).items()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_replan_with_nothing_changed_changes_nothing(seed):
    day, plan = planned(seed)
    at = datetime.combine(MONDAY, time(Random(seed).randint(5, 12), 10))
    assert (
        day.plan(Replan(plan.routes, at, min_saving_per_move=NEVER_WORTH_IT)).routes == plan.routes
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_stations_that_a_broken_truck_has_not_reached_keep_their_terms(seed):
    day, plan = planned(seed)
    trip = Random(seed).choice(plan.routes)
    before, after = (
        day.decisions(),
        day.decisions(Replan(plan.routes, trip.departs_at, [trip.truck])),
    )
    for name in (stop.station_id for stop in trip.stops):
        assert after[name].reason == before[name].reason
        assert after[name].lines[0].latest == before[name].lines[0].latest
        assert (after[name].lines[0].skip_cost is None) == (before[name].reason == "due")
