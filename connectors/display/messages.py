"""Converts the figures in messages, which are written and stored in metric units.

A message writes "12,000 litres", "60 km" or "8,000 kg". Once it has named a unit, a bare figure
after one of `_VERBS` is in that unit too, as in "orders 12,000 litres, but T holds 10,000".
"""

import re
from collections.abc import Iterable

from connectors.display.units import METRIC, Unit, Units

_NUMBER = r"-?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?"
_FIGURES = rf"{_NUMBER}(?:\|{_NUMBER})*"
_VERBS = r"holds?|carry|has|usual\ is"
_AMOUNT = re.compile(
    rf"""
    "[^"]*"  # The user's own words.
    | (?<![^\s(])(?P<figures>{_FIGURES})\ (?P<unit>litres|km|kg)(?![\w/\\]|\ per\ |\.\w)
    | \b(?P<verb>{_VERBS})\ (?P<bare>{_FIGURES})(?=[.,;)](?!\d)|\ (?:on|over)\ |$)
    """,
    re.VERBOSE,
)


def in_units(message: str, units: Units) -> str:
    # A message about fractions of a litre makes sense only in litres.
    if units.is_metric or "whole litres" in message:
        return message
    by_metric_name = {
        METRIC.volume.name: units.volume,
        METRIC.distance.name: units.distance,
        METRIC.weight.name: units.weight,
    }
    unit: Unit | None = None

    def converted(match: re.Match[str]) -> str:
        nonlocal unit
        if match["unit"]:
            unit = by_metric_name[match["unit"]]
            return f"{_figures(match['figures'], unit)} {unit.name}"
        if match["verb"] and unit:
            return f"{match['verb']} {_figures(match['bare'], unit)}"
        return match[0]

    return _AMOUNT.sub(converted, message)


def all_in_units(messages: Iterable[str], units: Units) -> tuple[str, ...]:
    return tuple(in_units(message, units) for message in messages)


def _figures(text: str, unit: Unit) -> str:
    return "|".join(_figure(number, unit) for number in text.split("|"))


def _figure(number: str, unit: Unit) -> str:
    """A distance keeps its decimals, since a trip may be only just too long."""
    decimals = unit.decimals and max(unit.decimals, len(number.partition(".")[2]))
    figure = unit.figure(float(number.replace(",", "")), decimals)
    return figure.rstrip("0").rstrip(".") if decimals else figure
