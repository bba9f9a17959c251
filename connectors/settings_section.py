"""The base of every group of keys in fuelroute.toml, and what to say of a wrong key or value."""

from collections.abc import Mapping
from typing import Any, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationInfo

from models.units import KM_PER_MILE
from models.wording import closest


class Section(BaseModel):
    # A wrong value may be a secret.
    model_config = ConfigDict(extra="forbid", frozen=True, hide_input_in_errors=True)


def or_in_mph(default_kmh: float | None = None) -> BeforeValidator:
    """Fills a `_kmh` key from the `_mph` key declared above it. Needs `validate_default`."""

    def in_kmh(kmh: Any, info: ValidationInfo) -> Any:
        mph_key = str(info.field_name).removesuffix("kmh") + "mph"
        if (mph := info.data.get(mph_key)) is None:
            return default_kmh if kmh is None else kmh
        if kmh is not None:
            raise ValueError(f"{mph_key} is set too. Keep one of them")
        return mph * KM_PER_MILE

    return BeforeValidator(in_kmh)


def explain_fault(fault: Mapping[str, Any], settings: type[BaseModel]) -> str:
    """One of pydantic's errors in plain words. Never quotes the value, which may be a secret."""
    place = [str(part) for part in fault["loc"] if part != "[key]"]
    if fault["type"] == "extra_forbidden":
        suggestion = _suggestion(".".join(place[:-1]), place[-1], _keys_by_section(settings))
        return f"{'.'.join(place)} is not a setting. {suggestion}"
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if fault["type"] == "model_type":
        cause = f"it should be a section that starts with the line [{'.'.join(place)}]"
    sentence = cause if cause.endswith((".", "?")) else f"{cause}."
    return f"{'.'.join(place)}: {sentence}" if place else sentence


def _suggestion(section: str, key: str, keys: Mapping[str, list[str]]) -> str:
    """A key of the same section that is spelt alike, or the section in which the key belongs."""
    neighbours = keys.get(section, [])
    homes = [home for home, names in keys.items() if key in names]
    if homes:
        where = (f"under [{home}]" if home else "above the first [section]" for home in homes)
        return f"It belongs {' or '.join(where)}."
    if guess := closest(key, neighbours):
        return f"Did you mean {guess}?"
    for home, names in keys.items():
        if guess := closest(key, names):
            return f"Did you mean {guess}, {f'under [{home}]' if home else 'at the top'}?"
    return f"The keys here are {', '.join(neighbours)}."


def _keys_by_section(model: type[BaseModel], name: str = "") -> dict[str, list[str]]:
    keys = {name: list(model.model_fields)}
    for key, field in model.model_fields.items():
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                keys |= _keys_by_section(kind, f"{name}.{key}".lstrip("."))
    return keys
