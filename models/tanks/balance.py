"""Checks a tank's readings, sales and deliveries against each other, and keeps what balances.

Stock falls by what is sold and rises by what is delivered. A rise is never doubted, since a
delivery may come that no plan knows of. Nothing but sales explains a fall.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import groupby, pairwise, takewhile
from statistics import median
from typing import Literal

from models.rules.hours import local_time
from models.tanks.ledger import Ledger
from models.tanks.tank import Reading

# As shares of the capacity: a gauge's error, and the least change that any gauge would show.
GAUGE_ERROR_SHARE, LEAST_SHOWN_SHARE = 0.05, 0.02
# No tank is emptied more often than this in a day.
MOST_TANKFULS_A_DAY = 5
# A day's sales are unusual if they are this many times the median, or as many times less.
UNUSUAL_FACTOR = 4
# A gauge that fell too far is believed again once it has followed the sales this many times.
STEPS_TO_RECOVER = 2
# The gauge's falls are compared with the sales over the last days, of which enough must agree.
DAYS_COMPARED, DAYS_AGREEING = 6, 3
# Falls and sales agree if within SCALE_FACTOR. Beyond PLAIN_SCALE_FACTOR, one day is proof enough.
SCALE_FACTOR, PLAIN_SCALE_FACTOR = 1.5, 20
# Scaling sales down takes more days, and has a limit: a tank refilled daily also falls little.
DAYS_TO_SCALE_UP, DAYS_TO_SCALE_DOWN, MOST_SALES_SCALE = 4, 5, 5
# A scale that is worked out from the sales may be this far out.
SCALE_ERROR = 0.1
# Where no reading tells, a steady seller that sold nothing for this many days had run dry.
DAYS_DRY = 4


@dataclass(frozen=True)
class Balance:
    """What can be trusted of a tank: its stock is projected from `reading`, by `sales`.

    If the gauge is in doubt, the tank may have held up to `most_litres` at that moment. `doubt`
    says what does not balance, and `since` is the reading that shows it.
    """

    reading: Reading | None
    sales: Mapping[date, float]
    most_litres: float | None = None
    doubt: Literal["fell", "stuck", "gauge_scale", "sales_scale"] | None = None
    since: Reading | None = None
    litres_sold_per_litre_fallen: float = 1
    impossible_dates: Sequence[date] = ()
    unseen_delivery_litres: float | None = None


def balance(ledger: Ledger) -> Balance:
    impossible = sorted(_impossible_dates(ledger))
    ledger = replace(ledger, sales=_without(ledger.sales, impossible))
    found = _out_of_scale(ledger) or _followed(ledger)
    sales = _without(found.sales, list(_dry_dates(ledger)))
    return replace(found, sales=sales or found.sales, impossible_dates=impossible)


def _without(sales: Mapping[date, float], dates: Sequence[date]) -> dict[date, float]:
    return {day: litres for day, litres in sales.items() if day not in dates}


def _impossible_dates(ledger: Ledger) -> Iterator[date]:
    """Their sales are more than the tank could supply, or unusual where the gauge's fall is not."""
    usual, capacity = _usual_litres(ledger), ledger.capacity_litres
    for day, litres in ledger.sales.items():
        is_high, is_low = litres > UNUSUAL_FACTOR * usual, litres < usual / UNUSUAL_FACTOR
        tankfuls = 1 if is_high and not ledger.is_holiday(day) else MOST_TANKFULS_A_DAY
        is_too_much = litres > capacity * tankfuls
        if is_too_much or ((is_high or is_low) and _gauge_denies(ledger, day, litres - usual)):
            yield day


def _usual_litres(ledger: Ledger) -> float:
    return median([litres for litres in ledger.sales.values() if litres] or [0])


def _gauge_denies(ledger: Ledger, day: date, extra_litres: float) -> bool:
    """Whether the readings around the day balance only without its extra litres."""
    opens, closes = (local_time(day, minute) for minute in ledger.selling)
    first = next((each for each in reversed(ledger.readings) if each.read_at <= opens), None)
    last = next((each for each in ledger.readings if each.read_at >= closes), None)
    if not first or not last or abs(extra_litres) < GAUGE_ERROR_SHARE * ledger.capacity_litres:
        return False
    gained = last.litres - first.litres - _change(ledger, first, last)
    return abs(gained - extra_litres) < abs(extra_litres) / UNUSUAL_FACTOR


def _change(ledger: Ledger, first: Reading, last: Reading) -> float:
    return ledger.delivered(first, last) - ledger.sold(first, last)


def _dry_dates(ledger: Ledger) -> Iterator[date]:
    """A tank that was dry sold little, which says nothing of the demand."""
    closing, usual = ledger.closing_readings, _usual_litres(ledger)
    for day, reading in closing.items():
        if ledger.is_empty(reading) and ledger.sales.get(day, usual) < usual / 2:
            yield day
    days = sorted(ledger.sales)
    runs = [list(run) for sold, run in groupby(days, lambda d: bool(ledger.sales[d])) if not sold]
    for run in runs:
        if around := [closing[day] for day in (run[0] - timedelta(1), *run) if day in closing]:
            was_dry = all(map(ledger.is_empty, around))
        else:
            others = [litres for day, litres in ledger.sales.items() if day not in run]
            is_steady = others.count(0) < len(others) / 3
            # After the last reading, days with no sales are needed to project the stock.
            was_dry = is_steady and len(run) >= DAYS_DRY and any(day > run[-1] for day in closing)
        if was_dry:
            yield from run


def _out_of_scale(ledger: Ledger) -> Balance | None:
    """A gauge that keeps falling by too little or too much means that a unit is wrong."""
    falls = list(_daily_falls(ledger))
    fallen, sold = sum(fall for fall, _ in falls), sum(sales for _, sales in falls)
    if not fallen or max(fallen, sold) < LEAST_SHOWN_SHARE * ledger.capacity_litres:
        return None
    scale, last, ratios = sold / fallen, ledger.readings[-1], [fall / each for fall, each in falls]
    found = Balance(last, ledger.sales, since=last, litres_sold_per_litre_fallen=scale)
    is_steady = ledger.share == 1 and len(falls) >= DAYS_AGREEING
    is_slow = scale > PLAIN_SCALE_FACTOR or (is_steady and max(ratios) < 1 / SCALE_FACTOR)
    highest = max(reading.litres for reading in ledger.readings)
    if is_slow and highest * scale <= (1 + 3 * SCALE_ERROR) * ledger.capacity_litres:
        most = min(ledger.capacity_litres, last.litres * scale * (1 + SCALE_ERROR))
        return replace(found, doubt="gauge_scale", most_litres=most)
    # Otherwise the gauge's levels suit the tank, so it is the sales that are out.
    is_steady = is_steady and max(ratios) < SCALE_FACTOR * min(ratios)
    are_low = scale < 1 / SCALE_FACTOR and len(falls) >= DAYS_TO_SCALE_UP
    are_high = SCALE_FACTOR < scale < MOST_SALES_SCALE and len(falls) >= DAYS_TO_SCALE_DOWN
    if is_steady and (are_low or are_high):
        sales = {day: litres / scale for day, litres in ledger.sales.items()}
        followed = _followed(replace(ledger, sales=sales))
        return followed if followed.doubt else replace(found, doubt="sales_scale", sales=sales)
    return None


def _daily_falls(ledger: Ledger) -> Iterator[tuple[float, float]]:
    """The gauge's fall and the litres sold, on recent days with known sales and no delivery."""
    steps = [
        (first, last)
        for first, last in pairwise(ledger.closing_readings.values())
        if not ledger.delivered(first, last)
        and all(day in ledger.sales for day, part in ledger.days(first, last) if part)
        and sum(part for _, part in ledger.days(first, last)) > 0.75
    ]
    for first, last in steps[-DAYS_COMPARED:]:
        if last.litres <= first.litres and (sold := ledger.sold(first, last)):
            yield first.litres - last.litres, sold


def _followed(ledger: Ledger) -> Balance:
    """Goes through the readings. Those since the last that balances are in doubt."""
    if not ledger.readings:
        return Balance(None, ledger.sales)
    trusted, doubted = [ledger.readings[0]], list[Reading]()
    for reading in ledger.readings[1:]:
        if _is_believed(ledger, trusted, doubted, reading):
            trusted, doubted = [*trusted, reading], []
        else:
            doubted.append(reading)
    last = ledger.readings[-1]
    if not doubted:
        return Balance(last, ledger.sales, unseen_delivery_litres=_unseen_delivery(ledger))
    if since := _stuck_since(ledger, [*trusted, *doubted]):
        # A dead gauge reads 0, so then nothing is known of the stock.
        good = since if since in trusted else trusted[-1]
        most = None if good.litres else ledger.capacity_litres
        return Balance(good, ledger.sales, most, "stuck", since)
    most = max(last.litres, ledger.book_litres(trusted[-1], last))
    return Balance(last, ledger.sales, most, "fell", trusted[-1])


def _is_believed(
    ledger: Ledger, trusted: Sequence[Reading], doubted: Sequence[Reading], reading: Reading
) -> bool:
    error = GAUGE_ERROR_SHARE * ledger.capacity_litres
    if _stuck_since(ledger, [*trusted, *doubted, reading]):
        return False
    if doubted:
        steps = sum(_follows(ledger, *step) for step in pairwise([*doubted, reading]))
        is_back = reading.litres >= ledger.book_litres(trusted[-1], reading) - error
        return is_back or steps >= STEPS_TO_RECOVER
    last = trusted[-1]
    if not ledger.sales or reading.litres >= _least_left(ledger, last, reading) - error:
        return True
    # The last reading may have been a spike, which passed for a delivery.
    return len(trusted) > 1 and _follows(ledger, trusted[-2], reading)


def _least_left(ledger: Ledger, first: Reading, last: Reading) -> float:
    """A planned delivery may have failed, unless more was sold than there was without it."""
    has_come = ledger.share == 1 and ledger.least_sold(first, last) > SCALE_FACTOR * first.litres
    least_delivered = has_come * ledger.delivered(first, last) / 2
    return first.litres + least_delivered - ledger.most_sold(first, last)


def _follows(ledger: Ledger, first: Reading, last: Reading) -> bool:
    """Whether the gauge has moved, and about as the sales and deliveries say."""
    change = _change(ledger, first, last)
    is_shown = abs(change) >= LEAST_SHOWN_SHARE * ledger.capacity_litres
    return is_shown and abs(last.litres - first.litres - change) <= abs(change) / 2


def _stuck_since(ledger: Ledger, readings: Sequence[Reading]) -> Reading | None:
    """The first of the last readings that are all alike, if the stock must have changed since."""
    last = readings[-1]
    *_, first = takewhile(lambda each: each.litres == last.litres, reversed(readings))
    least = LEAST_SHOWN_SHARE * ledger.capacity_litres
    has_sold = first != last and ledger.least_sold(first, last) > least
    # A tank that is filled each day may end each day alike, but not on a day with no delivery.
    steps = pairwise(each for each in ledger.closing_readings.values() if first <= each <= last)
    changes = (_change(ledger, *step) for step in (*steps, (first, last)))
    return first if has_sold and any(abs(change) > least for change in changes) else None


def _unseen_delivery(ledger: Ledger) -> float | None:
    """The litres delivered between the last two days' readings, if the gauge shows under half."""
    for first, last in list(pairwise(ledger.closing_readings.values()))[-1:]:
        delivered = ledger.delivered(first, last)
        came = last.litres - first.litres + ledger.most_sold(first, last)
        error = GAUGE_ERROR_SHARE * ledger.capacity_litres
        if ledger.share == 1 and delivered and ledger.sales and came + error < delivered / 2:
            return delivered
    return None
