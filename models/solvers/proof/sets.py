"""Every set of visits that one truck could take on, as a tree.

A set's children add one visit numbered above all its own. Whatever can be loaded can be loaded
without one of its visits, so the tree misses nothing.
"""

from typing import NamedTuple

from models.jit import entry_point, inlined, kernel
from models.rules.cost import Rates, objective_rates
from models.rules.problem import Problem
from models.solvers.records import Int32, Records, new_record, new_records
from models.solvers.search.instance import Instance
from models.solvers.search.loads import LoadTester, new_load_tester, overload_litres, sum_load
from models.solvers.search.solution import Stop, TripRecord

TOO_MANY = -1


class VisitSet:
    """Its `parent` with one more `visit`, which makes `length` in all."""

    parent: Int32
    visit: Int32
    length: Int32
    first_child: Int32
    end_child: Int32
    first_path: Int32
    end_path: Int32


class TruckLoader(NamedTuple):
    """A kind of truck, the most trips that one column holds, and room to try loads on it."""

    kind: int
    trips: int
    rates: Rates
    tester: LoadTester
    load: TripRecord
    stops: Records[Stop]


def new_loader(problem: Problem, instance: Instance, kind: int) -> TruckLoader:
    trips = 1 if problem.are_trips_independent else int(instance.kinds[kind].max_trips)
    stops = new_records(Stop, len(instance.visits) + 2)
    rates = Rates(*map(float, objective_rates(problem, kind)))
    return TruckLoader(kind, trips, rates, new_load_tester(), new_record(TripRecord), stops)


@entry_point
def add_children(
    instance: Instance,
    loader: TruckLoader,
    sets: Records[VisitSet],
    first: int,
    end: int,
    count: int,
) -> int:
    """Append the children of sets `first` to `end` to the `count` so far. Return the new count."""
    kind = instance.kinds[loader.kind]
    for parent in range(first, end):
        size = write_members(sets, parent, loader.stops)
        sum_stops(instance, loader, size)
        sets[parent].first_child = count
        for visit in range(sets[parent].visit + 1, len(instance.visits)):
            if loader.trips == 1:
                is_possible = has_room(instance, loader, visit)
            else:
                litres = loader.load.litres + instance.visits[visit].litres
                is_possible = litres <= loader.trips * kind.capacity_litres
            if is_possible and instance.admits[visit, loader.kind]:
                if count == len(sets):
                    return TOO_MANY
                sets[count].parent, sets[count].visit, sets[count].length = parent, visit, size + 1
                count += 1
        sets[parent].end_child = count
    return count


@inlined
def write_members(sets: Records[VisitSet], index: int, stops: Records[Stop]) -> int:
    """Put a set's visits in `stops`, ascending from position 1, and return how many."""
    size = sets[index].length
    for position in range(size, 0, -1):
        stops[position].node = sets[index].visit
        index = sets[index].parent
    return size


@inlined
def sum_stops(instance: Instance, loader: TruckLoader, size: int) -> None:
    loader.load.end = size + 1
    sum_load(instance, loader.stops, loader.load)


@inlined
def has_room(instance: Instance, loader: TruckLoader, visit: int) -> bool:
    """Whether what was summed and one more visit can be loaded together."""
    kind = instance.kinds[loader.kind]
    return (
        overload_litres(instance, loader.tester, kind, loader.stops, loader.load, visit, 0.0) == 0
    )


@kernel
def child_with(sets: Records[VisitSet], parent: int, visit: int) -> int:
    low, high = sets[parent].first_child, sets[parent].end_child - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if sets[middle].visit < visit else (low, middle)
    return low
