import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import great_expectations.expectations as gxe
import pytest

from data_contracts.contract import Contract, Effect, Rule
from data_contracts.validator import ExpectationCrashed, failing_rows

POSITIVE = Rule(
    "x is positive", Effect.BLOCKS, gxe.ExpectColumnValuesToBeBetween(column="x", min_value=1), ""
)
CONTRACT = Contract("numbers", POSITIVE)


def failing(*values):
    return failing_rows(CONTRACT, [{"x": value} for value in values], {})[POSITIVE]


def test_a_crash_is_an_error_every_time_and_never_a_verdict():
    for _ in range(2):
        with pytest.raises(ExpectationCrashed, match="x is positive"):
            failing("text")


def test_a_contract_takes_no_expectation_that_could_fail_without_naming_a_row():
    whole = Rule("few", Effect.BLOCKS, gxe.ExpectTableRowCountToBeBetween(max_value=1), "")
    with pytest.raises(TypeError, match="must judge each row"):
        Contract("numbers", whole)


def test_a_remembered_answer_is_never_stale():
    assert [failing(0, 1), failing(0, 1), failing(1, 0), failing(1, None)] == [[0], [0], [1], []]


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda place: failing(*[1] * place, 0), range(8)))
    assert answers == [[place] for place in range(8)]


def test_validation_is_silent(capfd):
    assert failing(5, -5) == [1]
    assert capfd.readouterr() == ("", "")


def test_a_verdict_can_be_read_without_great_expectations():
    code = "import sys, data_contracts.verdict; sys.exit('great_expectations' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
