"""One lock for each part of a workspace. The system releases a killed run's locks."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from filelock import FileLock, Timeout

from connectors.storage.disk import disk_failures_explained
from models.errors import TransientFailure

TIMEOUT_SECONDS = 600.0
_POLL_SECONDS = 0.01


@contextmanager
def locked(
    root: Path, part: Literal["warehouse", "history", "reports", "mirror", "actuals", "board"]
) -> Iterator[None]:
    """Not re-entrant.

    A run holds `queue` while it waits for `lock`. A backfill that releases `lock` needs `queue`
    to get it again, so it cannot overtake a waiting daily run.
    """
    # Every version must use these file names, or two versions would write at once.
    queue = FileLock(root / ".locks" / f"{part}.next")
    lock = FileLock(root / ".locks" / f"{part}.turn")
    with disk_failures_explained(root):
        try:
            with queue.acquire(TIMEOUT_SECONDS, _POLL_SECONDS):
                lock.acquire(TIMEOUT_SECONDS, _POLL_SECONDS)
        except Timeout:
            raise TransientFailure(
                f"Another fuelroute run has held the {part} of {root} for over "
                f"{TIMEOUT_SECONDS:.0f} seconds. Let it finish, or stop it, and run again."
            ) from None
    try:
        yield
    finally:
        lock.release()
