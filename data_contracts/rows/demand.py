"""Each station's whole order and the day's totals, beside the fleet and earlier days' litres."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from statistics import median
from typing import NamedTuple

import pyarrow as pa

from data_contracts.contract import Row
from data_contracts.records import DayInputs
from data_contracts.rows.sources import grouped, source_of
from data_contracts.verdict import order_of
from models.day import Day
from models.missed_orders.lines import CARRIED_OVER
from models.rules.infeasibility.checks import load_infeasibility
from models.rules.order_lines import alike_lines
from models.rules.problem import Visit, visit_of, visits_of
from models.worked_shifts import worked_shifts

MIN_HISTORY_DAYS = 3


class Tolerance(NamedTuple):
    """How many times below and above its usual range a figure may lie without remark."""

    below: float
    above: float


# A slipped zero is tenfold. A station's small top-up is common, so the low side has more room.
STATION_TOLERANCE = Tolerance(below=6, above=4)
DAY_TOLERANCE = Tolerance(below=4, above=3)


class History(NamedTuple):
    """The litres of each earlier day, in all and by station."""

    of_days: list[float]
    of_stations: dict[str, list[float]]

    @classmethod
    def read(cls, table: pa.Table) -> "History":
        days: dict[object, float] = defaultdict(float)
        stations = defaultdict(list)
        columns = (table[name].to_pylist() for name in ("delivery_date", "station_id", "litres"))
        for day, station_id, litres in zip(*columns, strict=True):
            if litres and litres > 0:
                days[day] += litres
                stations[station_id].append(litres)
        return cls(list(days.values()), dict(stations))


def size_row(inputs: DayInputs, valid_lines: Sequence[Row], allow_partial: bool) -> Row:
    tables = ("depots", "stations", "vehicles", "orders")
    return {name: getattr(inputs, name).num_rows for name in tables} | {
        "delivery_date": inputs.delivery_date,
        "sources_were_read": all(notice.severity != "blocking" for notice in inputs.notices),
        "allow_partial": allow_partial,
        "has_tanks": inputs.tanks.num_rows > 0,
        "valid_orders": len(valid_lines),
        "stations_ordering": len(grouped(valid_lines, "station_id")),
        "products_ordered": len(grouped(valid_lines, "product")),
    }


def infeasibility_rows(day: Day, valid_lines: Sequence[Row]) -> list[Row]:
    """Each required order among these lines, with any reason why no truck can take it."""
    rows = []
    for visit, lines in _orders_to_load(day, grouped(valid_lines, "station_id")):
        if visit.is_optional:
            continue
        # With no truck at all, one message about capacity says more than one for each station.
        found = day.fleet and load_infeasibility(day, visit, day.split_large_orders)
        rows.append(
            {
                "source": source_of(lines),
                "litres": visit.total_litres,
                "reason": found.reason if found else None,
                "detail": found.detail if found else None,
            }
        )
    return rows


def _orders_to_load(
    day: Day, rows: Mapping[str, list[Row]]
) -> Iterator[tuple[Visit, Sequence[Row]]]:
    """Each station's order with its rows, or else its lines apart if some can then be loaded."""
    alike = alike_lines(day) if day.split_large_orders and day.vehicles else {}
    for whole in (visit for visit in visits_of(day) if visit.station_id in rows):
        name, parts = whole.station_id, {}
        if name in alike and load_infeasibility(day, whole, split=True):
            parts = {lines: visit_of(day, whole.station, lines) for lines in alike[name]}
        if all(load_infeasibility(day, part, split=True) for part in parts.values()):
            yield whole, rows[name]
            continue
        for lines, part in parts.items():
            yield part, [row for row in rows[name] if order_of(row) in lines]


def station_demand_rows(
    valid_lines: Sequence[Row], incomplete: Collection[str], history: History
) -> list[Row]:
    """Stations with an invalid line are left out, since their totals are not known."""
    return [
        {"source": source_of(lines), "station_id": station_id}
        | history_columns(
            litres_of(lines), history.of_stations.get(station_id, []), STATION_TOLERANCE
        )
        for station_id, lines in grouped(valid_lines, "station_id").items()
        if station_id not in incomplete
    ]


def totals_row(inputs: DayInputs, valid_lines: Sequence[Row], history: History) -> Row:
    """A day with orders made from tanks has too many lines to be compared with earlier ones."""
    loaded = sum(litres or 0.0 for litres in inputs.orders["litres"].to_pylist())
    # Sums taken in different orders differ in their last digits.
    is_equal = math.isclose(loaded, inputs.source_litres)
    carried_count = inputs.orders["source_file"].to_pylist().count(CARRIED_OVER)
    earlier = history.of_days if len(valid_lines) + carried_count == inputs.orders.num_rows else []
    return history_columns(litres_of(valid_lines), earlier, DAY_TOLERANCE) | {
        "delivery_date": inputs.delivery_date,
        "source_litres": inputs.source_litres,
        "loaded_litres": loaded,
        "litres_astray": 0 if is_equal else abs(loaded - inputs.source_litres),
        "spare_litres": None,
    }


def capacity_columns(day: Day, loadable_litres: int, files: Sequence[str | None]) -> Row:
    """`files` are those of the vehicles and the shifts."""
    capacity = sum(
        each.vehicle.capacity_litres * each.truck_count * each.vehicle.max_trips
        for each in worked_shifts(day)
    )
    return {
        "vehicles_file": " and ".join(filter(None, files)),
        "loadable_litres": loadable_litres,
        "capacity_litres": capacity,
        "spare_litres": capacity - loadable_litres,
    }


def litres_of(lines: Sequence[Mapping[str, int]]) -> int:
    return sum(line["whole_litres"] for line in lines)


def history_columns(litres: int, earlier: Sequence[float], tolerance: Tolerance) -> Row:
    """`surprise` passes 1 when the litres lie further from the usual range than is tolerated.

    The usual range leaves out the lowest and highest tenth, so that old slips do not hide new ones.
    """
    if len(earlier) < MIN_HISTORY_DAYS or not litres:
        return {"surprise": None}
    ranked = sorted(earlier)
    low, high = ranked[len(ranked) // 10], ranked[-1 - (len(ranked) + 5) // 10]
    return {
        "litres": litres,
        "usual_litres": median(ranked),
        "history_days": len(ranked),
        "surprise": max(low / tolerance.below / litres, litres / (high * tolerance.above)),
    }
