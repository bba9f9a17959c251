"""Where runs are kept: history/runs/<date>/<number>_<series>_<outcome>_<visible_ms>_<run_id>/.

The name says all it takes to find a day's current plan, so no file need be opened for that.
sql/views/run_folders.sql reads the same names.
"""

import hashlib
import re
import secrets
import time
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Literal

RunOutcome = Literal["published", "refused", "checked", "withdrawn", "reconciled"]

HISTORY_FOLDER = Path("history")
RUNS_FOLDER = HISTORY_FOLDER / "runs"
# A day's real runs are one series, each scenario's another, and its reconciliations a third.
REAL_SERIES, ACTUALS_SERIES = "real", "actuals"
# In a run's folder, from format 7: the parts of each of its messages that has quantities.
QUANTITIES_FILE = "quantities.json"
# A pruned real plan leaves an empty file, with this after its folder's name.
PRUNED_SUFFIX = ".pruned"
# Up to format 6, their names were the lines of this file in the day's folder.
_PRUNED_LIST = "pruned.txt"

_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_STARTED = "%Y%m%dT%H%M%S"
_NAME = re.compile(r"(\d+)_(real|actuals|scenario-[0-9a-f]+)_([a-z]+)_(\d+)_([0-9A-Za-z-]+)")


@dataclass(frozen=True, order=True)
class RunFolder:
    """`number` counts a day's runs from 1, so their order does not depend on any clock."""

    number: int
    series: str
    outcome: str
    visible_ms: int
    run_id: str
    day_folder: Path

    @property
    def path(self) -> Path:
        name = f"{self.number:04}_{self.series}_{self.outcome}_{self.visible_ms}_{self.run_id}"
        return self.day_folder / name

    @property
    def is_decision(self) -> bool:
        """Whether it ends what stood in its series."""
        return self.outcome in ("published", "withdrawn", "reconciled")

    @property
    def started_at(self) -> datetime:
        """To the second."""
        return datetime.strptime(self.run_id[:15], _STARTED).replace(tzinfo=UTC)


def now_ms() -> int:
    """The clock of `visible_ms`."""
    return time.time_ns() // 1_000_000


def new_run_id(started_at: datetime | None = None) -> str:
    return f"{started_at or datetime.now(UTC):{_STARTED}}-{secrets.token_hex(4)}"


def series_of(scenario: str | None) -> str:
    """A scenario's name is any text, so only its digest goes into a path."""
    if scenario is None:
        return REAL_SERIES
    return "scenario-" + hashlib.sha256(scenario.encode()).hexdigest()[:16]


def day_folder(root: Path, day: date) -> Path:
    return root / RUNS_FOLDER / day.isoformat()


def runs_of(root: Path, day: date) -> list[RunFolder]:
    """The day's committed runs, oldest first."""
    folder = day_folder(root, day)
    return _named(_entries(folder), folder)


def current_plan(root: Path, day: date, scenario: str | None = None) -> RunFolder | None:
    decision = last_decision(root, day, scenario)
    return decision if decision and decision.outcome == "published" else None


def last_decision(root: Path, day: date, scenario: str | None = None) -> RunFolder | None:
    """The last run that published the day or withdrew it."""
    return decisions_on(root, day).get(series_of(scenario))


def current_actuals(root: Path, day: date) -> RunFolder | None:
    return decisions_on(root, day).get(ACTUALS_SERIES)


def decisions_on(root: Path, day: date) -> dict[str, RunFolder]:
    """The last of each series."""
    return {run.series: run for run in runs_of(root, day) if run.is_decision}


def version_of(plan: RunFolder) -> int:
    """A day's first real plan is version 1, even once it is pruned."""
    folder = plan.day_folder
    names = {name.removesuffix(PRUNED_SUFFIX) for name in _entries(folder)}
    if _PRUNED_LIST in names:
        names.update((folder / _PRUNED_LIST).read_text().split())
    runs = _named(names, folder)
    return sum((r.series, r.outcome) == (plan.series, "published") for r in runs if r <= plan)


def days_with_runs(root: Path) -> list[date]:
    names = sorted(_entries(root / RUNS_FOLDER))
    return [date.fromisoformat(name) for name in names if _DATE.fullmatch(name)]


def _named(names: Iterable[str], folder: Path) -> list[RunFolder]:
    matches = filter(None, map(_NAME.fullmatch, names))
    return sorted(RunFolder(int(m[1]), m[2], m[3], int(m[4]), m[5], folder) for m in matches)


def _entries(folder: Path) -> list[str]:
    return [path.name for path in folder.iterdir()] if folder.is_dir() else []
