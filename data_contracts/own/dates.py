"""JSON has no dates or times, so a saved suite has text, which equals no cell of such a column."""

import re
from datetime import datetime, time
from typing import Any, NamedTuple

import pandas as pd
from great_expectations.execution_engine import PandasExecutionEngine
from great_expectations.expectations.row_conditions import Condition, PassThroughCondition

from data_contracts.columns import Column, Table

_TEXT = r"""(?:'[^']*'|"[^"]*")"""
_COMPARES = r"\s*(?:[=!<>]=?|(?:not\s+)?in\b|\.isin\(|\.between\()\s*"


class RowFilter(NamedTuple):
    """A `row_condition` as a pandas query, which names its dates and times as `values`."""

    query: str
    values: dict[str, Any]

    def of(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame.query(self.query, local_dict=self.values)


def with_dates_restored(kwargs: dict[str, Any], table: Table) -> dict[str, Any]:
    """Raises ValueError if a date or time is compared with text that is none."""
    return kwargs | {
        key: _as_cells(kwargs[key], column)
        for column in _dated_columns(table)
        if column.name == kwargs.get("column")
        for key in kwargs.keys() & {"min_value", "max_value", "value_set"}
    }


def row_filter(condition: Condition, table: Table) -> RowFilter:
    """Great Expectations would write a date into its query as text, so we run the query."""
    if isinstance(condition, PassThroughCondition):
        query = condition.pass_through_filter
    else:
        query = PandasExecutionEngine().condition_to_filter_clause(condition)
    values: dict[str, Any] = {}
    for column in _dated_columns(table):
        name = rf"`?\b{column.name}\b`?"
        compared = rf"{_TEXT}{_COMPARES}(?={name}(?!\.))|{name}{_COMPARES}[\[(]?(?:\s*{_TEXT},?)+"
        for comparison in re.findall(compared, query):
            restored = comparison
            for text in re.findall(_TEXT, comparison):
                variable = f"value{len(values)}"
                values[variable] = _as_cells(text[1:-1], column)
                restored = restored.replace(text, f"@{variable}")
            query = query.replace(comparison, restored, 1)
    return RowFilter(query, values)


def _dated_columns(table: Table) -> list[Column]:
    return [column for column in table.columns if column.kind in ("date", "timestamp", "clock")]


def _as_cells(value: Any, column: Column) -> Any:
    if isinstance(value, list):
        return [_as_cells(each, column) for each in value]
    if not isinstance(value, str):
        return value
    try:
        if column.kind == "clock":
            return f"{time.fromisoformat(value):%H:%M}"
        moment = datetime.fromisoformat(value).replace(tzinfo=None)
    except ValueError:
        example = "06:30" if column.kind == "clock" else "2026-01-05"
        raise ValueError(
            f'it compares {column.name} with "{value}". Write it as {example}'
        ) from None
    return moment.date() if column.kind == "date" else moment
