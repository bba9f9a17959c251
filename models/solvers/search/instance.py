"""A problem as flat arrays that compiled code can read."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, NamedTuple

import numpy as np

from models.day import MAX_COMPARTMENTS, MAX_PRODUCTS
from models.jit import inlined
from models.rules.cost import Haul, Rates, objective_rates, premium_table, running_cost, wages
from models.rules.hours import Window
from models.rules.loading.packer import compartments_for
from models.rules.problem import Problem
from models.rules.timing.clock import may_use
from models.rules.timing.limits import Limits, limits_of
from models.solvers.parameters import PENALTIES
from models.solvers.queueing.simulation import NO_RACK
from models.solvers.records import Records, UInt64, dtype_of, new_record, new_records

NEIGHBOUR_COUNT = 100


class Load:
    """What a visit or a trip takes. Sets of products are bit masks.

    A load's key is the sum of its visits' keys, so equal loads meet in the compartment cache.
    `barred_products` are those that may not go with it.
    """

    litres: int
    kg: float
    metered_key: UInt64
    unmetered_key: UInt64
    products: int
    barred_products: int


class VisitRecord(Load):
    """`next_part` leads round all the visits to one station, of whichever cut.

    On a replan, `change_charge` is charged unless the visit is on its `published_kind`.
    """

    depot_km: float
    rank: int
    is_optional: bool
    skip_cost: float
    published_kind: int
    change_charge: float
    first_lot: int
    end_lot: int
    cut: int
    cut_count: int
    next_part: int
    part_count: int


class JobRecord:
    """The work at a node. A depot's `barred_products` are those that it lacks.

    `rack` is a depot's place among the problem's `racks`.
    """

    minutes: float
    first_window: int
    end_window: int
    barred_products: int
    rack: int


class Lot:
    product: int
    litres: int


class KindRecord(Limits):
    """Kinds in one `timetable_group` share depots and hours, so a duty's times suit them all.

    A kind `needs_clock` if it is scheduled and takes breaks, or has windows to choose from.
    A kind with a `truck_cost` works a `shift` of the roster from `first_shift` to `end_shift`.
    """

    rates: Rates
    truck_cost: float
    shift: int
    first_shift: int
    end_shift: int
    overload_step_litres: float
    max_trips: int
    start: int
    is_bound_for_start: bool
    home: int
    depot_count: int
    loads_only_at_home: bool
    timetable_group: int
    is_alone_in_group: bool
    needs_clock: bool
    identity: UInt64
    is_metered: bool
    is_one_tank: bool
    is_barred_somewhere: bool
    compartment_count: int
    compartments: Annotated[np.ndarray, ("i8", MAX_COMPARTMENTS)]
    compartments_for: Annotated[np.ndarray, ("i8", MAX_PRODUCTS)]


class AllocationRecord:
    """`depot` is a node. Each chain sets the `toll` a litre in its own copy, round by round."""

    depot: int
    toll: float


class Facts:
    """A vehicle choice is within one timetable group. In a rate choice, costs differ."""

    is_timed: bool
    has_depot_choice: bool
    has_vehicle_choice: bool
    has_rate_choice: bool
    has_purchases: bool
    has_change_charges: bool
    has_optional_visits: bool
    fleet_comes_first: bool
    litres_per_kg: float
    rank_count: int


class Instance(NamedTuple):
    """`km_to[a, b]` is `km[b, a]`, so that both ways to a visit are read along one row.

    `jobs` has a row for each node. A kind may load at the first `depot_count` of its
    `loading_depots`. `premiums` and `draws` have a row for each visit, with a column for each
    depot and for each of the `allocations`.
    """

    facts: Facts
    visits: Records[VisitRecord]
    lots: Records[Lot]
    jobs: Records[JobRecord]
    windows: Records[Window]
    kinds: Records[KindRecord]
    loading_depots: np.ndarray
    admits: np.ndarray
    neighbours: np.ndarray
    km: np.ndarray
    km_to: np.ndarray
    minutes: np.ndarray
    premiums: np.ndarray
    allocations: Records[AllocationRecord]
    draws: np.ndarray


def instance_of(problem: Problem) -> Instance:
    keys = np.random.default_rng(0)
    km = np.ascontiguousarray(problem.km)
    admits = np.array([[v.admits(kind) for kind in problem.kinds] for v in problem.visits])
    visits, lots = _visit_arrays(problem, keys)
    admits[visits["products"] & visits["barred_products"] != 0] = False
    premiums, allowances = premium_table(problem), problem.allowances
    allocations = new_records(AllocationRecord, len(allowances.depots))
    allocations["depot"] = allowances.depots
    kinds = _kind_array(problem, admits, keys)
    return Instance(
        facts=_facts(problem, visits, kinds, premiums),
        visits=visits,
        lots=lots,
        jobs=_job_array(problem),
        windows=np.array([w for job in problem.jobs for w in job.windows], dtype_of(Window)),
        kinds=kinds,
        loading_depots=np.array(
            [np.resize(own, len(problem.day.depots)) for own in problem.loading_nodes]
        ),
        admits=admits,
        neighbours=_nearest_visits(km, len(visits)),
        km=km,
        km_to=km if np.array_equal(km, km.T) else np.ascontiguousarray(km.T),
        minutes=np.ascontiguousarray(problem.minutes) if problem.is_timed else km,
        premiums=premiums,
        allocations=allocations,
        draws=allowances.draws,
    )


def _facts(
    problem: Problem, visits: Records[VisitRecord], kinds: Records[KindRecord], premiums: np.ndarray
) -> Facts:
    facts = new_record(Facts)
    facts.is_timed = problem.is_timed
    facts.has_depot_choice = max(map(len, problem.loading_nodes)) > 1
    facts.has_vehicle_choice = not kinds["is_alone_in_group"].all()
    tariffs = np.unique(kinds[["timetable_group", "rates", "truck_cost"]])
    facts.has_rate_choice = len(tariffs) > len(np.unique(kinds["timetable_group"]))
    facts.has_purchases = bool(premiums.any() or problem.allowances.allocations)
    facts.has_change_charges = visits["change_charge"].any()
    facts.has_optional_visits = visits["is_optional"].any()
    facts.fleet_comes_first = problem.fleet_comes_first
    facts.litres_per_kg = visits["litres"].sum() / (visits["kg"].sum() or 1)
    facts.rank_count = len(problem.priorities)
    return facts


def _visit_arrays(
    problem: Problem, keys: np.random.Generator
) -> tuple[Records[VisitRecord], Records[Lot]]:
    count = len(problem.visits)
    product_index = {product: index for index, product in enumerate(problem.products)}
    rank = {priority: index for index, priority in enumerate(problem.priorities)}
    lots = np.array(
        [(product_index[p], litres) for v in problem.visits for p, litres in v.litres.items()],
        dtype_of(Lot),
    )

    visits = new_records(VisitRecord, count)
    visits["litres"] = [v.total_litres for v in problem.visits]
    visits["kg"] = [v.weight_kg(problem.day.density_kg_per_litre) for v in problem.visits]
    visits["products"] = [_mask(problem, v.litres.__contains__) for v in problem.visits]
    for index, product in enumerate(problem.products):
        rivals = ~_mask(problem, partial(problem.day.may_mix, product))
        visits["barred_products"] |= (visits["products"] >> index & 1) * rivals
    for visit, kind in zip(visits, problem.published_kinds, strict=True):
        if kind is not None and problem.day.replan:
            visit.published_kind, visit.change_charge = kind, problem.day.replan.min_saving_per_move
    visits["rank"] = [len(rank) if v.is_optional else rank[v.priority] for v in problem.visits]
    visits["is_optional"] = [v.is_optional for v in problem.visits]
    visits["skip_cost"] = problem.skip_costs
    visits["depot_km"] = problem.km[list(set().union(*problem.loading_nodes)), :count].min(axis=0)
    visits["end_lot"] = np.cumsum([len(v.litres) for v in problem.visits])
    visits["first_lot"][1:] = visits["end_lot"][:-1]
    visits["cut"] = [v.cut for v in problem.visits]
    for parts in problem.parts_by_station.values():
        visits["next_part"][parts], visits["part_count"][parts] = [*parts[1:], parts[0]], len(parts)
        visits["cut_count"][parts] = problem.visits[parts[-1]].cut + 1

    volumes, volume_index = np.unique(lots["litres"], return_inverse=True)
    product_keys = _random_keys(keys, len(product_index))[lots["product"]]
    volume_keys = _random_keys(keys, len(volumes))[volume_index]
    if any(kind.compartment_products for kind in problem.kinds):
        volume_keys *= product_keys | np.uint64(1)
    starts = visits["first_lot"]
    visits["metered_key"] = np.add.reduceat(product_keys * lots["litres"].astype("u8"), starts)
    visits["unmetered_key"] = np.add.reduceat(volume_keys, starts)
    return visits, lots


def _job_array(problem: Problem) -> Records[JobRecord]:
    jobs = new_records(JobRecord, len(problem.jobs))
    jobs["minutes"] = [job.minutes for job in problem.jobs]
    jobs["end_window"] = np.cumsum([len(job.windows) for job in problem.jobs])
    jobs["first_window"][1:] = jobs["end_window"][:-1]
    jobs["rack"], racks = NO_RACK, {name: index for index, name in enumerate(problem.racks)}
    for node, depot in enumerate(problem.day.depots, len(problem.visits)):
        jobs[node].rack = racks.get(depot.depot_id, NO_RACK)
        jobs[node].barred_products = ~_mask(problem, lambda p, depot=depot: depot.supplies([p]))
    return jobs


def _mask(problem: Problem, has: Callable[..., bool]) -> int:
    return sum(has(product) << index for index, product in enumerate(problem.products))


def _kind_array(
    problem: Problem, admits: np.ndarray, keys: np.random.Generator
) -> Records[KindRecord]:
    kinds = new_records(KindRecord, len(problem.kinds))
    groups: dict[object, int] = {}
    for index, (kind, vehicle) in enumerate(zip(kinds, problem.kinds, strict=True)):
        limits, depots = limits_of(vehicle), problem.loading_nodes[index]
        for name, limit in limits._asdict().items():
            kind[name] = limit
        kind.max_trips = min(vehicle.max_trips, len(problem.visits))
        kind.home, kind.depot_count = problem.home_nodes[index], len(depots)
        kind.start = problem.start_nodes[index]
        kind.is_bound_for_start = vehicle.progress.trip_count > 0
        kind.loads_only_at_home = depots == (kind.home,)
        hours = problem.is_timed and limits._replace(capacity_litres=0, payload_kg=0, max_km=0)
        kind.timetable_group = groups.setdefault(
            (kind.start, kind.home, depots, hours), len(groups)
        )
        kind.needs_clock = limits.is_scheduled and (
            vehicle.driver_rules != "none" or _has_window_choice(problem, limits)
        )
        if vehicle.truck_cost:
            kind.truck_cost, kind.shift = vehicle.truck_cost, problem.rosters.shift_of_kind[index]
            rosters = problem.rosters.roster_of_shift
            kind.first_shift, kind.end_shift = rosters.searchsorted(rosters[kind.shift] + [0, 1])
        kind.is_metered = vehicle.metered
        kind.is_one_tank = (
            vehicle.metered and len(problem.products) == 1 and not vehicle.compartment_products
        )
        kind.compartment_count = len(vehicle.compartments)
        order = np.argsort(vehicle.compartments, kind="stable")[::-1].tolist()
        kind.compartments[: len(order)] = [vehicle.compartments[index] for index in order]
        kind.compartments_for[: len(problem.products)] = [
            compartments_for(vehicle, product, order) for product in problem.products
        ]
    kinds["overload_step_litres"] = PENALTIES.overload_step_share * kinds["capacity_litres"]
    kinds["is_alone_in_group"] = (
        np.bincount(kinds["timetable_group"])[kinds["timetable_group"]] == 1
    )
    kinds["rates"] = search_rates(problem)
    kinds["is_barred_somewhere"] = ~admits.all(axis=0)
    kinds["identity"] = _random_keys(keys, len(kinds))
    return kinds


def _has_window_choice(problem: Problem, limits: Limits) -> bool:
    return any(sum(may_use(limits, window) for window in job.windows) > 1 for job in problem.jobs)


def search_rates(problem: Problem) -> list[Rates]:
    """The objective's rates, but with a km never free, or a truck could wander for nothing."""
    rates = [objective_rates(problem, kind) for kind in range(len(problem.kinds))]
    prices = [price for own in rates for price in (own.per_km, wages(own, 1)) if price]
    least_per_km = min(prices) / 1000 if prices else 1
    return [own._replace(per_km=own.per_km or least_per_km) for own in rates]


@inlined
def haul_cost(instance: Instance, rates: Rates, depot: int, load: Load, km: float) -> float:
    """The running cost of a visit's or a trip's load from that depot's node, and of the km."""
    return running_cost(rates, Haul(depot - len(instance.visits), load.litres, km))


def _random_keys(keys: np.random.Generator, count: int) -> np.ndarray:
    return keys.integers(1, 2**64, count, dtype="u8")


def _nearest_visits(km: np.ndarray, count: int) -> np.ndarray:
    """Each visit itself, and then the others from near to far."""
    between = np.minimum(km[:count, :count], km[:count, :count].T)
    np.fill_diagonal(between, -1)
    width = min(count, NEIGHBOUR_COUNT)
    nearest = np.argpartition(between, width - 1, axis=1)[:, :width]
    order = np.argsort(np.take_along_axis(between, nearest, axis=1), axis=1, kind="stable")
    return np.take_along_axis(nearest, order, axis=1).astype(np.int32)
