"""A past leg's stated time is the one that a plan would have, and no server is asked for it."""

from itertools import permutations

import numpy as np
import pytest

from connectors.roads.by_road import open_router
from connectors.roads.cache import keep_legs
from connectors.roads.known_minutes import known_minutes
from connectors.roads.router import QUANTITIES
from connectors.roads.sites import points_of
from data_contracts.records import Matrix
from tests.connectors.roads.sites import sites_at, travel_of, workspace_in
from tests.stand_in import stand_in

SITES = sites_at((45.5, 9.1), (45.6, 9.2), ())
LEGS = list(permutations(("D", "S1", "S2", "gone"), 2))
TABLE = Matrix("", ("S1", "D", "S2"), np.array([[0, 10, np.nan], [20, 0, np.inf], [-1, 2e4, 0]]))


def test_the_durations_win_over_the_distances_and_only_real_roads_count(tmp_path):
    workspace = workspace_in(tmp_path, average_speed_kmh=30)
    assert known_minutes(workspace, SITES, TABLE, TABLE, LEGS) == {("S1", "D"): 10, ("D", "S1"): 20}
    assert known_minutes(workspace, SITES, TABLE, None, LEGS) == {("S1", "D"): 20, ("D", "S1"): 40}


def test_an_estimate_is_that_of_the_day_s_own_distances(tmp_path):
    workspace = workspace_in(tmp_path, average_speed_kmh=60)
    km = pytest.approx(travel_of(workspace, SITES[:2]).distance_km[0, 1])
    assert known_minutes(workspace, SITES, None, None, LEGS) == {("D", "S1"): km, ("S1", "D"): km}


def test_a_router_s_legs_come_from_the_cache(tmp_path):
    with stand_in(lambda _: (500, b"")) as server:
        workspace = workspace_in(tmp_path, roads={"provider": "osrm", "url": server.url})
        tables = dict.fromkeys(QUANTITIES, np.full((2, 2), 17.0))
        with open_router(workspace.settings.roads) as router:
            is_new = np.array([[False, True], [False, False]])
            keep_legs(workspace, router.cache_key, points_of(SITES[:2]), tables, is_new)
        assert known_minutes(workspace, SITES, None, None, LEGS) == {("D", "S1"): 17}
        assert not server.requests
