"""Times that a file lays out in its own way: two in one cell, or a date and its time in two."""

from connectors.files.grid import is_filled, matches
from connectors.files.layout.body import Body
from connectors.files.layout.header_units import split_remark
from connectors.files.spelling import key_of
from connectors.files.values.cells import Parsed
from connectors.files.values.times import has_window, read_windows
from connectors.files.values.timestamps import read_dates_and_times
from data_contracts.columns import Column

# 22:00, 22:00:05, 10 pm, 22h00, 2200, or a spreadsheet's fraction of a day, perhaps on its day 0.
_TIME_ALONE = (
    r"(?i)^\x02?(?:(?:1899|1900)\S+[ T])?"
    r"(?:\d\d?(?:[:.h]?\d\d(?::\d\d(?:[.,]\d+)?)?)?|0?[.,]\d+) ?[\pL.]{0,4}$"
)
_NOT_MIDNIGHT = r"[ T]0*[1-9]\d?:\d\d|[ T]0+:0?[1-9]"
_ROWS_SAMPLED = 100


def read_window_column(body: Body) -> tuple[dict[str, Parsed], list[int]]:
    """The times of cells like 14:00-18:00 by column name, and that column's index; or nothing.

    A column with no window in it, such as a Shift of Day or Night, is left unused.
    """
    if window := body.table.window:
        for at in window_indices(body):
            if has_window(body.cells(at)) or at not in body.unknown_indices():
                starts, ends = read_windows(body.cells(at), window)
                return {window.start: starts, window.end: ends}, [at]
    return {}, []


def window_indices(body: Body) -> list[int]:
    """The columns that may hold the table's two times in one cell."""
    window = body.table.window
    assert window
    keys = [key_of(split_remark(label)[0]) for label in body.header.labels]
    own = window.mapped_header(body.settings.columns.get(body.table.name, {}))
    if own and (key := key_of(split_remark(own)[0])) in keys:
        return [keys.index(key)]
    apart = (
        match for name in (window.start, window.end) for match in body.candidates.get(name, ())
    )
    if any(is_filled(body.data.columns[match.index]).any() for match in apart):
        return []
    known = set(map(key_of, window.headers.split()))
    return [at for at in body.unknown_indices() if keys[at] in known]


def read_split_timestamp(body: Body) -> tuple[dict[str, Parsed], list[int]]:
    """The timestamps that are in two columns, by name, and the indices of those columns."""
    parsed, used = {}, []
    for column in body.table.columns:
        if column.kind == "timestamp" and (indices := date_and_time_indices(body, column)):
            parsed[column.name] = read_dates_and_times(*map(body.cells, indices))
            used += indices
    return parsed, used


def date_and_time_indices(body: Body, column: Column) -> list[int]:
    """Those of the two columns that give this one, if the file has it in two."""
    found = body.candidates.get(column.name, [])
    times = [match for match in found if _mostly(body, match.index, _TIME_ALONE)]
    dates = [match for match in found if match not in times]
    if not times or not dates:
        return []
    date_at, time_at = (body.only_match(column, each).index for each in (dates, times))
    return [] if _mostly(body, date_at, _NOT_MIDNIGHT) else [date_at, time_at]


def _mostly(body: Body, at: int, pattern: str) -> bool:
    sample = body.data.columns[at][:_ROWS_SAMPLED]
    return 2 * matches(sample, pattern).sum() > is_filled(sample).sum()
