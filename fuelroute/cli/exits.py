"""How a command ends: its exit code, and a message in place of a traceback."""

import logging
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum

import typer

from flows.failures import explained, is_debugging
from flows.outcome import Status
from fuelroute.terminal.text import print_messages, stderr
from models.errors import InputRefused, OutsideFailure


class ExitCode(IntEnum):
    DONE = 0
    FAILED = 1
    USAGE = 2
    REFUSED = 3
    PARTIAL = 4
    INTERRUPTED = 130


_WORST_FIRST: dict[Status, ExitCode] = {
    "failed": ExitCode.FAILED,
    "refused": ExitCode.REFUSED,
    "partial": ExitCode.PARTIAL,
}


def exit_for(statuses: Iterable[Status]) -> typer.Exit:
    seen = set(statuses)
    codes = (code for status, code in _WORST_FIRST.items() if status in seen)
    return typer.Exit(next(codes, ExitCode.DONE))


def fail_if_any(mirror_faults: Sequence[str]) -> None:
    """After the command's own result is shown, since that stands."""
    if mirror_faults:
        raise OutsideFailure(*mirror_faults)


def wrong_usage(message: str) -> typer.Exit:
    """For what the parser cannot see, such as two flags that contradict each other."""
    print_messages(stderr(), [message], "error")
    return typer.Exit(ExitCode.USAGE)


@contextmanager
def refusal_as_wrong_usage() -> Iterator[None]:
    try:
        yield
    except InputRefused as refusal:
        raise wrong_usage(str(refusal)) from None


@contextmanager
def plain_failures() -> Iterator[None]:
    """Keep libraries quiet, and end with a message and an exit code if anything is raised."""
    if is_debugging():
        yield
        return
    try:
        with _quiet_libraries():
            yield
    except typer.Exit:
        raise
    except KeyboardInterrupt as interruption:
        stderr().print(" ".join(["Stopped.", *getattr(interruption, "__notes__", ())]))
        raise typer.Exit(ExitCode.INTERRUPTED) from None
    except Exception as error:
        failure = explained(error)
        print_messages(stderr(), failure.messages, "error")
        is_refusal = isinstance(failure, InputRefused)
        raise typer.Exit(ExitCode.REFUSED if is_refusal else ExitCode.FAILED) from None


@contextmanager
def _quiet_libraries() -> Iterator[None]:
    # With any handler in place, logging does not fall back on the terminal.
    silence = logging.NullHandler()
    logging.root.addHandler(silence)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda *_, **__: None
            yield
    finally:
        logging.root.removeHandler(silence)
