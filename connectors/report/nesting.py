"""Turns one run's flat published tables into a `Dispatch`."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import UTC
from operator import itemgetter
from zoneinfo import ZoneInfo

from connectors.display.messages import all_in_units, details_in_units, in_units
from connectors.display.units import METRIC, Units
from connectors.display.whole_gallons import in_whole_gallons
from connectors.publishing.read_back import (
    Rows,
    changes_from,
    grouped,
    record,
    records,
    routes_from,
    trucks_out_in,
)
from connectors.publishing.reading import Published
from connectors.report.breaks import Call, placed_break
from connectors.report.dispatch import Dispatch, ReportSite, ReportTrip, ReportTruck
from data_contracts.contract import Row
from data_contracts.records import ContractResult
from data_contracts.rows.product_lists import products_for_compartment
from data_contracts.rows.spellings import Spellings
from models.names import Names
from models.plan import Phase, Unserved
from models.route import Route, Truck
from models.tanks.tank_forecast import TankForecast


def dispatch_of(published: Published, units: Units = METRIC, timezone: str = "UTC") -> Dispatch:
    rows = {name: table.to_pylist() for name, table in published.tables.items()}
    (day,), (run,) = rows["days"], rows["run"]
    phases = sorted(rows["phases"], key=itemgetter("phase_number"))
    trips, unserved = in_whole_gallons(_trips(rows), records(Unserved, rows["unserved"]), units)
    names = Names(
        {row["vehicle_id"]: row["count"] or 1 for row in rows["vehicles"]},
        {row["site_id"]: row["name"] for row in rows["sites"]},
    )
    named = (replace(line, detail=names.in_message(line.detail)) for line in unserved)
    unserved = details_in_units(named, units)
    addresses = {row["station_id"]: row["address"] for row in rows["stations"]}
    return record(
        Dispatch,
        day,
        version=published.version,
        published_at=day["published_at_utc"].replace(tzinfo=UTC).astimezone(ZoneInfo(timezone)),
        replanned_at=run["replanned_at"],
        trucks_out=trucks_out_in(run),
        changes=changes_from(rows),
        trucks=_trucks(rows, {trip.route_id: trip for trip in trips}, names),
        names=names,
        places=_unvisited_places(rows)
        | {r["site_id"]: _place(r, addresses.get(r["site_id"])) for r in rows["sites"]},
        unserved=tuple(line for line in unserved if line.reason != "skipped"),
        skipped=tuple(line for line in unserved if line.reason == "skipped"),
        tanks=tuple(
            record(TankForecast, row, alert=row["alert"] and in_units(row["alert"], units))
            for row in rows["tank_forecasts"]
        ),
        warnings=tuple(_warnings(rows, units, names)),
        phases=details_in_units(records(Phase, phases), units),
        units=units,
        has_geocoded_sites=_has_geocoded_sites(rows),
        has_terminals=any(trip.depot_id != trip.end_depot_id for trip in trips)
        or any(vehicle["loading_depots"] for vehicle in rows["vehicles"]),
    )


def _trips(rows: Rows) -> list[ReportTrip]:
    duties, deliveries = _duties(rows), grouped(rows["order_deliveries"], "route_id")
    roads = {r["route_id"]: json.loads(r["geometry"])["coordinates"] for r in rows["route_shapes"]}
    densities = {row["product"]: row["density_kg_per_litre"] for row in rows["products"]}

    def trip_of(row: Row, route: Route) -> ReportTrip:
        duty, calls = duties[route.truck], _calls(route)
        home_id = duty[-1]["end_depot_id"]
        return record(
            ReportTrip,
            row | vars(route),
            yard_id=home_id if row is duty[0] and route.depot_id != home_id else None,
            breaks=tuple(placed_break(rest, calls) for rest in route.breaks),
            road=roads.get(row["route_id"]),
            order_ids=_order_ids(deliveries[row["route_id"]]),
            weight_kg=_weight_kg(route, densities),
        )

    return list(map(trip_of, rows["routes"], routes_from(rows)))


def _order_ids(deliveries: Iterable[Row]) -> dict[str, list[str]]:
    by_station: dict[str, list[str]] = defaultdict(list)
    for station_id, order_id in dict.fromkeys((r["station_id"], r["order_id"]) for r in deliveries):
        by_station[station_id] += [order_id] if order_id else []
    return dict(by_station)


def _weight_kg(route: Route, densities: Mapping[str, float | None]) -> float | None:
    weights = [c.litres * (densities.get(c.product) or 0) for c in route.loads if c.product]
    return sum(weights) if all(weights) else None


def _calls(route: Route) -> list[Call]:
    return [
        Call(route.depot_id, route.loads_at, route.departs_at),
        *(Call(stop.station_id, stop.unloads_at, stop.leaves_at) for stop in route.stops),
        Call(route.end_depot_id, route.returns_at, route.returns_at),
    ]


def _duties(rows: Rows) -> dict[tuple[str, int], list[Row]]:
    return grouped(rows["routes"], "vehicle_id", "vehicle_number", order="trip_number")


def _trucks(rows: Rows, trips: Mapping[str, ReportTrip], names: Names) -> tuple[ReportTruck, ...]:
    duties = _duties(rows)
    products = Spellings(row["product"] for row in (*rows["loads"], *rows["orders"]))
    dedicated = {row["vehicle_id"]: _dedicated(row, products) for row in rows["vehicles"]}
    payloads = {row["vehicle_id"]: row["max_payload_kg"] for row in rows["vehicles"]}
    in_order = sorted(duties, key=lambda truck: (_natural_sort_key(truck[0]), truck))
    return tuple(
        ReportTruck(
            index=index,
            name=names.truck(Truck(vehicle_id, number)),
            vehicle_id=vehicle_id,
            vehicle_number=number,
            trips=tuple(trips[route["route_id"]] for route in duties[vehicle_id, number]),
            dedicated=dedicated.get(vehicle_id, {}),
            max_payload_kg=payloads.get(vehicle_id),
        )
        for index, (vehicle_id, number) in enumerate(in_order)
    )


def _dedicated(vehicle: Row, products: Spellings) -> dict[int, list[str]]:
    """The cells are stored as they were written."""
    return {
        number: list(map(products.of, names))
        for number, entry in enumerate(vehicle["compartment_products"] or (), 1)
        if entry and (names := products_for_compartment(entry, products))
    }


def _natural_sort_key(name: str) -> str:
    """Puts T2 before T10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())


def _place(row: Row, address: str | None) -> ReportSite:
    def pair(east: str, north: str) -> tuple[float, float] | None:
        return None if row[east] is None or row[north] is None else (row[east], row[north])

    return record(
        ReportSite,
        row,
        degrees=pair("longitude", "latitude"),
        schematic_km=pair("schematic_x_km", "schematic_y_km"),
        address=address,
    )


def _unvisited_places(rows: Rows) -> dict[str, ReportSite]:
    """Stations with tanks are named even on a day when they have no order."""
    with_tanks = {row["station_id"] for row in rows["tank_forecasts"]}
    stations = (row for row in rows["stations"] if row["station_id"] in with_tanks)
    return {row["station_id"]: ReportSite(row["station_id"], row["name"]) for row in stations}


def _has_geocoded_sites(rows: Rows) -> bool:
    """Whether a station has coordinates that its row in the inputs lacks."""
    located = {row["site_id"] for row in rows["sites"] if row["latitude"] is not None}
    return any(
        row["address"] and row["latitude"] is None and row["station_id"] in located
        for row in rows["stations"]
    )


def _warnings(rows: Rows, units: Units, names: Names) -> Iterator[ContractResult]:
    """A fault that left an order out is shown once, with that order, and so is a tank's alert."""
    details = {line["detail"] for line in rows["unserved"] if line["detail"]}
    alerts = "\n".join(tank["alert"] or "" for tank in rows["tank_forecasts"])
    for row in rows["contract_results"]:
        faults = [] if row["passed"] else (row["detail"] or row["expectation"]).split("\n")
        faults = [fault for fault in faults if fault not in alerts]
        others = tuple(f for f in faults if f not in details and not any(d in f for d in details))
        if others:
            yield record(
                ContractResult, row, faults=all_in_units(map(names.in_message, others), units)
            )
