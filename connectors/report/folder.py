"""The files of reports/<date>/: which plan each describes, and which of them others have open."""

from collections.abc import Collection
from fnmatch import fnmatchcase
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from connectors.storage.disk import change_each

PAGE = "index.html"
WORKBOOK = "dispatch.xlsx"
GEOJSON = "routes.geojson"
REFUSAL = "refused.html"

# Narrow, so that a copy which a user saved in the folder is never deleted.
_ANY_RUN_ID = f"{'[0-9]' * 8}T{'[0-9]' * 6}-{'[0-9a-f]' * 8}"


def substitute_for(path: Path, run_id: str) -> Path:
    """Where a run's file goes while an outdated one cannot be replaced."""
    return path.with_stem(f"{path.stem}-{run_id}")


_PATTERNS = [
    pattern
    for name in (REFUSAL, PAGE, WORKBOOK, GEOJSON)
    for pattern in (name, substitute_for(Path(name), _ANY_RUN_ID).name)
]


def remove_outdated(folder: Path, run_id: str) -> Collection[Path]:
    """Removes the files of other runs, and returns those that another program holds.

    A refusal is up to date when it came after the plan, and then it names the plan's run.
    """
    ours = (path for path in folder.glob("*") if is_report_file(path.name))
    outdated = [path for path in ours if not names_run(path, run_id)]
    return change_each(outdated, lambda path: path.unlink(missing_ok=True))


def names_run(path: Path, run_id: str) -> bool:
    try:
        if path.suffix != ".xlsx":
            return run_id.encode() in path.read_bytes()
        with ZipFile(path) as workbook:
            return run_id.encode() in workbook.read("docProps/core.xml")
    except (OSError, BadZipFile, KeyError):
        return False


def is_open_in_a_spreadsheet(path: Path) -> bool:
    """Whether Excel's or LibreOffice's lock file is beside it. Only Windows enforces the lock."""
    return any(path.with_name(name).exists() for name in (f"~${path.name}", f".~lock.{path.name}#"))


def is_report_file(name: str) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in _PATTERNS)
