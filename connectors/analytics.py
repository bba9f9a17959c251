"""Answers an analyst's query from history/, without writing to the workspace or waiting for it."""

import glob
import re
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from connectors.sql_text import literal
from connectors.storage.disk import disk_failures_explained
from connectors.storage.duck import OFFLINE
from connectors.storage.empty_run import EMPTY_RUN, empty_run_files
from connectors.storage.run_folders import RUNS_FOLDER
from connectors.storage.version import checked_version
from connectors.views.catalogue import VIEWS, View, views_needed_by
from connectors.views.read_only import refuse_unless_read_only
from connectors.workspace import Workspace
from models.errors import InputRefused, OutsideFailure

_ASKS_FOR_CATALOGUE = re.compile(
    r"\b(show|duckdb_\w+|information_schema|pg_\w+|sqlite_\w+)\b", re.IGNORECASE
)


@dataclass(frozen=True)
class Answer:
    columns: list[str]
    rows: list[tuple]


def query(workspace: Workspace, sql: str) -> Answer:
    """Raises InputRefused for a statement that is wrong or does more than read."""
    with disk_failures_explained(workspace.root), TemporaryDirectory() as scratch:
        checked_version(workspace.root)
        config = OFFLINE | {"temp_directory": scratch}
        with closing(duckdb.connect(config=config)) as database:
            try:
                refuse_unless_read_only(database, sql)
                views = VIEWS if _ASKS_FOR_CATALOGUE.search(sql) else views_needed_by(sql)
                _create_views(database, views, _root_with_runs(workspace.root, Path(scratch)))
                result = database.execute(sql)
                return Answer([column[0] for column in result.description], result.fetchall())
            except duckdb.IOException as error:
                raise OutsideFailure(str(error)) from None
            except duckdb.Error as error:
                raise InputRefused(str(error)) from None


def _root_with_runs(root: Path, scratch: Path) -> Path:
    if (root / EMPTY_RUN).exists():
        return root
    (scratch / EMPTY_RUN).mkdir(parents=True)
    for table_name, content in empty_run_files().items():
        (scratch / EMPTY_RUN / f"{table_name}.parquet").write_bytes(content)
    return scratch


def _create_views(database: duckdb.DuckDBPyConnection, views: Sequence[View], root: Path) -> None:
    runs_folder = literal(glob.escape((root / RUNS_FOLDER).as_posix()))
    for view in views:
        database.execute(";\n".join(view.statements(runs_folder)))
