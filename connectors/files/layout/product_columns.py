"""In a table with a column for each product, which columns those are.

A column of numbers is never taken for fuel, or left out, on a guess: its header must be a known
product, read wholly as a fuel's name, or be plainly something else.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from connectors.files.grid import matches
from connectors.files.layout.body import Body
from connectors.files.layout.header_units import split_unit
from connectors.files.spelling import key_of, quoted, words_of
from connectors.files.values.units import PERCENT, VOLUME
from models.errors import InputRefused

_FUEL = re.compile(
    "(bio)?diesel|derv|ago|ado|hsd|ulsd|gasoil|gazole|gasolio|gas[oó]leo|hvo|petrol|gas|gasolin[ea]"
    "|gasohol|mogas|unleaded|ulp|pulp|ulg|pms|benzin[ae]?|benzene|essence|sp|gsh|super|premium"
    "|regular|midgrade|ethanol|kero(sene)?|paraffin|jet|avgas|lpg|gpl|autogas|adblue|oil|heiz[oö]l"
    "|ron|ดีเซล|เบนซิน|แก๊สโซฮอล์"
)
_GRADE = re.compile(r"[beag]\d{1,3}|8[7-9]|9\d|10[0-2]")
_QUALIFIER = re.compile(r"\d{1,3}|plus|fuel|euro|red|white|heating|winter|summer|road|dyed|a")
_NEVER_FUEL = re.compile(
    "prices?|costs?|revenue|invoice|vat|tax|discount|margin|phone|telephone|tel|fax|zip|postcode"
    "|postal|stock|capacity|density|temperature|notes?|comments?|remarks?|address|latitude"
    "|longitude|ราคา|หมายเหตุ"
)
_EVERYDAY = re.compile(
    "grand|totals?|totale|sum|summe|gesamt|รวม|all|amount|value|weight|net|gross|eur|usd|thb|gbp"
    "|week|month|year|day|date|time|id|no|nr|number|code|ref|reference|row|line|index|unnamed|0"
    "|lat|lng|lon|km|distance|name|city|town|region|zone|route|truck|vehicle|driver|depot|mobile"
    "|contact|account|customer|station|site|order|po|status|created|updated|at|by|of|ลำดับ"
)
_VOLUME_LIKE = r"^\x02?[-+]?[\d.,' \x{a0}\x{202f}]*[1-9][\d.,' ]*(\pL{1,7}[3³]?)?$"


class ProductColumn(NamedTuple):
    at: int
    product: str
    unit: str | None


def named_products(
    body: Body, products: Collection[str], figure: str = "litres"
) -> list[ProductColumn]:
    """`figure` is our column that they would fill."""
    known = set(map(key_of, products))
    found = []
    for at in body.unknown_indices():
        label = body.header.labels[at]
        name, unit = _name_and_unit(body, label)
        if label and key_of(label) in known:
            name, unit = label, None
        is_product = name and (key_of(name) in known or is_fuel(name))
        if is_product and _figure_in(body, unit) == figure:
            found.append(ProductColumn(at, name, unit))
    return found


def product_columns(body: Body, products: Collection[str], figure: str) -> list[ProductColumn]:
    found = named_products(body, products, figure)
    first_with: dict[str, int] = {}
    for column in found:
        first = first_with.setdefault(key_of(column.product), column.at)
        if first != column.at:
            raise InputRefused(
                f"{body.name}: columns {first + 1} and {column.at + 1} are both for "
                f"{quoted(column.product)}. Keep one, or list the other in ignore_columns."
            )
    others = set(body.unknown_indices()) - {column.at for column in found}
    if doubts := [_doubt(body, at) for at in sorted(others) if _might_be_fuel(body, at)]:
        raise InputRefused(*doubts[:10])
    return found


def _name_and_unit(body: Body, label: str) -> tuple[str, str | None]:
    """ "Diesel sold (kL)" gives ("Diesel", "kL"), in a table whose litres may be headed "sold"."""
    stem, unit = split_unit(label, VOLUME)
    synonyms = body.table.column("litres").synonyms if "litres" in body.table.column_names else ()
    words = "|".join(("litres", *synonyms)).replace("_", "|")
    return re.sub(rf"^(?:{words})[\W_]+|[\W_]+(?:{words})$", "", stem, flags=re.I), unit


def _figure_in(body: Body, unit: str | None) -> str:
    is_level = unit and PERCENT.knows(unit) and "level_percent" in body.table.column_names
    return "level_percent" if is_level else "litres"


def is_fuel(name: str) -> bool:
    if _GRADE.fullmatch(key_of(name)) or _FUEL.fullmatch(key_of(name)):
        return True
    words = [
        part
        for word in words_of(name)
        for part in ([word] if _GRADE.fullmatch(word) else filter(None, re.split(r"(\d+)", word)))
    ]
    others = [word for word in words if not _FUEL.fullmatch(word)]
    is_graded = all(_GRADE.fullmatch(word) or _QUALIFIER.fullmatch(word) for word in others)
    return len(others) < len(words) and is_graded


def _might_be_fuel(body: Body, at: int) -> bool:
    label = body.header.labels[at]
    if not key_of(label):
        # Row numbers, under no header or under "#", come before the station.
        is_something_else = at < body.keys[1]
    else:
        name, unit = _name_and_unit(body, label)
        words = words_of(name)
        # A level in per cent may stand beside each product's litres.
        is_everyday = all(map(_EVERYDAY.fullmatch, words)) or _figure_in(body, unit) != "litres"
        is_something_else = is_everyday or any(map(_NEVER_FUEL.fullmatch, words))
    return not is_something_else and bool(matches(body.data.columns[at], _VOLUME_LIKE).any())


def _doubt(body: Body, at: int) -> str:
    label = body.header.labels[at]
    if not label:
        return (
            f"{body.name}: column {at + 1} holds numbers but has no header. Name it or delete it."
        )
    return (
        f"{body.name}: the column {quoted(label)} holds numbers, but is not a known product. If it "
        f"is one, add it to the products table; if not, set ignore_columns = [{quoted(label)}] in "
        "fuelroute.toml."
    )
