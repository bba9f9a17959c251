import shutil

import pytest

from connectors.publishing.repair import repair
from connectors.warehouse.connection import open_warehouse
from tests.connectors.workspaces import make_workspace


@pytest.fixture
def untouched(tmp_path):
    """A workspace that holds only settings and inputs."""
    return make_workspace(tmp_path / "workspace")


@pytest.fixture(scope="session")
def set_up_once(tmp_path_factory):
    workspace = make_workspace(tmp_path_factory.mktemp("store") / "workspace")
    repair(workspace)
    with open_warehouse(workspace):
        pass
    return workspace, shutil.copytree(workspace.root, workspace.root.with_name("pristine"))


@pytest.fixture
def workspace(set_up_once):
    """Has its empty databases. It is restored in place, since a moved one rebuilds its views."""
    workspace, pristine = set_up_once
    shutil.rmtree(workspace.root)
    shutil.copytree(pristine, workspace.root)
    return workspace
