"""How far a day's litres lie from those of earlier days."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import pyarrow as pa

from data_contracts.contract import Row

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
