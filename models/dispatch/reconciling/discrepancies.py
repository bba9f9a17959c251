"""What does not add up in a day's deliveries and loadings."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from models.actuals import DayActuals, Delivery, Discrepancy, LoadActual, Loading, StopActual
from models.dispatch.reconciling.matching import truck_of
from models.dispatch.reconciling.pairing import agree
from models.grouping import group_by
from models.messages import worded
from models.route import Truck
from models.wording import MOST_SUGGESTIONS, counted, did_you_mean, some_of


class KnownNames(NamedTuple):
    """As the master data has them."""

    station_ids: Collection[str]
    depot_ids: Collection[str]
    truck_counts: Mapping[str, int]


def discrepancies(day: DayActuals, known: KnownNames) -> tuple[Discrepancy, ...]:
    """What the day's plan names is known too, whatever has become of the master data."""
    deliveries = [record for stop in day.stops for record in stop.records]
    loadings = [record for load in day.loads for record in load.records]
    visited = {stop.station_id for route in day.routes for stop in route.stops}
    return (
        *_unknown_sites("station", deliveries, known.station_ids, visited),
        *_unknown_sites("depot", loadings, known.depot_ids, {r.depot_id for r in day.routes}),
        *_unknown_trucks(day, [*deliveries, *loadings], known.truck_counts),
        *_wrong_deliveries(day),
        *_wrong_loads(day),
        *_more_than_loaded(day),
    )


def _unknown_sites(
    noun: str, records: Iterable[Delivery | Loading], listed: Collection[str], planned: set[str]
) -> Iterator[Discrepancy]:
    known = {*listed, *planned}
    by_site = group_by((r for r in records if r.site_id not in known), lambda r: r.site_id)
    for number, (site_id, own) in enumerate(sorted(by_site.items())):
        guess = did_you_mean(site_id, known) if number < MOST_SUGGESTIONS else None
        remedy = guess or f"Correct it, or add the {noun}."
        detail = f"{_rows(own)}: {noun} {site_id} is not in the {noun}s table. {remedy}"
        yield Discrepancy(f"unknown_{noun}", site_id, None, detail)


def _unknown_trucks(
    day: DayActuals, records: Iterable[Delivery | Loading], listed: Mapping[str, int]
) -> Iterator[Discrepancy]:
    counts = Counter(listed) | Counter(dict(sorted(route.truck for route in day.routes)))
    known, by_name = {*listed, *counts}, defaultdict(list)
    for record in records:
        if not (vehicle_id := record.vehicle_id):
            continue
        if vehicle_id not in known:
            by_name[vehicle_id].append(record)
        elif 0 < counts[vehicle_id] < (record.vehicle_number or 0):
            by_name[str(truck_of(record, ()))].append(record)
    for number, (name, own) in enumerate(sorted(by_name.items())):
        if (vehicle_id := str(own[0].vehicle_id)) in known:
            remedy = f"{vehicle_id} has {counted(counts[vehicle_id], 'truck')}."
        else:
            guess = did_you_mean(name, known) if number < MOST_SUGGESTIONS else None
            remedy = guess or "Correct it, or add the vehicle, with a count of 0 if it is hired."
        detail = f"{_rows(own)}: truck {name} is not in the vehicles table. {remedy}"
        yield Discrepancy("unknown_truck", name, None, detail)


def _wrong_deliveries(day: DayActuals) -> Iterator[Discrepancy]:
    planned = defaultdict(set)
    for stop in day.stops:
        if stop.route_id:
            planned[stop.station_id].add(stop.product)
    for stop in day.stops:
        products = planned.get(stop.station_id)
        if products and stop.delivered_litres and stop.product not in products:
            detail = worded(
                "{}: {} got {:, litres} of {} on {}, but only {} was planned there. Correct the "
                "row, or have the station's tanks checked for a crossover.",
                *(_rows(stop.records), stop.station_id, stop.delivered_litres, stop.product),
                *(day.delivery_date, " and ".join(sorted(products))),
            )
            yield Discrepancy("wrong_product", stop.station_id, stop.product, detail)


def _wrong_loads(day: DayActuals) -> Iterator[Discrepancy]:
    for load in day.loads:
        if load.route_id and load.loaded_litres and not load.planned_litres:
            detail = worded(
                "{}: trip {} loaded {:, litres} of {} on {}, but was to carry none. Correct the "
                "row, or find out where it went.",
                *(_rows(load.records), load.route_id, load.loaded_litres, load.product),
                day.delivery_date,
            )
            yield Discrepancy("wrong_product", load.route_id, load.product, detail)


def _more_than_loaded(day: DayActuals) -> Iterator[Discrepancy]:
    """Over a truck's whole day, since what is left from one trip may be dropped on the next."""
    trucks = {route.truck for route in day.routes}
    stops = group_by((s for s in day.stops if s.records), lambda stop: _driven(stop, trucks))
    loads = group_by(day.loads, lambda load: _driven(load, trucks))
    for name in sorted(filter(None, stops)):
        yield from _beyond_bills(day, name, stops[name], loads[name])
    yield from _beyond_compartments(day, trucks)


def _beyond_bills(
    day: DayActuals, truck: str, stops: Sequence[StopActual], loads: Sequence[LoadActual]
) -> Iterator[Discrepancy]:
    """Litres that may have come from a trip whose bill is not in yet are left out."""
    unbilled = {load.route_id for load in loads if load.loaded_litres is None}
    billed = {load.route_id for load in loads} - unbilled
    stops = [stop for stop in stops if billed and (not unbilled or stop.route_id in billed)]
    for product in sorted({stop.product for stop in stops}):
        own = [stop for stop in stops if stop.product == product]
        delivered = sum(stop.delivered_litres or 0 for stop in own)
        loaded = sum(load.loaded_litres or 0 for load in loads if load.product == product)
        if delivered > loaded and not agree(delivered, loaded):
            detail = worded(
                "{}: {} delivered {:, litres} of {} on {}, which is more than the {:, (litres)} "
                "that it loaded. Check its tickets, and look for a missing bill of lading.",
                _rows([record for stop in own for record in stop.records]),
                *(truck, delivered, product, day.delivery_date, loaded),
            )
            yield Discrepancy("more_than_loaded", truck, product, detail)


def _beyond_compartments(day: DayActuals, trucks: Collection[Truck]) -> Iterator[Discrepancy]:
    """A trip with no bill cannot have loaded more than its truck holds."""
    billed = {load.route_id for load in day.loads if load.records}
    by_trip: dict[tuple[str | None, str | None], list[Delivery]] = defaultdict(list)
    for stop in day.stops:
        by_trip[stop.route_id, _driven(stop, trucks)] += stop.records
    for route in (route for route in day.routes if route.route_id not in billed):
        records = by_trip[route.route_id, str(route.truck)]
        delivered = sum(record.litres for record in records)
        capacity = sum(load.capacity_litres for load in route.loads)
        if delivered > capacity and not agree(delivered, capacity):
            detail = worded(
                "{}: trip {} delivered {:, litres} on {}, which is more than it can have loaded: "
                "its truck holds {:, (litres)}. Check for a repeated row or a wrong unit.",
                *(_rows(records), route.route_id, delivered, day.delivery_date, capacity),
            )
            yield Discrepancy("more_than_loaded", route.route_id, None, detail)


def _driven(row: StopActual | LoadActual, trucks: Collection[Truck]) -> str | None:
    """The truck's name, or None if it may be any of several."""
    if truck := truck_of(row, trucks):
        return str(truck)
    return None if any(t.vehicle_id == row.vehicle_id for t in trucks) else row.vehicle_id


def _rows(records: Iterable[Delivery | Loading]) -> str:
    """Reads "deliveries.csv, row 4 and 2 more"."""
    return some_of(sorted({record.source for record in records}, key=lambda s: (len(s), s)), 1)
