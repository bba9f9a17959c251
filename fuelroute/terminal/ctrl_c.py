"""Ctrl-C stops a run whichever library it lands in."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


class CtrlC:
    """DuckDB turns a KeyboardInterrupt into an ordinary error, and a finaliser can lose one.

    A backfill would count that as one bad day and go on, so the key press is remembered.
    """

    def __init__(self) -> None:
        self._was_pressed = False

    @contextmanager
    def noticed(self) -> Iterator[None]:
        is_ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if is_ours:
            signal.signal(signal.SIGINT, self._press)
        try:
            with self.honoured():
                yield
        finally:
            if is_ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    @contextmanager
    def honoured(self) -> Iterator[None]:
        """After a press, no work starts, and an error is taken for the press."""
        if self._was_pressed:
            raise KeyboardInterrupt
        try:
            yield
        except Exception:
            if self._was_pressed:
                raise KeyboardInterrupt from None
            raise

    def _press(self, signal_number: int, frame: FrameType | None) -> None:
        self._was_pressed = True
        raise KeyboardInterrupt
