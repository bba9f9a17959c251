"""A file's whole content, taken once it has stopped changing."""

import hashlib
import os
import signal
import stat
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from connectors.files.limits import MAX_FILE_BYTES, MEGABYTE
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

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def read_settled(path: Path, inputs: Path) -> Snapshot:
    """Raises TransientFailure if the file is still being written when patience runs out."""
    name = os.fsencode(path.relative_to(inputs).as_posix()).decode(errors="replace")
    deadline = time.monotonic() + PATIENCE_SECONDS
    try:
        while (content := _content_if_settled(path, name)) is None:
            if time.monotonic() > deadline:
                raise TransientFailure(
                    f"{name} is still being written. Run again when it is complete."
                )
            time.sleep(_POLL_SECONDS)
    except (FileNotFoundError, PermissionError) as error:
        raise InputRefused(
            f"{name} cannot be opened: {error.strerror}. Check that it exists and may be read."
        ) from None
    except OSError as error:
        raise OutsideFailure(f"{name} cannot be read: {error.strerror}. Check the disk.") from None
    return Snapshot(name, content)


def _content_if_settled(path: Path, name: str) -> bytes | None:
    before = path.stat()
    _refuse_unless_readable(before, name)
    with path.open("rb") as file:
        quiet_seconds = QUIET_SECONDS_WHILE_OPEN if _is_open_for_writing(file) else QUIET_SECONDS
        if 0 <= _age_seconds(before) < quiet_seconds:
            return None
        if _age_seconds(before) < 0:  # A file server's clock runs ahead, so watch the file instead.
            time.sleep(QUIET_SECONDS)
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
    return time.time() - min(status.st_mtime, status.st_ctime)


def _version(status: os.stat_result) -> tuple[int, int, int]:
    return status.st_ino, status.st_size, status.st_mtime_ns


def _is_open_for_writing(file: BinaryIO) -> bool:
    """Linux refuses a read lease while any program has the file open for writing."""
    if sys.platform != "linux":
        return False
    import fcntl

    try:
        # A writer that arrives during the lease raises a signal, by default a fatal one.
        fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_UNLCK)
    except BlockingIOError:
        return True
    except OSError:  # Another user's file, or a file system without leases.
        return False
    return False
