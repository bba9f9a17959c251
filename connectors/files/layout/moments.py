"""A date and a time that a file may give in one column or in two."""

from connectors.files.grid import is_filled, matches
from connectors.files.layout.body import Body
from connectors.files.values.cells import Parsed
from connectors.files.values.timestamps import read_dates_and_times

# 22:00, 22:00:05, 10 pm, 22h00, 2200, or a spreadsheet's fraction of a day, perhaps on its day 0.
_TIME_ALONE = (
    r"(?i)^\x02?(?:(?:1899|1900)\S+[ T])?"
    r"(?:\d\d?(?:[:.h]?\d\d(?::\d\d(?:[.,]\d+)?)?)?|0?[.,]\d+) ?[\pL.]{0,4}$"
)
_NOT_MIDNIGHT = r"[ T]0*[1-9]\d?:\d\d|[ T]0+:0?[1-9]"
_ROWS_SAMPLED = 100


def read_split_timestamp(body: Body) -> tuple[dict[str, Parsed], list[int]]:
    """The timestamp by column name, and the indices of the file's two columns; or nothing."""
    for column in body.table.columns:
        found = body.candidates.get(column.name, []) if column.kind == "timestamp" else []
        times = [match for match in found if _mostly(body, match.index, _TIME_ALONE)]
        dates = [match for match in found if match not in times]
        if times and dates:
            date_at, time_at = (body.only_match(column, each).index for each in (dates, times))
            if not _mostly(body, date_at, _NOT_MIDNIGHT):
                moments = read_dates_and_times(body.cells(date_at), body.cells(time_at))
                return {column.name: moments}, [date_at, time_at]
    return {}, []


def _mostly(body: Body, at: int, pattern: str) -> bool:
    sample = body.data.columns[at][:_ROWS_SAMPLED]
    return 2 * matches(sample, pattern).sum() > is_filled(sample).sum()
