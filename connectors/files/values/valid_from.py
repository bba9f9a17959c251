"""When a row of prices or allocations comes into force."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.settings import FileSettings
from connectors.files.values.cells import Cells, Parsed, Unreadable
from connectors.files.values.dates import possible_dates, read_dates
from connectors.files.values.timestamps import read_dates_and_times, read_timestamps

_MOMENT = pa.timestamp("us")
_DATE = (
    r"20\d\d[-./ ]?\d\d[-./ ]?\d\d|\d\d?[-./]\d\d?[-./](?:20)?\d\d"
    r"|\d\d?(?:st|nd|rd|th)?[-. ]*[^\W\d]{3,9}[-., ]*20\d\d|[^\W\d]{3,9}[-. ]+\d\d?[-, ]+20\d\d"
)
_IN_A_NAME = re.compile(rf"(?<!\d)(?=({_DATE})(?!\d))")
_IN_A_TITLE = re.compile(
    r"\b(?:valid|effective|from|as of|for|ab|date)\b\D{0,20}?"
    rf"((?:{_DATE})(?:,? (?:at )?\d\d?:\d\d(?: ?[ap]m)?)?)(?!\d)",
    re.I,
)
_MONTH = re.compile(r"(?<!\d)(20\d\d)[-./](0[1-9]|1[0-2])(?!\d)")


def read_starts(dates: Cells, times: Cells | None = None) -> Parsed:
    """A date with no time starts at midnight."""
    days = read_dates(dates)
    timed = read_dates_and_times(dates, times) if times else read_timestamps(dates)
    starts = pc.coalesce(timed.values, days.values.cast(_MOMENT))
    unread = starts.is_null().to_numpy(zero_copy_only=False)
    faults = {at: fault for at, fault in days.faults.items() if unread[at]}
    return Parsed(starts, faults | timed.faults if times else faults)


def with_date_of_file(starts: Parsed, name: str, titles: str, settings: FileSettings) -> Parsed:
    """Blank cells take the date in the title, or else the one in the file's name."""
    is_blank = starts.values.is_null().to_numpy(zero_copy_only=False)
    is_blank[list(starts.faults)] = False
    for header, text in _dates_of_file(name, titles) if is_blank.any() else ():
        with suppress(Unreadable):
            possible_dates(text, settings)
            cells = Cells(name, header, pa.array([text]), np.array([1]), settings)
            start = read_starts(cells).values[0]
            return replace(starts, values=pc.if_else(is_blank, start, starts.values))
    return starts


def _dates_of_file(name: str, titles: str) -> Iterator[tuple[str, str]]:
    name = name.replace("_", "-")
    yield from (("the date in its title", text) for text in _IN_A_TITLE.findall(titles))
    months = (str(date(int(year), int(month), 1)) for year, month in _MONTH.findall(name))
    for text in (*_IN_A_NAME.findall(name.rpartition("/")[2]), *_IN_A_NAME.findall(name), *months):
        yield "the date in its name", text
