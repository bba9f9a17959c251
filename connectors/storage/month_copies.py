"""history/inputs/ has readings and sales by month, since analysts cannot open the warehouse."""

from datetime import date
from pathlib import Path

from connectors.storage.disk import replace_durably
from connectors.storage.parquet import parquet_bytes
from connectors.storage.run_folders import HISTORY_FOLDER
from data_contracts.outputs import COPIED_INPUTS

COPIES_FOLDER = HISTORY_FOLDER / "inputs"
# DuckDB fails on a pattern that matches no file, so each table has this one, with no rows.
_NO_MONTH = "0000-00.parquet"


def month_file(root: Path, table_name: str, month: date) -> Path:
    return root / COPIES_FOLDER / table_name / f"{month.isoformat()[:7]}.parquet"


def month_files(root: Path, table_name: str) -> list[Path]:
    return sorted((root / COPIES_FOLDER / table_name).glob("*.parquet"))


def write_empty_months(root: Path) -> None:
    for table in COPIED_INPUTS:
        if not (path := root / COPIES_FOLDER / table.name / _NO_MONTH).exists():
            replace_durably(path, parquet_bytes(table.schema.empty_table()))
