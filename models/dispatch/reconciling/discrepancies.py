"""What does not add up in a day's deliveries and loadings."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from models.actuals import DayActuals, Delivery, Discrepancy, LoadActual, Loading, StopActual
from models.dispatch.reconciling.matching import truck_of
from models.dispatch.reconciling.pairing import agree
from models.grouping import group_by
from models.messages import worded
from models.names import Names
from models.route import Truck
from models.wording import MOST_SUGGESTIONS, counted, did_you_mean, some_of

Row = TypeVar("Row", StopActual, LoadActual)
# A bare vehicle ID if that vehicle is not in the plan, and None if it may be any of several trucks.
Driven = Truck | str | None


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
        *_more_than_loaded(day, Names(known.truck_counts)),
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


def _more_than_loaded(day: DayActuals, names: Names) -> Iterator[Discrepancy]:
    """Over a truck's whole day, since what is left from one trip may be dropped on the next."""
    planned = {route.route_id: route.truck for route in day.routes}
    stops = _by_truck((stop for stop in day.stops if stop.records), planned)
    loads = _by_truck(day.loads, planned)
    for truck in sorted(filter(None, stops), key=str):
        name = names.truck(truck) if isinstance(truck, Truck) else truck
        for product, detail in _beyond_bills(day, name, stops[truck], loads[truck]):
            yield Discrepancy("more_than_loaded", str(truck), product, detail)
    yield from _beyond_compartments(day, stops)


def _by_truck(rows: Iterable[Row], planned: Mapping[str, Truck]) -> dict[Driven, list[Row]]:
    """A row with the records of two trucks is listed under each, with only that one's records."""
    trucks = set(planned.values())
    found: dict[Driven, list[Row]] = defaultdict(list)
    for row in rows:
        likely = list(filter(None, (truck_of(row, trucks), planned.get(row.route_id or ""))))
        records: dict[Driven, list[Any]] = defaultdict(list)
        for record in row.records:
            records[next(filter(record.may_be_by, likely), _driven(record, trucks))].append(record)
        for truck, own in (records or {_driven(row, trucks): []}).items():
            found[truck].append(replace(row, records=tuple(own)))
    return found


def _beyond_bills(
    day: DayActuals, truck: str, stops: Sequence[StopActual], loads: Sequence[LoadActual]
) -> Iterator[tuple[str, str]]:
    """By product. Litres that may be from a trip whose bill is not in yet are left out."""
    unbilled = {load.route_id for load in loads if load.loaded_litres is None}
    billed = {load.route_id for load in loads} - unbilled
    stops = [stop for stop in stops if billed and (not unbilled or stop.route_id in billed)]
    for product in sorted({stop.product for stop in stops}):
        own = [record for stop in stops if stop.product == product for record in stop.records]
        delivered = sum(record.litres for record in own)
        loaded = sum(r.litres for load in loads if load.product == product for r in load.records)
        if delivered > loaded and not agree(delivered, loaded):
            detail = worded(
                "{}: {} delivered {:, litres} of {} on {}, which is more than the {:, (litres)} "
                "that it loaded. Check its tickets, and look for a missing bill of lading.",
                *(_rows(own), truck, delivered, product, day.delivery_date, loaded),
            )
            yield product, detail


def _beyond_compartments(
    day: DayActuals, stops: Mapping[Driven, Sequence[StopActual]]
) -> Iterator[Discrepancy]:
    """A trip with no bill cannot have loaded more than its truck holds."""
    billed = {load.route_id for load in day.loads if load.records}
    for route in (route for route in day.routes if route.route_id not in billed):
        own = (stop for stop in stops[route.truck] if stop.route_id == route.route_id)
        records = [record for stop in own for record in stop.records]
        delivered = sum(record.litres for record in records)
        capacity = sum(load.capacity_litres for load in route.loads)
        if delivered > capacity and not agree(delivered, capacity):
            detail = worded(
                "{}: trip {} delivered {:, litres} on {}, which is more than it can have loaded: "
                "its truck holds {:, (litres)}. Check for a repeated row or a wrong unit.",
                *(_rows(records), route.route_id, delivered, day.delivery_date, capacity),
            )
            yield Discrepancy("more_than_loaded", route.route_id, None, detail)


def _driven(row: Delivery | Loading | StopActual | LoadActual, trucks: Collection[Truck]) -> Driven:
    if truck := truck_of(row, trucks):
        return truck
    return None if any(t.vehicle_id == row.vehicle_id for t in trucks) else row.vehicle_id


def _rows(records: Iterable[Delivery | Loading]) -> str:
    """Reads "deliveries.csv, row 4 and 2 more"."""
    return some_of(sorted({record.source for record in records}, key=lambda s: (len(s), s)), 1)
