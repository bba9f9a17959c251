"""Where things are in a workspace."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from connectors.settings import SETTINGS_FILE, Settings, read_settings
from models.errors import InputRefused


class UnsavedFile(NamedTuple):
    """What a file of inputs/ is about to hold. With no `content`, it is about to be removed."""

    path: Path
    content: bytes | None


@dataclass(frozen=True)
class Workspace:
    """With a `scratch_folder`, the warehouse is the copy that lies there.

    A pull reads the `unsaved` file as if it were saved.
    """

    root: Path
    settings: Settings
    scratch_folder: Path | None = None
    unsaved: UnsavedFile | None = None

    @classmethod
    def open(cls, root: Path | str) -> "Workspace":
        root = Path(root).expanduser().resolve()
        if not (root / SETTINGS_FILE).is_file():
            raise InputRefused(
                f"{root} is not a workspace: it has no {SETTINGS_FILE}. {_way_in(root)}"
            )
        return cls(root, read_settings(root / SETTINGS_FILE))

    @property
    def inputs(self) -> Path:
        return self.root / "inputs"

    @property
    def plans(self) -> Path:
        return self.root / "plans"

    @property
    def reports(self) -> Path:
        return self.root / "reports"


def _way_in(folder: Path) -> str:
    for parent in folder.parents:
        if (parent / SETTINGS_FILE).is_file():
            return f"It is inside the workspace {parent}. Run there, or name that with `workspace`."
    return "Name one with `workspace`, or make one with `fuelroute init`."
