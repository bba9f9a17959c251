"""What is on record of one tank, and what that says went in and out between two readings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from models.rules.hours import Window, minute_on
from models.tanks.forecast import NO_HOLIDAYS, Forecast, HolidayEffect, forecast_of
from models.tanks.tank import Inflow, Reading

# Sales are not even through a day, and a till's day may not end at midnight. So any part of a day
# may hold this much more of its sales than its length suggests.
UNEVEN_SHARE = 0.35
# A day may have sold this many times its figure, or its forecast if it has no figure yet.
MOST_OF_FIGURE, MOST_OF_FORECAST, MOST_OF_HOLIDAY_FORECAST = 1.25, 2.5, 5
# A tank may be unable to sell at this share of its capacity, as pumps do not reach the bottom.
EMPTY_SHARE = 0.05


@dataclass(frozen=True)
class Ledger:
    """`readings` are in time order, and `deliveries` are recorded or planned. Others may come.

    A tank that has its product to itself has a `share` of 1. Otherwise `sales` and `deliveries`
    are that share of the product's, which is only a guess at how the tanks divide them.
    """

    capacity_litres: float
    readings: Sequence[Reading]
    sales: Mapping[date, float]
    deliveries: Sequence[Inflow]
    selling: Window
    share: float = 1
    holidays: HolidayEffect = NO_HOLIDAYS

    @cached_property
    def forecast(self) -> Forecast:
        return forecast_of(self.sales, self.holidays)

    @cached_property
    def closing_readings(self) -> dict[date, Reading]:
        return {reading.read_at.date(): reading for reading in self.readings}

    def is_empty(self, reading: Reading) -> bool:
        return reading.litres <= EMPTY_SHARE * self.capacity_litres

    def is_holiday(self, day: date) -> bool:
        return day in self.holidays.dates

    def delivered(self, first: Reading, last: Reading) -> float:
        return sum(litres for at, litres in self.deliveries if first.read_at <= at < last.read_at)

    def sold(self, first: Reading, last: Reading) -> float:
        return sum(part * self._on(day) for day, part in self.days(first, last))

    def least_sold(self, first: Reading, last: Reading) -> float:
        """Only whole days count, and nothing is forecast for an empty tank or a holiday."""
        return sum(
            self.sales.get(day, 0) if self.is_empty(last) or self.is_holiday(day) else self._on(day)
            for day, part in self.days(first, last)
            if part > 1 - UNEVEN_SHARE
        )

    def most_sold(self, first: Reading, last: Reading) -> float:
        """The tank may have supplied all of its product's sales."""
        litres = 0.0
        for day, part in self.days(first, last):
            of_forecast = MOST_OF_HOLIDAY_FORECAST if self.is_holiday(day) else MOST_OF_FORECAST
            factor = MOST_OF_FIGURE if day in self.sales else of_forecast
            usual = max(self._on(day), self.forecast.level_litres)
            litres += factor * usual * min(1, part + UNEVEN_SHARE)
        return litres / self.share

    def book_litres(self, first: Reading, last: Reading) -> float:
        """What the first reading, the deliveries and the sales leave at the time of the last."""
        book = first
        between = (d for d in self.deliveries if first.read_at <= d.unloads_at < last.read_at)
        for at, delivered in (*between, (last.read_at, 0)):
            left = max(0, book.litres - self.sold(book, book._replace(read_at=at)))
            book = Reading(at, min(self.capacity_litres, left + delivered))
        return book.litres

    def days(self, first: Reading, last: Reading) -> Iterator[tuple[date, float]]:
        """Each date from one reading to the other, with the part of its selling hours between."""
        since, until, (opens, closes) = first.read_at, last.read_at, self.selling
        for offset in range((until.date() - since.date()).days + 1):
            day = since.date() + timedelta(offset)
            minutes = min(closes, minute_on(day, until)) - max(opens, minute_on(day, since))
            yield day, max(0, minutes) / (closes - opens)

    def _on(self, day: date) -> float:
        if day in self.sales:
            return self.sales[day]
        return float(self.forecast.litres_on(day.toordinal()))
