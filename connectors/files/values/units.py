"""The units that a header or a cell may name, and what they are worth in ours."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from connectors.files.spelling import key_of
from data_contracts.columns import Column
from models.units import KG_PER_POUND, KM_PER_MILE, LITRES_PER_GALLON, Gallon

Factors = dict[str, float]

_GALLON_NAMES = "gal gals gallon gallons galon galón galones galão galões gallonen galloni แกลลอน"
_GALLONS_A_MINUTE = "gpm gal/min gallons/min gal_per_min gal_per_minute gallons_per_minute"


@dataclass(frozen=True, eq=False)
class Quantity:
    """`customary` units are the US and imperial ones. `refused` are known only to be named.

    Unless it `takes_any_remark`, an unknown word in a header's brackets counts as a unit.
    """

    metric: Factors = field(default_factory=dict)
    customary: Factors = field(default_factory=dict)
    refused: frozenset[str] = frozenset()
    accepted: str = ""
    takes_any_remark: bool = False

    def knows(self, unit: str) -> bool:
        return self.factor(unit, "us") is not None or key_of(unit) in self.refused

    def is_customary(self, unit: str) -> bool:
        return self.factor(unit, "us") is not None and key_of(unit) not in self.metric

    def factor(self, unit: str, gallon: Gallon | None = None) -> float | None:
        """The `gallon` setting completes a bare "gal" or "lb/gal" to "gal US" or "lb/gal US"."""
        key = key_of(unit)
        return (
            self.metric.get(key) or self.customary.get(key) or self.customary.get(f"{key}{gallon}")
        )

    def objection(self, unit: str) -> str:
        """Ends the sentence '"gal" ...' for a unit that has no factor."""
        if self.is_customary(unit):
            return (
                'may be US or imperial. Set gallon = "us" or "imperial" at the top of '
                "fuelroute.toml."
            )
        return f"is not an accepted unit. Use {self.accepted}."


def _worth(factor: float, names: str) -> Factors:
    return dict.fromkeys(map(key_of, names.split()), factor)


def _names(names: str) -> frozenset[str]:
    return frozenset(map(key_of, names.split()))


def _gallons(gallon: Gallon, marks: str, names: str = _GALLON_NAMES) -> Factors:
    marked = (f"{mark}{name} {name}{mark}" for mark in marks.split() for name in names.split())
    return _worth(LITRES_PER_GALLON[gallon], " ".join(marked))


def _ratios(above: Mapping[str, float], below: Mapping[str, float]) -> Factors:
    """Both "lb/gal" and "lb per gal"."""
    return {
        f"{upper}{per}{lower}": above[upper] / below[lower]
        for upper in above
        for lower in below
        for per in ("", "per")
    }


_LITRES = _worth(1, "l lt lts ltr ltrs litre litres liter liters litri litros dm3 ลิตร л")
_CUBIC_METRES = _worth(
    1000,
    "kl kilolitre kilolitres kiloliter kiloliters m3 cbm cum cubicmetre cubicmetres cubicmeter "
    "cubicmeters 1000l x1000l 000l 000litres 1000litres thousandlitres thousandliters "
    "กิโลลิตร м3",
)
_GALLONS = (
    _gallons("us", "us")
    | _gallons("imperial", "imperial imp uk")
    | _worth(LITRES_PER_GALLON["us"], "usg")
)
_KM = _worth(1, "km kms kilometre kilometres kilometer kilometers กม")
_MILES = _worth(KM_PER_MILE, "mi mile miles mileage milla millas milhas meile meilen miglia ไมล์")
_KG = _worth(1, "kg kgs kilograms")
_TONNES = _worth(1000, "t mt tonne tonnes metricton metrictons")
_POUNDS = _worth(KG_PER_POUND, "lb lbs pound pounds libras")
_TONS = _worth(2000 * KG_PER_POUND, "shortton shorttons uston ustons") | _worth(
    2240 * KG_PER_POUND, "longton longtons"
)
# Short, long or metric: the word does not say.
_UNCLEAR_TONS = _names("ton tons")
_CURRENCIES = _worth(1, "€ £ ฿ ¥ ₹ eur euro usd gbp chf thb baht บาท pln sek nok dkk aud cad inr")
_SMALL_CHANGE = _worth(0.01, "¢ ct cent cents pence satang")
_ANY_CURRENCY = _CURRENCIES | {"": 1}
_PER_TIME = _worth(1, "min minute") | _worth(60, "h hr hour")
_PER_HOUR = {unit: minutes / 60 for unit, minutes in _PER_TIME.items()}

PERCENT = Quantity(_worth(1, "% pct percentage %full"), accepted="per cent")
VOLUME = Quantity(
    _LITRES | _worth(1, "l15 l15c 15c") | _CUBIC_METRES,
    _GALLONS,
    _names(
        "bbl bbls barrel barrels barril barriles barris barili barils fass fässer drum drums hl "
        "hectolitres hectoliters hektoliter ml cl ft3 cuft cubicfeet quarts pints kgal mgal "
        "kilo kilos kilogramm tonnen tonelada toneladas tonnellate ตัน"
    ).union(_KG, _TONNES, _POUNDS, _TONS, _UNCLEAR_TONS, PERCENT.metric),
    "litres, kL, m3 or gallons",
)
DISTANCE = Quantity(
    _KM | _worth(0.001, "m metres meters metros metri"),
    _MILES,
    _names("ft feet yd yards nmi nauticalmiles"),
    "km, metres or miles",
)
DURATION = Quantity(
    _worth(1, "min mins minute minutes นาที")
    | _worth(60, "h hr hrs hour hours horas heures stunden ชั่วโมง")
    | _worth(1 / 60, "s sec secs seconds segundos secondes secondi sekunden วินาที"),
    refused=_names("days ms milliseconds"),
    accepted="minutes, hours or seconds",
)
WEIGHT = Quantity(
    _KG | _TONNES | _worth(1000, "tonnen toneladas tonnellate ตัน"),
    _POUNDS | _TONS,
    _UNCLEAR_TONS | _names("cwt kips"),
    "kg, tonnes, pounds, short tons or long tons",
)
DENSITY = Quantity(
    _ratios(_KG | _TONNES | {"g": 0.001}, _LITRES | {"m3": 1000, "ml": 0.001, "cm3": 0.001}),
    _ratios(_POUNDS, _GALLONS),
    _names("api lb/ft3"),
    "kg/L, kg/m3 or lb/gal",
)
MONEY = Quantity(
    _CURRENCIES, {}, frozenset(_SMALL_CHANGE), "whole units of money", takes_any_remark=True
)
MONEY_PER_KM = Quantity(
    _ratios(_ANY_CURRENCY, _KM),
    _ratios(_ANY_CURRENCY, _MILES),
    MONEY.refused.union(_ratios(_SMALL_CHANGE, _KM | _MILES)),
    "whole units of money per km or per mile",
    takes_any_remark=True,
)
MONEY_PER_HOUR = Quantity(
    _ratios(_ANY_CURRENCY, _PER_HOUR),
    {},
    MONEY.refused.union(_ratios(_SMALL_CHANGE, _PER_HOUR)),
    "whole units of money per hour",
    takes_any_remark=True,
)
MONEY_RATES = (MONEY_PER_KM, MONEY_PER_HOUR)
FLOW = Quantity(
    _ratios(_LITRES | _CUBIC_METRES, _PER_TIME) | _worth(1, "lpm"),
    _ratios(_GALLONS, _PER_TIME)
    | _gallons("us", "us", _GALLONS_A_MINUTE)
    | _gallons("imperial", "imperial imp uk", _GALLONS_A_MINUTE),
    _names("gph gal/h gallons_per_hour l/s bph bbl/h bbl/min kg/min kg/h t/h"),
    "litres or m3 a minute or an hour, or gallons a minute",
)
# Its money and its volume may be named apart, so price_units.py reads them.
PRICE = Quantity(takes_any_remark=True)
DEGREES = Quantity(_worth(1, "deg degrees"), takes_any_remark=True)
COUNT = Quantity(takes_any_remark=True)

_BY_ENDING = {
    "cost_per_km": MONEY_PER_KM,
    "cost_per_hour": MONEY_PER_HOUR,
    "price_per_litre": PRICE,
    "litres_per_minute": FLOW,
    "cost": MONEY,
    "km": DISTANCE,
    "minutes": DURATION,
    "kg": WEIGHT,
    "kg_per_litre": DENSITY,
    "latitude": DEGREES,
    "longitude": DEGREES,
    "percent": PERCENT,
    "number": COUNT,
}


def quantity_of(column: Column) -> Quantity:
    """Column names carry their units, so the name tells."""
    if column.kind in ("volume", "volume_list"):
        return VOLUME
    if column.kind != "number":
        return COUNT
    return next(each for ending, each in _BY_ENDING.items() if column.name.endswith(ending))
