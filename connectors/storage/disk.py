"""Writes that survive a power cut or a held file, and the message for a write that fails."""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from models.errors import OutsideFailure

# Long enough for a virus scanner or a query to finish. A spreadsheet stays open for hours.
RETRY_SECONDS = 3.0
_POLL_SECONDS = 0.1


def change_each(
    paths: Iterable[Path], change: Callable[[Path], object], *, retry: bool = True
) -> dict[Path, PermissionError]:
    """Applies `change` to every path, and returns those that are still held after retrying.

    Windows refuses to replace or delete a file that another program has open.
    """
    deadline = time.monotonic() + (RETRY_SECONDS if retry else 0)
    while True:
        held = {}
        for path in paths:
            try:
                change(path)
            except PermissionError as error:
                held[path] = error
        if not held or time.monotonic() >= deadline:
            return held
        paths = held
        time.sleep(_POLL_SECONDS)


def write_durably(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        _sync(file.fileno())


def rename_durably(source: Path, target: Path) -> None:
    make_folder(target.parent)
    if held := change_each([target], source.replace):
        raise held[target]
    sync_folder(target.parent)


def replace_durably(path: Path, content: bytes) -> None:
    """Readers see the old content or the new. Writers must hold a lock."""
    make_folder(path.parent)
    draft = path.with_name(".draft")
    try:
        write_durably(draft, content)
        rename_durably(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def drafts_in(folder: Path) -> Path:
    """Each folder has its own, because a rename cannot cross from one disk to another."""
    return folder / ".drafts"


def make_folder(folder: Path) -> None:
    if not folder.is_dir():
        make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        sync_folder(folder.parent)


def sync_folder(folder: Path) -> None:
    if os.name == "nt":  # Windows cannot open a folder.
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        _sync(descriptor)
    finally:
        os.close(descriptor)


def _sync(descriptor: int) -> None:
    """On macOS, fsync leaves the data in the drive's cache."""
    if sys.platform == "darwin":
        import fcntl

        try:
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
        except OSError as error:
            # Some file systems, such as network shares, have only fsync.
            if error.errno not in (errno.ENOTSUP, errno.EINVAL, errno.ENOTTY):
                raise
    os.fsync(descriptor)


@contextmanager
def disk_failures_explained(root: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise disk_failure(error.filename or root, error.strerror or str(error)) from error


def disk_failure(path: Path | str, cause: str) -> OutsideFailure:
    return OutsideFailure(
        f"{path} could not be read or written: {cause.rstrip('.')}. Check the disk's free space "
        "and permissions, then run again. Earlier plans are unharmed."
    )
