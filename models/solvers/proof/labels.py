"""The best ways to drive each set of visits, by dynamic programming over its subsets.

A path starts at home and ends at a visit. Of the paths through one set, all are kept that no
other dominates, so the result is exact with windows, breaks, ranges and reloads, and with
distances that break the triangle inequality. Paths that draw differently on the allocations never
dominate one another, since the other trucks decide which of them a plan can have.
"""

import math
from typing import NamedTuple

import numpy as np

from models.jit import entry_point, inlined, kernel
from models.rules.cost import Haul, trip_cost
from models.rules.problem import NO_ROAD
from models.rules.timing.clock import Clock, dominates, start_of_duty
from models.rules.timing.limits import excess_km
from models.solvers.proof.sets import (
    TOO_MANY,
    TruckLoader,
    VisitSet,
    child_with,
    has_room,
    sum_stops,
    write_members,
)
from models.solvers.records import Int16, Int32, RecordRows, Records, UInt64, new_records
from models.solvers.search.instance import Instance, KindRecord, haul_cost
from models.solvers.search.schedules import advance, duty_minutes_at_home, new_scheduler
from models.solvers.search.solution import Stop

NO_RELOAD = NOT_BETTER = -1


class Path:
    """`earlier_set` is what the trips before this one served, and `depot` where this one loaded.

    `draw_key` is the sum of its visits' `Labels.draw_keys`, each at the depot where it loaded.
    """

    running_cost: float
    km: float
    trip_km: float
    draw_key: UInt64
    before: Int32
    earlier_set: Int32
    node: Int16
    depot: Int16
    trips: Int16


class Tour:
    km: float
    cost: float
    path: Int32
    length: Int32


class Labels(NamedTuple):
    """`clocks` has each path's, on a timed day. `members` and `next_clocks` are working room.

    `tours` gets each set's cheapest tour for each trip count and draw. `draw_keys` is a hash of
    what each visit draws on each depot's allocations, and equal draws have equal sums of it.
    """

    sets: Records[VisitSet]
    paths: Records[Path]
    clocks: Records[Clock]
    members: Records[Stop]
    next_clocks: RecordRows[Clock]
    tours: Records[Tour]
    draw_keys: np.ndarray


def new_labels(
    instance: Instance, loader: TruckLoader, sets: Records[VisitSet], path_room: int
) -> Labels:
    """The empty set has one path: standing at home."""
    kind = instance.kinds[loader.kind]
    paths, clocks = new_records(Path, path_room), new_records(Clock, path_room)
    paths[0].node, clocks[0] = kind.home, tuple(start_of_duty(kind))
    sets[0].end_path = 1
    tours = new_records(Tour, path_room if len(instance.allocations) else len(sets) * loader.trips)
    members, next_clocks = loader.stops.copy(), new_scheduler(instance).clocks
    return Labels(sets, paths, clocks, members, next_clocks, tours, _draw_keys(instance))


def _draw_keys(instance: Instance) -> np.ndarray:
    keys = np.random.default_rng(0).integers(1, 2**64, len(instance.allocations), dtype="u8")
    depots = np.arange(len(instance.visits), len(instance.jobs))
    is_there = instance.allocations["depot"][:, None] == depots
    return instance.draws.astype("u8") @ (keys[:, None] * is_there)


@entry_point
def add_tours(
    instance: Instance, loader: TruckLoader, labels: Labels, first: int, end: int, count: int
) -> int:
    """Append the tours of sets `first` to `end` to the `count` so far. Return the new count."""
    sets = labels.sets
    for whole in range(first, end):
        sets[whole].first_path = free = sets[whole - 1].end_path
        size = write_members(sets, whole, labels.members)
        prefix = whole
        for position in range(size, 0, -1):
            rest = prefix = sets[prefix].parent
            for later in range(position + 1, size + 1):
                rest = child_with(sets, rest, labels.members[later].node)
            free = _extend(instance, loader, labels, rest, labels.members[position].node, free)
            if free == TOO_MANY:
                return TOO_MANY
        sets[whole].end_path = free
        count = _close(instance, loader, labels, whole, count)
    return count


@inlined
def _extend(
    instance: Instance, loader: TruckLoader, labels: Labels, rest: int, visit: int, end: int
) -> int:
    """Add the paths that go through the set `rest` and on to `visit`, directly or by a reload."""
    kind, paths, first = instance.kinds[loader.kind], labels.paths, end
    for index in range(labels.sets[rest].first_path, labels.sets[rest].end_path):
        depot_count = kind.depot_count if paths[index].trips < loader.trips else 0
        for choice in range(NO_RELOAD if rest else 0, depot_count):
            if end + len(labels.next_clocks[0]) >= len(paths):
                return TOO_MANY
            paths[end] = paths[index]
            path = paths[end]
            path.before = index
            if choice != NO_RELOAD:
                depot = instance.loading_depots[loader.kind, choice]
                if not _drive_on(instance, kind, path, depot):
                    continue
                path.depot, path.earlier_set = depot, rest
                path.trip_km = 0.0 if rest else path.trip_km
                path.trips += 1
            if (
                not instance.visits[visit].products & instance.jobs[path.depot].barred_products
                and _drive_on(instance, kind, path, visit)
                and (loader.trips == 1 or _is_loadable(instance, loader, paths, path))
            ):
                km, load = path.km - paths[index].km, instance.visits[visit]
                path.running_cost += haul_cost(instance, loader.rates, path.depot, load, km)
                path.running_cost += instance.premiums[visit, path.depot - len(instance.visits)]
                path.draw_key += labels.draw_keys[visit, path.depot - len(instance.visits)]
                end = _add_path(instance, kind, labels, first, end)
    return end


@inlined
def _drive_on(instance: Instance, kind: KindRecord, path: Path, node: int) -> bool:
    """Add a leg, and tell whether the path is still in range."""
    path.km += instance.km[path.node, node]
    path.trip_km += instance.km[path.node, node]
    path.node = node
    return not excess_km(kind, path.trip_km)


@inlined
def _add_path(instance: Instance, kind: KindRecord, labels: Labels, first: int, end: int) -> int:
    """Keep the path at `end` once for each clock that it can have. Return the new end."""
    paths, spare = labels.paths, len(labels.paths) - 1
    if not instance.facts.is_timed:
        return _keep_undominated(instance, kind, labels, first, end)
    paths[spare] = paths[end]
    path = paths[spare]
    node, clocks = paths[path.before].node, labels.clocks[path.before : path.before + 1]
    loaded, unloaded = labels.next_clocks[0], labels.next_clocks[1]
    if path.trips > paths[path.before].trips:
        count = advance(instance, kind, node, path.depot, clocks, loaded)
        node, clocks = path.depot, loaded[:count]
    for index in range(advance(instance, kind, node, path.node, clocks, unloaded)):
        paths[end], labels.clocks[end] = path, unloaded[index]
        end = _keep_undominated(instance, kind, labels, first, end)
    return end


@kernel
def _is_loadable(instance: Instance, loader: TruckLoader, paths: Records[Path], path: Path) -> bool:
    size, index = 0, path.before
    while index and paths[index].trips == path.trips:
        size += 1
        loader.stops[size].node = paths[index].node
        index = paths[index].before
    sum_stops(instance, loader, size)
    return has_room(instance, loader, path.node)


@inlined
def _keep_undominated(
    instance: Instance, kind: KindRecord, labels: Labels, first: int, end: int
) -> int:
    """Compare the path at `end` with those from `first` on. Return the new end."""
    for index in range(first, end):
        if _dominates(instance, kind, labels, index, end):
            return end
    kept = first
    for index in range(first, end + 1):
        if index == end or not _dominates(instance, kind, labels, end, index):
            labels.paths[kept] = labels.paths[index]
            if instance.facts.is_timed:
                labels.clocks[kept] = labels.clocks[index]
            kept += 1
    return kept


@inlined
def _dominates(instance: Instance, kind: KindRecord, labels: Labels, one: int, other: int) -> bool:
    path, rival = labels.paths[one], labels.paths[other]
    return (
        (path.running_cost, path.km) <= (rival.running_cost, rival.km)
        and path.earlier_set == rival.earlier_set
        and path.depot == rival.depot
        and path.draw_key == rival.draw_key
        and path.trips <= rival.trips
        and (path.trip_km <= rival.trip_km or kind.max_km >= NO_ROAD - 1)
        and (
            not instance.facts.is_timed or dominates(kind, labels.clocks[one], labels.clocks[other])
        )
    )


@inlined
def _close(instance: Instance, loader: TruckLoader, labels: Labels, whole: int, count: int) -> int:
    """For each draw, add the cheapest tour in one trip, and any that more trips make cheaper."""
    kind, first = instance.kinds[loader.kind], count
    for trip_count in range(1, loader.trips + 1):
        for index in range(labels.sets[whole].first_path, labels.sets[whole].end_path):
            path, minutes = labels.paths[index], 0.0
            home_km = instance.km[path.node, kind.home]
            if path.trips != trip_count or excess_km(kind, path.trip_km + home_km):
                continue
            if instance.facts.is_timed:
                minutes = duty_minutes_at_home(instance, kind, path.node, labels.clocks[index])
            way_home = Haul(path.depot - len(instance.visits), 0, home_km)
            cost = path.running_cost + trip_cost(loader.rates, way_home, minutes, 0, trip_count)
            place = _place_for(labels, first, count, path, cost, path.km + home_km)
            if minutes < math.inf and place != NOT_BETTER:
                tour, count = labels.tours[place], max(count, place + 1)
                tour.cost, tour.km, tour.path = cost, path.km + home_km, index
                tour.length = labels.sets[whole].length + trip_count
    return count


@inlined
def _place_for(labels: Labels, first: int, end: int, path: Path, cost: float, km: float) -> int:
    """Where the path's tour goes: over a dearer one with its trip count and draw, or at the end."""
    for index in range(end - 1, first - 1, -1):
        tour = labels.tours[index]
        rival = labels.paths[tour.path]
        if rival.draw_key == path.draw_key:
            if (tour.cost, tour.km) <= (cost, km):
                return NOT_BETTER
            return index if rival.trips == path.trips else end
    return end
