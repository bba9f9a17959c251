"""An order line's window, with its dates, beside the day of delivery."""

from datetime import date, datetime, time, timedelta

from data_contracts.contract import Row
from models.day import Order, Station
from models.rules.hours import DAY_MINUTES, unloading_windows

# A shift that starts late on the delivery date ends before the next day does.
_REACH_MINUTES = 2 * DAY_MINUTES
_UNDATED: Row = {"window": {}, "backward_window": None, "window_out_of_reach": None}


def window_columns(line: Row) -> Row:
    """`window` has both ends as an Order takes them, if either has a date."""
    day = line["delivery_date"]
    if not day or not (line["earliest_on"] or line["latest_on"]):
        return _UNDATED
    earliest = _moment(line["earliest_on"], line["earliest"], time.min)
    latest = _moment(line["latest_on"], line["latest"], time(23, 59, 59))
    midnight = datetime.combine(day, time.min)
    if latest == midnight and (line["earliest_on"] or day) == day:
        latest = midnight + timedelta(days=1)  # As in a time with no date, 00:00 ends the day.
    windows = unloading_windows(Station(""), [Order("", "", 1, earliest, latest)], day)
    ends = {"from": earliest, "until": latest}
    text = " ".join(f"{word} {str(moment)[:-3]}" for word, moment in ends.items() if moment)
    is_out_of_reach = any(each.closes <= 0 or each.opens >= _REACH_MINUTES for each in windows)
    return {
        "window": {"earliest": earliest, "latest": latest},
        "backward_window": None if windows else text,
        "window_out_of_reach": text if is_out_of_reach else None,
    }


def _moment(day: date | None, clock: time | None, default: time) -> datetime | time | None:
    return datetime.combine(day, clock or default) if day else clock
