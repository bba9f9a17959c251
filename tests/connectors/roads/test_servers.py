"""Settings, and servers that misbehave."""

import base64
import logging

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis.extra.numpy import arrays
from pydantic import ValidationError

from connectors.roads.by_road import open_router
from connectors.roads.router import tiles_covering
from connectors.settings import RoadSettings
from models.errors import OutsideFailure, TransientFailure
from tests.connectors.roads.sites import sites_at, travel_of, workspace_in
from tests.stand_in import free_port, stand_in

SITES = sites_at((47, 9), (47.01, 9.01))
VALHALLA = {"provider": "valhalla", "url": "http://127.0.0.1:8002"}


def with_secrets(url):
    return url.replace("//", "//dispatch:s3cret%21@") + "/maps/?key=t0ken"


def failure_of(folder, **roads):
    with pytest.raises(OutsideFailure) as failure:
        travel_of(workspace_in(folder, roads=roads), SITES)
    return failure.value


@pytest.mark.parametrize(
    "keys",
    [
        {"provider": "osrm"},
        {"url": "http://127.0.0.1:5000"},
        {"provider": "osrm", "url": "127.0.0.1:5000"},
        {"provider": "osrm", "url": "http://127.0.0.1:port"},
        {"provider": "osrm", "url": "http://127.0.0.1", "truck_height_metres": 4},
        {"provider": "osrm", "url": "http://127.0.0.1", "truck_top_speed_mph": 55},
        {"detour_factor": 0.3},
        VALHALLA | {"truck_weight_tonnes": 44_000},
        VALHALLA | {"truck_axle_load_tonnes": 11_500},
        VALHALLA | {"truck_height_metres": 13.5},
        VALHALLA | {"truck_width_metres": 8.5},
        VALHALLA | {"truck_length_metres": 65},
        VALHALLA | {"truck_top_speed_kmh": 5},
        VALHALLA | {"truck_top_speed_kmh": 80, "truck_top_speed_mph": 50},
    ],
)
def test_settings_that_would_be_ignored_or_misread_are_refused(keys):
    with pytest.raises(ValidationError):
        RoadSettings(**keys)


def test_settings_are_written_out_without_credentials():
    roads = RoadSettings(provider="osrm", url=with_secrets("http://127.0.0.1:5000"))
    assert roads.model_dump()["url"] == "http://127.0.0.1:5000"
    assert "s3cret" not in repr(roads) + roads.model_dump_json()


def test_a_server_that_is_down_is_a_failure_and_not_straight_lines(tmp_path):
    url = f"http://127.0.0.1:{free_port()}"
    failure = failure_of(tmp_path, provider="osrm", url=with_secrets(url))
    assert isinstance(failure, TransientFailure)
    assert f"The router at {url} failed 3 times" in str(failure)


def test_credentials_reach_the_server_but_no_message_or_log(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    with stand_in(lambda _: (401, {"message": "t0ken and s3cret! are wrong"})) as server:
        failure = failure_of(tmp_path, provider="osrm", url=with_secrets(server.url))
    (request,) = server.requests
    assert request.path.startswith("/maps/nearest/")
    assert request.query["key"] == "t0ken"
    assert base64.b64decode(request.headers["Authorization"].split()[1]) == b"dispatch:s3cret!"
    assert not isinstance(failure, TransientFailure)
    assert "*** and *** are wrong" in str(failure)
    assert "t0ken" not in caplog.text


def test_a_key_in_the_path_reaches_no_message_log_or_cache(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    with stand_in(lambda request: (404, {"message": f"No {request.path[:20]}"})) as server:
        roads = {"provider": "osrm", "url": f"{server.url}/t0ken"}
        failure = failure_of(tmp_path, **roads)
    assert server.requests[0].path.startswith("/t0ken/")
    assert "t0ken" not in str(failure) + caplog.text
    other = roads | {"url": f"{server.url}/other"}
    with open_router(RoadSettings(**roads)) as one, open_router(RoadSettings(**other)) as two:
        assert one.cache_key != two.cache_key
        assert "t0ken" not in one.cache_key


@pytest.mark.parametrize("provider", ["osrm", "valhalla"])
@pytest.mark.parametrize("body", [b"<html>Welcome</html>", {}, [], None])
def test_a_reply_from_some_other_program_is_explained(tmp_path, provider, body):
    with stand_in(lambda _: (200, body)) as server:
        failure = failure_of(tmp_path, provider=provider, url=server.url)
    assert "cannot be understood" in str(failure)


def test_short_parts_of_a_url_are_not_taken_for_secrets(tmp_path):
    with stand_in(lambda _: (400, {"message": "no token ab1 is known to v1"})) as server:
        failure = failure_of(tmp_path, provider="osrm", url=f"{server.url}/v1?cache=no&key=ab1")
    assert "no token *** is known to v1" in str(failure)


@settings(derandomize=True, deadline=None, database=None)
@given(arrays(bool, (7, 7)))
def test_tiles_cover_each_wanted_pair_once_and_no_other(is_wanted):
    covered = np.zeros((7, 7), dtype=int)
    for origins, destinations in tiles_covering(is_wanted, 3):
        assert max(len(origins), len(destinations)) <= 3
        covered[np.ix_(origins, destinations)] += 1
    assert (covered == is_wanted).all()
