"""The choices that a run makes about solving. Flags, settings and deployments defer to these."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, ClassVar, Self, get_args

from models.errors import InputRefused
from models.plan import Method


@dataclass(frozen=True)
class Options:
    """`BOUNDS` are in pydantic's terms. A whole number has `ge`, and any other number `gt`."""

    BOUNDS: ClassVar[Mapping[str, Mapping[str, Any]]]

    @classmethod
    def among(cls, parameters: Mapping[str, Any], **defaults: Any) -> Self:
        """From a front end's parameters of the same names. One that is None was not given."""
        given = {field.name: parameters.get(field.name) for field in fields(cls)}
        return cls(**defaults | {name: value for name, value in given.items() if value is not None})

    def __post_init__(self) -> None:
        for name, bounds in self.BOUNDS.items():
            value, most = getattr(self, name), bounds["le"]
            if "ge" in bounds:
                is_valid = isinstance(value, Integral) and bounds["ge"] <= value <= most
                remedy = f"a whole number from {bounds['ge']} to {most:,}"
            else:
                is_valid = isinstance(value, Real) and bounds["gt"] < value <= most
                remedy = f"more than {bounds['gt']} and at most {most:,}"
            is_left_out = value is None and getattr(type(self), name) is None
            if not (is_valid or is_left_out):
                raise InputRefused(f"`{name}` is {value!r}. Give {remedy}.")


@dataclass(frozen=True, kw_only=True)
class SolveOptions(Options):
    """`iterations` replaces the clock. Without `cores`, the search uses all it may run on."""

    method: Method = "best"
    time_limit_seconds: float = 30
    iterations: int | None = None
    seed: int = 0
    allow_partial: bool = False
    cores: int | None = None

    # A larger value is taken for a mistake.
    BOUNDS: ClassVar = {
        "time_limit_seconds": {"gt": 0, "le": 7 * 24 * 3600},
        "iterations": {"ge": 1, "le": 10**12},
        "seed": {"ge": 0, "le": 2**31 - 1},
        "cores": {"ge": 1, "le": 1024},
    }

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise InputRefused(f"`method` is {self.method!r}. Choose fja or best.")
        super().__post_init__()


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
