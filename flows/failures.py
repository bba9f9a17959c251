"""Anything that goes wrong, as a message fit for a terminal, a webhook or Prefect's UI."""

import os
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from models.errors import FuelrouteError, OutsideFailure
from models.steps import current_runner


def is_debugging() -> bool:
    return os.environ.get("FUELROUTE_DEBUG") == "1"


def messages_of(error: Exception) -> tuple[str, ...]:
    """For an error that is caught, so that the run goes on. Shows its traceback when debugging."""
    if is_debugging():
        for line in "".join(traceback.format_exception(error)).splitlines():
            current_runner().announce(line)
    return explained(error).messages


@contextmanager
def failure_as_warning(consequence: str) -> Iterator[list[str]]:
    """For a step that the run can do without. If it fails, the list gains a warning."""
    warnings: list[str] = []
    try:
        yield warnings
    except Exception as error:
        warnings.append(f"{consequence}: {' '.join(messages_of(error))}")


def explained(error: Exception) -> FuelrouteError:
    if isinstance(error, FuelrouteError):
        return error
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return OutsideFailure(
            f"{place}{error.strerror or error}. "
            "Check the path, its permissions and the disk's free space, then run again."
        )
    if isinstance(error, MemoryError):
        return OutsideFailure("The machine ran out of memory. Free some, then run again.")
    return FuelrouteError(
        f"fuelroute met an error that it does not know: {type(error).__name__}: {error}",
        "Run again with FUELROUTE_DEBUG=1 to see where.",
    )
