import pytest

from connectors.files import snapshot
from tests.connectors.store.workspaces import make_workspace


@pytest.fixture(autouse=True, scope="module")
def files_settle_at_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(snapshot, "QUIET_SECONDS", 0)
        yield


@pytest.fixture
def workspace(tmp_path):
    return make_workspace(tmp_path / "workspace")
