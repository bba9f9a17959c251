"""What a holiday does to sales, learned from all the stations together."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, timedelta
from math import sqrt
from statistics import median

from models.tanks.forecast import PRIOR_DAYS, PRIOR_ERROR, HolidayEffect

# A year has one of each holiday.
HOLIDAY_SALES_DAYS = 366
# A holiday is compared with the same weekday, this many weeks before and after it.
WEEKS_APART = (-2, -1, 1, 2)
# The median of n ratios has the weight n / (n + PRIOR_RECORDS), and its fallback has the rest.
PRIOR_RECORDS = 3

Sales = Mapping[date, float]


def dates_compared(day: date, holidays: Collection[date]) -> set[date]:
    """Those whose sales `holiday_effects` needs, to plan that day."""
    past = (each for each in holidays if 0 < (day - each).days <= HOLIDAY_SALES_DAYS)
    return {each + timedelta(weeks=weeks) for each in past for weeks in (0, *WEEKS_APART)}


def holiday_effects(
    sales: Mapping[tuple[str, str], Sales], holidays: Collection[date]
) -> dict[tuple[str, str], HolidayEffect]:
    """By station and product. With few holidays on record, the product's ratio over all stations
    stands in for a station's own, and the other products' ratio for the product's.

    A station that was shut says nothing of what the open ones sell.
    """
    ratios = {key: list(_ratios(own, holidays)) for key, own in sales.items()}
    selling = [(product, r) for (_, product), own in ratios.items() for r in own if r]
    shared = {}
    for product in {product for _, product in sales}:
        of_others = _leaning([ratio for name, ratio in selling if name != product], on=1)
        shared[product] = _leaning([r for name, r in selling if name == product], on=of_others)
    return {key: _effect(holidays, own, shared[key[1]]) for key, own in ratios.items()}


def _ratios(sales: Sales, holidays: Collection[date]) -> Iterator[float]:
    """Each holiday's sales, as a share of what its weekday sold at that time of year."""
    for holiday in (day for day in sales if day in holidays):
        around = (holiday + timedelta(weeks=weeks) for weeks in WEEKS_APART)
        usual = [sales[day] for day in around if day in sales and day not in holidays]
        if usual and median(usual):
            yield sales[holiday] / median(usual)


def _leaning(ratios: Sequence[float], on: float) -> float:
    trust = len(ratios) / (len(ratios) + PRIOR_RECORDS)
    return trust * median(ratios) + (1 - trust) * on if ratios else on


def _effect(holidays: Collection[date], ratios: Sequence[float], shared: float) -> HolidayEffect:
    """The median counts the shared ratio twice, so one odd holiday cannot move it."""
    factor = median([*ratios, shared, shared])
    misses = sum(min(1, (ratio - factor) ** 2) for ratio in ratios)
    variance = (misses + PRIOR_DAYS * PRIOR_ERROR**2) / (len(ratios) + PRIOR_DAYS)
    return HolidayEffect(holidays, factor, sqrt(variance))
