"""The columns that say where a row came from, and whether it counts."""

import pyarrow as pa

from data_contracts.columns import Column

PROVENANCE = (
    Column("source_file", "text", "The file, relative to inputs/, or the order database."),
    Column("source_row", "integer", "The row as a spreadsheet numbers it, from 1."),
    Column("fault", "text", "Why a cell of the row could not be read; null for a sound row."),
)
FILTERED_BY = Column("filtered_by", "text", "The cell for which [filters] leaves the row out.")


def split_filtered(rows: pa.Table) -> tuple[pa.Table, pa.Table]:
    """The rows that are kept, without FILTERED_BY, and those that are left out."""
    causes = rows[FILTERED_BY.name]
    kept = rows.filter(causes.is_null()) if causes.null_count < len(rows) else rows
    return kept.drop_columns(FILTERED_BY.name), rows.filter(causes.is_valid())
