"""A day's plan beside what happened: each record is put with its planned stop or loading."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

from models.actuals import DayActuals, Delivery, LoadActual, Loading, Outcome, StopActual, times_of
from models.dispatch.reconciling.pairing import Record, Slot, agree, in_order, pair
from models.grouping import group_by, litres_by_product
from models.route import LeftAboard, Route, Stop, Truck, TruckShift
from models.rules.hours import MINUTE
from models.rules.lifted import as_loaded
from models.rules.order_lines import OrderDelivery

# A trip, the number of one of its stops, and a product.
_Place = tuple[Route, int, str]


def match(
    day: date,
    routes: Sequence[Route],
    deliveries: Iterable[Delivery],
    loadings: Iterable[Loading] = (),
    now: datetime = datetime.max,
    order_lines: Sequence[OrderDelivery] = (),
    left_aboard: Sequence[LeftAboard] = (),
) -> DayActuals:
    """`now` is on the local clock. A shift's day is over at midnight, or once it is due home."""
    stops = tuple(_stop_actuals(day, routes, deliveries, now, order_lines, left_aboard))
    loads = tuple(_load_actuals(day, as_loaded(routes, left_aboard), loadings))
    return DayActuals(day, tuple(routes), stops, loads, tuple(order_lines))


def stop_slots(
    routes: Iterable[Route], order_lines: Iterable[OrderDelivery]
) -> list[tuple[_Place, Slot[Delivery]]]:
    order_ids = defaultdict(set)
    for line in order_lines:
        if line.order_id:
            order_ids[line.route_id, line.station_id, line.product].add(line.order_id)
    slots: list[tuple[_Place, Slot[Delivery]]] = []
    for route in routes:
        for number, stop in enumerate(route.stops, 1):
            for product, litres in sorted(litres_by_product(stop.drops).items()):
                ids = frozenset(order_ids[route.route_id, stop.station_id, product])
                planned = route.truck, stop.station_id, stop.unloads_at, Counter({product: litres})
                slots.append(((route, number, product), Slot(*planned, ids)))
    return slots


def load_slots(routes: Iterable[Route]) -> list[Slot[Loading]]:
    return [
        Slot(r.truck, r.depot_id, r.loads_at, litres_by_product(x for x in r.loads if x.product))
        for r in routes
    ]


def by_site_and_product(slots: Iterable[Slot[Record]]) -> dict[tuple[str, str], list[Slot[Record]]]:
    index = defaultdict(list)
    for slot in slots:
        for product in slot.litres:
            index[slot.site_id, product].append(slot)
    return index


def end_of(day: date) -> datetime:
    return datetime.combine(day, time()) + timedelta(1)


def _stop_actuals(
    day: date,
    routes: Sequence[Route],
    deliveries: Iterable[Delivery],
    now: datetime,
    order_lines: Iterable[OrderDelivery],
    left_aboard: Sequence[LeftAboard],
) -> Iterator[StopActual]:
    slots = stop_slots(routes, order_lines)
    planned = by_site_and_product(slot for _, slot in slots)
    made = group_by(deliveries, lambda record: (record.station_id, record.product))
    unplanned = [record for key in made for record in pair(planned[key], made[key])]
    still_out = {r.truck_shift for r in routes if now < max(r.returns_at, end_of(day))}
    reported = _reporting_shifts(day, slots, unplanned) - still_out
    for place, slot in slots:
        yield _planned_stop(day, place, slot, place[0].truck_shift in reported, left_aboard)
    for records in _by_place_and_truck(unplanned):
        first, litres = records[0], sum(record.litres for record in records)
        yield StopActual(
            *(day, first.station_id, first.product, None, 0, litres, "unplanned"),
            **_times(records, "unloaded_at"),
            vehicle_id=first.vehicle_id,
            vehicle_number=first.vehicle_number,
            records=records,
        )


def _reporting_shifts(
    day: date, slots: Sequence[tuple[_Place, Slot[Delivery]]], unplanned: Iterable[Delivery]
) -> set[TruckShift]:
    """Shifts with a record that day. A record with no truck counts for its planned stop's shift."""
    trips = group_by((route for (route, _, _), _ in slots), lambda route: route.truck)
    reporting, elsewhere = set(), list(unplanned)
    for (route, _, _), slot in slots:
        earlier = [r for r in trips[route.truck] if r.shift_number < route.shift_number]
        handed_over = max((r.returns_at for r in earlier), default=datetime.min)
        for record in slot.records:
            if record.delivery_date not in (day, slot.planned_at.date()):
                continue
            # The day's driver may have made one of the night's stops.
            if record.may_be_by(slot.truck) and (record.at or handed_over) >= handed_over:
                reporting.add(route.truck_shift)
            else:
                elsewhere.append(record)
    for record in elsewhere:
        if truck := truck_of(record, trips):
            reporting |= _shift_at(record.at, trips.get(truck, ()))
    return reporting


def _shift_at(at: datetime | None, trips: Sequence[Route]) -> set[TruckShift]:
    """The truck's last shift to have begun, or its first. With no time, none if it has several."""
    shifts = {route.truck_shift for route in trips}
    if len(shifts) < 2:
        return shifts
    begun = (route.truck_shift for route in trips if at and route.starts_at <= at)
    return {max(begun, default=min(shifts))} if at else set()


def truck_of(
    row: Delivery | Loading | StopActual | LoadActual, trucks: Iterable[Truck]
) -> Truck | None:
    """A vehicle's bare ID will do if only one of the `trucks` can be meant."""
    if row.vehicle_id and row.vehicle_number:
        return Truck(row.vehicle_id, row.vehicle_number)
    meant = {truck for truck in trucks if truck.vehicle_id == row.vehicle_id}
    return meant.pop() if len(meant) == 1 else None


def _planned_stop(
    day: date,
    place: _Place,
    slot: Slot[Delivery],
    is_missed: bool,
    left_aboard: Sequence[LeftAboard],
) -> StopActual:
    route, number, product = place
    stop, records = route.stops[number - 1], tuple(in_order(slot.records))
    litres = sum(record.litres for record in records) if records or is_missed else None
    # A failed call says nothing of when the fuel came.
    made = [record for record in records if record.litres]
    began = min((at for r in made if (at := r.unloaded_at or r.arrived_at)), default=None)
    replanned = (
        _taken_off(route, stop, left_aboard)[product] if stop.short_litres and records else 0
    )
    planned = slot.litres[product] + replanned
    return StopActual(
        delivery_date=day,
        station_id=stop.station_id,
        product=product,
        route_id=route.route_id,
        planned_litres=planned,
        delivered_litres=litres,
        outcome=_outcome(litres, planned),
        minutes_late=_minutes_late(day, stop, began, made),
        **_times(made or records, "unloaded_at"),
        stop_number=number,
        **_truck(slot, made or records),
        planned_unloads_at=stop.unloads_at,
        latest_at=stop.latest_at,
        slip_minutes=_minutes(stop.unloads_at, began),
        records=records,
        replanned_litres=replanned,
    )


def _taken_off(route: Route, stop: Stop, left_aboard: Iterable[LeftAboard]) -> Counter[str]:
    """The stop's `short_litres` by product, as the fuel left in its compartments shows them."""
    aboard = {x.compartment_number: x.litres for x in left_aboard if x.route_id == route.route_id}
    drops = sorted(stop.drops, key=lambda drop: drop.litres)
    litres: Counter[str] = Counter()
    for drop in drops:
        rest = (stop.short_litres or 0) - litres.total()
        litres[drop.product] += min(rest, aboard.get(drop.compartment_number, 0))
    # What the terminal never issued is in no compartment.
    litres[drops[0].product] += (stop.short_litres or 0) - litres.total()
    return litres


def _minutes_late(
    day: date, stop: Stop, began: datetime | None, made: Sequence[Delivery]
) -> float | None:
    """With no window, a stop is due by the end of the day on which it was planned to be made."""
    due = stop.latest_at or end_of(max(day, stop.unloads_at.date()))
    if began:
        return _minutes(due, max(began, due))
    # A record with no time, but a later date, was at least this late.
    dated = min((datetime.combine(record.delivery_date, time()) for record in made), default=None)
    return _minutes(due, max(dated, due + MINUTE)) if dated and dated >= due else None


def _load_actuals(
    day: date, routes: Sequence[Route], loadings: Iterable[Loading]
) -> Iterator[LoadActual]:
    slots = load_slots(routes)
    unplanned = pair(slots, list(loadings))
    for route, slot in zip(routes, slots, strict=True):
        for product in sorted({*slot.litres, *(record.product for record in slot.records)}):
            yield _planned_load(day, route, slot, product)
    for records in _by_place_and_truck(unplanned):
        first, litres = records[0], sum(record.litres for record in records)
        yield LoadActual(
            *(day, first.depot_id, first.product, None, 0, litres, "unplanned"),
            *(first.vehicle_id, first.vehicle_number, _documents(records)),
            **_times(records, "loaded_at"),
            records=records,
        )


def _planned_load(day: date, route: Route, slot: Slot[Loading], product: str) -> LoadActual:
    records = tuple(in_order([record for record in slot.records if record.product == product]))
    litres = sum(record.litres for record in records) if slot.records else None
    times = _times(records, "loaded_at")
    return LoadActual(
        delivery_date=day,
        depot_id=records[0].depot_id if records else route.depot_id,
        product=product,
        route_id=route.route_id,
        planned_litres=slot.litres[product],
        loaded_litres=litres,
        outcome=_outcome(litres, slot.litres[product]) if slot.litres[product] else "unplanned",
        **_truck(slot, records or slot.records),
        document_id=_documents(records),
        **times,
        planned_loads_at=route.loads_at,
        slip_minutes=_minutes(route.loads_at, times["loaded_at"] or times["arrived_at"]),
        records=records,
    )


def _outcome(litres: int | None, planned_litres: int) -> Outcome:
    if litres is None:
        return "unconfirmed"
    if not litres:
        return "missed"
    if agree(litres, planned_litres):
        return "delivered"
    return "short" if litres < planned_litres else "over"


def _by_place_and_truck(records: Sequence[Record]) -> list[tuple[Record, ...]]:
    groups = group_by(
        in_order(records),
        lambda r: (r.site_id, r.product, r.vehicle_id or "", r.vehicle_number or 0),
    )
    return [tuple(groups[key]) for key in sorted(groups)]


def _truck(slot: Slot[Record], records: Sequence[Record]) -> Mapping[str, Any]:
    other = next((record for record in records if not record.may_be_by(slot.truck)), None)
    if other is None:
        return {"vehicle_id": slot.truck.vehicle_id, "vehicle_number": slot.truck.number}
    vehicle_id = other.vehicle_id or slot.truck.vehicle_id
    return {"vehicle_id": vehicle_id, "vehicle_number": other.vehicle_number}


def _times(records: Sequence[Record], start: str) -> Mapping[str, Any]:
    """`times_of` by field name. `start` names the field for the start of work."""
    return dict(zip(("arrived_at", start, "left_at"), times_of(records), strict=True))


def _documents(records: Iterable[Loading]) -> str | None:
    return ", ".join(sorted({r.document_id for r in records if r.document_id})) or None


def _minutes(start: datetime, end: datetime | None) -> float | None:
    return round((end - start) / MINUTE, 1) if end else None
