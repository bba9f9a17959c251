"""What other units are worth in litres, km, kg and minutes. Each figure is exact by definition."""

from typing import Literal

Gallon = Literal["us", "imperial"]
UnitSystem = Literal["metric", "us", "imperial"]

LITRES_PER_GALLON: dict[Gallon, float] = {"us": 3.785411784, "imperial": 4.54609}
KM_PER_MILE = 1.609344
KG_PER_POUND = 0.45359237
DAY_MINUTES = 24 * 60
