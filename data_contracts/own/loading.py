"""Turns a suite's JSON into expectations, or refuses it."""

import json
from contextlib import suppress
from datetime import date
from inspect import signature
from typing import Any, NamedTuple

from great_expectations.exceptions import ExpectationNotFoundError
from great_expectations.expectations import Expectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
from great_expectations.expectations.registry import list_registered_expectation_implementations

from data_contracts.columns import Table
from data_contracts.records import OwnSuite
from models.errors import InputRefused
from models.wording import did_you_mean

_SAVE_IT = "Save the suite's to_json_dict() from Great Expectations 1, as UTF-8."


class LoadedSuite(NamedTuple):
    expectations: list[Expectation]
    parameters: dict[str, Any]


def load(suite: OwnSuite) -> LoadedSuite:
    """Raises InputRefused with every fault.

    Each expectation is built alone, since `ExpectationSuite` drops a faulty one and goes on.
    """
    document = _document(suite)
    expectations, faults = [], []
    for number, entry in enumerate(document["expectations"], 1):
        try:
            expectations.append(_expectation(entry, suite.table))
        except Exception as error:
            faults.append(f"{suite.file}, expectation {number}: {_explained(error, entry)}")
    if faults:
        raise InputRefused(*faults)
    return LoadedSuite(expectations, document.get("suite_parameters") or {})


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


def _expectation(entry: Any, table: Table) -> Expectation:
    if not isinstance(entry, dict) or "type" not in entry:
        raise ValueError(f'it has no "type". {_SAVE_IT}')
    if unknown := sorted(entry.keys() - signature(ExpectationConfiguration).parameters.keys()):
        raise ValueError(f'it has the unknown key "{unknown[0]}". Put that in "kwargs" or "meta"')
    kwargs = dict(entry.get("kwargs") or {})
    dated = [column.name for column in table.columns if column.kind == "date"]
    if kwargs.get("column") in dated and isinstance(kwargs.get("value_set"), list):
        # JSON has no dates. Great Expectations restores those of a range, but not of a set.
        with suppress(ValueError, TypeError):
            kwargs["value_set"] = list(map(date.fromisoformat, kwargs["value_set"]))
    fields: dict[str, Any] = entry | {"kwargs": kwargs}
    return ExpectationConfiguration(**fields).to_domain_obj()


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
