"""Rows of deliveries and loadings: the names that they use, and which of their times to trust."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import pyarrow as pa

from data_contracts.contract import Row
from data_contracts.rows.spellings import folded, product_spellings
from models.wording import truck_named

# From the start of unloading or loading. After longer, the driver forgot to close the stop.
LONGEST_STAY = timedelta(hours=3)
# A truck may load on the evening before its day, and a night shift ends on the day after.
_DAYS_AWAY = 1
# A clock time this long before a shift starts is taken for an overrun past midnight.
_EARLY_HOURS = 6

_NAMES = pa.schema(
    dict.fromkeys(
        ("product", "vehicle_id", "product_name", "product_key", "vehicle_name"), pa.string()
    )
    | {"named_number": pa.int64(), "day_starts": pa.time64("us")}
)


def spelt_names(given: Sequence[Row], products: Sequence[Row], vehicles: Sequence[Row]) -> pa.Table:
    """What each `given` product and vehicle_id stands for, and when that truck's day starts."""
    spellings = product_spellings(products, ())
    day_starts = {row["vehicle_id"]: _day_start(row) for row in vehicles if row["vehicle_id"]}
    rows = []
    for row in given:
        vehicle_id, number = truck_named(row["vehicle_id"] or "", day_starts)
        product = row["product"] and spellings.of(row["product"])
        names = {
            "product_name": product,
            "product_key": product and folded(product),
            "vehicle_name": vehicle_id or None,
            "named_number": number,
            "day_starts": day_starts.get(vehicle_id, min(day_starts.values(), default=time.min)),
        }
        rows.append(row | names)
    return pa.Table.from_pylist(rows, _NAMES)


def _day_start(vehicle: Row) -> time:
    """The clock time that parts one day's work from the next: amid a night shift's time off."""
    start, end = vehicle["shift_start"], vehicle["shift_end"]
    if start is None:
        return time.min
    if end is not None and end <= start:
        minutes = (60 * (start.hour + end.hour) + start.minute + end.minute) // 2
        return time(*divmod(minutes, 60))
    return time(min(max(start.hour - _EARLY_HOURS, 0), _EARLY_HOURS))


class Times(NamedTuple):
    arrived: datetime | None
    started: datetime | None
    left: datetime | None


def trusted_times(day: date, times: Times) -> tuple[Times, str | None]:
    """The times without those that cannot be right, and why any was dropped."""
    doubt = None
    arrived, started, left = near = Times(
        *(at if at and abs((at.date() - day).days) <= _DAYS_AWAY else None for at in times)
    )
    if near != times:
        doubt = "a time is days from the delivery_date"
    if arrived and started and left and arrived <= left <= arrived + LONGEST_STAY:  # noqa: SIM102
        if not arrived <= started <= left:
            started, doubt = None, "the times are out of order"
    if arrived and started and arrived > started:
        arrived, doubt = None, "the times are out of order"
    if left and (before := started or arrived):
        if left < before:
            left, doubt = None, "the times are out of order"
        elif left - before > LONGEST_STAY:
            left, doubt = None, "the stop seems to have been closed hours after it ended"
    return Times(arrived, started, left), doubt
