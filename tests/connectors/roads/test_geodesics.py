import numpy as np
import pytest
from geopy.distance import geodesic
from hypothesis import example, given, settings
from hypothesis import strategies as st

from connectors.roads.sites import geodesic_km
from connectors.warehouse.connection import open_warehouse
from tests.connectors.roads.sites import refusals_of, sites_at, travel_of, workspace_in

POINTS = [(-33.9, -70.6), (-33.5, -70.7), (-34.1, -70.2), (-33.5, -70.7)]
points = st.tuples(st.floats(-90, 90), st.floats(-180, 180))


def by_geopy(places):
    return np.array([[geodesic(start, end).km for end in places] for start in places])


@settings(derandomize=True, deadline=None, database=None)
@given(points, points)
@example((0, 0), (0, 180))
@example((-17, 179.9), (-17, -179.9))
def test_geodesics_agree_with_geopy_to_a_millimetre(start, end):
    km = geodesic_km(np.array([start]), np.array([end]))
    assert km == pytest.approx([geodesic(start, end).km], abs=1e-6)


def test_a_changed_detour_factor_applies_to_cached_pairs(tmp_path):
    for factor in (1.3, 1.5):
        travel = travel_of(
            workspace_in(tmp_path, roads={"detour_factor": factor}), sites_at(*POINTS)
        )
        assert travel.distance_km == pytest.approx(by_geopy(POINTS) * factor)


def test_cached_pairs_are_used_and_a_moved_station_is_measured_again(tmp_path):
    workspace = workspace_in(tmp_path, roads={"detour_factor": 1})
    travel_of(workspace, sites_at(*POINTS[:3]))
    with open_warehouse(workspace) as warehouse:
        warehouse.execute("update road_legs set distance_km = 777")
    moved = [POINTS[1], POINTS[0], (-34.1, -70.201)]
    expected = by_geopy(moved)
    expected[0, 1] = expected[1, 0] = 777
    assert travel_of(workspace, sites_at(*moved)).distance_km == pytest.approx(expected)


def test_every_site_without_coordinates_is_named(tmp_path):
    both, one = refusals_of(workspace_in(tmp_path), sites_at(POINTS[0], (), (-33.5,)))
    assert both.startswith("stations.csv, row 2: station S1 has no latitude and longitude")
    assert "distances.csv" in both
    assert "station S2 has no longitude" in one
