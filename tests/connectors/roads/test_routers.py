"""Against the real servers, through a relay that notes what they are asked."""

import json
from dataclasses import replace
from types import SimpleNamespace

import httpx
import numpy as np
import pytest
from geopy.distance import geodesic

from connectors.roads.shapes import route_shapes
from connectors.warehouse.connection import open_warehouse
from data_contracts.records import Matrix
from models.errors import TransientFailure
from tests.connectors.roads.road_map import (
    FIELD,
    ISLET,
    PORT,
    SEA,
    TOWN,
    TOWN_GATE,
    VILLAGE,
    crossing,
)
from tests.connectors.roads.routers import osrm_server
from tests.connectors.roads.sites import refusals_of, sites_at, travel_of, workspace_in
from tests.stand_in import stand_in
from tests.terminal_day import TERMINAL_ROUTES

pytestmark = pytest.mark.slow

BLOCK_EAST_KM, BLOCK_NORTH_KM = 0.380, 0.556
THREE = [crossing(2, 2), crossing(2, 6), crossing(7, 2)]


@pytest.fixture(scope="module", params=["osrm", "valhalla"])
def real(request):
    url = request.getfixturevalue(f"{request.param}_url")
    with httpx.Client(base_url=url, trust_env=False, timeout=60) as client:
        yield SimpleNamespace(provider=request.param, client=client)


@pytest.fixture
def router(real, tmp_path):
    """`fails(request)` may be replaced, to make the server seem unavailable."""

    def relay(request):
        if router.fails(request):
            return 503, b""
        reply = real.client.request(request.method, request.path, content=request.body)
        return reply.status_code, reply.content

    def workspace(**roads):
        return workspace_in(tmp_path, roads={"provider": real.provider, "url": router.url} | roads)

    with stand_in(relay) as router:
        router.provider, router.workspace, router.fails = real.provider, workspace, lambda _: False
        yield router


def tiles_asked(router):
    """How many pairs each matrix request asked for, since this was last called."""
    sizes = []
    for request in router.requests:
        if "/table/" in request.path:
            ends = (request.query[key].split(";") for key in ("sources", "destinations"))
        elif "sources_to_targets" in request.path:
            ends = (json.loads(request.body)[key] for key in ("sources", "targets"))
        else:
            continue
        sizes.append(np.prod([len(end) for end in ends]))
    router.requests.clear()
    return sizes


def test_distances_follow_the_streets_and_their_direction(router):
    travel = travel_of(router.workspace(), sites_at(crossing(0, 2), crossing(0, 5)))
    along = 3 * BLOCK_EAST_KM
    expected = np.array([[0, along], [along + 2 * BLOCK_NORTH_KM, 0]])
    assert travel.distance_km == pytest.approx(expected, abs=0.02)
    assert 20 < travel.distance_km[0, 1] / (travel.duration_minutes[0, 1] / 60) <= 51


def test_only_valhalla_keeps_dangerous_goods_out_of_the_tunnel(router):
    km = travel_of(router.workspace(), sites_at(TOWN_GATE, VILLAGE)).distance_km[0, 1]
    way_round = 10 * BLOCK_NORTH_KM if router.provider == "valhalla" else 0
    assert km == pytest.approx(4 * BLOCK_EAST_KM + way_round, abs=0.05)


def test_a_day_beyond_the_servers_limit_is_tiled(router):
    town = TOWN[11:]
    km = travel_of(router.workspace(), sites_at(*town)).distance_km
    tiles = tiles_asked(router)
    assert (len(tiles), sum(tiles)) == ({"osrm": 4, "valhalla": 9}[router.provider], 110**2)
    north, east = np.divmod(np.arange(110), 11)
    blocks = (
        abs(north - north[:, None]) * BLOCK_NORTH_KM + abs(east - east[:, None]) * BLOCK_EAST_KM
    )
    assert km == pytest.approx(blocks, abs=0.05)


def test_a_server_with_a_lower_limit_gets_smaller_tiles(pbf, tmp_path):
    own_map = tmp_path / pbf.name
    own_map.write_bytes(pbf.read_bytes())
    with osrm_server(own_map, "--max-table-size", "3") as url:
        workspace = workspace_in(tmp_path, roads={"provider": "osrm", "url": url})
        km = travel_of(workspace, sites_at(*TOWN[11:22])).distance_km
    assert km[0] == pytest.approx(np.arange(11) * BLOCK_EAST_KM, abs=0.02)


def test_a_haul_beyond_valhallas_matrix_limit_is_measured(router):
    km = travel_of(router.workspace(), sites_at(PORT, crossing(9, 0), crossing(8, 0))).distance_km
    assert km[0, 1] == pytest.approx(geodesic(PORT, crossing(9, 0)).km, rel=0.003)
    assert km[2, 0] - km[1, 0] == pytest.approx(BLOCK_NORTH_KM, abs=0.01)


def test_only_new_pairs_are_fetched(router):
    first = travel_of(router.workspace(), sites_at(*THREE))
    assert sum(tiles_asked(router)) == 9
    again = travel_of(router.workspace(), sites_at(*THREE[::-1], THREE[0]))
    assert not router.requests
    assert (again.duration_minutes[:3, :3] == first.duration_minutes[::-1, ::-1]).all()
    assert again.distance_km[2, 3] == 0
    travel_of(router.workspace(), sites_at(*THREE, crossing(4, 4)))
    assert sum(tiles_asked(router)) == 16 - 9
    travel_of(router.workspace(map_version="2027"), sites_at(*THREE))
    assert sum(tiles_asked(router)) == 9


def test_geodesics_in_the_cache_are_not_taken_for_roads(router, tmp_path):
    straight = travel_of(workspace_in(tmp_path, roads={"detour_factor": 1}), sites_at(*THREE))
    by_road = travel_of(router.workspace(), sites_at(*THREE))
    assert by_road.distance_km[1, 2] > 1.3 * straight.distance_km[1, 2]


def test_every_site_off_the_roads_or_cut_off_is_named_every_time(router):
    for _ in range(2):
        refusals = refusals_of(router.workspace(), sites_at(*THREE, FIELD, SEA, ISLET))
        field, sea, islet = refusals
        assert "station S3 is 1,5" in field
        assert "station S4" in sea
        assert "from any road" in sea
        assert "station S5" in islet


def test_a_station_is_blamed_before_its_depot(router):
    (refusal,) = refusals_of(router.workspace(), sites_at(THREE[0], ISLET))
    assert "station S1" in refusal


def test_the_snapping_limit_applies_to_cached_sites_too(router):
    sites = sites_at(*THREE, FIELD)
    assert travel_of(router.workspace(max_snap_metres=2000), sites).distance_km[0, 3] > 0
    (refusal,) = refusals_of(router.workspace(), sites)
    assert "station S3" in refusal


def test_a_passing_failure_is_retried(router):
    router.fails = lambda _: len(router.requests) <= 2
    assert travel_of(router.workspace(), sites_at(*THREE)).distance_km[0, 1] > 0


def test_tiles_that_were_measured_outlive_a_failure(router):
    travel_of(router.workspace(), sites_at(*THREE))
    router.requests.clear()
    sites = sites_at(*THREE, crossing(4, 4))
    # The new site is snapped, and one of its two tiles is measured.
    router.fails = lambda _: len(router.requests) > 2
    with pytest.raises(TransientFailure, match="503"):
        travel_of(router.workspace(), sites)
    measured, failed, *_ = tiles_asked(router)
    router.fails = lambda _: False
    travel_of(router.workspace(), sites)
    assert tiles_asked(router) == [failed] == [7 - measured]


def test_the_warehouse_is_free_while_the_server_is_asked(router):
    def fails_after_writing(_):
        with open_warehouse(router.workspace()) as warehouse:
            warehouse.execute("delete from located_addresses")
        return False

    router.fails = fails_after_writing
    assert travel_of(router.workspace(), sites_at(*THREE)).distance_km[0, 1] > 0


def test_the_users_tables_win(router):
    sites, table = sites_at(*THREE), Matrix("table.csv", ("D", "S1", "S2"), np.full((3, 3), 99.0))
    assert travel_of(router.workspace(), sites, distances=table).distance_km[0, 1] == 99
    assert not router.requests
    travel = travel_of(router.workspace(), sites, durations=table)
    assert travel.duration_minutes[0, 1] == 99
    assert travel.distance_km[0, 1] == pytest.approx(4 * BLOCK_EAST_KM, abs=0.02)


@pytest.mark.parametrize("places", [[TOWN_GATE, VILLAGE], TOWN[11:36], [VILLAGE] * 2])
def test_a_shape_is_as_long_as_its_trip(router, places):
    sites = sites_at(*places)
    km = travel_of(router.workspace(), sites).distance_km
    stops = [SimpleNamespace(station_id=site.site_id) for site in sites[1:]]
    route = replace(TERMINAL_ROUTES[0], depot_id="D", end_depot_id="D", stops=stops)
    shape = json.loads(route_shapes(router.workspace(), sites, [route])["T-1-1"])
    line = [position[::-1] for position in shape["coordinates"]]
    assert shape["type"] == "LineString"
    assert line[0] == line[-1] == list(places[0])
    trip_km = km.diagonal(1).sum() + km[-1, 0]
    assert geodesic(*line).km == pytest.approx(trip_km, rel=0.01)


def test_shapes_go_from_the_yard_by_each_terminal_and_home(router):
    names = ("Y", "W", "S10", "E", "S20")
    places = TOWN[11:36:5]
    sites = [replace(s, site_id=name) for s, name in zip(sites_at(*places), names, strict=True)]
    km = travel_of(router.workspace(), sites).distance_km
    shapes = route_shapes(router.workspace(), sites, TERMINAL_ROUTES[::-1])
    for route_id, calls in {"T-1-1": [0, 1, 2, 3], "T-1-2": [3, 4, 0]}.items():
        line = [tuple(position[::-1]) for position in json.loads(shapes[route_id])["coordinates"]]
        assert (line[0], line[-1]) == (tuple(places[calls[0]]), tuple(places[calls[-1]]))
        assert geodesic(*line).km == pytest.approx(km[calls[:-1], calls[1:]].sum(), rel=0.01)


def test_there_are_no_shapes_without_a_router(tmp_path):
    route = TERMINAL_ROUTES[0]
    assert route_shapes(workspace_in(tmp_path), sites_at(*THREE), [route]) == {}
