"""Costs, times and loads trips made by hand, and lists every rule that they break."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from models.day import Day, Lock, Vehicle
from models.dispatch.trips import at_best_depots, locked_trips, problem_with_trips
from models.dispatch.violations import broken_rules
from models.plan import Assessment, BrokenRule
from models.route import Route
from models.rules.assembly import routes_of_truck
from models.rules.evaluator import Evaluation
from models.rules.infeasibility.checks import may_be_split
from models.rules.problem import NO_ROAD, Leg, Problem, visits_of
from models.solvers.filling.duties import filled_visits, has_ranges
from models.wording import did_you_mean


def assess(day: Day, stops: Sequence[Lock]) -> Assessment:
    """Raises nothing. A stop with no trip number is on its truck's first trip."""
    rows = [replace(row, trip_number=row.trip_number or 1) for row in stops]
    vehicle_ids = {vehicle.vehicle_id for vehicle in day.vehicles}
    ordering = {line.station_id for line in day.orders}
    known = [row for row in rows if row.vehicle_id in vehicle_ids and row.station_id in ordering]
    # A truck that the day lacks is still costed, if its vehicle says how.
    vehicles = [_with_trucks_for(vehicle, known) for vehicle in day.vehicles]
    problem = problem_with_trips(replace(day, vehicles=vehicles, locks=known, replan=None))
    problem = _filled(problem)
    routes: list[Route] = []
    broken = [*_missing_trucks(day, rows), *_unwanted_stops(day, rows)]
    for kind, numbers, duty in _duties(problem):
        driven = Evaluation(problem, duty.duty, leg=lambda *ends: _on_real_roads(problem, *ends))
        made = zip(routes_of_truck(driven, *problem.trucks(kind)), numbers, strict=True)
        own = [replace(route, trip_number=number) for route, number in made]
        routes += own
        broken += (rule for rule, _ in broken_rules(duty, [route.route_id for route in own]))
    on_no_truck = {row.station_id for row in rows if row.vehicle_id not in vehicle_ids}
    for visit in problem.visits:
        if not (visit.lock or visit.is_optional) and visit.station_id not in on_no_truck:
            litres, name = visit.total_litres, visit.station_id
            detail = f"No trip brings {name} {litres:,} litres that it orders."
            broken.append(BrokenRule("not_delivered", None, name, detail, litres))
    return Assessment(tuple(routes), tuple(broken))


def _duties(problem: Problem) -> Iterator[tuple[int, list[int], Evaluation]]:
    """Each truck's kind, its trips' numbers, and its duty."""
    for kind, trips in locked_trips(problem).items():
        numbers = sorted(trips)
        yield kind, numbers, at_best_depots(problem, kind, (trips[number] for number in numbers))


def _filled(problem: Problem) -> Problem:
    """Orders with a range are topped up, on each duty that keeps every rule without that."""
    if not has_ranges(problem.day):
        return problem
    duties = (evaluation.duty for *_, evaluation in _duties(problem))
    return replace(problem, visits=filled_visits(problem, duties))


def _with_trucks_for(vehicle: Vehicle, rows: Sequence[Lock]) -> Vehicle:
    numbers = (row.vehicle_number or 1 for row in rows if row.vehicle_id == vehicle.vehicle_id)
    return replace(vehicle, count=max([vehicle.count, *numbers]), available_days=())


def _on_real_roads(problem: Problem, start: int, end: int) -> Leg:
    """A leg with no road is a violation, and adds nothing to the cost or the times."""
    leg = problem.leg(start, end)
    return leg if leg.km < NO_ROAD else Leg(0, 0)


def _missing_trucks(day: Day, rows: Sequence[Lock]) -> Iterator[BrokenRule]:
    counts = {vehicle.vehicle_id: vehicle.count for vehicle in day.fleet}
    for row in {row.truck: row for row in reversed(rows)}.values():
        if (row.vehicle_number or 1) > counts.get(row.vehicle_id, 0):
            hint = row.vehicle_id not in counts and did_you_mean(row.vehicle_id, counts)
            truck = f"{row.vehicle_id} number {row.vehicle_number or 1}"
            detail = f"Trip {row.route_id} needs truck {truck}, which the day does not have."
            yield BrokenRule(
                "fleet_exhausted", row.route_id, None, f"{detail} {hint}" if hint else detail
            )


def _unwanted_stops(day: Day, rows: Sequence[Lock]) -> Iterator[BrokenRule]:
    orders = {visit.station_id: visit for visit in visits_of(day)}
    calls: Counter[str] = Counter()
    for row in rows:
        name, route_id = row.station_id, row.route_id
        calls[name] += 1
        if name not in orders:
            detail = f"Trip {route_id} stops at {name}, which has no order on this day."
            yield BrokenRule("invalid_order", route_id, name, detail)
        elif calls[name] > 1 and not may_be_split(day, orders[name]):
            detail = f"Trip {route_id} stops at {name} again, but its order may not be split."
            yield BrokenRule("split", route_id, name, detail)
