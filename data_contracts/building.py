"""Checked rows as the parts of a day."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, Literal, TypeVar

import numpy as np

from data_contracts.contract import Row
from data_contracts.findings import Findings
from data_contracts.records import Site
from data_contracts.verdict import Verdict
from models.day import Day, Depot, Lock, Order, Station, Travel, Vehicle
from models.messages import joined
from models.plan import Unserved
from models.ranges import MAX_LINE_LITRES

Part = TypeVar("Part", Depot, Station, Vehicle, Order, Lock)


def verdict_of(
    depots: Sequence[Row],
    stations: Sequence[Row],
    vehicles: Sequence[Row],
    products: Sequence[Row],
    **more: Any,
) -> Verdict:
    """With no results yet. `more` are the day's other fields."""

    def by_product(name: str) -> dict[str, Any]:
        return {row["product"]: row[name] for row in products if row["product"] and row[name]}

    day = Day(
        depots=tuple(_filled(Depot, row, depot_id=row["depot_id"]) for row in depots),
        stations=tuple(_filled(Station, row) for row in stations),
        vehicles=tuple(map(vehicle_of, vehicles)),
        travel=Travel((), np.empty((0, 0))),
        density_kg_per_litre=by_product("density_kg_per_litre"),
        not_with=by_product("not_with"),
        **more,
    )
    sites = [_site(row, "depot") for row in depots] + [_site(row, "station") for row in stations]
    return Verdict(day, tuple(sites))


def vehicle_of(row: Row) -> Vehicle:
    sizes = tuple(int(size) for size in row["compartments"] or ())
    return _filled(Vehicle, row, vehicle_id=row["vehicle_id"] or row["source"], compartments=sizes)


def order_of(line: Row) -> Order:
    litres = {"litres": line["whole_litres"], "max_litres": line["whole_max_litres"]}
    return _filled(Order, line, **litres, **line["window"])


def lock_of(row: Row) -> Lock:
    return _filled(Lock, row, litres=row["litres"] and round(row["litres"]))


def _site(row: Row, kind: Literal["depot", "station"]) -> Site:
    place = {column: row.get(column) for column in ("name", "latitude", "longitude", "address")}
    return Site(row[f"{kind}_id"], kind, row["source"], **place)


def set_aside(orders: Findings) -> tuple[Unserved, ...]:
    """The invalid lines with their own litres, so that delivered plus unserved is ordered."""
    unserved = []
    for place, faults in orders.invalid().items():
        line = orders.rows[place]
        litres = None if abs(line["whole_litres"] or 0) > MAX_LINE_LITRES else line["whole_litres"]
        detail = joined(fault.message for fault in faults)
        order = line["station_id"], line["product"], litres
        unserved.append(Unserved(*order, "invalid_order", detail, line["order_id"]))
    return tuple(unserved)


def _filled(part: type[Part], row: Row, **given: Any) -> Part:
    """Blank cells take the part's defaults."""
    cells = {f.name: row[f.name] for f in fields(part) if row.get(f.name) is not None}
    return part(**cells | given)
