"""A published day, read back with everything that its report says."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from operator import attrgetter
from zoneinfo import ZoneInfo

import pyarrow as pa

from connectors.display.messages import message_for_display, rows_in_units
from connectors.display.plans import plan_for_display
from connectors.display.purchases import PurchaseLine, purchase_lines
from connectors.display.units import METRIC, Units
from connectors.publishing.actuals import StoredActuals
from connectors.publishing.read_back import (
    Rows,
    plan_from,
    record,
    records,
    trucks_out_in,
)
from connectors.publishing.reading import Published
from connectors.report.dispatch import Dispatch, ReportSite
from connectors.report.duties import ReportDuty
from connectors.report.happened import Happened
from data_contracts.contract import Row
from data_contracts.records import ContractResult, DayInputs
from data_contracts.rows.product_lists import products_for_compartment
from data_contracts.rows.shifts import Roster
from data_contracts.rows.sources import rows_of
from data_contracts.rows.spellings import Spellings
from models.day import Day
from models.dispatch.changes import ChangedSheet, Changes
from models.dispatch.purchases import Purchase
from models.grouping import group_by
from models.names import Names
from models.route import Truck
from models.rules.order_lines import OrderDelivery
from models.tanks.tank import TankForecast

# A number cell may have lost its leading zeros, or gained a thousands separator.
_UN_NUMBER = re.compile(r"(?i)(?:(UN|NA)\W*(?:N[or]\W*)?)?(\d[,. ]?\d{3}|\d{1,3}$)(\W.*)?")


@dataclass(frozen=True, kw_only=True)
class PublishedDay(Dispatch):
    """Amounts are metric, and `units` writes them. `warnings` repeat nothing else in it.

    `has_terminals` is whether a truck may load away from its home. `published_at` is in the
    workspace's time zone.
    """

    delivery_date: date
    run_id: str
    version: int
    published_at: datetime
    replanned_at: datetime | None
    trucks_out: list[Truck]
    changes: Changes | None
    tanks: list[TankForecast]
    purchase_lines: list[PurchaseLine]
    warnings: list[ContractResult]
    units: Units
    has_terminals: bool
    shows_openstreetmap_data: bool
    happened: Happened | None = None

    @property
    def warning_count(self) -> int:
        return sum(len(result.faults) for result in self.warnings)

    @property
    def tank_alerts(self) -> list[TankForecast]:
        return [tank for tank in self.tanks if tank.alert]

    @property
    def tanks_by_station(self) -> list[list[TankForecast]]:
        """The station that would run out first leads."""

        def urgency(own: list[TankForecast]) -> tuple[datetime, str]:
            runs_out = (t.runs_out_at or datetime.max if t.read_at else datetime.min for t in own)
            return min(runs_out), own[0].station_id or ""

        return sorted(group_by(self.tanks, attrgetter("station_id")).values(), key=urgency)

    def last_changed(self, owner: ReportDuty | str) -> int:
        """The version since which a driver's sheet, or a depot's, has read the same."""
        if isinstance(owner, ReportDuty):
            sheet = ChangedSheet("print", *owner.truck, shift_number=owner.shift_number)
        else:
            sheet = ChangedSheet("print", depot_id=owner)
        if self.changes is None or sheet in self.changes.sheets:
            return self.version
        return self.changes.earlier.get(sheet, self.changes.first_version)


def dispatch_of(
    published: Published,
    units: Units = METRIC,
    timezone: str = "UTC",
    actuals: StoredActuals | None = None,
) -> PublishedDay:
    rows = rows_in_units(published, units)
    (day,), (run,), vehicles = rows["days"], rows["run"], rows["vehicles"]
    places = _places(rows, {stop.station_id for stop in actuals.stops} if actuals else set())
    names = Names(
        {row["vehicle_id"]: row["count"] or 1 for row in vehicles},
        {site_id: place.name for site_id, place in places.items()},
    )
    if roster := _roster(published, day["delivery_date"], run):
        names = replace(names, shift_counts=Names.of_day(roster).shift_counts)
    plan = plan_for_display(plan_from(rows), units, names)
    products = Spellings(row["product"] for row in (*rows["loads"], *rows["orders"]))
    roads = {r["route_id"]: json.loads(r["geometry"])["coordinates"] for r in rows["route_shapes"]}
    return PublishedDay(
        plan=plan,
        names=names,
        places=places,
        roads=roads,
        deliveries=records(OrderDelivery, rows["order_deliveries"]),
        density_kg_per_litre={r["product"]: r["density_kg_per_litre"] for r in rows["products"]},
        dedicated={row["vehicle_id"]: _dedicated(row, products) for row in vehicles},
        payloads_kg={row["vehicle_id"]: row["max_payload_kg"] for row in vehicles},
        loading_bays={
            r["depot_id"]: r["loading_bays"] for r in rows["depots"] if r["loading_bays"]
        },
        un_numbers={
            products.of(r["product"]): un_number(r["un_number"])
            for r in rows["products"]
            if r["product"] and r["un_number"]
        },
        roster=roster,
        delivery_date=day["delivery_date"],
        run_id=day["run_id"],
        version=published.version,
        published_at=day["published_at_utc"].replace(tzinfo=UTC).astimezone(ZoneInfo(timezone)),
        replanned_at=run["replanned_at"],
        trucks_out=trucks_out_in(run),
        changes=published.changes,
        tanks=list(records(TankForecast, rows["tank_forecasts"])),
        purchase_lines=list(purchase_lines(records(Purchase, rows["purchases"]), units.volume)),
        warnings=list(_warnings(rows, names)),
        units=units,
        has_terminals=any(route.depot_id != route.end_depot_id for route in plan.routes)
        or any(row["loading_depots"] for row in vehicles),
        # Every supported router and geocoder is built on it.
        shows_openstreetmap_data=bool(roads) or _has_geocoded_sites(rows),
        happened=_happened(actuals, names, units) if actuals else None,
    )


def _roster(published: Published, day: date, run: Row) -> Day | None:
    inputs = DayInputs(
        delivery_date=day,
        tables=published.tables,
        source_litres=0,
        history=pa.table({}),
        holidays=frozenset(map(date.fromisoformat, run["holidays"] or ())),
    )
    return Roster(inputs, rows_of(inputs.vehicles)).fleet_on(day) if len(inputs.shifts) else None


def un_number(typed: str) -> str:
    """Reads "UN 1202". An American "NA 1993" keeps its letters, and other words stay as typed."""
    parts = _UN_NUMBER.fullmatch(typed)
    if not parts:
        return typed
    digits = re.sub(r"\D", "", parts[2])
    return f"{(parts[1] or 'UN').upper()} {digits:0>4}{parts[3] or ''}"


def _dedicated(vehicle: Row, products: Spellings) -> dict[int, list[str]]:
    """The cells are stored as they were written."""
    return {
        number: list(map(products.of, names))
        for number, entry in enumerate(vehicle["compartment_products"] or (), 1)
        if entry and (names := products_for_compartment(entry, products))
    }


def _happened(actuals: StoredActuals, names: Names, units: Units) -> Happened | None:
    findings = [message_for_display(each.detail, units, names) for each in actuals.discrepancies]
    happened = Happened(actuals, findings, names)
    return happened if happened.has_records else None


def _places(rows: Rows, visited: set[str]) -> dict[str, ReportSite]:
    """Stations that have tanks or were `visited` are named even if they have no order."""
    stations = {row["station_id"]: row for row in rows["stations"]}
    named = {*visited, *(row["station_id"] for row in rows["tank_forecasts"])} & stations.keys()
    places = {key: ReportSite(key, stations[key]["name"]) for key in named}
    for row in rows["sites"]:
        station = stations.get(row["site_id"], {})
        places[row["site_id"]] = record(
            ReportSite,
            row,
            degrees=_position(row["longitude"], row["latitude"]),
            schematic_km=_position(row["schematic_x_km"], row["schematic_y_km"]),
            **{name: station.get(name) for name in ("address", "phone", "notes")},
        )
    return places


def _position(east: float | None, north: float | None) -> tuple[float, float] | None:
    return None if east is None or north is None else (east, north)


def _has_geocoded_sites(rows: Rows) -> bool:
    """Whether a station has coordinates that its row in the inputs lacks."""
    located = {row["site_id"] for row in rows["sites"] if row["latitude"] is not None}
    return any(
        row["address"] and row["latitude"] is None and row["station_id"] in located
        for row in rows["stations"]
    )


def _warnings(rows: Rows, names: Names) -> Iterator[ContractResult]:
    """A fault that left an order out is shown once, with that order, and so is a tank's alert."""
    details = {line["detail"] for line in rows["unserved"] if line["detail"]}
    alerts = "\n".join(tank["alert"] or "" for tank in rows["tank_forecasts"])
    for row in rows["contract_results"]:
        faults = [] if row["passed"] else (row["detail"] or row["expectation"]).split("\n")
        faults = [fault for fault in faults if fault not in alerts]
        others = tuple(f for f in faults if f not in details and not any(d in f for d in details))
        if others:
            yield record(
                ContractResult,
                row,
                is_waivable=False,
                faults=tuple(map(names.in_message, others)),
            )
