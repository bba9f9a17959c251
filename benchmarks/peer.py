"""A day solved by PyVRP, and verified by the same checker as our own plans.

PyVRP has no flexible compartments, so each truck is offered as several vehicle types, one for
each of its most useful splits among the products. Access is a profile with forbidding distances.
"""

import random
from collections import Counter

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from models.day import Day, Vehicle
from models.plan import Plan
from models.rules.assembly import routes_of
from models.rules.duty import Duty
from models.rules.evaluator import can_carry
from models.rules.hours import shift_of
from models.rules.loading.load_plan import loading_of
from models.rules.problem import Problem, Visit
from models.units import DAY_MINUTES
from models.verify.plan import verify_plan

SAMPLE_LOADS = 300
SPLITS_PER_TRUCK = 8
FORBIDDING = 100


def solve_with_pyvrp(day: Day, seconds: float, seed: int) -> Plan | None:
    """None if PyVRP ends with no feasible solution."""
    problem = Problem.of(day)
    types = [(k, split) for k, kind in enumerate(problem.kinds) for split in _splits(problem, kind)]
    result = pyvrp.solve(_data(problem, types), MaxRuntime(seconds), seed, collect_stats=False)
    if not result.is_feasible():
        return None
    duties = [_duty(problem, types[r.vehicle_type()][0], r) for r in result.best.routes()]
    plan = Plan(method="best", objective=day.effective_objective, routes=routes_of(problem, duties))
    verify_plan(day, plan)
    return plan


def _duty(problem: Problem, kind: int, route: pyvrp.Route) -> Duty:
    count = len(problem.visits)
    *nodes, _home = (step.idx + (0 if step.is_client() else count) for step in route.schedule())
    trips = Duty.of_nodes(kind, nodes, count).trips
    return Duty(kind, tuple(trip for trip in trips if trip.visits))


def _splits(problem: Problem, truck: Vehicle) -> list[tuple[int, ...]]:
    """The commonest splits among random full loads, and enough more to carry every order."""
    if len(problem.products) == 1:
        return [(truck.capacity_litres,)]
    rng = random.Random(0)
    draws = (rng.choices(problem.visits, k=20) for _ in range(SAMPLE_LOADS))
    common = Counter(_split_for(problem, truck, visits) for visits in draws)
    splits = [split for split, _ in common.most_common(SPLITS_PER_TRUCK)]
    for visit in problem.visits:
        litres = [visit.litres.get(product, 0) for product in problem.products]
        if (
            can_carry(problem.day, truck, [visit])
            and not np.less_equal(litres, splits).all(axis=1).any()
        ):
            splits.append(_split_for(problem, truck, [visit]))
    return splits


def _split_for(problem: Problem, truck: Vehicle, visits: list[Visit]) -> tuple[int, ...]:
    orders = []
    for visit in visits:
        if loading_of(truck, [*orders, visit.litres]):
            orders.append(visit.litres)
    room: Counter[str | None] = Counter()
    for load in loading_of(truck, orders).loads:
        room[load.product] += load.capacity_litres
    room[max(problem.products, key=room.__getitem__)] += room[None]
    return tuple(room[product] for product in problem.products)


def _data(problem: Problem, types: list[tuple[int, tuple[int, ...]]]) -> pyvrp.ProblemData:
    """PyVRP takes whole numbers. These scales are the ones that its own benchmarks use."""
    is_whole = np.all(problem.km % 1 == 0) and all(k.cost_per_km == 1 for k in problem.kinds)
    scale, cents = (1, 1) if is_whole else (1000, 100)
    count = len(problem.visits)
    distances = (problem.km * scale).round().astype(np.int64)
    durations = (problem.minutes * 60 * problem.is_timed).round().astype(np.int64)
    classes = list(dict.fromkeys(kind.vehicle_class for kind in problem.kinds))
    trucks = [next(k for k in problem.kinds if k.vehicle_class == name) for name in classes]
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in distances],
        clients=[_client(problem, node, scale) for node in range(count)],
        depots=[
            pyvrp.Depot(count + index, service_duration=round(60 * depot.loading_minutes))
            for index, depot in enumerate(problem.day.depots)
        ],
        vehicle_types=[
            _vehicle_type(problem, kind, split, classes, scale, cents) for kind, split in types
        ],
        distance_matrices=[_with_access(problem, truck, distances) for truck in trucks],
        duration_matrices=[durations] * len(classes),
    )


def _client(problem: Problem, node: int, scale: int) -> pyvrp.Client:
    visit = problem.visits[node]
    litres = [scale * visit.litres.get(product, 0) for product in problem.products]
    if not problem.is_timed:
        return pyvrp.Client(node, litres)
    opens, closes = (round(60 * np.clip(minute, 0, DAY_MINUTES)) for minute in visit.windows[0])
    service = round(60 * visit.station.service_minutes)
    return pyvrp.Client(node, litres, service_duration=service, tw_early=opens, tw_late=closes)


def _vehicle_type(
    problem: Problem, kind: int, split: tuple[int, ...], classes: list, scale: int, cents: int
) -> pyvrp.VehicleType:
    truck, depot = problem.kinds[kind], problem.home_nodes[kind] - len(problem.visits)
    start, end, _ = shift_of(truck)
    hours = {"tw_early": round(60 * start), "tw_late": round(60 * end)} if truck.shift_end else {}
    if truck.max_shift_minutes:
        hours["shift_duration"] = round(60 * truck.max_shift_minutes)
    reload_depots = [node - len(problem.visits) for node in problem.loading_nodes[kind]]
    return pyvrp.VehicleType(
        num_available=min(truck.count, len(problem.visits) // (1 if len(split) == 1 else 5)),
        capacity=[scale * litres for litres in split],
        start_depot=depot,
        end_depot=depot,
        fixed_cost=round(truck.fixed_cost * scale * cents),
        unit_distance_cost=round((truck.cost_per_km or 0) * cents),
        profile=classes.index(truck.vehicle_class),
        unit_duration_cost=round(truck.cost_per_hour * scale * cents / 3600),
        reload_depots=reload_depots if truck.max_trips > 1 else [],
        max_reloads=truck.max_trips - 1,
        **hours,
    )


def _with_access(problem: Problem, truck: Vehicle, distances: np.ndarray) -> np.ndarray:
    barred = [node for node, visit in enumerate(problem.visits) if not visit.admits(truck)]
    distances = distances.copy()
    distances[:, barred] = FORBIDDING * distances.max()
    np.fill_diagonal(distances, 0)
    return distances
