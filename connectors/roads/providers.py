"""The router that the settings name."""

from collections.abc import Iterator
from contextlib import contextmanager

from connectors.roads.osrm import Osrm
from connectors.roads.router import Router
from connectors.roads.server import Server
from connectors.roads.settings import RoadSettings
from connectors.roads.valhalla import Valhalla


@contextmanager
def open_router(settings: RoadSettings) -> Iterator[Router]:
    assert settings.url, "only a router has a url"
    server = Server(settings.url, "router", "roads")
    with server.talking():
        yield Osrm(server, settings) if settings.provider == "osrm" else Valhalla(server, settings)
