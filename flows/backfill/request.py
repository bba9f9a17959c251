"""What a backfill is asked to do."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import ClassVar

from models.errors import InputRefused
from models.options import Options

MAX_DAYS = 36_600
_DASK_ADDRESS = re.compile(r"((tcp|tls|wss?|ucxx?)://)?[^/\s]+:\d{1,5}")


@dataclass(frozen=True, kw_only=True)
class Backfill(Options):
    """Raises InputRefused for choices that contradict each other."""

    first_date: date
    last_date: date
    workers: int | None = None
    dask_address: str | None = None
    replan: bool = False
    scenario: str | None = None
    vehicles_file: Path | None = None
    reports: bool = False

    BOUNDS: ClassVar = {"workers": {"ge": 1, "le": 10_000}}

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.first_date > self.last_date:
            raise InputRefused(
                f"`first_date` {self.first_date} is after `last_date` {self.last_date}."
            )
        if (self.last_date - self.first_date).days >= MAX_DAYS:
            raise InputRefused(
                "`first_date` and `last_date` are over a century apart. Check the years."
            )
        # Dask takes half a minute and a traceback to give up on an address that it cannot parse.
        if self.dask_address is not None and not _DASK_ADDRESS.fullmatch(self.dask_address):
            raise InputRefused(
                "`dask_address` needs a host and a port, as in tcp://127.0.0.1:8786."
            )
        if self.scenario is not None and not self.scenario.strip():
            raise InputRefused("`scenario` needs a name, such as one-more-artic.")
        if self.vehicles_file and self.scenario is None:
            raise InputRefused(
                "`vehicles_file` needs `scenario` NAME, so that the real plans stand."
            )
        if self.reports and self.scenario is not None:
            raise InputRefused("Reports are for real plans. Leave out `reports` or `scenario`.")

    @property
    def dates(self) -> list[date]:
        days = (self.last_date - self.first_date).days + 1
        return [self.first_date + timedelta(days=offset) for offset in range(days)]
