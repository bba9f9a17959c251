"""A file's whole content, taken once it has stopped changing."""

import errno
import hashlib
import os
import stat
import sys
import time
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from connectors.files.limits import MAX_FILE_BYTES, MEGABYTE
from connectors.files.writers import is_open_for_writing, may_be_locked
from models.errors import InputRefused, OutsideFailure, TransientFailure

QUIET_SECONDS = 1.0
# A stalled upload and a spreadsheet that someone is only looking at both hold a file open.
QUIET_SECONDS_WHILE_OPEN = 30.0
PATIENCE_SECONDS = 45.0
_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Snapshot:
    """`name` is the file's path relative to inputs/, as messages and `source_file` show it."""

    name: str
    content: bytes = field(repr=False)
    saved_at_utc: datetime | None = None

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def read_settled(path: Path, inputs: Path) -> Snapshot:
    """Raises TransientFailure if the file is still being written when patience runs out."""
    name = os.fsencode(path.relative_to(inputs).as_posix()).decode(errors="replace")
    deadline = time.monotonic() + PATIENCE_SECONDS
    try:
        while (content := _content_if_free(path, name)) is None:
            if time.monotonic() > deadline:
                raise TransientFailure(
                    f"{name} is still being written, or another program has locked it. Run again "
                    "when it is complete and closed."
                )
            time.sleep(_POLL_SECONDS)
        saved_seconds = int(min(max(path.stat().st_mtime, 0), time.time()))
    except (FileNotFoundError, PermissionError) as error:
        raise InputRefused(
            f"{name} cannot be opened: {error.strerror}. Check that it exists and may be read."
        ) from None
    except OSError as error:
        raise OutsideFailure(f"{name} cannot be read: {error.strerror}. Check the disk.") from None
    return Snapshot(name, content, datetime(1970, 1, 1) + timedelta(seconds=saved_seconds))


def _content_if_free(path: Path, name: str) -> bytes | None:
    try:
        return _content_if_settled(path, name)
    except OSError as error:
        # Windows, and a share mounted from it, report another program's lock as a refusal.
        if error.errno in (errno.EACCES, errno.EBUSY) and may_be_locked(path):
            return None
        raise


def _content_if_settled(path: Path, name: str) -> bytes | None:
    before = path.stat()
    _refuse_unless_readable(before, name)
    age_seconds = _age_seconds(before)
    if 0 <= age_seconds < QUIET_SECONDS:
        return None
    if 0 <= age_seconds < QUIET_SECONDS_WHILE_OPEN and is_open_for_writing(path):
        return None
    if age_seconds < 0:  # A file server's clock runs ahead, so watch the file instead.
        time.sleep(QUIET_SECONDS)
    with path.open("rb") as file:
        content = file.read(before.st_size)
    return content if _version(path.stat()) == _version(before) else None


def _refuse_unless_readable(status: os.stat_result, name: str) -> None:
    if not stat.S_ISREG(status.st_mode):
        raise InputRefused(f"{name} is not an ordinary file. Move it out of inputs/.")
    if status.st_size > MAX_FILE_BYTES:
        raise InputRefused(
            f"{name} is {status.st_size // MEGABYTE:,} MB, and the limit is "
            f"{MAX_FILE_BYTES // MEGABYTE:,} MB. Split it into smaller files."
        )


def _age_seconds(status: os.stat_result) -> float:
    """An archive may date a file ahead. Then st_ctime tells, except that on Windows it is the
    time of creation, which says nothing of the last write.
    """
    now = time.time()
    is_misdated = status.st_mtime > now and sys.platform != "win32"
    return now - (status.st_ctime if is_misdated else status.st_mtime)


def _version(status: os.stat_result) -> tuple[int, int, int]:
    return status.st_ino, status.st_size, status.st_mtime_ns
