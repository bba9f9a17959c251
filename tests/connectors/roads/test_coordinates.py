from dataclasses import replace

import pytest

from connectors.roads.coordinates import coordinate_faults
from tests.connectors.roads.sites import refusals_of, sites_at, travel_of, workspace_in

MILAN = [(45.5, 9.1), (45.6, 9.2), (45.7, 9.0)]
ISAN = [(16.2, 103.3), (16.4, 103.5), (16.7, 103.7)]
CAIRO = [(30.0, 31.2), (30.1, 31.3), (29.9, 31.25)]
ROME = (41.9, 12.5)


def faults_of(*points):
    return list(coordinate_faults(sites_at(*points), 300))


@pytest.mark.parametrize(
    ("others", "point", "words"),
    [
        (MILAN, (9.3, 45.4), "swapped"),
        (MILAN[:1], (9.3, 45.4), "swapped"),
        (ISAN, (103.4, 16.3), "swapped"),
        (CAIRO, (31.28, 30.02), "swapped"),
        (MILAN, (0, 0), "unknown place"),
        (MILAN, (455, 92), "out of range"),
        (MILAN, (45.5, 1e300), "out of range"),
        (MILAN, (45.5, -9.2), "max_gap_km"),
        (MILAN, ROME, "485 km"),
    ],
)
def test_the_wrong_station_alone_is_named(others, point, words):
    (fault,) = faults_of(*others, point)
    assert f"station S{len(others)} has latitude" in fault
    assert words in fault


def test_two_swapped_stations_do_not_vouch_for_each_other():
    first, second = faults_of(*MILAN[:2], (9.3, 45.4), (9.2, 45.5))
    assert ("station S2" in first, "station S3" in second) == (True, True)


def test_a_swapped_depot_is_named():
    (fault,) = faults_of((9.1, 45.5), *MILAN)
    assert "depot D" in fault
    assert "swapped" in fault


@pytest.mark.parametrize(
    "points",
    [
        pytest.param([(13.1, 100.9), *ISAN], id="a far terminal"),
        pytest.param([(13.1, 100.9), ISAN[0]], id="a far terminal and one station"),
        pytest.param([*MILAN, (46.5, 11.3)], id="a station up a valley"),
        pytest.param([(-12.5, 131), (-16, 133), (-20, 134), (-24, 134), (-29, 135)], id="outback"),
        pytest.param([(-16.8, 179.9), (-16.7, -179.9), (-16.5, 179.4)], id="the date line"),
        pytest.param([(0, 32.5), (0.3, 32.6), (0.1, 32.4)], id="the equator"),
        pytest.param([(31.0, 31.1), (31.1, 31.0), (30.9, 31.2), (30.0, 31.2)], id="mirror images"),
        pytest.param([MILAN[0]] * 5, id="one spot"),
    ],
)
def test_unusual_but_sound_days_pass(points):
    assert faults_of(*points) == []


def test_a_far_region_with_its_own_depot_passes():
    *north, terminal, station = sites_at(*MILAN, (38.1, 13.4), (38.0, 13.3))
    assert not list(coordinate_faults([*north, replace(terminal, kind="depot"), station], 300))


def test_a_wider_gap_can_be_allowed(tmp_path):
    sites = sites_at(*MILAN, ROME)
    sites[-1] = replace(sites[-1], name="Roma Nord")
    (refusal,) = refusals_of(workspace_in(tmp_path), sites)
    assert refusal.startswith("stations.csv, row 4: station S3 (Roma Nord)")
    assert (
        travel_of(workspace_in(tmp_path, roads={"max_gap_km": 600}), sites).distance_km[0, 3] > 480
    )
