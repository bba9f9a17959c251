"""The units that people read, and how an amount or a time is written."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from models.units import KG_PER_POUND, KM_PER_MILE, LITRES_PER_GALLON, UnitSystem
from models.wording import to_minute


@dataclass(frozen=True)
class Unit:
    """`size` is in litres, km or kg. `name` is for sentences, and `symbol` for tables."""

    size: float
    name: str
    symbol: str
    decimals: int = 0
    # The amount that a stored one stands for, where dividing by `size` would miss it.
    originals: Mapping[float, int] = field(default_factory=dict)

    @property
    def heading(self) -> str:
        return self.name.capitalize()

    def amount(self, metric: float) -> float:
        return self.originals.get(metric, metric / self.size)

    def figure(self, metric: float | None, decimals: int | None = None) -> str:
        """Reads "2,000"."""
        places = self.decimals if decimals is None else decimals
        return "" if metric is None else figure(self.amount(metric), places)

    def short(self, metric: float, decimals: int | None = None) -> str:
        """Reads "2,000 gal"."""
        return f"{self.figure(metric, decimals)} {self.symbol}"

    def long(self, metric: float) -> str:
        """Reads "2,000 gallons"."""
        return f"{self.figure(metric)} {self.name}"


@dataclass(frozen=True)
class Units:
    """`note` says which gallon is meant."""

    volume: Unit
    distance: Unit
    weight: Unit
    note: str = ""

    @property
    def is_metric(self) -> bool:
        return self is METRIC


METRIC = Units(Unit(1, "litres", "L"), Unit(1, "km", "km", 1), Unit(1, "kg", "kg"))


def units_named(system: UnitSystem) -> Units:
    if system == "metric":
        return METRIC
    return Units(
        Unit(LITRES_PER_GALLON[system], "gallons", "gal"),
        Unit(KM_PER_MILE, "miles", "mi", 1),
        Unit(KG_PER_POUND, "pounds", "lb"),
        note="US gallons" if system == "us" else "Imperial gallons",
    )


def figure(number: float | None, decimals: int = 0) -> str:
    return "" if number is None else f"{number:,.{decimals}f}"


def minutes_between(start: datetime, end: datetime) -> int:
    """As between the times that are shown."""
    return (to_minute(end) - to_minute(start)) // timedelta(minutes=1)


def clock(moment: datetime, delivery_date: date) -> str:
    """Reads "01:20+1" on the day after the delivery date."""
    moment = to_minute(moment)
    days = (moment.date() - delivery_date).days
    return f"{moment:%H:%M}{f'{days:+}' if days else ''}"
