"""Runs a suite on its table, and puts each expectation's outcome into words."""

import json
from collections.abc import Iterator

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from great_expectations.core import ExpectationValidationResult
from great_expectations.expectations import Expectation

from data_contracts.columns import Table
from data_contracts.contract import Effect, Rule, columns_of
from data_contracts.findings import Fault
from data_contracts.inputs import ORDERS
from data_contracts.own.loading import OwnExpectation, load
from data_contracts.records import ContractResult, OwnSuite
from data_contracts.rows.sources import source_of
from data_contracts.validator import validate
from models.errors import InputRefused
from models.messages import as_typed
from models.wording import counted, did_you_mean

# Every failing order line is named, since each may be set aside. Other tables can be huge.
MOST_ROWS_NAMED = 100
MOST_CHARACTERS_QUOTED = 200
_NOT_ARGUMENTS = ("batch_id", "catch_exceptions", "result_format", "condition_parser")

# An expectation's result, and the order lines that a partial plan omits for it.
Outcome = tuple[ContractResult, list[Fault]]


def examine_own(suite: OwnSuite) -> Iterator[Outcome]:
    try:
        expectations = load(suite)
    except InputRefused as refusal:
        yield Effect.BLOCKS.result(suite.file, "the suite loads", refusal.messages), []
        return
    frame = _frame(suite.rows, suite.table)
    yield from (_finding(suite, each, frame) for each in expectations)


def _frame(rows: pa.Table, table: Table) -> pd.DataFrame:
    """Lists and times of day become text, since a suite's JSON can hold neither to compare with."""
    columns = {}
    for column in table.columns:
        cells = rows[column.name]
        if column.kind in ("text_list", "volume_list"):
            cells = pc.binary_join(cells.cast(pa.list_(pa.string())), "|")
        elif column.kind == "clock":
            cells = pc.utf8_slice_codeunits(cells.cast(pa.string()), 0, len("06:00"))
        columns[column.name] = cells
    return pa.table(columns).to_pandas()


def _finding(suite: OwnSuite, own: OwnExpectation, frame: pd.DataFrame) -> Outcome:
    expectation = own.runnable
    name = expectation.description or _call(own.as_written)
    effect = Effect.BLOCKS if expectation.severity == "critical" else Effect.WARNS
    try:
        (outcome,) = validate(own.rows.of(frame) if own.rows else frame, [expectation], {})
        crash = _crash_in(outcome)
    except Exception as error:
        crash = str(error)
    if crash:
        cause = _why_not(crash, expectation, suite.table)
        return effect.result(suite.file, name, (f'{suite.file}: "{name}" {cause}',)), []
    if outcome.success:
        return effect.result(suite.file, name), []
    places = sorted(outcome.result.get("unexpected_index_list") or ())
    if not places:
        observed = outcome.result.get("observed_value")
        found = "" if observed is None else f", with {_quoted(observed)} observed"
        fails = f'The {suite.table.name} fail "{name}"{found}. {_remedy(suite)}'
        return effect.result(suite.file, name, (fails,)), []
    rule = Rule(name, effect, expectation, message="")
    return _finding_of_rows(suite, rule, places)


def _finding_of_rows(suite: OwnSuite, rule: Rule, places: list[int]) -> Outcome:
    is_orders = suite.table is ORDERS
    named = places if is_orders else places[:MOST_ROWS_NAMED]
    messages = []
    for row in suite.rows.take(named).to_pylist():
        place = source_of([row]) if "source_row" in row else f"{row['from_id']} to {row['to_id']}"
        cells = ", ".join(f"{column} {as_typed(row[column])}" for column in rule.columns)
        messages.append(f'{place}: {cells} fails "{rule.name}". {_remedy(suite)}')
    if more := len(places) - len(named):
        messages.append(f'"{rule.name}" fails in {counted(more, "more row")} too.')
    effect, rejected = rule.effect, []
    if is_orders and effect is Effect.BLOCKS:
        effect = Effect.BLOCKS_UNLESS_PARTIAL
        rejected = [Fault(rule, *pair) for pair in zip(places, messages, strict=True)]
    return effect.result(suite.file, rule.name, tuple(messages), len(places)), rejected


def _remedy(suite: OwnSuite) -> str:
    return f"Correct the input, or {suite.file}."


def _call(expectation: Expectation) -> str:
    """Reads "expect_column_sum_to_be_between(column=litres, max_value=9000)"."""
    given = expectation.configuration.to_json_dict()["kwargs"]
    assert isinstance(given, dict)
    arguments = (f"{key}={_quoted(v)}" for key, v in given.items() if key not in _NOT_ARGUMENTS)
    return f"{expectation.expectation_type}({', '.join(arguments)})"


def _quoted(value: object) -> str:
    is_nested = isinstance(value, list | dict)
    text = json.dumps(value, default=str, ensure_ascii=False) if is_nested else as_typed(value)
    return text if len(text) <= MOST_CHARACTERS_QUOTED else f"{text[:MOST_CHARACTERS_QUOTED]}..."


def _crash_in(outcome: ExpectationValidationResult) -> str | None:
    """It is reported either for the expectation, or for each metric that it needs."""
    info = outcome.exception_info or {}
    reports = [info] if "raised_exception" in info else info.values()
    return next((str(r["exception_message"]) for r in reports if r["raised_exception"]), None)


def _why_not(crash: str, expectation: Expectation, table: Table) -> str:
    for column in columns_of(expectation):
        if column not in table.column_names:
            hint = did_you_mean(column, table.column_names)
            known = hint or f"It has {', '.join(table.column_names)}."
            return f"needs a column {column}, which {table.name} does not have. {known}"
    return f"cannot be evaluated: {_quoted(crash.strip()).rstrip('.')}. Correct it, or remove it."
