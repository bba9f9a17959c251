"""DuckDB fails on a pattern that matches no file, so one run has every table, with no rows."""

from functools import cache

import pyarrow as pa

from connectors.storage.parquet import parquet_bytes
from connectors.storage.run_folders import RUNS_FOLDER
from data_contracts.outputs import RUN_FOLDER_TABLES

# The name fits every pattern that the views use, but is not that of a run.
EMPTY_RUN = RUNS_FOLDER / "0000-empty" / "0_real_published_empty"


@cache
def empty_run_files() -> dict[str, bytes]:
    return {t.name: parquet_bytes(pa.Table.from_batches([], t.schema)) for t in RUN_FOLDER_TABLES}
