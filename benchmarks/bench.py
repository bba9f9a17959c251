"""What the suites share: their days, and how a gap is written."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import NamedTuple

from benchmarks.generators import locations, write_drop_days, write_fleet_day

Cells = Sequence[object]


class Bench(NamedTuple):
    """`data` is the folder of public data, if any. `pool` runs one-core work, a job to a core."""

    data: Path | None
    seeds: range
    scratch: Path
    pool: Executor

    def drop_day(self, shape: str, stations: int, seed: int = 1) -> Path:
        folder = self.scratch / f"{shape}-{stations}-{seed}"
        return write_drop_days(folder, locations(self._stations), shape, stations, seed)

    def fleet_day(self, stations: int, seed: int = 1, *extras: str) -> Path:
        folder = self.scratch / "-".join(["fleet", str(stations), str(seed), *extras])
        return write_fleet_day(folder, locations(self._stations), stations, seed, extras)

    def instances(self, known_costs: Mapping[str, float]) -> list[tuple[Path, float]]:
        """The files of those that the data has, each with its best known cost."""
        files = sorted(self.data.rglob("*.vrp")) if self.data else []
        return [(file, known_costs[file.stem]) for file in files if file.stem in known_costs]

    def gap_to_known(self, cost: float, known: float) -> str:
        """Known costs are for the real locations."""
        return gap(cost / known) if self._stations else ""

    @property
    def _stations(self) -> Path | None:
        return next(self.data.glob("stations/lombardy.csv"), None) if self.data else None


def gap(ratio: float) -> str:
    return f"{ratio - 1:+.2%}"


def proven_gap(cost: float, lower_bound: float | None) -> str:
    return f"{cost / lower_bound - 1:.1%}" if lower_bound else "none"


def span(counts: Sequence[int]) -> str:
    return "-".join(map(str, sorted({min(counts), max(counts)})))
