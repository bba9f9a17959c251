import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from filelock import FileLock, Timeout

from connectors.storage import turns
from connectors.storage.turns import turn_at
from models.errors import TransientFailure


def is_taken(path):
    try:
        with FileLock(path, blocking=False):
            return False
    except Timeout:
        return True


def test_a_busy_run_cannot_overtake_one_that_waits(tmp_path):
    order = []

    def take_a_turn(who):
        with turn_at(tmp_path, "history"):
            order.append(who)

    with ThreadPoolExecutor() as pool:
        with turn_at(tmp_path, "history"):
            pool.submit(take_a_turn, "daily")
            while not is_taken(tmp_path / ".locks" / "history.next"):
                threading.Event().wait(0.01)
        take_a_turn("backfill")
    assert order == ["daily", "backfill"]


def test_the_wait_for_a_turn_is_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr(turns, "PATIENCE_SECONDS", 0.05)
    with (
        turn_at(tmp_path, "history"),
        pytest.raises(TransientFailure, match="Another fuelroute run"),
        turn_at(tmp_path, "history"),
    ):
        pass
