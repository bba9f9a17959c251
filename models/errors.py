"""Failures that a user can act on. Each message says where, what, and what to do."""

from typing import Any

# A refusal's message that starts so is shown as a hint, since it names no fault of its own.
PARTIAL_PLAN_HINT = "`allow_partial` plans"


class FuelrouteError(Exception):
    """A failure with one or more messages that are fit to show without a traceback."""

    def __init__(self, *messages: str) -> None:
        super().__init__(*messages)
        self.messages = messages

    def __str__(self) -> str:
        return "\n".join(self.messages)


class InputRefused(FuelrouteError):
    """The inputs cannot be planned as they stand."""

    # What the pipeline had found by then, for the record of the refusal.
    found: Any = None


class NoSuchTable(InputRefused):
    """A file does not hold the table that it is named for."""


class NoPlanExists(InputRefused):
    """It is proven that no plan serves every order."""


class NoPlanFound(InputRefused):
    """No plan that serves every order was found in time, though one may exist."""


class Cancelled(FuelrouteError):
    """The caller stopped the solvers before they had a plan."""


class OutsideFailure(FuelrouteError):
    """Something other than the inputs failed: a disk, a router, a database."""


class TransientFailure(OutsideFailure):
    """An outside failure that can pass on a retry."""


class PlanRejected(FuelrouteError):
    """A solver's plan failed verification. This is a bug in fuelroute, not in the inputs."""
