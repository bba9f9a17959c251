"""Changes to one truck's row, each leaving the row's sums and the solution's totals right."""

from models.jit import inlined, kernel
from models.rules.cost import standing_cost, wages
from models.rules.problem import NO_ROAD
from models.rules.timing.clock import least_overrun_minutes
from models.rules.timing.limits import excess_km
from models.solvers.search.instance import Instance, KindRecord, haul_cost
from models.solvers.search.loads import NO_VISIT, overload_litres, sum_load
from models.solvers.search.move import NEW_TRUCK, NO_DEPOT, Move, touch
from models.solvers.search.purchases import add_purchases
from models.solvers.search.schedules import schedule
from models.solvers.search.shifts import add_shift
from models.solvers.search.solution import Solution, TripRecord, is_illegal, penalty
from models.solvers.search.time_filters import set_times

UNKNOWN = -1.0


@inlined
def add_to_totals(instance: Instance, solution: Solution, row: int, sign: int) -> None:
    """Add a truck to the totals, or with a sign of -1 take it out before it changes."""
    truck, totals = solution.trucks[row], solution.totals
    if truck.trip_count:
        kind = instance.kinds[truck.kind]
        totals.fleet_cost += sign * standing_cost(kind.rates, 1, truck.trip_count)
        totals.running_cost += sign * (
            truck.change_charges + truck.running_cost + wages(kind.rates, truck.duty_minutes)
        )
        totals.penalty += sign * penalty(truck)
        totals.illegal_trucks += sign * is_illegal(truck)
        solution.spare[truck.kind] -= sign
        add_shift(solution, kind, sign)
        if instance.facts.has_purchases:
            add_purchases(instance, solution, row, sign)


@kernel
def refresh(
    instance: Instance, solution: Solution, move: Move, row: int, duty_minutes: float
) -> bool:
    """Recompute a changed row, add it to the totals, and tell whether the move's terms allow it.

    `duty_minutes` is UNKNOWN, unless the caller has scheduled the row as it now stands, and set
    its `late_minutes`.
    """
    truck, stops = solution.trucks[row], solution.stops[row]
    kind = instance.kinds[truck.kind]
    truck.trip_count, truck.running_cost, truck.overload_litres = 0, 0.0, 0.0
    truck.change_charges = change_charges(instance, solution, row, truck.kind)
    is_in_range = not (kind.is_bound_for_start and truck.stop_count) or stops[0].node == kind.start
    start = 0
    while start < truck.stop_count - 1:
        trip = solution.trips[row, truck.trip_count]
        _sum_trip(instance, solution, row, trip, start)
        trip.overload_litres = overload_litres(
            instance, move.tester, kind, stops, trip, NO_VISIT, kind.capacity_litres
        )
        truck.trip_count += 1
        truck.running_cost += haul_cost(instance, kind.rates, trip.depot, trip, trip.km)
        truck.overload_litres += trip.overload_litres
        is_in_range &= not excess_km(kind, trip.km)
        start = trip.end
    late = 0.0
    if instance.facts.is_timed and truck.stop_count:
        late, minutes = set_times(instance, kind, stops, truck.stop_count)
        if kind.needs_clock:
            late = _schedule(instance, solution, move, row, duty_minutes, late)
        else:
            truck.duty_minutes = minutes
    # Infinity could not be taken out of the totals again.
    truck.late_minutes = min(late, NO_ROAD)
    add_to_totals(instance, solution, row, 1)
    return is_in_range and late <= move.terms.max_late_minutes


@inlined
def _schedule(
    instance: Instance, solution: Solution, move: Move, row: int, duty_minutes: float, late: float
) -> float:
    """`late` is what the duty would be with no breaks. Return what it is with them."""
    truck, kind = solution.trucks[row], instance.kinds[solution.trucks[row].kind]
    node, truck.driving_minutes, truck.work_minutes = kind.start, 0.0, 0.0
    for position in range(truck.stop_count):
        start, node = node, solution.stops[row, position].node
        truck.driving_minutes += instance.minutes[start, node]
        truck.work_minutes += instance.jobs[node].minutes * (position < truck.stop_count - 1)
        move.scheduler.nodes[position] = node
    if duty_minutes != UNKNOWN:
        truck.duty_minutes = duty_minutes
        return truck.late_minutes
    late += least_overrun_minutes(kind, truck.driving_minutes, truck.work_minutes)
    truck.duty_minutes, late = schedule(instance, kind, move.scheduler, truck.stop_count, not late)
    return late


@inlined
def _sum_trip(
    instance: Instance, solution: Solution, row: int, trip: TripRecord, start: int
) -> None:
    stops = solution.stops[row]
    origin = instance.kinds[solution.trucks[row].kind].start
    position, km = start, 0.0 if start else instance.km[origin, stops[0].node]
    while True:
        node = stops[position + 1].node
        stops[position].next_km = instance.km[stops[position].node, node]
        km += stops[position].next_km
        position += 1
        if node >= len(instance.visits):
            break
        solution.truck_of[node] = row
    trip.start, trip.end, trip.depot, trip.km = start, position, stops[start].node, km
    sum_load(instance, stops, trip)
    trip.barred_products |= instance.jobs[trip.depot].barred_products


@kernel
def schedule_with(
    instance: Instance,
    solution: Solution,
    move: Move,
    kind: KindRecord,
    row: int,
    position: int,
    depot: int,
    visit: int,
    least_late: float,
    most_late: float,
) -> tuple[float, float]:
    """The length and the lateness of a row's duty with the trip prefix and a visit at that place.

    A lateness above `most_late` is only a bound.
    """
    truck, stops, minutes = solution.trucks[row], solution.stops[row], instance.minutes
    nodes, count = move.scheduler.nodes, 1 if row == NEW_TRUCK else truck.stop_count
    added = (depot != NO_DEPOT) + move.trip_prefix.end
    nodes[position] = depot
    for at in range(1, move.trip_prefix.end):
        nodes[position + at] = move.prefix_stops[at].node
    nodes[position + added - 1] = visit
    if row != NEW_TRUCK:
        node, after = stops[position - 1].node if position else kind.start, stops[position].node
        driving = truck.driving_minutes + minutes[visit, after] - minutes[node, after]
        work = truck.work_minutes
        for at in range(position, position + added):
            driving, node = driving + minutes[node, nodes[at]], nodes[at]
            work += instance.jobs[node].minutes
        least_late = max(least_late, least_overrun_minutes(kind, driving, work))
        if least_late > most_late:
            return 0.0, least_late
    for at in range(count):
        nodes[at + added * (at >= position)] = kind.home if row == NEW_TRUCK else stops[at].node
    return schedule(instance, kind, move.scheduler, count + added, not least_late)


@inlined
def put_in_place(instance: Instance, solution: Solution, move: Move, visit: int) -> None:
    """Insert the trip prefix and a visit where `move.place` says."""
    place = move.place
    if place.row == NEW_TRUCK:
        place.row = 0
        while solution.trucks[place.row].trip_count:
            place.row += 1
    truck, stops = solution.trucks[place.row], solution.stops[place.row]
    touch(move, place.row)
    add_to_totals(instance, solution, place.row, -1)
    if truck.stop_count == 0:
        stops[0].node, truck.stop_count = instance.kinds[place.kind].home, 1
        solution.totals.row_count = max(solution.totals.row_count, place.row + 1)
    added = (place.depot != NO_DEPOT) + move.trip_prefix.end
    for position in range(truck.stop_count - 1, place.position - 1, -1):
        stops[position + added].node = stops[position].node
    stops[place.position].node = place.depot
    for at in range(1, move.trip_prefix.end):
        stops[place.position + at].node = move.prefix_stops[at].node
    stops[place.position + added - 1].node = visit
    truck.stop_count += added
    truck.kind, truck.late_minutes = place.kind, place.late_minutes
    refresh(instance, solution, move, place.row, place.duty_minutes)


@inlined
def close_gaps(instance: Instance, solution: Solution, move: Move, row: int) -> bool:
    """Drop a row's removed visits and any trip that they leave empty."""
    truck, stops = solution.trucks[row], solution.stops[row]
    add_to_totals(instance, solution, row, -1)
    kept, visit_count = 1, len(instance.visits)
    for position in range(1, truck.stop_count):
        node = stops[position].node
        if node >= visit_count and stops[kept - 1].node >= visit_count:
            stops[kept - 1].node = node
        elif node >= visit_count or solution.truck_of[node] >= 0:
            stops[kept].node = node
            kept += 1
    truck.stop_count = kept if kept > 1 else 0
    return refresh(instance, solution, move, row, UNKNOWN)


@inlined
def change_kind(instance: Instance, solution: Solution, move: Move, row: int, kind: int) -> None:
    touch(move, row)
    add_to_totals(instance, solution, row, -1)
    solution.trucks[row].kind = kind
    refresh(instance, solution, move, row, solution.trucks[row].duty_minutes)


@inlined
def change_depot(
    instance: Instance, solution: Solution, move: Move, row: int, position: int, depot: int
) -> bool:
    add_to_totals(instance, solution, row, -1)
    solution.stops[row, position].node = depot
    return refresh(instance, solution, move, row, UNKNOWN)


@inlined
def may_enter_all(instance: Instance, solution: Solution, row: int, kind: int) -> bool:
    if instance.kinds[kind].is_barred_somewhere:
        for position in range(solution.trucks[row].stop_count):
            node = solution.stops[row, position].node
            if node < len(instance.visits) and not instance.admits[node, kind]:
                return False
    return True


@inlined
def change_charges(instance: Instance, solution: Solution, row: int, kind: int) -> float:
    """What a replan charges for the row's visits that were published on another truck."""
    cost = 0.0
    for position in range(
        solution.trucks[row].stop_count if instance.facts.has_change_charges else 0
    ):
        node = solution.stops[row, position].node
        if node < len(instance.visits):
            cost += change_charge(instance, node, kind)
    return cost


@inlined
def change_charge(instance: Instance, visit: int, kind: int) -> float:
    return instance.visits[visit].change_charge * (instance.visits[visit].published_kind != kind)
