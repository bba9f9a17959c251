"""Columns of times. Only an order's times may have dates, which go in columns of their own."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.values.cells import Cells, Parsed, Unreadable, parse_distinct
from connectors.files.values.clocks import Moment, moment_in, window_in
from connectors.files.values.date_text import ORDERS_OF_PARTS
from connectors.files.values.dates import declared_order
from data_contracts.columns import Window
from data_contracts.inputs import DATE_COLUMNS

_MOMENT = pa.struct({"clock": pa.time64("us")} | dict.fromkeys(ORDERS_OF_PARTS, pa.date32()))
_WINDOW = pa.struct({"start": _MOMENT, "end": _MOMENT})


@dataclass(frozen=True, eq=False, kw_only=True)
class Times(Parsed):
    """`dates` has the cells' dates under each order of day, month and year."""

    dates: list[pa.Array]

    @classmethod
    def of(cls, moments: pa.StructArray, faults: dict[int, str]) -> "Times":
        clocks, *dates = moments.flatten()
        return cls(clocks, faults, dates=dates)

    def dates_nearest(self, days: pa.Array) -> pa.Array:
        """The two readings of 05/01 lie months apart, so the delivery date tells which is meant."""
        if all(each.null_count == len(each) for each in self.dates):
            return self.dates[0]
        gaps = [pc.abs(pc.days_between(days, each)).fill_null(10**9) for each in self.dates]
        return pc.choose(np.argmin(gaps, axis=0), *self.dates)


def read_times(cells: Cells, name: str) -> Times:
    def parse(text: str) -> dict | None:
        moment = moment_in(text, cells.settings)
        return moment and _fields(moment, cells, name)

    parsed = parse_distinct(cells, parse, _MOMENT)
    return Times.of(parsed.values, parsed.faults)


def has_window(cells: Cells) -> bool:
    for text in cells.texts.unique().to_pylist():
        with suppress(Unreadable):
            if window_in(text, cells.settings):
                return True
    return False


def read_windows(cells: Cells, window: Window) -> tuple[Times, Times]:
    """The starts and the ends. The starts have the faults."""

    def parse(text: str) -> tuple[dict, ...] | None:
        moments = window_in(text, cells.settings)
        return moments and tuple(_fields(moment, cells, window.start) for moment in moments)

    both = parse_distinct(cells, parse, _WINDOW)
    starts, ends = both.values.flatten()
    return Times.of(starts, both.faults), Times.of(ends, {})


def with_dates(parsed: dict[str, Parsed]) -> dict[str, Parsed]:
    """Adds the dates written in an order's times. They win over a column of dates."""
    dated = {}
    for name, date_name in DATE_COLUMNS.items():
        if isinstance(times := parsed.get(name), Times):
            dates = times.dates_nearest(parsed["delivery_date"].values)
            apart = parsed.get(date_name, Parsed(dates))
            dated[date_name] = Parsed(pc.coalesce(dates, apart.values), apart.faults)
    return parsed | dated


def _fields(moment: Moment, cells: Cells, name: str) -> dict:
    if moment.dates and name not in DATE_COLUMNS:
        raise Unreadable(
            f"which has a date, though {name} holds on every day. Give the time alone, as "
            f"{moment.clock:%H:%M}."
        )
    order = declared_order(cells) if moment.dates else ""
    dates = {order: moment.dates[order]} if order in moment.dates else moment.dates
    return {"clock": moment.clock} | dates
