"""Turns a suite's JSON into expectations, or refuses it."""

import json
from inspect import signature
from typing import Any, NamedTuple

from great_expectations.exceptions import ExpectationNotFoundError
from great_expectations.expectations import Expectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
from great_expectations.expectations.registry import list_registered_expectation_implementations
from great_expectations.expectations.row_conditions import Condition

from data_contracts.columns import Table
from data_contracts.own.dates import RowFilter, row_filter, with_dates_restored
from data_contracts.records import OwnSuite
from models.errors import InputRefused
from models.wording import did_you_mean

_SAVE_IT = "Save the suite's to_json_dict() from Great Expectations 1, as UTF-8."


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
    kwargs = with_dates_restored(_filled_in(fields["kwargs"], parameters), table)
    as_written = ExpectationConfiguration(**fields).to_domain_obj()
    fields["kwargs"] = kwargs
    runnable = ExpectationConfiguration(**fields).to_domain_obj()
    rows = None
    if isinstance(condition := getattr(runnable, "row_condition", None), Condition):
        rows = row_filter(condition, table)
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
