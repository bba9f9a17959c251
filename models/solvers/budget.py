"""How long a solver may work: by the clock, or by counted work so that a run can be repeated."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from threading import Event

from models.errors import Cancelled, NoPlanFound

_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


@contextmanager
def stopping_on(stop: Event | None) -> Iterator[None]:
    """Every budget that is made inside is spent as soon as any thread sets `stop`."""
    token = _stop.set(stop)
    try:
        yield
    except NoPlanFound:
        if stop and stop.is_set():
            raise Cancelled("The solver was stopped before it had a plan.") from None
        raise
    finally:
        _stop.reset(token)


@dataclass(frozen=True)
class Budget:
    """A deadline on the monotonic clock, or a number of search `iterations`."""

    deadline: float = math.inf
    iterations: int | None = None
    stop: Event | None = field(default_factory=_stop.get, compare=False)

    @classmethod
    def of_seconds(cls, seconds: float) -> "Budget":
        return cls(deadline=time.monotonic() + seconds)

    @property
    def is_stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.is_stopped else max(0.0, self.deadline - time.monotonic())

    @property
    def is_spent(self) -> bool:
        return self.seconds_left == 0

    def share(self, fraction: float) -> "Budget":
        """A budget for that fraction of what is left. Time it does not use stays in this one."""
        if self.iterations is not None:
            return replace(self, iterations=math.ceil(self.iterations * fraction))
        return replace(self, deadline=time.monotonic() + self.seconds_left * fraction)

    def less(self, seconds: float) -> "Budget":
        """Keeps that many seconds back for later work, but never more than half of what is left."""
        return Budget(self.deadline - min(seconds, self.seconds_left / 2), self.iterations)

    def after(self, fraction: float) -> "Budget":
        """What remains once a share is spent. Only iterations need reducing, not a deadline."""
        return self if self.iterations is None else self.share(1 - fraction)

    def parts(self, count: int) -> Iterator["Budget"]:
        """Equal budgets to spend one after another. Each starts when it is asked for."""
        for done in range(count):
            yield self.share(1 / (count - done if self.iterations is None else count))


NO_DEADLINE = Budget()
