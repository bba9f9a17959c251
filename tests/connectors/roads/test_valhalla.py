"""The tanker that the real Valhalla routes, and what is said when it finds no way."""

import json

import httpx
import pytest
from geopy.distance import geodesic

from connectors.roads import valhalla
from connectors.roads.measure import measure_day
from connectors.settings import RoadSettings, Settings
from connectors.workspace import Workspace
from models.errors import OutsideFailure
from tests.cli.commands import MONDAY, fuelroute, road_workspace
from tests.connectors.roads.road_map import DEAD_ENDS, EXIT, HAMLET, JUNCTION, crossing
from tests.connectors.roads.sites import refusals_of, sites_at, travel_of, workspace_in
from tests.stand_in import stand_in

pytestmark = pytest.mark.slow

CENTRE, SLIP_ROAD, BRIDGEHEAD = crossing(5, 5), crossing(10, 0), crossing(0, 10)
OVER_THE_BRIDGE_KM = 1.52


@pytest.fixture
def workspace(valhalla_url, tmp_path):
    roads = {"provider": "valhalla", "url": valhalla_url}
    return lambda **truck: workspace_in(tmp_path, roads=roads | truck)


def km_to_the_hamlet(workspace):
    return travel_of(workspace, sites_at(BRIDGEHEAD, HAMLET)).distance_km[0, 1]


def test_a_leg_that_the_matrix_leaves_null_is_routed(workspace):
    """278 km is within the matrix's 400, and beyond the half of it that is searched."""
    km = travel_of(workspace(), sites_at(SLIP_ROAD, EXIT, JUNCTION)).distance_km
    assert [km[0, 2], km[2, 0]] == pytest.approx([geodesic(SLIP_ROAD, JUNCTION).km] * 2, rel=0.003)


def test_a_laden_tanker_keeps_off_a_weak_bridge_whatever_is_cached(workspace):
    light = km_to_the_hamlet(workspace(truck_weight_tonnes=26))
    assert light == pytest.approx(OVER_THE_BRIDGE_KM, abs=0.02)
    assert km_to_the_hamlet(workspace()) > 5 * OVER_THE_BRIDGE_KM


def test_cached_legs_do_not_outlive_a_default(workspace, monkeypatch):
    sites = sites_at(SLIP_ROAD, EXIT)
    before = travel_of(workspace(), sites).duration_minutes[0, 1]
    monkeypatch.setattr(valhalla, "TOP_SPEED_KMH", 100)
    assert travel_of(workspace(), sites).duration_minutes[0, 1] < 0.9 * before


@pytest.mark.parametrize(
    ("truck", "kmh"),
    [({}, 80), ({"truck_top_speed_kmh": 70}, 70), ({"truck_top_speed_mph": 56}, 90)],
)
def test_a_tanker_stays_on_the_motorway_at_its_own_speed(workspace, truck, kmh):
    travel = travel_of(workspace(**truck), sites_at(SLIP_ROAD, EXIT))
    km, minutes = travel.distance_km[0, 1], travel.duration_minutes[0, 1]
    assert km == pytest.approx(geodesic(SLIP_ROAD, EXIT).km, rel=0.003)
    assert 60 * km / minutes == pytest.approx(kmh, rel=0.02)


@pytest.mark.parametrize(
    ("tag", "key", "default", "small_enough"),
    [
        ("maxweight", "truck_weight_tonnes", 40, 26),
        ("maxaxleload", "truck_axle_load_tonnes", 11.5, 9),
        ("maxheight", "truck_height_metres", 4, 3.4),
        ("maxwidth", "truck_width_metres", 2.55, 2.2),
        ("maxlength", "truck_length_metres", 16.5, 10),
    ],
)
def test_the_size_that_shuts_a_tanker_out_is_named(workspace, tag, key, default, small_enough):
    sites = sites_at(CENTRE, DEAD_ENDS[tag])
    (refusal,) = refusals_of(workspace(), sites)
    assert f"a tanker with {key} = {default}. " in refusal
    assert travel_of(workspace(**{key: small_enough}), sites).distance_km[0, 1] < 5


def test_a_road_closed_to_dangerous_goods_is_not_blamed_on_the_coordinates(workspace):
    (refusal,) = refusals_of(workspace(), sites_at(CENTRE, SLIP_ROAD, DEAD_ENDS["hazmat"]))
    assert "station S2 cannot be reached" in refusal
    assert "Truck restrictions close every way to a tanker with dangerous goods. " in refusal
    assert "latitude" not in refusal


def test_the_server_takes_the_largest_truck_that_the_settings_allow(workspace):
    largest = {
        key: bound.le
        for key, field in RoadSettings.model_fields.items()
        for bound in field.metadata
        if key.startswith("truck_") and not key.endswith("_mph") and hasattr(bound, "le")
    }
    assert len(largest) == 6
    assert measure_day(workspace(**largest), sites_at(CENTRE, SLIP_ROAD), None, None).warnings == ()


def test_a_truck_that_the_server_swaps_for_its_own_is_a_failure(workspace, tmp_path):
    unchecked = workspace().settings.roads.model_copy(update={"truck_weight_tonnes": 44_000})
    with pytest.raises(OutsideFailure, match=r"'/weight' has been clamped to 21\.77"):
        km_to_the_hamlet(Workspace(tmp_path, Settings().model_copy(update={"roads": unchecked})))


def test_the_servers_warnings_are_shown_once(valhalla_url, tmp_path):
    def with_a_retired_option(request):
        body = json.loads(request.body) | {"best_paths": 2}
        reply = httpx.post(valhalla_url + request.path, json=body, trust_env=False)
        return reply.status_code, reply.content

    places = {"S10": CENTRE, "S20": EXIT, "S30": JUNCTION}
    stations = "".join(f"{name},{north},{east}\n" for name, (north, east) in places.items())
    with stand_in(with_a_retired_option) as relay:
        road_workspace(
            tmp_path,
            f'[roads]\nprovider = "valhalla"\nurl = "{relay.url}"',
            depots="depot_id,latitude,longitude\nD,{},{}\n".format(*SLIP_ROAD),
            stations=f"station_id,latitude,longitude\n{stations}",
        )
        (tmp_path / "inputs" / "distances.csv").unlink()
        result = fuelroute(tmp_path, "check", "--date", MONDAY)
    assert result.exit_code == 0, result.output
    assert result.output.count("warns: ") == 1
    assert "best_paths" in result.output
