"""Shares an order out among the trips that a dispatcher has put its station on."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from pulp import LpAffineExpression, LpInteger, LpProblem, lpSum

from models.day import Day, Vehicle
from models.rules.problem import Visit
from models.solvers.budget import Budget
from models.solvers.mip.highs import minimise
from models.solvers.mip.loading import TripLoading

# Enough nodes for the few trips that share one order, and the same answer on any machine.
_EFFORT = Budget(iterations=1)

# A sheet in gallons gives each stop's litres only to within this.
ROUNDING_LITRES = 5

Trips = Sequence[tuple[Vehicle, Sequence[Visit]]]


def shared_out(day: Day, trips: Trips, divisible: Collection[str]) -> list[list[Visit]]:
    """Each stop comes with its station's whole order, and leaves with its own part.

    The `divisible` stations get as much as the trips can hold, and at each stop the litres of its
    lock if they can. If no sharing can be loaded, the stops get even shares.
    """
    stops = [list(visits) for _, visits in trips]
    for group in _linked(trips, divisible):
        own = [trips[index] for index in group]
        parts = _by_model(day, own, divisible, True) or _by_model(day, own, divisible, False)
        for index, visits in zip(group, parts or _evenly(own), strict=True):
            stops[index] = visits
    return stops


def _linked(trips: Trips, divisible: Collection[str]) -> list[list[int]]:
    """Groups of trips, such that no two groups call at the same divisible station."""
    groups: list[tuple[set[str], list[int]]] = []
    for index, (_, visits) in enumerate(trips):
        if stations := {visit.station_id for visit in visits} & set(divisible):
            joined = [group for group in groups if group[0] & stations]
            groups = [group for group in groups if group not in joined]
            members = sorted([index, *(member for _, own in joined for member in own)])
            groups.append((stations.union(*(names for names, _ in joined)), members))
    return [members for _, members in groups]


def _by_model(
    day: Day, trips: Trips, divisible: Collection[str], keeps_litres: bool
) -> list[list[Visit]] | None:
    lp = LpProblem("sharing")
    parts: list[dict[int, Mapping[str, LpAffineExpression]]] = [{} for _ in trips]
    totals: dict[tuple[str, str, int], LpAffineExpression] = {}
    for number, (vehicle, visits) in enumerate(trips):
        for stop, visit in enumerate(visits):
            part = parts[number][stop] = _part(
                lp, f"{number}_{stop}", day, vehicle, visit, divisible
            )
            if keeps_litres and visit.station_id in divisible and visit.lock and visit.lock.litres:
                lp += lpSum(part.values()) >= visit.lock.litres - _leeway(trips, visit)
                lp += lpSum(part.values()) <= visit.lock.litres + _leeway(trips, visit)
            lp += lpSum(part.values()) >= 1
            for product, litres in part.items():
                key = visit.station_id, product, visit.litres[product]
                totals[key] = totals.get(key, 0) + litres
        TripLoading(lp, str(number), day, vehicle, parts[number])
    for (_, _, ordered), delivered in totals.items():
        lp += delivered <= ordered
    if minimise(lp, -lpSum(totals.values()), _EFFORT).objective is None:
        return None
    return [
        [
            _with_litres(visit, {p: round(each.value()) for p, each in own[stop].items()})
            for stop, visit in enumerate(visits)
        ]
        for (_, visits), own in zip(trips, parts, strict=True)
    ]


def _leeway(trips: Trips, order: Visit) -> int:
    """Parts that miss the order by only their rounding are meant to make all of it."""
    locks = [v.lock for _, visits in trips for v in visits if v.station_id == order.station_id]
    missed = abs(order.total_litres - sum(lock.litres or 0 for lock in locks if lock))
    return ROUNDING_LITRES if missed <= ROUNDING_LITRES * len(locks) and missed else 0


def _part(
    lp: LpProblem, name: str, day: Day, vehicle: Vehicle, visit: Visit, divisible: Collection[str]
) -> dict[str, LpAffineExpression]:
    depots = day.loading_depots_of(vehicle)
    depots = [d for d in depots if visit.lock and d.depot_id == visit.lock.depot_id] or depots
    part = {}
    for index, (product, ordered) in enumerate(visit.litres.items()):
        is_whole = visit.station_id not in divisible
        most = ordered if is_whole or any(depot.supplies([product]) for depot in depots) else 0
        part[product] = lpSum(
            [lp.add_variable(f"L_{name}_{index}", ordered * is_whole, most, LpInteger)]
        )
    return part


def _evenly(trips: Trips) -> list[list[Visit]]:
    names = [visit.station_id for _, visits in trips for visit in visits]
    seen: list[str] = []

    def part_of(visit: Visit) -> Visit:
        count, earlier = names.count(visit.station_id), seen.count(visit.station_id)
        seen.append(visit.station_id)
        return _with_litres(
            visit, {p: (litres + earlier) // count for p, litres in visit.litres.items()}
        )

    return [[part_of(visit) for visit in visits] for _, visits in trips]


def _with_litres(visit: Visit, litres: Mapping[str, int]) -> Visit:
    return replace(visit, litres={product: amount for product, amount in litres.items() if amount})
