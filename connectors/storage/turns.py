"""Runs take turns at each part of a workspace. The system frees a killed run's turn."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from filelock import FileLock, Timeout

from connectors.storage.disk import disk_failures_explained
from models.errors import TransientFailure

PATIENCE_SECONDS = 600.0
_POLL_SECONDS = 0.01


@contextmanager
def turn_at(root: Path, part: Literal["warehouse", "history", "reports"]) -> Iterator[None]:
    """Not re-entrant.

    Whoever waits for the turn holds the place next in line. A backfill that gives up its turn
    and wants another must first get that place, so it cannot overtake a waiting daily run.
    """
    next_in_line = FileLock(root / ".locks" / f"{part}.next")
    turn = FileLock(root / ".locks" / f"{part}.turn")
    with disk_failures_explained(root):
        try:
            with next_in_line.acquire(PATIENCE_SECONDS, _POLL_SECONDS):
                turn.acquire(PATIENCE_SECONDS, _POLL_SECONDS)
        except Timeout:
            raise TransientFailure(
                f"Another fuelroute run has held the {part} of {root} for over "
                f"{PATIENCE_SECONDS:.0f} seconds. Let it finish, or stop it, and run again."
            ) from None
    try:
        yield
    finally:
        turn.release()
