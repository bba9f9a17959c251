"""Messages in the user's units and names. They are stored with metric units and trips' IDs."""

import re
from collections.abc import Iterable
from itertools import groupby

from connectors.display.units import Unit, Units
from connectors.publishing.read_back import Rows
from connectors.publishing.reading import Published
from models.messages import Message, Part, message_of
from models.names import Names

_MESSAGE_COLUMNS = ("detail", "alert")
_NUMBER = r"-?\d+(?:,\d{3})*(?:\.(?P<decimals>\d+))?(?:e[+-]\d+)?"
# Outside quotes, and not in a name, a path or a rate.
_SPELT_OUT = re.compile(
    rf'"[^"]*"|(?<![^\s(]){_NUMBER} (?P<unit>litres|km|kg)(?![\w/\\]| per |\.\w)'
)


def in_units(message: str, units: Units) -> str:
    """Only the figures that its writer marked are converted."""
    if units.is_metric or not isinstance(message, Message):
        return message
    return _converted(message.parts, units)


def all_in_units(messages: Iterable[str], units: Units) -> tuple[str, ...]:
    return tuple(in_units(message, units) for message in messages)


def message_for_display(message: str, units: Units, names: Names) -> str:
    return names.in_message(in_units(message, units))


def messages_for_display(messages: Iterable[str], units: Units, names: Names) -> tuple[str, ...]:
    return tuple(message_for_display(message, units, names) for message in messages)


def with_names(message: str, names: Names) -> str:
    """Trips are named as on the sheets. The figures can still be converted afterwards."""
    if not isinstance(message, Message):
        return names.in_message(message)
    parts: list[Part] = []
    for unit, alike in groupby(message.parts, lambda part: part[1]):
        texts = [text for text, _ in alike]
        parts += ((text, unit) for text in (texts if unit else [names.in_message("".join(texts))]))
    return message_of(parts)


def rows_in_units(published: Published, units: Units) -> Rows:
    """A stored run's rows, with its messages converted. Amounts in other columns stay metric."""
    known = {"".join(text for text, _ in parts): parts for parts in published.message_parts or ()}

    def shown(message: str) -> str:
        if published.message_parts is None:
            return _with_conversions(message, units)
        return _converted(known[message], units) if message in known else message

    rows = {name: table.to_pylist() for name, table in published.tables.items()}
    if not units.is_metric:
        for row in (row for table in rows.values() for row in table):
            row |= {column: shown(row[column]) for column in _MESSAGE_COLUMNS if row.get(column)}
    return rows


def _with_conversions(message: str, units: Units) -> str:
    """An earlier release marked nothing. A figure without its unit, as in "orders 7,570 litres,
    but T holds 5,000", cannot be found, so the metric words stay and conversions go beside them.
    """

    def both(match: re.Match[str]) -> str:
        unit = match["unit"]
        return f"{match[0]} ({_converted([(match[0], unit)], units)})" if unit else match[0]

    return _SPELT_OUT.sub(both, message)


def _converted(parts: Iterable[Part], units: Units) -> str:
    by_name = {"litres": units.volume, "km": units.distance, "kg": units.weight}
    return "".join(_quantity(text, by_name[name]) if name else text for text, name in parts)


def _quantity(text: str, unit: Unit) -> str:
    """Of "7,570 litres", or of figures alone, as in "7571|3786"."""

    def figure(number: re.Match[str]) -> str:
        metric = float(number[0].replace(",", ""))
        # A distance keeps its decimals, since a trip may be only just too long.
        decimals = unit.decimals and max(unit.decimals, len(number["decimals"] or ""))
        decimals = decimals or int(abs(metric) < unit.size)
        shown = unit.figure(metric, decimals)
        return shown.rstrip("0").rstrip(".") if decimals else shown

    figures, _, word = text.partition(" ")
    return re.sub(_NUMBER, figure, figures) + (f" {unit.name}" if word else "")
