"""Checks deliveries and loadings, and gives what can be trusted of them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import pyarrow as pa

from data_contracts.columns import InputTable
from data_contracts.contract import Row
from data_contracts.findings import examine
from data_contracts.inputs import DELIVERIES, LOADINGS, PROVENANCE
from data_contracts.records import ContractResult, Measurements
from data_contracts.rows.sources import rows_of
from data_contracts.rows.visits import Times, trusted_times
from data_contracts.suites.visits import CONTRACTS
from models.actuals import Delivery, Loading
from models.wording import counted

MOST_FAULTS_NAMED = 5
_VALUES = {DELIVERIES: Delivery, LOADINGS: Loading}
_PROVENANCE = [column.name for column in PROVENANCE]
_SOUND = dict.fromkeys(("fault", "unread_cells", "dropped_times"))


class CheckedRecords(NamedTuple):
    values: list
    results: list[ContractResult]
    faults_by_day: dict[date | None, tuple[str, ...]]


def check_records(table: InputTable, given: Measurements, named_from: date) -> CheckedRecords:
    """The table's Deliveries or Loadings, and the results for the rows since `named_from`."""
    values, suspects = [], [_SOUND | row for row in rows_of(given.unusable)]
    # Both tables end in a visit's three times, as their values do.
    columns = (_cells(given.rows[name]) for name in (*table.column_names, *_PROVENANCE))
    for day, site_id, product, litres, *cells, file, row_number, fault in zip(
        *columns, strict=True
    ):
        times, source = Times(*cells[-3:]), f"{file}, row {row_number}"
        trusted, doubt = trusted_times(day, times)
        values.append(
            _VALUES[table](day, site_id, product, round(litres), *cells[:-3], *trusted, source)
        )
        if (doubt or fault) and day >= named_from:
            usable = dict(zip(table.column_names, (day, site_id, product, litres), strict=False))
            doubts = {"unread_cells": fault, "time_doubt": doubt}
            place = {"source": source, "source_file": file, "source_row": row_number}
            suspects.append(_SOUND | usable | place | doubts | _dropped(table, times, trusted))
    return _checked(table, values, suspects, given.doubts)


def _cells(column: pa.ChunkedArray) -> list:
    """Most cells repeat others, and Arrow is slow to make a Python value of each."""
    encoded = column.combine_chunks().dictionary_encode(null_encoding="encode")
    distinct = encoded.dictionary.to_pylist()
    return [distinct[index] for index in encoded.indices.to_numpy().tolist()]


def _dropped(table: InputTable, times: Times, trusted: Times) -> Row:
    named = zip(table.column_names[-3:], times, trusted, strict=True)
    dropped = (f"{name} {at:%Y-%m-%d %H:%M}" for name, at, kept in named if at and not kept)
    return {"dropped_times": " and ".join(dropped) or None}


def _checked(
    table: InputTable, values: list, suspects: Sequence[Row], doubts: tuple[str, ...]
) -> CheckedRecords:
    found = examine(CONTRACTS[table], suspects)
    files = ContractResult(table.name, "the files leave no doubt", "warning", doubts, len(doubts))
    by_day: dict[date | None, list[str]] = {None: list(doubts)} if doubts else {}
    for fault in found.faults:
        by_day.setdefault(suspects[fault.place]["delivery_date"], []).append(fault.message)
    return CheckedRecords(
        values,
        [
            replace(each, faults=_first_few(each.faults, table))
            for each in (*found.results(), files)
        ],
        {day: _first_few(messages, table) for day, messages in by_day.items()},
    )


def _first_few(messages: Sequence[str], table: InputTable) -> tuple[str, ...]:
    named, others = messages[:MOST_FAULTS_NAMED], messages[MOST_FAULTS_NAMED:]
    rest = [f"The {table.name} have {counted(len(others), 'more fault')}."] if others else []
    return (*named, *rest)
