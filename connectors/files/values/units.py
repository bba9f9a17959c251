"""The units that a header or a cell may name, and what they are worth in ours."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from connectors.files.spelling import key_of, word_starts
from data_contracts.columns import Column


@dataclass(frozen=True, eq=False)
class Quantity:
    """`refused` are units of the same sort that are recognised only to be named in a refusal.

    Without `accepted`, the quantity has no unit to get wrong, and any remark in brackets passes.
    """

    factors: Mapping[str, float] = field(default_factory=dict)
    refused: frozenset[str] = frozenset()
    accepted: str = ""

    def knows(self, unit: str) -> bool:
        return key_of(unit) in self.factors or key_of(unit) in self.refused

    def factor(self, unit: str) -> float | None:
        return self.factors.get(key_of(unit))


def _worth(factor: float, names: str) -> dict[str, float]:
    return dict.fromkeys(map(key_of, names.split()), factor)


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


_LITRES = "l lt lts ltr ltrs litre litres liter liters litri litros l15 l15c 15c dm3 ลิตร л"
_CUBIC_METRES = (
    "kl kilolitre kilolitres kiloliter kiloliters m3 cbm cum cubicmetre cubicmetres cubicmeter "
    "cubicmeters 1000l x1000l 000l 000litres 1000litres thousandlitres thousandliters "
    "กิโลลิตร м3"
)
_TONNES = "t mt tonne tonnes"
_POUNDS = "lb lbs pounds ton tons"

VOLUME = Quantity(
    _worth(1, _LITRES) | _worth(1000, _CUBIC_METRES),
    _names(
        "gal gals gallon gallons usgal usgallons usg ukgal impgal imperialgallons bbl barrel "
        f"barrels drum drums hl hectolitres ml cl ft3 cuft kg kgs kilograms {_TONNES} {_POUNDS}"
    ),
    "litres, kL or m3",
)
DISTANCE = Quantity(
    _worth(1, "km kms kilometres kilometers กม") | _worth(0.001, "m metres meters"),
    _names("mi mile miles ft feet yd yards"),
    "km or metres",
)
DURATION = Quantity(
    _worth(1, "min mins minute minutes นาที")
    | _worth(60, "h hr hrs hour hours")
    | _worth(1 / 60, "s sec secs seconds"),
    _names("days ms"),
    "minutes, hours or seconds",
)
WEIGHT = Quantity(
    _worth(1, "kg kgs kilograms") | _worth(1000, _TONNES), _names(_POUNDS), "kg or tonnes"
)
DENSITY = Quantity(
    _worth(1, "kg/l kg/litre kg_per_l kg_per_litre kg_per_liter kg/dm3 g/ml g/cm3 t/m3")
    | _worth(0.001, "kg/m3 kg_per_m3 g/l"),
    _names("lbgal api"),
    "kg/L or kg/m3",
)
MONEY = Quantity(
    _worth(1, "€ £ ฿ ¥ ₹ eur euro usd gbp chf thb baht บาท pln sek nok dkk aud cad inr")
)
DEGREES = Quantity(_worth(1, "deg degrees"))
COUNT = Quantity()

_BY_LAST_WORD = {
    "km": DISTANCE,
    "minutes": DURATION,
    "kg": WEIGHT,
    "litre": DENSITY,
    "latitude": DEGREES,
    "longitude": DEGREES,
}
_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*(?:in\s+)?([^()\[\]]*?)\s*[)\]]\W*", re.I | re.S)
_IN_A_TITLE = re.compile(r"(?:\bin\b|\bunits?\b|[(\[])[\s:=]*([^\s,;:()\[\]]+)", re.I)


def quantity_of(column: Column) -> Quantity:
    """Column names carry their units, so the name tells."""
    if column.kind in ("volume", "volume_list"):
        return VOLUME
    if column.kind != "number":
        return COUNT
    return MONEY if "cost" in column.name else _BY_LAST_WORD[column.name.split("_")[-1]]


def split_unit(header: str, quantity: Quantity) -> tuple[str, str | None]:
    """ "Diesel in kL" gives ("Diesel", "kL"), and a header with no known unit (header, None)."""
    for start in word_starts(header)[-4:]:
        if quantity.knows(header[start:]):
            stem = re.sub(r"([\W_]+in)?[\s_,:/'(\[-]*$", "", header[:start], flags=re.I)
            return stem, header[start:].rstrip(" .:*)]")
    return header, None


def split_remark(header: str) -> tuple[str, str | None]:
    """ "Volume (net)" gives ("Volume", "net")."""
    found = _BRACKETED.fullmatch(header)
    return (found[1], found[2]) if found else (header, None)


def unit_in_title(title: str, quantity: Quantity) -> str | None:
    """The unit that a line above the header gives, as in "All volumes in m3"."""
    units = (unit.rstrip(".") for unit in _IN_A_TITLE.findall(title))
    return next((unit for unit in units if len(unit) > 1 and quantity.knows(unit)), None)
