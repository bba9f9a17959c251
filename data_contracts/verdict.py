"""What a day's check found, and the day that may be planned. Importing this is cheap."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import time
from typing import Any, Literal, TypeVar

import numpy as np

from data_contracts.contract import Row
from data_contracts.records import ContractResult, Severity, Site
from models.day import Day, Depot, Lock, Objective, Order, Shift, Station, Travel, Vehicle
from models.errors import PARTIAL_PLAN_HINT, InputRefused
from models.plan import Unserved

_PLAN_THE_REST = f"{PARTIAL_PLAN_HINT} the day with those orders set aside."

Part = TypeVar("Part", Depot, Station, Vehicle, Order, Lock, Shift)


@dataclass(frozen=True)
class Verdict:
    """`valid` is the day as far as it is valid, with no distances yet.

    `sites` are the depots, then the stations with sound orders.
    `set_aside` has the invalid order lines of a day that may be planned in part.
    `can_be_planned_in_part` says that no fault would block if that were allowed.
    """

    valid: Day
    sites: tuple[Site, ...]
    results: tuple[ContractResult, ...] = ()
    set_aside: tuple[Unserved, ...] = ()
    can_be_planned_in_part: bool = False

    @property
    def refusals(self) -> tuple[str, ...]:
        """Empty when the day may go on."""
        return self._faults("blocking")

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._faults("warning")

    def raise_if_refused(self) -> None:
        if self.refusals:
            way_out = [_PLAN_THE_REST] if self.can_be_planned_in_part else []
            raise InputRefused(*self.refusals, *way_out)

    def day(self, travel: Travel, objective: Objective | None) -> Day:
        self.raise_if_refused()
        return replace(self.valid, travel=travel, objective=objective)

    def unmeasured(self, objective: Objective | None) -> Day:
        """Enough to tell what a truck can carry."""
        return self.day(self.valid.travel, objective)

    def _faults(self, severity: Severity) -> tuple[str, ...]:
        results = (result for result in self.results if result.severity == severity)
        return tuple(dict.fromkeys(fault for result in results for fault in result.faults))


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


def shift_of(row: Row) -> Shift:
    return _filled(
        Shift, row, shift_start=row["shift_start"] or time.min, shift_end=row["shift_end"]
    )


def _site(row: Row, kind: Literal["depot", "station"]) -> Site:
    place = {column: row.get(column) for column in ("name", "latitude", "longitude", "address")}
    return Site(row[f"{kind}_id"], kind, row["source"], **place)


def _filled(part: type[Part], row: Row, **given: Any) -> Part:
    """Blank cells take the part's defaults."""
    cells = {f.name: row[f.name] for f in fields(part) if row.get(f.name) is not None}
    return part(**cells | given)
