"""Coordinates for sites that have only an address, from the geocoder that the user names."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from geopy.adapters import BaseSyncAdapter
from geopy.extra.rate_limiter import RateLimiter
from geopy.geocoders import get_geocoder_for_service

from connectors.masking import without_credentials
from connectors.roads.cache import Coordinates, keep_addresses, known_addresses
from connectors.roads.server import USER_AGENT, Server, cache_name
from connectors.settings import GeocoderSettings
from connectors.workspace import Workspace
from data_contracts.records import Site


def geocoded(workspace: Workspace, sites: Sequence[Site]) -> tuple[Site, ...]:
    """A site whose address is not found stays as it is, and is asked for again next time."""
    settings = workspace.settings.geocoder
    addresses = dict.fromkeys(filter(None, map(address_to_locate, sites)))
    if not settings.url or not addresses:
        return tuple(sites)
    provider = _provider(settings)
    places = known_addresses(workspace, provider, addresses)
    found: dict[str, Coordinates] = {}
    try:
        _locate(settings, [address for address in addresses if address not in places], found)
    finally:
        keep_addresses(workspace, provider, found)
    return _all_placed(sites, places | found)


def as_geocoded_before(workspace: Workspace, sites: Sequence[Site]) -> tuple[Site, ...]:
    """From the cache alone."""
    settings, addresses = (
        workspace.settings.geocoder,
        {*filter(None, map(address_to_locate, sites))},
    )
    if not settings.url or not addresses:
        return tuple(sites)
    return _all_placed(sites, known_addresses(workspace, _provider(settings), addresses))


def address_to_locate(site: Site) -> str | None:
    is_blank = site.latitude is None and site.longitude is None
    return " ".join(site.address.split()) if site.address and is_blank else None


def _provider(settings: GeocoderSettings) -> str:
    return f"{settings.provider} {cache_name(settings.url or '')}"


def _all_placed(sites: Sequence[Site], places: Mapping[str, Coordinates]) -> tuple[Site, ...]:
    return tuple(_placed(site, places.get(address_to_locate(site) or "")) for site in sites)


def _placed(site: Site, place: Coordinates | None) -> Site:
    if not place:
        return site
    source = f"{site.source} (located by its address)"
    return replace(site, source=source, latitude=place[0], longitude=place[1])


def _locate(
    settings: GeocoderSettings, addresses: Sequence[str], found: dict[str, Coordinates]
) -> None:
    """Writes into `found` one by one, so that what was located outlives a failure."""
    assert settings.url
    server = Server(settings.url, "geocoder", "geocoder", settings.min_delay_seconds)
    scheme, _, domain = server.url.partition("://")
    geocoder = get_geocoder_for_service(settings.provider)(
        scheme=scheme,
        domain=domain,
        user_agent=USER_AGENT,
        adapter_factory=lambda **_: _ThroughServer(server),
    )
    geocode = RateLimiter(
        geocoder.geocode,
        min_delay_seconds=settings.min_delay_seconds,
        error_wait_seconds=settings.min_delay_seconds,
        max_retries=0,
        swallow_exceptions=False,
    )
    with server.talking():
        for address in addresses:
            if location := geocode(address):
                found[address] = (location.latitude, location.longitude)


class _ThroughServer(BaseSyncAdapter):
    """Gives geopy the routers' retries, and their care for credentials."""

    def __init__(self, server: Server) -> None:
        self._server = server

    def get_json(self, url: str, **_: Any) -> Any:
        path = without_credentials(url).removeprefix(self._server.url)
        return self._server.get(path, dict(parse_qsl(urlsplit(url).query)))

    get_text = get_json
