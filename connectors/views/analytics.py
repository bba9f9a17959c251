"""Answers an analyst's query from history/, without writing to the workspace or waiting for it."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from connectors.storage.disk import disk_failures_explained
from connectors.storage.duck import connect_memory
from connectors.storage.run_folders import days_with_runs
from connectors.storage.version import checked_version
from connectors.views.catalogue import VIEWS, views_needed_by
from connectors.views.days_asked import days_asked
from connectors.views.snapshot import create_views
from connectors.views.syntax import parsed_if_read_only
from connectors.workspace import Workspace
from models.errors import FuelrouteError, InputRefused, OutsideFailure
from models.wording import did_you_mean

_ASKS_FOR_CATALOGUE = re.compile(
    r"\b(show|duckdb_\w+|information_schema|pg_\w+|sqlite_\w+|(col|obj)_description)\b",
    re.IGNORECASE,
)
_UNKNOWN_TABLE = re.compile(r'Table with name "?(.+?)"? does not exist')


@dataclass(frozen=True)
class QueryResult:
    columns: list[str]
    rows: list[tuple]


def query(workspace: Workspace, sql: str) -> QueryResult:
    """Raises InputRefused for a statement that is wrong or does more than read."""
    with disk_failures_explained(workspace.root), TemporaryDirectory() as scratch:
        checked_version(workspace.root)
        with closing(connect_memory(Path(scratch))) as database:
            try:
                tree = parsed_if_read_only(database, sql)
                days = days_asked(database, tree, days_with_runs(workspace.root))
                is_about_views = _ASKS_FOR_CATALOGUE.search(sql)
                views = VIEWS if is_about_views else views_needed_by(sql)
                create_views(database, views, workspace.root, Path(scratch), days)
                if is_about_views:  # Comments take as long as the views themselves.
                    database.execute(";".join(view.comments() for view in views))
                return _answer(database, sql)
            except duckdb.Error as error:
                raise _explained(error) from None


def _answer(database: duckdb.DuckDBPyConnection, sql: str) -> QueryResult:
    """In a thread: after Ctrl-C, DuckDB would wait for its own threads to finish the query."""

    def fetch() -> QueryResult:
        result = database.execute(sql)
        return QueryResult([column[0] for column in result.description], result.fetchall())

    with ThreadPoolExecutor(1) as thread:
        try:
            return thread.submit(fetch).result()
        finally:
            database.interrupt()


def _explained(error: duckdb.Error) -> FuelrouteError:
    if unknown := _UNKNOWN_TABLE.search(str(error)):
        names = [view.name for view in VIEWS]
        hint = did_you_mean(unknown[1], names) or 'The query "show tables" lists them.'
        return InputRefused(f"There is no table or view named {unknown[1]}. {hint}")
    if isinstance(error, duckdb.IOException | duckdb.OutOfMemoryException):
        return OutsideFailure(str(error))
    return InputRefused(str(error))
