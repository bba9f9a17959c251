"""A tank's daily sales, forecast from a recent level, a weekday pattern and the holidays."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

HALF_LIFE_DAYS = 7
# The variance is estimated as if the history had PRIOR_DAYS more days, each PRIOR_ERROR off.
PRIOR_ERROR, PRIOR_DAYS = 0.3, 2
LEAST_ERROR = 0.05
# A weekday's own figures count fully once there are this many.
WEEKS_FOR_PATTERN = 3


class HolidayEffect(NamedTuple):
    """The `dates` sell `factor` times what their weekdays do, give or take `error` of the level."""

    dates: Collection[date] = ()
    factor: float = 1
    error: float = PRIOR_ERROR

    def falls_on(self, ordinals: np.ndarray | int) -> np.ndarray:
        return np.isin(ordinals, [day.toordinal() for day in self.dates])


NO_HOLIDAYS = HolidayEffect()


class Forecast(NamedTuple):
    """`daily_error` and `level_error` are standard deviations, as shares of the `level_litres`."""

    level_litres: float
    weekday_factors: np.ndarray
    daily_error: float
    level_error: float
    holidays: HolidayEffect = NO_HOLIDAYS

    def litres_on(self, ordinals: np.ndarray | int) -> np.ndarray:
        """On the days with those `date.toordinal()`."""
        usual = self.level_litres * self.weekday_factors[(ordinals - 1) % 7]
        if not self.holidays.dates:
            return usual
        return np.where(self.holidays.falls_on(ordinals), self.holidays.factor * usual, usual)

    def error_litres(
        self, forecast_litres: np.ndarray, holiday_count: np.ndarray | int = 0
    ) -> np.ndarray:
        """Of the sales over any span. Days' errors partly cancel out, but the level's adds up."""
        by_day = self.daily_error**2 * self.level_litres * forecast_litres
        by_holiday = holiday_count * (self.holidays.error * self.level_litres) ** 2
        return np.sqrt(by_day + by_holiday + (self.level_error * forecast_litres) ** 2)


def forecast_of(sales: Mapping[date, float], holidays: HolidayEffect = NO_HOLIDAYS) -> Forecast:
    """Holidays and days with no figure are passed over. With no sales at all, none are forecast."""
    sales = {day: litres for day, litres in sales.items() if day not in holidays.dates} or sales
    days, litres = np.array([day.toordinal() for day in sales]), np.array(list(sales.values()))
    if not litres.sum():
        return Forecast(0, np.ones(7), PRIOR_ERROR, PRIOR_ERROR)
    weekdays = (days - 1) % 7
    factors = _weekday_factors(weekdays, litres)
    weights = 0.5 ** ((days.max() - days) / HALF_LIFE_DAYS)
    level = weights @ litres / (weights @ factors[weekdays])
    misses = litres / level - factors[weekdays]
    fitted = 1 + len(set(weekdays)) * min(1, (len(days) // 7) / WEEKS_FOR_PATTERN)
    variance = (misses @ misses + PRIOR_DAYS * PRIOR_ERROR**2) / (len(days) - fitted + PRIOR_DAYS)
    error = max(LEAST_ERROR, np.sqrt(variance))
    return Forecast(
        level, factors, error, error * np.linalg.norm(weights) / weights.sum(), holidays
    )


def _weekday_factors(weekdays: np.ndarray, litres: np.ndarray) -> np.ndarray:
    counts = np.bincount(weekdays, minlength=7)
    own = np.bincount(weekdays, litres, minlength=7) / np.maximum(counts, 1) / litres.mean()
    trust = np.minimum(counts / WEEKS_FOR_PATTERN, 1)
    return trust * own + (1 - trust)
