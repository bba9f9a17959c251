"""fuelroute.toml: every key and its default."""

import re
import tomllib
import zoneinfo
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, SecretStr, ValidationError, field_validator, model_validator

from connectors.files.settings import FileSettings
from connectors.mirror.settings import MirrorSettings
from connectors.order_database.settings import OrderDatabaseSettings
from connectors.roads.settings import GeocoderSettings, RoadSettings
from connectors.settings_section import Section, explain_fault, or_in_mph
from models.day import Day, DriverRules, Objective
from models.errors import InputRefused
from models.options import SolveOptions
from models.wording import closest

SETTINGS_FILE = "fuelroute.toml"
CRON_REMEDY = 'Give minute, hour, day, month and weekday, as in "0 16 * * *".'


class ScheduleSettings(Section):
    """When the scheduled run starts, how long it waits, and how it solves."""

    cron: str = "0 16 * * *"
    wait_for_orders_minutes: float = Field(default=120, ge=0, le=24 * 60)
    time_limit_seconds: Annotated[float, Field(**SolveOptions.BOUNDS["time_limit_seconds"])] = (
        SolveOptions.time_limit_seconds
    )
    allow_partial: bool = False

    @field_validator("cron")
    @classmethod
    def _has_five_fields(cls, cron: str) -> str:
        """What is in them is for Prefect to judge, as `serve` starts."""
        if len(cron.split()) != 5:
            raise ValueError(f"{cron!r} does not have five fields. {CRON_REMEDY}")
        return cron


class NotificationSettings(Section):
    """Who hears of a run that failed or left orders out."""

    webhook_url: SecretStr | None = None
    block: str | None = None

    @field_validator("webhook_url")
    @classmethod
    def _is_web_address(cls, url: SecretStr | None) -> SecretStr | None:
        if url is not None and not re.match(r"https?://[^/\s]", url.get_secret_value()):
            raise ValueError("it should start with http:// or https://")
        return url

    @field_validator("block")
    @classmethod
    def _is_block_slug(cls, slug: str | None) -> str | None:
        if slug is not None and not re.fullmatch(r"[a-z0-9-]+/[a-z0-9-]+", slug):
            raise ValueError('give the block\'s type and name, as in "slack-webhook/dispatch"')
        return slug


class TankSettings(Section):
    """What the tanks' own table does not say."""

    selling_from_hour: float = Field(default=6, ge=0, lt=24)
    selling_until_hour: float = Field(default=22, gt=0, le=24)
    max_reading_age_hours: float = Field(default=36, gt=0, allow_inf_nan=False)

    @model_validator(mode="after")
    def _sells_for_a_while(self) -> Self:
        if self.selling_until_hour <= self.selling_from_hour:
            raise ValueError("selling_until_hour should be later than selling_from_hour")
        return self


class Settings(FileSettings):
    objective: Objective | None = None
    average_speed_mph: float | None = Field(default=None, gt=0, allow_inf_nan=False, exclude=True)
    average_speed_kmh: Annotated[float, Field(gt=0, allow_inf_nan=False), or_in_mph(50)] = Field(
        default=None, validate_default=True
    )
    split_large_orders: bool = False
    roads: RoadSettings = RoadSettings.model_validate({})
    geocoder: GeocoderSettings = GeocoderSettings.model_validate({})
    order_database: OrderDatabaseSettings = OrderDatabaseSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    notifications: NotificationSettings = NotificationSettings()
    driver_rules: DriverRules = "none"
    min_saving_per_move: float | None = Field(default=None, ge=0, le=1e9)
    tanks: TankSettings = TankSettings()
    mirror: MirrorSettings = MirrorSettings()
    min_drop_litres: int = Field(default=Day.min_drop_litres, ge=0, le=1_000_000)

    @field_validator("timezone")
    @classmethod
    def _is_time_zone(cls, name: str) -> str:
        try:
            zoneinfo.ZoneInfo(name)
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            known = zoneinfo.available_timezones()
            cities = sorted(zone for zone in known if zone.lower().endswith(f"/{name.lower()}"))
            guess = cities[0] if cities else closest(name, known)
            hint = f"Did you mean {guess}?" if guess else "Use a name such as Europe/Rome"
            raise ValueError(f"{name!r} is not a time zone. {hint}") from None
        return name


def read_settings(path: Path) -> Settings:
    """Raises InputRefused with a message for each key that is wrong."""
    return _validated(path, _read_toml(path))


def read_notification_settings(path: Path) -> NotificationSettings:
    """Only that section, so that a wrong key elsewhere can be reported through it."""
    section = _read_toml(path).get("notifications", {})
    return _validated(path, {"notifications": section}).notifications


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        # Notepad starts its UTF-8 files with a mark, which TOML does not allow.
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise InputRefused(f"{path.name} is not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputRefused(
            f'{path.name} is not valid TOML: {error}. Write each setting as key = "text", '
            "key = 12 or key = true."
        ) from None


def _validated(path: Path, keys: Mapping[str, Any]) -> Settings:
    try:
        return Settings.model_validate(keys)
    except ValidationError as error:
        faults = (f"{path.name}: {explain_fault(fault, Settings)}" for fault in error.errors())
        raise InputRefused(*faults) from None
