"""The choices that a run makes about solving."""

import os
from dataclasses import dataclass

from models.plan import Method


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    """`iterations` replaces the clock. Without `cores`, the search uses all it may run on."""

    method: Method = "best"
    time_limit_seconds: float = 30
    iterations: int | None = None
    seed: int = 0
    allow_partial: bool = False
    cores: int | None = None


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
