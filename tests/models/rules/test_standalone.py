from dataclasses import replace

import numpy as np
import pytest

from models.day import Station
from models.options import SolveOptions
from models.rules.standalone import StandaloneTrips
from models.solve import solve
from tests.days import TRUCKS, road_day


@pytest.fixture(scope="module")
def route():
    return solve(road_day(), SolveOptions(method="fja")).routes[0]


def costs(day, route):
    return {stop.station_id: StandaloneTrips(day).cost(route, stop) for stop in route.stops}


def test_a_stop_alone_pays_the_trip_its_km_and_its_minutes_but_not_the_truck(route):
    day = road_day(vehicles=[replace(TRUCKS, trip_cost=5, cost_per_hour=60)])
    unloading = Station("S10").service_minutes
    assert costs(day, route) == {f"S{km}": 5 + 2 * km + (2 * km + unloading) for km in (10, 20, 30)}


def test_a_stop_with_no_direct_road_costs_its_whole_trip(route):
    day = road_day()
    day.travel.distance_km[0, 2] = np.inf
    assert costs(day, route) == {"S10": 20, "S20": 60, "S30": 60}


def test_a_truck_that_has_left_the_fleet_has_no_cost(route):
    assert set(costs(road_day(vehicles=[]), route).values()) == {None}
