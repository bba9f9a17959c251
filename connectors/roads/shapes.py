"""Each trip's path along the roads, for maps."""

from collections.abc import Sequence

from connectors.workspace import Workspace
from data_contracts.records import Site
from models.plan import Route


def route_shapes(
    workspace: Workspace, sites: Sequence[Site], routes: Sequence[Route]
) -> dict[str, str]:
    """A GeoJSON LineString for each route_id; none without a router."""
    return {}
