"""Checks deliveries and loadings, and gives what can be trusted of them.

Expectations are slow, so they are run only on the few faulty rows that messages will name.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from data_contracts.columns import InputTable
from data_contracts.contract import Effect, Row
from data_contracts.findings import examine
from data_contracts.inputs import DELIVERIES, LOADINGS
from data_contracts.records import ContractResult, Measurements
from data_contracts.rows.sources import rows_of
from data_contracts.rows.visits import with_trusted_times
from data_contracts.suites.visits import CONTRACTS
from models.actuals import Delivery, Loading
from models.wording import counted

ROWS_NAMED_A_DAY = 5
_SOUND = dict.fromkeys(("fault", "unread_cells", "time_doubt"))


class CheckedRecords(NamedTuple):
    values: list
    results: list[ContractResult]
    faults_by_day: dict[date | None, list[str]]


def check_records(table: InputTable, given: Measurements, named_from: date) -> CheckedRecords:
    """The table's Deliveries or Loadings, and what is wrong in its rows since `named_from`."""
    assert table.visit
    rows = with_trusted_times(given.rows, table.visit)
    is_doubtful = pc.field("fault").is_valid() | pc.field("time_doubt").is_valid()
    doubtful = rows.filter(is_doubtful & (pc.field("delivery_date") >= named_from))
    doubtful = doubtful.rename_columns({"fault": "unread_cells"})
    named, unnamed = _first_of_each_day([given.unusable, doubtful])
    found = examine(CONTRACTS[table], named)
    more = {
        day: f"The {table.name} of {day or 'no date'} have faults in {counted(count, 'more row')}."
        for day, count in unnamed.items()
    }
    rest = Effect.WARNS.result(
        table.name, "few rows are at fault", tuple(more.values()), unnamed.total()
    )
    dated = ((named[fault.place]["delivery_date"], fault.message) for fault in found.faults)
    by_day: dict[date | None, list[str]] = {}
    for day, message in (*((None, doubt) for doubt in given.doubts), *dated, *more.items()):
        by_day.setdefault(day, []).append(message)
    results = [*found.results(), rest, given.files_result(table.name)]
    return CheckedRecords(_values(table, rows), results, by_day)


def _first_of_each_day(suspects: Sequence[pa.Table]) -> tuple[list[Row], Counter]:
    """The rows to name, and how many others each date has."""
    named: list[Row] = []
    seen: Counter[date | None] = Counter()
    for rows in suspects:
        is_named = []
        for day in _cells(rows["delivery_date"]):
            seen[day] += 1
            is_named.append(seen[day] <= ROWS_NAMED_A_DAY)
        named += (_SOUND | row for row in rows_of(rows.filter(pa.array(is_named, pa.bool_()))))
    return named, seen - Counter(dict.fromkeys(seen, ROWS_NAMED_A_DAY))


def _values(table: InputTable, rows: pa.Table) -> list:
    """A value's fields are its table's columns, and then its source."""
    columns = {name: rows[name] for name in table.column_names}
    columns["litres"] = pc.round(rows["litres"], round_mode="half_up").cast(pa.int64())
    numbers = rows["source_row"].cast(pa.string())
    sources = pc.binary_join_element_wise(rows["source_file"], numbers, ", row ")
    value = {DELIVERIES: Delivery, LOADINGS: Loading}[table]
    return list(map(value, *map(_cells, (*columns.values(), sources))))


def _cells(column: pa.ChunkedArray) -> list:
    """Many times faster than `to_pylist`."""
    cells = column.drop_null().to_numpy().astype(object)
    filled = np.full(len(column), None)
    filled[column.is_valid().to_numpy()] = cells
    return filled.tolist()
