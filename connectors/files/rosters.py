"""Rosters: a row for each shift, or a column for each weekday or date."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.grid import Grid, is_filled, matches
from connectors.files.layout.body import Body, missing_columns
from connectors.files.layout.moments import read_window_column, window_indices
from connectors.files.spelling import plain
from connectors.files.values.cells import Cells, Parsed, Unreadable, parse_distinct, taken
from connectors.files.values.dates import read_dates
from connectors.files.values.texts import read_texts, yes_or_no
from connectors.files.values.times import has_window, read_times, read_windows
from connectors.files.values.working_hours import working_days_in
from connectors.files.volumes import Volumes
from data_contracts.columns import Window
from models.errors import InputRefused

_HOURS = Window("shift_start", "shift_end", "")
_OFF = r"(?i)^(?:(?:day )?off|rest(?: day)?|rd|(?:on )?leave|holiday|sick|frei|urlaub|krank)\.?$"
_NOTHING = r"(?i)^\x02?(?:[-\x{2013}\x{2014}]*|n/a|nan|null|none|no?|false|0)$"
_TICK = r"(?i)^\x02?(?:[xy1\x{2713}\x{2714}]|yes|true)$"
# A date, or a part of one, which is then refused and not passed over.
_DATE_LIKE = re.compile(
    r"[1-9]\d?|\d{5}|\d{8}|\d{1,4}[-/.]\d\d?\b.*|(?=.*\d)(?:\d\S*[-/ ]*)?"
    r"(?:jan|feb|mar|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])\w*\W*[\d, ]*",
    re.I,
)


def read_roster(body: Body, whole: Grid) -> Volumes:
    """Gives each shift's day, hours and driver. A day off gets a row too, so its truck is idle."""
    days = _day_columns(body, whole)
    body, is_off = _without_days_off(body)
    read, used = _row_columns(body)
    rows = np.arange(len(body.data))
    if days:
        rows, places = np.divmod(np.arange(len(rows) * len(days)), len(days))
        cells = [body.cells(at) for at in days]
        is_idle = [matches(each.texts, f"{_OFF}|{_NOTHING}") for each in cells]
        is_off = is_off[rows] | np.column_stack(is_idle).ravel()
        cells = [
            replace(each, texts=_blanked(each.texts, idle))
            for each, idle in zip(cells, is_idle, strict=True)
        ]
        across = _cell_columns(body, cells, has_hours=_HOURS.start in read)
        read = {name: taken([each], rows) for name, each in read.items()}
        read |= {name: taken(columns, rows, places) for name, columns in across.items()}
    hours = read.keys() & {_HOURS.start, _HOURS.end}
    if len(hours) < 2 and not (len(rows) and is_off.all()):
        missing = missing_columns(body.name, body.header, body.table, {"vehicle_id", *hours})
        # With one of the two it is surely a roster, and must not be passed over.
        raise InputRefused(*missing.messages) if hours else missing
    if days:
        read |= {name: taken([each], places) for name, each in _days_of(body, whole, days).items()}
    marks = read.get("day_off", Parsed(pa.nulls(len(rows), pa.bool_())))
    read["day_off"] = replace(marks, values=pc.if_else(is_off, True, marks.values))
    # A driver who is off needs no truck.
    kept = np.flatnonzero(~is_off | is_filled(body.data.columns[body.keys[0]])[rows])
    if days and len(rows) and _is_row_of_dates(body.data.rows([0])[0], days):
        kept = kept[rows[kept] > 0]
    read = {name: taken([each], kept) for name, each in read.items()}
    return Volumes(rows[kept], read, [*used, *days])


def _without_days_off(body: Body) -> tuple[Body, np.ndarray]:
    """Blanks each "off" among the rows' own hours and drivers, and says which rows had one."""
    names = (name for name in (_HOURS.start, _HOURS.end, "driver_id") if body.has(name))
    columns, is_off = list(body.data.columns), np.zeros(len(body.data), bool)
    for at in (*(body.candidates[name][0].index for name in names), *window_indices(body)):
        found = matches(columns[at], _OFF)
        columns[at], is_off = _blanked(columns[at], found), is_off | found
    return replace(body, data=replace(body.data, columns=columns)), is_off


def _row_columns(body: Body) -> tuple[dict[str, Parsed], list[int]]:
    """What a row says for all its days, and the columns that say it."""
    read, used = read_window_column(body)
    readers = {
        _HOURS.start: lambda cells: read_times(cells, _HOURS.start),
        _HOURS.end: lambda cells: read_times(cells, _HOURS.end),
        "driver_id": lambda cells: read_texts(cells, body.table.column("driver_id")),
        "day_off": lambda cells: parse_distinct(cells, yes_or_no, pa.bool_()),
    }
    for name, reader in readers.items():
        if body.has(name) and name not in read:
            read[name] = reader(body.cells_of(name))
            used.append(body.candidates[name][0].index)
    if body.has("delivery_date") and not body.has("available_days"):
        # A column headed Day may hold weekdays, dates, or some of each.
        dates = body.cells_of("delivery_date")
        others = body.cells(body.candidates["delivery_date"][-1].index)
        weekdays = parse_distinct(others, _weekdays_in, pa.string()).values
        is_weekly = pc.and_(weekdays.is_valid(), pc.equal(others.texts, dates.texts))
        read["available_days"] = Parsed(weekdays)
        read["delivery_date"] = read_dates(replace(dates, texts=_blanked(dates.texts, is_weekly)))
        used.append(body.candidates["delivery_date"][0].index)
        used += [body.candidates["delivery_date"][-1].index] * bool(weekdays.drop_null())
    return read, used


def _cell_columns(body: Body, cells: Sequence[Cells], has_hours: bool) -> dict[str, list[Parsed]]:
    """A day's cells hold what the row lacks: the hours, or else the driver, or else a tick."""
    if not has_hours:
        if not any(map(has_window, cells)):
            return {}
        starts, ends = zip(*(read_windows(each, _HOURS) for each in cells), strict=True)
        return {_HOURS.start: list(starts), _HOURS.end: list(ends)}
    is_ticked = all(matches(each.texts, f"{_TICK}|^$").all() for each in cells)
    if is_ticked or body.has("driver_id") or any(map(has_window, cells)):
        unticked = (replace(c, texts=_blanked(c.texts, matches(c.texts, _TICK))) for c in cells)
        return {"day_off": [parse_distinct(each, _refuse_text, pa.bool_()) for each in unticked]}
    return {"driver_id": [read_texts(each, body.table.column("driver_id")) for each in cells]}


def _refuse_text(_: str) -> None:
    raise Unreadable("though the row has its own hours. Write x or off, or give it another row.")


def _day_columns(body: Body, whole: Grid) -> dict[int, str]:
    """The header of each column for a day. A date above or below a weekday comes before it."""
    labels = body.header.labels
    days = {at: text for at, text in enumerate(labels) if _weekdays_in(text) or _date_in(text)}
    own = [m.index for n in ("available_days", "delivery_date") for m in body.candidates.get(n, ())]
    # "Weekdays" heads a column of weekdays, unless "Weekend" stands beside it.
    if not days.keys() >= set(own) or days.keys() == set(own):
        return {}
    first, last = body.header.indices[0], body.header.indices[-1]
    for row in whole.rows(np.arange(max(first - 1, 0), min(last + 2, len(whole)))):
        if _is_row_of_dates(row, days):
            return {at: row[at] for at in days}
    return days


def _is_row_of_dates(row: Sequence[str], days: dict[int, str]) -> bool:
    """Hours such as 06-14, and drivers' numbers, look like a part of a date. They fill the row."""
    has_year = all(len(re.findall(r"\d+|[^\W\d]+", row[at])) > 2 for at in days)
    has_only_days = not any(cell for at, cell in enumerate(row) if at not in days)
    is_hours = any(re.search(r"\d[.:]\d\d ?- ?\d", row[at]) for at in days)
    return all(_date_in(row[at]) for at in days) and (has_year or has_only_days) and not is_hours


def _days_of(body: Body, whole: Grid, days: dict[int, str]) -> dict[str, Parsed]:
    """The weekdays or the date of each of those columns."""
    header_row = whole.row_numbers[[body.header.indices[0]]]
    texts = pa.array([_date_in(text) for text in days.values()], pa.string())
    dates = read_dates(Cells(body.name, "a header", texts, header_row, body.settings))
    for fault in dates.faults.values():
        raise InputRefused(f"{body.name}, row {header_row[0]}: {fault}")
    weekdays = pa.array(map(_weekdays_in, days.values()), pa.string())
    return {"available_days": Parsed(weekdays), "delivery_date": dates}


def _weekdays_in(text: str) -> str | None:
    with suppress(Unreadable):
        return working_days_in(text)
    return None


def _date_in(text: str) -> str:
    """ "Mo 05.01.2026" gives "05.01.2026", and anything that is no date gives ""."""
    first, _, rest = plain(text).partition(" ")
    day = rest.strip("()") if _weekdays_in(first) else plain(text)
    return day if _DATE_LIKE.fullmatch(day) else ""


def _blanked(texts: pa.Array, where: np.ndarray | pa.Array) -> pa.Array:
    return pc.if_else(where, "", texts)
