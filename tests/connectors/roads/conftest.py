import pytest

from connectors.roads import server


@pytest.fixture(autouse=True)
def _retry_at_once(monkeypatch):
    monkeypatch.setattr(server, "FIRST_WAIT_SECONDS", 0)
