"""Dates, with the order of day and month decided for a whole column and never guessed."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pyarrow as pa

from connectors.files.grid import TYPED
from connectors.files.settings import FileSettings
from connectors.files.spelling import plain, quoted
from connectors.files.values.cells import NO_VALUE, Cells, Parsed, Unreadable, parse_distinct
from connectors.files.values.texts import refuse_spreadsheet_error
from models.errors import InputRefused

Possibilities = dict[str, dict[str, date]]

_DIRECTIVES = {"d": "%d", "m": "%m", "y": "%Y"}

ORDERS_OF_PARTS = ("dmy", "mdy", "ymd")

_EXCEL_EPOCH = datetime(1899, 12, 30)
_BUDDHIST_ERA_YEARS = 543
_MONTH_NAMES = (
    "january januar janvier gennaio enero มกราคม มค",
    "february februar février febbraio febrero กุมภาพันธ์ กพ",
    "march märz mrz mars marzo มีนาคม มีค",
    "april avril aprile abril เมษายน เมย",
    "may mai maggio mayo พฤษภาคม พค",
    "june juni juin giugno junio มิถุนายน มิย",
    "july juli juillet luglio julio กรกฎาคม กค",
    "august août agosto สิงหาคม สค",
    "september septembre settembre septiembre กันยายน กย",
    "october oktober octobre ottobre octubre ตุลาคม ตค",
    "november novembre noviembre พฤศจิกายน พย",
    "december dezember décembre dicembre diciembre ธันวาคม ธค",
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME_OF_DAY = re.compile(r",?[ t]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)?$")
_NUMERIC = re.compile(r"(\d{4}|\d\d?) ?[-/. 年] ?(\d\d?) ?[-/. 月] ?(\d{4}|\d\d?)[.日]?")
_DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th|er)?"
_MONTH = r"(?P<m>[^\d\s,/-]+)"
_WITH_MONTH_NAME = (
    re.compile(rf"{_DAY}[-/. ]*(?:of |de )?{_MONTH}[-/, ]*(?:de )?(?P<y>\d{{4}}|\d\d)"),
    re.compile(rf"{_MONTH}[-/ ]*{_DAY}[-/, ]+(?P<y>\d{{4}}|\d\d)"),
    re.compile(rf"(?P<y>\d{{4}})[-/. ]*{_MONTH}[-/ ]*{_DAY}"),
)


def read_dates(cells: Cells) -> Parsed:
    possible: Possibilities = {}
    for text in cells.texts.unique().to_pylist():
        with suppress(Unreadable):
            if dates := possible_dates(text, cells.settings):
                possible[text] = dates
    _refuse_half_converted(cells, possible)
    order = _order_of_parts(cells, possible)

    def parse(text: str) -> date | None:
        return (possible.get(text) or possible_dates(text, cells.settings)).get(order)

    return parse_distinct(cells, parse, pa.date32())


def _order_of_parts(cells: Cells, possible: Possibilities) -> str:
    orders, witness = list(ORDERS_OF_PARTS), ""
    for text, dates in possible.items():
        remaining = [order for order in orders if order in dates]
        if not remaining:
            raise InputRefused(
                f"{cells.cite(text)}, but row {cells.first_row_with(witness)} has "
                f"{quoted(witness)}, with day and month the other way round. Write all the dates "
                "as date_format says, or as 2026-01-31."
            )
        if remaining != orders:
            orders, witness = remaining, text
    declared = declared_order(cells)
    if declared in orders:
        return declared
    for text, dates in possible.items():
        if len({dates[order] for order in orders}) > 1:
            raise _ambiguity(cells, text, {order: dates[order] for order in orders})
        if dates.get(declared, dates[orders[0]]) != dates[orders[0]]:
            raise InputRefused(
                f"{cells.cite(witness)}, which goes against date_format, so "
                f"{quoted(text)} cannot be trusted. Change the setting, or the dates."
            )
    return orders[0]


def declared_order(cells: Cells) -> str:
    """From date_format, or else from a header such as "Date (dd/mm/yyyy)"."""
    if date_format := cells.settings.date_format:
        return "".join(re.findall("%([dmyY])", date_format)).lower()
    found = re.search(r"\b([dmy])\1+\W([dmy])\2+\W([dmy])\3+\b", cells.header.lower())
    return "".join(found.groups()) if found else ""


def _ambiguity(cells: Cells, text: str, dates: dict[str, date]) -> InputRefused:
    mark = next((each for each in text if each in "/.-"), "/")
    choices = []
    for order, day in dates.items():
        date_format = mark.join(_DIRECTIVES[part] for part in order)
        if not re.search(r"\d{4}", text):
            date_format = date_format.replace("%Y", "%y")
        choices.append(f'date_format = "{date_format}" for {day.day} {day:%B %Y}')
    return InputRefused(
        f"{cells.cite(text)}, and nothing in the column tells the day from the "
        f"month. At the top of fuelroute.toml, set {' or '.join(choices)}."
    )


def _refuse_half_converted(cells: Cells, possible: Possibilities) -> None:
    """Excel in another country's settings swaps 05/01 to 1 May, and leaves 13/01 as text."""
    typed = [dates["ymd"] for text, dates in possible.items() if text.startswith(TYPED)]
    written = {text: dates for text, dates in possible.items() if not text.startswith(TYPED)}
    is_suspect = any(day.day != day.month for day in typed) and all(day.day <= 12 for day in typed)
    left_as_text = all(("dmy" in dates) != ("mdy" in dates) for dates in written.values())
    if is_suspect and written and left_as_text:
        raise InputRefused(
            f"{cells.cite(next(iter(written)))}, as text, while the dates up to "
            "the 12th are real dates. Excel does that when it swaps day and month. Check them, "
            "and make them all real dates or all text."
        )


def possible_dates(text: str, settings: FileSettings) -> dict[str, date]:
    """The date under each order of day, month and year that gives one; empty for "no value"."""
    value = plain(text)
    if value.casefold() in NO_VALUE:
        return {}
    refuse_spreadsheet_error(value)
    bare = _TIME_OF_DAY.sub("", _WEEKDAY.sub("", value.casefold()))
    numeric = _NUMERIC.fullmatch(bare)
    if numeric and len(numeric[1]) < 4:
        dates = _by_order(numeric.groups())
    else:
        day = _as_declared(text, value, settings) or _evident(value, bare, settings.timezone)
        dates = dict.fromkeys(ORDERS_OF_PARTS, day) if day else {}
    if not dates:
        raise Unreadable("which is not a date. Write it as 2026-01-31, or set date_format.")
    return dates


def local_moment(value: str, timezone: str) -> datetime | None:
    """An ISO date and time. One in UTC moves to the workspace's zone, unless it is a bare date."""
    try:
        moment = datetime.fromisoformat(value.upper().replace(" UTC", "Z"))
        if moment.utcoffset() == timedelta(0) and moment.time() != time.min:
            return moment.astimezone(ZoneInfo(timezone))
    except (ValueError, OverflowError):
        return None
    return moment


def _as_declared(text: str, value: str, settings: FileSettings) -> date | None:
    if settings.date_format and not text.startswith(TYPED):
        with suppress(ValueError):
            day = datetime.strptime(value, settings.date_format)
            return _date(str(day.year), day.month, day.day)
    return None


def _evident(value: str, bare: str, timezone: str) -> date | None:
    """The forms in which day and month cannot be mistaken."""
    if parts := _NUMERIC.fullmatch(bare) or re.fullmatch(r"((?:19|20|25)\d\d)(\d\d)(\d\d)", bare):
        return _date(parts[1], int(parts[2]), int(parts[3]))
    if re.fullmatch(r"[3-7]\d{4}([.,]\d+)?", bare):
        return (_EXCEL_EPOCH + timedelta(days=int(bare[:5]))).date()
    if re.fullmatch(r"[12]\d{12}", bare):  # Milliseconds since 1970, as pandas writes JSON.
        value = datetime.fromtimestamp(int(bare) // 1000, UTC).isoformat()
    if re.match(r"\d{4}-\d\d-\d\d", value) and (moment := local_moment(value, timezone)):
        return _date(str(moment.year), moment.month, moment.day)
    for pattern in _WITH_MONTH_NAME:
        if named := pattern.fullmatch(bare):
            return _date(named["y"], _month(named["m"].replace(".", "")), int(named["d"]))
    return None


def _by_order(parts: tuple[str, ...]) -> dict[str, date]:
    dates = {}
    for order in ORDERS_OF_PARTS:
        part = dict(zip(order, parts, strict=True))
        if day := _date(part["y"], int(part["m"]), int(part["d"])):
            dates[order] = day
    return dates


def _month(word: str) -> int:
    """0 unless the word is, or begins, the name of exactly one month."""
    months = {
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        for name in names.split()
        if name == word or (len(word) >= 3 and name.startswith(word))
    }
    return months.pop() if len(months) == 1 else 0


def _date(year_text: str, month: int, day: int) -> date | None:
    year = int(year_text)
    # From 60 up, two digits could as well be a Buddhist year: 69 is 2026 in Thailand.
    if len(year_text) == 2 and year < 60:
        year += 2000
    elif 2500 <= year < 2700:
        year -= _BUDDHIST_ERA_YEARS
    try:
        return date(year, month, day) if year >= 1899 else None
    except ValueError:
        return None
