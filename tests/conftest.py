import pytest


@pytest.fixture(autouse=True)
def files_settle_at_once(monkeypatch):
    """Tests write whole files, so they need not wait to see whether one is still growing."""
    monkeypatch.setattr("connectors.files.snapshot.QUIET_SECONDS", 0)
