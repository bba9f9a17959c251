"""Turns a suite's JSON into expectations, or refuses it.

JSON has no dates or times, so a saved suite has text, which equals no cell of such a column.
"""

import json
import re
from datetime import datetime, time
from inspect import signature
from typing import Any, NamedTuple

import pandas as pd
from great_expectations.exceptions import ExpectationNotFoundError
from great_expectations.execution_engine import PandasExecutionEngine
from great_expectations.expectations import Expectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
from great_expectations.expectations.registry import list_registered_expectation_implementations
from great_expectations.expectations.row_conditions import Condition, PassThroughCondition

from data_contracts.columns import Column, Table
from data_contracts.records import OwnSuite
from models.errors import InputRefused
from models.wording import did_you_mean

_SAVE_IT = "Save the suite's to_json_dict() from Great Expectations 1, as UTF-8."

_TEXT = r"""(?:'[^']*'|"[^"]*")"""
_COMPARES = r"\s*(?:[=!<>]=?|(?:not\s+)?in\b|\.isin\(|\.between\()\s*"


class RowFilter(NamedTuple):
    """A `row_condition` as a pandas query, which names its dates and times as `values`."""

    query: str
    values: dict[str, Any]

    def of(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame.query(self.query, local_dict=self.values)


class OwnExpectation(NamedTuple):
    """Messages quote it `as_written`. The `runnable` one has its parameters and dates put in."""

    as_written: Expectation
    runnable: Expectation
    rows: RowFilter | None


def load(suite: OwnSuite) -> list[OwnExpectation]:
    """Raises InputRefused with every fault.

    Each expectation is built alone, since `ExpectationSuite` drops a faulty one and goes on.
    """
    document = _document(suite)
    parameters = document.get("suite_parameters") or {}
    expectations, faults = [], []
    for number, entry in enumerate(document["expectations"], 1):
        try:
            expectations.append(_expectation(entry, suite.table, parameters))
        except Exception as error:
            faults.append(f"{suite.file}, expectation {number}: {_explained(error, entry)}")
    if faults:
        raise InputRefused(*faults)
    return expectations


def _document(suite: OwnSuite) -> dict[str, Any]:
    try:
        document = json.loads(suite.content)
    except json.JSONDecodeError as error:
        place = f"{suite.file}, line {error.lineno}"
        raise InputRefused(f"{place}: this is not JSON ({error.msg}). {_SAVE_IT}") from None
    except (ValueError, RecursionError):
        raise InputRefused(f"{suite.file} is not JSON. {_SAVE_IT}") from None
    if not isinstance(document, dict) or not isinstance(document.get("expectations"), list):
        raise InputRefused(f'{suite.file} has no list of "expectations". {_SAVE_IT}')
    if not isinstance(document.get("suite_parameters") or {}, dict):
        raise InputRefused(f'{suite.file}: "suite_parameters" is not an object. {_SAVE_IT}')
    return document


def _expectation(entry: Any, table: Table, parameters: dict[str, Any]) -> OwnExpectation:
    if not isinstance(entry, dict) or "type" not in entry:
        raise ValueError(f'it has no "type". {_SAVE_IT}')
    if unknown := sorted(entry.keys() - signature(ExpectationConfiguration).parameters.keys()):
        raise ValueError(f'it has the unknown key "{unknown[0]}". Put that in "kwargs" or "meta"')
    # An `id` ties an expectation to the project that saved it, and no other suite will take it.
    fields: dict[str, Any] = entry | {"id": None, "kwargs": dict(entry.get("kwargs") or {})}
    kwargs = _with_dates_restored(_filled_in(fields["kwargs"], parameters), table)
    as_written = ExpectationConfiguration(**fields).to_domain_obj()
    fields["kwargs"] = kwargs
    runnable = ExpectationConfiguration(**fields).to_domain_obj()
    rows = None
    if isinstance(condition := getattr(runnable, "row_condition", None), Condition):
        rows = _row_filter(condition, table)
        runnable = runnable.copy(update={"row_condition": None})
    return OwnExpectation(as_written, runnable, rows)


def _filled_in(value: Any, parameters: dict[str, Any]) -> Any:
    if isinstance(value, list):
        return [_filled_in(each, parameters) for each in value]
    if not isinstance(value, dict):
        return value
    if value.get("$PARAMETER") in parameters:
        return parameters[value["$PARAMETER"]]
    return {key: _filled_in(each, parameters) for key, each in value.items()}


def _explained(error: Exception, entry: Any) -> str:
    if isinstance(error, ExpectationNotFoundError):
        hint = did_you_mean(str(entry["type"]), list_registered_expectation_implementations())
        return f"Great Expectations has no {entry['type']}. {hint or 'Correct it, or remove it.'}"
    if arguments := getattr(error, "errors", None):
        # An argument that may have several types fails as each. The first says enough.
        causes = {each["loc"][0]: each["msg"] for each in reversed(arguments())}
        of_all = causes.pop("__root__", "")
        listed = "; ".join(f"{name}: {cause}" for name, cause in reversed(causes.items())) or of_all
        return f"{listed}. Correct its kwargs."
    return f"{str(error).rstrip('.')}."


def _with_dates_restored(kwargs: dict[str, Any], table: Table) -> dict[str, Any]:
    """Raises ValueError if a date or time is compared with text that is none."""
    return kwargs | {
        key: _as_cells(kwargs[key], column)
        for column in _dated_columns(table)
        if column.name == kwargs.get("column")
        for key in kwargs.keys() & {"min_value", "max_value", "value_set"}
    }


def _row_filter(condition: Condition, table: Table) -> RowFilter:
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
