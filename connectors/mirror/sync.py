"""Brings the mirror up to date a day at a time, whatever earlier runs failed to send."""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from connectors.mirror.store import Store, store_failures_explained
from connectors.publishing.plans_folder import COPIED
from connectors.publishing.repair import repair
from connectors.report.folder import PAGE, is_report_file
from connectors.storage.disk import disk_failures_explained, replace_durably
from connectors.storage.locks import locked
from connectors.storage.run_folders import HISTORY_FOLDER, days_with_runs
from connectors.workspace import Workspace
from models.grouping import group_by

# The size and time of change of each file, when it was last sent to each URL.
LEDGER = HISTORY_FOLDER / "mirrored.json"
FOLDERS = ("plans", "reports")

_INDEX = f"reports/{PAGE}"
_TABLES = "|".join(table.name for copied in COPIED.values() for table in copied.tables)
_WATCHED = tuple(f"plans/{copied.tables[0].name}/" for copied in COPIED.values())
_PLAN_FILE = re.compile(rf"plans/(?:{_TABLES})/([\d-]+)[.]parquet")
_REPORT_FILE = re.compile(r"reports/([\d-]+)/([^/]+)")

Stamps = dict[str, list[int]]


def update_mirror(workspace: Workspace, options: Mapping[str, Any]) -> None:
    """`options` are for the URL's fsspec file system, and may hold credentials.

    Only our own files are sent or removed, and only for days in this workspace's history.
    """
    url, root = workspace.settings.mirror.url, workspace.root
    assert url
    # Or a file that was deleted from plans/ by mistake would go from the mirror too.
    repair(workspace)
    with store_failures_explained(url, options), locked(root, "mirror"):
        store, ledger = Store(url, options), _read_ledger(root)
        sent, sizes = ledger.setdefault(url, {}), store.sizes(FOLDERS)
        try:
            for names in _by_day(root, {*sizes, *_local_names(root)}):
                _update_day(root, store, names, sizes, sent)
        finally:
            with disk_failures_explained(root), locked(root, "history"):
                replace_durably(root / LEDGER, json.dumps(ledger).encode())


def was_sent(workspace: Workspace, name: str) -> bool:
    """Whether the file went to the mirror as it now is. The mirror is not asked."""
    sent = _read_ledger(workspace.root).get(workspace.settings.mirror.url or "", {})
    return sent.get(name) == _stamp(workspace.root / name)


def _update_day(
    root: Path, store: Store, names: Collection[str], sizes: Mapping[str, int], sent: Stamps
) -> None:
    """Whoever watches `days` or `stop_actuals` there finds the other files in place."""
    # The locks keep a publisher out only while the day is read, and not while it travels.
    with disk_failures_explained(root), locked(root, "history"), locked(root, "reports"):
        stamps = {name: stamp for name in names if (stamp := _stamp(root / name))}
        contents = {
            name: (root / name).read_bytes()
            for name, stamp in stamps.items()
            if sent.get(name) != stamp or sizes.get(name) != stamp[0]
        }

    def upload(name: str) -> None:
        store.upload(name, contents[name])
        sent[name] = stamps[name]

    gone = [name for name in names if name in sizes and name not in stamps]
    for name in sorted(gone, key=_is_watched, reverse=True):
        store.remove(name)
        sent.pop(name, None)
    with ThreadPoolExecutor(store.uploads_at_once) as threads:
        list(threads.map(upload, [name for name in contents if not _is_watched(name)]))
    for name in filter(_is_watched, contents):
        upload(name)


def _by_day(root: Path, names: Iterable[str]) -> list[list[str]]:
    """The latest day first, since it is the one awaited. The index of reports goes with it."""
    by_day = group_by(names, _day_of)
    days = [by_day[day.isoformat()] for day in reversed(days_with_runs(root))]
    return [[*days[0], _INDEX], *days[1:]] if days else []


def _day_of(name: str) -> str | None:
    if report := _REPORT_FILE.fullmatch(name):
        return report[1] if is_report_file(report[2]) else None
    plan = _PLAN_FILE.fullmatch(name)
    return plan[1] if plan else None


def _is_watched(name: str) -> bool:
    return name.startswith(_WATCHED)


def _local_names(root: Path) -> Iterable[str]:
    paths = (path for folder in FOLDERS for path in (root / folder).glob("*/*"))
    return (path.relative_to(root).as_posix() for path in paths)


def _stamp(path: Path) -> list[int] | None:
    try:
        about = path.stat()
    except FileNotFoundError:
        return None
    return [about.st_size, about.st_mtime_ns]


def _read_ledger(root: Path) -> dict[str, Stamps]:
    """Without one, everything is sent again."""
    try:
        return json.loads((root / LEDGER).read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
