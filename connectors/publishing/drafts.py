"""Files on their way into history/ and plans/, which no reader looks at."""

import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from connectors.storage.disk import disk_failures_explained, make_folder, sync_folder, write_durably
from connectors.storage.locks import locked
from connectors.storage.run_folders import HISTORY_FOLDER
from connectors.storage.version import checked_version, record_version
from connectors.workspace import Workspace


@contextmanager
def writing_history(workspace: Workspace) -> Iterator[None]:
    """Locks history/, and deletes the drafts of a run that was killed or fails."""
    checked_version(workspace.root)
    with locked(workspace.root, "history"), disk_failures_explained(workspace.root):
        discard_drafts(workspace)
        try:
            record_version(workspace.root)
            yield
        finally:
            discard_drafts(workspace)


def drafts_in(folder: Path) -> Path:
    """Each folder has its own, because a rename cannot cross from one disk to another."""
    return folder / ".drafts"


def draft_run(workspace: Workspace, files: Mapping[str, bytes]) -> Path:
    draft = drafts_in(workspace.root / HISTORY_FOLDER) / "run"
    make_folder(draft)
    for table_name, content in files.items():
        write_durably(draft / f"{table_name}.parquet", content)
    sync_folder(draft)
    return draft


def discard_drafts(workspace: Workspace) -> None:
    for folder in (workspace.root / HISTORY_FOLDER, workspace.plans):
        shutil.rmtree(drafts_in(folder), ignore_errors=True)
