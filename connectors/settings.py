"""fuelroute.toml: every key and its default. Settings are stored with every run."""

import re
import tomllib
import zoneinfo
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    SecretStr,
    ValidationError,
    field_validator,
    model_validator,
)

from connectors.display.units import Units, units_named
from connectors.files.settings import FileSettings
from connectors.holidays import holiday_entries
from connectors.masking import origin_of
from connectors.settings_section import Section, explain_fault, or_in_mph
from models.day import Day, DriverRules, Objective
from models.errors import InputRefused
from models.options import SolveOptions
from models.wording import closest

SETTINGS_FILE = "fuelroute.toml"
CRON_REMEDY = 'Give minute, hour, day, month and weekday, as in "0 16 * * *".'

_PASSWORD_IN_URL = re.compile(r"://[^/:]*:.*@|(password|passwd|pwd|token|secret)(=|%3d)", re.I)
# Azure writes container@account, and a folder's name may hold an @.
_NO_LOGIN = re.compile(r"^(abfss?|az)://[a-z0-9$-]+@|^file://(localhost)?/[^?]*")


def _web_address(url: str) -> str:
    try:
        parts = urlsplit(url)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound or not url.isprintable():
        raise ValueError("write it as http://host:port or https://host/path")
    return url


# A key may be anywhere else in a URL, so only its origin is stored.
ServerUrl = Annotated[str, AfterValidator(_web_address), PlainSerializer(origin_of)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class RoadSettings(Section):
    """Where distances come from when there is no distances table."""

    provider: Literal["geodesic", "osrm", "valhalla"] = "geodesic"
    url: ServerUrl | None = Field(None, repr=False)
    detour_factor: float = Field(1.3, ge=1, le=10)
    max_gap_km: Positive = 300
    max_snap_metres: Positive = 500
    map_version: str = ""
    # Valhalla puts its own default in place of a figure beyond its range, so none is wider here.
    truck_height_metres: Positive | None = Field(None, le=10)
    truck_length_metres: Positive | None = Field(None, le=50)
    truck_weight_tonnes: Positive | None = Field(None, le=100)
    truck_width_metres: Positive | None = Field(None, le=5)
    truck_axle_load_tonnes: Positive | None = Field(None, le=40)
    truck_top_speed_mph: float | None = Field(None, ge=7, le=85, exclude=True)
    truck_top_speed_kmh: Annotated[float | None, Field(ge=10, le=140), or_in_mph()] = Field(
        None, validate_default=True
    )

    @model_validator(mode="after")
    def _suits_the_provider(self) -> Self:
        if self.provider != "geodesic" and not self.url:
            raise ValueError(f'provider "{self.provider}" needs the url of its server')
        if self.provider == "geodesic" and self.url:
            raise ValueError('url is set, so set provider to "osrm" or "valhalla" too')
        describes_a_truck = any(value for key, value in self if key.startswith("truck_"))
        if describes_a_truck and self.provider != "valhalla":
            raise ValueError('only provider "valhalla" can honour a truck\'s size and speed')
        return self


class GeocoderSettings(Section):
    """The server that locates stations by address. Without a `url`, no address is sent anywhere."""

    provider: Literal["nominatim", "photon", "pelias"] = "nominatim"
    url: ServerUrl | None = Field(None, repr=False)
    min_delay_seconds: float = Field(1, ge=0, le=60)


class OrderDatabaseSettings(Section):
    """Only the secret's name is kept. It is the whole URL or, with `url`, just the password."""

    query: str | None = None
    url: str | None = None
    secret_env: str | None = None
    secret_block: str | None = None
    timeout_seconds: int = Field(default=120, gt=0, le=86_400)

    @property
    def is_configured(self) -> bool:
        return self.query is not None

    @field_validator("url")
    @classmethod
    def _holds_no_password(cls, url: str | None) -> str | None:
        if url is not None and _PASSWORD_IN_URL.search(url):
            raise ValueError(
                "it holds a password, and settings are stored with every run. Take the password "
                "out, and give it through secret_env or secret_block"
            )
        return url

    @field_validator("secret_env", "secret_block")
    @classmethod
    def _is_only_a_name(cls, name: str | None) -> str | None:
        if name is not None and not re.fullmatch(r"[A-Za-z0-9_-]+", name):
            raise ValueError("give the name of the variable or block, not the secret itself")
        return name

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.secret_env and self.secret_block:
            raise ValueError("set secret_env or secret_block, not both")
        has_address = bool(self.url or self.secret_env or self.secret_block)
        if has_address and self.query is None:
            raise ValueError("add a query that selects the orders from :first_date to :last_date")
        if self.query is not None and not has_address:
            raise ValueError("say where the database is, with url, secret_env or secret_block")
        return self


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
    max_reading_age_hours: Positive = 36

    @model_validator(mode="after")
    def _sells_for_a_while(self) -> Self:
        if self.selling_until_hour <= self.selling_from_hour:
            raise ValueError("selling_until_hour should be later than selling_from_hour")
        return self


class MirrorSettings(Section):
    """Where plans/ and reports/ are copied to."""

    url: str | None = None
    credentials_block: str | None = None

    @field_validator("url")
    @classmethod
    def _is_only_a_place(cls, url: str | None) -> str | None:
        if url is None:
            return None
        if re.search(r"[@?]", _NO_LOGIN.sub("", url)):
            raise ValueError(
                "it may hold no login or query, since settings are stored with every run. Give "
                "credentials in the environment or through credentials_block"
            )
        if not re.fullmatch(r"(?!https?:)[a-z][a-z0-9]+://+[^/\s*][^*]*", url) or "::" in url:
            raise ValueError('give a bucket and any prefix, as in "s3://bucket/prefix"')
        return url.rstrip("/")

    @field_validator("credentials_block")
    @classmethod
    def _is_block_slug(cls, slug: str | None) -> str | None:
        if slug is not None and not re.fullmatch(r"(aws-credentials|secret)/[a-z0-9-]+", slug):
            raise ValueError('name a block as "aws-credentials/lake" or "secret/lake"')
        return slug

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.credentials_block and not self.url:
            raise ValueError("say where the copies go, with url")
        return self


class Settings(FileSettings):
    objective: Objective | None = None
    average_speed_mph: Positive | None = Field(default=None, exclude=True)
    average_speed_kmh: Annotated[Positive, or_in_mph(50)] = Field(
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
    carry_over_orders: bool = False
    learn_times: bool = False
    margin_minutes: int | None = Field(default=None, ge=0, le=6 * 60)
    holidays: Annotated[tuple[str, ...], BeforeValidator(holiday_entries)] = ()

    @property
    def zone(self) -> zoneinfo.ZoneInfo:
        return zoneinfo.ZoneInfo(self.timezone)

    @property
    def units(self) -> Units:
        return units_named(self.display_units)

    def local_now(self) -> datetime:
        return datetime.now(self.zone).replace(tzinfo=None)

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
