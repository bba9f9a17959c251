"""A run's tables as they are declared today, whichever version wrote them.

Run folders are never rewritten, so one may lack a table or columns that were added since.
connectors/views/catalogue.py fills them in the same way for SQL.
"""

import hashlib
from functools import cache
from pathlib import Path

import pyarrow as pa

from connectors.storage.parquet import column_names_in, parquet_bytes, read_parquet
from connectors.storage.run_folders import RUNS_FOLDER
from connectors.storage.version import migrations
from data_contracts.columns import Table
from data_contracts.outputs import ADDED_COLUMNS, ADDED_TABLES, RUN, RUN_FOLDER_TABLES

_COLUMNS = [(table.name, table.column_names) for table in RUN_FOLDER_TABLES]
_DIGEST = hashlib.sha256(repr(_COLUMNS).encode()).hexdigest()[:8]

# DuckDB fails on a pattern that matches no file, so one run has every table, with no rows.
# Its name fits every pattern that the views use, but is not that of a run. New columns get a new
# folder, which sorts after those of earlier formats. Their views take the columns from the first
# file, and must still work while a client holds them open.
EMPTY_RUN = RUNS_FOLDER / "0000-empty" / f"v{max(migrations()):03}_real_published_{_DIGEST}"
# An empty file in each run's folder, which tells its columns without opening any table.
COLUMNS_MARKER = f"columns-{_DIGEST}"


@cache
def empty_run_files() -> dict[str, bytes]:
    return {t.name: parquet_bytes(pa.Table.from_batches([], t.schema)) for t in RUN_FOLDER_TABLES}


def write_stand_in(root: Path) -> Path:
    """The empty run alone, in a scratch folder that stands in for a workspace."""
    (root / EMPTY_RUN).mkdir(parents=True)
    for table_name, content in empty_run_files().items():
        (root / EMPTY_RUN / f"{table_name}.parquet").write_bytes(content)
    return root / EMPTY_RUN


def read_run_table(run_folder: Path, table: Table) -> pa.Table:
    if is_absent(run_folder, table.name):
        return table.schema.empty_table()
    rows = read_parquet(run_folder / f"{table.name}.parquet")
    equal_to = ADDED_COLUMNS.get(table.name, {})
    for field in table.schema:
        if field.name not in rows.column_names:
            source = equal_to.get(field.name)
            is_column = isinstance(source, str)
            cells = rows[source] if is_column else pa.array([source] * len(rows), field.type)
            rows = rows.append_column(field, cells)
    return rows.select(table.column_names)


def run_table_bytes(run_folder: Path, table: Table) -> bytes:
    """A published table as a Parquet file. It is written anew only if it lacks columns."""
    if is_absent(run_folder, table.name):
        return empty_run_files()[table.name]
    path = run_folder / f"{table.name}.parquet"
    if table.name in ADDED_COLUMNS and column_names_in(path) != table.column_names:
        return parquet_bytes(read_run_table(run_folder, table))
    return path.read_bytes()


def has_older_runs(root: Path) -> bool:
    """Whether any run, an empty one included, was written with other columns than today's."""
    runs = (root / RUNS_FOLDER).glob(f"*/*/{RUN.name}.parquet")
    return not all(run.with_name(COLUMNS_MARKER).exists() for run in runs)


def is_absent(run_folder: Path, table_name: str) -> bool:
    """An added table has a file only if it has rows. Any other missing file is damage."""
    return table_name in ADDED_TABLES and not (run_folder / f"{table_name}.parquet").exists()
