"""The geometry behind the map, the timeline and the tanker."""

import json
from datetime import datetime
from itertools import combinations

import numpy as np
import pytest

from connectors.publishing.reading import read_published
from connectors.report.dispatch import Dispatch, ReportSite
from connectors.report.drawings.frame import (
    Frame,
    flattened_km,
    path_through,
    points_along,
    simplified,
)
from connectors.report.drawings.labels import spread
from connectors.report.drawings.palette import product_looks
from connectors.report.drawings.route_map import route_map_of
from connectors.report.drawings.tanker import TANK_HEIGHT, TANK_LENGTH, compartments_of
from connectors.report.drawings.timeline import Timeline
from connectors.report.published import dispatch_of
from models.day import MAX_PRODUCTS
from models.names import Names
from models.plan import Phase, Plan
from models.route import Load
from tests.connectors.report.published_days import (
    LEFT_OUT,
    TERMINAL_SITES,
    publish_day_with_a_wait,
    publish_road_day,
    publish_terminal_day,
    publish_thai_day,
)
from tests.days import MONDAY
from tests.terminal_day import TERMINAL_ROUTES

STATIONS_KM = np.array([0, 30, 40j])
NO_ROADS = np.array([])


def dispatch(workspace):
    return dispatch_of(read_published(workspace, MONDAY))


def test_north_is_up_and_a_degree_east_is_shorter_far_from_the_equator():
    east, north = flattened_km([(11, 60), (10, 61)], origin_degrees=(10, 60))

    assert (east, north) == pytest.approx((55.6, -111.2j))


def test_the_date_line_does_not_part_neighbours():
    (across,) = flattened_km([(-179.9, 0)], origin_degrees=(179.9, 0))

    assert across == pytest.approx(22.24)


@pytest.mark.parametrize(("depot_km", "is_squeezed"), [(-10, False), (-400, True)])
def test_stations_keep_their_shape_and_fill_the_map(depot_km, is_squeezed):
    frame = Frame.around(STATIONS_KM, np.array([depot_km]), NO_ROADS)
    corner, right, below, depot = frame.drawn(np.append(STATIONS_KM, depot_km))

    assert (frame.squeeze < 1) == is_squeezed
    assert (below - corner) / (right - corner) == pytest.approx(4j / 3)
    assert abs(below - corner) > frame.height / 2
    assert 0 < depot.real < corner.real


def test_a_station_at_the_depot_is_drawn_in_the_middle():
    frame = Frame.around(np.array([5j]), np.array([5j]), NO_ROADS)

    assert frame.drawn(np.array([5j])) == pytest.approx([frame.size / 2])


def test_pins_in_one_place_are_parted_and_others_stay():
    *parted, alone = spread(np.array([0, 0, 0, 1, 500], dtype=complex), gap=30)

    assert min(abs(a - b) for a, b in combinations(parted, 2)) > 29
    assert alone == pytest.approx(500, abs=0.01)


def test_a_thinned_road_stays_close_to_the_real_one():
    turns = np.random.default_rng(1).normal(0, 0.1, 300)
    way_out = np.cumsum(0.3 * np.exp(1j * np.cumsum(turns)))
    there_and_back = np.concatenate([way_out, way_out[::-1]])
    thinned = simplified(there_and_back, tolerance=0.4)

    assert len(thinned) < len(there_and_back) / 10
    assert abs(there_and_back[:, None] - points_along(thinned, 0.2)).min(axis=1).max() < 0.5


def test_a_path_is_written_as_steps():
    assert path_through(np.array([10.04 + 5j, 12.26 + 5j, 12.26 + 1j])) == "m10,5 2.3,0 0,-4"


def test_a_road_that_leaves_the_sites_stays_on_the_map(tmp_path):
    road = [[-1.0, 52.0], [-0.9, 51.7], [-0.85, 52.0], [-1.0, 52.0]]
    shapes = {"T-2-1": json.dumps({"type": "LineString", "coordinates": road})}
    route_map = route_map_of(dispatch(publish_road_day(tmp_path, shapes=shapes)))
    (trip,) = route_map.routes[1].trips

    assert trip.solid[[0, 2, 3]] == pytest.approx([trip.depot.at, trip.stops[0].at, trip.depot.at])
    assert trip.depot.at.imag < trip.solid[1].imag < route_map.frame.height
    assert trip.dashed == []


def test_the_timeline_draws_a_wait_at_the_gate(tmp_path):
    trucks = dispatch(publish_day_with_a_wait(tmp_path)).duties
    timeline = Timeline.of(trucks)

    # From 06:00 to 11:00, an hour is 200 wide.
    assert [tick.hour for tick in timeline.ticks] == [6, 7, 8, 9, 10, 11]
    assert timeline.bars(trucks[0])["waiting"] == [(333.3, 266.7)]


def test_routes_that_were_never_published_can_be_drawn():
    places = {key: ReportSite(key, degrees=(x, y)) for key, (_, y, x) in TERMINAL_SITES.items()}
    plan = Plan(method="best", objective="total_cost", routes=TERMINAL_ROUTES[::-1])
    draft = Dispatch(plan=plan, names=Names(), places=places)
    (line,) = route_map_of(draft).routes

    assert [pin.place.site_id for pin in line.pins] == ["S10", "S20"]
    assert line.trips[0].yard.place.site_id == "Y"
    assert len(Timeline.of(draft.duties).bars(draft.duties[0])["loading"]) == 2


def test_a_plan_reads_back_as_it_was_published(tmp_path):
    phases = (Phase("tours", "optimal", 1, 0.2), Phase("search", "feasible", 1, 2))
    parts = {"unserved": (LEFT_OUT,), "phases": phases, "lower_bound": 120}
    plan = Plan(method="best", objective="total_cost", routes=TERMINAL_ROUTES, **parts)

    assert dispatch(publish_terminal_day(tmp_path, **parts)).plan == plan


def test_the_timeline_marks_midnight(tmp_path):
    timeline = Timeline.of(dispatch(publish_thai_day(tmp_path)).duties)

    assert datetime(2026, 1, 6) in timeline.ticks
    assert timeline.ticks[-1] >= datetime(2026, 1, 6, 10, 34)


def test_compartments_are_to_scale():
    loads = [Load(1, 9000, "diesel", 4500), Load(2, 1000, "a long name for petrol", 1000)]
    large, small = compartments_of(loads)

    assert (large.width, small.left) == (0.9 * TANK_LENGTH, 0.9 * TANK_LENGTH)
    assert (large.level, small.level) == (TANK_HEIGHT / 2, TANK_HEIGHT)
    assert (large.plate.is_upright, small.plate.is_upright) == (False, True)
    assert " ".join(small.plate.lines) == "a long name for petrol"
    assert small.plate.length < TANK_HEIGHT and small.plate.height < small.width


@pytest.mark.parametrize("count", [3, 8, MAX_PRODUCTS])
def test_products_differ_by_pattern_as_well_as_colour(count):
    looks = product_looks([f"product {number}" for number in range(count)]).values()

    assert len({look.pattern for look in looks}) == min(count, 8)
    assert len({(look.fill, look.pattern) for look in looks}) == count


def test_a_product_keeps_its_look_on_a_day_without_another():
    assert product_looks(["petrol"])["petrol"] == product_looks(["diesel", "petrol"])["petrol"]
