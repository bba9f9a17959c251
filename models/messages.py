"""Messages that know which of their figures are litres, km or kg, for display in other units."""

import re
from collections.abc import Iterable
from string import Formatter
from typing import Any

# A piece of text, and its unit if it is a quantity.
Part = tuple[str, str | None]

_QUANTITY_SPEC = re.compile(r"(?P<digits>.*?) ?(?P<unsaid>\()?(?P<unit>litres|km|kg)\)?")
_FORMATTER = Formatter()


class Message(str):
    """Plain metric words to whoever reads it as text.

    An f-string, `+` or `str.join` gives only that text. `worded` and `joined` keep the quantities.
    """

    parts: tuple[Part, ...]


def worded(template: str, /, *values: Any, **named: Any) -> str:
    """As `str.format`, but a field may end with its unit, and a value may be a message.

    `{:, litres}` gives "12,000 litres". `{:, (litres)}` gives "12,000", where the unit is clear.
    """
    parts: list[Part] = []
    positional = iter(values)
    for text, field, spec, conversion in _FORMATTER.parse(template):
        parts.append((text, None))
        if field is not None:
            value = _FORMATTER.get_field(field, (), named)[0] if field else next(positional)
            parts += _parts_of(_FORMATTER.convert_field(value, conversion), spec or "")
    return message_of(parts)


def joined(messages: Iterable[str], separator: str = " ") -> str:
    parts = [part for message in messages for part in ((separator, None), *_parts_of(message))]
    return message_of(parts[1:])


def without_full_stop(message: str) -> str:
    *parts, (last, unit) = _parts_of(message)
    return message_of([*parts, (last.removesuffix("."), unit)])


def as_typed(value: Any, spec: str = "") -> str:
    """As the user would have typed it into a cell."""
    if isinstance(value, list):
        return "|".join(as_typed(item, spec) for item in value)
    if isinstance(value, float):
        return format(value, spec or ".12g")
    return "(blank)" if value is None else format(value, spec)


def _parts_of(value: Any, spec: str = "") -> tuple[Part, ...]:
    if isinstance(value, Message):
        return value.parts
    if not (quantity := _QUANTITY_SPEC.fullmatch(spec)):
        return ((as_typed(value, spec), None),)
    figure, unit = as_typed(value, quantity["digits"]), quantity["unit"]
    word = unit.removesuffix("s") if figure == "1" else unit
    return ((figure if quantity["unsaid"] else f"{figure} {word}", unit),)


def message_of(parts: list[Part]) -> str:
    text = "".join(text for text, _ in parts)
    if not any(unit for _, unit in parts):
        return text
    message = Message(text)
    message.parts = tuple(part for part in parts if part[0])
    return message
