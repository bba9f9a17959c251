"""The stored format's version: the number of the last file in sql/migrations.

The warehouse records it in a table. history/ repeats it in a file, for those who never open the
warehouse.
"""

from functools import cache
from pathlib import Path

from connectors.sql_text import SQL_FOLDER
from connectors.storage.disk import replace_durably
from connectors.storage.run_folders import HISTORY_FOLDER
from models.errors import OutsideFailure

VERSION_FILE = HISTORY_FOLDER / "format_version"


@cache
def migrations() -> dict[int, str]:
    """Each migration's name for `sql_text`, by version, in order."""
    names = sorted(path.stem for path in (SQL_FOLDER / "migrations").glob("*.sql"))
    return {int(name.partition("_")[0]): f"migrations/{name}" for name in names}


def refuse_if_newer(root: Path, version: int) -> None:
    if version > max(migrations()):
        raise OutsideFailure(
            f"{root} was written by a newer fuelroute: its format is version {version}, and this "
            f"one knows up to version {max(migrations())}. Upgrade fuelroute. Nothing was changed."
        )


def checked_version(root: Path) -> int:
    """The version of history/, 0 if there is none yet. Refuses a newer one."""
    try:
        version = int((root / VERSION_FILE).read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return 0
    except ValueError:
        raise OutsideFailure(
            f"{root / VERSION_FILE} should hold a whole number. Restore it from a backup."
        ) from None
    refuse_if_newer(root, version)
    return version


def record_version(root: Path) -> None:
    if checked_version(root) < max(migrations()):
        replace_durably(root / VERSION_FILE, f"{max(migrations())}\n".encode())
