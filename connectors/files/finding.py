"""Which files in inputs/ hold which table."""

import re
from collections.abc import Iterator
from pathlib import Path

from data_contracts.columns import InputTable
from data_contracts.inputs import BY_NAME, INPUT_TABLES, LOCKS, READINGS, TANKS
from models.errors import InputRefused
from models.wording import closest

_WORKBOOKS = (".xlsx", ".xlsm", ".xls")
SUFFIXES = (".csv", ".tsv", ".tab", ".txt", *_WORKBOOKS, ".parquet", ".jsonl", ".ndjson", ".json")

# What editors, browsers and file managers leave beside a file.
_LITTER_PREFIXES = (".", "~", "__MACOSX")
_LITTER_SUFFIXES = ("~", "#", ".tmp", ".part", ".partial", ".filepart", ".crdownload", ".bak")
_LITTER_NAMES = ("thumbs.db", "desktop.ini", "readme", "readme.md", "readme.txt")


def files_of(inputs: Path, table: InputTable) -> list[Path]:
    if table.in_folder:
        paths = find_files(inputs, table.name)
    else:
        paths = list(filter(None, [find_table(inputs, table.name)]))
    if table.is_required and not paths:
        needed = " and ".join(column.name for column in table.columns if column.required)
        raise InputRefused(
            f"inputs/ has no {table.name} file. Add {table.name}.csv, giving {needed}."
        )
    return paths


def find_table(inputs: Path, name: str) -> Path | None:
    """The one file that holds the table `name`, in any case and any accepted format."""
    found = [path for path in _entries(inputs) if path.stem.lower() == name and path.is_file()]
    readable = [path for path in found if path.suffix.lower() in SUFFIXES]
    if len(readable) > 1:
        names = " and ".join(path.name for path in readable)
        raise InputRefused(f"{names} each hold the {name}. Move all but one out of inputs/.")
    if found and not readable:
        raise InputRefused(
            f"{found[0].name}: this kind of file cannot be read. Save it as {name}.csv or "
            f"{name}.xlsx, or move it out of inputs/."
        )
    return readable[0] if readable else None


def find_files(inputs: Path, name: str) -> list[Path]:
    """Every file in the folder `name` and its subfolders, and a single one so named beside it.

    Files of an unknown kind are listed too: the reader refuses them, where leaving them out
    would drop their rows unnoticed.
    """
    found = []
    for path in _entries(inputs):
        if path.is_dir() and path.name.lower() == name:
            found += _files_under(path)
        elif path.is_file() and path.stem.lower() == name:
            found.append(path)
    return found


def misnamed_entries(inputs: Path) -> Iterator[str]:
    """Warns of what is passed over though its name suggests orders, or a table that is missing."""
    entries = _entries(inputs)
    files = {path.stem.lower() for path in entries if path.is_file()}
    folders = {table.name for table in INPUT_TABLES if table.in_folder}
    readable = {t.name for t in INPUT_TABLES if not t.needs or t.needs.name in files}
    wanted = readable - (files - folders)
    if TANKS.name not in files and find_files(inputs, READINGS.name):
        yield "inputs/ has readings but no tanks, so they are not read. Add tanks.csv to use them."
    for path in entries:
        if path.stem.lower() in BY_NAME and (path.is_file() or path.name.lower() in folders):
            continue
        words = re.findall("[a-z]+", path.stem.lower())
        is_one_word = len(words) == 1
        if not is_one_word:  # As in "delivery orders" or "loading times", these only qualify.
            words = [word for word in words if word not in ("delivery", "loading")]
        shown = path.name.encode(errors="replace").decode()
        words += [LOCKS.name] * (path.name.lower() == "dispatch.xlsx")
        meant = next((name for word in words if (name := closest(word, BY_NAME)) in wanted), None)
        if meant in folders and (path.is_file() or is_one_word):
            yield f"inputs/{shown} is not read. If it holds {meant}, put them in inputs/{meant}/."
        elif meant and path.is_file():
            yield (
                f"inputs/{shown} is not read. If it holds the {meant}, rename it "
                f"{meant}{path.suffix}."
            )


def _files_under(folder: Path) -> list[Path]:
    found = []
    for path in _entries(folder):
        if not path.is_dir():
            found.append(path)
        elif not folder.resolve().is_relative_to(path.resolve()):  # A link back up would loop.
            found += _files_under(path)
    return found


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not _is_litter(path.name))
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise InputRefused(
            f"{folder} cannot be listed: {error.strerror}. Check its permissions."
        ) from None


def _is_litter(name: str) -> bool:
    lower = name.lower()
    return (
        name.startswith(_LITTER_PREFIXES)
        or lower.endswith(_LITTER_SUFFIXES)
        or lower in _LITTER_NAMES
    )
