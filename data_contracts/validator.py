"""Runs a contract as a Great Expectations suite, and says which rows fail each rule."""

import hashlib
import pickle
import threading
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import great_expectations as gx
import pandas as pd
from great_expectations.core import ExpectationValidationResult
from great_expectations.core.batch_definition import BatchDefinition
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)
from great_expectations.expectations import Expectation, ExpectColumnValuesToNotBeNull

from data_contracts.contract import Contract, Row, Rule

Known = Mapping[str, Collection[str]]

# Only COMPLETE lists every failing row. We write the messages, so it need build no query.
RESULT_FORMAT = {"result_format": "COMPLETE", "return_unexpected_index_query": False}


class ExpectationCrashed(RuntimeError):
    """An expectation could not be evaluated. This is a bug, and says nothing of the inputs."""


class _RuleInput(NamedTuple):
    """All that a rule's outcome depends on."""

    cells: list[tuple[Any, ...]]
    value_set: list[str]

    def digest(self) -> bytes:
        return hashlib.sha256(pickle.dumps(self)).digest()


# An expectation costs some 20 ms however few the rows, and a backfill checks the same master data
# every day. So the rows that failed are kept by rule and input, which halves a day's check.
_results: dict[tuple[Rule, bytes], list[int]] = {}
_MAX_RESULTS = 5000
# Threads that share a batch definition get each other's results.
_lock = threading.RLock()


def failing_rows(contract: Contract, rows: Sequence[Row], known: Known) -> dict[Rule, list[int]]:
    """For each rule, the places in `rows` of those that fail it."""
    inputs = {rule: _input_of(rule, rows, known) for rule in contract.rules}
    needed = {rule: given for rule, given in inputs.items() if _can_fail(rule, given)}
    keys = {rule: (rule, given.digest()) for rule, given in needed.items()}
    with _lock:
        if len(_results) > _MAX_RESULTS:
            _results.clear()
        if new := {rule: inputs[rule] for rule, key in keys.items() if key not in _results}:
            found = _validate(contract.name, rows, new)
            _results.update({keys[rule]: places for rule, places in found.items()})
        failing = {rule: _results[key] for rule, key in keys.items()}
    return {
        rule: [index for index in failing.get(rule, ()) if rule.where(rows[index])]
        for rule in contract.rules
    }


def validate(
    frame: pd.DataFrame, expectations: Sequence[Expectation], parameters: Mapping[str, Any]
) -> list[ExpectationValidationResult]:
    """The results come in no particular order."""
    with _lock:
        batch = _batch_definition().get_batch({"dataframe": frame})
        suite = gx.ExpectationSuite(name="day", expectations=expectations)
        return batch.validate(
            suite, result_format=RESULT_FORMAT, expectation_parameters=dict(parameters)
        ).results


def _input_of(rule: Rule, rows: Sequence[Row], known: Known) -> _RuleInput:
    cells = list(zip(*([row[column] for row in rows] for column in rule.columns), strict=True))
    if not rule.parameter:
        return _RuleInput(cells, [])
    # Great Expectations copies its arguments many times, so unused values are left out.
    return _RuleInput(cells, sorted({cell for (cell,) in cells} & set(known[rule.parameter])))


def _can_fail(rule: Rule, given: _RuleInput) -> bool:
    """Blank cells pass every expectation but one, and most optional columns are wholly blank."""
    if isinstance(rule.expectation, ExpectColumnValuesToNotBeNull):
        return bool(given.cells)
    return any(None not in cells for cells in given.cells)


def _validate(
    name: str, rows: Sequence[Row], inputs: Mapping[Rule, _RuleInput]
) -> dict[Rule, list[int]]:
    rules = {rule.name: rule for rule in inputs}
    columns = {column for rule in inputs for column in rule.columns}
    frame = pd.DataFrame({column: [row[column] for row in rows] for column in columns})
    expectations = [rule.expectation.copy(update={"meta": {"rule": rule.name}}) for rule in inputs]
    parameters = {r.parameter: given.value_set for r, given in inputs.items() if r.parameter}
    results = {}
    for result in validate(frame, expectations, parameters):
        assert result.expectation_config
        rule = rules[result.expectation_config.meta["rule"]]
        # A crash comes back as an ordinary failure, but one that lists no rows.
        failing = result.result.get("unexpected_index_list") or []
        if not result.success and not failing:
            raise ExpectationCrashed(f'{name}: "{rule.name}" crashed: {result.exception_info}')
        results[rule] = sorted(failing)
    return results


@cache
def _batch_definition() -> BatchDefinition:
    config = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    context = gx.get_context(mode="ephemeral", project_config=config)
    asset = context.data_sources.add_pandas("day").add_dataframe_asset("rows")
    return asset.add_batch_definition_whole_dataframe("all")
