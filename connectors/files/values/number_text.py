"""Takes the dressing off a number: its unit, currency, spaces or compass point."""

import re

from connectors.files.grid import MERGED, TYPED
from connectors.files.spelling import plain, quoted
from connectors.files.values.cells import NO_VALUE, Unreadable
from connectors.files.values.texts import refuse_spreadsheet_error
from connectors.files.values.units import DEGREES, DURATION, MONEY, MONEY_RATES, VOLUME, Quantity
from models.units import Gallon

NOT_A_NUMBER = "which is not a number. Write digits only, as in 4000 or 12.5."

_NUMBER = re.compile(
    r"(?P<before>[^\d.,+-]*?) ?(?P<digits>[+-]?(?:\d{1,3}(?:[ '\u2019]\d{3})+(?!\d)(?:[.,]\d+)?"
    r"|[.,]?\d[\d.,]*(?:[eE][+-]?\d+)?)) ?(?P<unit>[^\d+-].*)?"
)
_HOURS_AND_MINUTES = re.compile(r"(\d\d?)(?::| ?h ?)([0-5]\d)(?::([0-5]\d)| ?min)?")
_ANGLE = re.compile(
    r"(?P<before>[NSEW-]?) ?(?P<degrees>\d{1,3}(?:[.,]\d+)?) ?[°o]? ?"
    r"(?:(?<=[°o ])(?P<minutes>[0-5]?\d(?:[.,]\d+)?) ?['\u2019\u2032] ?"
    r"(?:(?P<seconds>[0-5]?\d(?:[.,]\d+)?) ?[\"'\u201d\u2032]* ?)?)?(?P<after>[NSEW]?)"
)


def undress(
    text: str, quantity: Quantity, gallon: Gallon | None
) -> tuple[str, float | None] | None:
    """The bare digits and what the cell's own unit is worth, or None for "no value"."""
    value = plain(text)
    if value.casefold() in NO_VALUE:
        return None
    refuse_spreadsheet_error(value)
    if quantity is VOLUME and MERGED in text:
        raise Unreadable("in a cell merged with the one above. Give each row its own volume.")
    if quantity is DURATION and (clock := _HOURS_AND_MINUTES.fullmatch(value)):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return f"{TYPED}{hours * 60 + minutes + seconds / 60}", 1
    if quantity is DEGREES and (angle := _ANGLE.fullmatch(value)):
        return f"{TYPED}{_degrees(angle)}", 1
    found = _NUMBER.fullmatch(value)
    if not found or (found["before"] and not _is_currency(found["before"], quantity)):
        raise Unreadable(NOT_A_NUMBER)
    digits = re.sub("[ '\u2019]", "", found["digits"])
    mark = TYPED if text.startswith(TYPED) else ""
    return mark + digits, _factor(found["unit"], quantity, gallon)


def _factor(unit: str | None, quantity: Quantity, gallon: Gallon | None) -> float | None:
    if unit is None or _is_currency(unit, quantity):
        return None
    if unit[0].isalpha() or unit == "%" or quantity in MONEY_RATES:
        if factor := quantity.factor(unit, gallon):
            return factor
        if quantity.accepted:
            raise Unreadable(f"and {quoted(unit)} {quantity.objection(unit)}")
    raise Unreadable(NOT_A_NUMBER)


def _is_currency(text: str, quantity: Quantity) -> bool:
    return quantity in (MONEY, *MONEY_RATES) and (text.strip() == "$" or bool(MONEY.factor(text)))


def _degrees(angle: re.Match[str]) -> float:
    parts = (angle[part] or "0" for part in ("degrees", "minutes", "seconds"))
    degrees = sum(float(part.replace(",", ".")) / 60**place for place, part in enumerate(parts))
    return -degrees if {angle["before"], angle["after"]} & {"S", "W", "-"} else degrees
