import pytest


def pytest_collection_modifyitems(items):
    """Connectors first: they need no search, so they run while another process compiles it."""
    items.sort(key=lambda item: "connectors" not in item.nodeid.split("/"))


@pytest.fixture(autouse=True)
def files_settle_at_once(monkeypatch):
    """Tests write whole files, so they need not wait to see whether one is still growing."""
    monkeypatch.setattr("connectors.files.snapshot.QUIET_SECONDS", 0)


@pytest.fixture
def s3(monkeypatch):
    from tests.s3_server import s3_server

    with s3_server(monkeypatch) as server:
        yield server
