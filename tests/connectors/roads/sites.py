"""Sites for the road tests, and short ways to measure them."""

import pytest

from connectors.roads.measure import measure_day
from connectors.settings import Settings
from connectors.workspace import Workspace
from data_contracts.records import Site
from models.errors import InputRefused


def sites_at(*points):
    """Depot D, then stations S1, S2 and so on."""
    depot, *stations = points
    return [
        Site("D", "depot", "depots.csv, row 2", None, *depot),
        *(
            Site(f"S{number}", "station", f"stations.csv, row {number + 1}", None, *point)
            for number, point in enumerate(stations, 1)
        ),
    ]


def workspace_in(folder, **settings):
    return Workspace(folder, Settings(**settings))


def travel_of(workspace, sites, distances=None, durations=None):
    return measure_day(workspace, sites, distances, durations).travel


def refusals_of(workspace, sites, distances=None, durations=None):
    with pytest.raises(InputRefused) as refusal:
        measure_day(workspace, sites, distances, durations)
    return refusal.value.messages
