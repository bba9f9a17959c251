"""Weekdays, weekly opening hours and drivers' rules, each brought to one spelling."""

import re
from contextlib import suppress
from datetime import date, time

import pyarrow as pa

from connectors.files.settings import FileSettings
from connectors.files.spelling import key_of, plain
from connectors.files.values.cells import NO_VALUE, Parsed, Unreadable
from connectors.files.values.times import window_in
from models.opening_hours.clauses import respelled
from models.opening_hours.doubts import doubts_in, fault_in, is_on_twelve_hour_clock
from models.weekdays import is_working_day, with_short_days, without_holidays_off

_DAILY = re.compile(r"(?P<opens>(?:[01]\d|2[0-3]):\d\d)-(?P<closes>(?:[01]\d|2[0-3]):\d\d)")
_DRIVER_RULES = {
    key_of(name): rules
    for rules, names in (
        ("eu", "eu ec eu561 561/2006 ec561/2006 eu561/2006"),
        ("us", "us usa fmcsa hos us_hos"),
        ("none", "none no exempt"),
    )
    for name in names.split()
}


def with_daily_hours_apart(parsed: dict[str, Parsed]) -> dict[str, Parsed]:
    """Opening hours that are just two times go in opens and closes, if the file gives neither.

    Doubtful ones stay, to be warned of.
    """
    hours = parsed.get("opening_hours")
    apart = [parsed[name] for name in ("opens", "closes") if name in parsed]
    if not hours or any(each.faults or each.values.drop_null() for each in apart):
        return parsed
    texts = hours.values.to_pylist()
    daily = [_DAILY.fullmatch(text) if text and not doubts_in(text) else None for text in texts]
    weekly = [None if found else text for text, found in zip(texts, daily, strict=True)]
    clocks = {
        name: Parsed(pa.array([f and time.fromisoformat(f[name]) for f in daily], pa.time64("us")))
        for name in ("opens", "closes")
    }
    return parsed | clocks | {"opening_hours": Parsed(pa.array(weekly, pa.string()), hours.faults)}


def driver_rules_in(text: str) -> str | None:
    word = plain(text).casefold()
    if key_of(word) not in _DRIVER_RULES and word not in NO_VALUE:
        raise Unreadable("which is no set of rules that can be planned. Write eu, us or none.")
    return _DRIVER_RULES.get(key_of(word))


def working_days_in(text: str) -> str | None:
    value = plain(text).casefold()
    if value in NO_VALUE - {"none"} | {"all", "any", "every day"}:
        return None
    listed, is_off = without_holidays_off(with_short_days(value).replace(" and ", " "))
    days = "|".join(re.findall(r"""[^\s|,;/&+.'"\[\]{}]+""", listed)).title().replace("Ph", "PH")
    with suppress(ValueError):
        is_working_day(days, date.min, ())
        if days or is_off:
            return "; ".join(filter(None, (days, "PH off" * is_off)))
    raise Unreadable(
        "which is not a list of weekdays. Write it as Mo-Fr, Mo|We, Sa|Su|PH or Mo-Fr; PH off."
    )


def opening_hours_in(text: str, settings: FileSettings) -> str | None:
    """Two times with no weekday may be written in any way that a window may."""
    hours = respelled(text if '"' in text else plain(text))
    # A window would take "7:00-7:00" for round the clock.
    if not is_on_twelve_hour_clock(hours):
        with suppress(Unreadable):
            window = window_in(text, settings)
            if not window or not any(moment.dates for moment in window):
                return window and "-".join(f"{moment.clock:%H:%M}" for moment in window)
    if fault := fault_in(hours):
        raise Unreadable(fault)
    return hours
