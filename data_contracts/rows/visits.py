"""Rows of deliveries and loadings: the names that they use, and which of their times to trust."""

from collections.abc import Sequence
from datetime import time
from functools import cache

import numpy as np
import pyarrow as pa

from data_contracts.columns import Visit
from data_contracts.contract import Row
from data_contracts.rows.orders import lock_rows
from data_contracts.rows.sources import grouped
from data_contracts.rows.spellings import folded, product_spellings
from models.wording import truck_named

# From the start of unloading or loading. After longer, the driver forgot to close the stop.
LONGEST_STAY = np.timedelta64(3, "h")
# A truck may load on the evening before its day, and a night shift ends on the day after.
_FURTHEST = np.timedelta64(1, "D")
# A clock time this long before a shift starts is taken for an overrun past midnight.
_EARLY_HOURS = 6

_NAMES = pa.schema(
    dict.fromkeys(
        ("product", "vehicle_id", "product_name", "product_key", "vehicle_name"), pa.string()
    )
    | {"named_number": pa.int64(), "day_starts": pa.time64("us")}
)


def spelt_names(
    given: Sequence[Row], products: Sequence[Row], vehicles: Sequence[Row], shifts: Sequence[Row]
) -> pa.Table:
    """What each `given` product and vehicle_id stands for, and when that truck's day starts."""
    spellings = product_spellings(products, ())
    listed = {row["vehicle_id"]: row for row in vehicles if row["vehicle_id"]}
    worked = (row for row in lock_rows(shifts, listed) if row["shift_start"] is not None)
    rosters = grouped(worked, "vehicle_id")

    @cache
    def day_starts(vehicle_id: str, number: int | None) -> time:
        if vehicle_id not in listed:
            return min((day_starts(other, None) for other in listed), default=time.min)
        roster = rosters.get(vehicle_id, ())
        own = [row for row in roster if not number or row["vehicle_number"] in (None, number)]
        return _day_start(own or [listed[vehicle_id]])

    rows = []
    for row in given:
        vehicle_id, number = truck_named(row["vehicle_id"] or "", listed)
        product = row["product"] and spellings.of(row["product"])
        names = {
            "product_name": product,
            "product_key": product and folded(product),
            "vehicle_name": vehicle_id or None,
            "named_number": number,
            "day_starts": day_starts(vehicle_id, number),
        }
        rows.append(row | names)
    return pa.Table.from_pylist(rows, _NAMES)


def _day_start(shifts: Sequence[Row]) -> time:
    """Earlier clock times belong to the day before. After a night shift, midway to the next."""
    hours = [(row["shift_start"], row["shift_end"]) for row in shifts]
    start = min(start for start, _ in hours)
    if start is None:
        return time.min
    if overnight := [end for begins, end in hours if end is not None and end <= begins]:
        end = min(max(overnight), start)
        minutes = (60 * (start.hour + end.hour) + start.minute + end.minute) // 2
        return time(*divmod(minutes, 60))
    return time(min(max(start.hour - _EARLY_HOURS, 0), _EARLY_HOURS))


def with_trusted_times(rows: pa.Table, visit: Visit) -> pa.Table:
    """Blanks the times that cannot be right, and adds `time_doubt` to say why."""
    arrived, started, left = trusted = [rows[name].to_numpy().copy() for name in visit.times]
    doubts = np.full(len(rows), None)

    def drop(times: np.ndarray, is_wrong: np.ndarray, doubt: str) -> None:
        times[is_wrong], doubts[is_wrong] = None, doubt

    # Any comparison with a blank time is false.
    for name, times in zip(visit.times, trusted, strict=True):
        is_far = abs(times.astype("datetime64[D]") - rows["delivery_date"].to_numpy()) > _FURTHEST
        drop(times, is_far, f"{name} is days from the delivery_date")
    ends_agree = (arrived <= left) & (left - arrived <= LONGEST_STAY)
    is_outside = ends_agree & ((started < arrived) | (started > left))
    drop(started, is_outside, f"{visit.started} is not between arrived_at and left_at")
    drop(arrived, arrived > started, f"arrived_at is after {visit.started}")
    stay = left - np.fmax(arrived, started)
    drop(left, stay < np.timedelta64(0, "s"), "left_at is before the visit began")
    drop(left, stay > LONGEST_STAY, "left_at is hours after the visit began, as if closed late")
    for name, times in zip(visit.times, trusted, strict=True):
        rows = rows.set_column(rows.column_names.index(name), name, pa.array(times))
    return rows.append_column("time_doubt", pa.array(doubts, pa.string()))
