"""DuckDB fails on a pattern that matches no file, so one run has every table, with no rows."""

import hashlib
from functools import cache
from pathlib import Path

import pyarrow as pa

from connectors.storage.parquet import parquet_bytes
from connectors.storage.run_folders import RUNS_FOLDER
from data_contracts.outputs import RUN_FOLDER_TABLES

_COLUMNS = [(table.name, table.column_names) for table in RUN_FOLDER_TABLES]
_DIGEST = hashlib.sha256(repr(_COLUMNS).encode()).hexdigest()[:8]

# The name fits every pattern that the views use, but is not that of a run. New columns get a new
# folder. Format version 2's starts with 0 and stays first, as its views need while a client holds
# them open.
EMPTY_RUN = RUNS_FOLDER / "0000-empty" / f"1_real_published_{_DIGEST}"


@cache
def empty_run_files() -> dict[str, bytes]:
    return {t.name: parquet_bytes(pa.Table.from_batches([], t.schema)) for t in RUN_FOLDER_TABLES}


def write_stand_in(root: Path) -> Path:
    """The empty run alone, in a scratch folder that stands in for a workspace."""
    (root / EMPTY_RUN).mkdir(parents=True)
    for table_name, content in empty_run_files().items():
        (root / EMPTY_RUN / f"{table_name}.parquet").write_bytes(content)
    return root / EMPTY_RUN
