import pytest

from connectors.views import analytics_file
from connectors.warehouse import connection

_ANALYTICS_FILES, _EMPTY_WAREHOUSES = [], []


def pytest_collection_modifyitems(items):
    """Prefect's tests are the longest. Connectors need no search, so run while it compiles."""
    items.sort(
        key=lambda item: (
            not item.get_closest_marker("xdist_group"),
            "connectors" not in item.nodeid.split("/"),
        )
    )


@pytest.fixture(autouse=True, scope="module")
def files_settle_at_once():
    """Tests write whole files, so they need not wait to see whether one is still growing."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("connectors.files.snapshot.QUIET_SECONDS", 0)
        yield


@pytest.fixture(autouse=True)
def analytics_file_is_built_once(request, monkeypatch):
    """Building it is half of a new workspace's first run, and a copy serves any workspace.

    Only the path that it records differs, so the tests of views and publishing build their own.
    """
    if {"views", "publishing"} & set(request.path.parts[-3:]):
        return
    build = analytics_file._database_of

    def first_one_built(script, draft):
        if not _ANALYTICS_FILES:
            _ANALYTICS_FILES.append(build(script, draft))
        return _ANALYTICS_FILES[0]

    monkeypatch.setattr(analytics_file, "_database_of", first_one_built)


@pytest.fixture(autouse=True)
def empty_warehouse_is_built_once(request, monkeypatch):
    """Every new workspace gets the same one. The tests of connectors build their own."""
    if "connectors" in request.node.nodeid.split("/"):
        return
    create = connection._create

    def copy_of_the_first(path):
        if not _EMPTY_WAREHOUSES:
            create(path)
            _EMPTY_WAREHOUSES.append(path.read_bytes())
        path.write_bytes(_EMPTY_WAREHOUSES[0])

    monkeypatch.setattr(connection, "_create", copy_of_the_first)


@pytest.fixture
def s3(monkeypatch):
    from tests.s3_server import s3_server

    with s3_server(monkeypatch) as server:
        yield server
