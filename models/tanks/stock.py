"""A tank's stock over time, from its last reading. Times are minutes on the delivery date."""

import math
from collections.abc import Iterable
from datetime import date, timedelta

import numpy as np

from models.rules.hours import Window, minute_on
from models.tanks.forecast import forecast_of
from models.tanks.tank import Inflow, Reading, Tank
from models.units import DAY_MINUTES

HORIZON_DAYS = 90
# Sales this many standard deviations above or below the forecast are allowed for.
HIGH_SALES, EXPECTED, LOW_SALES = 2, 0, -2
# A tank whose gauge is in doubt is due only once this many days' sales are sure to fit.
DOUBTED_DAYS = 2


class Stock:
    """Each day's sales run evenly through the `selling` hours. Known sales have no error."""

    def __init__(
        self,
        tank: Tank,
        reading: Reading,
        day: date,
        selling: Window,
        more: Iterable[Inflow] = (),
    ) -> None:
        self.tank, self.forecast = tank, forecast_of(tank.sales, tank.holidays)
        self._read_minute, self._read_litres = minute_on(day, reading.read_at), reading.litres
        deliveries = sorted([*tank.deliveries, *more])
        self._deliveries = [(minute_on(day, at), litres) for at, litres in deliveries]
        offsets = np.arange((reading.read_at.date() - day).days, HORIZON_DAYS)
        known = np.full(len(offsets), np.nan)
        for at, offset in enumerate(offsets[offsets < 0].tolist()):
            known[at] = tank.sales.get(day + timedelta(offset), np.nan)
        ordinals, is_guessed = offsets + day.toordinal(), np.isnan(known)
        guessed = self.forecast.litres_on(ordinals) * is_guessed
        edges = np.add.outer(offsets * DAY_MINUTES, selling).ravel()
        self._minutes = np.maximum(edges, self._read_minute)
        expected = self._since_reading(np.nan_to_num(known) + guessed, edges)
        holiday_count = self._since_reading(tank.holidays.falls_on(ordinals) * is_guessed, edges)
        error = self.forecast.error_litres(self._since_reading(guessed, edges), holiday_count)
        self._sold = {
            sales: np.maximum.accumulate(expected + sales * error)
            for sales in (HIGH_SALES, EXPECTED, LOW_SALES)
        }

    def litres_at(self, minute: float, sales: int = EXPECTED) -> float:
        """Before any delivery at that very minute."""
        return self._run_down(self._read_litres, minute, sales)

    def room_at(self, minute: float) -> float:
        """What is sure to fit, beside all that is on its way, even if the gauge reads too low."""
        capacity, held = self.tank.capacity_litres, self.litres_at(minute, LOW_SALES)
        if self.tank.most_litres is not None:
            held = max(held, self._run_down(self.tank.most_litres, minute, LOW_SALES, capacity))
        coming = sum(litres for arrives, litres in self._deliveries if arrives >= minute)
        return max(0, capacity - held - coming)

    @property
    def is_worth_a_visit(self) -> bool:
        """A gauge that reads too low would otherwise call a truck each day, for a few litres."""
        least = min(DOUBTED_DAYS * self.forecast.level_litres, self.tank.capacity_litres / 2)
        return self.tank.most_litres is None or self.room_at(0) >= least

    def falls_to(self, litres: float, sales: int = EXPECTED) -> float:
        """When it does, after its last delivery. Infinity if that is beyond the horizon."""
        since = self._deliveries[-1][0] + 1 if self._deliveries else self._read_minute
        return self._has_sold(since, self.litres_at(since, sales) - litres, sales)

    def full_until(self, minute: float) -> float:
        """When it would be down to its safety stock again, were it filled at that minute.

        A doubted tank is taken to have that stock, or it would cut its station's whole order short.
        """
        spare = self.litres_at(minute) - self.tank.safety_litres
        if self.tank.most_litres is not None:
            spare = max(0, spare)
        return self._has_sold(minute, spare + self.room_at(minute))

    def _has_sold(self, since: float, litres: float, sales: int = EXPECTED) -> float:
        """When that many litres will have been sold."""
        if litres <= 0:
            return since
        total = litres + np.interp(since, self._minutes, self._sold[sales])
        return float(np.interp(total, self._sold[sales], self._minutes, right=math.inf))

    def sold(self, since: float, until: float, sales: int = EXPECTED) -> float:
        first, last = np.interp([since, until], self._minutes, self._sold[sales])
        return float(last - first)

    def _run_down(self, litres: float, minute: float, sales: int, full: float = math.inf) -> float:
        """From that many litres at the reading. An empty tank sells nothing."""
        since = self._read_minute
        for arrives, delivered in self._deliveries:
            if arrives < minute:
                left = max(0, litres - self.sold(since, arrives, sales))
                since, litres = arrives, min(full, left + delivered)
        return max(0, litres - self.sold(since, minute, sales))

    def _since_reading(self, daily_litres: np.ndarray, edges: np.ndarray) -> np.ndarray:
        """The running total at the `edges`, where each day's selling starts and ends."""
        totals = np.concatenate([[0], daily_litres.cumsum()]).repeat(2)[1:-1]
        return np.maximum(0, totals - np.interp(self._read_minute, edges, totals))
