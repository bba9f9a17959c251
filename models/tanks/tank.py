"""A station's tank: what was known of it before the day, and what is published of it after."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal, NamedTuple

from models.tanks.forecast import NO_HOLIDAYS, HolidayEffect

# How far back readings and sales are used. Eight weeks have eight of each weekday.
READING_DAYS, SALES_DAYS = 14, 56
# How far ahead the next chance to serve a station is looked for.
DAYS_AHEAD = 14
DEFAULT_SAFETY_SHARE = 0.1

Reason = Literal[
    "due", "optional", "locked", "on_its_way", "ordered", "not_due", "no_service", "no_forecast"
]
# With these, the station's order is made from its tanks.
ORDERING_REASONS: tuple[Reason, ...] = ("due", "optional", "locked", "on_its_way")


class Reading(NamedTuple):
    read_at: datetime
    litres: float


class Inflow(NamedTuple):
    """A tank's share of a delivery, recorded or planned."""

    unloads_at: datetime
    litres: float


@dataclass(frozen=True, eq=False)
class Tank:
    """`reading` is the last that can be trusted, and `deliveries` are those since.

    `sales` are the tank's share of its product's. `doubts` say what is wrong with any of this.
    If the reading may be too low, the tank held up to `most_litres` then.
    """

    station_id: str
    product: str
    capacity_litres: int
    safety_litres: int = 0
    tank_id: str | None = None
    reading: Reading | None = None
    sales: Mapping[date, float] = field(default_factory=dict)
    deliveries: Sequence[Inflow] = ()
    doubts: Sequence[str] = ()
    most_litres: float | None = None
    holidays: HolidayEffect = NO_HOLIDAYS

    @property
    def name(self) -> str:
        return tank_name(self.station_id, self.product, self.tank_id)


@dataclass(frozen=True, kw_only=True)
class TankForecast:
    """A row of `tank_forecasts`. data_contracts/outputs.py explains the fields."""

    station_id: str
    product: str
    tank_id: str | None
    capacity_litres: int
    safety_litres: int
    reason: Reason
    alert: str | None
    read_at: datetime | None = None
    read_litres: int | None = None
    opening_litres: int | None = None
    forecast_litres: int | None = None
    error_litres: int | None = None
    reaches_safety_at: datetime | None = None
    runs_out_at: datetime | None = None
    unloads_at: datetime | None = None
    litres_delivered: int = 0
    litres_before: int | None = None
    litres_after: int | None = None
    lasts_until: datetime | None = None


def tank_name(station_id: str | None, product: str | None, tank_id: str | None) -> str:
    return " ".join(filter(None, (f"{station_id or 'a station'}'s", product, "tank", tank_id)))


def shares_by_room(tanks: Sequence[Tank]) -> list[float]:
    """How a delivery is taken to be shared among a station's tanks of one product."""
    rooms = [max(1, t.capacity_litres - (t.reading.litres if t.reading else 0)) for t in tanks]
    return [room / sum(rooms) for room in rooms]
