"""From a solver's duties to the routes and the unserved lines of a plan."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

from models.day import Vehicle
from models.grouping import group_by
from models.plan import Unserved
from models.route import Break, Route, Stop
from models.rules.buying import price_premium, product_cost
from models.rules.cost import rates_of, wages
from models.rules.duty import Duty
from models.rules.evaluator import Evaluation
from models.rules.hours import local_time, window_around
from models.rules.infeasibility import reasons
from models.rules.infeasibility.allocations import beyond_what_is_left, needed_liftings
from models.rules.infeasibility.checks import infeasibility_of
from models.rules.infeasibility.holidays import with_holiday
from models.rules.infeasibility.reasons import Infeasibility
from models.rules.loading.load_plan import LoadPlan
from models.rules.order_lines import short_lines
from models.rules.problem import Problem, Visit, litres_of
from models.rules.time_in_hand import with_time_in_hand


def routes_of(
    problem: Problem, duties: Sequence[Duty], is_out_of_time: Callable[[], bool] = lambda: False
) -> tuple[Route, ...]:
    """Gives each duty a real truck, a timetable and a load plan.

    Every shift takes its trucks in the same order, so that no more go out than are paid for.
    """
    idle = [iter(problem.trucks(kind)) for kind in range(len(problem.kinds))]
    by_truck: dict[tuple[Vehicle, int], list[Route]] = defaultdict(list)
    for duty in sorted(duties):
        truck, driven = next(idle[duty.kind]), with_time_in_hand(as_driven(problem, duty))
        by_truck[truck] += routes_of_truck(
            driven, truck, trips_before=len(by_truck[truck]), is_out_of_time=is_out_of_time()
        )
    return tuple(route for routes in by_truck.values() for route in routes)


def unserved_of(
    problem: Problem, duties: Sequence[Duty], infeasible: Mapping[int, Infeasibility]
) -> tuple[Unserved, ...]:
    """A row for each order line that is left out, or for the part of it that is.

    A line from 0 litres lacks nothing, and has a row only if it is skipped at a cost.
    """
    parts = group_by(problem.left_out(duties), problem.site_id)
    missing = {station_id: _joined(problem, left).litres for station_id, left in parts.items()}
    liftings = needed_liftings(problem, duties) if parts and problem.day.allocations else {}
    causes = {name: _cause(problem, left, infeasible, liftings) for name, left in parts.items()}
    unvisited = parts.keys() - {problem.site_id(visit) for duty in duties for visit in duty.visits}
    from_zero = (
        (line, 0)
        for line in problem.day.orders
        if not line.litres
        and line.skip_cost is not None
        and line.station_id in unvisited
        and causes[line.station_id].reason == "skipped"
    )
    return tuple(
        Unserved(line.station_id, line.product, litres, cause.reason, cause.detail, line.order_id)
        for line, litres in (*short_lines(problem.day.orders, missing), *from_zero)
        for cause in [causes[line.station_id]]
    )


def as_driven(problem: Problem, duty: Duty) -> Evaluation:
    """Parts of one order that follow each other make one stop, unless a break must part them."""

    def stop_of(visit: int) -> str | int:
        return visit if problem.visits[visit].is_on_locked_trip else problem.site_id(visit)

    if not problem.has_split_orders:
        return Evaluation(problem, duty)
    trips, stops = [], []
    for trip in duty.trips:
        runs = [list(run) for _, run in groupby(trip.visits, stop_of)]
        trips.append(trip._replace(visits=tuple(run[0] for run in runs)))
        stops.append([_joined(problem, run) for run in runs])
    joined = Evaluation(problem, duty._replace(trips=tuple(trips)), stops)
    return joined if joined.is_drivable else Evaluation(problem, duty)


def routes_of_truck(
    duty: Evaluation,
    truck: tuple[Vehicle, int],
    *,
    trips_before: int = 0,
    is_out_of_time: bool = False,
) -> Iterator[Route]:
    """A trip that cannot be loaded has no loads or drops.

    `truck` is a vehicle and a number. It has been given `trips_before` on its earlier shifts.
    """
    (vehicle, number), kind = truck, duty.vehicle
    begun, truck_cost = kind.progress.trip_count, 0 if trips_before else kind.truck_cost
    problem, times, day = duty.problem, duty.timetable.calls, duty.problem.day.delivery_date
    local, path = partial(local_time, day), problem.path(duty.duty)
    held_wages = wages(rates_of(kind), kind.progress.held_minutes)
    shifts = problem.day.shifts_of(vehicle, number)
    loadings = duty.loadings(vehicle, is_out_of_time)
    for index, (trip, loading) in enumerate(zip(duty.duty.trips, loadings, strict=True)):
        loading = loading or LoadPlan((), ((),) * len(trip.visits))
        first, end = duty.loading_calls[index : index + 2]
        calls = zip(trip.visits, range(first + 1, end), loading.drops_by_stop, strict=True)
        stops = (
            Stop(
                problem.site_id(visit),
                duty.legs[call].km,
                local(times[call].arrives),
                local(times[call].starts),
                local(times[call].leaves),
                drops,
                *window_around(problem.visits[visit].windows, day, local(times[call].starts)),
            )
            for visit, call, drops in calls
        )
        since = times[first].arrives if index else duty.timetable.starts
        breaks = (b for b in duty.timetable.breaks if since <= sum(b) / 2 < times[end].arrives)
        lifting = problem.site_id(trip.depot), litres_of(duty.stops[index])
        yield Route(
            vehicle.vehicle_id,
            number,
            kind.earlier_trips + trips_before + begun + index + 1,
            problem.site_id(trip.depot),
            loads_at=local(times[first].starts),
            departs_at=local(times[first].leaves),
            returns_at=local(times[end].arrives),
            distance_km=duty.trip_km[index],
            fixed_cost=float(0 if index else kind.fixed_cost + truck_cost),
            total_cost=float(duty.trip_costs[index] + (0 if index else held_wages + truck_cost)),
            loads=loading.loads,
            stops=tuple(stops),
            end_depot_id=problem.site_id(path[end + 1]),
            starts_at=local(times[first].starts if begun + index else since),
            breaks=tuple(Break(*map(local, span)) for span in breaks),
            product_cost=product_cost(problem.day, *lifting),
            price_premium=price_premium(problem.day, *lifting),
            shift_number=kind.shift_number,
            driver_id=shifts[kind.shift_number - 1].driver_id,
        )


def _joined(problem: Problem, parts: Sequence[int]) -> Visit:
    """Parts of one station's order as one visit."""
    return replace(problem.visits[parts[0]], litres=litres_of(problem.visits[at] for at in parts))


def _cause(
    problem: Problem,
    parts: Sequence[int],
    infeasible: Mapping[int, Infeasibility],
    liftings: dict[str, Counter[str]],
) -> Infeasibility:
    """Why these parts of one station's order are left out."""
    found = infeasible.get(parts[0]) or beyond_what_is_left(problem, parts[0], liftings)
    if (first := problem.visits[parts[0]]).is_optional:
        joined = _joined(problem, parts)
        return reasons.skipped(first, joined.total_litres * (first.skip_cost_per_litre or 0), found)
    if found is None and (alone := infeasibility_of(problem, parts[0], shortest={})):
        found = reasons.only_by_way_of_others(alone)
    if found and (len(parts) == 1 or found.reason != "fleet_exhausted"):
        return found
    return with_holiday(reasons.no_trips_left(_joined(problem, parts)), problem.day, first)
