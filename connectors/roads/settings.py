"""The [roads] and [geocoder] sections of fuelroute.toml."""

from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, PlainSerializer, model_validator

from connectors.roads.urls import origin_of
from connectors.settings_section import Section


def _web_address(url: str) -> str:
    try:
        parts = urlsplit(url)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound or not url.isprintable():
        raise ValueError("write it as http://host:port or https://host/path")
    return url


# Settings are stored with every run, so only a URL's origin is written out.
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
    truck_height_metres: Positive | None = None
    truck_length_metres: Positive | None = None
    truck_weight_tonnes: Positive | None = None

    @model_validator(mode="after")
    def _suits_the_provider(self) -> Self:
        if self.provider != "geodesic" and not self.url:
            raise ValueError(f'provider "{self.provider}" needs the url of its server')
        if self.provider == "geodesic" and self.url:
            raise ValueError('url is set, so set provider to "osrm" or "valhalla" too')
        sizes = (self.truck_height_metres, self.truck_length_metres, self.truck_weight_tonnes)
        if any(sizes) and self.provider != "valhalla":
            raise ValueError('only provider "valhalla" can honour a truck\'s size and weight')
        return self


class GeocoderSettings(Section):
    """The server that locates stations by address. Without a `url`, no address is sent anywhere."""

    provider: Literal["nominatim", "photon", "pelias"] = "nominatim"
    url: ServerUrl | None = Field(None, repr=False)
    min_delay_seconds: float = Field(1, ge=0, le=60)
