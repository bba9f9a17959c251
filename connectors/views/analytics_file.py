"""analytics.duckdb holds only views, so it is replaced whole and never opened in place."""

import hashlib
from contextlib import closing
from pathlib import Path

from connectors.sql_text import filled_sql, literal
from connectors.storage.disk import disk_failure, replace_durably
from connectors.storage.duck import DISK_ERRORS, connect_file
from connectors.storage.month_copies import write_empty_months
from connectors.storage.run_folders import HISTORY_FOLDER, RUNS_FOLDER
from connectors.storage.run_tables import has_older_runs, write_stand_in
from connectors.views.catalogue import VIEWS

ANALYTICS_FILE = "analytics.duckdb"
_DIGEST_FILE = HISTORY_FOLDER / "analytics_digest"


def refresh_analytics_file(root: Path, drafts: Path) -> None:
    """Writes the file if it is missing, or was made for another place or by other definitions."""
    script = _script(root)
    digest = hashlib.sha256(script.encode()).hexdigest().encode()
    path, digest_file = root / ANALYTICS_FILE, root / _DIGEST_FILE
    if path.exists() and digest_file.exists() and digest_file.read_bytes() == digest:
        return
    content = _database_of(script, drafts / ANALYTICS_FILE)
    try:
        # The log of a client's own changes belongs to the old file, and would corrupt the new.
        Path(f"{path}.wal").unlink(missing_ok=True)
        replace_durably(path, content)
    except PermissionError:  # On Windows a client's hold forbids it. A later run tries again.
        return
    replace_durably(digest_file, digest)


def _script(root: Path) -> str:
    recorded_folder = literal((root / RUNS_FOLDER).as_posix())
    runs_folder = filled_sql("templates/own_runs_folder", recorded_folder=recorded_folder)
    definitions, is_mixed = [], has_older_runs(root)
    for view in VIEWS:
        query = view.query(f"{runs_folder} || {literal(view.pattern)}", has_older_runs=is_mixed)
        definitions.append(f"{view.definition(query)};\n{view.comments()}")
    return ";\n".join(definitions)


def _database_of(script: str, draft: Path) -> bytes:
    """Creating a view opens its files. Those beside the draft are few, and never damaged."""
    write_stand_in(draft.parent)
    write_empty_months(draft.parent)
    try:
        with closing(connect_file(draft)) as database:
            database.execute(f"begin;\n{script};\ncommit;\ncheckpoint")
    except DISK_ERRORS as error:
        raise disk_failure(draft, str(error)) from error
    return draft.read_bytes()
