"""The log of a command that keeps running: dated lines, which users' text cannot forge."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from fuelroute.terminal.text import print_line, stdout

_LEVELS = {"fuelroute": logging.INFO, "flows": logging.INFO, "uvicorn": logging.ERROR}


class _DatedLines(logging.Handler):
    """A message is one line. Only a traceback has more, and those are indented."""

    def __init__(self) -> None:
        super().__init__()
        self._console = stdout()

    def emit(self, record: logging.LogRecord) -> None:
        moment = datetime.fromtimestamp(record.created)
        label = f"{record.levelname.lower()}: " if record.levelno > logging.INFO else ""
        print_line(self._console, f"{moment:%Y-%m-%d %H:%M:%S} {label}{record.getMessage()}")
        if record.exc_info:
            for line in logging.Formatter().formatException(record.exc_info).split("\n"):
                print_line(self._console, f"    {line}")


@contextmanager
def dated_log() -> Iterator[logging.Logger]:
    handler = _DatedLines()
    loggers = list(map(logging.getLogger, _LEVELS))
    for logger in loggers:
        logger.setLevel(_LEVELS[logger.name])
        logger.addHandler(handler)
        # Prefect's handler on the root would print each line again.
        logger.propagate = False
    try:
        yield logging.getLogger("fuelroute")
    finally:
        for logger in loggers:
            logger.removeHandler(handler)
            logger.propagate = True
