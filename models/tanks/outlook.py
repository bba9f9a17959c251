"""What the day's plan does for each tank, and which tanks someone must look at."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime

from models.grouping import group_by
from models.messages import joined, worded
from models.plan import Plan
from models.rules.hours import Window, local_time, minute_on
from models.tanks.ordering import Decision
from models.tanks.receipts import deliveries_by_product, planned_receipts
from models.tanks.stock import Stock
from models.tanks.tank import Inflow, Reason, Tank, TankForecast, shares_by_room

_REMEDIES: dict[Reason, str] = {
    "ordered": "The station has an order of its own, which is kept as it is: change that.",
    "no_service": "No truck can serve the station on this day: check its hours and the fleet's.",
}
_REMEDY = "Add a truck or a trip, or send it a delivery by hand."


def tank_forecasts(
    tanks: Sequence[Tank], decisions: Mapping[str, Decision], plan: Plan, day: date, selling: Window
) -> Iterator[TankForecast]:
    alike = group_by(tanks, lambda tank: (tank.station_id, tank.product))
    delivered = deliveries_by_product(planned_receipts(plan.routes))
    missed = {line.station_id: line.detail for line in plan.missed}
    for key, own in alike.items():
        for tank, share in zip(own, shares_by_room(own), strict=True):
            drops = [Inflow(at, litres * share) for at, litres in delivered.get(key, ())]
            outlook = _Outlook(tank, drops, day)
            if tank.reading and (decision := decisions.get(tank.station_id)):
                before = Stock(tank, tank.reading, day, selling)
                after = Stock(tank, tank.reading, day, selling, drops) if drops else before
                yield outlook.projected(before, after, decision, missed.get(tank.station_id))
            else:
                yield outlook.row("no_forecast", tank.doubts)


class _Outlook:
    def __init__(self, tank: Tank, drops: Sequence[Inflow], day: date) -> None:
        self.tank, self.drops, self.day = tank, drops, day
        self.litres = round(sum(drop.litres for drop in drops))
        self.unloads_at = drops[0].unloads_at if drops else None

    def row(self, reason: Reason, alerts: Iterable[str], **projected: object) -> TankForecast:
        tank = self.tank
        return TankForecast(
            station_id=tank.station_id,
            product=tank.product,
            tank_id=tank.tank_id,
            capacity_litres=tank.capacity_litres,
            safety_litres=tank.safety_litres,
            reason=reason,
            alert=joined(alerts) or None,
            read_at=tank.reading and tank.reading.read_at,
            read_litres=tank.reading and round(tank.reading.litres),
            unloads_at=self.unloads_at,
            litres_delivered=self.litres,
            **projected,  # type: ignore[arg-type]
        )

    def projected(
        self, before: Stock, after: Stock, decision: Decision, obstacle: str | None
    ) -> TankForecast:
        sales = before.forecast.litres_on(self.day.toordinal())
        error = before.forecast.error_litres(sales, self.day in self.tank.holidays.dates)
        level = before.litres_at(minute_on(self.day, self.unloads_at) if self.unloads_at else 0)
        # If the gauge is in doubt, only that is reported, as its reading may raise false alarms.
        is_sure = self.tank.most_litres is None
        dangers = self._dangers(before, after, decision, obstacle) if is_sure else ()
        return self.row(
            decision.reason,
            [*self.tank.doubts, *dangers],
            opening_litres=round(before.litres_at(0)),
            forecast_litres=round(float(sales)) if self.tank.sales else None,
            error_litres=round(float(error)) if self.tank.sales else None,
            reaches_safety_at=self._moment(before.falls_to(self.tank.safety_litres)),
            runs_out_at=self._moment(before.falls_to(0)),
            litres_before=round(level),
            litres_after=round(level) + self.litres,
            lasts_until=self._moment(after.falls_to(0)),
        )

    def _dangers(
        self, before: Stock, after: Stock, decision: Decision, obstacle: str | None
    ) -> Iterator[str]:
        name, remedy = self.tank.name, obstacle or _REMEDIES.get(decision.reason, _REMEDY)
        dry, low = after.falls_to(0), after.falls_to(self.tank.safety_litres)
        if dry < decision.next_service_minute:
            danger = f"{name} will be empty by {self._words(dry)}, before it can be served."
            yield joined([danger, remedy])
        elif not self.drops and (
            low < decision.next_service_minute or (obstacle and low < math.inf)
        ):
            danger = f"{name} is at its safety stock by {self._words(low)}, and gets nothing."
            yield joined([danger, remedy])
        if self.drops:
            first, last = (minute_on(self.day, self.drops[at].unloads_at) for at in (0, -1))
            if (dry := before.falls_to(0)) < first:
                yield (
                    f"{name} will be empty by {self._words(dry)}, and its delivery is at "
                    f"{self._words(first)}. Tell the station, or send a truck sooner."
                )
            if (over := round(after.litres_at(last + 1) - self.tank.capacity_litres)) > 0:
                words = "{} may have no room for {:, litres} of its delivery. Order less."
                yield worded(words, name, over)

    def _moment(self, minute: float) -> datetime | None:
        return local_time(self.day, round(minute)) if minute < math.inf else None

    def _words(self, minute: float) -> str:
        return f"{self._moment(minute):%a %Y-%m-%d %H:%M}"
