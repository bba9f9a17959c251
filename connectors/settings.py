"""fuelroute.toml: every key, its default, and what to say when one is wrong."""

import difflib
import re
import tomllib
import zoneinfo
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, get_args

from cronsim import CronSim, CronSimError
from pydantic import BaseModel, Field, SecretStr, ValidationError, field_validator

from connectors.files.settings import FileSettings
from connectors.order_database import OrderDatabaseSettings
from connectors.roads.settings import GeocoderSettings, RoadSettings
from connectors.settings_section import Section
from models.day import Objective
from models.errors import InputRefused

SETTINGS_FILE = "fuelroute.toml"


class ScheduleSettings(Section):
    """When the scheduled run starts, how it solves, and who hears of a failure."""

    cron: str = "0 16 * * *"
    wait_for_orders_minutes: float = Field(default=120, ge=0, le=24 * 60)
    time_limit_seconds: float = Field(default=30, gt=0, allow_inf_nan=False)
    allow_partial: bool = False
    webhook_url: SecretStr | None = None
    notification_block: str | None = None

    @field_validator("cron")
    @classmethod
    def _is_cron(cls, cron: str) -> str:
        remedy = 'Give minute, hour, day, month and weekday, as in "0 16 * * *"'
        if len(cron.split()) != 5:
            raise ValueError(f"{cron!r} does not have five fields. {remedy}")
        try:
            CronSim(cron, datetime.now())
        except CronSimError as error:
            raise ValueError(f"{cron!r} has a {str(error).lower()}. {remedy}") from None
        return cron

    @field_validator("webhook_url")
    @classmethod
    def _is_web_address(cls, url: SecretStr | None) -> SecretStr | None:
        if url is not None and not re.match(r"https?://[^/\s]", url.get_secret_value()):
            raise ValueError("it should start with http:// or https://")
        return url

    @field_validator("notification_block")
    @classmethod
    def _is_block_slug(cls, slug: str | None) -> str | None:
        if slug is not None and not re.fullmatch(r"[a-z0-9-]+/[a-z0-9-]+", slug):
            raise ValueError('give the block\'s type and name, as in "slack-webhook/dispatch"')
        return slug


class Settings(FileSettings):
    timezone: str = "UTC"
    objective: Objective | None = None
    average_speed_kmh: float = Field(default=50, gt=0, allow_inf_nan=False)
    split_large_orders: bool = False
    roads: RoadSettings = RoadSettings()
    geocoder: GeocoderSettings = GeocoderSettings()
    order_database: OrderDatabaseSettings = OrderDatabaseSettings()
    schedule: ScheduleSettings = ScheduleSettings()

    @field_validator("timezone")
    @classmethod
    def _is_time_zone(cls, name: str) -> str:
        try:
            zoneinfo.ZoneInfo(name)
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            known = zoneinfo.available_timezones()
            cities = sorted(zone for zone in known if zone.lower().endswith(f"/{name.lower()}"))
            guess = cities[0] if cities else _closest(name, known)
            hint = f"Did you mean {guess}?" if guess else "Use a name such as Europe/Rome"
            raise ValueError(f"{name!r} is not a time zone. {hint}") from None
        return name


def read_settings(path: Path) -> Settings:
    """Raises InputRefused with a message for each key that is wrong."""
    try:
        # Notepad starts its UTF-8 files with a mark, which TOML does not allow.
        keys = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise InputRefused(f"{path.name} is not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputRefused(
            f'{path.name} is not valid TOML: {error}. Write each setting as key = "text", '
            "key = 12 or key = true."
        ) from None
    try:
        return Settings.model_validate(keys)
    except ValidationError as error:
        faults = (f"{path.name}: {_explain(fault)}" for fault in error.errors())
        raise InputRefused(*faults) from None


def _explain(fault: Mapping[str, Any]) -> str:
    """Never quotes the value, which may be a secret."""
    place = [str(part) for part in fault["loc"]]
    if fault["type"] == "extra_forbidden":
        return f"{'.'.join(place)} is not a setting. {_suggestion(place[:-1], place[-1])}"
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if fault["type"] == "model_type":
        cause = f"it should be a section that starts with the line [{'.'.join(place)}]"
    sentence = cause if cause.endswith((".", "?")) else f"{cause}."
    return f"{'.'.join(place)}: {sentence}" if place else sentence


def _suggestion(section: Sequence[str], key: str) -> str:
    """A key of the same section that is spelt alike, or the section in which the key belongs."""
    keys = _keys_by_section(Settings)
    neighbours = keys.get(".".join(section), [])
    homes = [home for home, names in keys.items() if key in names]
    if homes:
        where = (f"under [{home}]" if home else "above the first [section]" for home in homes)
        return f"It belongs {' or '.join(where)}."
    if guess := _closest(key, neighbours):
        return f"Did you mean {guess}?"
    for home, names in keys.items():
        if guess := _closest(key, names):
            return f"Did you mean {guess}, {f'under [{home}]' if home else 'at the top'}?"
    return f"The keys here are {', '.join(neighbours)}."


def _keys_by_section(model: type[BaseModel], name: str = "") -> dict[str, list[str]]:
    keys = {name: list(model.model_fields)}
    for key, field in model.model_fields.items():
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                keys |= _keys_by_section(kind, f"{name}.{key}".lstrip("."))
    return keys


def _closest(word: str, choices: Iterable[str]) -> str | None:
    by_lower_case = {choice.lower(): choice for choice in choices}
    matches = difflib.get_close_matches(word.lower(), by_lower_case, n=1)
    return by_lower_case[matches[0]] if matches else None
