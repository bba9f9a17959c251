"""Why an order is left out, in sentences that a dispatcher can act on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from models.day import ANY_PRODUCT, Allocation, Day, Vehicle
from models.messages import joined, worded
from models.plan import Reason
from models.rules.evaluator import Evaluation, Violation
from models.rules.hours import Window
from models.rules.problem import NO_ROAD, Visit, visit_of
from models.units import DAY_MINUTES
from models.wording import counted, some_of

# A larger order is a slip of the keyboard, and is not split.
MOST_TRUCKLOADS = 100
SPLIT_IT = "or set split_large_orders = true"
_REDUCE_IT = f"Reduce the order, {SPLIT_IT}."
_CLOSEST = "the suitable truck that comes closest"
_GO_NEARER = "or serve it from a nearer depot"


@dataclass(frozen=True)
class Infeasibility:
    reason: Reason
    detail: str

    def __str__(self) -> str:
        return worded("{} ({})", self.detail, self.reason)


class Shortfall(NamedTuple):
    """What is `left` of an allocation, and the litres that a visit needs of it."""

    left: Allocation
    needed_litres: int


def no_trucks(visit: Visit) -> Infeasibility:
    return Infeasibility(
        "fleet_exhausted",
        f"No truck is available for {visit.station_id} on this day. "
        "Check count, available_days, available_from and available_until in the vehicles, and "
        "any shifts.",
    )


def not_admitted(visit: Visit, fleet: Sequence[Vehicle]) -> Infeasibility:
    classes = sorted({vehicle.vehicle_class or "of no class" for vehicle in fleet})
    return Infeasibility(
        "access",
        f"{visit.station_id} admits only {' or '.join(visit.station.allowed_classes)} trucks, "
        f"but the day's trucks are {' or '.join(classes)}. Add such a truck, or correct "
        "allowed_classes or vehicle_class.",
    )


def never_open(day: Day, visit: Visit) -> Infeasibility:
    if own := _windows_of_lines(day, visit):
        return Infeasibility(
            "time_window",
            f"{visit.station_id} orders {some_of(own)}, and no one visit can keep all those "
            f"windows. Make them overlap, {SPLIT_IT}.",
        )
    return Infeasibility(
        "time_window",
        f"{visit.station_id} has no time on this day at which it is open and all its order lines "
        "may be delivered. Make earliest and latest overlap with each other and with its opening "
        "hours, or move the order to another day.",
    )


def too_many_loads(visit: Visit) -> Infeasibility:
    words = (
        "{} orders {:, litres}, which is more than {} truckloads, the most that one order is split "
        "into. Check the litres."
    )
    detail = worded(words, visit.station_id, visit.total_litres, MOST_TRUCKLOADS)
    return Infeasibility("too_large", detail)


def cannot_load(
    day: Day, visit: Visit, violation: Violation, truck: Vehicle, admitted: Sequence[Vehicle]
) -> Infeasibility:
    """`truck` is the one among those admitted that comes closest."""
    supplied = [
        v for v in admitted if any(d.supplies(visit.litres) for d in day.loading_depots_of(v))
    ] or admitted
    which = "" if len(supplied) == len(admitted) else " with a depot for those products"
    match violation.rule:
        case "supply":
            depots = dict.fromkeys(d.depot_id for v in admitted for d in day.loading_depots_of(v))
            split = f", {SPLIT_IT}" if len(visit.litres) > 1 else ""
            return Infeasibility(
                "supply",
                f"{visit.station_id} orders {' and '.join(visit.litres)}, but no depot where a "
                f"{_truck(visit)} may load ({some_of(list(depots))}) supplies "
                f"{'them all' if split else 'it'}. Add to a depot's products or a truck's "
                f"loading_depots{split}.",
            )
        case "not_with":
            rivals = next(pair for pair in combinations(visit.litres, 2) if not day.may_mix(*pair))
            return Infeasibility(
                "compartments",
                f"{visit.station_id} orders {' and '.join(rivals)}, which not_with keeps from "
                f"sharing a trip. Move one of them to another day, {SPLIT_IT}.",
            )
        case "volume":
            order = worded("{} orders {:, litres},", visit.station_id, visit.total_litres)
            largest = f"but the largest {_truck(visit)}{which}, {truck.vehicle_id},"
            limit = worded("holds {:, (litres)}.", truck.capacity_litres)
            return Infeasibility("too_large", joined([order, largest, limit, _REDUCE_IT]))
        case "weight":
            kg = visit.weight_kg(day.density_kg_per_litre)
            order = worded("{}'s order weighs {:kg},", visit.station_id, _amount(kg))
            strongest = f"but the strongest {_truck(visit)} with room for it, {truck.vehicle_id},"
            limit = worded("may carry {:kg}.", _amount(truck.max_payload_kg or 0))
            return Infeasibility("weight", joined([order, strongest, limit, _REDUCE_IT]))
    return _wrong_compartments(visit, supplied, which)


def _wrong_compartments(visit: Visit, admitted: Sequence[Vehicle], which: str) -> Infeasibility:
    truck = _truck(visit) + which
    for product in visit.litres:
        if not any(v.may_hold(at, product) for v in admitted for at in range(len(v.compartments))):
            return Infeasibility(
                "compartments",
                f"{visit.station_id} orders {product}, but no {truck} has a compartment that may "
                "hold it. Add it to a truck's compartment_products.",
            )
    most = max(len(vehicle.compartments) for vehicle in admitted)
    if len(visit.litres) > most:
        return Infeasibility(
            "compartments",
            f"{visit.station_id} orders {len(visit.litres)} products, but no {truck} has more than "
            f"{counted(most, 'compartment')}. Move a product to another day, {SPLIT_IT}.",
        )
    largest = max(admitted, key=lambda vehicle: vehicle.capacity_litres)
    amounts = joined((worded("{:, litres} of {}", n, of) for of, n in visit.litres.items()), ", ")
    layout, need = worded("{:(litres)}", list(largest.compartments)), "keep them apart"
    if any(vehicle.compartment_products for vehicle in admitted):
        layout = worded("{}, for {}", layout, list(largest.compartment_products or [ANY_PRODUCT]))
        need = "may hold that under compartment_products"
    detail = (
        worded("{} orders {},", visit.station_id, amounts),
        f"and no {truck} has compartments that {need}",
        worded("(the largest, {}, has {}).", largest.vehicle_id, layout),
        f"Adjust the litres to the compartments, {SPLIT_IT}.",
    )
    return Infeasibility("compartments", joined(detail))


def cannot_reach(visit: Visit, violation: Violation, trip: Evaluation) -> Infeasibility:
    """`trip` is that of the truck which comes closest, as if the station were always open."""
    name, truck = visit.station_id, f"{_truck_on(trip)}, {_CLOSEST},"
    limits, times = trip.limits, trip.timetable
    rules = f'driver_rules "{trip.vehicle.driver_rules}"'
    with_breaks = " with its breaks" if times.breaks else ""
    match violation.rule:
        case "no_road":
            way = f"to {name}" if violation.stop == 0 else f"home from {name}"
            if trip.legs[0].km >= NO_ROAD:
                way = f"to the depot that would load for {name}"
            detail = (
                f"There is no road {way} for {truck} by the distances and durations. "
                "Give the real figures, or move the order."
            )
        case "max_km":
            words = "A trip to {} and back takes {:km}, but {} may drive {:km}. Raise max_km, {}."
            km, most_km = _amount(trip.trip_km[0]), _amount(limits.max_km)
            detail = worded(words, name, km, truck, most_km, _GO_NEARER)
        case "work_without_break":
            job = "Loading for" if violation.stop is None else "Unloading at"
            detail = (
                f"{job} {name} takes {_minutes(limits.max_period_minutes + violation.excess)}, but "
                f"{rules} allows {_minutes(limits.max_period_minutes)} without a break. Reduce the "
                "order, or check the site's minutes and unloading_litres_per_minute."
            )
        case "driving":
            driving = limits.max_driving_minutes + violation.excess
            detail = (
                f"A trip to {name} takes {truck} {_minutes(driving)} "
                f"of driving, but {rules} allows {_minutes(limits.max_driving_minutes)} a day. "
                "Serve it from a nearer depot."
            )
        case "shift_end":
            detail = (
                f"A trip to {name} brings {truck} home at {_clock(math.ceil(times.ends))}"
                f"{with_breaks}, after its shift ends at {_clock(limits.end_minute)}. "
                f"Lengthen the shift, {_GO_NEARER}."
            )
        case "duty_length":
            duty = limits.max_duty_minutes + violation.excess
            is_own = trip.vehicle.max_shift_minutes == limits.max_duty_minutes
            remedy = f"Raise it, {_GO_NEARER}" if is_own else "Serve it from a nearer depot"
            detail = (
                f"A trip to {name} keeps {truck} on duty for {_minutes(duty)}"
                f"{with_breaks}, but {'max_shift_minutes' if is_own else rules} allows "
                f"{_minutes(limits.max_duty_minutes)}. {remedy}."
            )
        case "loading_depots":
            return no_trips_left(visit)
        case "depot_hours":
            return _depot_closed(visit, trip)
        case _:
            return _out_of_hours(visit, trip)
    return Infeasibility("too_far", detail)


def _depot_closed(visit: Visit, trip: Evaluation) -> Infeasibility:
    depot = trip.duty.trips[0].depot
    return Infeasibility(
        "time_window",
        f"{_truck_on(trip)}, {_CLOSEST} for {visit.station_id}, can be at the depot "
        f"{trip.problem.site_id(depot)} from {_clock(math.ceil(trip.timetable.calls[0].arrives))}, "
        f"but that loads {_hours(trip.problem.jobs[depot].windows)}. "
        "Widen the depot's hours, move the shift, or add to its loading_depots.",
    )


def _out_of_hours(visit: Visit, trip: Evaluation) -> Infeasibility:
    limits, (_, stop, home) = trip.limits, trip.timetable.calls
    provisos = ""
    if math.isfinite(last_start := stop.starts + limits.end_minute - home.arrives):
        provisos = f" and must start by {_clock(last_start)} to be home within its shift"
    elif any(window.opens >= limits.last_opening_minute for window in visit.windows[:1]):
        provisos = ", and with no shift_end does not wait overnight"
    if math.isfinite(limits.max_duty_minutes):
        provisos += f", in a duty of at most {_minutes(limits.max_duty_minutes)} with any breaks"
    if _has_other_shifts(trip):
        provisos += ". None of its other shifts can make that window either"
    split = f", {SPLIT_IT}" if _windows_of_lines(trip.problem.day, visit) else ""
    return Infeasibility(
        "time_window",
        f"{visit.station_id} takes deliveries {_hours(visit.windows)}, but "
        f"{_truck_on(trip)}, the first truck that could serve it, arrives at "
        f"{_clock(math.ceil(stop.arrives))} at the earliest{provisos}. "
        f"Widen the window, or move the shift{split}.",
    )


def _windows_of_lines(day: Day, visit: Visit) -> list[str]:
    """Each line's product and hours, if they differ and the station may have only one visit."""
    lines = () if day.split_large_orders else day.orders
    own = [
        (line.product, _hours(visit_of(day, visit.station, [line]).windows))
        for line in lines
        if line.station_id == visit.station_id
    ]
    do_differ = len({hours for _, hours in own}) > 1
    return [" ".join(each) for each in dict.fromkeys(own)] if do_differ else []


def only_by_way_of_others(alone: Infeasibility) -> Infeasibility:
    shortcut = (
        "The way through other stations or depots is shorter, "
        "but no trip in this plan could take it."
    )
    return Infeasibility(alone.reason, joined([alone.detail, shortcut]))


def no_trips_left(visit: Visit) -> Infeasibility:
    words = (
        "{lock.where}: {lock.vehicle_id} has no room or time left for the {litres:, litres} of "
        "{name}. Change or remove a lock."
        if visit.lock
        else "The trucks that could serve {name} have no room or time left for {litres:, litres}. "
        "Add a truck or a trip, raise the order's priority, or move it to another day."
    )
    detail = worded(words, lock=visit.lock, name=visit.station_id, litres=visit.total_litres)
    return Infeasibility("fleet_exhausted", detail)


def over_allocations(visit: Visit, shortfalls: Sequence[Shortfall]) -> Infeasibility:
    """There is a shortfall for each depot that could load the visit."""
    words = "{:, litres} of {}, which has only {:, (litres)} left for it"
    needs = (worded(words, need, allocation_name(left), left.litres) for left, need in shortfalls)
    remedy = "Raise an allocation, reduce the order, or move it to another day."
    return Infeasibility(
        "supply", worded("{} needs {}. {}", visit.station_id, joined(needs, ", or "), remedy)
    )


def allocation_name(allocation: Allocation) -> str:
    return f"the allocation of {allocation.product or 'all products'} at {allocation.depot_id}"


def skipped(visit: Visit, skip_cost: float, obstacle: Infeasibility | None) -> Infeasibility:
    if obstacle:
        detail = worded("It is optional, and cannot be served: {}", obstacle.detail)
        return Infeasibility("skipped", detail)
    return Infeasibility(
        "skipped",
        f"{visit.station_id} is optional, and no way was found to serve it for less than its "
        f"skip_cost of {skip_cost:,.2f}.",
    )


def left_off(visit: Visit) -> Infeasibility:
    if visit.is_optional:
        return Infeasibility(
            "skipped", f"{visit.station_id} is optional, and no trip was given it."
        )
    return Infeasibility(
        "left_off",
        f"{visit.station_id} was left off a plan made by hand. Put it on a trip, plan the rest, or "
        "move the order to another day.",
    )


def _truck_on(trip: Evaluation) -> str:
    kind = trip.vehicle
    return kind.vehicle_id + f" on shift {kind.shift_number}" * _has_other_shifts(trip)


def _has_other_shifts(trip: Evaluation) -> bool:
    own = (kind for kind in trip.problem.kinds if kind.trucks == trip.vehicle.trucks)
    return len({kind.shift_number for kind in own}) > 1


def _truck(visit: Visit) -> str:
    if visit.lock:
        return "truck that it is locked to"
    return "truck that may enter it" if visit.station.allowed_classes else "truck"


def _amount(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def _minutes(minutes: float) -> str:
    return counted(math.ceil(round(minutes, 3)), "minute")


def _hours(windows: Sequence[Window]) -> str:
    if today := [window for window in windows if window.closes > 0 and window.opens < DAY_MINUTES]:
        return " or ".join(map(_span, today))
    later = [window for window in windows if window.opens >= DAY_MINUTES]
    return f"only from {_clock(later[0].opens)}" if later else "at no time on this day"


def _span(window: Window) -> str:
    opens = f"from {_clock(window.opens % DAY_MINUTES)}" if math.isfinite(window.opens) else "up"
    closes = f" to {_clock(window.closes % DAY_MINUTES)}" if math.isfinite(window.closes) else ""
    return opens + closes


def _clock(minute: float) -> str:
    days, of_day = divmod(int(minute), DAY_MINUTES)
    later = {0: "", 1: " the next day"}.get(days, f" {days} days later")
    return f"{of_day // 60:02}:{of_day % 60:02}{later}"
