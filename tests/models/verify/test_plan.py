"""Sound plans pass. Each is then broken, or its day tightened, in one way that must be named."""

import ast
import math
from dataclasses import replace
from datetime import time, timedelta
from functools import cache
from pathlib import Path
from random import Random

import pytest

import models
from models.day import Order, Station, Vehicle
from models.errors import PlanRejected
from models.plan import Unserved
from models.rules.problem import Problem, Visit
from models.solvers.splitting.greedy import insert_whole
from models.solvers.splitting.partial_solution import Part
from models.verify.plan import verify_plan
from tests.days import TRUCKS, road_day
from tests.models.hand_made_plans import plan_of
from tests.random_days import DENSITIES, mixed_day

MINUTE = timedelta(minutes=1)


@cache
def sound_plans():
    plans = []
    for day in map(mixed_day, range(150)):
        problem, solution = Problem.of(day), ()
        for index, visit in enumerate(problem.visits):
            solution = insert_whole(problem, solution, Part(index, visit.litres)) or solution
        trucks = [(t.kind, *([part.visit for part in trip] for trip in t.trips)) for t in solution]
        plans.append((day, plan_of(day, *trucks)))
    return plans


def faults(day, plan):
    with pytest.raises(PlanRejected) as rejection:
        verify_plan(day, plan)
    return str(rejection.value)


def changed(records, **changes):
    """The first record changes. A function works out the new value from the old one."""
    first = records[0]
    values = {k: v(getattr(first, k)) if callable(v) else v for k, v in changes.items()}
    return (replace(first, **values), *records[1:])


def route(**changes):
    return lambda day, plan: (day, replace(plan, routes=changed(plan.routes, **changes)))


def stop(**changes):
    return route(stops=lambda stops: changed(stops, **changes))


def drop(**changes):
    return stop(drops=lambda drops: changed(drops, **changes))


def load(**changes):
    return route(loads=lambda loads: changed(loads, **changes))


def claim(change):
    return lambda day, plan: (day, replace(plan, **change(plan)))


def tightened(records, change):
    """Every vehicle, station or order takes limits worked out from the first route."""

    def tighten(day, plan):
        tight = [replace(each, **change(plan.routes[0])) for each in getattr(day, records)]
        return replace(day, **{records: tight}, density_kg_per_litre=DENSITIES), plan

    return tighten


def just_missed(first, *names):
    unloads_at = first.stops[0].unloads_at
    return dict(zip(names, [(unloads_at + n * MINUTE).time() for n in (-9, -1)], strict=True))


def weight_kg(first):
    return sum(DENSITIES[each.product] * each.litres for each in first.loads if each.product)


BREAKS = [
    ("no truck ghost", route(vehicle_id="ghost")),
    ("number 99", route(vehicle_number=99)),
    ("trips numbered", route(trip_number=9)),
    ("goes to X", route(depot_id="X")),
    ("but drives", route(distance_km=lambda km: km + 0.01)),
    ("but drives", route(distance_km=math.nan)),
    ("fixed cost", route(fixed_cost=lambda cost: cost + 0.01)),
    ("total cost", route(total_cost=lambda cost: cost - 0.01)),
    ("has no stops", route(stops=())),
    ("delivered plus unserved", route(stops=lambda stops: stops[1:])),
    ("once each", route(loads=lambda loads: loads[1:])),
    ("minutes loading", route(loads_at=lambda at: at + MINUTE)),
    ("minutes driving", route(returns_at=lambda at: at - MINUTE)),
    ("goes to nowhere", stop(station_id="nowhere")),
    ("that leg", stop(leg_km=lambda km: km + 0.01)),
    ("minutes driving", stop(arrives_at=lambda at: at - MINUTE)),
    ("before it has finished driving", stop(unloads_at=lambda at: at - 2000 * MINUTE)),
    ("minutes unloading", stop(leaves_at=lambda at: at - MINUTE)),
    ("delivers nothing", stop(drops=())),
    ("delivered plus unserved", drop(litres=lambda litres: litres + 1)),
    ("drops 0 litres", drop(litres=0)),
    ("what it loads", drop(product="milk")),
    ("what it loads", drop(compartment_number=lambda number: number + 1)),
    ("what it loads", load(litres=lambda litres: litres + 1)),
    ("which holds", load(litres=10**6)),
    ("once each", load(capacity_litres=10**6)),
    ("no product", load(product=None, litres=1)),
    ("delivered plus unserved", claim(lambda plan: {"routes": plan.routes[1:]})),
    ("is split", claim(lambda plan: {"routes": plan.routes * 2})),
    ("lower bound", claim(lambda plan: {"lower_bound": plan.total_cost + 0.01})),
    ("objective", claim(lambda plan: {"objective": "beauty"})),
    ("no truck", tightened("vehicles", lambda _: {"count": 0})),
    ("max_trips", tightened("vehicles", lambda _: {"max_trips": 0})),
    ("max_km", tightened("vehicles", lambda first: {"max_km": first.distance_km - 0.01})),
    ("max_payload", tightened("vehicles", lambda first: {"max_payload_kg": weight_kg(first) - 1})),
    ("may not enter", tightened("stations", lambda _: {"allowed_classes": ("barge",)})),
    ("its hours", tightened("stations", lambda first: just_missed(first, "opens", "closes"))),
    ("its hours", tightened("orders", lambda first: just_missed(first, "earliest", "latest"))),
]


def test_sound_plans_pass():
    for day, plan in sound_plans():
        verify_plan(day, plan)
    assert sum(len(plan.routes) > plan.vehicles_used for _, plan in sound_plans()) > 5


@pytest.mark.parametrize(("words", "damage"), BREAKS)
def test_each_kind_of_broken_plan_is_caught(words, damage):
    with_routes = [(day, plan) for day, plan in sound_plans() if plan.routes]
    for day, plan in Random(words).sample(with_routes, 40):
        assert words in faults(*damage(day, plan))


@pytest.mark.parametrize(
    ("words", "change"),
    [
        ("has no meter", {"metered": False}),
        ("before the shift starts", {"shift_start": time(6, 1)}),
        ("after the shift ends", {"shift_end": time(8, 29)}),
        ("no density", {"max_payload_kg": 10**6}),
    ],
)
def test_a_plan_for_another_truck_is_caught(words, change):
    plan = plan_of(road_day(), (0, [0, 1, 2]))
    assert words in faults(road_day(vehicles=[replace(TRUCKS, **change)]), plan)


def test_a_truck_cannot_make_two_trips_at_once():
    day = road_day(vehicles=[replace(TRUCKS, max_trips=2)])
    plan = plan_of(day, (0, [0]), (0, [1, 2]))
    second = replace(plan.routes[1], vehicle_number=1, trip_number=2)
    assert "loading for trip 2 before it has finished" in faults(
        day, replace(plan, routes=(plan.routes[0], second))
    )


def test_a_shift_with_no_end_may_not_wait_for_tomorrow():
    stations = [Station("S10", time(1), time(3))]
    day = road_day(stations=stations, orders=[Order("S10", "diesel", 1)])
    plan = plan_of(replace(day, vehicles=[replace(TRUCKS, shift_end=time(5))]), (0, [0]))
    assert "outside its hours" in faults(day, plan)


def test_an_order_is_left_out_only_in_the_open():
    day = road_day()
    plan = plan_of(day, (0, [0, 1]))
    invalid = Unserved(None, None, None, "invalid_order", "Not among the day's orders.")
    verify_plan(day, replace(plan, unserved=(*plan.unserved, invalid)))
    assert "S30 orders" in faults(day, replace(plan, unserved=()))
    assert "lacks" in faults(day, replace(plan, unserved=changed(plan.unserved, detail="")))


def test_only_an_order_that_no_truck_can_carry_is_split_and_only_on_request():
    litres = {"diesel": 8000, "petrol": 7000}
    orders = [Order("S10", *line) for line in litres.items()]
    day = road_day(orders=orders, split_large_orders=True)
    parts = Problem(day, tuple(Visit(Station("S10"), dict([line])) for line in litres.items()))
    for plan in (
        plan_of(day, (0, [0]), (0, [1]), problem=parts),
        plan_of(day, (0, [0]), problem=parts),
    ):
        verify_plan(replace(day, vehicles=[TRUCKS, Vehicle("A", (6000, 6000, 3000))]), plan)
        assert "split_large_orders is off" in faults(replace(day, split_large_orders=False), plan)
        able = Vehicle("A", (5000, 4000, 3000, 3000))
        assert "A can carry it whole" in faults(replace(day, vehicles=[TRUCKS, able]), plan)


def test_a_proof_needs_a_bound_that_meets_the_cost():
    plan = replace(plan_of(road_day(), (0, [0, 1, 2])), is_optimal=True, lower_bound=160)
    verify_plan(road_day(), plan)
    assert "called optimal" in faults(road_day(), replace(plan, lower_bound=150))


def test_the_checker_imports_none_of_the_solvers_logic():
    sources = Path(models.__file__).parent.glob("verify/*.py")
    nodes = [node for source in sources for node in ast.walk(ast.parse(source.read_text()))]
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    ours = {name for name in imported if name.startswith("models") and ".verify" not in name}
    records = {"models.day", "models.plan", "models.route", "models.errors"}
    # The checker splits opening hours into clauses as the solvers do, and applies them itself.
    assert ours == {*records, "models.opening_hours.clauses"}
