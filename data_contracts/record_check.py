"""Checks deliveries and loadings, and gives what can be trusted of them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from data_contracts.columns import InputTable
from data_contracts.contract import Row
from data_contracts.findings import examine
from data_contracts.inputs import DELIVERIES, LOADINGS
from data_contracts.records import ContractResult, Measurements
from data_contracts.rows.sources import rows_of
from data_contracts.rows.visits import Times, trusted_times
from data_contracts.suites.visits import CONTRACTS
from models.actuals import Delivery, Loading
from models.wording import counted

MOST_FAULTS_NAMED = 5
_VALUES = {DELIVERIES: Delivery, LOADINGS: Loading}
_SOUND = dict.fromkeys(("fault", "unread_cells", "dropped_times"))


class CheckedRecords(NamedTuple):
    values: list
    results: list[ContractResult]
    faults_by_day: dict[date | None, tuple[str, ...]]


def check_records(table: InputTable, given: Measurements, named_from: date) -> CheckedRecords:
    """The table's Deliveries or Loadings, and the results for the rows since `named_from`."""
    assert table.visit
    values, suspects = [], [_SOUND | row for row in rows_of(given.unusable)]
    for row in given.rows.to_pylist():
        times = Times(*(row[name] for name in table.visit.times))
        trusted, doubt = trusted_times(row["delivery_date"], times)
        source = f"{row['source_file']}, row {row['source_row']}"
        cells = {name: row[name] for name in table.column_names}
        cells |= dict(zip(table.visit.times, trusted, strict=True))
        values.append(_VALUES[table](**cells | {"litres": round(row["litres"])}, source=source))
        if (doubt or row["fault"]) and row["delivery_date"] >= named_from:
            dropped = (
                f"{n} {row[n]:%Y-%m-%d %H:%M}" for n in table.visit.times if row[n] != cells[n]
            )
            suspects.append(
                row
                | {"source": source, "fault": None, "unread_cells": row["fault"]}
                | {"dropped_times": " and ".join(dropped) or None, "time_doubt": doubt}
            )
    return _checked(table, values, suspects, given.doubts)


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
