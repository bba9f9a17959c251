"""analytics.duckdb holds only views, so it is replaced whole and never opened in place."""

import hashlib
from contextlib import closing
from pathlib import Path

import duckdb

from connectors.sql_text import filled_sql, literal
from connectors.storage.disk import disk_failure, replace_durably
from connectors.storage.duck import READABLE_BY_OLD_CLIENTS
from connectors.storage.run_folders import RUNS_FOLDER
from connectors.views.catalogue import VIEWS

ANALYTICS_FILE = "analytics.duckdb"
_DIGEST_FILE = Path("history", "analytics_digest")


def refresh_analytics_file(root: Path) -> None:
    """Writes the file if it is missing, or was made for another place or by other definitions."""
    recorded_folder = literal((root / RUNS_FOLDER).as_posix())
    runs_folder = filled_sql("templates/own_runs_folder", recorded_folder=recorded_folder)
    script = ";\n".join(statement for view in VIEWS for statement in view.statements(runs_folder))
    digest = hashlib.sha256(script.encode()).hexdigest().encode()
    path, digest_file = root / ANALYTICS_FILE, root / _DIGEST_FILE
    if path.exists() and digest_file.exists() and digest_file.read_bytes() == digest:
        return
    content = _database_of(script, root / "history" / ".drafts" / "views.duckdb")
    try:
        # The log of a client's own changes belongs to the old file, and would corrupt the new.
        Path(f"{path}.wal").unlink(missing_ok=True)
        replace_durably(path, content)
    except PermissionError:  # On Windows a client's hold forbids it. A later run tries again.
        return
    replace_durably(digest_file, digest)


def _database_of(script: str, draft: Path) -> bytes:
    draft.parent.mkdir(exist_ok=True)
    try:
        with closing(duckdb.connect(draft, config=READABLE_BY_OLD_CLIENTS)) as database:
            database.execute(f"begin;\n{script};\ncommit;\ncheckpoint")
    except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        raise disk_failure(draft, str(error)) from error
    return draft.read_bytes()
