"""Keeps loaded days until their sources, their standing runs or the clock have moved on."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path
from threading import RLock

from connectors.publishing.reading import decision_on
from connectors.settings import SETTINGS_FILE
from connectors.storage.run_folders import last_decision
from connectors.warehouse.connection import scratch_warehouse
from connectors.workspace import UnsavedFile, Workspace
from flows.board.loading import Loaded, load
from flows.board.published import Decided, decided_by
from flows.board.work import NOW, Work, digest_of
from flows.replanning import ReplanRequest
from flows.slow_imports import import_slow
from models.dispatch.drafts.judging import judged
from models.errors import InputRefused
from models.missed_orders.review import DAYS_LOOKED_AT

# While a day is under way, or its orders come from a database, a snapshot lasts this long at most.
FRESH_SECONDS = 300
MOST_KEPT = 12


class Snapshots:
    """`lock` is held by whoever loads or writes. A day that is kept is given without it."""

    def __init__(self, workspace: Workspace) -> None:
        self.lock = RLock()
        self._opened = _versions(workspace.root / SETTINGS_FILE), workspace
        self._kept: dict[object, Loaded] = {}

    @property
    def workspace(self) -> Workspace:
        """With its settings as they are now."""
        known, workspace = self._opened
        if known != (version := _versions(workspace.root / SETTINGS_FILE)):
            self._opened = version, Workspace.open(workspace.root)
        return self._opened[1]

    def now(self) -> datetime:
        return self.workspace.settings.local_now().replace(second=0, microsecond=0)

    def decided(self, day: date) -> Decided:
        return decided_by(self.workspace, decision_on(self.workspace, day))

    def request_of(self, work: Work) -> ReplanRequest:
        """For what can only happen once the day has begun."""
        if request := work.request(self.decided(work.delivery_date).standing, self.now()):
            return request
        raise InputRefused("The day has not begun. Set the board's time first.")

    def sources_stamp(self) -> str:
        workspace = self.workspace
        paths = workspace.root / SETTINGS_FILE, workspace.inputs, workspace.root / "contracts"
        is_polled = workspace.settings.order_database.is_configured
        return digest_of((_versions(*paths), is_polled and _period(self.now())))

    def stamp(self, day: date, follows_clock: bool = True) -> str:
        """It changes whenever the day may look different."""
        # Other days' plans bear on a day's tanks, carried orders and drivers' hours.
        around = (day + timedelta(n) for n in range(-DAYS_LOOKED_AT, DAYS_LOOKED_AT + 1))
        runs = [last_decision(self.workspace.root, each) for each in around]
        now, standing = self.now(), self.decided(day).standing
        clock = None
        if follows_clock and 0 <= (now.date() - day).days <= 1:
            clock = _period(now), sum(route.starts_at <= now for route in standing.routes)
        return digest_of((self.sources_stamp(), runs, clock))

    def of(self, work: Work) -> Loaded:
        """Looking changes nothing that later runs remember."""
        if not (loaded := self._kept.get(self._key(work))):
            with self.lock:
                if not (loaded := self._kept.get(key := self._key(work))):
                    loaded = self.tried(work)
                    # So that even the first edit works out only the trucks that it changes.
                    judged(loaded.snapshot.assessor, loaded.snapshot.day, loaded.opening_draft)
                    self._kept = dict(list(self._kept.items())[1 - MOST_KEPT :]) | {key: loaded}
        return loaded.with_late_tanks(work.late_tanks)

    def tried(self, work: Work, unsaved: UnsavedFile | None = None) -> Loaded:
        with self.lock, scratch_warehouse(self.workspace) as scratch:
            return self._load(replace(scratch, unsaved=unsaved), work)

    def afresh(self, work: Work, unsaved: UnsavedFile | None) -> Loaded:
        """From the real warehouse. What was kept may lack orders that a database now has."""
        with self.lock:
            self._kept = {}
            loaded = self._load(replace(self.workspace, unsaved=unsaved), work)
            return loaded.with_late_tanks(work.late_tanks)

    def _load(self, workspace: Workspace, work: Work) -> Loaded:
        import_slow("data_contracts.check")
        decided = self.decided(work.delivery_date)
        request = work.request(decided.standing, self.now())
        return load(workspace, work.delivery_date, decided, request)

    def _key(self, work: Work) -> object:
        day = work.delivery_date
        at = work.on_the_clock(self.decided(day).standing, self.now()).at
        return day, at, work.without, work.late, self.stamp(day, follows_clock=at == NOW)


def _period(moment: datetime) -> int:
    return (moment - datetime.min) // timedelta(seconds=FRESH_SECONDS)


def _versions(*paths: Path) -> list[tuple[object, ...]]:
    return sorted(version for path in paths for version in _versions_under(path, set()))


def _versions_under(
    path: Path | os.DirEntry[str], folders: set[str]
) -> Iterator[tuple[object, ...]]:
    """A link may lead back to one of the `folders` already seen."""
    with suppress(OSError):
        if not path.is_dir():
            status = path.stat()
            yield os.fspath(path), status.st_ino, status.st_size, status.st_mtime_ns
        elif (real := os.path.realpath(path)) not in folders:
            folders.add(real)
            for entry in list(os.scandir(os.fspath(path))):
                yield from _versions_under(entry, folders)
